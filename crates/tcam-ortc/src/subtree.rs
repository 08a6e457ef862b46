/// A subtree that the upward pass has finished.
pub(crate) struct Subtree<A> {
    /// Its last address.
    pub(crate) last: A,
    pub(crate) level: u16,
    /// Its level while it waits for a right sibling, and otherwise [`NEVER`].
    pub(crate) joins_at: u16,
    /// The number of the first clash in it.
    pub(crate) clashes: u32,
    /// Where its candidates start.
    pub(crate) candidates: usize,
}

/// A level at which no node has a sibling.
pub(crate) const NEVER: u16 = u16::MAX;

impl<A> Subtree<A> {
    /// Becomes the parent of itself and its `left` sibling.
    #[inline(always)]
    pub(crate) fn absorb(&mut self, left: &Self) {
        self.level += 1;
        (self.clashes, self.candidates) = (left.clashes, left.candidates);
    }
}
