//! A whole run as a small space-time picture.

use super::Tile;
use super::ranges::Ranges;
use super::space_time::colour_of;
use crate::job::Progress;
use crate::key::Key;
use crate::scenario::Scenario;
use crate::sim::{Field, Simulation, point_of};
use std::sync::Arc;

const SIZE: [usize; 2] = [160, 80];

/// A small space-time plot of the speed. A run that stops is drawn as far as it has come.
pub async fn thumbnail(scenario: &Scenario, progress: Progress<'_>) -> Option<Arc<Tile>> {
    let mut simulation = Simulation::start(scenario).ok()?;
    let (mut ranges, mut columns, duration) =
        (Ranges::fitted_to(simulation.now()), Vec::new(), scenario.number(Key::DURATION));
    while columns.len() < SIZE[0]
        && simulation.run_within(duration * columns.len() as f64 / SIZE[0] as f64, progress).await.is_ok()
    {
        let states = &simulation.now().states;
        let column: Vec<_> =
            (0..SIZE[1]).map(|row| point_of(states[(2 * row + 1) * states.len() / (2 * SIZE[1])])).collect();
        ranges.cover(&column);
        columns.push(column);
    }
    let scale = ranges.colours(Field::Speed);
    let colour = colour_of(simulation.now(), Field::Speed, &scale);
    Some(Tile::paint((0.0, 1.0), (0.0, 1.0), [columns.len(), SIZE[1]], |x, y| colour(columns[x][y])))
}
