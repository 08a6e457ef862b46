use tcam_core::{Coloring, Prefix, Receiver, Rule, Table, Target, Word};
use tcam_segments::Layout;

/// A coloring with the ranges of `layout`, made from Bit Matcher's by shifting subtrees (Lemma 7).
///
/// Going down, each of Bit Matcher's conflicts takes a node from one color and gives it to another.
/// Shifting that node into place moves each boundary between the two colors by one node, and the
/// nodes that a boundary passes are in conflict. So there are at most
/// [`Bounds::shifted_rules`](crate::Bounds::shifted_rules) conflicts. [`Layout::coloring`] never
/// has more; this coloring is the one that the paper's bounds are about.
///
/// # Cost
/// O(Wk) word operations, and O(n log n) for n conflicts.
///
/// ```
/// # use tcam_order::{Layout, Partition, shift_subtrees};
/// let coloring = shift_subtrees(&Layout::given(&Partition::new([13u32, 13, 6])?));
/// assert_eq!(coloring.as_table().fragmentation().max(), 1);
/// assert_eq!(coloring.conflicts().len(), 6);
/// # Ok::<(), tcam_core::Error>(())
/// ```
pub fn shift_subtrees<A: Word>(layout: &Layout<A>) -> Coloring<A, Target> {
    let partition = layout.partition();
    let one = A::from(1);
    let width = partition.width();
    let sequence = tcam_bitmatcher::sequence(partition);
    let (root, below) = sequence.transactions().split_last().expect("a sequence has its root");
    let mut rules = vec![Rule::new(Prefix::root(width), root.sender)];
    // The last address of each color that has appeared.
    let mut lasts = vec![None; partition.targets().len()];
    lasts[root.sender.index()] = Some(width.last_address());

    for conflicts in below.chunk_by(|a, b| a.level == b.level).rev() {
        let level = conflicts[0].level;
        let mut gains = vec![0i32; lasts.len()];
        for conflict in conflicts {
            gains[conflict.sender.index()] += 1;
            if let Receiver::Target(parent) = conflict.receiver {
                gains[parent.index()] -= 1;
            }
        }

        // The last address of the colors so far, before and after this level, and their net gain.
        let mut old = None::<A>;
        let mut new = None::<A>;
        let mut gain = 0;
        for &color in layout.order() {
            let last = &mut lasts[color.index()];
            if last.is_none() && gains[color.index()] == 0 {
                continue;
            }
            let after = |last: &Option<A>| last.as_ref().map_or(A::ZERO, |last| last.plus(&one));
            let owned = last.clone().map(|last| after(&old)..=last);
            old = last.take().or(old);
            gain += gains[color.index()];
            let shift = A::from(gain.unsigned_abs()).up(level);
            let end = match &old {
                Some(old) if gain < 0 => old.minus(&shift),
                Some(old) => old.plus(&shift),
                None => shift.minus(&one),
            };

            // Each node of the color's new range that it did not own before is a conflict.
            let mut next = Some(after(&new));
            while let Some(first) = next {
                let passed = match &owned {
                    Some(owned) if owned.contains(&first) => owned.end().clone(),
                    _ => {
                        rules.push(Rule::new(Prefix::at_level(width, &first, level), color));
                        first.or(&A::ones(level))
                    }
                };
                next = (passed < end).then(|| passed.plus(&one));
            }
            *last = Some(end.clone());
            new = Some(end);
        }
    }
    Table::new(width, rules).and_then(Coloring::try_from).expect("a node has one color")
}
