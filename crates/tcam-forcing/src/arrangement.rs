//! The reduction that shows the best order to be NP-hard.

use tcam_core::{Partition, Target, Word};

use crate::error::{self, Error};

/// A partition whose best order of ranges is a minimum linear arrangement of a graph. Finding that
/// is NP-hard, so the best order is too.
///
/// The `vertices` are numbered from 0, and isolated ones are added until there are k = 2^w. Each is
/// a target with 2^(2m + 1) addresses, for m `edges`, and edge number e moves 4^e of them from its
/// second end to its first. With one range for each target, every order then needs exactly k rules
/// plus the sum of the edges' lengths in it.
///
/// This goes past the paper, and builds on its Theorem 7. It is the reduction of the Hardness
/// Theorem of this project's manual. It takes O(k + m) word operations.
///
/// # Errors
/// If there is no vertex, an edge does not join two different vertices, or the word cannot hold
/// w + 2m + 1 bits.
///
/// ```
/// # use tcam_forcing::linear_arrangement;
/// let path = linear_arrangement::<u32>(4, &[(0, 1), (1, 2), (2, 3)])?;
/// assert_eq!(path.to_string(), "[129,131,140,112]");
/// assert_eq!(tcam_segments::rule_count(&path), 4 + 3);
/// # Ok::<(), tcam_forcing::Error>(())
/// ```
pub fn linear_arrangement<A: Word>(
    vertices: usize,
    edges: &[(usize, usize)],
) -> Result<Partition<A>, Error> {
    error::require(vertices > 0, "the number of vertices", vertices, "positive")?;
    error::check_parts(vertices)?;
    let k = vertices.next_power_of_two();
    let width = error::width::<A>(u64::from(k.ilog2()) + 2 * edges.len() as u64 + 1)?;

    let mut parts = vec![A::pow2(width.bits() - k.ilog2()); k];
    for (number, &(taker, giver)) in (0..).zip(edges) {
        let highest = taker.max(giver);
        error::require(highest < vertices, "a vertex", highest, "below the number of vertices")?;
        if taker == giver {
            return Err(Error::SameTarget { target: Target::new(taker) });
        }
        parts[taker] = parts[taker].plus(&A::pow2(2 * number));
        parts[giver] = parts[giver].minus(&A::pow2(2 * number));
    }
    Ok(Partition::new(parts)?)
}
