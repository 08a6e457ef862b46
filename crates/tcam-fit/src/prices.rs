//! What it costs to match a block wrongly, or to lose it.

use tcam_core::{Prefix, Word};

/// Prices are positive, and that of a block is the sum of those of its halves.
pub(crate) trait Prices<A: Word> {
    type Cost: Word;

    fn of(&self, block: &Prefix<A>) -> Self::Cost;

    /// The dearest of the blocks that lie beside the way from `level` down to `inner`, which is
    /// lower.
    fn dearest_beside(&self, inner: &Prefix<A>, level: u32) -> Prefix<A> {
        let blocks = (inner.level()..level).map(|level| beside(inner, level));
        blocks.max_by_key(|block| self.of(block)).expect("the way has a step")
    }
}

/// Every address costs one.
pub(crate) struct PerAddress;

impl<A: Word> Prices<A> for PerAddress {
    type Cost = A;

    fn of(&self, block: &Prefix<A>) -> A {
        A::pow2(block.level())
    }

    fn dearest_beside(&self, inner: &Prefix<A>, level: u32) -> Prefix<A> {
        beside(inner, level - 1)
    }
}

/// The sibling of the block of this `level` that holds `inner`.
fn beside<A: Word>(inner: &Prefix<A>, level: u32) -> Prefix<A> {
    Prefix::at_level(inner.width(), &inner.first().xor(&A::pow2(level)), level)
}
