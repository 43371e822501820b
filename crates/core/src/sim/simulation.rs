//! One run of a scenario: its clock, its events and its network.

use super::network::Network;
use super::playback::recorder::Recorder;
use super::{Reading, Readout, Recording, Snapshot, Summary};
use crate::fault::{Place, Result};
use crate::job::Progress;
use crate::scenario::{Event, NetworkView, Scenario};
use crate::solver::Trip;
use crate::units::{KMH, PER_KM};
use std::sync::Arc;

/// A scenario in progress.
#[derive(Clone)]
pub struct Simulation {
    network: Network,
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
        let mut simulation = Self {
            network: Network::start(scenario)?,
            recorder: None,
            script: Arc::new(
                scenario.timeline().into_iter().map(|event| ScheduledEvent { event, by_hand: false }).collect(),
            ),
            next_event: 0,
            start: Arc::new(scenario.settings()),
            setup: Arc::new(scenario.clone()),
            before_output: None,
        };
        simulation.apply_due_events()?;
        Ok(simulation)
    }

    /// The scenario at its start, with the columns of a space-time plot among its [`Simulation::take_recording`].
    #[doc(hidden)]
    pub fn watched(scenario: &Scenario) -> Result<Self> {
        let mut simulation = Self::start(scenario)?;
        simulation.begin_record();
        Ok(simulation)
    }

    fn begin_record(&mut self) {
        let (now, measurements) = self.network.watched();
        self.recorder = Some(Recorder::new(now, measurements));
    }

    /// The settings in force.
    #[doc(hidden)]
    pub fn settings(&self) -> &Scenario {
        &self.network.settings
    }

    /// The road, or in a network its route.
    #[doc(hidden)]
    pub fn now(&self) -> &Snapshot {
        self.network.watched().0
    }

    /// To the first step that ends at or after `time_s`, or to a time of output within that step.
    #[doc(hidden)]
    pub fn run_to(&mut self, time_s: f64) -> Result<()> {
        let output_time = self.now().settings.output_time_from(time_s);
        if output_time >= time_s.ceil() || self.time_s() >= time_s {
            return self.advance_while(|time| time < time_s);
        }
        self.advance_while(|time| time < time_s.floor())?;
        let outcome = self.step_to_output(time_s, output_time);
        self.network.read(true);
        outcome
    }

    /// A step that was cut short for an output would change the run. So it is taken on a copy, and forgotten.
    fn step_to_output(&mut self, time_s: f64, output_time: f64) -> Result<()> {
        self.leave_output();
        while self.time_s() < time_s {
            let mut before = self.clone();
            self.step(f64::INFINITY)?;
            if self.time_s() > output_time {
                *self = before.clone();
                while self.time_s() < output_time {
                    self.step(output_time)?;
                }
                // A detector that goes within the short steps gives its last reading in the true step.
                self.network.swap_readings(&mut before.network);
                self.before_output = Some(Box::new(before));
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
            self.network.swap_readings(&mut before.network);
            *self = *before;
        }
    }

    /// To the first step that ends at or after `time_s`, as a part of a job.
    #[doc(hidden)]
    pub async fn run_within(&mut self, time_s: f64, progress: Progress<'_>) -> Result<()> {
        while self.time_s() < time_s {
            let mut is_first = true;
            self.advance_while(|time| time < time_s && (std::mem::take(&mut is_first) || progress.has_time()))?;
            progress.pause().await;
        }
        Ok(())
    }

    #[doc(hidden)]
    pub fn advance_while(&mut self, mut goes_on: impl FnMut(f64) -> bool) -> Result<()> {
        let mut outcome = Ok(());
        while outcome.is_ok() && goes_on(self.time_s()) {
            self.leave_output();
            outcome = self.step(f64::INFINITY);
        }
        self.network.read(true);
        outcome
    }

    /// The simulated time.
    pub fn time_s(&self) -> f64 {
        self.network.time()
    }

    /// The density at each cell's centre, per lane. In a network, along its route.
    pub fn density_per_km(&self) -> Vec<f64> {
        self.now().states.iter().map(|state| state.density / PER_KM).collect()
    }

    /// The mean speed at the same places.
    pub fn speed_kmh(&self) -> Vec<f64> {
        self.now().states.iter().map(|state| state.speed / KMH).collect()
    }

    /// The figures of the run so far.
    pub fn summary(&self) -> Summary {
        Summary::of(&self.picture(), &self.readout())
    }

    /// Its memory, in cells of a fluid model.
    pub(super) fn size_in_cells(&self) -> usize {
        self.network.size_in_cells()
    }

    /// The present moment with all that views can show of it.
    #[doc(hidden)]
    pub fn picture(&self) -> Snapshot {
        self.network.picture()
    }

    /// The road that a link lies on, and its cells there. A plain road is the link 0.
    #[doc(hidden)]
    pub fn link_at(&self, index: usize) -> (std::borrow::Cow<'_, Snapshot>, std::ops::Range<usize>) {
        self.network.link(index)
    }

    #[doc(hidden)]
    pub fn readout(&self) -> Readout {
        self.network.readout()
    }

    /// All but the costly wave speed.
    #[doc(hidden)]
    pub fn readout_without_waves(&self) -> Readout {
        self.network.readout_without_waves()
    }

    /// Looks at a network in another way. Returns whether the route is new, so that its record begins here.
    pub(super) fn watch(&mut self, network_view: &Arc<NetworkView>) -> bool {
        Arc::make_mut(&mut self.setup).network_view = network_view.clone();
        let is_new = self.network.watch(network_view);
        if is_new && self.recorder.is_some() {
            self.begin_record();
        }
        is_new
    }

    /// The new readings of the detectors on the road, or in a network on its route.
    #[doc(hidden)]
    pub fn take_readings(&mut self) -> Vec<Reading> {
        self.network.take_readings()
    }

    /// The readings of all detectors, each with its link in a network. A run that `is_over` gives a last, shorter interval.
    #[doc(hidden)]
    pub fn take_all_readings(&mut self, is_over: bool) -> Vec<(Option<usize>, Reading)> {
        let all = self.network.readings(f64::MIN, is_over);
        self.network.take_readings();
        all
    }

    /// The readings after `time_s` that have not been taken, each with its link in a network.
    #[doc(hidden)]
    pub fn readings_since(&self, time_s: f64) -> Vec<(Option<usize>, Reading)> {
        self.network.readings(time_s, false)
    }

    /// The trips of single vehicles that have ended since the last call. None are kept before the first.
    #[doc(hidden)]
    pub fn take_trips(&mut self) -> Vec<Trip> {
        self.network.take_trips()
    }

    /// What has been recorded since the last call.
    #[doc(hidden)]
    pub fn take_recording(&mut self) -> Recording {
        let recording = self.recorder.as_mut().map(|recorder| std::mem::take(&mut recorder.recording));
        Recording { readings: self.take_readings(), ..recording.unwrap_or_default() }
    }

    /// No step goes beyond a whole second, or `latest`.
    fn step(&mut self, latest: f64) -> Result<()> {
        let start = self.time_s();
        self.network.step((start.floor() + 1.0).min(latest)).map_err(|fault| fault.within(Place::Stop(start)))?;
        let time = self.time_s();
        if time.fract() == 0.0 {
            if let Some(recorder) = &mut self.recorder {
                self.network.read(true);
                let (now, measurements) = self.network.watched();
                recorder.tick(now, measurements);
                if let Some(column) = recorder.recording.columns.last_mut().filter(|column| column.time == time) {
                    self.network.complete(&mut column.counts);
                }
            }
            if self.network.settings.switches_a_limit(time) {
                self.apply_event(None)?;
            }
        }
        self.apply_due_events()
    }

    pub(super) fn apply_due_events(&mut self) -> Result<()> {
        while let Some(scheduled) =
            self.script.get(self.next_event).filter(|scheduled| scheduled.event.time() <= self.time_s()).cloned()
        {
            self.next_event += 1;
            self.play(&scheduled).map_err(|error| error.within(Place::Event(scheduled.event.time())))?;
        }
        Ok(())
    }

    /// Why [`Simulation::perform`] would refuse one of `events`, if it would.
    pub(super) fn would_take(&self, events: &[Event]) -> Result<()> {
        let mut trial = self.network.clone();
        events.iter().try_for_each(|event| trial.apply_event(Some(event)))
    }

    /// Makes `event` happen now, and adds it to the script. If it is refused, nothing changes.
    #[doc(hidden)]
    pub fn perform(&mut self, event: Event) -> Result<()> {
        let scheduled = ScheduledEvent { event: event.at(self.time_s()), by_hand: true };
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

    /// Without an event, it builds the road anew, for a limit that has just begun or ended.
    fn apply_event(&mut self, event: Option<&Event>) -> Result<()> {
        self.network.read(false);
        let before = self.recorder.is_some().then(|| self.now().clone());
        self.network.apply_event(event)?;
        if let Some((recorder, before)) = self.recorder.as_mut().zip(before) {
            recorder.follow(self.network.watched().0, &before);
        }
        Ok(())
    }

    fn play(&mut self, scheduled: &ScheduledEvent) -> Result<()> {
        self.apply_event(Some(&scheduled.event))?;
        if let Some(recorder) = &mut self.recorder {
            recorder.mark(self.network.time(), &scheduled.event, &self.network.settings);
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
