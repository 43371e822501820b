//! The solver's thread: commands in, frames out. Neither side ever waits for the other.

use super::run::Run;
use super::{News, Readout, Snapshot};
use crate::fault::{Failure, Fault, Place, Result};
use crate::scenario::{Event, Scenario};
use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, TryRecvError, bounded, unbounded};
use std::sync::Arc;
use std::time::{Duration, Instant};

const FRAME_TIME: Duration = Duration::from_millis(16);
/// The reached speed is the mean over this time.
const RATE_WINDOW: Duration = Duration::from_millis(700);
/// A solver that falls further behind than this many seconds does not try to make it up.
const LONGEST_DEBT: f64 = 0.25;

pub enum Command {
    /// Starts a scenario from its beginning.
    Load(Box<Scenario>),
    Perform(Event),
    /// Takes back the last braking or painting.
    Retract,
    Play(bool),
    /// Simulated seconds for each real one. Infinity is as fast as possible.
    Pace(f64),
    /// Pauses, and goes on by this many seconds.
    Step(f64),
    /// Pauses at an earlier time.
    Rewind(f64),
    /// Asks for the scenario that replays the run so far.
    Replay(Sender<Result<Scenario>>),
}

pub struct Frame {
    /// The road, and after it the one that it is compared with.
    pub roads: Vec<(Snapshot, Readout, News)>,
    /// The scenario with every change by hand folded into its start.
    pub setup: Arc<Scenario>,
    /// The number of commands that this frame has taken in.
    pub commands_done: u64,
    pub is_playing: bool,
    /// Whether it is still on its way to a time that was asked for.
    pub is_catching_up: bool,
    /// The time that a smooth clock would show. The last step may have gone beyond it.
    pub clock: f64,
    pub reached_pace: f64,
    /// Why the solver cannot go on.
    pub halt: Option<Fault>,
    /// Why commands were refused.
    pub refusals: Vec<Fault>,
}

/// The thread ends when this is dropped.
pub struct SolverThread {
    commands: Sender<Command>,
    frames: Receiver<Frame>,
    pub commands_sent: u64,
}

impl SolverThread {
    /// `wake` is called after each frame.
    pub fn spawn(pace: f64, wake: impl Fn() + Send + 'static) -> Self {
        let ((commands, inbox), (outbox, frames)) = (unbounded(), bounded(2));
        std::thread::spawn(move || Player::new(pace).serve(&inbox, &outbox, wake));
        Self { commands, frames, commands_sent: 0 }
    }

    pub fn send(&mut self, command: Command) {
        self.commands_sent += 1;
        // A thread that has ended shows in `receive`.
        let _ = self.commands.send(command);
    }

    pub fn receive(&self) -> Result<Option<Frame>> {
        match self.frames.try_recv() {
            Ok(frame) => Ok(Some(frame)),
            Err(TryRecvError::Empty) => Ok(None),
            Err(TryRecvError::Disconnected) => Err(Fault::from(Failure::SolverEnded)),
        }
    }
}

struct Player {
    runs: Vec<Run>,
    is_playing: bool,
    pace: f64,
    clock: f64,
    /// A time to reach as fast as possible.
    goal: Option<f64>,
    commands_done: u64,
    halt: Option<Fault>,
    refusals: Vec<Fault>,
    reached_pace: f64,
    rate_start: (Instant, f64),
}

impl Player {
    fn new(pace: f64) -> Self {
        Self {
            runs: Vec::new(),
            is_playing: true,
            pace,
            clock: 0.0,
            goal: None,
            commands_done: 0,
            halt: None,
            refusals: Vec::new(),
            reached_pace: 0.0,
            rate_start: (Instant::now(), 0.0),
        }
    }

    fn serve(mut self, inbox: &Receiver<Command>, outbox: &Sender<Frame>, wake: impl Fn()) {
        let (mut last_turn, mut has_news) = (Instant::now(), false);
        loop {
            let was_busy = self.is_busy();
            let first = match was_busy || has_news {
                true => inbox.recv_deadline(last_turn + FRAME_TIME),
                false => inbox.recv().map_err(|_| RecvTimeoutError::Disconnected),
            };
            if matches!(first, Err(RecvTimeoutError::Disconnected)) {
                return;
            }
            let commands: Vec<Command> = first.into_iter().chain(inbox.try_iter()).collect();
            has_news |= was_busy || !commands.is_empty();
            self.obey_all(commands);
            let elapsed = std::mem::replace(&mut last_turn, Instant::now()).elapsed();
            if self.is_busy() {
                self.advance(if was_busy { elapsed } else { FRAME_TIME }, last_turn + FRAME_TIME);
            }
            if has_news && !outbox.is_full() {
                has_news = false;
                let _ = outbox.try_send(self.frame());
                wake();
            }
        }
    }

    fn is_busy(&self) -> bool {
        (self.is_playing || self.goal.is_some()) && self.halt.is_none() && !self.runs.is_empty()
    }

    fn time(&self) -> f64 {
        self.runs.iter().map(Run::time).reduce(f64::min).unwrap_or(0.0)
    }

    fn obey_all(&mut self, commands: Vec<Command>) {
        let mut commands = commands.into_iter().peekable();
        while let Some(command) = commands.next() {
            self.commands_done += 1;
            if !commands.peek().is_some_and(|next| supersedes(next, &command)) {
                let outcome = self.obey(command);
                self.refusals.extend(outcome.err());
            }
        }
    }

    fn obey(&mut self, command: Command) -> Result<()> {
        if matches!(
            command,
            Command::Perform(_) | Command::Retract | Command::Play(true) | Command::Step(_) | Command::Replay(_)
        ) {
            self.reach_goal();
        }
        let may_cure = !matches!(command, Command::Play(false) | Command::Pace(_) | Command::Replay(_));
        match command {
            Command::Load(scenario) => {
                let rival = scenario.rival()?;
                self.runs = std::iter::once(&*scenario).chain(&rival).map(Run::new).collect::<Result<_>>()?;
                (self.clock, self.goal) = (0.0, None);
            }
            Command::Perform(event) => self.perform(&event)?,
            Command::Retract => {
                self.runs.iter_mut().for_each(Run::branch);
                self.runs.iter().try_for_each(|run| run.last_stroke().map(drop))?;
                self.goal = Some(self.time());
                self.runs.iter_mut().try_for_each(Run::retract)?;
            }
            Command::Play(is_playing) => {
                self.is_playing = is_playing;
                self.runs.iter_mut().filter(|_| is_playing).for_each(Run::branch);
            }
            Command::Pace(pace) => self.pace = pace,
            Command::Step(seconds) => {
                self.runs.iter_mut().for_each(Run::branch);
                (self.is_playing, self.goal) = (false, Some(self.time().floor() + seconds));
            }
            Command::Rewind(time) => {
                self.is_playing = false;
                self.goal = self.runs.iter_mut().map(|run| run.rewind(time)).reduce(f64::min);
            }
            Command::Replay(reply) => self.runs.first().into_iter().for_each(|run| drop(reply.send(run.replay()))),
        }
        // If the cause of a halt remains, the next step says so again.
        self.halt.take_if(|_| may_cure);
        Ok(())
    }

    /// On both roads, or on neither.
    fn perform(&mut self, event: &Event) -> Result<()> {
        let Some((main, rivals)) = self.runs.split_first_mut() else { return Ok(()) };
        let Some(rival) = rivals.first_mut() else { return main.perform(event.clone()) };
        let rival_events = main.simulation.setup.on_rival(event);
        main.simulation.would_take(std::slice::from_ref(event))?;
        rival.simulation.would_take(&rival_events).map_err(|error| error.within(Place::ComparedRoad))?;
        main.perform(event.clone())?;
        rival.branch();
        rival_events.into_iter().try_for_each(|event| rival.perform(event))
    }

    /// A change must not land half-way through a replay.
    fn reach_goal(&mut self) {
        if let Some(goal) = self.goal.take() {
            self.halt = self.runs.iter_mut().try_for_each(|run| run.advance(goal, || true)).err();
            self.clock = self.time();
        }
    }

    fn advance(&mut self, elapsed: Duration, deadline: Instant) {
        let paced = self.clock.min(self.time() + LONGEST_DEBT * self.pace) + self.pace * elapsed.as_secs_f64();
        let target = self.goal.unwrap_or(paced);
        // At least a short slice, so that a flood of commands cannot starve the road.
        let deadline = deadline.max(Instant::now() + FRAME_TIME / 4);
        while self.time() < target && Instant::now() < deadline && self.halt.is_none() {
            // Compared roads keep in step.
            let stop = if self.runs.len() > 1 { target.min(self.time().floor() + 1.0) } else { target };
            self.halt = self.runs.iter_mut().try_for_each(|run| run.advance(stop, || Instant::now() < deadline)).err();
        }
        self.clock = target.min(self.time());
        self.goal = self.goal.filter(|&goal| self.time() < goal && self.halt.is_none());
    }

    fn frame(&mut self) -> Frame {
        let (since, clock_then) = self.rate_start;
        if since.elapsed() > RATE_WINDOW || self.clock < clock_then || !self.is_busy() {
            if (RATE_WINDOW..4 * RATE_WINDOW).contains(&since.elapsed()) && self.clock >= clock_then {
                self.reached_pace = (self.clock - clock_then) / since.elapsed().as_secs_f64();
            }
            self.rate_start = (Instant::now(), self.clock);
        }
        let road = |run: &mut Run| (run.simulation.picture(), run.simulation.readout(), std::mem::take(&mut run.news));
        Frame {
            roads: self.runs.iter_mut().map(road).collect(),
            setup: self.runs.first().map(|run| run.setup.clone()).unwrap_or_default(),
            commands_done: self.commands_done,
            is_playing: self.is_playing,
            is_catching_up: self.goal.is_some(),
            clock: self.clock,
            reached_pace: self.reached_pace,
            halt: self.halt.clone(),
            refusals: std::mem::take(&mut self.refusals),
        }
    }
}

/// Of the commands that one drag sends, only the last matters.
fn supersedes(later: &Command, earlier: &Command) -> bool {
    match (later, earlier) {
        (Command::Perform(Event::Set { key, .. }), Command::Perform(Event::Set { key: earlier_key, .. })) => {
            key == earlier_key
        }
        (Command::Perform(Event::Rebuild { .. }), Command::Perform(Event::Rebuild { .. }))
        | (Command::Rewind(_), Command::Rewind(_)) => true,
        _ => false,
    }
}
