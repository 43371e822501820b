//! Fills the cells of a road from the counts, by Newell's rule.

use super::Transmission;
use crate::model::State;
use crate::sim::Snapshot;

/// In metres. Two places that are nearer are one.
const ROUNDING: f64 = 1e-6;

impl Transmission {
    /// `now` is a road as long as these links in a row. A cell of it may cover parts of several segments.
    pub(super) fn draw(&self, links: &[usize], now: &mut Snapshot) {
        let (width, states, passed) = (now.road.cell_width, &mut now.states, &mut now.tally.passed);
        let (mut cell, mut start) = (0, 0.0);
        // Of the cell so far.
        let [mut vehicles, mut lane_length, mut momentum] = [0.0; 3];
        for segment in links.iter().flat_map(|&link| &self.segments[self.layout.segments[link].clone()]) {
            let (profile, shape) = (segment.profile(self.time), &segment.shape);
            let (mut place, mut count, per_metre) = (0.0, profile.ends[0], shape.length.recip());
            if lane_length == 0.0 {
                passed[cell] = segment.passed(0.0, count);
            }
            while place < shape.length && cell < states.len() {
                let face = (cell + 1) as f64 * width - start;
                let (next, share) =
                    if face > shape.length - ROUNDING { (shape.length, 1.0) } else { (face, face * per_metre) };
                let (ahead, length) = (profile.count(share).min(count), shape.lanes * (next - place));
                let (density, own) = ((count - ahead) / length, count - ahead);
                let speed = shape.triangle.speed(density);
                let ends_cell = face < shape.length + ROUNDING;
                if ends_cell && lane_length == 0.0 {
                    states[cell] = State::new(density, speed, 0.0);
                } else {
                    (vehicles, lane_length, momentum) = (vehicles + own, lane_length + length, momentum + own * speed);
                    states[cell] = State::new(
                        vehicles / lane_length,
                        if vehicles > 1e-9 { momentum / vehicles } else { speed },
                        0.0,
                    );
                }
                if ends_cell {
                    (cell, vehicles, lane_length, momentum) = (cell + 1, 0.0, 0.0, 0.0);
                    passed[cell] = segment.passed(share, ahead);
                }
                (place, count) = (next, ahead);
            }
            start += shape.length;
        }
        now.time = self.time;
    }
}
