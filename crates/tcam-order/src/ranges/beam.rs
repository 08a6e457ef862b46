//! A beam search for few targets.
//!
//! It builds tables by serving the largest debt first, so large rules mostly come first. A [`Row`]
//! is the ranges that the rules so far make. Each round adds one rule to every row in many ways,
//! and keeps the most promising results.
//!
//! Unlike the annealing, it chooses freely among all shortest sequences. That matters most where a
//! few targets must trade with each other at many levels.

use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHashSet};
use tcam_core::{Partition, Table, Target, Word};

use super::row::{Row, Step};
use tcam_core::internal::{Halt, Monitor, SharedSort};

/// With more targets, the annealing does far better.
pub(super) const MOST_TARGETS: usize = 16;
/// A row's score is the rules that it would still need if ranges were free, and this share of a
/// rule for each range that it has used. Little changes between 0.4 and 0.85.
const PRICE_OF_RANGE: f64 = 0.6;

/// A row of the next size, which is built only if it is kept.
struct Candidate<A: Word> {
    score: f64,
    parent: usize,
    step: Step<A>,
}

pub(super) struct Beam<'a, A: Word> {
    pub(super) partition: &'a Partition<A>,
    /// The ranges that each target may have, which must be none for a target without a part.
    pub(super) limits: &'a [u32],
    /// The work so far, in the units of a search's effort.
    pub(super) work: u64,
}

impl<A: Word> Beam<'_, A> {
    /// A table that takes fewer than `limit` steps, if a beam of `breadth` rows finds one. A step
    /// that moves a boundary counts as one rule, which is only an estimate, so the caller must
    /// count the table's rules.
    pub(super) fn search(
        &mut self,
        limit: usize,
        breadth: usize,
        monitor: &mut Monitor,
    ) -> Result<Option<Table<A, Target>>, Halt> {
        let owners = self.partition.targets();
        let mut rows =
            Vec::from_iter(owners.filter_map(|at| Row::root(at, self.partition, self.limits)));
        for rules in 2..limit {
            monitor.report(rules, limit)?;
            let mut candidates = Vec::new();
            for (parent, row) in rows.iter().enumerate() {
                for (step, to_go) in self.steps_from(row) {
                    if to_go == 0 {
                        return Ok(Some(row.after(&step).table()));
                    } else if rules + to_go < limit {
                        let is_new_range = row.neighbor(&step) != Some(step.to);
                        let ranges = row.ranges.len() + usize::from(is_new_range);
                        let score = to_go as f64 + PRICE_OF_RANGE * ranges as f64;
                        candidates.push(Candidate { score, parent, step });
                    }
                }
            }
            rows = self.keep_best(&rows, candidates, breadth);
        }
        Ok(None)
    }

    /// About how much memory each row of the breadth takes, with its candidates.
    pub(super) fn bytes_per_row(&self) -> usize {
        let ranges: usize = self.limits.iter().map(|&limit| limit as usize).sum();
        let word = size_of::<Candidate<A>>() + self.partition.width().bits() as usize / 8;
        (8 * ranges + 4 * self.limits.len()) * word
    }

    /// The steps that are worth trying, each with the rules that Bit Matcher needs after it.
    fn steps_from(&mut self, row: &Row<A>) -> Vec<(Step<A>, usize)> {
        // The rules after a step depend only on its two targets and its level.
        let mut known = FxHashMap::default();
        let mut rated = Vec::new();
        for step in serving_the_largest_debt(row) {
            let from = row.owner(&step);
            let to_go = known.entry((from, step.level, step.to));
            let to_go = *to_go.or_insert_with(|| row.rules_to_go(from, step.level, step.to));
            rated.push((step, to_go));
        }
        // A step counts for its hash look-up, and a count of rules for a run of Bit Matcher.
        let steps_per_count = 2 * (row.debts.len() + row.width.bits() as usize);
        self.work += (4 * rated.len() + steps_per_count * known.len()) as u64;
        rated
    }

    /// The rows of the best candidates. Two with the same debts and order of ranges count once.
    fn keep_best(
        &mut self,
        rows: &[Row<A>],
        mut candidates: Vec<Candidate<A>>,
        breadth: usize,
    ) -> Vec<Row<A>> {
        candidates.shared_sort_by(|a, b| a.score.total_cmp(&b.score));
        let mut seen = FxHashSet::default();
        let mut kept = Vec::new();
        for Candidate { parent, step, .. } in candidates {
            if kept.len() == breadth {
                break;
            }
            let row = rows[parent].after(&step);
            self.work += 3 * (row.ranges.len() + row.debts.len()) as u64;
            let order = Vec::from_iter(row.ranges.iter().map(|range| range.target));
            if seen.insert((row.debts.clone(), order)) {
                kept.push(row);
            }
        }
        kept
    }
}

/// The steps that serve the target with the largest debt, with a block at either end of a range.
fn serving_the_largest_debt<A: Word>(row: &Row<A>) -> Vec<Step<A>> {
    let targets = 0..row.debts.len();
    let served = targets.clone().max_by_key(|&target| &row.debts[target].size).unwrap_or_default();
    let debt = &row.debts[served];
    // A surplus goes from the served target to any other, and what it lacks comes from any other.
    let may_give = |owner| if debt.is_surplus { owner == served } else { owner != served };
    let takers = if debt.is_surplus { targets } else { served..served + 1 };

    let mut steps = Vec::new();
    for level in levels_near(&debt.size) {
        for range in 0..row.ranges.len() {
            let owner = row.ranges[range].target;
            // A range has more than 2^level addresses if the distance of its ends is at least that.
            let is_larger_than_block = row.last(range).minus(row.first(range)).bit_len() > level;
            if !may_give(owner) || !is_larger_than_block {
                continue;
            }
            for first in [row.first(range).clone(), row.last(range).minus(&A::ones(level))] {
                for to in takers.clone().filter(|&to| to != owner) {
                    let step = Step { range, first: first.clone(), level, to };
                    // The block extends the taker's range beside it, or else is an aligned range of
                    // its own.
                    let can_be_new_range = row.spare[to] > 0 && first.lowest_bit() >= level;
                    if row.neighbor(&step) == Some(to) || can_be_new_range {
                        steps.push(step);
                    }
                }
            }
        }
    }
    steps
}

/// The level of the largest block that fits a debt, and the next level if the debt is as near to
/// that. A debt of 5 gets a block of 4, and a debt of 6 or 7 gets one of 4 or 8.
fn levels_near<A: Word>(debt: &A) -> RangeInclusive<u32> {
    let fitting = debt.bit_len().saturating_sub(1);
    let may_overshoot = fitting > 0 && debt.has_bit(fitting - 1);
    fitting..=fitting + u32::from(may_overshoot)
}
