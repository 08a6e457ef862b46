//! The shares of a budget for which some falling costs have the least sum.
//!
//! If each rule saved less than the one before, the rules would simply go where they save most. That
//! holds on the lower convex hull of a curve, so the rules are first given out along the hulls, in
//! *steps* of one or more. If a step no longer fits, a small knapsack places what is left.

use std::collections::{BTreeMap, BinaryHeap};

use num_rational::Ratio;
use tcam_core::{BigUint, Fraction};

type Exact = Ratio<BigUint>;

/// What a service costs with a share of 0, 1, … rules: each of the `amounts` times the `unit`.
pub(super) struct Costs {
    pub(super) amounts: Vec<BigUint>,
    pub(super) unit: Exact,
}

impl Costs {
    /// The next step along the hull from `share`: what each of its rules saves, and their number.
    fn step(&self, share: usize) -> Option<(Exact, usize)> {
        let saved = |rules: usize| &self.amounts[share] - &self.amounts[share + rules];
        let steeper = |best: usize, next: usize| {
            if saved(next) * best > saved(best) * next { next } else { best }
        };
        let rules = (1..self.amounts.len() - share).reduce(steeper)?;
        Some((&self.unit * Ratio::new(saved(rules), rules.into()), rules))
    }

    /// The cost of a share, if each of its rules has a `price` too.
    fn priced(&self, share: usize, price: &Exact) -> Exact {
        &self.unit * &self.amounts[share] + price * BigUint::from(share)
    }
}

/// `Ratio` compares by recursion, which long numbers could take deeper than the stack.
fn comparable(value: &Exact) -> Fraction {
    Fraction::new(value.numer().clone(), value.denom().clone()).unwrap_or_default()
}

/// The share of each service, with at most `spare` rules in all.
pub(super) fn shares(services: &[Costs], mut spare: usize) -> Vec<usize> {
    let mut shares = vec![0; services.len()];
    let entry = |at: usize, share| Some((comparable(&services[at].step(share)?.0), at));
    let mut steps = BinaryHeap::from_iter((0..services.len()).filter_map(|at| entry(at, 0)));
    while let Some((_, at)) = steps.pop()
        && spare > 0
    {
        let (saving, rules) = services[at].step(shares[at]).expect("it has a step");
        if rules > spare {
            for change in best_changes(services, &shares, &saving, spare) {
                shares[change.service] = shares[change.service].saturating_add_signed(change.rules);
            }
            break;
        }
        spare -= rules;
        shares[at] += rules;
        steps.extend(entry(at, shares[at]));
    }
    shares
}

/// More or fewer rules for one service.
#[derive(Clone)]
struct Change {
    service: usize,
    rules: isize,
    /// What it adds to the service's priced cost. On the hull that is least, so this is not negative.
    regret: Exact,
}

/// The changes to `shares` that best use the last `spare` rules. The step that did not fit sets the `price`.
///
/// Some changes save the price of the rules that they add in all, less their regrets.
fn best_changes(services: &[Costs], shares: &[usize], price: &Exact, spare: usize) -> Vec<Change> {
    let most_saved = price * BigUint::from(spare);
    let limit = comparable(&most_saved);
    // For each number of added rules, the least regret of the services so far, and its changes.
    let mut best = BTreeMap::from([(0, (Exact::default(), Vec::new()))]);
    let candidates = candidates(services, shares, price, &limit);
    for options in candidates.chunk_by(|a, b| a.service == b.service) {
        for (rules, (regret, changes)) in best.clone() {
            for change in options {
                let rules = rules + change.rules;
                let regret = &regret + &change.regret;
                if comparable(&regret)
                    < best.get(&rules).map_or(limit.clone(), |known| comparable(&known.0))
                {
                    best.insert(rules, (regret, [&changes[..], &[change]].concat()));
                }
            }
        }
    }
    let loss = |rules: isize, regret: &Exact| {
        comparable(&(price * BigUint::from(spare - rules as usize) + regret))
    };
    let fitting = best.range(0..=spare as isize);
    let (_, (_, changes)) =
        fitting.min_by_key(|(rules, (regret, _))| loss(**rules, regret)).expect("none is a choice");
    changes.iter().map(|&change| change.clone()).collect()
}

/// The changes that a best choice may need, by their services. Their regrets are below `limit`.
///
/// If none is of more than d rules, some best choice has fewer than 2d of them. Among more, some would add up
/// to no rule, and could be left out. So for each number of rules, the 2d with the least regret are enough.
fn candidates(
    services: &[Costs],
    shares: &[usize],
    price: &Exact,
    limit: &Fraction,
) -> Vec<Change> {
    let mut by_rules = BTreeMap::<isize, Vec<Change>>::new();
    for (service, (costs, &share)) in services.iter().zip(shares).enumerate() {
        let now = costs.priced(share, price);
        for other in (0..costs.amounts.len()).filter(|&other| other != share) {
            let regret = costs.priced(other, price) - &now;
            if comparable(&regret) < *limit {
                let rules = other as isize - share as isize;
                by_rules.entry(rules).or_default().push(Change { service, rules, regret });
            }
        }
    }
    let largest = by_rules.keys().map(|rules| rules.unsigned_abs()).max().unwrap_or(0);
    let mut candidates = Vec::new();
    for mut changes in by_rules.into_values() {
        changes.sort_by_cached_key(|change| comparable(&change.regret));
        candidates.extend(changes.into_iter().take(2 * largest));
    }
    candidates.sort_by_key(|change| change.service);
    candidates
}
