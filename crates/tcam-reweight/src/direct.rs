//! A table that moves exactly the least, however many rules it takes.

use tcam_core::{AddressRange, RangeMap, Table, Target, Word};
use tcam_ortc::{Holes, compress_ranges};

use crate::baseline::{Baseline, Piece};

/// Each target keeps its old addresses from the left, up to its new part. The growing ones then
/// take the rest in turn.
pub(crate) fn table<A: Word>(baseline: &Baseline<A>, parts: &[A]) -> Table<A, Target> {
    let width = baseline.old.width();
    let mut dealer = Dealer { wanted: parts.to_vec(), given: Vec::new() };

    let mut free = Vec::new();
    for piece in baseline.pieces(A::ZERO, width.last_address()) {
        match piece.old {
            Some(old) => free.extend(dealer.give(old, piece)),
            None => free.push(piece),
        }
    }
    let mut taker = 0;
    for mut piece in free {
        while let Some(rest) = dealer.give(Target::new(taker), piece) {
            piece = rest;
            taker += 1;
        }
    }
    let map = RangeMap::new(width, dealer.given).expect("each address is given once");
    compress_ranges(&map, Holes::Keep)
}

struct Dealer<A: Word> {
    /// The addresses that each target still lacks.
    wanted: Vec<A>,
    given: Vec<(AddressRange<A>, Target)>,
}

impl<A: Word> Dealer<A> {
    /// Gives a target as much of a piece as it wants, and returns what is left of the piece.
    fn give(&mut self, target: Target, piece: Piece<A>) -> Option<Piece<A>> {
        let wanted = &mut self.wanted[target.index()];
        if wanted.is_clear() {
            return Some(piece);
        }
        let one = A::from(1);
        // The piece's size may not fit a word, so this counts the addresses after its first.
        let more = piece.last.minus(&piece.first).min(wanted.minus(&one));
        *wanted = wanted.minus(&more).minus(&one);
        let end = piece.first.plus(&more);
        let range = AddressRange::new(piece.first, end.clone()).expect("the ends are in order");
        self.given.push((range, target));
        (end < piece.last).then(|| Piece { first: end.plus(&one), ..piece })
    }
}
