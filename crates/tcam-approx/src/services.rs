//! One budget of rules for many services.

use std::collections::BinaryHeap;

use tcam_core::{Fraction, Weight, Width, Word};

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

    /// Adds a rule to its table in `niagara`, and returns the traffic that this saves, unless it
    /// saves none.
    fn saving<A: Word>(&self, niagara: &mut TotalError<A>) -> Option<Fraction> {
        let before = niagara.error().clone();
        if self.volume.is_zero() || !niagara.add_rule() {
            return None;
        }
        let saved = Fraction::new(before - niagara.error(), niagara.all_ticks());
        Some(self.harm(Metric::Total, saved.unwrap_or_default()))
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
/// The result is exact. For the last two, the rules that the worst service cannot use go to the
/// next worst. Kang and others pose the problem in "Efficient Traffic Splitting on Commodity
/// Switches" (CoNEXT 2015), and share the rules greedily. For `Total` that is exact, because each
/// further rule of a service gains no more than the one before.
///
/// # Cost
/// For `Total`, one step of Niagara for each rule, and O(`rules` log `rules`) operations on
/// fractions. For the others, one [`Weights::closest`] for each rule.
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
    // Running Niagara again to its final length is cheaper than keeping a table after each rule.
    let shares = services.iter().zip(most_saved_first(services, width, spare));
    shares.map(|(service, rules)| service.weights.closest(width, metric, rules)).collect()
}

/// The number of rules of each service, if each of the `spare` ones goes where it saves most.
/// That is exact, because no rule of a service saves more than the one before it.
fn most_saved_first<A: Word>(services: &[Service], width: Width<A>, spare: usize) -> Vec<usize> {
    let start = |service: &Service| TotalError::new(Ideal::new(&service.weights, width));
    let mut tables = Vec::from_iter(services.iter().map(start));
    let mut offer = |at: usize| Some((services[at].saving(&mut tables[at])?, at));
    let mut offers = BinaryHeap::from_iter((0..services.len()).filter_map(&mut offer));
    let mut rules = vec![1; services.len()];
    for _ in 0..spare {
        let Some((_, at)) = offers.pop() else { break };
        rules[at] += 1;
        offers.extend(offer(at));
    }
    rules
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
    while let Some((_, at)) = worst.pop().filter(|(harm, _)| !harm.is_zero() && spare > 0) {
        let Some(better) = curves[at].next() else { continue };
        if let Some(left) = spare.checked_sub(better.rule_count() - tables[at].rule_count()) {
            spare = left;
            worst.push(entry(at, &better));
            tables[at] = better;
        }
    }
    tables
}
