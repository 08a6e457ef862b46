//! What a target has too much or too little.

use crate::{Count, Word};

/// How far a target is from its part.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Debt<A> {
    /// The number of addresses by which it is off.
    pub size: A,
    /// Whether it has too many. Zero is no surplus.
    pub is_surplus: bool,
}

impl<A: Word> Debt<A> {
    /// The debt of a target that `has` some addresses, and should have its `part`. It must be below
    /// 2^W.
    pub fn between(has: &Count<A>, part: &Count<A>) -> Self {
        let size = has.distance(part).to_word();
        Self { size: size.expect("no target has or is owed everything"), is_surplus: has > part }
    }

    /// The debt after the target gains `amount` addresses.
    #[inline]
    #[must_use]
    pub fn after_gain(&self, amount: &A) -> Self {
        if self.is_surplus {
            Self { size: self.size.plus(amount), is_surplus: true }
        } else if *amount > self.size {
            Self { size: amount.minus(&self.size), is_surplus: true }
        } else {
            Self { size: self.size.minus(amount), is_surplus: false }
        }
    }

    /// The debt after the target loses `amount` addresses.
    #[inline]
    #[must_use]
    pub fn after_loss(&self, amount: &A) -> Self {
        if !self.is_surplus {
            Self { size: self.size.plus(amount), is_surplus: false }
        } else if *amount >= self.size {
            Self { size: amount.minus(&self.size), is_surplus: false }
        } else {
            Self { size: self.size.minus(amount), is_surplus: true }
        }
    }
}
