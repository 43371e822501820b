//! One vehicle, followed through the flow.

use crate::sim::Snapshot;

/// A vehicle that is followed by counting, so that it never passes another or a red light.
#[derive(Clone)]
pub struct Tracer {
    pub number: u32,
    pub position: f64,
    cell: usize,
    /// The count at its cell's upstream face when it passed there.
    rank: f64,
}

impl Tracer {
    pub fn at(now: &Snapshot, number: u32, position: f64) -> Self {
        let cell = now.road.cell_at(position);
        let behind = vehicles_in(now, cell) * (position / now.road.cell_width - cell as f64);
        Self { number, position, cell, rank: now.tally.passed[cell] - behind }
    }

    /// The one that has `followers` between it and the upstream face of `cell`, if the road holds so many.
    pub fn ahead_of(now: &Snapshot, number: u32, cell: usize, followers: f64) -> Option<Self> {
        Self { number, position: 0.0, cell, rank: 0.0 }.behind(now, cell, followers).ok()
    }

    /// Where it is a second later, unless it has left the road.
    pub fn followed(&self, now: &Snapshot) -> Option<Self> {
        match self.to_the_end(now) {
            Err(followers) if now.road.is_ring => self.behind(now, 0, followers).ok(),
            moved => moved.ok(),
        }
    }

    /// Where it is a second later, or else how many vehicles have passed the road's end since it did.
    pub fn to_the_end(&self, now: &Snapshot) -> Result<Self, f64> {
        self.behind(now, self.cell, now.tally.passed[self.cell] - self.rank)
    }

    /// Its place ahead of `followers` vehicles, counted from the upstream face of `cell`.
    fn behind(&self, now: &Snapshot, mut cell: usize, mut followers: f64) -> Result<Self, f64> {
        while followers < 0.0 && cell > 0 {
            cell -= 1;
            followers += vehicles_in(now, cell);
        }
        for cell in cell..now.road.cells() {
            let inside = vehicles_in(now, cell);
            if followers < inside {
                let position = (cell as f64 + (followers / inside).max(0.0)) * now.road.cell_width;
                return Ok(Self { number: self.number, position, cell, rank: now.tally.passed[cell] - followers });
            }
            followers -= inside;
            for exit in now.road.exits.iter().filter(|exit| exit.stretch.cells.contains(&cell)) {
                followers *= exit.staying(exit.stretch.weights[cell - exit.stretch.cells.start]);
            }
        }
        Err(followers)
    }
}

pub fn vehicles_in(now: &Snapshot, cell: usize) -> f64 {
    now.states[cell].density * now.road.lanes[cell] * now.road.cell_width
}
