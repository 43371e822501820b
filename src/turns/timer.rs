//! Turns by a page's timers. The browser draws and takes input between them.

use super::Next;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Duration;

struct Slot {
    work: RefCell<Option<Box<dyn FnMut() -> Next>>>,
    /// Counts the timers, of which only the last holds.
    ticket: Cell<u64>,
}

/// Dropping it does not end the work, but gives it a turn in which to notice.
pub struct Turns(Rc<Slot>);

fn schedule(slot: Rc<Slot>, delay: Duration) {
    let ticket = slot.ticket.get() + 1;
    slot.ticket.set(ticket);
    crate::page::after(delay, move || {
        let next = slot.work.borrow_mut().as_mut().filter(|_| slot.ticket.get() == ticket).map(|work| work());
        match next {
            Some(Next::After(delay)) => schedule(slot, delay),
            Some(Next::Never) => drop(slot.work.take()),
            Some(Next::WhenWoken) | None => {}
        }
    });
}

impl Turns {
    pub fn spawn<Work: FnMut() -> Next + 'static>(begin: impl FnOnce() -> Work + Send + 'static) -> Self {
        let turns = Self(Rc::new(Slot { work: RefCell::new(Some(Box::new(begin()))), ticket: Cell::new(0) }));
        turns.wake();
        turns
    }

    pub fn wake(&self) {
        schedule(self.0.clone(), Duration::ZERO);
    }
}

impl Drop for Turns {
    fn drop(&mut self) {
        self.wake();
    }
}
