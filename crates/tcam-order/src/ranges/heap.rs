//! The heap construction: two ranges for each target are within O(log k) of λ(P).

use std::num::NonZeroUsize;

use tcam_core::{Partition, Shape, Table, Target, Word};

use super::table_of;
use crate::distinct_parts::largest_first;

/// A table with at most `most` ranges for each target, and at most
/// [`Bounds::heap_rules`](crate::Bounds::heap_rules) rules. For two ranges that is below
/// (2⌊lg k⌋ + 6) λ(P), where the best order of single ranges can need about (k + 1)/3 times λ(P).
///
/// The targets form a heap with the largest at the root, and 2(`most` − 1) children for each. A
/// target's subtree gets one interval, in which the target's own ranges leave gaps. Each gap holds
/// the intervals of two children, which meet at an address that is as round as the target's own
/// part allows:
///
/// ```text
/// | v |  a's subtree  |  b's subtree  |   v   |
///                     ^ round
/// ```
///
/// So each boundary is a round address plus or minus the total of one subtree, and a part's digits
/// are paid for once at each level of the heap above it. With `most` = 1 there are no gaps, and the
/// ranges come from the largest part to the smallest.
///
/// # Cost
/// O(k log k + kW) word operations. Parts with random digits need Θ(kW) rules.
///
/// ```
/// # use tcam_order::{Bounds, Partition, heap};
/// let partition = Partition::new([13u32, 13, 6])?;
/// let table = heap(&partition, 2.try_into()?);
/// assert_eq!(table.fragmentation().max(), 2);
/// assert!(table.len() <= Bounds::new(&partition).heap_rules(2.try_into()?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub fn heap<A: Word>(partition: &Partition<A>, most: NonZeroUsize) -> Table<A, Target> {
    let Shape::Split(parts) = partition.shape() else { return tcam_bitmatcher::table(partition) };
    let mut targets = largest_first(partition, partition.targets().collect());
    targets.truncate(partition.positive_parts());
    let parts = Vec::from_iter(targets.iter().map(|target| parts[target.index()].clone()));
    let gaps = (most.get() - 1).min(targets.len() / 2);
    if gaps == 0 {
        return table_of(partition.width(), targets.into_iter().zip(parts));
    }

    let mut heap = Heap { totals: parts.clone(), parts, children: 2 * gaps, row: Vec::new() };
    // The root's total is 2^W, which is not needed and may not fit.
    for node in (heap.children + 1..targets.len()).rev() {
        let parent = (node - 1) / heap.children;
        heap.totals[parent] = heap.totals[parent].plus(&heap.totals[node]);
    }
    heap.lay_out(0, A::ZERO);
    table_of(partition.width(), heap.row.into_iter().map(|(node, size)| (targets[node], size)))
}

/// Nodes are numbered from the root, level by level.
struct Heap<A> {
    /// The part of each node, from the largest down.
    parts: Vec<A>,
    /// The sum of the parts in each subtree.
    totals: Vec<A>,
    /// How many children a node has at most.
    children: usize,
    /// The ranges so far from the left, each as its node and its size.
    row: Vec<(usize, A)>,
}

impl<A: Word> Heap<A> {
    /// Adds the ranges of a subtree whose interval begins at `start`.
    fn lay_out(&mut self, node: usize, mut start: A) {
        let first_child = node.saturating_mul(self.children).saturating_add(1);
        let children = Vec::from_iter((first_child..self.parts.len()).take(self.children));
        let mut own = self.parts[node].clone();
        let (share, _) = own.divided(children.len().div_ceil(2) as u32);

        for pair in children.chunks(2) {
            // A child without a partner lies to the right of the meeting point.
            let left = pair[..pair.len() - 1].first().copied();
            let right = pair[pair.len() - 1];
            let earliest = start.plus(left.map_or(&A::ZERO, |left| &self.totals[left]));
            let meeting = roundest(&earliest, &earliest.plus(&share));

            let before = meeting.minus(&earliest);
            own = own.minus(&before);
            self.row.push((node, before.clone()));
            if let Some(left) = left {
                self.lay_out(left, start.plus(&before));
            }
            // The last interval can end at 2^W, but then no range starts there.
            start = meeting.wrapping_plus(&self.totals[right]);
            self.lay_out(right, meeting);
        }
        self.row.push((node, own));
    }
}

/// The number from `low` through `high` that ends in the most zeros.
fn roundest<A: Word>(low: &A, high: &A) -> A {
    debug_assert!(low <= high);
    if low.is_clear() {
        return A::ZERO;
    }
    // It keeps the bits of `high` down to the first in which that is above `low` − 1.
    let differing = low.minus(&A::from(1)).xor(high).bit_len();
    high.and_not(&A::ones(differing - 1))
}
