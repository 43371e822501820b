//! The solver's thread: commands in, frames out. Neither side ever waits for the other.

use super::player::{Command, Frame, Player};
use crate::executor::{Executor, Next};
use crate::fault::{Failure, Fault, Result};
use crossbeam_channel::{Receiver, Sender, TryRecvError, bounded, unbounded};
use std::time::Duration;
use web_time::Instant;

const FRAME_TIME: Duration = Duration::from_millis(16);

/// The thread ends when this is dropped.
pub struct SolverThread {
    commands: Sender<Command>,
    frames: Receiver<Frame>,
    pub commands_sent: u64,
    /// Last, so that its last turn finds the channels closed.
    executor: Executor,
}

impl SolverThread {
    /// `wake` is called after each frame.
    pub fn spawn(pace: f64, wake: impl Fn() + Send + 'static) -> Self {
        let ((commands, inbox), (outbox, frames)) = (unbounded(), bounded(2));
        let executor = Executor::spawn(move || serve(Player::new(pace), inbox, outbox, wake));
        Self { commands, frames, commands_sent: 0, executor }
    }

    pub fn send(&mut self, command: Command) {
        self.commands_sent += 1;
        // A thread that has ended shows in `receive`.
        let _ = self.commands.send(command);
        self.executor.wake();
    }

    pub fn receive(&self) -> Result<Option<Frame>> {
        match self.frames.try_recv() {
            Ok(frame) => Ok(Some(frame)),
            Err(TryRecvError::Empty) => Ok(None),
            Err(TryRecvError::Disconnected) => Err(Fault::from(Failure::SolverEnded)),
        }
    }
}

fn serve(mut player: Player, inbox: Receiver<Command>, outbox: Sender<Frame>, wake: impl Fn()) -> impl FnMut() -> Next {
    let mut last_turn = Instant::now();
    move || {
        loop {
            match inbox.try_recv() {
                Ok(command) => player.send(command),
                Err(TryRecvError::Empty) => break,
                Err(TryRecvError::Disconnected) => return Next::Never,
            }
        }
        let elapsed = std::mem::replace(&mut last_turn, Instant::now()).elapsed();
        player.tick(elapsed, FRAME_TIME);
        if !outbox.is_full()
            && let Some(frame) = player.take_frame()
        {
            let _ = outbox.try_send(frame);
            wake();
        }
        if player.is_idle() { Next::WhenWoken } else { Next::After(FRAME_TIME.saturating_sub(last_turn.elapsed())) }
    }
}
