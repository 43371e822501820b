//! Turns by a page's timers. The browser draws and takes input between them.

use super::Next;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Duration;
use wasm_bindgen::prelude::*;
use web_time::Instant;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = setTimeout)]
    fn set_timeout(callback: JsValue, milliseconds: f64);
}

const LONGEST_RUN: Duration = Duration::from_millis(100);

thread_local! {
    static BEGUN: Instant = Instant::now();
    static WORKED: Cell<Duration> = Cell::default();
}

struct Slot {
    work: RefCell<Option<Box<dyn FnMut() -> Next>>>,
    /// Counts the timers, of which only the last holds.
    ticket: Cell<u64>,
}

/// Dropping it does not end the work, but gives it a turn in which to notice.
pub struct Executor(Rc<Slot>);

/// The time in which no work of ours has run, since the page began.
fn foreign_time() -> Duration {
    BEGUN.with(Instant::elapsed).saturating_sub(WORKED.get())
}

/// A page that is slow to draw gives few turns. So work goes on for half the time that the page has kept it waiting.
fn take_turns(work: &mut dyn FnMut() -> Next, late: Duration) -> Next {
    let (started, mut next) = (Instant::now(), work());
    while matches!(next, Next::After(Duration::ZERO)) && started.elapsed() < (late / 2).min(LONGEST_RUN) {
        next = work();
    }
    WORKED.set(WORKED.get() + started.elapsed());
    next
}

fn schedule(slot: Rc<Slot>, delay: Duration) {
    let (ticket, due) = (slot.ticket.get() + 1, foreign_time() + delay);
    slot.ticket.set(ticket);
    let turn = Closure::once_into_js(move || {
        let late = foreign_time().saturating_sub(due);
        let next =
            slot.work.borrow_mut().as_mut().filter(|_| slot.ticket.get() == ticket).map(|work| take_turns(work, late));
        match next {
            Some(Next::After(delay)) => schedule(slot, delay),
            Some(Next::Never) => drop(slot.work.take()),
            Some(Next::WhenWoken) | None => {}
        }
    });
    set_timeout(turn, 1e3 * delay.as_secs_f64());
}

impl Executor {
    pub fn spawn<Work: FnMut() -> Next + 'static>(begin: impl FnOnce() -> Work + Send + 'static) -> Self {
        let executor = Self(Rc::new(Slot { work: RefCell::new(Some(Box::new(begin()))), ticket: Cell::new(0) }));
        executor.wake();
        executor
    }

    pub fn wake(&self) {
        schedule(self.0.clone(), Duration::ZERO);
    }
}

impl Drop for Executor {
    fn drop(&mut self) {
        self.wake();
    }
}
