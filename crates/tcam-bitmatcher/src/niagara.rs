use alloc::collections::BinaryHeap;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use tcam_core::{Partition, Receiver, Sequence, Shape, Target, Transaction, Word};

/// A shortest sequence that zeroes `partition`, found from the largest transaction down.
///
/// Niagara gives every address to the heaviest target. Then it keeps moving the power of two that
/// most reduces the error, from the largest surplus to the largest deficit. The sequence is as long
/// as Bit Matcher's. See Sadeh, Rottenstreich and Kaplan, "Optimal Weighted Load Balancing in
/// TCAMs" (arXiv 2112.14732).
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
#[must_use]
pub fn niagara<A: Word>(partition: &Partition<A>) -> Sequence {
    let root = |owner| Transaction::new(owner, partition.width().bits(), Receiver::Unallocated);
    let steps = match partition.shape() {
        Shape::Whole(owner) => return vec![root(owner)].into(),
        Shape::Split(parts) => NiagaraSteps::new(parts.iter().cloned(), A::from(1)),
    };
    let mut transactions = Vec::from_iter([root(steps.owner())].into_iter().chain(steps));
    transactions.reverse();
    transactions.into()
}

/// Targets by their error, the earliest first among equals.
type Errors<A> = BinaryHeap<(A, Reverse<Target>)>;

/// Niagara's rules after the first, for as long as one lowers the error. Shared with `tcam-approx`;
/// not a stable interface.
#[derive(Debug, Clone)]
pub struct NiagaraSteps<A> {
    owner: Target,
    /// One address, in the unit of the errors.
    address: A,
    surpluses: Errors<A>,
    deficits: Errors<A>,
}

impl<A: Word> NiagaraSteps<A> {
    /// Starts with everything at the heaviest target. `wants` are in units of which an address has
    /// `address`, and all but the heaviest must sum to a word.
    pub fn new(wants: impl Iterator<Item = A>, address: A) -> Self {
        let claims = wants.zip((0..).map(|at| Reverse(Target::new(at))));
        let mut deficits = Errors::from_iter(claims.filter(|(want, _)| !want.is_clear()));
        let owner = deficits.pop().map_or(Reverse(Target::new(0)), |(_, owner)| owner);
        let surplus = deficits.iter().fold(A::ZERO, |sum, (want, _)| sum.plus(want));
        Self { owner: owner.0, address, surpluses: [(surplus, owner)].into(), deficits }
    }

    /// The target of the first rule.
    pub fn owner(&self) -> Target {
        self.owner
    }

    /// The largest level whose block minimizes |surplus − block| + |deficit − block|, if any block
    /// lowers that sum.
    fn best_level(&self, surplus: &A, deficit: &A) -> Option<u32> {
        let larger = surplus.max(deficit);
        if *larger < self.address {
            return (surplus.plus(deficit) > self.address).then_some(0);
        }
        let level = larger.bit_len() - self.address.bit_len();
        let level = level - u32::from(self.address.up(level) > *larger);
        // Overshooting both pays once their mean is halfway to the next power.
        let block = self.address.up(level);
        let beyond = surplus.saturating_minus(&block).plus(&deficit.saturating_minus(&block));
        Some(level + u32::from(beyond >= block))
    }
}

impl<A: Word> Iterator for NiagaraSteps<A> {
    /// A rule, as the transaction that takes it back: its sender gains the block.
    type Item = Transaction;

    fn next(&mut self) -> Option<Transaction> {
        let level = self.best_level(&self.surpluses.peek()?.0, &self.deficits.peek()?.0)?;
        let (surplus, rich) = self.surpluses.pop()?;
        let (deficit, poor) = self.deficits.pop()?;
        let block = self.address.up(level);
        let settle = |error: A, target, same: &mut Errors<A>, other: &mut Errors<A>| {
            if error > block {
                same.push((error.minus(&block), target));
            } else if error < block {
                other.push((block.minus(&error), target));
            }
        };
        settle(surplus, rich, &mut self.surpluses, &mut self.deficits);
        settle(deficit, poor, &mut self.deficits, &mut self.surpluses);
        Some(Transaction::new(poor.0, level, rich.0))
    }
}
