//! What a move costs. A *move* sets one rule, and so hands some addresses from one target to
//! another.
//!
//! Its cost has three terms, all in wasted addresses: the waste that it adds, the price of the
//! rules that it adds, and the change in what the two targets' debts are likely to cost.
//!
//! For example, let a rule cost 2, and let a shrinking target have 7 = 8 − 1 addresses too many.
//! Giving a block of 8 to the hub, which grows, wastes nothing, adds one rule, and leaves a debt
//! with one signed digit instead of two. So the move costs 0 + 2 − 2 = 0. A block of 4 leaves 3 = 4
//! − 1, and costs 0 + 2 − 0 = 2.

use tcam_core::internal::debt::Debt;
use tcam_core::{Prefix, Target, Word};

use crate::baseline::Piece;
use crate::draft::Draft;
use crate::sites::{Site, Trade};

/// The blocks of a site at which a rule is worth trying: the site itself, and those at the start of
/// each piece that are just smaller and just larger than the debt.
pub(crate) fn blocks<A: Word>(site: &Site<A>, trade: Trade) -> Vec<Prefix<A>> {
    let mut blocks = vec![site.prefix.clone()];
    for level in [trade.level - 1, trade.level] {
        if level >= site.prefix.level() {
            break;
        }
        for piece in &site.pieces {
            // The block around the piece's start, and the first block that starts inside the piece.
            let around = Prefix::at_level(site.prefix.width(), &piece.first, level);
            let end = around.last();
            let is_cut = around.first() < piece.first && end < piece.last;
            if blocks.last() != Some(&around) {
                blocks.push(around);
            }
            if is_cut {
                blocks.push(Prefix::at_level(site.prefix.width(), &end.plus(&A::from(1)), level));
            }
        }
    }
    blocks
}

/// Prices the moves of one trade.
pub(crate) struct Appraiser<'d, A: Word> {
    pub(crate) draft: &'d Draft<'d, A>,
    pub(crate) trade: Trade,
    /// The target whose debt does not count.
    pub(crate) hub: Target,
    /// What a rule costs, in wasted addresses.
    pub(crate) price: f64,
}

impl<A: Word> Appraiser<'_, A> {
    /// The cost of a rule for the taker at one of a site's [`blocks`].
    ///
    /// The move is not allowed unless each of the two debts gets smaller or is the hub's. That
    /// makes sure that the settling ends.
    pub(crate) fn cost(&self, site: &Site<A>, block: &Prefix<A>) -> Option<f64> {
        let Trade { from, to, .. } = self.trade;
        let (amount, waste) = self.amount_and_waste(block, &site.pieces);
        let giver = self.change(from, &self.draft.debt(from).after_loss(&amount))?;
        let taker = self.change(to, &self.draft.debt(to).after_gain(&amount))?;
        let added = if *block == site.prefix { self.rules_added_at(block) } else { 1.0 };
        // A block that is given whole has no rule inside it, which spares the look.
        let has_rules_inside = amount != A::pow2(block.level());
        let needless = if has_rules_inside { self.takers_rules_inside(block) } else { 0 };
        Some(waste + self.price * (added - needless as f64) + giver + taker)
    }

    /// A site may have a rule already. That one only changes hands, or is no longer needed if the
    /// rule above it is the taker's.
    fn rules_added_at(&self, site: &Prefix<A>) -> f64 {
        match self.draft.rules.get(site) {
            None => 1.0,
            Some(_) if self.draft.rules.above(site) == Some(self.trade.to) => -1.0,
            Some(_) => 0.0,
        }
    }

    /// How many addresses of the `pieces` lie in `block`, and the waste that trading them adds.
    fn amount_and_waste(&self, block: &Prefix<A>, pieces: &[Piece<A>]) -> (A, f64) {
        let Trade { from, to, .. } = self.trade;
        let start = block.first();
        let end = block.last();
        let mut amount = A::ZERO;
        let mut waste = 0.0;
        let later = &pieces[pieces.partition_point(|piece| piece.last < start)..];
        for piece in later.iter().take_while(|piece| piece.first <= end) {
            let first = (&piece.first).max(&start);
            let last = (&piece.last).min(&end);
            // If these are all addresses of the word, the amount wraps to zero, and the move is not
            // allowed.
            amount = amount.wrapping_plus(&last.minus(first)).wrapping_plus(&A::from(1));
            waste += self.draft.scale.span(first, last)
                * self.draft.baseline.added_waste(piece.old, from, to);
        }
        (amount, waste)
    }

    /// How the likely cost of a target's debt changes, provided that it is smaller `after` the
    /// move.
    fn change(&self, target: Target, after: &Debt<A>) -> Option<f64> {
        if target == self.hub {
            return Some(0.0);
        }
        let before = self.draft.debt(target);
        let estimate = |debt: &Debt<A>| self.draft.scale.estimate(&debt.size, self.price);
        if after.size >= before.size {
            return None;
        }
        // A growing target that gets too much must give some back, and a shrinking one that gives
        // too much must take some. Only the hub is sure to undo its own trade, so with any other
        // partner that is waste.
        let has_overshot = after.is_surplus != before.is_surplus
            && after.is_surplus == self.draft.baseline.grows[target.index()];
        let is_with_hub = self.trade.from == self.hub || self.trade.to == self.hub;
        let excess =
            if has_overshot && !is_with_hub { self.draft.scale.of(&after.size) } else { 0.0 };
        // The estimate already expects a debt below the price to be wasted.
        let later_waste = if excess > self.price { excess } else { 0.0 };
        Some(estimate(after) - estimate(before) + later_waste)
    }

    /// The rules that a rule for the taker at `block` makes needless.
    fn takers_rules_inside(&self, block: &Prefix<A>) -> usize {
        self.draft.rules.inside(block).filter(|(_, target)| *target == self.trade.to).count()
    }
}
