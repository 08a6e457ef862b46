//! Where a trade looks for addresses to give.
//!
//! It looks at a bounded number of rules and pieces, so the time of a move hardly grows with the
//! table.

use tcam_core::{Prefix, Target, Word};

use crate::baseline::Piece;
use crate::draft::Draft;
use crate::gaps::Gaps;
use crate::rules::Shelf;

// These were fitted on seeded chains of changes to one weight.
/// A rule is worth a look from this many levels below the trade's, since giving it back saves a
/// rule.
const LEVELS_BELOW: u32 = 6;
/// A rule is *crowded* if it has this many pieces or inner rules, times the square of the breadth.
const PIECES: usize = 8;

/// Who gives to whom, and about how much.
#[derive(Clone, Copy)]
pub(crate) struct Trade {
    pub(crate) from: Target,
    pub(crate) to: Target,
    /// The level of the smallest block that is larger than the debt to settle.
    pub(crate) level: u32,
}

/// A block in which a rule would take addresses from the giver.
pub(crate) struct Site<A: Word> {
    pub(crate) prefix: Prefix<A>,
    /// Those addresses, in address order. They are all of the block that no rule inside it matches.
    /// If there are none, the site is a rule that matches nothing.
    pub(crate) pieces: Vec<Piece<A>>,
}

/// The sites to try for a trade. Their number and size grow with `breadth`, until they are all of
/// the giver's rules.
pub(crate) fn sites<A: Word>(
    draft: &Draft<A>,
    trade: Trade,
    breadth: usize,
    gaps: &mut Gaps<A>,
) -> Vec<Site<A>> {
    let most_pieces = PIECES.saturating_mul(breadth).saturating_mul(breadth);
    let mut sites = Vec::new();
    for rule in likely_rules(draft, trade, breadth) {
        if let Some(pieces) = draft.pieces(rule, most_pieces) {
            sites.push(Site { prefix: rule.clone(), pieces });
        } else if let Some(block) = gaps.block(draft, rule, trade.level) {
            // The rule is crowded, so one of its gaps stands in for it.
            sites.push(Site { pieces: draft.all_pieces(&block), prefix: block });
        } else {
            sites.push(Site { prefix: rule.clone(), pieces: Vec::new() });
        }
    }
    sites
}

/// Some of the giver's rules, in address order.
fn likely_rules<'d, A: Word>(
    draft: &'d Draft<A>,
    trade: Trade,
    breadth: usize,
) -> Vec<&'d Prefix<A>> {
    let all = Shelf::Of(trade.from);
    let over = |old| Shelf::Over { now: trade.from, old: Some(old) };
    let lowest = trade.level.saturating_sub(LEVELS_BELOW);
    let mut rules = Vec::new();
    // A rule of about the right size can change hands, which takes no new rule.
    rules.extend(draft.rules.on(all, lowest).take(breadth));
    // Giving the taker its old addresses back takes waste away.
    rules.extend(draft.rules.on(over(trade.to), lowest).take(breadth));
    // A giver that shrinks can give its own old addresses without waste.
    rules.extend(draft.rules.on(over(trade.from), lowest).next_back());
    // The largest rules have the most room.
    rules.extend(draft.rules.on(all, 0).rev().take(breadth.div_ceil(4)));
    rules.sort_unstable();
    rules.dedup();
    rules
}
