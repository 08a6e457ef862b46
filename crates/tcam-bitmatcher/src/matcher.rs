//! Algorithm 1 of the paper, Bit Matcher.
//!
//! As printed, each level sorts the parts that have its bit by their bits read from low to high,
//! and the lower half send to the upper half. `printed::bit_matcher` in `tcam-models` is that form,
//! word for word.
//!
//! The code here makes the same two halves without a sort. To find the upper half it is enough to
//! find the median, which `planes` does one bit at a time for all parts at once. Only the pairing
//! differs: the printed form pairs the halves by rank, and this one by index. Each sender loses one
//! block and each receiver gains one either way, so both leave the same parts to the next level. A
//! test compares the senders and the receivers of each level.

use alloc::vec::Vec;

use tcam_core::{Partition, Receiver, Sequence, Shape, Table, Target, Transaction, Word};

use crate::planes::{Planes, members};

/// The fewest rules that realize `partition`: the paper's λ(P).
///
/// It is the length of [`sequence`] at the same cost, but builds nothing.
///
/// ```
/// # use tcam_bitmatcher::{Partition, rule_count};
/// assert_eq!(rule_count(&Partition::new([12u32, 49, 195])?), 5);
/// # Ok::<(), tcam_core::Error>(())
/// ```
#[must_use]
pub fn rule_count<A: Word>(partition: &Partition<A>) -> usize {
    let Shape::Split(parts) = partition.shape() else { return 1 };
    1 + transfers(parts, partition.width().bits())
}

/// The fewest transactions between targets that make all `amounts` multiples of 2^`width`, as their
/// sum must be. Shared with the other crates; not a stable interface.
#[inline]
pub fn transfers<A: Word>(amounts: &[A], width: u32) -> usize {
    Planes::new(amounts, width).match_levels(width)
}

/// A shortest sequence that zeroes `partition`, smallest transactions first: Bit Matcher, the
/// paper's Algorithm 1.
///
/// At each level, the parts that have that bit are ranked by their bits read from low to high. The
/// lower half send to the upper half. Of two equal parts, the later one ranks higher.
///
/// # Cost
/// O(Wk) word operations and O(k) words besides the result. No level sorts: the parts are held as
/// bit planes, and a level reads only as many planes as it takes to find the median, 64 parts at a
/// time. That is about lg k planes for random parts, and at most W.
///
/// ```
/// # use tcam_bitmatcher::{Partition, sequence};
/// assert_eq!(
///     sequence(&Partition::new([13u32, 13, 6])?).to_string(),
///     "(1 -1-> 2)(3 -2-> 2)(3 -4-> 1)(1 -16-> 2)(2 -32-> 0)",
/// );
/// # Ok::<(), tcam_core::Error>(())
/// ```
#[must_use]
pub fn sequence<A: Word>(partition: &Partition<A>) -> Sequence {
    let width = partition.width().bits();
    let mut transactions = Vec::new();
    let owner = match partition.shape() {
        Shape::Whole(owner) => owner,
        Shape::Split(parts) => {
            let mut planes = Planes::new(parts, width);
            transactions.reserve(planes.expected_transactions());
            for level in 0..width {
                planes.match_level(level);
                let pairs = members(planes.plane(level)).zip(members(planes.receivers()));
                transactions.extend(pairs.map(|(from, to)| Transaction::new(from, level, to)));
            }
            members(planes.plane(width)).next().expect("one part has absorbed all the others")
        }
    };
    transactions.push(Transaction::new(owner, width, Receiver::Unallocated));
    transactions.into()
}

/// A smallest table that realizes `partition`: one rule for each transaction of [`sequence`].
///
/// # Cost
/// That of [`sequence`], and O(λ log λ) to place and sort the rules.
///
/// ```
/// # use tcam_bitmatcher::{Partition, table};
/// assert_eq!(table(&Partition::new([1u32, 3])?).to_string(), "00 → 1\n** → 2\n");
/// # Ok::<(), tcam_core::Error>(())
/// ```
#[must_use]
pub fn table<A: Word>(partition: &Partition<A>) -> Table<A, Target> {
    sequence(partition).to_table(partition.width()).expect("the sequence zeroes the partition")
}
