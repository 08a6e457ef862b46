//! Progress and cancellation.

use std::ops::ControlFlow;

/// Where a [`Search`](crate::Search) stands.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// How much of its effort is spent, from 0 to 1.
    pub done: f64,
    /// The result will have no more rules than this.
    pub rule_count: usize,
}

/// The observer has ended the search.
#[derive(Debug)]
pub(crate) struct Halt;

pub(crate) struct Monitor<'a> {
    observer: &'a mut dyn FnMut(Progress) -> ControlFlow<()>,
    /// The steps of the whole search, and of its stages that have ended.
    planned: u64,
    pub(crate) finished: u64,
}

impl<'a> Monitor<'a> {
    pub(crate) fn new(
        observer: &'a mut dyn FnMut(Progress) -> ControlFlow<()>,
        planned: u64,
    ) -> Self {
        Self { observer, planned, finished: 0 }
    }

    /// Tells the observer that the present stage has taken `steps` steps.
    pub(crate) fn report(&mut self, steps: u64, rule_count: usize) -> Result<(), Halt> {
        let done = (self.finished + steps) as f64 / self.planned.max(1) as f64;
        (self.observer)(Progress { done: done.min(1.0), rule_count }).continue_value().ok_or(Halt)
    }
}
