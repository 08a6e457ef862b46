//! What a target has too much or too little, and what it will cost to settle that.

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

/// Numbers of addresses as floats, in a unit that keeps those that matter in range at any width.
/// They only guide the search.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Scale {
    /// The level of a block that counts as one.
    pub(crate) unit: u32,
}

impl Scale {
    pub(crate) fn block(self, level: u32) -> f64 {
        let exponent = (i64::from(level) - i64::from(self.unit)).clamp(-800, 800);
        f64::from_bits(((exponent + 1023) as u64) << 52)
    }

    pub(crate) fn of<A: Word>(self, amount: &A) -> f64 {
        let dropped = amount.bit_len().saturating_sub(53);
        amount.down(dropped).limb(0) as i64 as f64 * self.block(dropped)
    }

    /// The likely cost of settling a debt of `size`, if a rule costs `price`. Each digit of its
    /// non-adjacent form takes a rule. But a small one can share that with any other target's, and
    /// so waste its addresses.
    pub(crate) fn estimate<A: Word>(self, size: &A, price: f64) -> f64 {
        let half = size.down(1);
        let digits = half.xor(&size.plus(&half));
        let cheap_levels = (i64::from(self.unit) + (price.to_bits() >> 52) as i64 - 1022).max(0);
        let cheap = digits.and(&A::ones((cheap_levels as u32).min(digits.bit_len())));
        let rules = f64::from(digits.bit_count()) - f64::from(cheap.bit_count()) / 2.0;
        price * rules + self.of(&cheap) / 2.0
    }
}
