//! What every search tells its observer.

use core::fmt;

/// What a search is doing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Building the simple results that it starts from.
    Baseline,
    /// Raising the lower bound, by ruling out one number of rules after another.
    Bound,
    /// Running an exact search.
    Exact,
    /// Running a beam search.
    Beam,
    /// Looking for a table with several ranges for each target.
    Ranges,
    /// Improving one result by small changes.
    Local,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Baseline => "simple orders",
            Self::Bound => "lower bound",
            Self::Exact => "exact search",
            Self::Beam => "beam search",
            Self::Ranges => "further ranges",
            Self::Local => "local search",
        })
    }
}

/// Where a search stands.
///
/// Each call of a search has a twin whose name ends in `_with`, and which takes an *observer*: a
/// closure that gets this many times a second, on the calling thread. If the observer breaks, the
/// search returns its best result so far.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing.
    pub stage: Stage,
    /// How much is done, from 0 to 1. The search for an order counts each stage by itself.
    pub done: f64,
    /// The result will have no more rules than this.
    pub rule_count: usize,
    /// The rules that every result is known to need so far.
    pub lower_bound: usize,
}
