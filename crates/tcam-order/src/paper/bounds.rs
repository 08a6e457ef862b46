use std::num::NonZeroUsize;

use num_rational::Ratio;
use tcam_core::{Partition, Word};

/// The paper's bounds on the rules that ranges need, in exact arithmetic.
///
/// The paper states Lemmas 7 and 8 in terms of the best order's rules. Their proofs give the same
/// with λ(P), which is stronger and known at once, so that is what they use here.
///
/// ```
/// use tcam_order::{Bounds, Partition, Ratio};
///
/// let bounds = Bounds::new(&Partition::new([13u32, 13, 6])?);
/// assert_eq!((bounds.free_rules(), bounds.shifted_rules(), bounds.level_rules()), (5, 8, 11));
/// assert_eq!(bounds.expected_rules(), Ratio::from(6));
/// # Ok::<(), tcam_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Bounds {
    width: u128,
    parts: u128,
    lambda: u128,
}

impl Bounds {
    /// The bounds for `partition`, at the cost of one run of Bit Matcher.
    pub fn new<A: Word>(partition: &Partition<A>) -> Self {
        Self {
            width: partition.width().bits().into(),
            parts: partition.positive_parts() as u128,
            lambda: tcam_bitmatcher::rule_count(partition) as u128,
        }
    }

    /// λ(P), the rules without ranges: no order needs fewer.
    pub fn free_rules(&self) -> usize {
        saturate(self.lambda)
    }

    /// (W − ⌊lg k⌋ + 1)(k − 1) + 1: no order needs more rules (Theorem 2).
    pub fn level_rules(&self) -> usize {
        saturate(self.levels() * (self.parts - 1) + 1)
    }

    /// λ(k − 1) − (k − 2)(k + 1)/2: no order needs more rules (Lemma 7).
    pub fn shifted_rules(&self) -> usize {
        let k = self.parts;
        saturate(self.lambda * (k - 1) + 1 - k * (k - 1) / 2)
    }

    /// λ(k + 1)/3 − (k − 2)(k + 1)/6: a random order needs no more rules on average (Lemma 8).
    pub fn expected_rules(&self) -> Ratio<u128> {
        Ratio::new((self.parts + 1) * (2 * self.lambda + 2 - self.parts), 6)
    }

    /// W − ⌊lg k⌋ + 1: no order needs more than this many times the best order's rules (Lemma 6).
    /// The paper's inequality is strict, which fails for k = 2^W.
    pub fn level_ratio(&self) -> usize {
        saturate(self.levels())
    }

    /// The lesser of k − 1 and [`level_ratio`](Self::level_ratio): no order is worse than the best
    /// by more (Theorem 11). For k = 1, where the paper's formula gives 0, it is 1.
    pub fn worst_ratio(&self) -> usize {
        saturate(self.levels().min(self.parts - 1).max(1))
    }

    /// The lesser of (k + 1)/3 and [`level_ratio`](Self::level_ratio): a random order is on average
    /// no worse than the best by more (Theorem 11). For k = 1, where the paper's formula gives 2/3,
    /// it is 1.
    pub fn expected_ratio(&self) -> Ratio<u128> {
        Ratio::new(self.parts + 1, 3).clamp(1.into(), self.levels().into())
    }

    /// (⌊(W − ⌊lg k⌋)/2⌋(k − 1) + 1) / (⌊W/2⌋ + k − 1): some partition with this k and W has an
    /// order that is at least this much worse than its best (Theorem 12). For k = 1 it is 1.
    pub fn gap_ratio(&self) -> Ratio<u128> {
        match self.parts - 1 {
            0 => 1.into(),
            cuts => Ratio::new((self.levels() - 1) / 2 * cuts + 1, self.width / 2 + cuts),
        }
    }

    /// The rules that [`heap`](crate::heap()) needs at most with `most` ranges for each target.
    /// This bound goes past the paper.
    ///
    /// With g = min(`most` − 1, ⌊k/2⌋), and h the height of a heap of k nodes with 2g children
    /// each, it is 1 + 2h(λ − 1) + (k − 1 + ⌊k/2⌋)(⌊lg 12g⌋ + 1). For two ranges that is at most
    /// 2⌊lg k⌋λ + 6k. For one it is [`shifted_rules`](Self::shifted_rules).
    pub fn heap_rules(&self, most: NonZeroUsize) -> usize {
        let gaps = (most.get() as u128 - 1).min(self.parts / 2);
        if gaps == 0 {
            return self.shifted_rules();
        }
        let mut height = 0;
        let mut node = self.parts - 1;
        while node > 0 {
            node = (node - 1) / (2 * gaps);
            height += 1;
        }
        let boundaries = self.parts - 1 + self.parts / 2;
        saturate(
            1 + 2 * height * (self.lambda - 1) + boundaries * u128::from((12 * gaps).ilog2() + 1),
        )
    }

    fn levels(&self) -> u128 {
        self.width - u128::from(self.parts.ilog2()) + 1
    }
}

/// No table has more than `usize::MAX` rules, so that is still an upper bound.
fn saturate(rules: u128) -> usize {
    rules.try_into().unwrap_or(usize::MAX)
}
