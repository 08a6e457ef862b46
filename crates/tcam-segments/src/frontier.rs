//! Counting rules one range at a time. Shared with `tcam-order`; not a stable interface.
//!
//! ORTC gives each node the candidate colors that its children share or, if they share none, all of
//! theirs. A smallest table has one rule for each node of the second kind, a *clash*, and one for
//! the root. Run from left to right up to a boundary b, that pass leaves one finished subtree for
//! each set bit of b:
//!
//! ```text
//!   b = 1101:   [ 8 leaves      ][ 4     ][1] b
//!   colors      1 1 1 1 1 2 2 2   2 2 3 3  3
//!   candidates  {1, 2}            {2, 3}  {3}
//!   cut         no                no       no      as bits, 0000
//!   mixed       no                yes      no      as bits, 0100
//! ```
//!
//! Every color is one range, so two finished subtrees can share only the color that crosses from
//! one to the next, and none is shared with anything after b. Two bits for each subtree say all that
//! matters later: the middle one above is mixed, because it shares 2 to its left but 3 to its right.
//! `docs/ordering.md` in the repository has the argument.

use tcam_core::{Partition, Shape, Target, Word};

/// What the ranges before a boundary leave to those after it. The boundary itself is the caller's
/// to keep.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Frontier<A> {
    /// The clashes inside the finished subtrees.
    pub clashes: u32,
    /// The subtrees that share no candidate with the next smaller one.
    cut: A,
    /// The subtrees that are cut, or whose color shared to the left is not the one shared to the
    /// right.
    mixed: A,
}

/// The unfinished node above a boundary, as a new range fills it.
struct Climb {
    clashes: u32,
    /// The new range's color is a candidate.
    new: bool,
    /// The color that enters the node from the left is a candidate.
    old: bool,
}

impl<A: Word> Frontier<A> {
    /// The frontier at `end`, after a range from the boundary `start`. Needs `start < end < 2^W`.
    #[inline(always)]
    pub fn advance(&self, start: &A, end: &A) -> Self {
        // The range finishes the subtree at `top`, and fills all smaller ones with its color.
        let top = start.xor(end).bit_len().saturating_sub(1);
        let Climb { clashes, new, old } = self.climb(start, top);
        let below = A::ones(top);
        let flag = |set: bool, level| A::from(u32::from(set)).up(level);

        // Flags that can no longer matter stay clear, so that equal futures compare equal.
        let larger = start.and_not(&below).lowest_bit();
        let has_larger = !start.and_not(&below).is_clear();
        let has_smaller = !end.and(&below).is_clear();
        // The next larger subtree is cut unless its last color is a candidate of the new one.
        let severed = if has_larger && !old { A::pow2(larger) } else { A::ZERO };
        let cut = self.cut.and_not(&below).or(&severed).or(&flag(has_smaller && !new, top));
        // The new subtree shares the new color to its right, so any color to its left is another.
        let linked = has_larger && !cut.has_bit(larger);
        let mixed = self.mixed.and_not(&below).or(&cut).or(&flag(has_smaller && linked, top));
        Self { clashes, cut, mixed }
    }

    /// The rules of the whole table if one last range runs from the boundary `start` to 2^`width`.
    #[inline(always)]
    pub fn finish(&self, start: &A, width: u32) -> u32 {
        self.climb(start, width).clashes + 1
    }

    /// Whether this frontier ends in no more rules than `other`, at the same boundary, whatever
    /// ranges follow. A subtree with worse flags costs at most one rule.
    #[inline(always)]
    pub fn dominates(&self, other: &Self) -> bool {
        let worse = self.cut.and_not(&other.cut).or(&self.mixed.and_not(&other.mixed));
        self.clashes <= other.clashes && self.clashes + worse.bit_count() <= other.clashes
    }

    /// Fills the node at level `top` above `start` with a new color.
    #[inline(always)]
    fn climb(&self, start: &A, top: u32) -> Climb {
        // Below the first flag there are just two colors. They clash at the boundary's signed
        // digits.
        let plain = self.mixed.lowest_bit().min(top);
        let digits = signed_digits(start);
        let mut clashes = self.clashes + digits.and(&A::ones(plain)).bit_count();
        // What happened at the level below `plain`, if there is one, leaves one color or both.
        let (clashed, set) = (digits.up(1).has_bit(plain), start.up(1).has_bit(plain));
        let (mut new, mut old) = (clashed || !set, clashed || set);

        for level in plain..top {
            if start.has_bit(level) {
                // The sibling is a finished subtree on the left, which can share the old color.
                if old && !self.cut.has_bit(level) {
                    (new, old) = (false, !self.mixed.has_bit(level));
                } else {
                    (clashes, old) = (clashes + 1, true);
                }
            } else if new {
                // The sibling on the right is all of the new color.
                old = false;
            } else {
                (clashes, new) = (clashes + 1, true);
            }
        }
        Climb { clashes, new, old }
    }
}

/// The rules that a boundary at `end` adds at least, to a table whose last boundary is `start`.
///
/// They are those inside the largest block that holds `end` but not `start`, which had one color.
/// This takes a fraction of the time of an exact count, and rules out most ranges that a search tries.
#[inline(always)]
pub fn least_added<A: Word>(start: &A, end: &A) -> u32 {
    let top = start.xor(end).bit_len().saturating_sub(1);
    signed_digits(end).and(&A::ones(top)).bit_count()
}

/// The places of the nonzero digits when `number` is written with the fewest ±2^i: its non-adjacent
/// form.
#[inline(always)]
pub fn signed_digits<A: Word>(number: &A) -> A {
    let half = number.down(1);
    half.xor(&number.plus(&half))
}

/// N(P, σ) for the parts in `order`.
pub(crate) fn rule_count<A: Word>(
    partition: &Partition<A>,
    order: impl Iterator<Item = Target>,
) -> usize {
    let Shape::Split(parts) = partition.shape() else { return 1 };
    let mut parts = order.map(|target| &parts[target.index()]).filter(|part| !part.is_clear());
    let (mut frontier, mut start, mut rules) = (Frontier::default(), A::ZERO, 0);
    let mut part = parts.next();
    while let (Some(size), next @ Some(_)) = (part, parts.next()) {
        let end = start.plus(size);
        frontier = frontier.advance(&start, &end);
        // Taken out at each step, the count cannot overflow the frontier's.
        rules += core::mem::take(&mut frontier.clashes) as usize;
        (start, part) = (end, next);
    }
    rules + frontier.finish(&start, partition.width().bits()) as usize
}
