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
//! one to the next, and none is shared with anything after b. Two bits for each subtree say all
//! that matters later: the middle one above is mixed, because it shares 2 to its left but 3 to its
//! right.
//!
//! # The state
//!
//! The set S of placed parts fixes b = ΣS. Besides S, the state is a *frontier*: the clashes so
//! far, and one of three values for each finished subtree T.
//!
//! | Value | Meaning |
//! |---|---|
//! | cut | T and the next smaller subtree have no candidate in common |
//! | mixed | They have one, but it is not the color that T has in common with the next larger subtree |
//! | plain | They have one, and it is that same color, or T has none in common with the larger one |
//!
//! # Why that is enough
//!
//! Each color is one range, so the only color that two siblings can share is the one that crosses
//! the line between them. No color crosses b. So a finished subtree's candidates can matter in two
//! ways only: its rightmost color may be shared with its sibling, and its leftmost color may be
//! passed up and shared with the next larger subtree.
//!
//! Climb from b while a new range fills the path. Two bits describe the current node: whether the
//! new color is a candidate (*new*), and whether the color that enters from the left is (*old*). At
//! the start, *new* holds and *old* does not.
//!
//! | The sibling | No clash if | Then | After a clash |
//! |---|---|---|---|
//! | A finished subtree T, on the left | *old*, and T is not cut | Only the shared color remains: *new* is lost, and *old* stays unless T is mixed | *old* holds |
//! | All of the new color, on the right | *new* | Only the new color remains: *old* is lost | *new* holds |
//!
//! The climb ends at the highest bit in which b and the next boundary differ. That node is now
//! finished, and the values are set from the larger subtree down:
//!
//! 1. The next larger subtree becomes cut unless *old* holds.
//! 2. The new subtree is cut unless *new* holds. Otherwise it is mixed if the next larger one
//!    exists and is not cut, and else plain.
//! 3. All smaller subtrees are of the new color, and plain.
//!
//! The smallest subtree is always stored as plain: a climb reaches it without *old*, so its value
//! cannot matter. Nothing here looks at more than the state.
//!
//! # Why dominance is safe
//!
//! At the same boundary, frontier F *dominates* G if F's clashes, plus the number of subtrees where
//! F's value is worse than G's (cut is worse than mixed, and mixed than plain), are at most G's
//! clashes.
//!
//! Fix the ranges that follow. Their cost is that of the best coloring of the rest of the trie, in
//! which a finished subtree is a leaf that is free under a parent of one of its candidates, and
//! costs one otherwise. The values say which of these leaves accept the same color: a run of
//! subtrees that are not cut shares colors between neighbors, and one color runs on through a plain
//! subtree but not through a mixed one. Every choice of values describes such a problem, and the
//! climb solves it.
//!
//! Now make T's value worse, and repair a best coloring. The parents of the finished subtrees lie
//! on one path. If a color ran through T and now stops there, give the stretch of the path below
//! T's parent the second color: that adds at most one conflict, where the path changes. This covers
//! mixed and cut alike. Making a value better only merges two colors into one, which adds no
//! conflict. So F ends in no more rules than G, and G can be dropped. Two to three frontiers remain
//! for a typical set.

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
    /// right. So it has every bit of `cut`.
    mixed: A,
}

/// The unfinished node above a boundary, as a new range fills it and it rises one level at a time.
struct Climb {
    clashes: u32,
    /// Whether the new range's color is a candidate of the node.
    has_new: bool,
    /// Whether the color that enters the node from the left is a candidate. Every clash on the left
    /// sets it, even if no such color exists. The next subtree on the left is cut then, and so
    /// ignores it.
    has_old: bool,
}

impl Climb {
    /// Joins the node with a finished subtree on its left. The two can share only the old color.
    #[inline(always)]
    fn join_finished(&mut self, is_cut: bool, is_mixed: bool) {
        if self.has_old && !is_cut {
            // Only the shared color remains. It enters the parent from the left too, unless the
            // subtree is mixed.
            self.has_new = false;
            self.has_old = !is_mixed;
        } else {
            self.clashes += 1;
            self.has_old = true;
        }
    }

    /// Joins the node with a subtree on its right, all of which has the new color.
    #[inline(always)]
    fn join_new(&mut self) {
        if self.has_new {
            self.has_old = false;
        } else {
            self.clashes += 1;
            self.has_new = true;
        }
    }
}

impl<A: Word> Frontier<A> {
    /// The frontier at `end`, after a range from the boundary `start`. Needs `start < end < 2^W`.
    #[inline(always)]
    pub fn advance(&self, start: &A, end: &A) -> Self {
        debug_assert!(start < end);
        // The range finishes a subtree at the level `top`. All smaller ones are of its color, and
        // have no flags.
        let top = highest_difference(start, end);
        let finished = self.climb(start, top);
        let below = A::ones(top);
        let mut cut = self.cut.and_not(&below);
        let mut mixed = self.mixed.and_not(&below);

        // Each bit of `larger` is a subtree that stays, and the lowest is the neighbor of the
        // finished one. That neighbor is cut unless its last color is a candidate of the finished
        // one.
        let larger = start.and_not(&below);
        if !larger.is_clear() && !finished.has_old {
            cut = cut.or(&A::pow2(larger.lowest_bit()));
        }
        // The flags of the smallest subtree cannot matter. They stay clear, so that equal futures
        // compare equal.
        let has_smaller = !end.and(&below).is_clear();
        if has_smaller && !finished.has_new {
            cut = cut.or(&A::pow2(top));
        }
        // The finished subtree shares the new color to its right, so a color that it shares to its
        // left is another.
        let shares_to_left = !larger.is_clear() && !cut.has_bit(larger.lowest_bit());
        if has_smaller && shares_to_left {
            mixed = mixed.or(&A::pow2(top));
        }
        Self { clashes: finished.clashes, mixed: mixed.or(&cut), cut }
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

    /// Fills the node at level `top` above `start` with a new color. At each level, the sibling is
    /// a finished subtree if `start` has that bit, and else all of the new color.
    #[inline(always)]
    fn climb(&self, start: &A, top: u32) -> Climb {
        let plain_levels = self.mixed.lowest_bit().min(top);
        let mut climb = self.climb_plain_levels(start, plain_levels);
        for level in plain_levels..top {
            if start.has_bit(level) {
                climb.join_finished(self.cut.has_bit(level), self.mixed.has_bit(level));
            } else {
                climb.join_new();
            }
        }
        climb
    }

    /// The climb through the lowest `levels`, at which no subtree has a flag, without a loop.
    ///
    /// There are just two colors there, one on each side of `start`. They clash exactly at the
    /// signed digits of `start`, since a lone set bit takes one rule, and a longer run one at each
    /// end:
    ///
    /// ```text
    ///   level         3     2     1     0
    ///   start         0     1     1     0        6 = 8 − 2
    ///   sibling      new   old   old   new
    ///   candidates   both  old   both  new       after the join, which is a clash where it leaves both
    /// ```
    ///
    /// Most climbs have only such levels, so this makes counting several times faster.
    #[inline(always)]
    fn climb_plain_levels(&self, start: &A, levels: u32) -> Climb {
        let digits = start.signed_digits();
        let clashes = self.clashes + digits.and(&A::ones(levels)).bit_count();
        // The last join was one level lower. It left both colors if it was a clash, and else that
        // of the sibling. Without any join, the shift reads two zeros, which leaves the new color
        // alone.
        let was_clash = digits.up(1).has_bit(levels);
        let was_sibling_old = start.up(1).has_bit(levels);
        Climb {
            clashes,
            has_new: was_clash || !was_sibling_old,
            has_old: was_clash || was_sibling_old,
        }
    }
}

/// The rules that a boundary at `end` adds at least, to a table whose last boundary is `start`.
///
/// They are those inside the largest block that holds `end` but not `start`, which had one color.
/// This takes a fraction of the time of an exact count, and rules out most ranges that a search
/// tries.
#[inline(always)]
pub fn least_added<A: Word>(start: &A, end: &A) -> u32 {
    end.signed_digits().and(&A::ones(highest_difference(start, end))).bit_count()
}

/// The highest bit in which two boundaries differ.
#[inline(always)]
fn highest_difference<A: Word>(start: &A, end: &A) -> u32 {
    start.xor(end).bit_len().saturating_sub(1)
}

/// N(P, σ) for the parts in `order`.
pub(crate) fn rule_count<A: Word>(
    partition: &Partition<A>,
    order: impl Iterator<Item = Target>,
) -> usize {
    let Shape::Split(parts) = partition.shape() else { return 1 };
    let mut sizes = order.map(|target| &parts[target.index()]).filter(|part| !part.is_clear());
    let mut frontier = Frontier::default();
    let mut start = A::ZERO;
    let mut rules = 0;
    // The last range ends at 2^W, which may not fit a word. So a range is placed once another
    // follows it.
    let mut size = sizes.next().expect("a split has two positive parts");
    for following in sizes {
        let end = start.plus(size);
        frontier = frontier.advance(&start, &end);
        // Taken out at each step, the count cannot overflow the frontier's.
        rules += core::mem::take(&mut frontier.clashes) as usize;
        start = end;
        size = following;
    }
    rules + frontier.finish(&start, partition.width().bits()) as usize
}
