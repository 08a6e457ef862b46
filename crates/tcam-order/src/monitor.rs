//! Progress and cancellation.

use std::fmt;
use std::ops::ControlFlow;

/// What a [`Search`](crate::Search) is doing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Building the greedy and the derandomized order.
    Baseline,
    /// Raising the lower bound, by ruling out one number of rules after another.
    Bound,
    /// Running the exact search over subsets.
    Exact,
    /// Running the beam search.
    Beam,
    /// Looking for a table with several ranges for each target.
    Ranges,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Baseline => "simple orders",
            Self::Bound => "lower bound",
            Self::Exact => "exact search",
            Self::Beam => "beam search",
            Self::Ranges => "further ranges",
        })
    }
}

/// Where a [`Search`](crate::Search) stands.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing.
    pub stage: Stage,
    /// How much of that is done, from 0 to 1.
    pub done: f64,
    /// The rules of the best order so far.
    pub rule_count: usize,
    /// The rules that every order is known to need.
    pub lower_bound: usize,
}

/// The observer has ended the search.
#[derive(Debug)]
pub(crate) struct Halt;

pub(crate) struct Monitor<'a> {
    pub(crate) progress: Progress,
    observer: &'a mut dyn FnMut(Progress) -> ControlFlow<()>,
}

impl<'a> Monitor<'a> {
    pub(crate) fn new(observer: &'a mut dyn FnMut(Progress) -> ControlFlow<()>) -> Self {
        Self {
            progress: Progress { stage: Stage::Baseline, done: 0.0, rule_count: 0, lower_bound: 0 },
            observer,
        }
    }

    pub(crate) fn unwatched<T>(work: impl FnOnce(&mut Monitor) -> Result<T, Halt>) -> T {
        work(&mut Monitor::new(&mut |_| ControlFlow::Continue(()))).expect("nothing halts it")
    }

    pub(crate) fn report(&mut self, done: usize, total: usize) -> Result<(), Halt> {
        self.progress.done = (done as f64 / total.max(1) as f64).min(1.0);
        (self.observer)(self.progress).continue_value().ok_or(Halt)
    }
}
