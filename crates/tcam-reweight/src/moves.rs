//! Settling a draft's debts, one rule at a time.
//!
//! The target with the largest debt makes the move that looks cheapest: its waste, the price of its
//! rules, and the change in what the debts are likely to cost. One target, the *hub*, may trade with
//! anyone. Its debt is the sum of the others', and so is settled with them.

use fastrand::Rng;
use tcam_core::{Prefix, Target, Word};

use crate::draft::{Draft, Piece};

/// The most partners besides the hub that a move considers.
const PARTNERS: usize = 3;
/// It considers about this many of the giver's rules, besides those over the taker's old addresses.
const RULES: usize = 8;
/// Those others count only within this many levels of the trade.
const NEAR_LEVELS: u32 = 32;

pub(crate) struct Settler {
    pub(crate) hub: Target,
    /// What a rule costs, in wasted addresses.
    pub(crate) price: f64,
    /// The most that chance adds to the cost of a move, as a share of the price.
    pub(crate) noise: f64,
    pub(crate) rng: Rng,
    /// The work so far.
    pub(crate) steps: usize,
}

struct Move<A: Word> {
    prefix: Prefix<A>,
    to: Target,
    cost: f64,
}

/// Who gives to whom, and about how much.
struct Trade<A> {
    from: Target,
    to: Target,
    size: A,
}

impl Settler {
    pub(crate) fn settle<A: Word>(&mut self, draft: &mut Draft<A>) {
        loop {
            self.steps += (draft.debts.len() + draft.rules.len()) / 8;
            let debt = |target: &Target| &draft.debts[target.index()];
            let targets = (0..draft.debts.len()).map(Target::new);
            let mut debtors = Vec::from_iter(
                targets.filter(|target| *target != self.hub && !debt(target).size.is_clear()),
            );
            let Some(&first) = debtors.iter().max_by_key(|target| &debt(target).size) else {
                return;
            };
            debtors.retain(|other| debt(other).is_surplus != debt(&first).is_surplus);
            if debtors.len() > PARTNERS {
                debtors.select_nth_unstable_by_key(PARTNERS, |other| {
                    (std::cmp::Reverse(&debt(other).size), *other)
                });
                debtors.truncate(PARTNERS);
                debtors.sort_unstable();
            }

            let mut best = None;
            for partner in debtors.into_iter().chain([self.hub]) {
                let size = debt(if partner == self.hub { &first } else { &partner }).size.clone();
                let (from, to) =
                    if debt(&first).is_surplus { (first, partner) } else { (partner, first) };
                self.try_trade(draft, &Trade { from, to, size }, &mut best);
            }
            // Of the debts' sum, which is zero, some part has the other sign, and that target has a move.
            let Move { prefix, to, .. } = best.expect("a target with a surplus has addresses");
            draft.set(prefix, to);
        }
    }

    /// Tries whole rules of the giver, and blocks of about the trade's size at each of their pieces.
    fn try_trade<A: Word>(
        &mut self,
        draft: &Draft<A>,
        trade: &Trade<A>,
        best: &mut Option<Move<A>>,
    ) {
        let own = Vec::from_iter(
            draft.rules.iter().filter(|rule| rule.label == trade.from).map(|rule| &rule.prefix),
        );
        self.steps += draft.rules.len() / 16;
        let mut has_tried = false;
        for &outer in &own {
            let is_near = outer.level().abs_diff(trade.size.bit_len()) <= NEAR_LEVELS;
            let was_takers =
                || is_near && draft.problem.old.lookup(&outer.first()) == Some(&trade.to);
            if has_tried && self.rng.usize(..own.len()) >= RULES && !was_takers() {
                continue;
            }
            let pieces = draft.pieces(outer);
            has_tried |= !pieces.is_empty();
            self.try_block(draft, trade, outer, &pieces, true, best);
            for level in [trade.size.bit_len() - 1, trade.size.bit_len()]
                .into_iter()
                .filter(|&level| level < outer.level())
            {
                let mut previous = None;
                for piece in &pieces {
                    // The block around the piece's start, and the first one that starts inside it.
                    for address in [
                        piece.first.clone(),
                        piece.first.plus(&A::ones(level)).min(piece.last.clone()),
                    ] {
                        let block = Prefix::at_level(outer.width(), &address, level);
                        if previous.as_ref().is_none_or(|previous| *previous < block) {
                            self.try_block(draft, trade, &block, &pieces, false, best);
                            previous = Some(block);
                        }
                    }
                }
            }
        }
    }

    /// Considers giving away what `block` has of the `pieces`, where it `is_rule` or would become one.
    fn try_block<A: Word>(
        &mut self,
        draft: &Draft<A>,
        &Trade { from, to, .. }: &Trade<A>,
        block: &Prefix<A>,
        pieces: &[Piece<A>],
        is_rule: bool,
        best: &mut Option<Move<A>>,
    ) {
        let (first, last, one) = (block.first(), block.last(), A::from(1));
        let (mut amount, mut cost) = (A::ZERO, 0.0);
        let later = &pieces[pieces.partition_point(|piece| piece.last < first)..];
        for piece in later.iter().take_while(|piece| piece.first <= last) {
            let (first, last) = ((&piece.first).max(&first), (&piece.last).min(&last));
            amount = amount.plus(&last.minus(first)).plus(&one);
            cost += draft.size(first, last)
                * (draft.problem.waste(piece.old, to) - draft.problem.waste(piece.old, from));
            self.steps += 1;
        }
        self.steps += 4;
        // The largest debts must fall, so that the settling ends.
        for (target, gains) in
            [(from, false), (to, true)].into_iter().filter(|(target, _)| *target != self.hub)
        {
            let before = &draft.debts[target.index()];
            let after = before.after(gains, &amount);
            if after.size >= before.size {
                return;
            }
            cost += draft.scale.estimate(&after.size, self.price)
                - draft.scale.estimate(&before.size, self.price);
        }
        let mut saved = if is_rule { i32::from(draft.above(block) == Some(to)) } else { -1 };
        if block.level() >= A::MAX_WIDTH || amount != A::pow2(block.level()) {
            saved += draft.inside(block).filter(|rule| rule.label == to).count() as i32;
        }
        cost += self.price * (self.noise * self.rng.f64() - f64::from(saved));
        if best.as_ref().is_none_or(|best| cost < best.cost) {
            *best = Some(Move { prefix: block.clone(), to, cost });
        }
    }
}
