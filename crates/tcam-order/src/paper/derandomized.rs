use tcam_core::{Partition, Receiver, Target, Word};
use tcam_segments::Layout;

use crate::distinct_parts::layout;
use tcam_core::internal::{Halt, Monitor};

/// An order that needs at most [`Bounds::expected_rules`](crate::Bounds::expected_rules) rules
/// (Corollary 10).
///
/// [`shift_subtrees`](crate::shift_subtrees) pays for each of Bit Matcher's conflicts with at most
/// one rule for each color that lies between its two colors *and has already appeared* higher in
/// the trie. Each next range is the one that leaves the lowest expectation of that sum. The paper's
/// proof counts all colors in between, which can miss the bound: for `[3,4,9]` it ties all orders.
///
/// # Cost
/// Bit Matcher's, and O(kλ) time.
///
/// ```
/// # use tcam_order::{Bounds, Partition, Ratio, derandomized};
/// let partition = Partition::new([3u32, 4, 9])?;
/// assert_eq!(Bounds::new(&partition).expected_rules(), Ratio::new(14, 3));
/// assert_eq!(derandomized(&partition).rule_count(), 4);
/// # Ok::<(), tcam_core::Error>(())
/// ```
pub fn derandomized<A: Word>(partition: &Partition<A>) -> Layout<A> {
    Monitor::unwatched(|monitor| watched(partition, monitor))
}

/// A conflict whose two colors are not both placed. Colors are numbered as they appear.
struct Conflict {
    colors: [usize; 2],
    /// The newest color that has appeared, this conflict's included.
    newest: usize,
}

pub(crate) fn watched<A: Word>(
    partition: &Partition<A>,
    monitor: &mut Monitor,
) -> Result<Layout<A>, Halt> {
    let (targets, mut conflicts) = conflicts(partition);
    let mut is_placed = vec![false; targets.len()];
    let mut order = Vec::with_capacity(targets.len());
    while order.len() < targets.len() {
        monitor.report(order.len(), targets.len())?;
        let next = cheapest(&conflicts, &is_placed);
        is_placed[next] = true;
        order.push(targets[next]);
        conflicts.retain(|conflict| conflict.colors.iter().any(|&color| !is_placed[color]));
    }
    Ok(layout(partition, order))
}

/// The targets as they appear from the root down, and the conflicts below the root.
fn conflicts<A: Word>(partition: &Partition<A>) -> (Vec<Target>, Vec<Conflict>) {
    let mut targets = Vec::new();
    let mut conflicts = Vec::new();
    let mut colors = vec![None; partition.targets().len()];
    for transaction in tcam_bitmatcher::sequence(partition).transactions().iter().rev() {
        let mut color = |target: Target| {
            *colors[target.index()].get_or_insert_with(|| {
                targets.push(target);
                targets.len() - 1
            })
        };
        let child = color(transaction.sender);
        if let Receiver::Target(parent) = transaction.receiver {
            conflicts.push(Conflict { colors: [child, color(parent)], newest: targets.len() - 1 });
        }
    }
    (targets, conflicts)
}

/// The unplaced color that adds least to the expectation if it comes next.
///
/// An unplaced bystander falls between a conflict's colors with chance 1/3 while neither is placed,
/// and 1/2 once one is. Placing the bystander makes that 0 or 1. All amounts are in sixths.
fn cheapest(conflicts: &[Conflict], is_placed: &[bool]) -> usize {
    let count = |unplaced: &mut i64, placed: &bool| {
        *unplaced += i64::from(!placed);
        Some(*unplaced)
    };
    let unplaced_through: Vec<i64> = is_placed.iter().scan(0, count).collect();
    // What placing one color adds, and what placing any color up to a given one adds.
    let mut own = vec![0; is_placed.len()];
    let mut through = vec![0; is_placed.len()];
    for &Conflict { colors: [a, b], newest } in conflicts {
        let (as_bystander, as_party) = if is_placed[a] || is_placed[b] {
            (3, -3 * (unplaced_through[newest] - 1))
        } else {
            (-2, unplaced_through[newest] - 2)
        };
        through[newest] += as_bystander;
        own[a] += as_party - as_bystander;
        own[b] += as_party - as_bystander;
    }
    let mut shared = 0;
    let changes = (0..is_placed.len()).rev().map(|color| {
        shared += through[color];
        (shared + own[color], color)
    });
    changes.filter(|&(_, color)| !is_placed[color]).min().expect("a color is unplaced").1
}
