//! One vehicle, followed through the flow.

use super::Snapshot;

/// A vehicle that is followed by counting, so that it never passes another or a red light.
#[derive(Clone)]
pub struct Tracer {
    pub number: u32,
    pub position: f64,
    /// The count at its cell's upstream face when it passed there.
    rank: f64,
}

impl Tracer {
    pub fn at(now: &Snapshot, number: u32, position: f64) -> Self {
        let cell = now.road.cell_at(position);
        let behind = vehicles_in(now, cell) * (position / now.road.cell_width - cell as f64);
        Self { number, position, rank: now.tally.passed[cell] - behind }
    }

    /// Where it is a second later, unless it has left the road.
    pub fn followed(&self, now: &Snapshot) -> Option<Self> {
        let road = &now.road;
        let cells = road.cells();
        let mut cell = road.cell_at(self.position);
        let mut behind = now.tally.passed[cell] - self.rank;
        for _ in 0..cells {
            if behind < 0.0 {
                cell = cell.checked_sub(1).or(road.is_ring.then_some(cells - 1))?;
                behind += vehicles_in(now, cell);
            } else if behind >= vehicles_in(now, cell) {
                behind -= vehicles_in(now, cell);
                cell = if road.is_ring || cell + 1 < cells { (cell + 1) % cells } else { return None };
            } else {
                return Some(Self::at(
                    now,
                    self.number,
                    (cell as f64 + behind / vehicles_in(now, cell)) * road.cell_width,
                ));
            }
        }
        None
    }
}

fn vehicles_in(now: &Snapshot, cell: usize) -> f64 {
    now.states[cell].density * now.road.lanes[cell] * now.road.cell_width
}
