//! Two ranges for each of very many targets, by way of the search for one.
//!
//! A part is cut into two *halves*, each with about half of its digits, and the halves are ordered
//! as if they were targets. With hundreds of targets that beats the annealing: the order search has
//! twice as many parts to choose from, and each is easier to place.

use tcam_core::{Partition, Receiver, Shape, Table, Target, Word};

use super::table_of;
use crate::distinct_parts::Sizes;
use crate::heuristic::beam;
use tcam_core::internal::{Halt, Monitor};

/// The best table that beams over the halves find within about `steps` steps, if any fits in them.
pub(super) fn search<A: Word>(
    partition: &Partition<A>,
    steps: u64,
    memory: usize,
    monitor: &mut Monitor,
) -> Result<Option<Table<A, Target>>, Halt> {
    let Shape::Split(parts) = partition.shape() else { return Ok(None) };
    let mut halves = Vec::new();
    for (part, low) in parts.iter().zip(low_halves(partition, parts)) {
        halves.push(part.minus(&low));
        halves.push(low);
    }
    let sizes = Sizes::new(&Partition::new(halves.clone()).expect("their sum is the same"));

    let mut tables = Vec::new();
    let mut breadth = 1;
    while breadth <= beam::breadth(&sizes, steps / 2, memory) {
        let layout = sizes.layout(&beam::search(&sizes, breadth, monitor)?);
        let range = |half: &Target| (Target::new(half.index() / 2), halves[half.index()].clone());
        tables.push(table_of(partition.width(), layout.order().iter().map(range)));
        breadth *= 2;
    }
    Ok(tables.into_iter().min_by_key(Table::len))
}

/// For each part, the sum of about the lower half of its digits in Bit Matcher's sequence. That sum
/// is positive if it ends with a block that the target takes, and it is then the part's own lowest
/// bits.
fn low_halves<A: Word>(partition: &Partition<A>, parts: &[A]) -> Vec<A> {
    // Each digit is its level, and whether the target takes the block.
    let mut digits = vec![Vec::new(); parts.len()];
    for transaction in tcam_bitmatcher::sequence(partition).transactions() {
        digits[transaction.sender.index()].push((transaction.level, true));
        if let Receiver::Target(giver) = transaction.receiver {
            digits[giver.index()].push((transaction.level, false));
        }
    }
    let low_half = |(part, mut digits): (&A, Vec<(u32, bool)>)| {
        digits.retain(|&(level, _)| level + 1 < part.bit_len());
        let takes = (0..digits.len()).filter(|&at| digits[at].1);
        let middle = takes.min_by_key(|&at| (2 * at + 1).abs_diff(digits.len()));
        middle.map_or(A::ZERO, |at| part.and(&A::ones(digits[at].0 + 1)))
    };
    parts.iter().zip(digits).map(low_half).collect()
}
