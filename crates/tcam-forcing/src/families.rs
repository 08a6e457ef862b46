//! Partitions that are hard for ranges, or for one order of them.

use std::iter::repeat_n;

use tcam_core::{Partition, Shape, Target, Width, Word};

use crate::error::{self, Error};

/// `count` powers of two that sum to 2^`bits`, as equal as can be and the larger first.
pub(crate) fn even_parts<A: Word>(count: usize, bits: u32) -> impl DoubleEndedIterator<Item = A> {
    let depth = count.ilog2();
    let halved = 2 * (count - (1 << depth));
    let large = A::pow2(bits - depth);
    repeat_n(large.clone(), count - halved).chain(repeat_n(large.down(1), halved))
}

/// `partition` times 2^`levels`, with one address of its last part given to a new target
/// (Remark 2). It takes O(k) word operations.
///
/// The paper uses it to carry a hard partition to more parts, by Lemma 5, which takes three
/// `levels`. With none, the change is not small: `[13,13,6]` becomes `[13,13,5,1]`, which ranges
/// realize at no extra cost.
///
/// # Errors
/// If the last part would be left with nothing, or the word is too narrow.
///
/// ```
/// # use tcam_forcing::{Partition, embed};
/// assert_eq!(embed(&Partition::new([13u32, 13, 6])?, 1)?.to_string(), "[26,26,11,1]");
/// # Ok::<(), tcam_forcing::Error>(())
/// ```
pub fn embed<A: Word>(partition: &Partition<A>, levels: u32) -> Result<Partition<A>, Error> {
    let width = error::width::<A>(u64::from(partition.width().bits()) + u64::from(levels))?;
    let last = partition.targets().len() - 1;
    let one = A::from(1);
    let mut parts = vec![A::ZERO; last + 1];
    match partition.shape() {
        Shape::Whole(owner) if owner.index() == last => parts[last] = width.last_address(),
        Shape::Whole(_) => {}
        Shape::Split(small) => {
            parts = small.iter().map(|part| part.up(levels)).collect();
            parts[last] = parts[last].minus(&one);
        }
    }
    if parts[last].is_clear() {
        return Err(Error::TooFewAddresses { target: Target::new(last) });
    }
    Ok(Partition::new(parts.into_iter().chain([one]))?)
}

/// The same parts in a cheap order and in a costly one, from [`order_gap`].
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct OrderGap<A: Word> {
    /// The order p₁, p₂, p₃, …, which needs ⌊W/2⌋ + k − 1 rules.
    pub good: Partition<A>,
    /// The order p₁, p₃, …, p₂, which needs at least ⌊(W − ⌊lg k⌋)/2⌋(k − 1) + 1.
    pub bad: Partition<A>,
}

/// A partition whose orders differ greatly in their rules (Theorem 12), in O(k) word operations.
///
/// p₁ and p₂ split half the space one to two. The other k − 2 parts fill the other half, and have
/// 2^(W − 1 − ⌊lg(k − 2)⌋) addresses or half of that, as in the paper's examples. Its formula has
/// ⌊lg k⌋ there, which cannot fill the half for k = 3, 4, 5, 8, 9, 16, 17, …
///
/// # Errors
/// Unless k ≥ 3, W ≥ 2, k − 2 ≤ 2^(W − 1) and kW ≤ 2^32.
///
/// ```
/// # use tcam_forcing::{Width, order_gap};
/// let gap = order_gap(5, Width::<u32>::new(9)?)?;
/// assert_eq!(gap.good.to_string(), "[85,171,128,64,64]");
/// assert_eq!(gap.bad.to_string(), "[85,128,64,64,171]");
/// # Ok::<(), tcam_forcing::Error>(())
/// ```
pub fn order_gap<A: Word>(parts: usize, width: Width<A>) -> Result<OrderGap<A>, Error> {
    error::require(width.bits() >= 2, "the width", width.bits() as usize, "at least 2")?;
    error::check_parts(parts)?;
    let fits = parts >= 3 && (parts - 2).next_power_of_two().ilog2() < width.bits();
    error::require(fits, "the number of parts", parts, "from 3 to 2^(W − 1) + 2")?;
    let bits = parts as u64 * u64::from(width.bits());
    error::require(bits <= 1 << 32, "the number of parts", parts, "at most 2^32 / W")?;

    // The odd number nearest to a third of the half is 0101…01 or 0101…011.
    let half = width.bits() - 1;
    let alternating = (0..half - 1).rev().step_by(2).map(A::pow2);
    let first = alternating.fold(A::from(1), |sum, bit| sum.or(&bit));
    let second = A::pow2(half).minus(&first);
    let others = || even_parts::<A>(parts - 2, half);
    Ok(OrderGap {
        good: Partition::new([first.clone(), second.clone()].into_iter().chain(others()))?,
        bad: Partition::new([first].into_iter().chain(others()).chain([second]))?,
    })
}

/// `pairs` ones and then as many sevens (Example 2). Alternating them needs one rule for each part,
/// but a greedy order may take all the ones first. It takes O(k) time.
///
/// # Errors
/// Unless `pairs` is a power of two.
///
/// ```
/// assert_eq!(tcam_forcing::greedy_loser::<u32>(2)?.to_string(), "[1,1,7,7]");
/// # Ok::<(), tcam_forcing::Error>(())
/// ```
pub fn greedy_loser<A: Word>(pairs: usize) -> Result<Partition<A>, Error> {
    check_pairs(pairs)?;
    Ok(Partition::new(repeat_n(A::from(1), pairs).chain(repeat_n(A::from(7), pairs)))?)
}

/// 2^i and 2^r − 2^i for each i below r = `pairs` (Example 3). Exponentially many greedy choices
/// tie on it. It takes O(k) word operations.
///
/// # Errors
/// Unless `pairs` is a power of two and the word holds r + lg r bits.
///
/// ```
/// assert_eq!(tcam_forcing::greedy_blowup::<u32>(4)?.to_string(), "[1,15,2,14,4,12,8,8]");
/// # Ok::<(), tcam_forcing::Error>(())
/// ```
pub fn greedy_blowup<A: Word>(pairs: usize) -> Result<Partition<A>, Error> {
    check_pairs(pairs)?;
    let r = error::width::<A>(pairs as u64 + u64::from(pairs.ilog2()))?.bits() - pairs.ilog2();
    Ok(Partition::new(
        (0..r).map(A::pow2).flat_map(|small| [small.clone(), A::pow2(r).minus(&small)]),
    )?)
}

fn check_pairs(pairs: usize) -> Result<(), Error> {
    error::require(pairs.is_power_of_two(), "the number of pairs", pairs, "a power of two")?;
    error::check_parts(pairs.saturating_mul(2))
}
