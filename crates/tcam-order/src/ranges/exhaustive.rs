//! A depth-first search of all tables with at most M ranges for each target.
//!
//! It tries every set of rules at each level, from the top and from the left. Four cuts keep it
//! exact.
//!
//! - **No range vanishes.** If both children of a node have rules, one of the two can move up to
//!   the node, which changes no address and adds no rule. So some smallest table has no such pair.
//!   There every node passes its target to a child, and so to a leaf. A row then never has more
//!   ranges of a target than the finished table, and one with more than M is given up.
//! - **The inside of a range is interchangeable.** A target's *spare* ranges are those that it may
//!   still get. A node inside a range, with rules below it, costs some target one of them. So at
//!   most two more nodes than there are spare ranges ever get rules. The others have the same size
//!   and target, and moving them changes no part and raises no count of ranges. That many nodes at
//!   each end of the range are tried.
//! - **Bit Matcher's count** on the debts is a lower bound on the rules to come, and so is the
//!   number of blocks of the current size or less that the debts need, halved because a rule serves
//!   two targets.
//! - **A state seen before** with no more rules is not searched again.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use tcam_core::internal::debt::Debt;
use tcam_core::{Partition, Table, Target, Word};

use super::row::{Row, Step};
pub use crate::verdict::Verdict;
use tcam_core::internal::{Halt, Monitor};

/// The observer is told once in this many steps.
const STEPS_PER_REPORT: u64 = 1 << 18;
/// The search recurses once for each rule.
pub(super) const MOST_RULES: usize = 200;

/// Why the search ends before it has tried everything.
enum Stop<A: Word> {
    Found(Row<A>),
    OutOfSteps,
    Halted,
}

/// All that the rest of the search depends on at the start of a level: the level, the debts, and
/// each range's target and number of nodes, as far as that number matters.
type State<A> = (u32, Vec<Debt<A>>, Vec<(usize, u64)>);

struct Exhaustive<'a, 'm, A: Word> {
    limit: usize,
    steps: &'a mut u64,
    allowed: u64,
    /// The fewest rules with which each state has been reached.
    seen: FxHashMap<State<A>, usize>,
    /// How many more states fit in memory.
    room: usize,
    monitor: &'a mut Monitor<'m>,
}

/// The search alone, so that `verify` can check it. Each target may have its `limits` of ranges,
/// and at least two parts must be positive.
pub fn search_all<A: Word>(
    partition: &Partition<A>,
    limits: &[u32],
    rules: usize,
    mut steps: u64,
) -> Verdict<Table<A, Target>> {
    let memory = crate::Search::DEFAULT_MEMORY_LIMIT;
    Monitor::unwatched(|monitor| search(partition, limits, rules, (&mut steps, memory), monitor))
}

/// Looks for a table of at most `limit` rules, for about `steps` steps, which it counts down.
pub(super) fn search<A: Word>(
    partition: &Partition<A>,
    limits: &[u32],
    limit: usize,
    (steps, memory): (&mut u64, usize),
    monitor: &mut Monitor,
) -> Result<Verdict<Table<A, Target>>, Halt> {
    let ranges = limits.iter().map(|&limit| limit as usize).sum::<usize>().min(2 * limit);
    // A stored state has its slots in the map, its ranges, and a debt for each target.
    let state_bytes =
        256 + 16 * ranges + limits.len() * (32 + partition.width().bits() as usize / 4);
    let mut search = Exhaustive {
        limit,
        allowed: *steps,
        steps,
        seen: FxHashMap::default(),
        room: memory / state_bytes,
        monitor,
    };
    let mut roots = partition.targets().filter_map(|owner| Row::root(owner, partition, limits));
    match roots.try_for_each(|root| search.below(&root, partition.width().bits())) {
        Ok(()) => Ok(Verdict::Impossible),
        Err(Stop::Found(row)) => Ok(Verdict::Found(row.table())),
        Err(Stop::OutOfSteps) => Ok(Verdict::Undecided),
        Err(Stop::Halted) => Err(Halt),
    }
}

impl<A: Word> Exhaustive<'_, '_, A> {
    /// Tries all rules below the level `above`.
    fn below(&mut self, row: &Row<A>, above: u32) -> Result<(), Stop<A>> {
        if row.debts.iter().all(|debt| debt.size.is_clear()) {
            return Err(Stop::Found(row.clone()));
        }
        for level in (0..above).rev() {
            self.spend(row)?;
            if row.rules + blocks_needed(row, level) > self.limit || !self.is_new(row, level) {
                break;
            }
            self.beside(row, level, &parents(row, level))?;
        }
        Ok(())
    }

    /// Tries each way to put rules at `level`, at least one, on children of these `parents`.
    fn beside(&mut self, row: &Row<A>, level: u32, parents: &[A]) -> Result<(), Stop<A>> {
        // Whether a transfer between two targets can stay within the limit, once that is known.
        let mut fits = FxHashMap::default();
        for (index, parent) in parents.iter().enumerate() {
            let range = row.ranges.partition_point(|range| range.first <= *parent) - 1;
            let from = row.ranges[range].target;
            for first in [parent.clone(), parent.or(&A::pow2(level))] {
                for to in (0..row.debts.len()).filter(|&to| to != from) {
                    let step = Step { range, first: first.clone(), level, to };
                    if !row.allows(&step) {
                        continue;
                    }
                    if let Entry::Vacant(unknown) = fits.entry((from, to)) {
                        self.spend(row)?;
                        let to_go = row.rules_to_go(from, level, to);
                        unknown.insert(row.rules + 1 + to_go <= self.limit);
                    }
                    if fits[&(from, to)] {
                        let next = row.after(&step);
                        self.beside(&next, level, &parents[index + 1..])?;
                        self.below(&next, level)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Counts the steps of one look at a row, and reports progress now and then.
    fn spend(&mut self, row: &Row<A>) -> Result<(), Stop<A>> {
        let cost =
            (row.debts.len() + 4 * row.ranges.len()) as u64 + 2 * u64::from(row.width.bits());
        let left = self.steps.checked_sub(cost).ok_or(Stop::OutOfSteps)?;
        if std::mem::replace(self.steps, left) / STEPS_PER_REPORT != left / STEPS_PER_REPORT {
            self.monitor
                .report((self.allowed - left) as usize, self.allowed as usize)
                .map_err(|Halt| Stop::Halted)?;
        }
        Ok(())
    }

    /// Whether no row with the same future has reached this level with as few rules. It remembers
    /// this one.
    fn is_new(&mut self, row: &Row<A>, level: u32) -> bool {
        let enough = reach(row) + 1;
        let nodes = |at: usize| (row.ranges[at].target, node_count(row, at, level).min(enough));
        let state = (level, row.debts.clone(), (0..row.ranges.len()).map(nodes).collect());
        if let Some(rules) = self.seen.get_mut(&state) {
            if *rules <= row.rules {
                return false;
            }
            *rules = row.rules;
        } else if self.room > 0 {
            self.room -= 1;
            self.seen.insert(state, row.rules);
        }
        true
    }
}

/// The most nodes of one range that can have rules below them: its two ends, and one for each spare
/// range. If its own target has none to spare, nothing can be taken from its inside.
fn reach<A: Word>(row: &Row<A>) -> u64 {
    2 + row.spare.iter().map(|&spare| u64::from(spare)).sum::<u64>()
}

/// How many nodes just above `level` a range has, or at least 2^32.
fn node_count<A: Word>(row: &Row<A>, range: usize, level: u32) -> u64 {
    let more = row.last(range).minus(row.first(range)).down(level + 1);
    if more.bit_len() > 32 { 1 << 32 } else { more.limb(0) + 1 }
}

/// The first addresses of the nodes just above `level` whose children are worth trying.
fn parents<A: Word>(row: &Row<A>, level: u32) -> Vec<A> {
    let mut parents = Vec::new();
    let reach = reach(row);
    for range in 0..row.ranges.len() {
        let count = node_count(row, range, level);
        let each_end = if row.spare[row.ranges[range].target] == 0 { 1 } else { reach };
        let left = count.min(each_end);
        let right = count.saturating_sub(each_end).min(each_end);
        let offset = |nodes: u64| A::from(nodes as u32).up(level + 1);
        let last = row.last(range).and_not(&A::ones(level + 1));
        parents.extend((0..left).map(|node| row.first(range).plus(&offset(node))));
        parents.extend((0..right).rev().map(|node| last.minus(&offset(node))));
    }
    parents
}

/// A lower bound on the rules that settle all debts with blocks of at most 2^`level` addresses.
/// Each rule serves two targets.
fn blocks_needed<A: Word>(row: &Row<A>, level: u32) -> usize {
    let blocks = |debt: &Debt<A>| {
        let whole = debt.size.down(level);
        let rest = debt.size.and(&A::ones(level));
        // The rest is settled from below, or with one more whole block from above.
        let [under, over] = [rest.clone(), A::pow2(level).minus(&rest)]
            .map(|size| size.signed_digits().bit_count());
        // Any number of blocks above `MOST_RULES` rules a table out, so a large one is cut short.
        let whole = if whole.bit_len() > 16 { 1 << 16 } else { whole.limb(0) as usize };
        whole + under.min(over + 1) as usize
    };
    row.debts.iter().map(blocks).sum::<usize>().div_ceil(2)
}

#[cfg(test)]
mod tests {
    use tcam_models::{Rng, inputs, rows};

    use super::*;

    /// On small partitions two ranges for everyone are always free. With a second range for some
    /// targets only, the search must also rule tables out.
    #[test]
    fn it_equals_a_model_that_tries_every_row() {
        let mut rng = Rng::with_seed(5);
        let mut outcomes = [0; 3];
        for round in 0..1500 {
            let (width, k) = [(5, 3), (6, 3), (7, 3), (8, 3), (5, 4), (6, 4)][round % 6];
            let partition = inputs::random_partition::<u32>(&mut rng, width, k);
            let single = rows::fewest_rules(&partition, &vec![1; k]);
            let free = tcam_bitmatcher::rule_count(&partition);
            let mut limits = vec![1; k];
            limits[round % k] += u32::from(single > free);
            let fewest = rows::fewest_rules(&partition, &limits);

            let within = |limit| {
                Monitor::unwatched(|monitor| {
                    search(&partition, &limits, limit, (&mut { u64::MAX }, 1 << 30), monitor)
                })
            };
            assert!(matches!(within(fewest - 1), Verdict::Impossible), "{partition} {limits:?}");
            let Verdict::Found(table) = within(fewest) else { panic!("{partition} {limits:?}") };
            assert_eq!((table.len(), table.to_partition(k).unwrap()), (fewest, partition.clone()));
            let ranges = table.fragmentation();
            assert!(
                partition.targets().zip(&limits).all(|(at, most)| ranges.of(&at) <= *most as usize)
            );
            outcomes[usize::from(single > free) + usize::from(fewest > free)] += 1;
        }
        assert!(outcomes.iter().all(|count| *count > 10), "{outcomes:?}");
    }
}
