//! Spending spare rules on the targets that a list gives none of the traffic.
//!
//! The forecast spreads a few clients over their neighborhood. On a small sample, a target's rules
//! can therefore be right for a later period, and yet match no client that has been seen. A
//! very small share can also be finer than any rule that the beams try.

use tcam_core::internal::SharedSort;
use tcam_masks::internal::Cube;

use crate::Origin;
use crate::candidate::Candidate;
use crate::goal::{EXACT, Goal};
use crate::problem::Problem;
use crate::sample::Row;
use crate::settings::{Kind, Settings};
use crate::space::Rule;
use crate::space::grid::Grid;

/// At most so many of the sample's rows are considered.
const MOST_ROWS: usize = 4096;

/// The limits within which rules are added for targets that get no traffic.
pub(crate) struct Service<'a> {
    pub(crate) problem: &'a Problem<'a>,
    pub(crate) settings: &'a Settings,
    pub(crate) most_rules: usize,
    /// The rules of a loaded table, and for each of its targets whether it must keep its addresses.
    pub(crate) loaded: &'a [Rule],
    pub(crate) is_protected: &'a [bool],
}

/// Some addresses of one row, which could get a rule of their own.
#[derive(Clone, Copy)]
struct Piece {
    cube: Cube<u128>,
    share: f64,
    /// The target that has them.
    giver: usize,
}

impl<'a> Service<'a> {
    /// The rows of the sample or, if they must be `alone`, those that overlap no other. Only such a
    /// row is sure to have all the traffic of its addresses.
    pub(crate) fn rows(&self, alone: bool) -> Vec<&'a Row> {
        let mut rows = Vec::new();
        // In address order, a network comes directly before the rows within it.
        let mut rest = &self.problem.sample.rows[..];
        while let [first, later @ ..] = rest {
            let within = later.iter().take_while(|row| first.cube.contains(row.cube)).count();
            if within == 0 || !alone {
                rows.extend(&rest[..=within]);
            }
            rest = &later[within..];
        }
        rows
    }

    /// The `list` with a further rule for each starved target that one can help, unless there is
    /// none. Each such rule has one client, or a part of one network, among these `rows`.
    ///
    /// The estimate stays as it is: if that traffic comes again the rule helps, and else it changes
    /// nothing.
    pub(crate) fn serve_starved(&self, list: &Candidate, rows: &[&Row]) -> Option<Candidate> {
        let goal = self.problem.goal;
        let mut starved = Vec::from_iter(goal.starved(&list.shares));
        if list.rules.len() >= self.most_rules {
            return None;
        }
        starved.shared_sort_by(|&a, &b| goal.wanted(b).total_cmp(&goal.wanted(a)));
        let rows = rows.iter().step_by(rows.len().div_ceil(MOST_ROWS).max(1));
        let mut pieces = Vec::from_iter(rows.filter_map(|row| self.piece(row, &list.rules)));

        let mut served = None;
        for taker in starved {
            let list = served.as_ref().unwrap_or(list);
            if list.rules.len() >= self.most_rules {
                break;
            }
            let wanted = goal.wanted(taker);
            let narrowed = pieces.iter().map(|&piece| self.narrowed(piece, wanted));
            let helping = narrowed.filter(|&piece| helps(goal, &list.shares, piece, taker));
            let distance = |piece: &Piece| (piece.share - wanted).abs();
            let best = helping.min_by(|a, b| distance(a).total_cmp(&distance(b)));
            let Some(piece) = best else { continue };

            let list = served.get_or_insert(Candidate { origin: Origin::Fitted, ..list.clone() });
            list.rules.retain(|rule| !piece.cube.contains(rule.cube));
            list.rules.insert(0, Rule { cube: piece.cube, target: taker });
            list.shares[piece.giver] -= piece.share;
            list.shares[taker] += piece.share;
            // Of a piece that has been narrowed, the upper half is still free.
            for other in pieces.iter_mut().filter(|other| other.cube.contains(piece.cube)) {
                *other = self.halves(*other).map_or(*other, |[_, high]| high);
            }
            pieces.retain(|other| !other.cube.meets(piece.cube));
        }
        served
    }

    /// A `served` ternary list that is cut down to the bits of a grid, so that it can be mended
    /// later. There is no result if `served` can be mended as it is, or if the `original` and the
    /// loaded rules compare too many bits. The caller must count the shares of the result again.
    pub(crate) fn on_a_grid(&self, served: &Candidate, original: &Candidate) -> Option<Candidate> {
        let sample = self.problem.sample;
        if self.settings.kind != Kind::Ternary || self.settings.holds(sample.bits, &served.rules) {
            return None;
        }
        let needed = [&original.rules, self.loaded].concat();
        let order = Grid::widest_order(&sample.evenest_bits(), &needed)?;
        let other_bits = !order.iter().fold(0, |mask, bit| mask | 1 << bit);
        let mut list = served.clone();
        for rule in &mut list.rules {
            rule.cube = rule.cube.freeing(other_bits);
        }
        Some(list)
    }

    /// The widest block at the start of a `row` that has one target in `rules` and one in the
    /// loaded table, unless that target must keep it. For rules on the low bits, the block is a
    /// single address, since a network is no such rule.
    fn piece(&self, row: &Row, rules: &[Rule]) -> Option<Piece> {
        let first_met =
            |rules: &[Rule], cube| rules.iter().copied().find(|rule| rule.cube.meets(cube));
        let mut piece = Piece { cube: row.cube, share: row.share, giver: 0 };
        loop {
            let new = first_met(rules, piece.cube).expect("the list matches every address");
            let old = first_met(self.loaded, piece.cube);
            let is_undivided = [new].iter().chain(&old).all(|rule| rule.cube.contains(piece.cube));
            let half = self.halves(piece).map(|[low, _]| low);
            if is_undivided && (self.settings.kind != Kind::LowBits || half.is_none()) {
                let is_protected = old.is_some_and(|rule| self.is_protected[rule.target]);
                return (!is_protected).then_some(Piece { giver: new.target, ..piece });
            }
            piece = half.expect("no rule divides a single address");
        }
    }

    /// The start of a `piece` that comes nearest to a `wanted` share.
    fn narrowed(&self, mut piece: Piece, wanted: f64) -> Piece {
        while let Some([low, _]) = self.halves(piece) {
            if piece.share - wanted <= wanted - low.share {
                break;
            }
            piece = low;
        }
        piece
    }

    /// The halves of a `piece`, unless it is a single address.
    fn halves(&self, piece: Piece) -> Option<[Piece; 2]> {
        let wildcards = self.problem.sample.bits - piece.cube.mask.count_ones();
        let bit = 1 << wildcards.checked_sub(1)?;
        let half = |value| Piece {
            cube: piece.cube.fixing(bit, value),
            share: piece.share / 2.0,
            ..piece
        };
        Some([half(0), half(bit)])
    }
}

/// Whether a `piece` can go to a starved `taker`, without starving its giver or raising the error
/// of the two.
fn helps(goal: &Goal, shares: &[f64], piece: Piece, taker: usize) -> bool {
    /// A giver must keep more than this part of the piece's share, which is above any rounding.
    const LEAST_REST: f64 = 1e-9;
    let Piece { share, giver, .. } = piece;
    let error = |moved: f64| {
        let mut error = 0.0;
        for (target, share) in [(giver, shares[giver] - moved), (taker, moved)] {
            error = goal.metric.combine(error, share - goal.wanted(target), goal.wanted(target));
        }
        error
    };
    shares[giver] - share > LEAST_REST * share && error(share) <= error(0.0) + EXACT
}
