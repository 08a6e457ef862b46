//! Finding addresses that the target of a crowded rule still has. A rule is *crowded* if it has too
//! many pieces or inner rules for a move to look through; see `sites`.
//!
//! A rule matches only the *gaps* between the rules inside it. If those are thousands, listing the
//! gaps for every move would take quadratic time, and they can be too rare to hit by chance. So one
//! list serves many moves. It is not told of changes, and checks a block when it looks one up. The
//! block is dropped if its target has changed, and cut up if a rule has entered it. Here are two
//! blocks of a long list:
//!
//! ```text
//!   the rule 0***, with 000* inside it     the list has 001* and 01**
//!   a move sets the rule 0100              the list stays as it is
//!   a later move looks up 01**             it is stale, so 0101 and 011* replace it
//! ```

use std::collections::{BTreeMap, BTreeSet};

use tcam_core::{AddressRange, Prefix, Word};

use crate::draft::Draft;

/// A list lacks the gaps that opened after it was made, so it is made anew from time to time. It
/// serves one look-up for every so many rules and blocks that went into it, which spreads the cost
/// of making it.
const WORK_PER_USE: usize = 4;

/// The gaps of each crowded rule that a move has looked at.
pub(crate) struct Gaps<A: Word> {
    by_rule: BTreeMap<Prefix<A>, List<A>>,
}

struct List<A: Word> {
    /// The gaps of one rule as blocks, each with its level. The addresses of a block had one old
    /// target.
    blocks: BTreeSet<(u32, Prefix<A>)>,
    uses_left: usize,
}

impl<A: Word> Gaps<A> {
    pub(crate) fn new() -> Self {
        Self { by_rule: BTreeMap::new() }
    }

    /// A block inside `rule` that has no rule inside it, and whose addresses all go to the rule's
    /// target. If there is none, the rule matches nothing.
    pub(crate) fn block(
        &mut self,
        draft: &Draft<A>,
        rule: &Prefix<A>,
        level: u32,
    ) -> Option<Prefix<A>> {
        if let Some(list) = self.by_rule.get_mut(rule).filter(|list| list.uses_left > 0) {
            if let Some(block) = list.block(draft, rule, level) {
                list.uses_left -= 1;
                return Some(block);
            }
        }
        let mut list = List::new(draft, rule);
        let block = list.block(draft, rule, level);
        self.by_rule.insert(rule.clone(), list);
        block
    }
}

impl<A: Word> List<A> {
    fn new(draft: &Draft<A>, rule: &Prefix<A>) -> Self {
        let mut list = Self { blocks: BTreeSet::new(), uses_left: 0 };
        list.add_gaps(draft, rule);
        let work = draft.rules.inside(rule).count() + list.blocks.len();
        list.uses_left = work / WORK_PER_USE;
        list
    }

    /// Adds the addresses of `prefix` that no rule inside it matches.
    fn add_gaps(&mut self, draft: &Draft<A>, prefix: &Prefix<A>) {
        for piece in draft.all_pieces(prefix) {
            let range = AddressRange::new(piece.first, piece.last).expect("the ends are in order");
            for block in range.prefixes(prefix.width()).expect("the piece lies in the prefix") {
                self.blocks.insert((block.level(), block));
            }
        }
    }

    /// The smallest block at `level` or above, or else the largest. It drops or cuts up the stale
    /// ones that it meets.
    fn block(&mut self, draft: &Draft<A>, rule: &Prefix<A>, level: u32) -> Option<Prefix<A>> {
        let target = draft.owner(rule);
        loop {
            // The root sorts before all other prefixes.
            let mut large_enough = self.blocks.range((level, Prefix::root(rule.width()))..);
            let (_, block) = large_enough.next().or(self.blocks.last())?.clone();
            let has_target = draft.owner(&block) == target;
            if has_target && draft.rules.inside(&block).next().is_none() {
                return Some(block);
            }
            self.blocks.remove(&(block.level(), block.clone()));
            if has_target {
                self.add_gaps(draft, &block);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use tcam_core::Target;
    use tcam_models::Rng;
    use tcam_models::inputs::{parts, random_partition};

    use super::*;
    use crate::baseline::Baseline;
    use crate::scale::Scale;

    #[test]
    fn a_stale_list_gives_only_addresses_that_the_target_still_has() {
        const BITS: u32 = 6;
        let mut rng = Rng::with_seed(1);
        let partition = random_partition::<u32>(&mut rng, BITS, 12);
        let old = tcam_bitmatcher::table(&partition);
        let baseline = Baseline::new(&old, &partition);
        let scale = Scale { unit: 0 };
        let mut draft = Draft::new(&baseline, scale, &parts(&partition), Target::new(0), vec![]);
        let mut gaps = Gaps::new();
        let mut emptied = 0;
        for _ in 0..300 {
            let prefix = Prefix::at_level(old.width(), &rng.u32(..1 << BITS), rng.u32(..BITS - 1));
            draft.set(&prefix, Target::new(rng.usize(..12)));
            let table = draft.table();
            let winner = |address: u32| {
                let around = table.iter().filter(|rule| rule.prefix.matches(&address));
                around.max_by_key(|rule| rule.prefix.length()).unwrap()
            };
            for rule in table.rules() {
                if let Some(block) = gaps.block(&draft, &rule.prefix, rng.u32(..BITS)) {
                    assert!(rule.prefix.contains(&block));
                    for address in block.first()..=block.last() {
                        assert_eq!(winner(address).label, rule.label, "{table}");
                    }
                } else {
                    assert!((0..1 << BITS).all(|address| winner(address) != rule), "{table}");
                    emptied += 1;
                }
            }
        }
        assert!(emptied > 0);
    }
}
