//! Plays a scenario at a pace: commands in, frames out. It works only when it is ticked.

use super::run::Run;
use crate::fault::Fault;
use crate::fault::Place;
use crate::fault::Result;
use crate::key::Key;
use crate::scenario::Event;
use crate::scenario::{NetworkView, Scenario};
use crate::sim::{Readout, Recording, Snapshot};
use crossbeam_channel::Sender;
use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;
use web_time::Instant;

/// The reached speed is the mean over this time.
const RATE_WINDOW: Duration = Duration::from_millis(700);

/// A solver that falls further behind than this many seconds does not try to make it up.
const LONGEST_DEBT: f64 = 0.25;

pub enum Command {
    /// Starts a scenario from its beginning.
    Load(Box<Scenario>),
    Perform(Event),
    /// Moves the nodes of a network, or chooses its route.
    Watch(Arc<NetworkView>),
    /// Takes back the last braking or painting.
    Retract,
    Play(bool),
    /// Simulated seconds for each real one. Infinity is as fast as possible.
    Pace(f64),
    /// Whether to pause on reaching `duration_s`, at that very moment.
    PauseAtEnd(bool),
    /// Pauses, and goes on by this many seconds.
    Step(f64),
    /// Pauses at an earlier time.
    Rewind(f64),
    /// Asks for the scenario that replays the run so far.
    Replay(Sender<Result<Scenario>>),
    /// Sets the language of the marks in the space-time plot.
    Speak(crate::language::Language),
}

pub struct Frame {
    /// The road, and after it those that it is compared with.
    pub roads: Vec<(Snapshot, Readout, Recording)>,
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

pub struct Player {
    runs: Vec<Run>,
    /// The commands that are still to be obeyed.
    commands: VecDeque<Command>,
    /// Whether anything has happened since the last frame.
    has_changed: bool,
    is_playing: bool,
    pauses_at_end: bool,
    pace: f64,
    clock: f64,
    /// The simulated time by which the last tick fell short of the pace.
    debt: f64,
    /// A time to reach as fast as possible.
    goal: Option<f64>,
    commands_done: u64,
    halt: Option<Fault>,
    refusals: Vec<Fault>,
    reached_pace: f64,
    rate_start: (Instant, f64),
}

impl Player {
    pub fn new(pace: f64) -> Self {
        Self {
            runs: Vec::new(),
            commands: VecDeque::new(),
            has_changed: false,
            is_playing: true,
            pauses_at_end: false,
            pace,
            clock: 0.0,
            debt: 0.0,
            goal: None,
            commands_done: 0,
            halt: None,
            refusals: Vec::new(),
            reached_pace: 0.0,
            rate_start: (Instant::now(), 0.0),
        }
    }

    pub fn send(&mut self, command: Command) {
        self.commands.push_back(command);
    }

    /// Whether a tick would do nothing, and no frame is waiting.
    pub fn is_idle(&self) -> bool {
        !self.is_busy() && !self.has_changed && self.commands.is_empty()
    }

    /// Obeys its commands, and works for about `budget`. `elapsed` is the real time since the last tick.
    pub fn tick(&mut self, elapsed: Duration, budget: Duration) {
        let (was_busy, deadline) = (self.is_busy(), Instant::now() + budget);
        self.has_changed |= was_busy || !self.commands.is_empty();
        self.obey_all();
        if self.is_busy() {
            // At least a short slice, so that a flood of commands cannot starve the road.
            self.advance(if was_busy { elapsed } else { budget }, deadline.max(Instant::now() + budget / 4));
        }
    }

    fn is_busy(&self) -> bool {
        (self.is_playing || self.goal.is_some()) && self.halt.is_none() && !self.runs.is_empty()
    }

    fn time(&self) -> f64 {
        self.runs.iter().map(Run::time).reduce(f64::min).unwrap_or(0.0)
    }

    fn obey_all(&mut self) {
        // A change must not land half-way to a time that was asked for.
        let must_wait = |command: &Command| {
            matches!(
                command,
                Command::Perform(_)
                    | Command::Watch(_)
                    | Command::Retract
                    | Command::Play(true)
                    | Command::Step(_)
                    | Command::Replay(_)
            )
        };
        while let Some(command) = self.commands.pop_front_if(|next| !(self.goal.is_some() && must_wait(next))) {
            self.commands_done += 1;
            if !self.commands.front().is_some_and(|next| supersedes(next, &command)) {
                let outcome = self.obey(command);
                self.refusals.extend(outcome.err());
            }
        }
    }

    fn obey(&mut self, command: Command) -> Result<()> {
        let may_cure = !matches!(
            command,
            Command::Play(false) | Command::Pace(_) | Command::PauseAtEnd(_) | Command::Replay(_) | Command::Speak(_)
        );
        match command {
            Command::Load(scenario) => {
                let compared = scenario.compared_roads()?;
                self.runs = std::iter::once(&*scenario).chain(&compared).map(Run::new).collect::<Result<_>>()?;
                (self.clock, self.goal) = (0.0, None);
            }
            Command::Perform(event) => self.perform(&event)?,
            Command::Retract => {
                self.runs.iter_mut().for_each(Run::branch);
                self.runs.iter().try_for_each(|run| run.last_stroke().map(drop))?;
                self.goal = Some(self.time());
                self.runs.iter_mut().try_for_each(Run::retract)?;
            }
            Command::Watch(network_view) => {
                self.goal = Some(self.time());
                self.runs.iter_mut().for_each(|run| run.watch(&network_view));
            }
            Command::Play(is_playing) => {
                self.is_playing = is_playing;
                self.runs.iter_mut().filter(|_| is_playing).for_each(Run::branch);
            }
            Command::Speak(language) => language.speak(),
            Command::Pace(pace) => self.pace = pace,
            Command::PauseAtEnd(pauses) => self.pauses_at_end = pauses,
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
        self.debt = 0.0;
        // If the cause of a halt remains, the next step says so again.
        self.halt.take_if(|_| may_cure);
        Ok(())
    }

    /// On all roads, or on none.
    fn perform(&mut self, event: &Event) -> Result<()> {
        let Some((main, others)) = self.runs.split_first_mut() else { return Ok(()) };
        let events: Vec<_> =
            (0..others.len()).map(|index| main.simulation.setup.on_compared_road(index, event)).collect();
        if let Err(refusal) = others.iter().zip(&events).try_for_each(|(run, own)| run.simulation.would_take(own)) {
            // Where the first road refuses too, it gives the reason.
            return main
                .simulation
                .would_take(std::slice::from_ref(event))
                .and(Err(refusal.within(Place::ComparedRoad)));
        }
        main.perform(event.clone())?;
        others.iter_mut().zip(events).try_for_each(|(run, events)| {
            run.branch();
            events.into_iter().try_for_each(|event| run.perform(event))
        })
    }

    fn advance(&mut self, elapsed: Duration, deadline: Instant) {
        let paced = self.clock + self.debt + self.pace * elapsed.as_secs_f64();
        let duration = self.runs[0].setup.number(Key::DURATION);
        let end =
            if self.pauses_at_end && self.goal.is_none() && self.time() < duration { duration } else { f64::INFINITY };
        let target = self.goal.unwrap_or(paced.min(end));
        while self.time() < target && Instant::now() < deadline && self.halt.is_none() {
            // Compared roads keep in step.
            let stop = if self.runs.len() > 1 { target.min(self.time().floor() + 1.0) } else { target };
            self.halt = self.runs.iter_mut().try_for_each(|run| run.advance(stop, || Instant::now() < deadline)).err();
        }
        self.is_playing &= self.time() < end;
        self.clock = if self.time() < end { target.min(self.time()) } else { end };
        self.debt = if self.goal.is_some() { 0.0 } else { (target - self.clock).min(LONGEST_DEBT * self.pace) };
        self.goal = self.goal.filter(|&goal| self.time() < goal && self.halt.is_none());
    }

    /// What has happened since the last frame, if anything has.
    pub fn take_frame(&mut self) -> Option<Frame> {
        std::mem::take(&mut self.has_changed).then(|| self.frame())
    }

    fn frame(&mut self) -> Frame {
        let (since, clock_then) = self.rate_start;
        if since.elapsed() > RATE_WINDOW || self.clock < clock_then || !self.is_busy() {
            if (RATE_WINDOW..4 * RATE_WINDOW).contains(&since.elapsed()) && self.clock >= clock_then {
                self.reached_pace = (self.clock - clock_then) / since.elapsed().as_secs_f64();
            }
            self.rate_start = (Instant::now(), self.clock);
        }
        let road =
            |run: &mut Run| (run.simulation.picture(), run.simulation.readout(), std::mem::take(&mut run.recording));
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
        // One that adds or removes a feature decides which is which.
        (
            Command::Perform(Event::Rebuild { features, .. }),
            Command::Perform(Event::Rebuild { features: earlier, .. }),
        ) => features.len() == earlier.len(),
        (Command::Rewind(_), Command::Rewind(_)) => true,
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::key::Key;
    use crate::tests::ring;

    #[test]
    fn ticks_alone_play_a_road_and_a_change_waits_for_its_time() {
        let mut player = Player::new(10.0);
        player.send(Command::Load(Box::new(ring("cells=50"))));
        player.send(Command::Step(600.0));
        player.send(Command::Perform(Event::set(Key::TAU, 20.0)));
        player.tick(Duration::ZERO, Duration::ZERO);
        let early = player.take_frame().unwrap();
        assert!(early.is_catching_up && early.commands_done == 2 && early.clock == 0.0);
        while player.commands_done < 3 {
            player.tick(Duration::ZERO, Duration::from_millis(1));
        }
        assert_eq!(player.take_frame().unwrap().roads[0].2.marks[0].time, 600.0);
        assert!(player.is_idle() && player.take_frame().is_none());
        player.send(Command::Play(true));
        player.tick(Duration::ZERO, Duration::ZERO);
        player.tick(Duration::from_secs(3), Duration::from_secs(1000));
        assert_eq!(player.take_frame().unwrap().clock, 630.0);
    }

    #[test]
    fn a_later_tick_makes_up_for_one_that_had_no_time_but_only_so_far() {
        let mut player = Player::new(40.0);
        player.send(Command::Load(Box::new(ring("cells=50"))));
        player.tick(Duration::ZERO, Duration::ZERO);
        for (missed, clock) in [(Duration::from_millis(125), 5.0), (Duration::from_secs(60), 15.0)] {
            player.tick(missed, Duration::ZERO);
            player.tick(Duration::ZERO, Duration::from_secs(1000));
            assert_eq!(player.take_frame().unwrap().clock, clock);
        }
    }
}
