//! The costs that guide the search.

use tcam_core::Word;
use tcam_core::floats::{floor_log2, power_of_two};

/// Numbers of addresses as floats, in a unit that keeps those that matter in range at any width.
/// They only guide the search.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Scale {
    /// The level of a block that counts as one.
    pub(crate) unit: u32,
}

impl Scale {
    pub(crate) fn block(self, level: u32) -> f64 {
        power_of_two((i64::from(level) - i64::from(self.unit)).clamp(-800, 800))
    }

    pub(crate) fn of<A: Word>(self, amount: &A) -> f64 {
        let dropped = amount.bit_len().saturating_sub(f64::MANTISSA_DIGITS);
        amount.down(dropped).limb(0) as i64 as f64 * self.block(dropped)
    }

    /// The likely cost of settling a debt of `size`, if a rule costs `price`. Each digit of its
    /// non-adjacent form takes a rule. But a small one can share that with any other target's, and
    /// so waste its addresses.
    pub(crate) fn estimate<A: Word>(self, size: &A, price: f64) -> f64 {
        // The places of those digits are where `size` and three times `size` differ, one lower.
        let half = size.down(1);
        let digits = half.xor(&size.plus(&half));
        let cheap_levels = (i64::from(self.unit) + floor_log2(price) + 1).max(0);
        let cheap = digits.and(&A::ones((cheap_levels as u32).min(digits.bit_len())));
        let rules = f64::from(digits.bit_count()) - f64::from(cheap.bit_count()) / 2.0;
        price * rules + self.of(&cheap) / 2.0
    }
}
