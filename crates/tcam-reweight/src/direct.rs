//! A table that moves exactly the least, however many rules it takes.

use tcam_core::{AddressRange, RangeMap, Table, Target, Word};
use tcam_ortc::{Holes, compress_ranges};

use crate::problem::Problem;

/// Each target keeps its old addresses from the left, up to its new part. The growing ones then
/// take the rest in turn.
pub(crate) fn table<A: Word>(problem: &Problem<A>, parts: &[A]) -> Table<A, Target> {
    let (width, one) = (problem.old.width(), A::from(1));
    let (mut wanted, mut ranges) = (parts.to_vec(), Vec::new());
    // Gives a target what it wants of `first..=last`, and returns the first address that is left.
    let mut give = |target: usize, first: A, last: &A| {
        if wanted[target].is_clear() {
            return Some(first);
        }
        let more = last.minus(&first).min(wanted[target].minus(&one));
        wanted[target] = wanted[target].minus(&more).minus(&one);
        let end = first.plus(&more);
        ranges.push((
            AddressRange::new(first, end.clone()).expect("the ends are in order"),
            Target::new(target),
        ));
        (end < *last).then(|| end.plus(&one))
    };

    let mut free = Vec::new();
    problem.each_piece(A::ZERO, &width.last_address(), |first, last, old| {
        let rest = old.map_or(Some(first.clone()), |old| give(old.index(), first, &last));
        free.extend(rest.map(|first| (first, last)));
    });
    let mut taker = 0;
    for (mut first, last) in free {
        while let Some(rest) = give(taker, first, &last) {
            (first, taker) = (rest, taker + 1);
        }
    }
    compress_ranges(&RangeMap::new(width, ranges).expect("each address is given once"), Holes::Keep)
}
