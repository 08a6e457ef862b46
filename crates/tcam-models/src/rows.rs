//! Every way to lay a partition out in ranges.

use std::collections::BTreeSet;

use itertools::Itertools;
use tcam_core::{Partition, Receiver, Sequence, Target, Transaction};

use crate::{inputs, leaves};

/// The fewest rules such that each target has at most its limit of ranges, by trying every coloring
/// of the leaves that does.
pub fn fewest_rules(partition: &Partition<u32>, limits: &[u32]) -> usize {
    fn extend(leaves: &mut Vec<Target>, left: &mut [u32], spare: &mut [u32]) -> usize {
        if left.iter().all(|part| *part == 0) {
            return leaves::fewest_rules_for(leaves);
        }
        let start = leaves.len();
        let previous = leaves.last().copied();
        let mut fewest = usize::MAX;
        for at in (0..left.len()).filter(|&at| previous != Some(Target::new(at))) {
            // A target's last range takes all that is left of its part.
            for size in if spare[at] > 1 { 1 } else { left[at].max(1) }..=left[at] {
                leaves.extend(std::iter::repeat_n(Target::new(at), size as usize));
                left[at] -= size;
                spare[at] -= 1;
                fewest = fewest.min(extend(leaves, left, spare));
                left[at] += size;
                spare[at] += 1;
                leaves.truncate(start);
            }
        }
        fewest
    }
    extend(&mut Vec::new(), &mut inputs::parts(partition), &mut limits.to_vec())
}

/// Ranges from the left, each with its target and its size.
type Row = Vec<(Target, u32)>;

/// Whether a table with these transactions can have at most `most` ranges for each target, both in
/// the end and on the way down. From the largest transaction on, each tries every aligned block
/// of its receiver.
pub fn fits(sequence: &Sequence, most: usize) -> bool {
    let mut steps = sequence.transactions().to_vec();
    steps.sort_by_key(|step| step.level);
    let Some(root) = steps.pop() else { return false };
    let mut rows = BTreeSet::from([vec![(root.sender, 1 << root.level)]]);
    for level in steps.chunk_by(|a, b| a.level == b.level).rev() {
        let mut next = BTreeSet::new();
        for order in level.iter().permutations(level.len()) {
            next.extend(
                order.into_iter().fold(rows.clone(), |rows, step| carve(&rows, step, most)),
            );
        }
        rows = next;
    }
    !rows.is_empty()
}

fn carve(rows: &BTreeSet<Row>, step: &Transaction, most: usize) -> BTreeSet<Row> {
    let mut next = BTreeSet::new();
    let block = 1 << step.level;
    for row in rows {
        for (at, &(old, size)) in row.iter().enumerate() {
            if Receiver::Target(old) != step.receiver {
                continue;
            }
            // All earlier blocks were at least as large, so every range is aligned.
            for before in (0..size).step_by(block as usize) {
                let pieces = [(old, before), (step.sender, block), (old, size - before - block)];
                let carved: Row = [&row[..at], &pieces, &row[at + 1..]]
                    .concat()
                    .into_iter()
                    .filter(|(_, size)| *size > 0)
                    .coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1 + b.1)) } else { Err((a, b)) })
                    .collect();
                if carved
                    .iter()
                    .counts_by(|(target, _)| target)
                    .into_values()
                    .all(|ranges| ranges <= most)
                {
                    next.insert(carved);
                }
            }
        }
    }
    next
}
