//! All orders, and random ones.

use tcam_core::{Partition, Word};
use tcam_segments::Layout;

use crate::distinct_parts::{Sizes, layout};

/// Every order of the ranges, up to mirroring and to swapping equal parts, which change no count.
///
/// # Cost
/// O(k) time for each of at most k!/2 layouts. [`Search`](crate::Search) finds the best far faster.
///
/// ```
/// # use tcam_order::{Partition, layouts};
/// let all: Vec<_> = layouts(&Partition::new([13u32, 13, 6])?).map(|l| l.to_string()).collect();
/// assert_eq!(all, ["[13,13,6]", "[13,6,13]"]);
/// # Ok::<(), tcam_core::Error>(())
/// ```
pub fn layouts<A: Word>(partition: &Partition<A>) -> impl Iterator<Item = Layout<A>> + use<A> {
    let sizes = Sizes::new(partition);
    let mut order = sizes.descending();
    let mut is_fresh = true;
    std::iter::from_fn(move || {
        while std::mem::take(&mut is_fresh) || next_permutation(&mut order) {
            if order.iter().le(order.iter().rev()) {
                return Some(sizes.layout(&order));
            }
        }
        None
    })
}

/// Steps to the next arrangement in dictionary order, unless this is the last.
fn next_permutation(items: &mut [usize]) -> bool {
    let Some(pivot) = items.windows(2).rposition(|pair| pair[0] < pair[1]) else { return false };
    items[pivot + 1..].reverse();
    let successor = pivot + 1 + items[pivot + 1..].partition_point(|&item| item <= items[pivot]);
    items.swap(pivot, successor);
    true
}

/// A uniformly random order, the same for the same `seed`, in O(k) time. Lemma 8 bounds its
/// expected rules: see [`Bounds::expected_rules`](crate::Bounds::expected_rules).
///
/// ```
/// # use tcam_order::{Partition, random};
/// let partition = Partition::new([1u32, 2, 5, 8])?;
/// assert_eq!(random(&partition, 7), random(&partition, 7));
/// # Ok::<(), tcam_core::Error>(())
/// ```
pub fn random<A: Word>(partition: &Partition<A>, seed: u64) -> Layout<A> {
    let mut rng = tcam_core::internal::Rng::with_seed(seed);
    let mut order: Vec<_> = partition.targets().collect();
    // Drawn as `u64`, the order is the same on 32-bit machines.
    for last in 1..order.len() {
        order.swap(last, rng.u64(..=last as u64) as usize);
    }
    layout(partition, order)
}
