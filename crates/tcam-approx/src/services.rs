//! One budget of rules for many services.

mod knapsack;

use std::collections::BinaryHeap;

use num_rational::Ratio;
use tcam_core::{BigUint, Fraction, Weight, Width, Word};

use self::knapsack::Costs;
use crate::ideal::Ideal;
use crate::total::TotalError;
use crate::{Approximation, Error, Metric, Weights};

/// Traffic that has its own table: the weights of its targets, and how much of it there is.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Service {
    weights: Weights,
    volume: Fraction,
}

impl Service {
    /// A service with this `volume` of traffic, in any unit that all services share.
    ///
    /// # Errors
    /// If the volume is negative or not finite.
    pub fn new(weights: Weights, volume: impl Weight) -> Result<Self, Error> {
        Ok(Self { weights, volume: volume.into_fraction()? })
    }

    /// The weights of its targets.
    pub fn weights(&self) -> &Weights {
        &self.weights
    }

    /// Its volume of traffic.
    pub fn volume(&self) -> &Fraction {
        &self.volume
    }

    /// What an error of this service counts among those of others.
    fn harm(&self, metric: Metric, error: Fraction) -> Fraction {
        if metric == Metric::Overload && !self.volume.is_zero() {
            return error;
        }
        let numerator = self.volume.numerator() * error.numerator();
        Fraction::new(numerator, self.volume.denominator() * error.denominator())
            .unwrap_or_default()
    }

    /// Its volume times its total error, for 0, 1, … `spare` rules beyond the first, while they help.
    fn costs<A: Word>(&self, width: Width<A>, spare: usize) -> Costs {
        let ideal = Ideal::new(&self.weights, width);
        let unit = Ratio::new(
            self.volume.numerator().clone(),
            self.volume.denominator() * ideal.all_ticks(),
        );
        let mut niagara = TotalError::new(ideal);
        let mut amounts: Vec<BigUint> = vec![niagara.error().clone()];
        while amounts.len() <= spare && !self.volume.is_zero() && niagara.add_rule() {
            amounts.push(niagara.error().clone());
        }
        Costs { amounts, unit }
    }
}

/// The best tables for the `services`, in their order, with at most `rules` rules in all.
///
/// | `metric` | What is least |
/// |---|---|
/// | [`Total`](Metric::Total) | The traffic that goes astray: the sum of each volume times half its total error |
/// | [`Overload`](Metric::Overload) | The worst overload in any service that has traffic |
/// | [`Max`](Metric::Max) | The most traffic by which any target is off: the largest volume times its error |
///
/// The result is exact. For the last two, the rules that the worst service cannot use go to the next worst.
/// Kang and others pose the problem in "Efficient Traffic Splitting on Commodity Switches" (CoNEXT 2015),
/// and share the rules greedily. `docs/budget.md` in the repository has our method.
///
/// # Cost
/// For `Total`, one [`Weights::curve`] of errors for each service, O(`rules` log `rules`) operations on
/// fractions, and a knapsack that is mostly tiny. For the others, one [`Weights::closest`] for each rule.
///
/// # Errors
/// If there are fewer rules than services.
///
/// ```
/// use tcam_approx::{Metric, Service, Weights, Width, share_budget};
///
/// let busy = Service::new(Weights::new([50, 30, 20])?, 100)?;
/// let quiet = Service::new(Weights::new([1, 1, 1])?, 2.5)?;
/// let tables = share_budget(&[busy, quiet], Width::IPV4, Metric::Total, 7)?;
/// assert_eq!([tables[0].rule_count(), tables[1].rule_count()], [5, 2]);
/// # Ok::<(), tcam_approx::Error>(())
/// ```
pub fn share_budget<A: Word>(
    services: &[Service],
    width: Width<A>,
    metric: Metric,
    rules: usize,
) -> Result<Vec<Approximation<A>>, Error> {
    let too_few = Error::TooFewRules { rules, needed: services.len() };
    let spare = rules.checked_sub(services.len()).ok_or(too_few)?;
    if metric != Metric::Total {
        return Ok(worst_first(services, width, metric, spare));
    }
    let costs = Vec::from_iter(services.iter().map(|service| service.costs(width, spare)));
    let shares = services.iter().zip(knapsack::shares(&costs, spare));
    shares.map(|(service, share)| service.weights.closest(width, metric, 1 + share)).collect()
}

/// Gives the worst service its next better table, for as long as that fits into the `spare` rules.
/// Any result with a better worst service would need all of those rules too.
fn worst_first<A: Word>(
    services: &[Service],
    width: Width<A>,
    metric: Metric,
    mut spare: usize,
) -> Vec<Approximation<A>> {
    let mut curves =
        Vec::from_iter(services.iter().map(|service| service.weights.curve(width, metric)));
    let mut tables =
        Vec::from_iter(curves.iter_mut().map(|curve| curve.next().expect("one rule is a table")));
    let entry =
        |at: usize, table: &Approximation<A>| (services[at].harm(metric, table.error(metric)), at);
    let mut worst =
        BinaryHeap::from_iter(tables.iter().enumerate().map(|(at, table)| entry(at, table)));
    while let Some((harm, at)) = worst.pop()
        && !harm.is_zero()
        && spare > 0
    {
        let Some(better) = curves[at].next() else { continue };
        if let Some(left) = spare.checked_sub(better.rule_count() - tables[at].rule_count()) {
            spare = left;
            worst.push(entry(at, &better));
            tables[at] = better;
        }
    }
    tables
}
