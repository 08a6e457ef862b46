//! The costs that guide the search.

use tcam_core::internal::floats::{floor_log2, power_of_two};
use tcam_core::{Count, Word};

/// Blocks that are more levels than this from the unit count as if they were this far, which keeps
/// every sum finite.
const FARTHEST: i64 = 800;

/// Numbers of addresses as floats, in a unit near the price of a rule. So the numbers that can tip
/// a choice are in range at any width. They only guide the search, and no result is computed from
/// them.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Scale {
    /// The level of a block that counts as one.
    pub(crate) unit: u32,
}

impl Scale {
    /// The addresses of a block at `level`.
    pub(crate) fn block(self, level: u32) -> f64 {
        power_of_two((i64::from(level) - i64::from(self.unit)).clamp(-FARTHEST, FARTHEST))
    }

    pub(crate) fn of<A: Word>(self, amount: &A) -> f64 {
        let dropped = amount.bit_len().saturating_sub(f64::MANTISSA_DIGITS);
        amount.down(dropped).limb(0) as f64 * self.block(dropped)
    }

    /// Like [`of`](Self::of), for a number that may be one past the word.
    pub(crate) fn count<A: Word>(self, count: &Count<A>) -> f64 {
        count.to_word().map_or(self.block(A::MAX_WIDTH), |word| self.of(&word))
    }

    /// The addresses from `first` through `last`.
    pub(crate) fn span<A: Word>(self, first: &A, last: &A) -> f64 {
        self.of(&last.minus(first)) + self.block(0)
    }

    /// The likely cost of settling a debt of `size`, if a rule costs `price`.
    ///
    /// Each signed digit of the debt takes a block, and so a rule. A block that is smaller than the
    /// price is better traded with another debtor. The two then share the rule, and the block's
    /// addresses as waste.
    pub(crate) fn estimate<A: Word>(self, size: &A, price: f64) -> f64 {
        let digits = size.signed_digits();
        let cheap_levels = (i64::from(self.unit) + floor_log2(price) + 1).max(0);
        let cheap = digits.and(&A::ones((cheap_levels as u32).min(digits.bit_len())));
        let rules = f64::from(digits.bit_count()) - f64::from(cheap.bit_count()) / 2.0;
        price * rules + self.of(&cheap) / 2.0
    }
}
