//! A local search for the least waste within a number of rules.
//!
//! A rule has a price, in wasted addresses. Each round undoes a few rules and settles the debts
//! again, and is kept if that does not cost much more. The price rises while there are too many
//! rules, and falls while there are not.

use std::ops::RangeInclusive;

use fastrand::Rng;
use tcam_core::{Rule, Table, Target, Word};
use tcam_ortc::{Holes, compress};

use crate::draft::Draft;
use crate::moves::Settler;
use crate::problem::Problem;
use crate::scale::Scale;

/// The steps of the search for each rule of the table, and in all.
const STEPS_PER_RULE: usize = 50_000;
const MOST_STEPS: usize = 8_000_000;
// These were fitted on seeded chains of changes to one weight, and none matters much.
const MOST_UNDONE: usize = 3;
const NOISE: f64 = 0.2;
/// How much more a round may cost at first, as a share of the price.
const SLACK: f64 = 0.6;
const PRICE_FACTOR: f64 = 1.01;

/// The table with the least waste that it finds among those of at most `allowed` rules.
pub(crate) fn best<A: Word>(
    problem: &Problem<A>,
    parts: &[A],
    old: &Table<A, Target>,
    fresh: &Table<A, Target>,
    allowed: usize,
) -> Option<Table<A, Target>> {
    let width = old.width();
    let change = |target: &Target| {
        let (had, part) =
            (problem.had[target.index()].clone(), parts[target.index()].clone().into());
        had.checked_sub(&part).or(part.checked_sub(&had))
    };
    let has_part = |target: &Target| parts.get(target.index()).is_some_and(|part| !part.is_clear());
    let staying = (0..parts.len()).map(Target::new).filter(has_part);
    // The hub may trade with anyone, and the heir gets the rules of the targets that leave.
    let hub =
        staying.clone().max_by_key(|target| (change(target), problem.takes[target.index()]))?;
    let heir = staying.max_by_key(|target| (problem.takes[target.index()], change(target)))?;
    let scale = Scale { unit: problem.least_moved.to_word()?.bit_len() };
    let start = |table: &Table<A, Target>, lowest: u32| {
        let target = |rule: &Rule<A, Target>| Some(rule.label).filter(has_part).unwrap_or(heir);
        let root =
            table.rules().first().filter(|rule| rule.prefix.length() == 0).map_or(heir, target);
        let kept = table.rules().iter().filter(|rule| rule.prefix.level() >= lowest);
        Draft::new(
            problem,
            scale,
            parts,
            root,
            kept.map(|rule| Rule::new(rule.prefix.clone(), target(rule))),
        )
    };
    let mut settler = Settler { hub, price: 0.0, noise: 0.0, rng: Rng::with_seed(0), steps: 0 };

    // The lowest price at which the old rules that are worth it, and their repair, fit. In a wide
    // space it is found only to a 64th of the width, as each try is slow.
    let (mut current, mut price) = (start(fresh, 0), scale.block(width.bits()));
    let (mut low, mut high) = (0, width.bits() + 1);
    while low + width.bits() / 64 < high {
        let level = low.midpoint(high);
        let mut draft = start(old, level);
        settler.price = scale.block(level) / 2.0;
        settler.settle(&mut draft);
        let table = compress(&draft.table(), Holes::Keep);
        if table.len() <= allowed {
            (current, price, high) = (start(&table, 0), settler.price, level);
        } else {
            low = level + 1;
        }
    }

    (settler.price, settler.noise, settler.steps) = (price, NOISE, 0);
    let table = improve(current, settler, old, fresh.len()..=allowed, has_part).table();
    let smallest = compress(&table, Holes::Keep);
    Some(if smallest.len() < table.len() { smallest } else { table })
}

/// The best draft that the rounds meet, given the fewest rules that exist and the most that are allowed.
fn improve<'a, A: Word>(
    mut current: Draft<'a, A>,
    mut settler: Settler,
    old: &Table<A, Target>,
    rules: RangeInclusive<usize>,
    has_part: impl Fn(&Target) -> bool + Copy,
) -> Draft<'a, A> {
    let (fewest, mut allowed) = rules.into_inner();
    let (width, scale, mut best) = (old.width(), current.scale, current.clone());
    let step_cost = if A::MAX_WIDTH > 128 { 8 + width.bits() as usize / 256 } else { 1 };
    let steps = STEPS_PER_RULE.saturating_mul(current.rules.len()).min(MOST_STEPS) / step_cost;
    let prices = (scale.block(0) / 8.0, scale.block(width.bits()) * 2.0);
    let rank = |draft: &Draft<A>| (draft.waste.max(scale.block(0) / 2.0), draft.rules.len());
    while settler.steps < steps {
        if best.waste <= scale.block(0) / 2.0 {
            // Nothing is wasted, so all that is left to gain is rules.
            allowed = best.rules.len() - 1;
            if allowed < fewest {
                break;
            }
        }
        let mut next = current.clone();
        for _ in 0..settler.rng.usize(1..=MOST_UNDONE) {
            undo(&mut next, old, &mut settler.rng, has_part);
        }
        settler.settle(&mut next);
        settler.steps += 20;
        if next.rules.len() <= allowed && rank(&next) < rank(&best) {
            best = next.clone();
        }
        let cost = |draft: &Draft<A>| draft.waste + settler.price * draft.rules.len() as f64;
        let left = 1.0 - settler.steps as f64 / steps as f64;
        if cost(&next) <= cost(&current) + settler.price * SLACK * left * settler.rng.f64() {
            current = next;
        }
        let factor = if current.rules.len() > allowed { PRICE_FACTOR } else { 1.0 / PRICE_FACTOR };
        settler.price = (settler.price * factor).clamp(prices.0, prices.1);
    }
    best
}

/// Removes a rule, or brings back an old one.
fn undo<A: Word>(
    draft: &mut Draft<A>,
    old: &Table<A, Target>,
    rng: &mut Rng,
    has_part: impl Fn(&Target) -> bool,
) {
    if rng.u8(..4) == 0 {
        let rule = &old.rules()[rng.usize(..old.len())];
        if has_part(&rule.label) && rule.prefix.length() > 0 {
            draft.set(rule.prefix.clone(), rule.label);
        }
    } else {
        let prefix = draft.rules[rng.usize(..draft.rules.len())].prefix.clone();
        if let Some(above) = draft.above(&prefix) {
            draft.set(prefix, above);
        }
    }
}
