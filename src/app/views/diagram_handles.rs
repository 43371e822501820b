//! The pointer on the fundamental diagram: picking two states for a chord, and dragging a triangle's corners.

use super::stage::Stage;
use crate::app::state::action::Action;
use crate::app::state::store::State;
use crate::app::widgets::drawn::Drawn;
use crate::chart::theory::{over_density, plateaus};
use crate::chart::{Chart, Ink, Point, Shape, figure};
use crate::key::Key;
use crate::language::{say, tr};
use crate::sim::Field;
use crate::units::{KM, KMH, PER_H, PER_KM};
use eframe::egui::{CursorIcon, Pos2, Ui};

/// In points.
const REACH: f32 = 14.0;
/// The peak stays this share of the way to the jam, at most.
const STEEPEST: f64 = 0.9;

#[derive(Default)]
pub struct Handles {
    /// Which corner is being dragged, and the triangle as it would be. The axes would run away under a live change.
    dragged: Option<(usize, [Point; 2])>,
}

/// The peak and the jam, if the diagram is a triangle.
fn corners(state: &State) -> Option<[Point; 2]> {
    let [capacity, speed, length] =
        [Key::CAPACITY, Key::DESIRED_SPEED, Key::VEHICLE_LENGTH].map(|key| state.session.settings.number(key));
    state.session.settings.uses(Key::CAPACITY).then_some([[capacity / speed, capacity], [KM / length, 0.0]])
}

impl Handles {
    pub fn add_to(&self, chart: &mut Chart, state: &State) {
        chart.hint = if corners(state).is_some() { tr("drag corners, click states") } else { tr("click two states") };
        if let Some([peak, jam]) = self.dragged.map(|dragged| dragged.1).or(corners(state)) {
            if self.dragged.is_some() {
                chart.add("", Ink::Orange, Shape::Dashes(vec![[0.0; 2], peak, jam]));
            }
            [peak, jam].into_iter().for_each(|corner| chart.add("", Ink::Orange, Shape::Marker(corner)));
        }
        let picked: Vec<Point> =
            state.picked_states().iter().map(|state| [state.density / PER_KM, state.flow() / PER_H]).collect();
        picked.iter().for_each(|&point| chart.add("", Ink::Purple, Shape::Marker(point)));
        if let Some(speed) = state.chord_speed() {
            let middle = [0, 1].map(|axis| 0.5 * (picked[0][axis] + picked[1][axis]));
            let below = [
                (middle[0] - 0.2 * chart.x.range.1).max(0.06 * chart.x.range.1),
                (middle[1] - 0.12 * chart.y.range.1).max(0.16 * chart.y.range.1),
            ];
            chart.add("", Ink::Purple, Shape::Note(below, say!("chord {speed} km/h", speed = figure(speed / KMH, 1))));
            chart.add("", Ink::Purple, Shape::Line(picked));
        }
    }

    pub fn steer(&mut self, ui: &Ui, drawn: &Drawn, stage: &mut Stage<'_>) {
        let (response, corners) = (&drawn.response, corners(stage.state));
        let corner_at =
            |pointer: Pos2| corners?.iter().position(|&corner| drawn.position_of(corner).distance(pointer) < REACH);
        if response.hover_pos().and_then(corner_at).is_some() {
            ui.ctx().set_cursor_icon(CursorIcon::Grab);
        }
        if response.drag_started() {
            self.dragged = ui.input(|input| input.pointer.press_origin()).and_then(corner_at).zip(corners);
        }
        match (drawn.pressed(), &mut self.dragged) {
            (Some([density, flow]), Some((0, [peak, jam]))) => {
                let flow = (flow / 10.0).round().max(10.0) * 10.0;
                let speed = (flow / density.min(STEEPEST * jam[0])).ceil().clamp(5.0, 300.0);
                *peak = [flow / speed, flow];
            }
            (Some([density, _]), Some((_, [peak, jam]))) => {
                jam[0] = density.max(peak[0] / STEEPEST).ceil().clamp(20.0, 1000.0)
            }
            (Some([density, _]), None) if response.clicked() => {
                let mut marked = over_density(plateaus(&stage.state.session.roads[0].now), Field::Flow)
                    .into_iter()
                    .chain(corners.into_iter().flatten());
                let is_hit = |&point: &Point| {
                    response
                        .interact_pointer_pos()
                        .is_some_and(|pointer| drawn.position_of(point).distance(pointer) < REACH)
                };
                stage.act(Action::PickState(marked.find(is_hit).map_or(density.round(), |point| point[0]) * PER_KM));
            }
            _ => {}
        }
        let changes = match self.dragged.take_if(|_| !response.dragged()) {
            Some((0, [[density, flow], _])) => {
                // Neither step may pass through a triangle that cannot be.
                let mut both = vec![(Key::DESIRED_SPEED, (flow / density).round()), (Key::CAPACITY, flow)];
                both.rotate_left(usize::from(flow < stage.state.session.settings.number(Key::CAPACITY)));
                both
            }
            Some((_, [_, jam])) => vec![(Key::VEHICLE_LENGTH, KM / jam[0])],
            None => Vec::new(),
        };
        changes.into_iter().for_each(|(key, value)| stage.act(Action::Set(key, value.into())));
    }
}
