//! Settling a draft's debts, one rule at a time.
//!
//! The target with the largest debt makes the cheapest move that it finds. It trades with a few
//! targets whose debts have the other sign, or with the *hub*. That one target may trade with
//! anyone: its debt is the sum of the others', and so is settled with them.

use tcam_core::{Prefix, Target, Word};

use crate::draft::Draft;
use crate::gaps::Gaps;
use crate::moves::{Appraiser, blocks};
use crate::sites::{Trade, sites};

/// The most partners besides the hub that a move considers.
const PARTNERS: usize = 5;
/// The steps that looking at a site and at a block count as. A piece is one step.
const STEPS_PER_SITE: usize = 8;
const STEPS_PER_BLOCK: usize = 5;

pub(crate) struct Settler<A: Word> {
    pub(crate) hub: Target,
    /// What a rule costs, in wasted addresses.
    pub(crate) price: f64,
    /// How widely a move looks at first; see [`sites`].
    pub(crate) breadth: usize,
    pub(crate) gaps: Gaps<A>,
    /// The work so far.
    pub(crate) steps: usize,
}

/// A rule to set.
struct Move<A: Word> {
    prefix: Prefix<A>,
    to: Target,
    cost: f64,
}

impl<A: Word> Settler<A> {
    /// Makes moves until no debt is left. The observer is told what share of the largest debt's
    /// bits are gone, whenever that share grows.
    pub(crate) fn settle(&mut self, draft: &mut Draft<A>, mut observer: impl FnMut(f64)) {
        let mut first_bits = None;
        let mut last_bits = None;
        while let Some(trades) = self.trades(draft) {
            let bits = trades.iter().map(|trade| trade.level).max().unwrap_or(0);
            if last_bits.replace(bits) != Some(bits) {
                observer(1.0 - f64::from(bits) / f64::from(*first_bits.get_or_insert(bits)));
            }
            let Move { prefix, to, .. } = self.cheapest_move(draft, &trades);
            self.steps += draft.set(&prefix, to);
        }
    }

    /// The trades of the target with the largest debt, unless all debts are settled.
    fn trades(&self, draft: &Draft<A>) -> Option<Vec<Trade>> {
        let debtors = |is_surplus| draft.debtors(is_surplus).filter(|target| *target != self.hub);
        let largest_of_each_sign = [debtors(false).next(), debtors(true).next()];
        let served = largest_of_each_sign
            .into_iter()
            .flatten()
            .max_by_key(|target| &draft.debt(*target).size)?;
        let gives = draft.debt(served).is_surplus;

        let mut trades = Vec::new();
        for partner in debtors(!gives).take(PARTNERS).chain([self.hub]) {
            // A trade settles the smaller of the two debts, and the hub's does not count.
            let settled = if partner == self.hub { served } else { partner };
            let [from, to] = if gives { [served, partner] } else { [partner, served] };
            trades.push(Trade { from, to, level: draft.debt(settled).size.bit_len() });
        }
        Some(trades)
    }

    /// The cheapest move that it finds. It looks ever more widely until it has one.
    ///
    /// There is a move. The debts sum to zero, so some giver in the `trades` has addresses, and one
    /// of its blocks is small enough to make the debts smaller.
    fn cheapest_move(&mut self, draft: &Draft<A>, trades: &[Trade]) -> Move<A> {
        let mut best = None;
        let mut breadth = self.breadth;
        loop {
            for &trade in trades {
                self.look(draft, trade, breadth, &mut best);
            }
            if let Some(best) = best {
                return best;
            }
            breadth *= 2;
        }
    }

    /// Replaces `best` by any cheaper move for this trade that it finds.
    fn look(&mut self, draft: &Draft<A>, trade: Trade, breadth: usize, best: &mut Option<Move<A>>) {
        let appraiser = Appraiser { draft, trade, hub: self.hub, price: self.price };
        for site in sites(draft, trade, breadth, &mut self.gaps) {
            self.steps += STEPS_PER_SITE + site.pieces.len();
            if site.pieces.is_empty() {
                *best = Some(removal(draft, site.prefix));
                return;
            }
            for block in blocks(&site, trade) {
                self.steps += STEPS_PER_BLOCK;
                let Some(cost) = appraiser.cost(&site, &block) else { continue };
                if best.as_ref().is_none_or(|best| cost < best.cost) {
                    *best = Some(Move { prefix: block, to: trade.to, cost });
                }
            }
        }
    }
}

/// The move that gets rid of a rule which matches nothing. It comes before all others, because such
/// rules would take the places of the useful ones among the sites. It moves no address and saves a
/// rule.
fn removal<A: Word>(draft: &Draft<A>, rule: Prefix<A>) -> Move<A> {
    // The root must stay, so it takes the place of a rule inside it.
    let inner = || draft.rules.inside(&rule).next().map(|(_, target)| target);
    let to = draft.rules.above(&rule).or_else(inner).expect("other rules match its addresses");
    Move { prefix: rule, to, cost: f64::NEG_INFINITY }
}
