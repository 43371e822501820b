//! Single vehicles, placed by counting along the density. They move with the flow exactly.

use super::Snapshot;

/// The position of every `every`-th vehicle, and its number.
pub fn vehicle_positions(now: &Snapshot, every: f64) -> Vec<(f64, i64)> {
    let road = &now.road;
    let mut vehicles_per_dot = every;
    if road.is_ring && road.entries.len() + road.exits.len() == 1 {
        // A whole number of dots leaves no seam where the ring closes.
        vehicles_per_dot = now.vehicles().max(1e-9) / (now.vehicles() / every).round().max(1.0);
    }
    let recounts: Vec<usize> = road.ramps().map(|stretch| stretch.cells.end).chain([0]).collect();
    let (mut positions, mut count) = (Vec::new(), 0.0);
    for (cell, state) in now.states.iter().enumerate() {
        if recounts.contains(&cell) {
            count = now.tally.passed[cell] / vehicles_per_dot - 0.5;
        }
        let inside = state.density * road.lanes[cell] * road.cell_width / vehicles_per_dot;
        for number in (count - inside).floor() as i64 + 1..=count.floor() as i64 {
            positions.push(((cell as f64 + (count - number as f64) / inside) * road.cell_width, number));
        }
        count -= inside;
    }
    positions
}
