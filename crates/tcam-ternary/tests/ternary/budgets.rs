//! The searches for a budget of rules or of error.

use std::ops::ControlFlow;

use tcam_models::{Rng, at_every_width, in_parallel, inputs, ternary};
use tcam_ternary::*;

use crate::walked;

const METRICS: [Metric; 2] = [Metric::Max, Metric::Total];

fn hurried() -> Search {
    Search::new().effort(2_000_000)
}

#[test]
fn the_curve_has_the_result_of_each_budget_and_prefixes_are_never_closer() {
    let mut rng = Rng::with_seed(1);
    let cases = Vec::from_iter((0..12).map(|round| {
        let mut weights = Vec::from_iter((0..2 + round % 4).map(|_| rng.u32(1..100)));
        weights.extend((round % 5 == 0).then_some(0));
        (Weights::new(weights).unwrap(), METRICS[round % METRICS.len()])
    }));
    let width = Width::<u32>::new(10).unwrap();
    in_parallel(&cases, |&(ref weights, metric)| {
        let error = |list: &Budgeted<u32>| list.approximation().error(metric);
        let curve = hurried().curve(weights, width, metric, 99, |_| ControlFlow::Continue(()));
        let curve = Vec::from_iter(curve);
        assert!(curve.is_sorted_by(|a, b| a.rule_count() < b.rule_count() && error(a) > error(b)));
        assert!(curve[curve.len() - 1].is_optimal());
        for list in &curve {
            let rules = list.rule_count();
            let partition = list.approximation().partition();
            assert_eq!(&walked(list.table(), weights.shares().len()), partition);
            assert!(error(list) <= weights.closest(width, metric, rules).unwrap().error(metric));
            assert_eq!(hurried().closest(weights, width, metric, rules).as_ref(), Ok(list));

            let smallest = hurried().smallest(weights, width, metric, &error(list)).unwrap();
            assert_eq!((smallest.rule_count(), error(&smallest)), (rules, error(list)));
        }
    });
}

#[test]
fn on_a_tiny_width_what_is_called_proved_is_so() {
    let width = Width::<u32>::new(3).unwrap();
    let fewest = ternary::fewest_rules(3, 4);
    let mut rng = Rng::with_seed(2);
    for round in 0..60 {
        let metric = METRICS[round % METRICS.len()];
        let mut weights = [(); 4].map(|()| rng.u32(1..30));
        // Giving the larger part to the heavier target never raises an error.
        weights.sort_by(|a, b| b.cmp(a));
        let weights = Weights::new(weights).unwrap();
        let least_error = |rules| {
            let fitting = fewest.iter().filter(|(_, needed)| **needed <= rules);
            let padded =
                fitting.map(|(parts, _)| inputs::partition(&[parts, &[0; 3][..]].concat()[..4]));
            padded.map(|partition| Approximation::new(&weights, partition).error(metric)).min()
        };
        for rules in 1..=5 {
            let list = hurried().closest(&weights, width, metric, rules).unwrap();
            let error = Some(list.approximation().error(metric));
            assert!(error >= least_error(rules));
            assert!(error == least_error(rules) || !list.is_optimal());
            assert!(least_error(list.lower_bound() - 1).is_none_or(|least| Some(least) > error));
        }
    }
}

#[test]
fn every_word_gains_on_prefixes() {
    fn check<A: Word>(bits: u32) {
        let weights = Weights::new([37, 29, 21, 13]).unwrap();
        let width = Width::<A>::new(bits).unwrap();
        let list = hurried().closest(&weights, width, Metric::Max, 6).unwrap();
        let prefixes = weights.closest(width, Metric::Max, 6).unwrap();
        assert_eq!(list.table().to_partition(4).as_ref(), Ok(list.approximation().partition()));
        assert!(list.approximation().error(Metric::Max) < prefixes.error(Metric::Max) || bits < 31);
    }
    at_every_width!(check in three words);
}

#[test]
fn an_impossible_request_is_an_error() {
    let weights = Weights::new([1, 1, 1]).unwrap();
    let width = Width::<u32>::new(4).unwrap();
    let no_rules = hurried().closest(&weights, width, Metric::Max, 0);
    assert_eq!(no_rules, Err(tcam_approx::Error::NoRules.into()));
    let exact = hurried().smallest(&weights, width, Metric::Max, &0u32.into());
    assert!(matches!(exact, Err(Error::Approx(tcam_approx::Error::Unreachable { .. }))));
}
