//! What a target has too much or too little.

use tcam_core::Word;

#[derive(Debug, Clone)]
pub(crate) struct Debt<A> {
    pub(crate) size: A,
    pub(crate) is_surplus: bool,
}

impl<A: Word> Debt<A> {
    /// The debt after the target gains `amount` addresses, or else loses them.
    pub(crate) fn after(&self, gains: bool, amount: &A) -> Self {
        if gains == self.is_surplus {
            Self { size: self.size.plus(amount), is_surplus: gains }
        } else if *amount <= self.size {
            Self { size: self.size.minus(amount), is_surplus: self.is_surplus }
        } else {
            Self { size: amount.minus(&self.size), is_surplus: gains }
        }
    }
}
