//! One run of a scenario: its clock, its events and its solver.

use super::controls::Controls;
use super::meters::{Meters, Reading};
use super::recorder::Recorder;
use super::{News, Readout, Summary, edits};
use crate::fault::{Failure, Fault, Place, Result};
use crate::job::Progress;
use crate::key::Key;
use crate::model::kinetic::Population;
use crate::model::{Model, Parameters, State};
use crate::road::Feature;
use crate::road::FeatureId;
use crate::road::{Diagrams, Road};
use crate::scenario::{Event, Scenario};
use crate::solver::{self, Conditions, LaneTraffic, Link, MOST_STEPS_A_SECOND, Tally};
use crate::units::{KMH, PER_KM};
use std::sync::Arc;

/// Beyond any wave that the equations keep in bounds.
const RUNAWAY_SPEED: f64 = -1500.0 * KMH;

/// A scenario in progress.
#[derive(Clone)]
pub struct Simulation {
    pub(crate) now: Snapshot,
    solver: Box<dyn Link>,
    pub(super) meters: Meters,
    /// Draws the space-time plot, if anyone watches.
    pub(super) recorder: Option<Recorder>,
    /// Every event, past and future, in order.
    pub(super) script: Arc<Vec<Cue>>,
    pub(super) next_cue: usize,
    /// The scenario with every change by hand folded into its start.
    pub(super) setup: Arc<Scenario>,
    next_sample: u64,
    steps_in_second: u32,
}

/// The road at one moment.
#[derive(Clone)]
pub struct Snapshot {
    pub time: f64,
    /// The settings in force, without events.
    pub settings: Arc<Scenario>,
    pub model: Arc<Model>,
    pub road: Arc<Road>,
    pub diagrams: Arc<Diagrams>,
    pub states: Vec<State>,
    /// From the left, if they are explicit. `states` are then their means.
    pub lanes: Vec<LaneTraffic>,
    pub(super) lane_conditions: Arc<[Conditions]>,
    pub tally: Tally,
    pub controls: Controls,
    /// Of a kinetic model, and only in a [`Simulation::picture`].
    pub population: Option<Arc<Population>>,
}

#[derive(Clone, Debug)]
pub(super) struct Cue {
    pub event: Event,
    pub by_hand: bool,
}

pub(super) fn conditions_of(settings: &Scenario, time: f64) -> Conditions {
    let of = |(parameters, road): (Parameters, Road)| {
        Conditions::new(Arc::new(Model::new(&parameters)), parameters, Arc::new(road))
    };
    let whole = of((settings.parameters(), settings.road(time)));
    let lanes = (0..whole.road.most_lanes())
        .filter(|_| settings.has_explicit_lanes())
        .map(|lane| of(settings.lane(lane, time)));
    let lanes = lanes.collect();
    whole.with_lanes(lanes)
}

impl Snapshot {
    pub(crate) fn conditions(&self) -> Conditions {
        let (model, road, diagrams) = (self.model.clone(), self.road.clone(), self.diagrams.clone());
        Conditions::of(model, self.settings.parameters(), road, diagrams).with_lanes(self.lane_conditions.clone())
    }

    /// Whether the two differ only in what watches the traffic.
    fn drives_like(&self, other: &Self) -> bool {
        let unwatched = |road: &Road| Road { detectors: Vec::new(), ..road.clone() };
        self.states == other.states
            && self.settings.parameters() == other.settings.parameters()
            && unwatched(&self.road) == unwatched(&other.road)
    }

    /// The vehicles that queue at a feature, or without one at the upstream end.
    pub fn waiting_at(&self, feature: Option<FeatureId>) -> f64 {
        self.road
            .entries
            .iter()
            .position(|entry| entry.feature == feature)
            .map_or(0.0, |entry| self.tally.waiting[entry])
    }

    pub fn vehicles(&self) -> f64 {
        self.road.vehicles(self.states.iter().map(|state| state.density))
    }

    /// The fluids that are solved, each with its road: every lane, or else the whole.
    pub fn fluids(&self) -> impl Iterator<Item = (&Road, &[State])> + Clone {
        let whole = self.lanes.is_empty().then_some((&*self.road, &self.states[..]));
        self.lanes.iter().map(|lane| (&*lane.road, &lane.states[..])).chain(whole)
    }

    pub fn trucks(&self) -> f64 {
        self.road.vehicles(self.states.iter().map(|state| state.density * state.trucks))
    }

    /// The largest ρl.
    pub fn highest_occupancy(&self) -> f64 {
        self.states.iter().map(|state| self.road.mixture.occupancy(state)).fold(0.0, f64::max)
    }

    /// Whether the cell is denser than the traffic that flows best there.
    pub fn is_congested(&self, cell: usize) -> bool {
        self.diagrams[cell].is_congested(self.states[cell].density)
    }

    pub fn has_variance(&self) -> bool {
        self.states.iter().any(|state| state.variance != 0.0)
    }

    pub fn highest_density(&self) -> f64 {
        self.states.iter().map(|state| state.density).fold(0.0, f64::max)
    }

    pub(super) fn note_extremes(&mut self) {
        let occupancy = self.highest_occupancy();
        self.tally.highest_occupancy = self.tally.highest_occupancy.max(occupancy);
        self.tally.lowest_speed = self.states.iter().map(|state| state.speed).fold(self.tally.lowest_speed, f64::min);
    }
}

impl Simulation {
    /// The scenario at its start.
    pub(crate) fn start(scenario: &Scenario) -> Result<Self> {
        scenario.check()?;
        let conditions = conditions_of(scenario, 0.0);
        let mut states = scenario.start_states(&**conditions.model, &conditions.road);
        let solver = solver::start(&conditions, &states);
        let Conditions { model, road, diagrams, lanes: lane_conditions, .. } = conditions;
        solver.read(&mut states);
        let mut now = Snapshot {
            time: 0.0,
            settings: Arc::new(scenario.settings()),
            tally: Tally::new(&road),
            controls: Controls::default(),
            lanes: solver.lanes().to_vec(),
            lane_conditions,
            model,
            road,
            diagrams,
            states,
            population: None,
        };
        now.note_extremes();
        now.set_up_controls();
        now.tally.at_start = now.vehicles();
        now.tally.trucks.at_start = now.trucks();
        let mut simulation = Self {
            meters: Meters::new(&now),
            now,
            solver,
            recorder: None,
            script: Arc::new(scenario.timeline().into_iter().map(|event| Cue { event, by_hand: false }).collect()),
            next_cue: 0,
            setup: Arc::new(scenario.clone()),
            next_sample: 1,
            steps_in_second: 0,
        };
        simulation.play_cues()?;
        Ok(simulation)
    }

    /// The same, with the columns of a space-time plot among its [`Simulation::take_news`].
    pub(crate) fn watched(scenario: &Scenario) -> Result<Self> {
        let mut simulation = Self::start(scenario)?;
        simulation.recorder = Some(Recorder::new(&simulation.now, &simulation.meters));
        Ok(simulation)
    }

    /// To the first step that ends at or after `time_s`.
    pub(crate) fn run_to(&mut self, time_s: f64) -> Result<()> {
        self.advance_while(|time| time < time_s)
    }

    /// The same as a part of a job.
    pub(crate) async fn run_within(&mut self, time_s: f64, progress: Progress<'_>) -> Result<()> {
        while self.now.time < time_s {
            let mut is_first = true;
            self.advance_while(|time| time < time_s && (std::mem::take(&mut is_first) || progress.has_time()))?;
            progress.pause().await;
        }
        Ok(())
    }

    pub(crate) fn advance_while(&mut self, mut goes_on: impl FnMut(f64) -> bool) -> Result<()> {
        let mut outcome = Ok(());
        while outcome.is_ok() && goes_on(self.now.time) {
            outcome = self.step();
        }
        self.read_solver();
        outcome
    }

    /// The simulated time.
    pub fn time_s(&self) -> f64 {
        self.now.time
    }

    /// The density at each cell's centre, per lane.
    pub fn density_per_km(&self) -> Vec<f64> {
        self.now.states.iter().map(|state| state.density / PER_KM).collect()
    }

    /// The mean speed at each cell's centre.
    pub fn speed_kmh(&self) -> Vec<f64> {
        self.now.states.iter().map(|state| state.speed / KMH).collect()
    }

    /// The figures of the run so far.
    pub fn summary(&self) -> Summary {
        Summary::of(&self.now, &self.readout())
    }

    /// Its memory, in cells of a fluid model.
    pub(super) fn size_in_cells(&self) -> usize {
        self.now.road.cells() * (1 + 2 * self.now.lanes.len())
            + self.solver.population().map_or(0, |population| population.values.len() / 60)
    }

    /// The present moment with all that views can show of it.
    pub(crate) fn picture(&self) -> Snapshot {
        Snapshot { population: self.solver.population().cloned().map(Arc::new), ..self.now.clone() }
    }

    pub(crate) fn readout(&self) -> Readout {
        Readout::of(&self.now, &self.meters)
    }

    /// The next time at which `run` writes the fields.
    pub(crate) fn next_output_time(&self) -> f64 {
        let (sample, duration) = (self.now.settings.number(Key::SAMPLE), self.now.settings.number(Key::DURATION));
        // Rounding keeps a sample from falling a hair beside a whole second.
        let next = (self.next_sample as f64 * sample * 1e6).round() / 1e6;
        if self.now.time < duration { next.min(duration) } else { next }
    }

    pub(crate) fn take_readings(&mut self) -> Vec<Reading> {
        std::mem::take(&mut self.meters.readings)
    }

    /// A last, shorter interval, for a run that ends here.
    pub(crate) fn unfinished_readings(&self) -> Vec<Reading> {
        self.meters.unfinished_readings(&self.now)
    }

    /// What has been recorded since the last call.
    pub(crate) fn take_news(&mut self) -> News {
        let news = self.recorder.as_mut().map(|recorder| std::mem::take(&mut recorder.news));
        News { readings: self.take_readings(), ..news.unwrap_or_default() }
    }

    fn read_solver(&mut self) {
        self.solver.read(&mut self.now.states);
        self.solver.lanes().clone_into(&mut self.now.lanes);
    }

    fn step(&mut self) -> Result<()> {
        let (time, output_time) = (self.now.time, self.next_output_time());
        let stop = (time.floor() + 1.0).min(output_time).min(self.now.next_control_time());
        self.steps_in_second =
            if time.fract() == 0.0 { 0 } else { self.steps_in_second + 1 } % (MOST_STEPS_A_SECOND + 1);
        let taken = match self.steps_in_second {
            MOST_STEPS_A_SECOND => Err(Failure::Collapse),
            _ => solver::step(&mut *self.solver, time, stop - time, &mut self.now.tally),
        };
        let step = taken.map_err(|cause| {
            let runs_away = self.now.states.iter().any(|state| state.speed < RUNAWAY_SPEED);
            let cause = if runs_away && cause == Failure::Collapse { Failure::Runaway } else { cause };
            let cause = self
                .now
                .model
                .objection(self.now.highest_occupancy() / self.now.settings.parameters().vehicle_length)
                .map_or(cause, |objection| Failure::NoSolution { objection });
            Fault::from(cause).within(Place::Stop(time))
        })?;
        self.now.time = if step >= stop - time { stop } else { (time + step).min(stop) };
        if self.now.time == output_time
            && output_time >= self.next_sample as f64 * self.now.settings.number(Key::SAMPLE) - 1e-6
        {
            self.next_sample += 1;
        }
        if self.now.time.fract() == 0.0 {
            self.read_solver();
            self.meters.tick(&self.now);
            if let Some(recorder) = &mut self.recorder {
                recorder.tick(&self.now, &self.meters);
            }
            self.switch_limits()?;
        }
        self.now.run_controls();
        self.play_cues()
    }

    pub(super) fn play_cues(&mut self) -> Result<()> {
        while let Some(cue) = self.script.get(self.next_cue).filter(|cue| cue.event.time() <= self.now.time).cloned() {
            self.next_cue += 1;
            self.play(&cue).map_err(|error| error.within(Place::Event(cue.event.time())))?;
        }
        Ok(())
    }

    /// Why [`Simulation::perform`] would refuse one of `events`, if it would.
    pub(super) fn would_take(&self, events: &[Event]) -> Result<()> {
        events.iter().try_fold(self.now.clone(), |now, event| edits::after(&now, event)).map(drop)
    }

    /// Makes `event` happen now, and adds it to the script. If it is refused, nothing changes.
    pub(crate) fn perform(&mut self, event: Event) -> Result<()> {
        let cue = Cue { event: event.at(self.now.time), by_hand: true };
        self.play(&cue)?;
        Arc::make_mut(&mut self.script).insert(self.next_cue, cue);
        self.next_cue += 1;
        Ok(())
    }

    /// Builds the road anew if a limit has just begun or ended.
    fn switch_limits(&mut self) -> Result<()> {
        let (time, features) = (self.now.time, &self.now.settings.features);
        let switches = |feature: &Feature| {
            matches!(feature, Feature::SpeedLimit { .. }) && feature.acts(time) != feature.acts(time - 1.0)
        };
        match features.iter().any(switches) {
            true => self.undergo(&Event::Rebuild { at_s: time, features: features.to_vec() }),
            false => Ok(()),
        }
    }

    fn undergo(&mut self, event: &Event) -> Result<()> {
        self.read_solver();
        let after = edits::after(&self.now, event)?;
        let before = std::mem::replace(&mut self.now, after);
        if !self.now.drives_like(&before) {
            let conditions = self.now.conditions();
            let carried = self.solver.carried_over(&conditions, &before.states, &self.now.states);
            self.solver = carried.unwrap_or_else(|| solver::start(&conditions, &self.now.states));
            self.read_solver();
            self.now.note_extremes();
        }
        self.now.set_up_controls();
        self.meters.follow(&self.now);
        self.recorder.iter_mut().for_each(|recorder| recorder.follow(&self.now, &before));
        Ok(())
    }

    fn play(&mut self, cue: &Cue) -> Result<()> {
        self.undergo(&cue.event)?;
        if let Some(recorder) = &mut self.recorder {
            recorder.mark(self.now.time, &cue.event);
        }
        if cue.by_hand {
            let mut setup = Scenario::clone(&self.setup);
            // A change to a ramp that only a scripted event has built cannot be part of the start.
            if cue.event.change(&mut setup).is_ok() {
                self.setup = Arc::new(setup);
            }
        }
        Ok(())
    }
}
