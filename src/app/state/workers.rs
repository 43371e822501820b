//! Work that the window must not wait for.

use crate::executor::{AT_ONCE, Executor, Next};
use crate::fault::Failure;
use crate::fault::Fault;
use crate::fault::Result;
use crate::job::Job;
use crate::job::Progress;
use crate::job::USUAL_STEP;
use crate::language::Language;
use crossbeam_channel::{Receiver, Sender, TryRecvError, unbounded};
use eframe::egui::Context;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

/// A fraction of a frame, so that answers follow a drag.
const WORKER_STEP: Duration = Duration::from_millis(8);

/// One-off tasks, each with turns of its own.
pub struct Jobs<T> {
    context: Context,
    sender: Sender<Result<T>>,
    receiver: Receiver<Result<T>>,
}

impl<T: Send + 'static> Jobs<T> {
    pub fn new(context: &Context) -> Self {
        let (sender, receiver) = unbounded();
        Self { context: context.clone(), sender, receiver }
    }

    /// Starts work that is soon done.
    pub fn start(&self, work: impl FnOnce() -> T + Send + 'static) {
        self.start_task(Task::unlisted(), async move |_| work());
    }

    /// Steps `work` to its end. If `task` is cancelled first, there is no result.
    pub fn start_task(&self, task: Task, work: impl AsyncFnOnce(Progress<'_>) -> T + Send + 'static) {
        let (sender, context) = (self.sender.clone(), self.context.clone());
        Executor::spawn(move || {
            let mut job = Job::new(work);
            move || {
                if task.share().is_none() {
                    return Next::Never;
                }
                let Some(outcome) = caught(|| job.step(USUAL_STEP)).transpose() else {
                    task.share.store(job.share().to_bits(), Ordering::Relaxed);
                    return AT_ONCE;
                };
                if task.end() {
                    let _ = sender.send(outcome);
                    context.request_repaint();
                }
                Next::Never
            }
        });
    }

    /// The next result. A panic comes as a fault.
    pub fn finished(&self) -> Option<Result<T>> {
        self.receiver.try_recv().ok()
    }
}

/// A long job, which the status line shows with its progress and a way to cancel it.
#[derive(Clone)]
pub struct Task {
    pub label: &'static str,
    /// The bits of the share that is done. NaN if it is unknown.
    share: Arc<AtomicU64>,
    is_over: Arc<AtomicBool>,
}

impl Task {
    /// Cancels an earlier task of the same kind.
    pub fn begin(tasks: &mut Vec<Self>, label: &'static str) -> Self {
        tasks.iter().filter(|task| task.label == label).for_each(|task| _ = task.end());
        Self::begin_beside(tasks, label)
    }

    /// One that the status line does not show.
    pub fn unlisted() -> Self {
        Self::begin_beside(&mut Vec::new(), "")
    }

    pub fn begin_beside(tasks: &mut Vec<Self>, label: &'static str) -> Self {
        let task = Self { label, share: Arc::default(), is_over: Arc::default() };
        tasks.push(task.clone());
        task
    }

    /// `None` once it is over.
    pub fn share(&self) -> Option<f64> {
        (!self.is_over.load(Ordering::Relaxed)).then(|| f64::from_bits(self.share.load(Ordering::Relaxed)))
    }

    /// Returns whether it was still running, and so not cancelled.
    pub fn end(&self) -> bool {
        !self.is_over.swap(true, Ordering::Relaxed)
    }
}

/// Always works on the latest question, and may answer it roughly first.
pub struct Worker<Question, Answer> {
    questions: Sender<(u64, Question, Language)>,
    answers: Receiver<Result<Answer>>,
    latest: Arc<AtomicU64>,
    asked: Option<Question>,
    answer: Option<Result<Answer>>,
    /// Last, so that its last turn finds the channel closed.
    executor: Executor,
}

pub struct Reply<Answer> {
    answers: Sender<Result<Answer>>,
    has_answered: AtomicBool,
    context: Context,
}

impl<Answer> Reply<Answer> {
    pub fn send(&self, answer: Answer) {
        self.pass_on(Ok(answer));
    }

    fn pass_on(&self, answer: Result<Answer>) {
        let _ = self.answers.send(answer);
        self.has_answered.store(true, Ordering::Relaxed);
        self.context.request_repaint();
    }
}

/// Turns a panic into a fault, so that the window can say what went wrong.
pub fn caught<T>(work: impl FnOnce() -> T) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Failure::Unexpected { cause: cause.unwrap_or("a panic").to_owned() }.into()
    })
}

impl<Question: Clone + PartialEq + Send + 'static, Answer: Send + 'static> Worker<Question, Answer> {
    pub fn new(context: &Context, work: impl AsyncFn(Question, &Reply<Answer>, Progress<'_>) + Send + 'static) -> Self {
        let ((questions, inbox), (outbox, answers)) = (unbounded(), unbounded());
        let latest = Arc::new(AtomicU64::new(0));
        let (reply, wanted) =
            (Reply { answers: outbox, has_answered: false.into(), context: context.clone() }, latest.clone());
        let executor = Executor::spawn(move || {
            let (shared, mut current) = (Rc::new((work, reply)), None::<(u64, Job<'static, ()>)>);
            move || {
                let reply = &shared.1;
                // A drag asks anew in every frame, so the first rough answer is always finished.
                current.take_if(|(number, _)| {
                    wanted.load(Ordering::Relaxed) != *number && reply.has_answered.load(Ordering::Relaxed)
                });
                let Some((_, job)) = &mut current else {
                    let (number, question, language) = match inbox.try_recv() {
                        Ok(first) => inbox.try_iter().last().unwrap_or(first),
                        Err(TryRecvError::Empty) => return Next::WhenWoken,
                        Err(TryRecvError::Disconnected) => return Next::Never,
                    };
                    Language::speak(language);
                    reply.has_answered.store(false, Ordering::Relaxed);
                    let own = shared.clone();
                    current = Some((number, Job::new(async move |progress| own.0(question, &own.1, progress).await)));
                    return AT_ONCE;
                };
                if let Some(outcome) = caught(|| job.step(WORKER_STEP)).transpose() {
                    outcome.unwrap_or_else(|fault| reply.pass_on(Err(fault)));
                    current = None;
                }
                AT_ONCE
            }
        });
        Self { questions, answers, latest, asked: None, answer: None, executor }
    }

    /// Stops the work on the last question, unless its answer `is_complete`.
    pub fn abandon_unless(&mut self, is_complete: impl Fn(&Answer) -> bool) {
        if !self.answer().is_some_and(is_complete) && self.asked.take().is_some() {
            self.latest.fetch_add(1, Ordering::Relaxed);
        }
    }

    /// The newest answer, which may still be to an earlier question.
    pub fn ask(&mut self, question: Question) -> Option<&Answer> {
        if self.asked.as_ref() != Some(&question) {
            let number = self.latest.fetch_add(1, Ordering::Relaxed) + 1;
            let _ = self.questions.send((number, question.clone(), Language::spoken()));
            self.executor.wake();
            self.asked = Some(question);
        }
        self.answer = self.answers.try_iter().last().or(self.answer.take());
        self.answer()
    }

    pub fn answer(&self) -> Option<&Answer> {
        self.answer.as_ref()?.as_ref().ok()
    }

    /// Why the newest question has no answer, if its work has panicked.
    pub fn fault(&self) -> Option<&Fault> {
        self.answer.as_ref()?.as_ref().err()
    }
}

impl<Question, Answer> Drop for Worker<Question, Answer> {
    fn drop(&mut self) {
        self.latest.fetch_add(1, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_task_that_panics_leaves_the_status_line() {
        let (jobs, task) = (Jobs::new(&Context::default()), Task::begin(&mut Vec::new(), "Dividing"));
        let (own, divisor) = (task.clone(), std::hint::black_box(0));
        jobs.start_task(own, async move |_| 6 / divisor);
        assert!(jobs.receiver.recv().unwrap().is_err() && task.share().is_none());
    }

    #[test]
    fn a_panic_becomes_a_fault_and_the_worker_goes_on() {
        let mut worker = Worker::new(&Context::default(), async |divisor: u32, reply, _| reply.send(6 / divisor));
        while worker.ask(0).is_none() && worker.fault().is_none() {
            std::thread::yield_now();
        }
        assert!(crate::words::fault(worker.fault().unwrap()).contains("divide by zero"));
        while worker.ask(2).is_none() {
            std::thread::yield_now();
        }
        assert_eq!((worker.answer(), worker.fault()), (Some(&3), None));
    }
}
