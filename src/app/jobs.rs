//! Work that the window must not wait for.

use super::App;
use crossbeam_channel::{Receiver, Sender, unbounded};
use eframe::egui::Context;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

type Finish = Box<dyn FnOnce(&mut App) + Send>;

/// One-off tasks, each on a thread of its own.
pub struct Jobs {
    context: Context,
    sender: Sender<Finish>,
    receiver: Receiver<Finish>,
}

impl Jobs {
    pub fn new(context: &Context) -> Self {
        let (sender, receiver) = unbounded();
        Self { context: context.clone(), sender, receiver }
    }

    /// `finish` gets the result on the window's thread.
    pub fn start<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
        finish: impl FnOnce(&mut App, T) + Send + 'static,
    ) {
        let (sender, context) = (self.sender.clone(), self.context.clone());
        std::thread::spawn(move || {
            let result = work();
            let _ = sender.send(Box::new(move |app| finish(app, result)));
            context.request_repaint();
        });
    }

    pub fn finished(&self) -> Option<Finish> {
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

    pub fn begin_beside(tasks: &mut Vec<Self>, label: &'static str) -> Self {
        let task = Self { label, share: Arc::default(), is_over: Arc::default() };
        tasks.push(task.clone());
        task
    }

    /// Returns whether to go on.
    pub fn report(&self, share: f64) -> bool {
        self.share.store(share.to_bits(), Ordering::Relaxed);
        self.share().is_some()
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

/// A thread that always works on the latest question, and may answer it roughly first.
pub struct Worker<Question, Answer> {
    questions: Sender<(u64, Question)>,
    answers: Receiver<Answer>,
    latest: Arc<AtomicU64>,
    asked: Option<Question>,
    answer: Option<Answer>,
}

pub struct Reply<Answer> {
    number: u64,
    latest: Arc<AtomicU64>,
    answers: Sender<Answer>,
    context: Context,
}

impl<Answer> Reply<Answer> {
    pub fn is_wanted(&self) -> bool {
        self.latest.load(Ordering::Relaxed) == self.number
    }

    pub fn send(&self, answer: Answer) {
        let _ = self.answers.send(answer);
        self.context.request_repaint();
    }
}

impl<Question: Clone + PartialEq + Send + 'static, Answer: Send + 'static> Worker<Question, Answer> {
    pub fn new(context: &Context, work: fn(Question, &Reply<Answer>)) -> Self {
        let ((questions, inbox), (outbox, answers)) = (unbounded(), unbounded());
        let latest = Arc::new(AtomicU64::new(0));
        let mut reply = Reply { number: 0, latest: latest.clone(), answers: outbox, context: context.clone() };
        std::thread::spawn(move || {
            while let Ok(first) = inbox.recv() {
                let (number, question) = inbox.try_iter().last().unwrap_or(first);
                reply.number = number;
                work(question, &reply);
            }
        });
        Self { questions, answers, latest, asked: None, answer: None }
    }

    /// Stops the work on the last question, unless its answer `is_complete`.
    pub fn abandon_unless(&mut self, is_complete: impl Fn(&Answer) -> bool) {
        if !self.answer.as_ref().is_some_and(is_complete) && self.asked.take().is_some() {
            self.latest.fetch_add(1, Ordering::Relaxed);
        }
    }

    /// The newest answer, which may still be to an earlier question.
    pub fn ask(&mut self, question: Question) -> Option<&Answer> {
        if self.asked.as_ref() != Some(&question) {
            let number = self.latest.fetch_add(1, Ordering::Relaxed) + 1;
            let _ = self.questions.send((number, question.clone()));
            self.asked = Some(question);
        }
        self.answer = self.answers.try_iter().last().or(self.answer.take());
        self.answer.as_ref()
    }
}

impl<Question, Answer> Drop for Worker<Question, Answer> {
    fn drop(&mut self) {
        self.latest.fetch_add(1, Ordering::Relaxed);
    }
}
