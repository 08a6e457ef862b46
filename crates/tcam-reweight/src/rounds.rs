//! Improving a table that fits.
//!
//! Each round undoes a few rules and settles the debts again. It is kept if that costs no more than
//! before. The price of a rule rises while there are too many rules, and falls while there are not.

use tcam_core::internal::{Halt, Rng};
use tcam_core::{Prefix, Rule, Target, Word};

use crate::draft::Draft;
use crate::settler::Settler;

/// The steps that a round counts as besides its moves.
const STEPS_PER_ROUND: usize = 20;
// The others were fitted on seeded chains of changes to one weight, and none matters much.
/// The most rules that a round undoes.
const MOST_UNDONE: usize = 3;
/// One in this many undone rules is an old one that comes back.
const RETURNING: u8 = 4;
/// The price changes by this factor in each round.
const PRICE_FACTOR: f64 = 1.01;
/// Its least value, in addresses. One wasted address then outweighs several rules.
const LOWEST_PRICE: f64 = 0.125;

pub(crate) struct Rounds<'a, A: Word> {
    settler: Settler<A>,
    /// The old rules that may come back.
    old: Vec<&'a Rule<A, Target>>,
    /// The rules that have not yet had their turn to be undone. Some may have gone since.
    undrawn: Vec<Prefix<A>>,
    rng: Rng,
    /// The steps to take.
    steps: usize,
}

impl<'a, A: Word> Rounds<'a, A> {
    pub(crate) fn new(settler: Settler<A>, old: Vec<&'a Rule<A, Target>>, steps: usize) -> Self {
        Self { settler, old, undrawn: Vec::new(), rng: Rng::with_seed(0), steps }
    }

    /// Runs the rounds on a new draft, which must be settled and have at most `allowed` rules. It
    /// ends at the best such state that they meet: the one that moves least, and then has the
    /// fewest rules. No table has fewer than `fewest`.
    pub(crate) fn improve(
        mut self,
        draft: &mut Draft<A>,
        fewest: usize,
        allowed: usize,
        report: &mut dyn FnMut(f64) -> Result<(), Halt>,
    ) {
        debug_assert!(draft.rules.len() <= allowed && draft.mark() == Draft::<A>::SAVED);
        // The most rules that a better state may have.
        let mut goal = allowed;
        let mut best_moved = draft.moved.clone();
        let mut best_rules = draft.rules.len();
        while self.settler.steps < self.steps {
            if best_moved == draft.baseline.least_moved {
                // Nothing is wasted, so all that is left to gain is rules.
                if best_rules == fewest {
                    break;
                }
                goal = best_rules - 1;
            }
            let done = self.settler.steps as f64 / self.steps as f64;
            if report(done).is_err() {
                break;
            }

            let before = draft.mark();
            let cost_before = self.cost(draft);
            self.round(draft);
            if draft.rules.len() <= goal
                && (&draft.moved, draft.rules.len()) < (&best_moved, best_rules)
            {
                best_moved = draft.moved.clone();
                best_rules = draft.rules.len();
                draft.save();
            } else if self.cost(draft) > cost_before {
                draft.go_back(before);
            }
            self.adjust_price(draft, goal);
        }
        draft.go_back(Draft::<A>::SAVED);
        debug_assert_eq!(draft.baseline.moved(&draft.table()), best_moved);
    }

    fn cost(&self, draft: &Draft<A>) -> f64 {
        draft.waste() + self.settler.price * draft.rules.len() as f64
    }

    fn round(&mut self, draft: &mut Draft<A>) {
        for _ in 0..self.rng.usize(1..=MOST_UNDONE) {
            if let Some((prefix, target)) = self.undoing(draft) {
                self.settler.steps += draft.set(&prefix, target);
            }
        }
        self.settler.settle(draft, |_| {});
        self.settler.steps += STEPS_PER_ROUND;
    }

    /// Draws a rule to set, which removes one of the draft's or brings back an old one. It is never
    /// the root.
    fn undoing(&mut self, draft: &Draft<A>) -> Option<(Prefix<A>, Target)> {
        let rng = &mut self.rng;
        if rng.u8(..RETURNING) == 0 {
            let rule = rng.choice(&self.old).filter(|rule| rule.prefix.length() > 0)?;
            return Some((rule.prefix.clone(), rule.label));
        }
        if self.undrawn.is_empty() {
            self.undrawn.extend(draft.rules.iter().map(|rule| rule.prefix));
        }
        let prefix = self.undrawn.swap_remove(rng.usize(..self.undrawn.len()));
        let above = draft.rules.above(&prefix)?;
        Some((prefix, above))
    }

    fn adjust_price(&mut self, draft: &Draft<A>, goal: usize) {
        let factor = if draft.rules.len() > goal { PRICE_FACTOR } else { 1.0 / PRICE_FACTOR };
        let lowest = LOWEST_PRICE * draft.scale.block(0);
        let highest = draft.scale.block(draft.baseline.old.width().bits() + 1);
        self.settler.price = (self.settler.price * factor).clamp(lowest, highest);
    }
}
