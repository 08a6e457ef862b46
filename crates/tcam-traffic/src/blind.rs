//! The *blind* tables: those that are made without any traffic, and treat all addresses alike.

use tcam_approx::Approximation;
use tcam_core::internal::Monitor;
use tcam_core::internal::words::mirror;
use tcam_core::{Target, Width};
use tcam_masks::TernaryTable;
use tcam_masks::internal::Cube;

use crate::Error;
use crate::candidate::{Limits, is_round};
use crate::problem::Problem;
use crate::settings::{Kind, Settings};
use crate::space::Rule;

/// A table looks at this many bits, or at more if a target would get no address.
const USUAL_BITS: u32 = 16;
/// There is a table for each number of rules up to this. Larger tables have only prefix rules, and
/// are made only for round numbers of rules and for the exact shares.
const FEW_RULES: usize = 64;
const ROUND_DIGITS: u32 = 4;
/// The search for ternary lists gets the effort divided by this.
const EFFORT_DIVISOR: u64 = 4;

/// The closest blind tables of more and more rules, within the `limits`. There is at least one.
pub(crate) fn tables(
    problem: &Problem,
    settings: &Settings,
    limits: Limits,
    monitor: &mut Monitor,
) -> Result<Vec<Vec<Rule>>, Error> {
    let Problem { weights, goal, sample, .. } = *problem;
    let width = Width::<u128>::new(sample.bits.min(weights.serving_width(USUAL_BITS)))?;
    let place = |list: &TernaryTable<u128, Target>| placed(list, settings.kind, sample.bits);
    let is_enough = |found: &Approximation<u128>| {
        let shares = Vec::from_iter(found.shares().map(|share| share.to_f64()));
        goal.error(&shares) <= limits.enough && goal.neglect(&shares) == 0.0
    };

    let mut tables: Vec<Vec<Rule>> = Vec::new();
    let mut fewest = 1;
    // On more bits, the shares of a ternary list would take too long to tally.
    if settings.kind == Kind::Ternary && width.bits() <= USUAL_BITS {
        let search = tcam_ternary::Search::new().effort(settings.effort / EFFORT_DIVISOR);
        let observer = |_| monitor.watch(0);
        let most = limits.rules.min(FEW_RULES);
        for found in search.curve(weights, width, goal.metric, most, observer) {
            tables.push(place(found.table()));
            if is_enough(found.approximation()) {
                return Ok(tables);
            }
        }
        fewest = FEW_RULES + 1;
    }

    let exact = weights.scale(width).rule_count();
    for rules in fewest..=limits.rules.min(exact) {
        let is_few = rules <= FEW_RULES;
        if !is_few && !is_round(rules, ROUND_DIGITS) && rules != exact {
            continue;
        } else if !is_few && monitor.watch(0).is_break() {
            break;
        }
        let found = weights.closest(width, goal.metric, rules)?;
        if tables.last().is_none_or(|last| last.len() < found.rule_count()) {
            tables.push(place(&TernaryTable::from(&found.table())));
        }
        if is_enough(&found) {
            break;
        }
    }
    Ok(tables)
}

/// A list on the top of so many `bits` if the `kind` is prefixes, and else from the lowest bit up.
fn placed(list: &TernaryTable<u128, Target>, kind: Kind, bits: u32) -> Vec<Rule> {
    let own_bits = list.width().bits();
    let place = |word: u128| match kind {
        Kind::Prefixes => word.checked_shl(bits - own_bits).unwrap_or(0),
        Kind::LowBits | Kind::Ternary => mirror(&word, own_bits),
    };
    let mut rules = Vec::new();
    for rule in list {
        let cube = Cube { value: place(rule.pattern.value()), mask: place(rule.pattern.mask()) };
        rules.push(Rule { cube, target: rule.label.index() });
    }
    rules
}
