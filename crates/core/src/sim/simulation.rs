//! One run of a scenario: its clock, its events and its solver.

use super::measuring::measurements::{Reading, RunMeasurements};
use super::network::{Network, Route};
use super::playback::recorder::Recorder;
use super::snapshot::conditions_of;
use super::{News, Readout, Snapshot, Summary, edits};
use crate::fault::{Failure, Place, Result};
use crate::job::Progress;
use crate::model::Ability;
use crate::scenario::{Event, NetworkView, Scenario};
use crate::solver::{self, LinkSolver, MOST_STEPS_A_SECOND, Tally};
use crate::units::{KMH, PER_KM};
use std::sync::Arc;

/// A scenario in progress.
#[derive(Clone)]
pub struct Simulation {
    #[doc(hidden)]
    pub now: Snapshot,
    engine: Engine,
    pub(super) measurements: RunMeasurements,
    /// Draws the space-time plot, if anyone watches.
    pub(super) recorder: Option<Recorder>,
    /// Every event, past and future, in order.
    pub(super) script: Arc<Vec<ScheduledEvent>>,
    pub(super) next_event: usize,
    /// The scenario as it was at the start, without its events.
    start: Arc<Scenario>,
    /// The scenario with every change by hand folded into its start.
    #[doc(hidden)]
    pub setup: Arc<Scenario>,
    /// While it stands at a time of output within a step: the run before that step, from which it goes on.
    before_output: Option<Box<Self>>,
    steps_in_second: u32,
}

#[derive(Clone)]
enum Engine {
    Road(Box<dyn LinkSolver>),
    /// `now` is then the route's picture, but for its totals.
    Network(Box<Network>, Route),
}

#[derive(Clone, Debug)]
pub(super) struct ScheduledEvent {
    pub event: Event,
    pub by_hand: bool,
}

impl Simulation {
    /// The scenario at its start.
    #[doc(hidden)]
    pub fn start(scenario: &Scenario) -> Result<Self> {
        scenario.check()?;
        let (now, engine) = if scenario.is_network() {
            let network = Network::start(scenario)?;
            let (route, now) = network.route();
            (now, Engine::Network(Box::new(network), route))
        } else {
            let (now, solver) = Snapshot::start(scenario, &conditions_of(scenario, 0.0, None));
            (now, Engine::Road(solver))
        };
        let mut simulation = Self {
            measurements: RunMeasurements::new(&now),
            now,
            engine,
            recorder: None,
            script: Arc::new(
                scenario.timeline().into_iter().map(|event| ScheduledEvent { event, by_hand: false }).collect(),
            ),
            next_event: 0,
            start: Arc::new(scenario.settings()),
            setup: Arc::new(scenario.clone()),
            before_output: None,
            steps_in_second: 0,
        };
        simulation.apply_due_events()?;
        Ok(simulation)
    }

    /// The same, with the columns of a space-time plot among its [`Simulation::take_news`].
    #[doc(hidden)]
    pub fn watched(scenario: &Scenario) -> Result<Self> {
        let mut simulation = Self::start(scenario)?;
        simulation.recorder = Some(Recorder::new(&simulation.now, &simulation.measurements));
        Ok(simulation)
    }

    /// To the first step that ends at or after `time_s`, or to a time of output within that step.
    #[doc(hidden)]
    pub fn run_to(&mut self, time_s: f64) -> Result<()> {
        let output_time = self.now.settings.output_time_from(time_s);
        if output_time >= time_s.ceil() || self.now.time >= time_s {
            return self.advance_while(|time| time < time_s);
        }
        self.advance_while(|time| time < time_s.floor())?;
        let outcome = self.step_to_output(time_s, output_time);
        self.read_solver();
        outcome
    }

    /// A step that was cut short for an output would change the run. So it is taken on a copy, and forgotten.
    fn step_to_output(&mut self, time_s: f64, output_time: f64) -> Result<()> {
        self.leave_output();
        while self.now.time < time_s {
            let mut before = self.clone();
            self.step(f64::INFINITY)?;
            if self.now.time > output_time {
                let readings = std::mem::take(&mut before.measurements.readings);
                *self = before.clone();
                while self.now.time < output_time {
                    self.step(output_time)?;
                }
                (self.measurements.readings, self.before_output) = (readings, Some(Box::new(before)));
            }
        }
        Ok(())
    }

    /// Goes on to the end of the step, if it stands at a time of output within one.
    pub(crate) fn finish_step(&mut self) -> Result<()> {
        let mut is_within = self.before_output.is_some();
        if is_within { self.advance_while(|_| std::mem::take(&mut is_within)) } else { Ok(()) }
    }

    fn leave_output(&mut self) {
        if let Some(mut before) = self.before_output.take() {
            before.measurements.readings = std::mem::take(&mut self.measurements.readings);
            *self = *before;
        }
    }

    /// To the first step that ends at or after `time_s`, as a part of a job.
    #[doc(hidden)]
    pub async fn run_within(&mut self, time_s: f64, progress: Progress<'_>) -> Result<()> {
        while self.now.time < time_s {
            let mut is_first = true;
            self.advance_while(|time| time < time_s && (std::mem::take(&mut is_first) || progress.has_time()))?;
            progress.pause().await;
        }
        Ok(())
    }

    #[doc(hidden)]
    pub fn advance_while(&mut self, mut goes_on: impl FnMut(f64) -> bool) -> Result<()> {
        let mut outcome = Ok(());
        while outcome.is_ok() && goes_on(self.now.time) {
            self.leave_output();
            outcome = self.step(f64::INFINITY);
        }
        self.read_solver();
        outcome
    }

    /// The simulated time.
    pub fn time_s(&self) -> f64 {
        self.now.time
    }

    /// The density at each cell's centre, per lane. In a network, along its route.
    pub fn density_per_km(&self) -> Vec<f64> {
        self.now.states.iter().map(|state| state.density / PER_KM).collect()
    }

    /// The mean speed at the same places.
    pub fn speed_kmh(&self) -> Vec<f64> {
        self.now.states.iter().map(|state| state.speed / KMH).collect()
    }

    /// The figures of the run so far.
    pub fn summary(&self) -> Summary {
        Summary::of(&self.picture(), &self.readout())
    }

    /// Its memory, in cells of a fluid model.
    pub(super) fn size_in_cells(&self) -> usize {
        self.now.road.cells() * (1 + 2 * self.now.lanes.len())
            + self.now.singles.as_ref().map_or(0, |singles| singles.len() / 4)
            + match &self.engine {
                Engine::Road(solver) => solver.population().map_or(0, |population| population.values.len() / 60),
                Engine::Network(network, _) => 2 * network.cells(),
            }
    }

    /// The present moment with all that views can show of it.
    #[doc(hidden)]
    pub fn picture(&self) -> Snapshot {
        match &self.engine {
            Engine::Road(solver) => {
                Snapshot { population: solver.population().cloned().map(Arc::new), ..self.now.clone() }
            }
            Engine::Network(network, route) => {
                Snapshot { network: Some(Arc::new(network.overview(&route.links))), ..self.now.clone() }
            }
        }
    }

    /// The road that a link lies on, and its cells there.
    #[doc(hidden)]
    pub fn link_named(&self, name: &str) -> Result<(&Snapshot, std::ops::Range<usize>)> {
        let link = self.setup.link_named(name)?;
        Ok(match &self.engine {
            Engine::Network(network, _) => network.link(link),
            Engine::Road(_) => (&self.now, 0..self.now.states.len()),
        })
    }

    #[doc(hidden)]
    pub fn readout(&self) -> Readout {
        let own = Readout::of(&self.now, &self.measurements);
        if let Engine::Network(network, _) = &self.engine { network.readout(own) } else { own }
    }

    /// Looks at a network in another way. Returns whether the route is new, so that its record begins here.
    pub(super) fn watch(&mut self, network_view: &Arc<NetworkView>) -> bool {
        let Engine::Network(network, route) = &mut self.engine else { return false };
        let is_new = network_view.route != network.settings.network_view.route;
        network.watch(network_view);
        Arc::make_mut(&mut self.setup).network_view = network_view.clone();
        if is_new {
            (*route, self.now) = network.route();
            self.measurements = RunMeasurements::new(&self.now);
            self.recorder = self.recorder.take().map(|_| Recorder::new(&self.now, &self.measurements));
        }
        is_new
    }

    /// In a network, those of its route.
    #[doc(hidden)]
    pub fn take_readings(&mut self) -> Vec<Reading> {
        if let Engine::Network(network, _) = &mut self.engine {
            network.forget_readings();
        }
        std::mem::take(&mut self.measurements.readings)
    }

    /// Those of all detectors, each with its link in a network. A run that `is_over` gives a last, shorter interval.
    #[doc(hidden)]
    pub fn take_all_readings(&mut self, is_over: bool) -> Vec<(Option<usize>, Reading)> {
        let mut own = std::mem::take(&mut self.measurements.readings);
        if let Engine::Network(network, _) = &mut self.engine {
            let all = network.readings(is_over);
            network.forget_readings();
            return all;
        }
        own.extend(is_over.then(|| self.measurements.unfinished_readings(&self.now)).into_iter().flatten());
        own.into_iter().map(|reading| (None, reading)).collect()
    }

    /// Those that have not been taken, each with its link in a network.
    #[doc(hidden)]
    pub fn readings(&self) -> Vec<(Option<usize>, Reading)> {
        match &self.engine {
            Engine::Road(_) => self.measurements.readings.iter().map(|reading| (None, reading.clone())).collect(),
            Engine::Network(network, _) => network.readings(false),
        }
    }

    /// What has been recorded since the last call.
    #[doc(hidden)]
    pub fn take_news(&mut self) -> News {
        let news = self.recorder.as_mut().map(|recorder| std::mem::take(&mut recorder.news));
        News { readings: self.take_readings(), ..news.unwrap_or_default() }
    }

    fn read_solver(&mut self) {
        self.read_fields();
        self.read_singles();
    }

    fn read_singles(&mut self) {
        if let Engine::Road(solver) = &self.engine {
            self.now.singles = solver.singles();
        }
    }

    /// Reads all that the measurements need. A copy of a million vehicles each second would cost as much as driving them.
    fn read_fields(&mut self) {
        match &mut self.engine {
            Engine::Road(solver) => {
                solver.read(&mut self.now.states);
                solver.lanes().clone_into(&mut self.now.lanes);
            }
            Engine::Network(network, route) => {
                network.read();
                network.show(route, &mut self.now);
            }
        }
    }

    /// One step towards `stop`. Returns the time that it has reached.
    fn solve(&mut self, stop: f64) -> Result<f64> {
        let (time, solver) = match &mut self.engine {
            Engine::Road(solver) => (self.now.time, solver),
            Engine::Network(network, _) => return network.advance(stop).map(|()| stop),
        };
        let stop = stop.min(self.now.next_control_time());
        self.steps_in_second =
            if time.fract() == 0.0 { 0 } else { self.steps_in_second + 1 } % (MOST_STEPS_A_SECOND + 1);
        let taken = match self.steps_in_second {
            MOST_STEPS_A_SECOND => Err(Failure::Collapse),
            _ => solver::step(&mut **solver, time, stop - time, &mut self.now.tally),
        };
        let step = taken.map_err(|cause| {
            let cause = if self.now.runs_away() && cause == Failure::Collapse { Failure::Runaway } else { cause };
            let objection = self.now.model.objection(self.now.highest_occupancy() / self.now.settings.mean_length());
            objection.map_or(cause, |objection| Failure::NoSolution { objection })
        })?;
        Ok(if step >= stop - time { stop } else { (time + step).min(stop) })
    }

    /// No step goes beyond a whole second, or `latest`.
    fn step(&mut self, latest: f64) -> Result<()> {
        let time = self.now.time;
        self.now.time =
            self.solve((time.floor() + 1.0).min(latest)).map_err(|fault| fault.within(Place::Stop(time)))?;
        if self.now.time.fract() == 0.0 {
            if self.recorder.is_some() {
                self.read_solver()
            } else {
                self.read_fields()
            }
            if self.now.singles.is_some() {
                let Tally { at_start, entered, left, .. } = self.now.tally;
                self.now
                    .settings
                    .check_vehicles(|| (at_start + entered - left).round())
                    .map_err(|fault| fault.within(Place::Stop(time)))?;
            }
            if self.now.has_points() {
                self.now.note_occupancy();
            }
            self.measurements.tick(&self.now);
            if let Some(recorder) = &mut self.recorder {
                recorder.tick(&self.now, &self.measurements);
                if let (Engine::Network(network, _), Some(column)) = (&self.engine, recorder.news.columns.last_mut()) {
                    (column.counts.queue_length, column.counts.waiting) = network.queues();
                }
            }
            self.switch_limits()?;
        }
        if matches!(self.engine, Engine::Road(_)) {
            self.now.run_controls();
        }
        self.apply_due_events()
    }

    pub(super) fn apply_due_events(&mut self) -> Result<()> {
        while let Some(scheduled) =
            self.script.get(self.next_event).filter(|scheduled| scheduled.event.time() <= self.now.time).cloned()
        {
            self.next_event += 1;
            self.play(&scheduled).map_err(|error| error.within(Place::Event(scheduled.event.time())))?;
        }
        Ok(())
    }

    /// Why [`Simulation::perform`] would refuse one of `events`, if it would.
    pub(super) fn would_take(&self, events: &[Event]) -> Result<()> {
        if let Engine::Network(network, _) = &self.engine {
            let mut trial = network.clone();
            return events.iter().try_for_each(|event| trial.apply_event(Some(event)));
        }
        events.iter().try_fold(self.now.clone(), |now, event| edits::after(&now, event)).map(drop)
    }

    /// Makes `event` happen now, and adds it to the script. If it is refused, nothing changes.
    #[doc(hidden)]
    pub fn perform(&mut self, event: Event) -> Result<()> {
        let scheduled = ScheduledEvent { event: event.at(self.now.time), by_hand: true };
        self.play(&scheduled)?;
        self.before_output = None;
        Arc::make_mut(&mut self.script).insert(self.next_event, scheduled);
        self.next_event += 1;
        Ok(())
    }

    /// Adds an event that is still to come to the script, if it fits the others.
    #[doc(hidden)]
    pub fn schedule(&mut self, event: Event) -> Result<()> {
        let mut scenario = self.with_all_events();
        scenario.events.push(event.clone());
        scenario.check()?;
        let place = self.script.partition_point(|scheduled| scheduled.event.time() <= event.time());
        Arc::make_mut(&mut self.script).insert(place, ScheduledEvent { event, by_hand: false });
        Ok(())
    }

    pub(crate) fn with_all_events(&self) -> Scenario {
        let events = self.script.iter().map(|scheduled| scheduled.event.clone()).collect();
        Scenario { events, ..Scenario::clone(&self.start) }
    }

    /// Builds the road anew if a limit has just begun or ended.
    fn switch_limits(&mut self) -> Result<()> {
        let time = self.now.time;
        match &self.engine {
            Engine::Network(network, _) if network.settings.switches_a_limit(time) => self.apply_event(None),
            Engine::Road(_) if self.now.settings.switches_a_limit(time) => self.apply_event(None),
            _ => Ok(()),
        }
    }

    fn apply_event(&mut self, event: Option<&Event>) -> Result<()> {
        self.read_fields();
        let after = match &mut self.engine {
            Engine::Road(_) => {
                let same = || Event::Rebuild { at_s: self.now.time, features: self.now.settings.features.to_vec() };
                edits::after(&self.now, &event.cloned().unwrap_or_else(same))?
            }
            Engine::Network(network, route) => {
                network.apply_event(event)?;
                let after;
                (*route, after) = network.route();
                after
            }
        };
        let before = std::mem::replace(&mut self.now, after);
        if let Engine::Road(solver) = &mut self.engine {
            match event {
                Some(Event::Brake { at_km, .. }) => solver.brake(at_km * crate::units::KM),
                Some(Event::Drive { vehicle, speed_kmh, .. }) => {
                    let is_there = solver.steer(*vehicle, speed_kmh.map(|speed| speed * KMH));
                    self.now.missed_drive =
                        if is_there { self.now.missed_drive } else { Some((self.now.time, *vehicle)) };
                }
                _ => {}
            }
            let has_singles = self.now.settings.model().can(Ability::Vehicles);
            self.now.generation += u32::from(has_singles != before.singles.is_some());
            if !self.now.drives_like(&before) {
                let (conditions, meant) = (self.now.conditions(), [self.now.vehicles(), self.now.trucks()]);
                solver::adapt(solver, &conditions, &before.states, &self.now.states);
                self.read_solver();
                if has_singles {
                    // They come in whole numbers.
                    edits::count_changes(&mut self.now, meant);
                }
                self.now.note_extremes();
            }
            self.read_singles();
            self.now.set_up_controls();
        }
        self.measurements.follow(&self.now);
        self.recorder.iter_mut().for_each(|recorder| recorder.follow(&self.now, &before));
        Ok(())
    }

    fn play(&mut self, scheduled: &ScheduledEvent) -> Result<()> {
        self.apply_event(Some(&scheduled.event))?;
        if let Some(recorder) = &mut self.recorder {
            recorder.mark(self.now.time, &scheduled.event);
        }
        if scheduled.by_hand {
            let mut setup = Scenario::clone(&self.setup);
            // A change to a ramp that only a scripted event has built cannot be part of the start.
            if scheduled.event.change(&mut setup).is_ok() {
                self.setup = Arc::new(setup);
            }
        }
        Ok(())
    }
}
