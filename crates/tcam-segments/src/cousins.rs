//! Algorithm 2, run on the boundaries between segments instead of on every node.
//!
//! Four cousins a, b, c, d color their two parents. If b = c both parents take that color;
//! otherwise they take a and d. Only a boundary between two siblings causes a conflict:
//!
//! ```text
//!   a|b b .   a is in conflict, and the boundary moves left
//!   a|b|c .   b is in conflict, and the boundary moves right
//!   . c c|d   d is in conflict, and the boundary moves right
//!   . b|c|d   c is in conflict, and the boundary moves left
//! ```

use alloc::vec::Vec;

use tcam_core::internal::Stack;
use tcam_core::{Partition, Prefix, Rule, Table, Target, Word};

/// A run of nodes of one color, at the current level.
struct Segment<A, C> {
    /// The index of its first node within the level.
    start: A,
    color: C,
}

/// The conflicts of Algorithm 2 for the parts in `order`, with a color for each target. The colors
/// are generic so that `verify` can count their uses; this is not a stable interface.
pub fn color<A: Word, C: Clone + PartialEq>(
    partition: &Partition<A>,
    order: impl Iterator<Item = (Target, C)>,
) -> Table<A, C> {
    let width = partition.width();
    let mut segments = leaves(partition, order);
    let mut parents: Vec<Segment<A, C>> = Vec::with_capacity(segments.len());
    let mut conflicts = Vec::new();
    let one = A::from(1);

    for level in 0..width.bits() {
        let depth = width.bits() - level;
        for (index, Segment { start, color }) in segments.iter().enumerate() {
            let mut parent = start.down(1);
            if start.has_bit(0) {
                let left = &segments[index - 1];
                let before = start.minus(&one);
                let after = start.plus(&one);
                let right_color_rises = if depth == 1 {
                    // The root has no cousins, and either color will do.
                    true
                } else if start.has_bit(1) {
                    // The boundary is c|d, and d's color rises if b differs from c.
                    left.start == before
                } else {
                    // The boundary is a|b, and b's color rises if b equals c.
                    segments.get(index + 1).is_none_or(|next| next.start != after)
                };
                let (node, color) = if right_color_rises {
                    (&before, left.color.clone())
                } else {
                    parent = parent.plus(&one);
                    (start, color.clone())
                };
                conflicts.push(Rule::new(Prefix::at_level(width, &node.up(level), level), color));
            }
            // A segment ends where it starts when no parent takes its color.
            parents.pop_last_if(|previous| previous.start == parent);
            if parent.bit_len() < depth {
                parents.push(Segment { start: parent, color: color.clone() });
            }
        }
        core::mem::swap(&mut segments, &mut parents);
        parents.clear();
    }

    conflicts.push(Rule::new(Prefix::root(width), segments[0].color.clone()));
    // Each level is a sorted run, which the stable sort only has to merge.
    conflicts.sort_by(|a, b| a.prefix.cmp(&b.prefix));
    Table::new(width, conflicts).expect("a node is in conflict once")
}

fn leaves<A: Word, C>(
    partition: &Partition<A>,
    order: impl Iterator<Item = (Target, C)>,
) -> Vec<Segment<A, C>> {
    let mut next = A::ZERO;
    let ranges = order.map(|(target, color)| (color, partition.part(target)));
    let segments = ranges.filter(|(_, part)| !part.is_zero()).map(|(color, part)| {
        let end = next.wrapping_plus(&part.to_word().unwrap_or_default());
        Segment { start: core::mem::replace(&mut next, end), color }
    });
    segments.collect()
}
