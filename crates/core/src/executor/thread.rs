//! Turns on a thread of their own.

use super::Next;

/// Dropping it does not end the work, but gives it a turn in which to notice.
pub struct Executor(std::thread::Thread);

impl Executor {
    /// `begin` makes the work where it will run.
    pub fn spawn<Work: FnMut() -> Next + 'static>(begin: impl FnOnce() -> Work + Send + 'static) -> Self {
        let language = crate::language::Language::spoken();
        let thread = std::thread::spawn(move || {
            language.speak();
            let mut work = begin();
            loop {
                match work() {
                    Next::After(delay) => std::thread::park_timeout(delay),
                    Next::WhenWoken => std::thread::park(),
                    Next::Never => return,
                }
            }
        });
        Self(thread.thread().clone())
    }

    pub fn wake(&self) {
        self.0.unpark();
    }
}

impl Drop for Executor {
    fn drop(&mut self) {
        self.wake();
    }
}
