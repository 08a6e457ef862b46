//! The addresses that move between two splits.

use tcam_core::{Partition, Target};

use crate::{inputs, leaves};

/// For each number of rules, the fewest of the `old` leaves that change in a table for `new` with
/// at most that many, by trying every coloring.
pub fn fewest_moved(old: &[Target], new: &Partition<u32>) -> Vec<Option<usize>> {
    fn extend(
        old: &[Target],
        leaves: &mut Vec<Target>,
        left: &mut [u32],
        fewest: &mut [Option<usize>],
    ) {
        if leaves.len() == old.len() {
            let moved = old.iter().zip(&*leaves).filter(|(old, new)| old != new).count();
            for least in &mut fewest[leaves::fewest_rules_for(leaves)..] {
                *least = Some(least.map_or(moved, |least| least.min(moved)));
            }
        }
        for target in 0..left.len() {
            if left[target] > 0 {
                left[target] -= 1;
                leaves.push(Target::new(target));
                extend(old, leaves, left, fewest);
                leaves.pop();
                left[target] += 1;
            }
        }
    }
    let mut fewest = vec![None; old.len() + 1];
    extend(old, &mut Vec::new(), &mut inputs::parts(new), &mut fewest);
    fewest
}
