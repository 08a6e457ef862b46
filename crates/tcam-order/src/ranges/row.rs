//! A table under construction: a row of ranges, and what each target is still owed.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use tcam_core::{AddressRange, Count, Partition, RangeMap, Table, Target, Width, Word};
use tcam_ortc::{Holes, compress_ranges};
use tcam_segments::frontier::signed_digits;

/// How far a target is from its part.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Debt<A> {
    pub(super) size: A,
    /// Whether it has too much. Zero is no surplus.
    pub(super) is_surplus: bool,
}

impl<A: Word> Debt<A> {
    fn between(held: &Count<A>, part: &Count<A>) -> Self {
        let size = held.max(part).checked_sub(held.min(part)).and_then(|size| size.to_word());
        Self { size: size.expect("no target has or is owed everything"), is_surplus: held > part }
    }

    /// The debt after the target gains a block, or loses one.
    pub(super) fn after(&self, level: u32, gains: bool) -> Self {
        let block = A::pow2(level);
        if self.is_surplus == gains || self.size.is_clear() {
            Self { size: self.size.plus(&block), is_surplus: gains }
        } else if self.size > block {
            Self { size: self.size.minus(&block), ..*self }
        } else {
            Self { is_surplus: gains && self.size < block, size: block.minus(&self.size) }
        }
    }

    /// The fewest blocks that settle it.
    pub(super) fn digits(&self) -> u32 {
        signed_digits(&self.size).bit_count()
    }

    /// What the target must still gain, modulo 2^`width`.
    fn residue(&self, width: u32) -> A {
        if self.is_surplus {
            A::ones(width).minus(&self.size).plus(&A::from(1))
        } else {
            self.size.clone()
        }
    }

    /// A hash, such that those of all targets can be combined with XOR.
    pub(super) fn fingerprint(&self, target: usize) -> u64 {
        mix(FxBuildHasher.hash_one((target, self)))
    }
}

pub(super) fn mix(hash: u64) -> u64 {
    let hash = (hash ^ hash >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    hash ^ hash >> 29
}

/// A rule that takes a block out of one range, and gives it to another target.
#[derive(Debug, Clone)]
pub(super) struct Step<A> {
    /// The index of the range, of which some addresses must remain.
    pub(super) range: usize,
    pub(super) first: A,
    pub(super) level: u32,
    pub(super) to: usize,
}

/// It ends where the next one starts.
#[derive(Debug, Clone)]
pub(super) struct Range<A> {
    pub(super) first: A,
    pub(super) target: usize,
}

#[derive(Debug, Clone)]
pub(super) struct Row<A: Word> {
    pub(super) width: Width<A>,
    pub(super) ranges: Vec<Range<A>>,
    pub(super) debts: Vec<Debt<A>>,
    /// How many more ranges each target may get.
    pub(super) spare: Vec<u32>,
    pub(super) rules: usize,
}

impl<A: Word> Row<A> {
    /// The row of a table whose targets have addresses in `partition`, unless one has more ranges
    /// than its limit. At least two parts are positive.
    pub(super) fn of(
        table: &Table<A, Target>,
        partition: &Partition<A>,
        limits: &[u32],
    ) -> Option<Self> {
        let (mut ranges, mut spare) = (Vec::new(), limits.to_vec());
        for (range, target) in table.ranges() {
            spare[target.index()] = spare[target.index()].checked_sub(1)?;
            ranges.push(Range { first: range.first(), target: target.index() });
        }
        let held = table.to_partition(limits.len()).ok()?;
        let debts =
            held.parts().zip(partition.parts()).map(|(held, part)| Debt::between(&held, &part));
        Some(Self {
            width: table.width(),
            ranges,
            debts: debts.collect(),
            spare,
            rules: table.len(),
        })
    }

    /// The row of one rule, unless `owner` may have no range.
    pub(super) fn root(owner: Target, partition: &Partition<A>, limits: &[u32]) -> Option<Self> {
        let rule = tcam_core::Rule::new(tcam_core::Prefix::root(partition.width()), owner);
        Self::of(&Table::new(partition.width(), [rule]).ok()?, partition, limits)
    }

    pub(super) fn first(&self, range: usize) -> &A {
        &self.ranges[range].first
    }

    pub(super) fn last(&self, range: usize) -> A {
        self.ranges
            .get(range + 1)
            .map_or_else(|| self.width.last_address(), |next| next.first.minus(&A::from(1)))
    }

    /// The target of a range, unless the index is beyond either end of the row.
    pub(super) fn target(&self, range: usize) -> Option<usize> {
        self.ranges.get(range).map(|range| range.target)
    }

    pub(super) fn owner(&self, step: &Step<A>) -> usize {
        self.ranges[step.range].target
    }

    /// Whether the block of `step` is at the left end of its range, and whether at the right.
    fn ends(&self, step: &Step<A>) -> (bool, bool) {
        (
            step.first == *self.first(step.range),
            step.first.plus(&A::ones(step.level)) == self.last(step.range),
        )
    }

    /// The target beyond the end of the range at which the block lies.
    pub(super) fn neighbor(&self, step: &Step<A>) -> Option<usize> {
        match self.ends(step) {
            (true, _) => self.target(step.range.wrapping_sub(1)),
            (_, true) => self.target(step.range + 1),
            _ => None,
        }
    }

    /// Whether the targets have the ranges to spare that `step` takes.
    pub(super) fn allows(&self, step: &Step<A>) -> bool {
        let is_inside = self.ends(step) == (false, false);
        self.neighbor(step) == Some(step.to)
            || self.spare[step.to] > 0 && (!is_inside || self.spare[self.owner(step)] > 0)
    }

    /// The row after a step that it [`allows`](Self::allows).
    ///
    /// ```text
    ///   a a a b b  →  a a b b b      to the neighbor: a boundary moves
    ///   a a a b b  →  a a c b b      at an end: c has one more range
    ///   a a a b b  →  a c a b b      inside: so has a
    /// ```
    pub(super) fn after(&self, step: &Step<A>) -> Self {
        let (mut row, from) = (self.clone(), self.owner(step));
        let (at, beyond) = (step.range, step.first.plus(&A::pow2(step.level)));
        let block = Range { first: step.first.clone(), target: step.to };
        let rest = Range { first: beyond.clone(), target: from };
        let is_shift = self.neighbor(step) == Some(step.to);
        match self.ends(step) {
            (true, _) if is_shift => row.ranges[at].first = beyond,
            (_, true) if is_shift => row.ranges[at + 1].first = step.first.clone(),
            (true, _) => {
                row.ranges[at].target = step.to;
                row.ranges.insert(at + 1, rest);
            }
            (_, true) => row.ranges.insert(at + 1, block),
            _ => {
                row.ranges.splice(at + 1..at + 1, [block, rest]);
                row.spare[from] -= 1;
            }
        }
        row.spare[step.to] -= u32::from(!is_shift);
        row.debts[from] = self.debts[from].after(step.level, false);
        row.debts[step.to] = self.debts[step.to].after(step.level, true);
        row.rules += 1;
        row
    }

    /// The rules that are still needed if ranges are free: Bit Matcher on the debts. With a
    /// `transfer` as `(from, level, to)`, those that are needed after it.
    pub(super) fn rules_to_go(&self, transfer: Option<(usize, u32, usize)>) -> usize {
        let width = self.width.bits();
        let mut residues = smallvec::SmallVec::<[A; 32]>::from_iter(
            self.debts.iter().map(|debt| debt.residue(width)),
        );
        if let Some((from, level, to)) = transfer {
            residues[from] = self.debts[from].after(level, false).residue(width);
            residues[to] = self.debts[to].after(level, true).residue(width);
        }
        tcam_bitmatcher::transfers(&residues, width)
    }

    /// The smallest table for these ranges.
    pub(super) fn table(&self) -> Table<A, Target> {
        let range = |at: usize| {
            AddressRange::new(self.first(at).clone(), self.last(at)).expect("no range is empty")
        };
        let ranges =
            (0..self.ranges.len()).map(|at| (range(at), Target::new(self.ranges[at].target)));
        compress_ranges(
            &RangeMap::new(self.width, ranges).expect("the ranges are in a row"),
            Holes::Keep,
        )
    }
}
