use std::cmp::Reverse;
use std::collections::BinaryHeap;

use tcam_core::{Partition, Receiver, Sequence, Shape, Target, Transaction, Word};

/// A shortest sequence that zeroes `partition`, found from the largest transaction down.
///
/// Niagara gives every address to the heaviest target. Then it keeps moving the power of two that
/// most reduces the error, from the largest surplus to the largest deficit. The sequence is as long
/// as Bit Matcher's. See Sadeh, Rottenstreich and Kaplan, "Optimal Weighted Load Balancing in TCAMs"
/// (arXiv 2112.14732).
///
/// # Cost
/// O(k + λ log k) time and O(k) space besides the result.
///
/// ```
/// # use tcam_bitmatcher::{Partition, niagara, rule_count};
/// let partition = Partition::new([13u32, 13, 6])?;
/// let table = niagara(&partition).to_table(partition.width())?;
/// assert_eq!(table.len(), rule_count(&partition));
/// # Ok::<(), tcam_core::Error>(())
/// ```
pub fn niagara<A: Word>(partition: &Partition<A>) -> Sequence {
    let width = partition.width();
    let root = |owner| Transaction::new(owner, width.bits(), Receiver::Unallocated);
    let parts = match partition.shape() {
        Shape::Whole(owner) => return vec![root(owner)].into(),
        Shape::Split(parts) => parts,
    };

    let claims = parts.iter().cloned().zip(partition.targets().map(Reverse));
    let mut deficits: BinaryHeap<(A, Reverse<Target>)> =
        claims.filter(|(part, _)| !part.is_clear()).collect();
    let (heaviest, owner) = deficits.pop().expect("a partition has a positive part");
    let rest = width.last_address().minus(&heaviest).plus(&A::from(1));
    let mut surpluses = BinaryHeap::from([(rest, owner)]);

    let mut transactions = vec![root(owner.0)];
    while let (Some((surplus, rich)), Some((deficit, poor))) = (surpluses.pop(), deficits.pop()) {
        let level = best_level(&surplus, &deficit);
        transactions.push(Transaction::new(poor.0, level, rich.0));
        let size = A::pow2(level);
        let settle = |error: A, target, same: &mut BinaryHeap<_>, other: &mut BinaryHeap<_>| {
            if error > size {
                same.push((error.minus(&size), target));
            } else if error < size {
                other.push((size.minus(&error), target));
            }
        };
        settle(surplus, rich, &mut surpluses, &mut deficits);
        settle(deficit, poor, &mut deficits, &mut surpluses);
    }
    transactions.reverse();
    transactions.into()
}

/// The largest level that minimizes |surplus − 2^level| + |deficit − 2^level|.
fn best_level<A: Word>(surplus: &A, deficit: &A) -> u32 {
    let level = surplus.max(deficit).bit_len() - 1;
    let size = A::pow2(level);
    // Overshooting both pays once their mean is halfway to the next power.
    level + u32::from(surplus.minus(&size).plus(&deficit.minus(&size)) >= size)
}
