use tcam_core::internal::Stack;
use tcam_core::{Coloring, Prefix, Word};

use crate::Error;

/// The conflicts of `coloring` other than the root, in an order in which each is between
/// neighboring colors (Lemma 3).
///
/// Recoloring the nodes one by one with their parents' colors, each subtree has one color when its
/// turn comes, and the leaf just outside one of its ends already has the new color.
///
/// Below each conflict lies a leaf of its own color (Lemma 1). The conflicts directly below it are
/// taken from that leaf outwards, after those below them. It takes O(n) time.
///
/// # Errors
/// If some conflict has no such leaf, which cannot happen in a coloring with the fewest conflicts.
///
/// ```
/// use tcam_forcing::tcam_core::{Rule, Table};
/// use tcam_forcing::{Coloring, Width, neighbor_order};
///
/// // b b c a: the `c` must turn into `a` before the `b`s touch an `a`.
/// let rule = |text: &str, color| text.parse().map(|prefix| Rule::new(prefix, color));
/// let rules = [rule("**", 'a')?, rule("0*", 'b')?, rule("10", 'c')?];
/// let coloring = Coloring::try_from(Table::new(Width::<u32>::new(2)?, rules)?)?;
/// assert_eq!(neighbor_order(&coloring)?, ["10".parse()?, "0*".parse()?]);
/// # Ok::<(), tcam_forcing::Error>(())
/// ```
pub fn neighbor_order<A: Word, L>(coloring: &Coloring<A, L>) -> Result<Vec<Prefix<A>>, Error> {
    let mut order = Vec::new();
    // The conflicts whose parent conflict is still to come, the leftmost on top.
    let mut waiting: Vec<&Prefix<A>> = Vec::new();
    for node in coloring.conflicts().iter().rev().map(|conflict| &conflict.prefix) {
        let start = order.len();
        order.extend(
            std::iter::from_fn(|| waiting.pop_last_if(|below| node.contains(below))).cloned(),
        );

        let mut leaf = node.first();
        let mut left = 0;
        while let Some(child) = order.get(start + left).filter(|child| child.first() == leaf) {
            if child.last() == node.last() {
                return Err(Error::NotOptimal { prefix: node.to_string() });
            }
            leaf = child.last().plus(&A::from(1));
            left += 1;
        }
        order[start..start + left].reverse();
        waiting.push(node);
    }
    Ok(order)
}
