//! A beam search for a table with few rules and at most M ranges for each target.
//!
//! Each step serves the target with the largest debt, with a block at the end of a range. Rows are
//! grouped by the rules that they would still need if ranges were free. A step either lowers that
//! number, or is a *detour* that passes the debt to a neighbor. Within a group, the rows are taken
//! best first: by their rules, their unmet digits and their spare ranges.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use tcam_core::{Partition, Table, Target, Word};

use super::lookahead::{Lookahead, Neighbors, find_neighbors};
use super::row::{Row, Step, mix};
use crate::distinct_parts::largest_first;
use crate::monitor::{Halt, Monitor};

/// Scores are in hundredths of a rule. The other two prices were fitted on seeded uniform parts
/// with k = 10 to 64, and little changes within a third of either.
const RULE: i64 = 100;
const UNMET_DIGIT: i64 = 10;
const RANGE: i64 = 85;
/// How many of the heaviest targets are tried for the match-all rule.
const ROOTS: usize = 4;
/// How many new ranges are tried for one row, and how many of them are kept.
const INSERTIONS_TRIED: usize = 24;
const INSERTIONS_KEPT: usize = 8;
/// A target trades a block only if its debt is less than this many levels smaller.
const PARTNER_LEVELS: u32 = 8;
/// How many more rows than the breadth a group may take while none has led on.
const PATIENCE: usize = 16;

/// A row that is only built if its turn comes.
struct Candidate<A: Word> {
    parent: Rc<Row<A>>,
    step: Option<Step<A>>,
}

/// The rows that have equally many rules to go.
struct Group<A: Word> {
    candidates: Vec<Candidate<A>>,
    /// Their scores and indices.
    queue: BinaryHeap<Reverse<(i64, usize)>>,
}

impl<A: Word> Group<A> {
    fn new() -> Self {
        Self { candidates: Vec::new(), queue: BinaryHeap::new() }
    }

    fn push(&mut self, score: i64, parent: &Rc<Row<A>>, step: Option<Step<A>>) {
        self.queue.push(Reverse((score, self.candidates.len())));
        self.candidates.push(Candidate { parent: parent.clone(), step });
    }

    fn pop(&mut self) -> Option<(i64, Rc<Row<A>>)> {
        let Reverse((score, index)) = self.queue.pop()?;
        let Candidate { parent, step } = &self.candidates[index];
        Some((
            score,
            step.as_ref().map_or_else(|| parent.clone(), |step| Rc::new(parent.after(step))),
        ))
    }
}

pub(super) struct Beam<'a, A: Word> {
    partition: &'a Partition<A>,
    limits: &'a [u32],
    lookahead: Lookahead,
    neighbors: Neighbors,
    /// The rules to go, by the fingerprint of the debts. Most rows share theirs with many others.
    known: FxHashMap<u64, usize>,
    /// The work so far, and that after which it gives up.
    pub(super) steps: u64,
    allowed: u64,
}

impl<'a, A: Word> Beam<'a, A> {
    pub(super) fn new(partition: &'a Partition<A>, limits: &'a [u32], allowed: u64) -> Self {
        let lookahead = Lookahead::new(partition);
        Self {
            partition,
            limits,
            lookahead,
            neighbors: Neighbors::new(),
            known: FxHashMap::default(),
            steps: 0,
            allowed,
        }
    }

    /// A table of fewer than `limit` rules, if a beam of this `breadth` finds one.
    pub(super) fn search(
        &mut self,
        limit: usize,
        breadth: usize,
        monitor: &mut Monitor,
    ) -> Result<Option<Table<A, Target>>, Halt> {
        let owners = largest_first(self.partition, self.partition.targets().collect());
        let mut group = Group::new();
        for root in owners
            .into_iter()
            .take(ROOTS)
            .filter_map(|owner| Row::root(owner, self.partition, self.limits))
        {
            group.push(RULE, &Rc::new(root), None);
        }

        let total = tcam_bitmatcher::rule_count(self.partition) - 1;
        for to_go in (1..=total).rev() {
            monitor.report(total - to_go, total)?;
            group = self.advance(group, to_go, breadth, limit);
            if group.queue.is_empty() || self.steps > self.allowed {
                return Ok(None);
            }
        }
        // One rule can serve two steps, so a table may be smaller than its row has counted.
        let tables =
            std::iter::from_fn(|| group.pop()).take(breadth.min(64)).map(|(_, row)| row.table());
        Ok(tables.filter(|table| table.len() < limit).min_by_key(Table::len))
    }

    /// About how much memory each row of the breadth takes, with the candidates that it leads to.
    pub(super) fn bytes_per_row(&self) -> usize {
        let ranges: usize = self.limits.iter().map(|&limit| limit as usize).sum();
        let word = size_of::<(A, usize)>() + self.partition.width().bits() as usize / 8;
        2 * ((ranges + 2 * self.limits.len()) * word + 24 * (size_of::<Candidate<A>>() + word))
    }

    /// The price of a range. It falls as the rules that could use a spare one run out.
    fn range_price(&self, to_go: usize) -> i64 {
        RANGE.min(RANGE * 2 * to_go as i64 / (3 * self.limits.len() as i64))
    }

    /// Takes the best rows of a group one step further, and returns the next group.
    fn advance(
        &mut self,
        mut group: Group<A>,
        to_go: usize,
        breadth: usize,
        limit: usize,
    ) -> Group<A> {
        let (mut next, mut seen) = (Group::new(), FxHashSet::default());
        self.known.clear();
        self.lookahead.focus(to_go - 1);
        while seen.len() < breadth + if next.queue.is_empty() { PATIENCE } else { 0 }
            && let Some((score, row)) = group.pop()
        {
            self.steps += 3 * (row.ranges.len() + row.debts.len()) as u64;
            let debts = row
                .debts
                .iter()
                .enumerate()
                .fold(0, |all, (target, debt)| all ^ debt.fingerprint(target));
            if !seen
                .insert(row.ranges.iter().fold(debts, |all, range| mix(all ^ range.target as u64)))
            {
                continue;
            }
            find_neighbors(&row, &mut self.neighbors);
            let price = self.range_price(to_go - 1);
            let ahead = RULE * (row.rules as i64 + 1)
                + UNMET_DIGIT * self.lookahead.unmet(&self.neighbors)
                + price * row.ranges.len() as i64;
            let may_detour = row.rules + 1 + to_go < limit;

            let (shifts, insertions) = options(&row);
            for step in shifts {
                match self.rules_to_go(&row, debts, &step).cmp(&to_go) {
                    Ordering::Less => next.push(ahead, &row, Some(step)),
                    Ordering::Equal if may_detour => group.push(score + RULE, &row, Some(step)),
                    _ => {}
                }
            }

            self.steps += 6 * insertions.len() as u64;
            let cost = |step: &Step<A>| {
                price + UNMET_DIGIT * self.lookahead.change(&row, &self.neighbors, step)
            };
            let mut insertions =
                Vec::from_iter(insertions.into_iter().map(|step| (cost(&step), step)));
            insertions.sort_by_cached_key(|(cost, _)| *cost);
            let full = next.queue.len() + INSERTIONS_KEPT;
            for (cost, step) in insertions.into_iter().take(INSERTIONS_TRIED) {
                // Only a target's first range is worth a detour.
                let is_first = row.spare[step.to] == self.limits[step.to];
                match self.rules_to_go(&row, debts, &step).cmp(&to_go) {
                    Ordering::Less => next.push(ahead + cost, &row, Some(step)),
                    Ordering::Equal if may_detour && is_first => {
                        group.push(score + RULE + cost, &row, Some(step))
                    }
                    _ => {}
                }
                if next.queue.len() == full {
                    break;
                }
            }
        }
        next
    }

    /// The rules to go after `step`, where `debts` is the fingerprint of those before it.
    fn rules_to_go(&mut self, row: &Row<A>, mut debts: u64, step: &Step<A>) -> usize {
        let from = row.owner(step);
        for (target, gains) in [(from, false), (step.to, true)] {
            debts ^= row.debts[target].fingerprint(target)
                ^ row.debts[target].after(step.level, gains).fingerprint(target);
        }
        *self.known.entry(debts).or_insert_with(|| {
            self.steps += 2 * row.debts.len() as u64 + 4 * u64::from(row.width.bits());
            row.rules_to_go(Some((from, step.level, step.to)))
        })
    }
}

/// The steps that serve the largest debt: those that move a boundary, and those that make a range.
fn options<A: Word>(row: &Row<A>) -> (Vec<Step<A>>, Vec<Step<A>>) {
    let served = (0..row.debts.len())
        .max_by_key(|&target| &row.debts[target].size)
        .expect("there are targets");
    let (debt, mut shifts, mut insertions) = (&row.debts[served], Vec::new(), Vec::new());
    // The largest block that fits the debt, and the next if the debt is nearer to that.
    let Some(fitting) = debt.size.bit_len().checked_sub(1) else { return (shifts, insertions) };
    let overshoots = fitting > 0 && debt.size.has_bit(fitting - 1);
    for level in fitting..=fitting + u32::from(overshoots) {
        let is_partner = |target: usize| {
            let other = &row.debts[target];
            target != served
                && other.is_surplus != debt.is_surplus
                && other.size.bit_len() + PARTNER_LEVELS > level
        };
        let partners = Vec::from_iter((0..row.debts.len()).filter(|&target| is_partner(target)));
        for range in 0..row.ranges.len() {
            let (owner, first, last) =
                (row.ranges[range].target, row.first(range), row.last(range));
            // A surplus comes out of the served target's ranges, and what it lacks out of others'.
            if (owner == served) != debt.is_surplus || last.minus(first).bit_len() <= level {
                continue;
            }
            let takers = match debt.is_surplus {
                true => &partners[..],
                false if is_partner(owner) => std::slice::from_ref(&served),
                false => &[],
            };
            let left_end = (first.clone(), row.target(range.wrapping_sub(1)));
            let right_end = (last.minus(&A::ones(level)), row.target(range + 1));
            for (first, neighbor) in [left_end, right_end] {
                let step = |to| Step { range, first: first.clone(), level, to };
                if let Some(neighbor) = neighbor
                    && (debt.is_surplus || neighbor == served)
                {
                    shifts.push(step(neighbor));
                }
                // A new range must be an aligned block.
                if first.lowest_bit() >= level {
                    let is_open = |&to: &usize| row.spare[to] > 0 && Some(to) != neighbor;
                    insertions.extend(takers.iter().copied().filter(is_open).map(step));
                }
            }
        }
    }
    (shifts, insertions)
}
