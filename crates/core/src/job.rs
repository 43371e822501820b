//! Long work as a value that is stepped, by a thread or by frames. To cancel it, drop it.
//!
//! The work is an `async` function, so that its loops read as loops. It waits for nothing: it only
//! gives way, at [`Progress::pause`], when the step's time is up.

use rayon::prelude::*;
use std::pin::Pin;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker};
use std::time::Duration;
use web_time::Instant;

/// Short enough for a progress bar, and for cancelling to feel prompt. A page draws no frame meanwhile.
pub const USUAL_STEP: Duration = Duration::from_millis(if crate::executor::IS_WEB { 12 } else { 50 });

pub struct Job<'a, T> {
    work: Pin<Box<dyn Future<Output = T> + 'a>>,
    shared: Arc<Shared>,
}

struct Shared {
    begun: Instant,
    /// In microseconds since then.
    deadline: AtomicU64,
    /// The bits of the share that is done.
    share: AtomicU64,
}

/// The work's side of its [`Job`].
#[derive(Clone, Copy)]
pub struct Progress<'a> {
    shared: &'a Shared,
    /// The shares of the whole at which this part begins and ends, if it reports at all.
    part: Option<(f64, f64)>,
    threads: usize,
}

/// A task, and its result once it has one.
type Slot<F> = (Pin<Box<F>>, Option<<F as Future>::Output>);

fn poll<T>(work: Pin<&mut (impl Future<Output = T> + ?Sized)>) -> Option<T> {
    match work.poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => Some(result),
        Poll::Pending => None,
    }
}

impl<'a, T> Job<'a, T> {
    pub fn new(work: impl AsyncFnOnce(Progress<'_>) -> T + 'a) -> Self {
        let shared = Arc::new(Shared { begun: Instant::now(), deadline: 0.into(), share: f64::NAN.to_bits().into() });
        let (own, threads) = (shared.clone(), rayon::current_num_threads());
        Self {
            work: Box::pin(async move { work(Progress { shared: &own, part: Some((0.0, 1.0)), threads }).await }),
            shared,
        }
    }

    /// Works for about `budget`. After it has given the result, it must not be stepped again.
    pub fn step(&mut self, budget: Duration) -> Option<T> {
        self.shared.deadline.store((self.shared.begun.elapsed() + budget).as_micros() as u64, Relaxed);
        poll(self.work.as_mut())
    }

    /// The share that is done, or NaN if that is unknown.
    pub fn share(&self) -> f64 {
        f64::from_bits(self.shared.share.load(Relaxed))
    }
}

/// Does all of the work at once.
pub fn finish<T>(work: impl AsyncFnOnce(Progress<'_>) -> T) -> T {
    let mut job = Job::new(work);
    loop {
        if let Some(result) = job.step(USUAL_STEP) {
            return result;
        }
    }
}

impl Progress<'_> {
    pub fn has_time(self) -> bool {
        (self.shared.begun.elapsed().as_micros() as u64) < self.shared.deadline.load(Relaxed)
    }

    /// Ends the step here, if its time is up.
    pub async fn pause(self) {
        let mut gives_way = !self.has_time();
        std::future::poll_fn(|_| if std::mem::take(&mut gives_way) { Poll::Pending } else { Poll::Ready(()) }).await;
    }

    /// Tells the share of this part that is done, and may pause.
    pub async fn report(self, share: f64) {
        if let Some((from, to)) = self.part {
            self.shared.share.store((from + share * (to - from)).to_bits(), Relaxed);
        }
        self.pause().await;
    }

    /// The progress of the part of this work between two shares.
    pub fn part(self, from: f64, to: f64) -> Self {
        Self { part: self.part.map(|(start, end)| (start + from * (end - start), start + to * (end - start))), ..self }
    }

    /// A progress for work that pauses, but whose own progress says nothing of the whole.
    pub fn quiet(self) -> Self {
        Self { part: None, ..self }
    }

    /// Leaves one core to the window and its road, unless that leaves fewer than two.
    pub fn sparing(self) -> Self {
        Self { threads: (self.threads - 1).max(2), ..self }
    }

    /// Does `tasks` side by side. They are begun in order, and their results come in order.
    pub async fn all<F: Future<Output: Send> + Send>(self, tasks: Vec<F>) -> Vec<F::Output> {
        let mut slots: Vec<Slot<F>> = tasks.into_iter().map(|task| (Box::pin(task), None)).collect();
        while self.step_each(&mut slots) {
            self.pause().await;
        }
        slots.into_iter().filter_map(|slot| slot.1).collect()
    }

    /// As [`Self::all`], and reports the share of the tasks that are done.
    pub async fn all_counted<F: Future<Output: Send> + Send>(self, tasks: Vec<F>) -> Vec<F::Output> {
        let (count, done) = (tasks.len() as f64, &AtomicU64::new(0));
        let counted = |task: F| async move {
            let result = task.await;
            self.report((done.fetch_add(1, Relaxed) + 1) as f64 / count).await;
            result
        };
        self.all(tasks.into_iter().map(counted).collect()).await
    }

    /// Returns whether any is unfinished.
    fn step_each<F: Future<Output: Send> + Send>(self, slots: &mut [Slot<F>]) -> bool {
        let open = Mutex::new(slots.iter_mut().filter(|slot| slot.1.is_none()));
        let next = || open.lock().ok()?.next();
        (0..self.threads).into_par_iter().for_each(|_| {
            while let Some((task, result)) = next() {
                *result = poll(task.as_mut());
                if result.is_none() || !self.has_time() {
                    break;
                }
            }
        });
        slots.iter().any(|slot| slot.1.is_none())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    async fn count(to: u32, progress: Progress<'_>) -> u32 {
        for done in 0..to {
            progress.report(f64::from(done) / f64::from(to)).await;
        }
        to
    }

    #[test]
    fn a_step_without_time_ends_at_the_next_pause() {
        let mut job = Job::new(async |progress| count(4, progress.part(0.5, 1.0)).await);
        for share in [0.5, 0.625, 0.75, 0.875] {
            assert_eq!(job.step(Duration::ZERO), None);
            assert_eq!(job.share(), share);
        }
        assert_eq!(job.step(Duration::ZERO), Some(4));
    }

    #[test]
    fn tasks_side_by_side_pause_too_and_keep_their_order() {
        let mut job = Job::new(async |progress| progress.all([9, 0, 3, 1].map(|to| count(to, progress)).into()).await);
        let (steps, result) = (1..).find_map(|steps| Some((steps, job.step(Duration::ZERO)?))).unwrap();
        assert!(result == [9, 0, 3, 1] && steps >= 10);
    }
}
