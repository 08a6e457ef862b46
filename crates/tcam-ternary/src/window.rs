//! The searches proper. They work on the top [`MOST_BITS`] bits of an address at most, the
//! *window*, where a pattern is two machine words. This file leads into the window and out again.
//!
//! A `draft` is a list that is being built. `overlaps` counts what a further rule would take from
//! it, `climb` looks for a good one, and the `beam` adds one after another to many drafts. The
//! `exhaustive` search tries every short list.

pub(crate) mod beam;
mod climb;
pub(crate) mod draft;
pub(crate) mod exhaustive;
mod overlaps;

use std::collections::{BTreeMap, VecDeque};

use tcam_core::{BigUint, Partition, Prefix, Receiver, Sequence, Target, Transaction, Width, Word};

use self::draft::{Cube, Line};
use crate::{Pattern, TernaryRule, TernaryTable};

/// With more bits, the sums in `overlaps` could overflow, and a float would not hold a part.
pub(crate) const MOST_BITS: u32 = 48;

/// A split of the window. Only the targets that have a part take part, under numbers of their own.
pub(crate) struct Window {
    pub(crate) bits: u32,
    pub(crate) targets: Vec<Target>,
    pub(crate) parts: Vec<i64>,
    /// The rules of the smallest prefix table for these parts.
    pub(crate) prefix_rules: usize,
}

impl Window {
    /// The window for a partition of at most [`MOST_BITS`] bits.
    pub(crate) fn new(partition: &Partition<u64>) -> Self {
        let part = |target: &Target| partition.part(*target).to_word().unwrap_or_default() as i64;
        let targets = Vec::from_iter(partition.targets().filter(|target| part(target) > 0));
        Self {
            bits: partition.width().bits(),
            parts: targets.iter().map(part).collect(),
            targets,
            prefix_rules: tcam_bitmatcher::rule_count(partition),
        }
    }

    /// The window for any partition, and the transactions that are too small for it.
    ///
    /// Bit Matcher makes those first, and they round every part to whole cells of the window.
    pub(crate) fn with_tail<A: Word>(partition: &Partition<A>) -> (Self, Sequence) {
        let below = partition.width().bits().saturating_sub(MOST_BITS);
        let tail = tcam_bitmatcher::sequence(partition).into_iter();
        let tail: Sequence = tail.filter(|transaction| transaction.level < below).collect();
        let rounded = tail.apply(partition).expect("it starts a sequence for this partition");
        let cells = rounded.into_iter().map(|part| {
            u64::try_from(BigUint::from(part) >> below).expect("the window has 48 bits")
        });
        (Self::new(&Partition::new(cells).expect("the cells fill the window")), tail)
    }

    /// The same `lines` with their bits in another order, which changes no count. The bits on which
    /// the most addresses depend come first, so real traffic need be evenly spread over only those,
    /// as it is with prefixes.
    fn with_bits_sorted(&self, lines: &[Line]) -> Vec<Line> {
        let matched = |line: &Line| 1u64 << (self.bits - line.cube.mask.count_ones());
        let dependents = |&bit: &u32| -> u64 {
            lines.iter().filter(|line| line.cube.mask >> bit & 1 == 1).map(matched).sum()
        };
        let mut order = Vec::from_iter(0..self.bits);
        order.sort_by_cached_key(dependents);
        let sorted = |word: u64| order.iter().rfold(0, |sorted, bit| sorted << 1 | word >> bit & 1);
        let line = |&Line { cube, target }| Line {
            cube: Cube { value: sorted(cube.value), mask: sorted(cube.mask) },
            target,
        };
        lines.iter().map(line).collect()
    }

    /// The table of `width` bits that has these `lines` in its window, without any that wins no
    /// address. `None` if its addresses cannot be counted.
    ///
    /// The transactions of `tail` are undone from the largest down. Each becomes a rule on top of
    /// the list, which takes its block out of one cell that its receiver owns.
    pub(crate) fn table<A: Word>(
        &self,
        width: Width<A>,
        lines: &[Line],
        tail: &Sequence,
    ) -> Option<TernaryTable<A, Target>> {
        let below = width.bits() - self.bits;
        let lift =
            |word: u64| A::from_big(&word.into()).expect("the window fits the word").up(below);
        let rule = |Line { cube: Cube { value, mask }, target }| {
            let pattern =
                Pattern::new(width, lift(value), lift(mask)).expect("a cube is a pattern");
            TernaryRule::new(pattern, self.targets[target])
        };
        let coarse =
            TernaryTable::new(width, self.with_bits_sorted(lines).into_iter().map(rule)).ok()?;
        let won = tcam_masks::internal::count(&coarse).ok()?;

        // The first address of a block that each target still has. It is larger than any that the
        // target has yet to give, as Bit Matcher lets a target trade at most once at each level.
        let mut blocks = BTreeMap::new();
        let mut rules = VecDeque::new();
        for (rule, won) in coarse.into_iter().zip(won).filter(|(_, won)| !won.count.is_zero()) {
            blocks.insert(Receiver::from(rule.label), won.example);
            rules.push_back(rule);
        }
        for &Transaction { level, sender, receiver } in tail.iter().rev() {
            // The receiver gives the upper half of a block of twice the size, and keeps the lower.
            let first = blocks[&receiver].or(&A::pow2(level));
            let prefix = Prefix::at_level(width, &first, level);
            rules.push_front(TernaryRule::new(prefix.into(), sender));
            blocks.insert(sender.into(), first);
        }
        TernaryTable::new(width, rules).ok()
    }
}
