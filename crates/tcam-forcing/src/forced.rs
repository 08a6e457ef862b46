//! Partitions whose shortest sequences all start alike.

use tcam_core::{Partition, Receiver, Sequence, Shape, Target, Transaction, Word};

use crate::error::{self, Error};
use crate::families::even_parts;

/// Each forced transaction scales the partition by 2^3. With 2^2 it can be avoided (Remark 4).
const LEVELS: u32 = 3;

/// A partition, and the transactions that every shortest sequence of it contains.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Forced<A: Word> {
    partition: Partition<A>,
    transactions: Vec<Transaction>,
}

impl<A: Word> Forced<A> {
    /// The partition.
    pub fn partition(&self) -> &Partition<A> {
        &self.partition
    }

    /// The forced transactions, smallest first. They turn the partition into a multiple of its
    /// base.
    pub fn transactions(&self) -> &[Transaction] {
        &self.transactions
    }
}

/// Eight times `base`, changed so that `sender` must give one address to `receiver` (Lemma 5). It
/// takes O(k) word operations.
///
/// # Errors
/// As for [`force_sequence`].
///
/// ```
/// # use tcam_forcing::{Partition, Target, force_transaction};
/// let forced = force_transaction(&Partition::new([1u32, 3])?, Target::new(1), Target::new(0))?;
/// assert_eq!(forced.partition().to_string(), "[7,25]");
/// # Ok::<(), tcam_forcing::Error>(())
/// ```
pub fn force_transaction<A: Word>(
    base: &Partition<A>,
    sender: Target,
    receiver: Target,
) -> Result<Forced<A>, Error> {
    force_sequence(base, [(sender, receiver)])
}

/// A partition in which the m-th pair `(sender, receiver)`, counted from 0, must trade 8^m
/// addresses (Theorem 7). For N pairs it is 3N bits wider than `base`, and takes O(k + N) word
/// operations.
///
/// # Errors
/// If a pair does not name two different targets that have addresses, or the word is too narrow.
///
/// ```
/// # use tcam_forcing::{Partition, Target, force_sequence};
/// let [a, b] = [0, 1].map(Target::new);
/// let forced = force_sequence(&Partition::new([1u32, 1])?, [(a, b), (b, a)])?;
/// assert_eq!(forced.partition().to_string(), "[57,71]"); // 64 + 1 − 8 and 64 − 1 + 8
/// # Ok::<(), tcam_forcing::Error>(())
/// ```
pub fn force_sequence<A: Word>(
    base: &Partition<A>,
    pairs: impl IntoIterator<Item = (Target, Target)>,
) -> Result<Forced<A>, Error> {
    let mut checked = Vec::new();
    let mut shift = 0;
    for (sender, receiver) in pairs {
        if sender == receiver {
            return Err(Error::SameTarget { target: sender });
        }
        if let Some(target) = [sender, receiver].into_iter().find(|&t| base.part(t).is_zero()) {
            return Err(Error::TooFewAddresses { target });
        }
        checked.push((sender, shift, receiver));
        shift += LEVELS;
        error::width::<A>((base.width().bits() + shift).into())?;
    }

    let transactions =
        checked.iter().map(|&(from, level, to)| Transaction::new(from, level, to)).collect();
    let Shape::Split(parts) = base.shape() else {
        return Ok(Forced { partition: base.clone(), transactions });
    };
    let mut parts: Vec<A> = parts.iter().map(|part| part.up(shift)).collect();
    for (sender, level, receiver) in checked {
        debug_assert!(level < shift, "the forced blocks are all smaller than a unit of the base");
        parts[sender.index()] = parts[sender.index()].plus(&A::pow2(level));
        parts[receiver.index()] = parts[receiver.index()].minus(&A::pow2(level));
    }
    Ok(Forced { partition: Partition::new(parts)?, transactions })
}

/// Forces the pairs of `sequence`, in its order and whatever their sizes (Remark 5). Transactions
/// that unallocate are left out. The cost is that of [`force_sequence`].
///
/// # Errors
/// As for [`force_sequence`].
///
/// ```
/// # use tcam_forcing::{Partition, shortest_sequences, stretch};
/// let base = Partition::new([5u32, 3])?;
/// let sequence = shortest_sequences(&base).next().unwrap();
/// assert_eq!(stretch(&base, &sequence)?.transactions().len(), 2);
/// # Ok::<(), tcam_forcing::Error>(())
/// ```
pub fn stretch<A: Word>(base: &Partition<A>, sequence: &Sequence) -> Result<Forced<A>, Error> {
    let pairs = sequence.into_iter().filter_map(|transaction| match transaction.receiver {
        Receiver::Target(receiver) => Some((transaction.sender, receiver)),
        Receiver::Unallocated => None,
    });
    force_sequence(base, pairs)
}

/// A partition whose shortest sequences all have a clique as their transactions graph
/// (Corollary 8). It forces the pairs (2,1), (3,1), (3,2), (4,1), … in O(k²) word operations.
///
/// # Errors
/// If a part of `base` is zero, or the word cannot hold 3k(k − 1)/2 more bits.
///
/// ```
/// # use tcam_forcing::{Partition, force_clique};
/// let forced = force_clique(&Partition::new([1u32, 1, 1, 1])?)?;
/// assert_eq!((forced.partition().width().bits(), forced.transactions().len()), (20, 6));
/// # Ok::<(), tcam_forcing::Error>(())
/// ```
pub fn force_clique<A: Word>(base: &Partition<A>) -> Result<Forced<A>, Error> {
    check_clique_width::<A>(base.targets().len(), base.width().bits())?;
    let earlier = |sender: Target| base.targets().take(sender.index()).map(move |to| (sender, to));
    force_sequence(base, base.targets().flat_map(earlier))
}

fn check_clique_width<A: Word>(parts: usize, base: u32) -> Result<(), Error> {
    let pairs = parts as u64 * (parts as u64 - 1) / 2;
    error::width::<A>(u64::from(base) + u64::from(LEVELS) * pairs).map(drop)
}

/// A partition into `parts` parts whose smallest tables all give some target at least
/// [`fragmentation_bound`] ranges (Theorem 9): the clique on the narrowest base.
///
/// # Errors
/// If `parts` is zero, or the word cannot hold 3k(k − 1)/2 + ⌈lg k⌉ bits.
///
/// ```
/// # use tcam_forcing::fragmentation_witness;
/// assert_eq!(fragmentation_witness::<u128>(9)?.partition().width().bits(), 112);
/// assert!(fragmentation_witness::<u128>(10).is_err());
/// # Ok::<(), tcam_forcing::Error>(())
/// ```
pub fn fragmentation_witness<A: Word>(parts: usize) -> Result<Forced<A>, Error> {
    error::require(parts > 0, "the number of parts", parts, "positive")?;
    error::check_parts(parts)?;
    let bits = parts.next_power_of_two().ilog2();
    check_clique_width::<A>(parts, bits)?;
    force_clique(&Partition::new(even_parts::<A>(parts, bits).rev())?)
}

/// ⌈(k + 1)/4 + 1/(2k)⌉: the ranges that a clique on k = `parts` targets forces on one of them
/// (Corollary 6), in a coloring whose nodes each have the color of a child. It is 0 for no parts.
///
/// ```
/// assert_eq!([2, 3, 6, 7].map(tcam_forcing::fragmentation_bound), [1, 2, 2, 3]);
/// ```
pub fn fragmentation_bound(parts: usize) -> usize {
    let k = parts as u128;
    if k == 0 { 0 } else { (k * k + k + 2).div_ceil(4 * k) as usize }
}
