//! Progress and cancellation, for every search.

use core::ops::ControlFlow;

use crate::{Progress, Stage};

/// The caller's closure that watches a search.
pub type Observer<'a> = &'a mut dyn FnMut(Progress) -> ControlFlow<()>;

/// The observer has ended the search.
#[derive(Debug)]
pub struct Halt;

/// Tells an observer how far a search is. Once the observer has ended the search, it is not called
/// again, and every further report fails.
#[allow(missing_debug_implementations, reason = "it holds the observer")]
pub struct Monitor<'a> {
    observer: Observer<'a>,
    /// What the next report says. The search keeps the stage and the rules current.
    pub progress: Progress,
    /// The steps that the search will take, if it knows.
    planned: u64,
    /// The steps of the parts that have ended.
    pub finished: u64,
    is_halted: bool,
}

impl<'a> Monitor<'a> {
    /// The monitor of a search that reports each stage by itself.
    pub fn new(observer: Observer<'a>) -> Self {
        Self::planning(observer, Stage::Baseline, 0)
    }

    /// The monitor of a search that starts in `stage`, and will take about `planned` steps.
    pub fn planning(observer: Observer<'a>, stage: Stage, planned: u64) -> Self {
        let progress = Progress { stage, done: 0.0, rule_count: 0, lower_bound: 0 };
        Self { observer, progress, planned, finished: 0, is_halted: false }
    }

    /// Does some `work` without an observer.
    pub fn unwatched<T>(work: impl FnOnce(&mut Monitor) -> Result<T, Halt>) -> T {
        work(&mut Monitor::new(&mut |_| ControlFlow::Continue(()))).expect("nothing halts it")
    }

    /// Reports that this share of the work is done.
    pub fn report_share(&mut self, done: f64) -> Result<(), Halt> {
        self.progress.done = done.min(1.0);
        self.is_halted = self.is_halted || (self.observer)(self.progress).is_break();
        if self.is_halted { Err(Halt) } else { Ok(()) }
    }

    /// Whether the observer has ended the search.
    pub fn is_halted(&self) -> bool {
        self.is_halted
    }

    /// Reports that `done` of `total` pieces of work are.
    pub fn report(&mut self, done: usize, total: usize) -> Result<(), Halt> {
        self.report_share(done as f64 / total.max(1) as f64)
    }

    /// Like [`report_steps`](Self::report_steps), for a part that leaves the number of rules as it
    /// is. The answer is that of an observer.
    pub fn watch(&mut self, steps: u64) -> ControlFlow<()> {
        let report = self.report_steps(steps, self.progress.rule_count);
        report.map_or(ControlFlow::Break(()), ControlFlow::Continue)
    }

    /// Reports that the present part of a planned search has taken `steps` steps.
    pub fn report_steps(&mut self, steps: u64, rule_count: usize) -> Result<(), Halt> {
        self.progress.rule_count = rule_count;
        self.report_share(self.finished.saturating_add(steps) as f64 / self.planned.max(1) as f64)
    }
}
