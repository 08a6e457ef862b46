//! Every way to lay a partition out in ranges.

use tcam_core::{Partition, Target};

use crate::{inputs, leaves};

/// The fewest rules such that each target has at most its limit of ranges, by trying every coloring
/// of the leaves that does.
pub fn fewest_rules(partition: &Partition<u32>, limits: &[u32]) -> usize {
    fn extend(leaves: &mut Vec<Target>, left: &mut [u32], spare: &mut [u32]) -> usize {
        if left.iter().all(|part| *part == 0) {
            return leaves::fewest_rules_for(leaves);
        }
        let (start, previous, mut fewest) = (leaves.len(), leaves.last().copied(), usize::MAX);
        for at in (0..left.len()).filter(|&at| previous != Some(Target::new(at))) {
            // A target's last range takes all that is left of its part.
            for size in if spare[at] > 1 { 1 } else { left[at].max(1) }..=left[at] {
                leaves.extend(std::iter::repeat_n(Target::new(at), size as usize));
                (left[at], spare[at]) = (left[at] - size, spare[at] - 1);
                fewest = fewest.min(extend(leaves, left, spare));
                (left[at], spare[at]) = (left[at] + size, spare[at] + 1);
                leaves.truncate(start);
            }
        }
        fewest
    }
    extend(&mut Vec::new(), &mut inputs::parts(partition), &mut limits.to_vec())
}
