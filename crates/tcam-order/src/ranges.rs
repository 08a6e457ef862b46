//! The fewest rules with at most M ranges for each target.
//!
//! | Module | Its job |
//! |---|---|
//! | `heap` | A table that is always within O(log k) of λ(P) |
//! | `anneal` | A search for a table of λ(P) rules, or nearly |
//! | `beam` | A second such search, for few targets. It and `exhaustive` build on `row` |
//! | `halves` | A third, for two ranges and many targets |
//! | `exhaustive`, `sparse` | Lower bounds: trying every table, and Lemma 4 |
//! | `search` | Running those, and keeping the best |

mod anneal;
mod beam;
pub(crate) mod exhaustive;
mod halves;
pub(crate) mod heap;
mod row;
pub(crate) mod search;
pub(crate) mod sparse;

use tcam_core::{AddressRange, RangeMap, Table, Target, Width, Word};
use tcam_ortc::{Holes, compress_ranges};

/// The smallest table for ranges that lie side by side and fill the space, given their targets and
/// sizes. Some may be empty, but none may have every address.
fn table_of<A: Word>(
    width: Width<A>,
    row: impl IntoIterator<Item = (Target, A)>,
) -> Table<A, Target> {
    let mut ranges = Vec::new();
    let mut first = A::ZERO;
    for (target, size) in row.into_iter().filter(|(_, size)| !size.is_clear()) {
        let last = first.plus(&size.minus(&A::from(1)));
        ranges.push((AddressRange::new(first.clone(), last).expect("it is not empty"), target));
        first = first.wrapping_plus(&size);
    }
    compress_ranges(&RangeMap::new(width, ranges).expect("the ranges fill the space"), Holes::Keep)
}
