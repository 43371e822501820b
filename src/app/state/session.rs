//! The window's side of the solver thread: what it has been told, and what it has sent back.

use crate::app::state::undo::UndoStack;
use crate::chart::ranges::Ranges;
use crate::disk::is_network;
use crate::export::figure::is_figure;
use crate::fault::{Fault, Result};
use crate::key::{Key, Value};
use crate::language::{say, tr};
use crate::model::custom::FORMULA_KEYS;
use crate::model::{Ability, Descriptor};
use crate::road::Feature;
use crate::scenario::{Event, FULLEST_SLIDER_OCCUPANCY, PRESETS, Preset, Scenario};
use crate::sim::{Command, Frame, History, Readout, Snapshot, SolverThread};
use crate::sim::{Followed, Traffic};
use crate::units::{KM, PER_KM};
use eframe::egui::Context;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;
use web_time::Instant;

pub const PACES: [f64; 10] = [1.0, 2.0, 5.0, 10.0, 30.0, 60.0, 120.0, 300.0, 1000.0, f64::INFINITY];
pub const USUAL_PACE: f64 = 60.0;
const CLOSE_UP_PACE: f64 = 5.0;

const NOTICE_TIME: Duration = Duration::from_secs(7);

pub struct Watched {
    pub now: Snapshot,
    pub readout: Readout,
    pub history: History,
    /// The last moment before `now` that has come.
    before: Option<Snapshot>,
}

/// Where a scenario came from.
#[derive(Clone, PartialEq)]
pub struct Origin {
    pub name: String,
    pub path: Option<PathBuf>,
    /// The scenario as it was opened or last saved.
    pub scenario: Arc<Scenario>,
}

pub struct Notice {
    pub text: String,
    pub is_error: bool,
    pub since: Instant,
}

pub struct Session {
    thread: SolverThread,
    /// The road, and after it those that it is compared with. Empty until the first frame.
    pub roads: Vec<Watched>,
    /// The first road at the time of the clock.
    pub traffic: Option<Arc<Traffic>>,
    pub followed: Option<Followed>,
    /// What the controls show. A change is here at once, before the solver has confirmed it.
    pub settings: Arc<Scenario>,
    /// The road in force, or in a network its route as one road.
    pub road: Arc<Scenario>,
    /// What a reset starts from, and what is saved.
    pub setup: Arc<Scenario>,
    pub origin: Origin,
    pub ranges: Ranges,
    /// Counts the starts, so that views can forget what belonged to the last run.
    pub starts: u64,
    pub is_playing: bool,
    /// Whether the last frame has taken in every command.
    pub is_settled: bool,
    /// Whether `roads` may still be those of the run before.
    pub is_starting: bool,
    pub pace: f64,
    pub reached_pace: f64,
    pub clock: f64,
    pub halt: Option<Fault>,
    pub notice: Option<Notice>,
    pub undo: UndoStack,
    /// Whether every change starts the run again, as some lessons want.
    pub sliders_restart: bool,
}

pub fn pace_name(pace: f64) -> String {
    if pace.is_finite() { format!("×{pace:.0}") } else { tr("fastest").to_owned() }
}

/// A few single vehicles would flicker past at the pace that suits a long road.
pub fn usual_pace(scenario: &Scenario) -> f64 {
    let is_close_up = scenario.model().can(Ability::Vehicles) && scenario.number(Key::ROAD_LENGTH) < 1.0;
    // A cycle of a signal must last long enough to be seen.
    if is_close_up || !scenario.signals.is_empty() { CLOSE_UP_PACE } else { USUAL_PACE }
}

impl Origin {
    fn preset(&self) -> Option<&'static Preset> {
        Preset::named(&self.name).filter(|_| self.path.is_none())
    }

    pub fn is_preset(&self) -> bool {
        self.preset().is_some()
    }

    pub fn title(&self) -> &str {
        self.preset().map_or(&self.name, |preset| tr(preset.title))
    }

    pub fn new(scenario: Scenario, source: &Path) -> Self {
        let is_preset = PRESETS.iter().any(|preset| source == Path::new(preset.name));
        Self {
            name: crate::disk::name_of(source),
            path: (!is_preset && !is_figure(source) && !is_network(source) && !crate::disk::is_standard_input(source))
                .then(|| std::path::absolute(source).unwrap_or_else(|_| source.to_owned())),
            scenario: Arc::new(scenario),
        }
    }
}

fn spawn_solver(context: &Context, pace: f64) -> SolverThread {
    let context = context.clone();
    SolverThread::spawn(pace, move || context.request_repaint())
}

impl Session {
    pub fn new(context: &Context, scenario: Scenario, source: &Path) -> Self {
        let mut session = Self {
            thread: spawn_solver(context, USUAL_PACE),
            roads: Vec::new(),
            traffic: None,
            followed: None,
            settings: Arc::default(),
            road: Arc::default(),
            setup: Arc::default(),
            origin: Origin::new(scenario.clone(), source),
            ranges: Ranges::default(),
            starts: 0,
            is_playing: true,
            is_settled: false,
            is_starting: true,
            pace: USUAL_PACE,
            reached_pace: 0.0,
            clock: 0.0,
            halt: None,
            notice: None,
            undo: UndoStack::default(),
            sliders_restart: false,
        };
        session.set_pace(usual_pace(&scenario));
        session.start(scenario);
        session
    }

    pub fn receive(&mut self, context: &Context) {
        self.notice.take_if(|notice| !notice.is_error && notice.since.elapsed() > NOTICE_TIME);
        if let Some(notice) = self.notice.as_ref().filter(|notice| !notice.is_error) {
            context.request_repaint_after(NOTICE_TIME.saturating_sub(notice.since.elapsed()));
        }
        loop {
            match self.thread.receive() {
                Ok(Some(frame)) => self.absorb(frame),
                Ok(None) => return,
                Err(error) => {
                    self.thread = spawn_solver(context, self.pace);
                    self.play(false);
                    self.reset();
                    return self.report(Err(error));
                }
            }
        }
    }

    fn absorb(&mut self, frame: Frame) {
        let mut old_roads = std::mem::take(&mut self.roads).into_iter();
        for (index, (now, readout, recording)) in frame.roads.into_iter().enumerate() {
            if index == 0 && recording.forget_after.is_some_and(|time| time < 0.0) {
                self.ranges = Ranges::fitted_to(&now);
                (self.starts, self.followed, self.traffic) = (self.starts + 1, None, None);
            }
            recording.columns.iter().for_each(|column| self.ranges.cover(&column.points));
            let old = old_roads.next();
            // A formula that was sound only on the way to another must not leave its axes behind.
            let is_retyped =
                |old: &Watched| FORMULA_KEYS.iter().any(|&key| old.now.settings.value(key) != now.settings.value(key));
            if index == 0 && !self.is_starting && old.as_ref().is_some_and(is_retyped) {
                self.ranges = Ranges::of(&now.settings);
            }
            if let Some(missed) =
                now.missed_drive.filter(|_| old.as_ref().is_none_or(|old| old.now.missed_drive != now.missed_drive))
            {
                self.tell(crate::words::missed_drive(missed) + ".");
            }
            let (mut history, before) = old.map_or_else(Default::default, |old| {
                (old.history, if old.now.time < now.time { Some(old.now) } else { old.before })
            });
            history.absorb(recording);
            self.ranges.widen(&now);
            self.roads.push(Watched { now, readout, history, before });
        }
        self.traffic = self.roads.first().map(|road| {
            Arc::new(
                Traffic::new(&road.now, road.before.as_ref(), &road.history, frame.clock)
                    .after(self.traffic.as_deref()),
            )
        });
        if let Some((followed, traffic)) =
            self.followed.as_mut().zip(self.traffic.as_ref()).filter(|_| !frame.is_catching_up)
        {
            followed.keep_up(traffic);
        }
        self.is_settled = frame.commands_done == self.thread.commands_sent && !frame.is_catching_up;
        self.is_starting &= !self.is_settled;
        if let Some(road) = self.roads.first().filter(|_| self.is_settled) {
            let settings = road.now.scenario().clone();
            (self.setup, self.is_playing) = (frame.setup, frame.is_playing);
            self.take_settings(settings);
        }
        (self.clock, self.reached_pace, self.halt) = (frame.clock, frame.reached_pace, frame.halt);
        frame.refusals.into_iter().for_each(|refusal| self.report(Err(refusal)));
    }

    pub(super) fn take_settings(&mut self, settings: Arc<Scenario>) {
        if !settings.is_network() {
            self.road = settings.clone();
        } else if !Arc::ptr_eq(&settings, &self.settings) {
            // Features keep their identities, and so stay chosen.
            let (mut road, mut features) = (settings.seen_road(), self.road.features.clone());
            features.rebuild(road.features.to_vec());
            road.features = features;
            self.road = Arc::new(road);
        }
        self.settings = settings;
    }

    pub fn send(&mut self, command: Command) {
        if matches!(command, Command::Perform(_) | Command::Watch(_) | Command::Play(true) | Command::Step(_)) {
            self.undo.branch();
        }
        self.is_settled = false;
        self.thread.send(command);
    }

    /// The scenario that repeats the run so far, for a job to wait for.
    pub fn replay(&mut self) -> impl Future<Output = Result<Scenario>> + Send + use<> {
        let (reply, replay) = crossbeam_channel::bounded(1);
        self.send(Command::Replay(reply));
        std::future::poll_fn(move |_| match replay.try_recv() {
            Err(crossbeam_channel::TryRecvError::Empty) => std::task::Poll::Pending,
            answer => std::task::Poll::Ready(answer.unwrap_or_else(|_| Err(crate::fault::Failure::NoRun.into()))),
        })
    }

    pub fn snapshots(&self) -> Vec<&Snapshot> {
        self.roads.iter().map(|road| &road.now).collect()
    }

    pub fn tell(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice { text: text.into(), is_error: false, since: Instant::now() });
    }

    pub fn warn(&mut self, text: String) {
        self.notice = Some(Notice { text, is_error: true, since: Instant::now() });
    }

    /// For what the controls have asked for. A fault of a file keeps the file's keys.
    pub fn report(&mut self, outcome: Result<()>) {
        if let Err(error) = outcome {
            self.warn(self.in_labels(&error));
        }
    }

    /// The sentence for a fault, with each key replaced by the label of its control.
    pub fn in_labels(&self, fault: &Fault) -> String {
        let (near, mut fields) = (self.road.surroundings(None, 0.0), Vec::new());
        for mut feature in Feature::examples(near) {
            feature.for_each_field(near, &mut |field| fields.push(field.spec));
        }
        let label = |name: &str| {
            let field = fields.iter().find(|field| field.name == name).map(|field| tr(field.label).to_owned());
            let label = Key::named(name).ok().map(Key::label).or(field);
            label.map_or(format!("`{name}`"), |label| say!("“{label}”", label))
        };
        let text = crate::words::sentence_case(&crate::words::fault(fault));
        let parts = text.split('`').enumerate();
        parts.map(|(index, part)| if index % 2 == 1 { label(part) } else { part.to_owned() }).collect()
    }

    pub fn is_modified(&self) -> bool {
        self.setup != self.origin.scenario
    }

    /// Runs `scenario` from its beginning.
    pub fn start(&mut self, scenario: Scenario) {
        if let Err(error) = scenario.check() {
            return self.report(Err(error));
        }
        self.undo.restart();
        self.is_starting = true;
        self.setup = Arc::new(scenario.clone());
        self.take_settings(Arc::new(scenario.settings()));
        self.send(Command::Load(Box::new(scenario)));
    }

    pub fn reset(&mut self) {
        self.start(Scenario::clone(&self.setup));
    }

    /// The setup after a change, for a new start.
    pub fn setup_with(&self, change: impl FnOnce(&mut Scenario) -> Result<()>) -> Result<Box<Scenario>> {
        let mut scenario = Box::new(Scenario::clone(&self.setup));
        change(&mut scenario).map(|()| scenario)
    }

    pub fn start_if_sound(&mut self, scenario: Result<Box<Scenario>>) {
        match scenario {
            Ok(scenario) => self.start(*scenario),
            Err(error) => self.report(Err(error)),
        }
    }

    /// Returns whether the event was allowed.
    pub fn perform(&mut self, event: Event) -> bool {
        let mut settings = Scenario::clone(&self.settings);
        if let Err(error) = event.change(&mut settings).and_then(|()| settings.check_compared_roads()) {
            self.report(Err(error));
            return false;
        }
        self.take_settings(Arc::new(settings));
        let mut setup = Scenario::clone(&self.setup);
        if event.change(&mut setup).is_ok() {
            self.setup = Arc::new(setup);
        }
        self.send(Command::Perform(event));
        true
    }

    /// The mean density of a ring as it is now, or else the scenario's.
    pub fn mean_density(&self) -> f64 {
        let measured = self.roads.first().filter(|_| self.settings.is_ring() && self.is_settled);
        let set = self.settings.number(Key::DENSITY);
        let mean = measured.map_or(set, |road| road.readout.vehicles / road.now.road.lane_length() / PER_KM);
        if (mean - set).abs() < 0.01 * set { set } else { (mean * 10.0).round() / 10.0 }
    }

    /// Changes a key on the running road if it can, and else starts again.
    pub fn set(&mut self, key: Key, value: impl Into<Value>) {
        let mut value = value.into();
        let other = match key {
            _ if key == Key::DENSITY => self.settings.mean_length(),
            _ if key == Key::VEHICLE_LENGTH => self.mean_density().max(self.settings.number(Key::DENSITY)),
            _ => 0.0,
        };
        let most = (10.0 * FULLEST_SLIDER_OCCUPANCY * KM / other).floor() / 10.0;
        if value.number().is_some_and(|number| number > most) {
            value = most.max(self.settings.number(key)).into();
            self.tell(tr("The road is full. Longer vehicles need a lower density, and more vehicles must be shorter."));
        }
        if key.is_live()
            && !self.sliders_restart
            && ![Key::MODEL, Key::SCHEME].contains(&key)
            && (key != Key::DENSITY || self.settings.is_ring())
        {
            self.perform(Event::set(key, value));
        } else {
            self.start_if_sound(self.setup_with(|scenario| scenario.set_value(key, value)));
            if self.sliders_restart {
                self.play(true);
            }
        }
    }

    /// Starts again with a model and its own drivers, and says which values it has taken.
    pub fn choose_model(&mut self, model: &'static Descriptor) {
        // The two custom models share one key. What was typed for the other can be had back by an undo.
        if let Some(role) = model.role().filter(|role| role.check(&self.settings.parameters()).is_err()) {
            let example = Event::set(role.key(), role.key().default_value());
            return self.rewrite(vec![example, Event::set(Key::MODEL, model.name)]);
        }
        let mut setup = Scenario::clone(&self.setup);
        let changed = setup.take_model_with_its_drivers(model);
        if setup.check().is_err() {
            return self.set(Key::MODEL, model.name);
        }
        let values: Vec<String> =
            changed.into_iter().filter(|&key| setup.uses(key)).map(|key| setup.value(key).caption(key)).collect();
        let values = values.join(", ");
        match (values.is_empty(), model.published.is_empty()) {
            (false, false) => self.tell(say!("Took the published drivers: {values}.", values)),
            (false, true) => self.tell(say!("Took the default drivers: {values}.", values)),
            (true, _) => self.tell_notes(&setup),
        }
        self.start(setup);
    }

    pub fn tell_notes(&mut self, scenario: &Scenario) {
        if let Some(note) = scenario.notes().next() {
            self.tell(crate::words::sentence_case(&crate::words::remark(&note)) + ".");
        }
    }

    /// The car that is nearest to a position, or none.
    pub fn follow(&mut self, position: Option<f64>) {
        self.followed =
            self.traffic.as_ref().and_then(|traffic| Some(Followed::new(traffic, traffic.nearest(position?)?)));
    }

    pub fn play(&mut self, is_playing: bool) {
        self.is_playing = is_playing;
        self.send(Command::Play(is_playing));
    }

    pub fn set_pace(&mut self, pace: f64) {
        self.pace = pace;
        self.send(Command::Pace(pace));
    }

    /// One second at the slow paces, and more at the fast ones.
    pub fn step(&mut self) {
        self.is_playing = false;
        self.send(Command::Step((self.pace / 12.0).clamp(1.0, 10.0).round()));
    }

    pub fn rewind(&mut self, time: f64) {
        self.is_playing = false;
        self.undo.rewound_to = Some(time.round());
        self.send(Command::Rewind(time));
    }
}
