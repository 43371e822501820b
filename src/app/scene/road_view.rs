//! The road's picture under the pointer: following a car, braking, and building.

use super::camera::{self, point_in};
use super::palette::{in_free_place, moved_to, palette};
use crate::app::state::action::Action;
use crate::app::state::store::State;
use crate::app::widgets::arrange::within;
use crate::app::widgets::plot::Canvas;
use crate::app::widgets::style::ink;
use crate::chart::road::{RoadScene, SIGN_RADIUS, Track, sign_place};
use crate::chart::{Ink, Point};
use crate::export::figure::Place;
use crate::language::{say, tr};
use crate::road::Feature;
use crate::scenario::Event;
use crate::sim::Regime;
use crate::units::KM;
use eframe::egui::{self, CursorIcon, Pos2, Rect, Response, Sense, Shape, Stroke, Ui, Vec2, vec2};

/// How far beside the road a feature can be dropped, and a click can brake.
const REACHES: (f64, f64) = (45.0, 10.0);

#[derive(Default)]
pub struct RoadView {
    /// How far from its start the dragged feature was taken, in km.
    grip: f64,
    /// Where the last picture has left room for a text.
    pub free_area: Option<Rect>,
}

/// The picture on the screen.
struct Shown {
    track: Track,
    rect: Rect,
}

/// To the nearest ten metres.
fn in_km(position: f64) -> f64 {
    (position / 10.0).round() / 100.0
}

impl Shown {
    fn point(&self, position: Pos2) -> Point {
        point_in(self.rect, position)
    }

    fn position(&self, [x, y]: Point) -> Pos2 {
        self.rect.min + vec2(x as f32, y as f32)
    }

    /// The position on the road.
    fn hit(&self, pointer: Pos2, reach: f64) -> Option<f64> {
        self.track.hit(self.point(pointer), reach).filter(|_| self.rect.contains(pointer))
    }

    /// Inside a ring, or else below the road.
    fn free_area(&self, is_whole: bool) -> Rect {
        match self.track.infield().filter(|_| is_whole) {
            Some([middle, half]) => {
                Rect::from_center_size(self.position(middle), 2.0 * vec2(half[0] as f32, half[1] as f32))
            }
            None => self.rect.with_min_y(self.rect.center().y + 0.5 * self.track.width as f32 + 4.0),
        }
    }

    fn ghost(&self, ui: &Ui, feature: &Feature) {
        let (track, (start, end)) = (&self.track, feature.span_km());
        let steps = track.steps(start * KM - 2.0 / track.scale, end * KM + 2.0 / track.scale);
        let line = steps.map(|position| self.position(track.at(position, 0.5 * track.width))).collect();
        ui.painter()
            .add(Shape::line(line, Stroke::new(track.width as f32 + 8.0, ink(ui, Ink::Blue).gamma_multiply(0.55))));
        ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
    }
}

impl RoadView {
    /// Fills the rest of `ui`.
    pub fn show(&mut self, ui: &mut Ui, state: &State, canvas: &mut Canvas) -> Vec<Action> {
        let (session, mut actions) = (&state.session, Vec::new());
        let Some(traffic) = session.traffic.clone() else { return actions };
        let templates = if state.layout.is_building() { palette(ui, session, &mut actions) } else { Vec::new() };
        let readout = &session.roads[0].readout;
        let scene = RoadScene {
            traffic,
            ranges: session.ranges.clone(),
            followed: session.followed.clone(),
            camera: state.camera(),
            drives_left: state.layout.drives_left,
            // A lesson may be about to ask for it.
            jam_speed: readout
                .wave_speed
                .filter(|_| readout.regime == Regime::StopAndGo && state.lesson_progress.is_none()),
        };
        let room = ui.available_rect_before_wrap();
        let rect_of = |place: &Place| {
            let [x, y, width, height] = [place.x, place.y, place.width, place.height].map(|side| side as f32);
            Rect::from_min_size(room.min + vec2(x, y), vec2(width, height))
        };
        let page = scene.page(point_in(room, room.max));
        let rect = rect_of(&page[0].1);
        let shown = Shown { track: scene.track(point_in(rect, rect.max)), rect };
        let response = canvas.draw_picture(ui, &page[0].0, rect);
        self.free_area = Some(shown.free_area(scene.camera.zoom < 1.2));
        actions.extend(camera::steer(ui, &response, &scene, &shown.track));
        actions.extend(click(response, &scene, &shown));
        actions.extend(state.slide.is_none().then(|| camera::buttons(ui, rect, state)).flatten());
        for (chart, place) in &page[1..] {
            within(ui, chart.name, rect_of(place), |ui| canvas.draw(ui, chart));
        }
        actions.extend(self.move_features(ui, state, &shown));
        let road_km = scene.traffic.now.road.length / KM;
        for (button, template) in templates {
            let target = ui.ctx().pointer_latest_pos().and_then(|pointer| shown.hit(pointer, REACHES.0));
            let placed = target.map(|position| moved_to(&template, in_km(position), road_km));
            placed.iter().filter(|_| button.dragged()).for_each(|placed| shown.ghost(ui, placed));
            let added = if button.clicked() {
                Some(in_free_place(&template, session))
            } else {
                placed.filter(|_| button.drag_stopped())
            };
            actions.extend(added.map(Action::AddFeature));
        }
        actions
    }

    /// Each sign is a handle.
    fn move_features(&mut self, ui: &mut Ui, state: &State, shown: &Shown) -> Vec<Action> {
        let (road, track, mut actions) = (&state.session.roads[0].now.road, &shown.track, Vec::new());
        let km_at = |pointer: Pos2| in_km(track.place_of(shown.point(pointer)).0);
        for (id, feature) in state.session.road.features.with_ids() {
            let place = sign_place(road, track, feature).filter(|&place| shown.rect.contains(shown.position(place)));
            let Some(place) = place else { continue };
            let (rect, name) = (
                Rect::from_center_size(shown.position(place), Vec2::splat(2.0 * SIGN_RADIUS as f32 + 4.0)),
                crate::words::mention(feature.mention()),
            );
            let handle =
                ui.interact(rect, ui.scope_id().with(id), Sense::click_and_drag()).on_hover_cursor(CursorIcon::Grab);
            handle.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, &name));
            if state.selected == Some(id) || handle.hovered() || handle.has_focus() {
                ui.painter().rect_stroke(rect, 4.0, Stroke::new(2.0, ink(ui, Ink::Blue)), egui::StrokeKind::Outside);
            }
            if handle.drag_started() {
                self.grip = ui
                    .input(|input| input.pointer.press_origin())
                    .map_or(0.0, |origin| km_at(origin) - feature.span_km().0);
            }
            // Choosing it may open a panel, which moves the road, so that waits for the end of a drag.
            actions.extend((handle.clicked() || handle.drag_stopped()).then_some(Action::Select(Some(id))));
            if let Some(pointer) = ui.ctx().pointer_latest_pos().filter(|_| handle.dragged() || handle.drag_stopped()) {
                let moved = moved_to(feature, track.on_road((km_at(pointer) - self.grip) * KM) / KM, road.length / KM);
                shown.ghost(ui, &moved);
                actions.extend((handle.drag_stopped() && moved != *feature).then_some(Action::MoveFeature(id, moved)));
            }
            handle.on_hover_text(say!(
                "{feature}. Drag to move it, click to edit it.",
                feature = crate::words::sentence_case(&name)
            ));
        }
        actions
    }
}

fn click(response: Response, scene: &RoadScene, shown: &Shown) -> Option<Action> {
    let pointer = response.interact_pointer_pos().or(response.hover_pos()).filter(|_| !response.dragged())?;
    let position = shown.hit(pointer, REACHES.1)?;
    let (help, action) = match scene.car_at(&shown.track, shown.point(pointer)) {
        Some(car) if scene.traffic.now.singles.is_some() && scene.follows(car) => (
            tr("Click to make it brake. The arrow keys drive it."),
            Action::Stroke(Event::Brake { at_s: 0.0, at_km: in_km(car.max(0.0)) }),
        ),
        Some(car) => (tr("Click to follow this car."), Action::Follow(Some(car))),
        None => (
            tr("Click to make drivers brake here. Scroll to zoom."),
            Action::Stroke(Event::Brake { at_s: 0.0, at_km: in_km(position).min(scene.traffic.now.road.length / KM) }),
        ),
    };
    response.on_hover_cursor(CursorIcon::PointingHand).on_hover_text_at_pointer(help).clicked().then_some(action)
}
