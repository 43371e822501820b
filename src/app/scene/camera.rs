//! Zooming and panning the picture of the road.

use crate::app::state::action::Action;
use crate::app::state::store::State;
use crate::app::widgets::icons::{Icon, named};
use crate::app::widgets::style::colours;
use crate::app::widgets::tokens::TOUCH_HEIGHT;
use crate::chart::Point;
use crate::chart::road::{Camera, RoadScene, Track};
use crate::language::tr;
use eframe::egui::{PointerButton, Pos2, Rect, Response, Ui, Vec2, vec2};

/// One click of a zoom button, as a factor.
const ZOOM_STEP: f64 = 2.5;
/// How far from the strip of the whole road a pointer takes hold of it, in points.
const STRIP_REACH: f64 = 16.0;

pub fn point_in(rect: Rect, position: Pos2) -> Point {
    [position.x - rect.min.x, position.y - rect.min.y].map(f64::from)
}

/// The factor by which the wheel or two fingers zoom in this frame.
pub fn wheel_zoom(ui: &Ui) -> f64 {
    ui.input(|input| (input.smooth_scroll_delta.y / 300.0).exp() * input.zoom_delta()).into()
}

pub fn zoom_by(state: &State, steps: i32) -> Action {
    Action::Aim(Camera { zoom: state.camera().zoom * ZOOM_STEP.powi(steps), ..state.camera() })
}

/// What the wheel and a drag ask for. Panning lets a followed car go.
pub fn steer(ui: &Ui, response: &Response, scene: &RoadScene, track: &Track) -> Vec<Action> {
    let Some(pointer) = response.interact_pointer_pos().or(response.hover_pos()) else { return Vec::new() };
    let (rect, Camera { focus, zoom }, road) = (response.rect, scene.camera, &scene.traffic.now.road);
    let (pointer, factor) = (point_in(rect, pointer), wheel_zoom(ui));
    if factor != 1.0 {
        let (place, closer) =
            (track.nearest(track.place_of(pointer).0), Camera { focus, zoom: zoom * factor }.limited(road).zoom);
        let focus = match zoom {
            // A ring first turns the place under the pointer to the middle.
            ..1.01 if road.is_ring => place,
            ..2.0 if road.is_ring => focus,
            _ => place + (track.nearest(track.middle()) - place) * zoom / closer,
        };
        return vec![Action::Aim(Camera { focus, zoom: closer })];
    }
    if !response.dragged_by(PointerButton::Primary) || zoom == 1.0 {
        return Vec::new();
    }
    let grip = ui.input(|input| input.pointer.press_origin()).map_or(pointer, |grip| point_in(rect, grip));
    let strip = scene.overview(point_in(rect, rect.max)).filter(|strip| strip.hit(grip, STRIP_REACH).is_some());
    let panned = if road.is_ring { focus } else { track.middle() } - f64::from(response.drag_delta().x) / track.scale;
    vec![
        Action::Follow(None),
        Action::Aim(Camera { focus: strip.map_or(panned, |strip| strip.place_of(pointer).0), zoom }),
    ]
}

/// Buttons in the upper right corner of `rect`.
pub fn buttons(ui: &mut Ui, rect: Rect, state: &State) -> Option<Action> {
    let (camera, mut chosen) = (state.camera(), None);
    let mut buttons = vec![(Icon::ZOOM_IN, tr("Zoom in"), zoom_by(state, 1))];
    if camera.zoom > 1.0 {
        buttons.push((Icon::ZOOM_OUT, tr("Zoom out"), zoom_by(state, -1)));
        buttons.push((Icon::WHOLE, tr("The whole road"), Action::Aim(Camera { zoom: 1.0, ..camera })));
    }
    if state.session.followed.is_some() {
        buttons.push((Icon::CLOSE, tr("Let the car go"), Action::Follow(None)));
    }
    for (row, (icon, name, action)) in buttons.into_iter().enumerate() {
        let corner = rect.right_top() + vec2(-TOUCH_HEIGHT - 4.0, row as f32 * (TOUCH_HEIGHT + 2.0));
        let button = icon.button().frame_when_inactive(true).fill(colours(ui).control);
        let button = ui.place(Rect::from_min_size(corner, Vec2::splat(TOUCH_HEIGHT)), button);
        chosen = named(button, name).on_hover_text(name).clicked().then_some(action).or(chosen);
    }
    chosen
}
