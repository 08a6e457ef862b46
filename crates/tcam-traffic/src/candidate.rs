//! The lists that a search chooses among.
//!
//! For a fresh table, a budget of rules only removes the lists that are too long. So a larger
//! budget chooses among more of the same lists, and never does worse.

use crate::Origin;
use crate::goal::{EXACT, Goal};
use crate::space::Rule;

/// A list, and how it does.
#[derive(Debug, Clone)]
pub(crate) struct Candidate {
    pub(crate) rules: Vec<Rule>,
    pub(crate) origin: Origin,
    /// Each target's share of the sample.
    pub(crate) shares: Vec<f64>,
    pub(crate) expected_error: f64,
    pub(crate) movement: Movement,
}

/// What a list changes in a loaded table, as shares of the traffic. Without one, both are zero.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Movement {
    /// The traffic that gets another target.
    pub(crate) moved: f64,
    /// The part of it that brings no target closer to its share.
    pub(crate) waste: f64,
}

/// Where a series of longer and longer lists ends.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Limits {
    pub(crate) rules: usize,
    /// A list with this error needs no further rule, unless it neglects a target.
    pub(crate) enough: f64,
}

/// Whether `length` has at most so many significant binary `digits`. Judging a list of every length
/// would take quadratic time, so among long lists only those with such round lengths are judged.
pub(crate) fn is_round(length: usize, digits: u32) -> bool {
    length >> length.trailing_zeros() < 1 << digits
}

/// The candidate with the least `cost`. Of equals, it is one that starves the fewest targets, then
/// the loaded table, and then the first with the fewest rules.
pub(crate) fn cheapest<'a>(
    goal: &Goal,
    candidates: impl IntoIterator<Item = &'a Candidate>,
    cost: &dyn Fn(&Candidate) -> f64,
) -> Option<&'a Candidate> {
    let mut candidates = Vec::from_iter(candidates);
    let least = candidates.iter().map(|list| cost(list)).fold(f64::INFINITY, f64::min);
    candidates.retain(|list| cost(list) <= least + EXACT);
    candidates.into_iter().min_by_key(|list| {
        (goal.starved(&list.shares).count(), list.origin != Origin::Loaded, list.rules.len())
    })
}
