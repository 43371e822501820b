//! The phase diagram from whole runs, filled in from coarse to fine, and first where outcomes meet.

use super::stability::{apart_from, axis, keys_at};
use super::stage::Stage;
use crate::analysis::stability::{Axis, StabilityMap};
use crate::analysis::sweep::Outcome;
use crate::app::state::action::Action;
use crate::app::state::workers::{Reply, Worker};
use crate::app::widgets::controls::choose_key;
use crate::app::widgets::number::number_field;
use crate::app::widgets::style::show_fault;
use crate::chart::onset::phase_diagram;
use crate::chart::theory::onset_line;
use crate::chart::{Chart, Ink, Shape};
use crate::fault::Result;
use crate::job::Progress;
use crate::key::{Group, Key, Kind};
use crate::language::{say, tr};
use crate::scenario::Scenario;
use crate::sim::Pattern;
use eframe::egui::{Context, CursorIcon, Ui};
use std::sync::Mutex;
use std::sync::PoisonError;

const SIZE: usize = 32;
/// Each block is run once, at its first corner, and then split in four.
const BLOCKS: [usize; 4] = [8, 4, 2, 1];

#[derive(Clone, PartialEq)]
struct Question {
    scenario: Scenario,
    axes: [Axis; 2],
    bump: f64,
}

pub struct OnsetView {
    /// The chosen keys for a ring, and for an open road.
    keys: [[Key; 2]; 2],
    bump: f64,
    map: Worker<Question, (Chart, usize)>,
}

/// On a ring the bump is as large as asked for, and as fits.
fn place(scenario: &mut Scenario, point: [(Key, f64); 2], bump: f64) -> Result<()> {
    for (key, number) in point {
        scenario.set_value(key, if matches!(key.spec().kind, Kind::Count { .. }) { number.round() } else { number })?;
    }
    if scenario.is_ring() && point.iter().all(|(key, _)| *key != Key::AMPLITUDE) {
        let room = 900.0 / scenario.mean_length() / scenario.number(Key::DENSITY).max(1e-3) - 1.0;
        scenario.set_written("disturbance", "bump")?;
        scenario.set_value(Key::AMPLITUDE, (bump.min(room).max(0.0) * 100.0).floor() / 100.0)?;
    }
    Ok(())
}

async fn work(Question { mut scenario, axes, bump }: Question, reply: &Reply<(Chart, usize)>, progress: Progress<'_>) {
    let is_ring = scenario.is_ring();
    let border = if is_ring {
        onset_line(&StabilityMap::of(&scenario, axes[0], axes[1], 64, progress).await)
    } else {
        Vec::new()
    };
    let _ = scenario.set_value(Key::CELLS, scenario.number(Key::CELLS).min(250.0));
    // By cell: the pattern, and the size of the block that gave it. Runs end in any order.
    let cells = Mutex::new((vec![(None, usize::MAX); SIZE * SIZE], 0));
    reply.send((phase_diagram(axes, SIZE, &[None; SIZE * SIZE], &border, is_ring), 0));
    let run = async |(x, y, block): (usize, usize, usize)| {
        let mut scenario = scenario.clone();
        let point = [(axes[0].key, axes[0].centre(x, SIZE)), (axes[1].key, axes[1].centre(y, SIZE))];
        let pattern = match place(&mut scenario, point, bump) {
            Ok(()) => Outcome::of(&scenario, progress).await.ok().map(|outcome| outcome.pattern),
            Err(_) => None,
        };
        let (cells, done) = &mut *cells.lock().unwrap_or_else(PoisonError::into_inner);
        enter(cells, (x, y, block), pattern);
        *done += 1;
        let patterns: Vec<_> = cells.iter().map(|cell| cell.0).collect();
        reply.send((phase_diagram(axes, SIZE, &patterns, &border, is_ring), *done));
    };
    loop {
        let points = next_points(&cells.lock().unwrap_or_else(PoisonError::into_inner).0);
        if points.is_empty() {
            return;
        }
        let runs: Vec<_> = points.into_iter().map(run).collect();
        progress.sparing().all(runs).await;
    }
}

/// The coarsest points that are still to be run, with their blocks. Those near a border between outcomes come first.
fn next_points(cells: &[(Option<Pattern>, usize)]) -> Vec<(usize, usize, usize)> {
    let mut is_run = [false; SIZE * SIZE];
    for (index, &(_, block)) in cells.iter().enumerate() {
        is_run[index] = block <= SIZE && (index % SIZE).is_multiple_of(block) && (index / SIZE).is_multiple_of(block);
    }
    let is_near_border = |x: usize, y: usize, block: usize| {
        let near = |at: usize| [at.saturating_sub(block), at, (at + block).min(SIZE - 1)];
        near(y)
            .into_iter()
            .any(|row| near(x).into_iter().any(|column| cells[row * SIZE + column].0 != cells[y * SIZE + x].0))
    };
    let open = |block: usize, at_border: bool| -> Vec<_> {
        let corners = (0..SIZE).step_by(block).flat_map(|y| (0..SIZE).step_by(block).map(move |x| (x, y, block)));
        corners.filter(|&(x, y, _)| !is_run[y * SIZE + x] && (!at_border || is_near_border(x, y, block))).collect()
    };
    let rounds = [(BLOCKS[0], false)]
        .into_iter()
        .chain([true, false].into_iter().flat_map(|at_border| BLOCKS.map(|block| (block, at_border))));
    rounds.map(|(block, at_border)| open(block, at_border)).find(|points| !points.is_empty()).unwrap_or_default()
}

/// Finer results stay.
fn enter(cells: &mut [(Option<Pattern>, usize)], (x, y, block): (usize, usize, usize), pattern: Option<Pattern>) {
    for row in y..y + block {
        cells[row * SIZE + x..][..block]
            .iter_mut()
            .filter(|cell| cell.1 > block)
            .for_each(|cell| *cell = (pattern, block));
    }
}

impl OnsetView {
    pub fn new(context: &Context) -> Self {
        Self {
            keys: [[Key::DENSITY, Key::TAU], [Key::RAMP_FLOW, Key::INFLOW]],
            bump: 1.0,
            map: Worker::new(context, work),
        }
    }

    /// Stops the runs while nobody looks.
    pub fn rest(&mut self) {
        self.map.abandon_unless(|answer| answer.1 == SIZE * SIZE);
    }

    pub fn show(&mut self, ui: &mut Ui, stage: &mut Stage<'_>) {
        let session = &stage.state.session;
        let is_ring = session.setup.is_ring();
        let is_offered = |key: &Key| {
            let is_physical = key.is_live() && *key != Key::DETECTOR_INTERVAL
                || (*key == Key::AMPLITUDE && key.spec().group == Group::Start);
            is_physical && key.slider_range().is_some() && session.setup.uses(*key)
        };
        let offered: Vec<Key> = session.setup.keys().filter(is_offered).chain(session.setup.feature_keys()).collect();
        let keys = &mut self.keys[usize::from(!is_ring)];
        for side in [0, 1] {
            if !offered.contains(&keys[side]) || keys[0] == keys[1] {
                keys[side] = offered.iter().copied().find(|key| !keys.contains(key)).unwrap_or(Key::DENSITY);
            }
        }
        let mut axes = keys.map(|key| axis(key, session));
        axes.iter_mut().for_each(|axis| axis.range.1 = axis.range.1.min(session.setup.highest_for(axis.key)));
        // Runs are dear, and the densest roads only stand.
        axes.iter_mut()
            .filter(|axis| axis.key == Key::DENSITY)
            .for_each(|axis| axis.range.1 = (0.66 * axis.range.1).round());
        let mut scenario = apart_from(&session.setup, *keys);
        scenario.events = session.setup.events.clone();
        if is_ring {
            let _ = scenario.set_written("disturbance", "bump").and(scenario.set_value(Key::AMPLITUDE, 0.0));
        }
        let answer = self.map.ask(Question { scenario, axes, bump: self.bump });
        ui.horizontal(|ui| {
            for (side, name) in [tr("Key across"), tr("Key up")].into_iter().enumerate() {
                let other = keys[1 - side];
                choose_key(ui, name, &mut keys[side], offered.iter().copied().filter(|&key| key != other));
            }
            if is_ring {
                let label = ui.label(tr("Perturbation")).on_hover_text(tr(
                    "The amplitude of every run's perturbation. Jams outside the line are the metastable region.",
                ));
                ui.add(number_field(&mut self.bump).range(0.01..=3.0).speed(0.01).update_while_editing(false))
                    .labelled_by(label.id);
            }
            ui.small(say!("{count} runs", count = answer.map_or(0, |answer| answer.1)));
        });
        let Some((chart, _)) = answer else { return show_fault(ui, self.map.fault()) };
        let mut chart = chart.clone();
        chart.hint = tr("click to run");
        chart.add("", Ink::Plain, Shape::Marker(axes.map(|axis| session.settings.number(axis.key))));
        let drawn = stage.canvas.draw(ui, &chart);
        if let Some(point) = drawn.pressed().filter(|_| drawn.response.clicked()) {
            stage.act(Action::Start(session.setup_with(|scenario| place(scenario, keys_at(axes, point), self.bump))));
            stage.act(Action::Play(true));
        }
        drawn.response.on_hover_cursor(CursorIcon::Crosshair);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_border_is_sharp_after_a_fifth_of_the_runs_and_each_point_is_run_once() {
        let truth = |x: usize, y: usize| Some(if 2 * x > 20 + y { Pattern::StopAndGo } else { Pattern::Free });
        let (mut cells, mut runs, mut sharp_after) = (vec![(None, usize::MAX); SIZE * SIZE], 0, None);
        while let points @ [_, ..] = &next_points(&cells)[..] {
            points.iter().for_each(|&point| enter(&mut cells, point, truth(point.0, point.1)));
            runs += points.len();
            sharp_after = sharp_after
                .or((0..SIZE * SIZE).all(|index| cells[index].0 == truth(index % SIZE, index / SIZE)).then_some(runs));
        }
        assert!(runs == SIZE * SIZE && sharp_after.unwrap() < SIZE * SIZE / 5, "{runs}, {sharp_after:?}");
    }
}
