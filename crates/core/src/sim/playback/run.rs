//! A simulation that can go back in time: it keeps checkpoints, and replays its script from them.

use super::history::KEPT_TIME;
use crate::fault::{Result, SettingFault, refuse};
use crate::key::Key;
use crate::scenario::{Event, NetworkView, Scenario};
use crate::sim::{Recording, Simulation};
use std::sync::Arc;

const CHECKPOINT_INTERVAL: f64 = 60.0;
/// The checkpoints of a run hold at most this many cells. Beyond it, every other one is dropped.
const CHECKPOINT_CELLS: usize = 100_000;

pub struct Run {
    pub simulation: Simulation,
    pub recording: Recording,
    start: Scenario,
    checkpoints: Vec<Simulation>,
    /// The latest time that the history shows. After a rewind the simulation is behind it.
    frontier: f64,
    /// The setup at the frontier. Looking back does not change it.
    pub setup: Arc<Scenario>,
}

impl Run {
    pub fn new(scenario: &Scenario) -> Result<Self> {
        let simulation = Simulation::watched(scenario)?;
        let mut run = Self {
            setup: simulation.setup.clone(),
            simulation,
            recording: Recording::forgetting_after(-1.0),
            start: scenario.clone(),
            checkpoints: Vec::new(),
            frontier: -1.0,
        };
        run.collect();
        Ok(run)
    }

    pub fn time(&self) -> f64 {
        self.simulation.time_s()
    }

    /// Runs towards `target` for as long as `has_time` allows.
    pub fn advance(&mut self, target: f64, has_time: impl Fn() -> bool) -> Result<()> {
        while self.time() < target && has_time() {
            let next_checkpoint = ((self.time() / CHECKPOINT_INTERVAL).floor() + 1.0) * CHECKPOINT_INTERVAL;
            let mut stop = target.min(next_checkpoint);
            if self.time() < self.frontier {
                stop = stop.min(self.frontier);
            }
            let outcome = self.simulation.advance_while(|time| time < stop && has_time());
            self.collect();
            outcome?;
        }
        Ok(())
    }

    /// Passes on what the history lacks, and keeps a checkpoint if one is due.
    fn collect(&mut self) {
        let (recording, time) = (self.simulation.take_recording(), self.time());
        if time <= self.frontier {
            return;
        }
        self.recording.merge(recording);
        self.frontier = time;
        if time % CHECKPOINT_INTERVAL == 0.0 {
            let mut checkpoint = self.simulation.clone();
            checkpoint.script = Arc::default();
            self.checkpoints.push(checkpoint);
            let outdated = self.checkpoints.partition_point(|checkpoint| checkpoint.time_s() <= time - KEPT_TIME);
            self.checkpoints.drain(..outdated.saturating_sub(1));
            if self.checkpoints.len() * self.simulation.size_in_cells() > CHECKPOINT_CELLS && self.checkpoints.len() > 2
            {
                let mut index = 0;
                self.checkpoints.retain(|_| (index % 2 == 0, index += 1).0);
            }
        }
    }

    fn restore(&mut self, index: usize) {
        let script = std::mem::take(&mut self.simulation.script);
        self.simulation = self.checkpoints[index].clone();
        self.simulation.script = script;
        // These were accepted once, and from the same state they are again.
        let _ = self.simulation.apply_due_events();
        self.simulation.take_recording();
    }

    /// Prepares to reach `time` again, and returns the nearest time that can be reached.
    pub fn rewind(&mut self, time: f64) -> f64 {
        let time = time.round().min(self.frontier).max(self.checkpoints[0].time_s());
        let index = self.checkpoints.partition_point(|checkpoint| checkpoint.time_s() <= time) - 1;
        if !(self.checkpoints[index].time_s()..=time).contains(&self.time()) {
            self.restore(index);
        }
        time
    }

    fn forget_future(&mut self) {
        let time = self.time();
        self.checkpoints.retain(|checkpoint| checkpoint.time_s() <= time);
        self.recording.merge(Recording::forgetting_after(time));
        self.frontier = time;
    }

    /// Goes on from a rewound moment, and drops what was done by hand after it.
    pub fn branch(&mut self) {
        if self.time() < self.frontier {
            self.forget_future();
            self.setup = self.simulation.setup.clone();
            let script = Arc::make_mut(&mut self.simulation.script);
            let future = script.split_off(self.simulation.next_event);
            script.extend(future.into_iter().filter(|scheduled| !scheduled.by_hand));
        }
    }

    pub fn perform(&mut self, event: Event) -> Result<()> {
        self.branch();
        self.simulation.perform(event)?;
        self.setup = self.simulation.setup.clone();
        let recording = self.simulation.take_recording();
        self.recording.merge(recording);
        Ok(())
    }

    /// Looks at a network in another way. For a new route it goes back by one plot's width, to record that.
    pub fn watch(&mut self, network_view: &Arc<NetworkView>) {
        self.branch();
        let (since, is_new) = (self.time() - self.start.number(Key::DURATION), self.simulation.watch(network_view));
        (self.start.network_view, self.setup) = (network_view.clone(), self.simulation.setup.clone());
        if is_new {
            let first = self.checkpoints.partition_point(|checkpoint| checkpoint.time_s() <= since).max(1) - 1;
            self.checkpoints = vec![self.checkpoints.swap_remove(first)];
        }
        self.checkpoints.iter_mut().for_each(|checkpoint| _ = checkpoint.watch(network_view));
        if is_new {
            self.recording = Recording::forgetting_after(-1.0);
            self.recording.merge(self.checkpoints[0].take_recording());
            self.restore(0);
            self.frontier = self.time();
        }
    }

    /// The last braking or painting by hand: its place in the script, and that of a checkpoint before it.
    pub fn last_stroke(&self) -> Result<(usize, usize)> {
        let past = &self.simulation.script[..self.simulation.next_event];
        let stroke = past.iter().rposition(|scheduled| {
            scheduled.by_hand
                && !scheduled.event.sets_keys()
                && !matches!(scheduled.event.innermost(), Event::Rebuild { .. })
        });
        let Some(stroke) = stroke else { refuse!(SettingFault::NothingToUndo) };
        let Some(index) = self.checkpoints.iter().rposition(|checkpoint| checkpoint.next_event <= stroke) else {
            refuse!(SettingFault::TooOldToUndo)
        };
        Ok((stroke, index))
    }

    /// Takes back the last stroke, and goes to a time before it.
    pub fn retract(&mut self) -> Result<()> {
        self.branch();
        let (stroke, index) = self.last_stroke()?;
        Arc::make_mut(&mut self.simulation.script).remove(stroke);
        self.restore(index);
        self.forget_future();
        Ok(())
    }

    /// The scenario that replays this run up to now.
    pub fn replay(&self) -> Result<Scenario> {
        let cues = self.simulation.script.iter().enumerate();
        let mut scenario = self.start.clone();
        scenario.events = cues
            .filter(|(index, scheduled)| *index < self.simulation.next_event || !scheduled.by_hand)
            .map(|(_, scheduled)| scheduled.event.clone())
            .collect();
        if scenario.set_value(Key::DURATION, self.time().ceil()).is_err() {
            refuse!(SettingFault::TooLongToReplay);
        }
        Ok(scenario)
    }
}
