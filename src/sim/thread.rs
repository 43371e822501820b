//! The solver's thread: commands in, frames out. Neither side ever waits for the other.

use super::player::{Command, Frame, Player};
use crate::fault::{Failure, Fault, Result};
use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, TryRecvError, bounded, unbounded};
use std::time::{Duration, Instant};

const FRAME_TIME: Duration = Duration::from_millis(16);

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
        std::thread::spawn(move || serve(Player::new(pace), &inbox, &outbox, wake));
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

fn serve(mut player: Player, inbox: &Receiver<Command>, outbox: &Sender<Frame>, wake: impl Fn()) {
    let mut last_turn = Instant::now();
    loop {
        let first = match player.is_idle() {
            true => inbox.recv().map_err(|_| RecvTimeoutError::Disconnected),
            false => inbox.recv_deadline(last_turn + FRAME_TIME),
        };
        if matches!(first, Err(RecvTimeoutError::Disconnected)) {
            return;
        }
        first.into_iter().chain(inbox.try_iter()).for_each(|command| player.send(command));
        let elapsed = std::mem::replace(&mut last_turn, Instant::now()).elapsed();
        player.tick(elapsed, FRAME_TIME);
        if !outbox.is_full()
            && let Some(frame) = player.take_frame()
        {
            let _ = outbox.try_send(frame);
            wake();
        }
    }
}
