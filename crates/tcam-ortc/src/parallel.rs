use alloc::vec::Vec;

use rayon::prelude::*;
use tcam_core::internal::{Task, map_as_tasks};
use tcam_core::{AddressRange, RangeMap, Table, Word};

use crate::blocks::Input;
use crate::{Holes, compress_ranges};

/// The fewest ranges that are worth a task of their own.
const GRAIN: usize = 4096;

/// [`compress_ranges`] on rayon's threads, with the same result.
///
/// Threads pay with [`Holes::Keep`], where the stretches between holes are independent. The other
/// policies, and a map without holes, run on one thread.
///
/// ```
/// use tcam_ortc::{AddressRange, Holes, RangeMap, Width, par_compress_ranges};
///
/// let map = RangeMap::new(Width::IPV4, [(AddressRange::new(1, 14)?, "in")])?;
/// assert_eq!(par_compress_ranges(&map, Holes::Keep).len(), 6);
/// # Ok::<(), tcam_core::Error>(())
/// ```
#[must_use]
pub fn par_compress_ranges<A: Word, L: Ord + Clone + Send + Sync>(
    map: &RangeMap<A, L>,
    holes: Holes<L>,
) -> Table<A, L> {
    if !matches!(holes, Holes::Keep) || map.len() < 2 * GRAIN || rayon::current_num_threads() == 1 {
        return compress_ranges(map, holes);
    }
    let compress = |piece| Input::Ranges(piece).compress(map.width(), &holes);
    let pieces = map_as_tasks(cut_at_holes(map.as_slice()), &compress, run);
    let mut rules = Vec::with_capacity(pieces.iter().map(Vec::len).sum());
    for piece in pieces {
        rules.extend(piece);
    }
    Table::from_sorted(map.width(), rules)
}

fn run(tasks: Vec<Task>) {
    tasks.into_par_iter().for_each(|task| task());
}

fn cut_at_holes<A: Word, L>(mut ranges: &[(AddressRange<A>, L)]) -> Vec<&[(AddressRange<A>, L)]> {
    let mut pieces = Vec::new();
    while !ranges.is_empty() {
        let follows_hole =
            |&at: &usize| ranges[at - 1].0.last().plus(&A::from(1)) < ranges[at].0.first();
        let (piece, rest) =
            ranges.split_at((GRAIN..ranges.len()).find(follows_hole).unwrap_or(ranges.len()));
        pieces.push(piece);
        ranges = rest;
    }
    pieces
}
