//! The partition with the fewest rules, when each part may be anywhere in an interval.
//!
//! While a choice of only even parts exists, one of those is best, so the problem is halved. When
//! none exists, each part is down to two neighboring values, and the larger goes to the parts that
//! Bit Matcher would have receive.
//!
//! # Why that is exact
//!
//! Three facts are used about λ, the fewest rules of a partition. One *transaction*, which moves a
//! power of two from one part to another, changes it by at most one. Doubling all parts does not
//! change it. And if m parts are odd, Bit Matcher's m/2 transactions of size one lower it by
//! exactly m/2.
//!
//! **If the intervals allow a choice of only even parts, some best choice is of that kind.** Take a
//! best choice with m odd parts, and apply those m/2 transactions. They push at most m/2 parts one
//! above their interval, and at most m/2 one below. A transaction of size two repairs one of each
//! kind, or one of them against a part with room, which exists because an even choice does. At most
//! m/2 repairs give an even choice, so it needs no more rules. Halve all intervals, which keeps
//! them equally long, and repeat. A total of 1 ends this, with one rule.
//!
//! **When they cannot, each part is down to two neighboring values.** There are two causes.
//!
//! - Some interval is a single odd number. All intervals have the same real length, or are cut
//!   short at zero, so none has more than two values.
//! - The highest even values hᵢ sum to too little, by d. Then some best choice gives hᵢ + 1 to d
//!   parts and hᵢ to the others. Take any choice, and apply its m/2 transactions. Say that u ≤ m/2
//!   parts end at hᵢ + 2; the others end at hᵢ or below, short by 2u − d in all. At least d parts
//!   can take hᵢ + 1. Choose d of them, as many as possible, up to d/2, from outside the u. Each of
//!   the u parts then gives up one or two addresses in a single transaction, to a chosen part or
//!   one that is short. So u transactions reach a choice of the wanted form. The case in which the
//!   lowest even values sum to too much is the mirror image.
//!
//! **The higher value goes to the parts whose lower value is largest with its bits reversed.** Let
//! a have a one and b a zero in the lowest bit in which they differ. Then (a + 1, b) needs no more
//! rules than (a, b + 1), beside any other parts. Apply Bit Matcher's transactions of size one to
//! the second partition, and copy them for the other parts of the first.
//!
//! - If a is odd and b even, the first has two odd parts fewer, and so a transaction to spare. If a
//!   and b + 1 both go up, one other part that went down goes up instead, and the reverse if both
//!   go down. At most one transaction of size two then makes the two results equal.
//! - Otherwise each pair has exactly one odd part, and we move those two the same way. The results
//!   are equal, or their halves are a pair of the same kind that differs one bit lower, so
//!   induction on that bit applies.

use std::cmp::Ordering;

use tcam_core::{Partition, Word};

/// The values from `low` through `high`, or none if `high` is less.
pub(crate) struct Interval<A> {
    pub(crate) low: A,
    pub(crate) high: A,
}

impl<A: Word> Interval<A> {
    /// Its multiples of 2^`level`, divided by that.
    fn coarser(&self, level: u32) -> Self {
        let is_between = self.low.lowest_bit() < level;
        Self {
            low: self.low.down(level).plus(&A::from(is_between.into())),
            high: self.high.down(level),
        }
    }
}

/// Why the parts cannot all be even, which decides the two values of each.
#[derive(Clone, Copy)]
enum Obstacle {
    /// No interval has more than two values.
    Narrow,
    /// Each part takes its highest even value, or the odd one above.
    EvenHighsTooLow,
    /// Each part takes its lowest even value, or the odd one below.
    EvenLowsTooHigh,
}

/// A partition of 2^`width` with the fewest rules, if the intervals hold any.
///
/// They must end below 2^`width`. Either all start at zero, or each is zero alone or the integers
/// within one distance of some real number, cut off at zero.
pub(crate) fn simplest<A: Word>(intervals: Vec<Interval<A>>, width: u32) -> Option<Partition<A>> {
    let at = |level| intervals.iter().map(move |interval| interval.coarser(level));
    let is_feasible = |level: u32| {
        at(level).all(|interval| interval.low <= interval.high)
            && compare_sum(at(level).map(|interval| interval.low), width - level).is_le()
            && compare_sum(at(level).map(|interval| interval.high), width - level).is_ge()
    };
    let levels: Vec<u32> = (0..width).collect();
    let level = levels.partition_point(|&level| is_feasible(level)).checked_sub(1)? as u32;

    // Each part now takes its base, or if it may, one more.
    let bits = width - level;
    let one = A::from(1);
    let even_highs = at(level + 1).map(|interval| interval.high);
    let are_narrow = at(level).all(|interval| interval.high.minus(&interval.low) <= one);
    let obstacle = if are_narrow {
        Obstacle::Narrow
    } else if compare_sum(even_highs, bits - 1).is_lt() {
        Obstacle::EvenHighsTooLow
    } else {
        Obstacle::EvenLowsTooHigh
    };
    let mut parts = Vec::with_capacity(intervals.len());
    let mut liftable = Vec::new();
    for Interval { low, high } in at(level) {
        let (base, may_rise) = match obstacle {
            Obstacle::Narrow => (low, true),
            Obstacle::EvenHighsTooLow => (high.and_not(&one), true),
            Obstacle::EvenLowsTooHigh => (low.clone(), low.has_bit(0)),
        };
        if may_rise && base < high {
            liftable.push(parts.len());
        }
        parts.push(base);
    }

    // Modulo 2^64 is enough, as fewer than k addresses are missing.
    let sum = parts.iter().fold(0u64, |sum, part| sum.wrapping_add(part.limb(0)));
    let missing = 1u64.checked_shl(bits).unwrap_or(0).wrapping_sub(sum) as usize;
    debug_assert!(missing <= liftable.len(), "the intervals hold a partition at this level");
    if missing < liftable.len() {
        liftable.select_nth_unstable_by(missing, |&a, &b| {
            bit_reversed(&parts[b], &parts[a]).then(b.cmp(&a))
        });
    }
    for &at in &liftable[..missing] {
        parts[at] = parts[at].plus(&one);
    }
    Some(Partition::new(parts.iter().map(|part| part.up(level))).expect("the parts sum to 2^W"))
}

/// Compares a sum of words with 2^`bits`, either of which may not fit a word.
fn compare_sum<A: Word>(values: impl Iterator<Item = A>, bits: u32) -> Ordering {
    let mut values = values.filter(|value| !value.is_clear());
    let mut room = A::ones(bits);
    while let Some(value) = values.next() {
        if value > room {
            let is_exact = value.minus(&A::from(1)) == room && values.next().is_none();
            return if is_exact { Ordering::Equal } else { Ordering::Greater };
        }
        room = room.minus(&value);
    }
    Ordering::Less
}

/// Bit Matcher's order: the lowest bit in which two numbers differ decides.
fn bit_reversed<A: Word>(a: &A, b: &A) -> Ordering {
    let bit = a.xor(b).lowest_bit();
    a.has_bit(bit).cmp(&b.has_bit(bit))
}
