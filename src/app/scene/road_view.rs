//! The road's picture under the pointer: following a car, braking, moving the lens, and building.

use super::palette::{in_free_place, moved_to, palette};
use crate::app::state::action::Action;
use crate::app::state::store::State;
use crate::app::widgets::arrange::within;
use crate::app::widgets::plot::Canvas;
use crate::app::widgets::style::ink;
use crate::chart::road::{Plan, RoadScene, SIGN_RADIUS, Track, sign_place};
use crate::chart::{Ink, Point};
use crate::language::{say, tr};
use crate::road::Feature;
use crate::scenario::Event;
use crate::units::KM;
use eframe::egui::{self, CursorIcon, Pos2, Rect, Response, Sense, Shape, Stroke, Ui, Vec2, vec2};

/// How far beside the road a feature can be dropped, and a click can brake.
const REACHES: (f64, f64) = (45.0, 10.0);

#[derive(Default)]
pub struct RoadView {
    /// How far from its start the dragged feature was taken, in km.
    grip: f64,
}

/// The picture on the screen.
struct Shown {
    plan: Plan,
    corner: Pos2,
}

/// To the nearest ten metres.
fn in_km(position: f64) -> f64 {
    (position / 10.0).round() / 100.0
}

impl Shown {
    fn point(&self, position: Pos2) -> Point {
        [position.x - self.corner.x, position.y - self.corner.y].map(f64::from)
    }

    fn position(&self, [x, y]: Point) -> Pos2 {
        self.corner + vec2(x as f32, y as f32)
    }

    /// The whole road or the lens, and the position on it.
    fn hit(&self, pointer: Pos2, reach: f64) -> Option<(&Track, f64)> {
        std::iter::once(&self.plan.whole)
            .chain(&self.plan.lens)
            .find_map(|track| Some((track, track.hit(self.point(pointer), reach)?)))
    }

    fn ghost(&self, ui: &Ui, feature: &Feature) {
        let (track, (start, end)) = (&self.plan.whole, feature.span_km());
        let steps = track.steps(start * KM - 2.0 / track.scale(), end * KM + 2.0 / track.scale());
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
        let templates = if state.layout.is_building { palette(ui, session, &mut actions) } else { Vec::new() };
        let scene = RoadScene {
            traffic,
            ranges: session.ranges.clone(),
            followed: session.followed.clone(),
            lens: state.lens_position(),
            drives_left: state.layout.drives_left,
        };
        let rect = ui.available_rect_before_wrap();
        let shown = Shown { plan: scene.plan([rect.width(), rect.height()].map(f64::from)), corner: rect.min };
        let response = canvas.draw_picture(ui, &scene.chart(), rect);
        actions.extend(steer(response, &scene, &shown));
        for (chart, area) in scene.plots(&shown.plan) {
            let place = Rect::from_min_size(shown.position(area.corner), area.size.map(|side| side as f32).into());
            within(ui, chart.name, place, |ui| canvas.draw(ui, &chart));
        }
        actions.extend(self.move_features(ui, state, &shown));
        let road_km = scene.traffic.now.road.length / KM;
        for (button, template) in templates {
            let target = ui.ctx().pointer_latest_pos().and_then(|pointer| shown.hit(pointer, REACHES.0));
            let placed = target.map(|(_, position)| moved_to(&template, in_km(position), road_km));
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
        let (road, track, mut actions) = (&state.session.roads[0].now.road, &shown.plan.whole, Vec::new());
        let km_at = |pointer: Pos2| in_km(track.place_of(shown.point(pointer)).0);
        for (id, feature) in state.session.road.features.with_ids() {
            let Some(place) = sign_place(road, track, feature) else { continue };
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
            // Choosing it opens its form, which moves the road, so that waits for the end of a drag.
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

fn steer(response: Response, scene: &RoadScene, shown: &Shown) -> Option<Action> {
    let pointer = response.interact_pointer_pos().or(response.hover_pos())?;
    if response.dragged_by(egui::PointerButton::Primary) {
        return shown.plan.whole.hit(shown.point(pointer), REACHES.0).map(Action::PlaceLens);
    }
    let (track, position) = shown.hit(pointer, REACHES.1)?;
    let (help, action) = match scene.car_at(track, shown.point(pointer)) {
        Some(car) if scene.traffic.now.singles.is_some() && scene.follows(car) => (
            tr("Click to make it brake. The arrow keys drive it."),
            Action::Stroke(Event::Brake { at_s: 0.0, at_km: in_km(car.max(0.0)) }),
        ),
        Some(car) => (tr("Click to follow this car."), Action::Follow(Some(car))),
        None => (
            tr("Click to make drivers brake here. Drag to move the lens."),
            Action::Stroke(Event::Brake { at_s: 0.0, at_km: in_km(position).min(scene.traffic.now.road.length / KM) }),
        ),
    };
    response.on_hover_cursor(CursorIcon::PointingHand).on_hover_text_at_pointer(help).clicked().then_some(action)
}
