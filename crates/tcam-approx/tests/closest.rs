//! Budgets against an enumeration of all partitions.

use tcam_approx::{
    BigUint, Error, Fraction, Metric, Partition, Service, Table, Target, Weights, Width, Word,
    share_budget,
};
use tcam_models::budgets::{Measure, Splits};
use tcam_models::{Rng, at_every_width, in_parallel};

const METRICS: [Metric; 3] = [Metric::Max, Metric::Total, Metric::Overload];

fn measure(metric: Metric) -> Measure {
    match metric {
        Metric::Max => Measure::Max,
        Metric::Total => Measure::Total,
        _ => Measure::Overload,
    }
}

#[test]
fn every_metric_equals_enumeration() {
    let sizes =
        [(5, 5), (4, 6), (7, 3), (5, 4), (3, 8), (9, 2), (4, 3), (3, 2), (2, 7), (1, 3), (0, 3)];
    in_parallel(&sizes, |&(bits, k)| {
        let mut rng = Rng::with_seed(u64::from(bits) * 13 + k as u64);
        let all = Splits::new(bits, k, tcam_bitmatcher::rule_count);
        let width = Width::<u32>::new(bits).unwrap();
        for round in 0..150 {
            let most = [3, 12, 100, 5000][round % 4];
            let whole: Vec<u32> = (0..k).map(|_| rng.u32(..=most) >> (2 * rng.u32(..2))).collect();
            let Ok(weights) = Weights::new(whole.clone()) else { continue };
            for metric in METRICS {
                let best = all.curve(&whole, measure(metric));
                let context = format!("{whole:?} on {bits} bits, {metric:?}");
                let summary = |a: tcam_approx::Approximation<u32>| {
                    assert!(
                        a.partition().parts().zip(&whole).all(|(part, &w)| w > 0 || part.is_zero())
                    );
                    (a.table().len(), a.error(metric))
                };
                assert_eq!(
                    weights.curve(width, metric).map(summary).collect::<Vec<_>>(),
                    best,
                    "{context}"
                );
                assert_eq!(weights.least_error(width, metric), best.last().unwrap().1, "{context}");
                for rules in 1..best.last().unwrap().0 + 2 {
                    let found = summary(weights.closest(width, metric, rules).unwrap());
                    assert_eq!(
                        Some(&found),
                        best.iter().rfind(|point| point.0 <= rules),
                        "{context}"
                    );
                }
                let others = (0..4).map(|_| Fraction::new(rng.u32(..40), 97u32).unwrap());
                for limit in best.iter().map(|point| point.1.clone()).chain(others) {
                    let found = weights.smallest(width, metric, &limit).ok().map(summary);
                    assert_eq!(
                        found.as_ref(),
                        best.iter().find(|point| point.1 <= limit),
                        "{context}"
                    );
                }
            }
        }
    });
}

#[test]
fn the_word_does_not_change_the_answer_at_any_width() {
    fn check<A: Word>(bits: u32) {
        let mut rng = Rng::with_seed(14);
        for whole in
            [vec![0, 5], vec![1, u64::MAX], vec![1, 1, 1], (0..9).map(|_| rng.u64(..)).collect()]
        {
            let weights = Weights::new(whole).unwrap();
            for (metric, rules) in
                METRICS.into_iter().flat_map(|m| [1, 2, 7, usize::MAX].map(|n| (m, n)))
            {
                let narrow =
                    weights.closest(Width::<A>::new(bits).unwrap(), metric, rules).unwrap();
                let wide =
                    weights.closest(Width::<BigUint>::new(bits).unwrap(), metric, rules).unwrap();
                assert_eq!(narrow.partition().to_string(), wide.partition().to_string());
                assert!(narrow.rule_count() <= rules);
                let least = weights.least_error(narrow.partition().width(), metric);
                assert!(narrow.error(metric) == least || rules < usize::MAX);
            }
            let anything = Fraction::from(u128::MAX);
            let loose = weights.smallest(Width::<A>::new(bits).unwrap(), Metric::Max, &anything);
            assert_eq!(loose.unwrap().rule_count(), 1);
        }
    }
    at_every_width!(check);
}

#[test]
fn the_serving_width_is_the_first_that_starves_nobody() {
    let mut rng = Rng::with_seed(15);
    for _ in 0..2000 {
        let whole: Vec<u32> =
            (0..rng.usize(1..40)).map(|_| rng.u32(..) >> rng.u32(16..32)).collect();
        let Ok(weights) = Weights::new(whole) else { continue };
        let serves =
            |&bits: &u32| weights.scale(Width::<u32>::new(bits).unwrap()).starved().count() == 0;
        assert_eq!(Some(weights.serving_width(3)), (3..).find(serves));
    }
}

#[test]
fn bad_requests_are_errors() {
    assert_eq!(Weights::new([0u32, 0]).err(), Some(Error::NoPositiveWeight));
    assert_eq!(Weights::new(Vec::<u32>::new()).err(), Some(Error::NoPositiveWeight));
    let harmonic = (1..100_000u32).map(|n| Fraction::new(1u32, n).unwrap());
    assert!(matches!(Weights::new(harmonic), Err(Error::TooPrecise { .. })));
    let thirds = Weights::new([1u32, 2]).unwrap();
    assert_eq!(thirds.closest(Width::IPV4, Metric::Max, 0).err(), Some(Error::NoRules));
    let exact = thirds.smallest(Width::IPV4, Metric::Total, &Fraction::default());
    assert!(matches!(exact, Err(Error::Unreachable { width: 32, .. })));
}

fn in_order<A: Word>(partition: &Partition<A>) -> (Table<A, Target>, usize) {
    let table = tcam_segments::table(partition);
    (table.clone(), table.len())
}

#[test]
fn with_ranges_a_proved_result_equals_enumeration() {
    let mut rng = Rng::with_seed(14);
    let mut costly = 0;
    for (bits, k) in [(0, 2), (3, 5), (5, 3), (5, 4), (7, 3)] {
        let all = Splits::new(bits, k, tcam_segments::rule_count);
        let width = Width::<u32>::new(bits).unwrap();
        for metric in METRICS.into_iter().cycle().take(36) {
            let whole = Vec::from_iter((0..k).map(|_| rng.u32(1..200)));
            let weights = Weights::new(whole.clone()).unwrap();
            for (rules, error) in all.curve(&whole, measure(metric)) {
                let closest = weights.closest_with(width, metric, rules, in_order).unwrap();
                let smallest = weights.smallest_with(width, metric, &error, in_order).unwrap();
                for found in [closest, smallest] {
                    assert_eq!(
                        (found.table().len(), found.approximation().error(metric)),
                        (rules, error.clone()),
                        "{whole:?}"
                    );
                    assert!(found.is_optimal() && found.lower_bound() <= rules);
                }
                costly += usize::from(
                    weights.closest(width, metric, rules).unwrap().error(metric) < error,
                );
            }
        }
    }
    assert!(costly > 50, "{costly}");
}

#[test]
fn with_ranges_a_budget_is_kept_at_every_width() {
    fn check<A: Word>(bits: u32) {
        let width = Width::<A>::new(bits).unwrap();
        let weights = Weights::new([0u32, 31, 4, 0, 15, 92, 65, 35, 89, 79, 32, 38, 0]).unwrap();
        for (rules, metric) in
            [(1, Metric::Max), (14, Metric::Total), (25, Metric::Max), (20, Metric::Overload)]
        {
            let found = weights.closest_with(width, metric, rules, in_order).unwrap();
            let error = found.approximation().error(metric);
            let partition = found.approximation().partition();
            assert!(
                found.table().len() <= rules && *found.table() == tcam_segments::table(partition)
            );
            assert!([0, 3, 12].iter().all(|&at| partition.part(Target::new(at)).is_zero()));
            assert_eq!(
                found.is_optimal(),
                error == weights.closest(width, metric, rules).unwrap().error(metric)
            );
            assert!(
                weights
                    .smallest_with(width, metric, &error, in_order)
                    .unwrap()
                    .approximation()
                    .error(metric)
                    <= error
            );
        }
    }
    at_every_width!(check);
}

#[test]
fn any_kind_of_number_is_a_weight() {
    let expected = Weights::new([4u32, 3, 1]).unwrap();
    let borrowed: &[u32] = &[8, 6, 2];
    assert_eq!(Weights::new([40, 30, 10]), Ok(expected.clone()));
    assert_eq!(Weights::new(borrowed), Ok(expected.clone()));
    assert_eq!(Weights::new([0.5, 0.375, 0.125]), Ok(expected.clone()));
    assert_eq!(Weights::new([4f32, 3.0, 1.0].iter()), Ok(expected.clone()));
    assert_ne!(Weights::new([4, 3, 1, 0]), Ok(expected.clone()));
    assert_eq!(
        std::collections::HashSet::from([expected, Weights::new(borrowed).unwrap()]).len(),
        1
    );

    // A float counts at its exact value, also where it is subnormal.
    assert_eq!(Weights::new([0.1, 1.0]), Weights::new([3_602_879_701_896_397u64, 1 << 55]));
    assert_eq!(Weights::new([5e-324, f64::MIN_POSITIVE, -0.0]), Weights::new([1u64, 1 << 52, 0]));
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(Weights::new([1.0, bad]), Err(Error::Core(_))), "{bad}");
    }
    assert_eq!(Weights::new([1, -2]).unwrap_err().to_string(), "\"-2\" is negative");
}

#[test]
fn a_function_that_breaks_its_contract_is_an_error() {
    use tcam_core::{Prefix, Rule};
    type Realize = fn(&Partition<u32>) -> (Table<u32, Target>, usize);
    let weights = Weights::new([13, 13, 6]).unwrap();
    let width = Width::new(5).unwrap();
    let closest = |realize: Realize| weights.closest_with(width, Metric::Max, 2, realize);
    let smallest = |realize: Realize| {
        weights.smallest_with(width, Metric::Max, &"10%".parse().unwrap(), realize)
    };

    let always_the_same: Realize =
        |_| (tcam_segments::table(&Partition::new([13, 13, 6]).unwrap()), 1);
    assert!(matches!(closest(always_the_same), Err(Error::WrongTable { .. })));
    assert!(matches!(smallest(always_the_same), Err(Error::WrongTable { .. })));

    let boasting: Realize = |partition| (tcam_segments::table(partition), 99);
    assert!(matches!(closest(boasting), Err(Error::WrongBound { lower_bound: 99, .. })));
    assert!(matches!(smallest(boasting), Err(Error::WrongBound { lower_bound: 99, .. })));

    let one_rule_for_each_address: Realize = |partition| {
        let table = tcam_segments::table(partition);
        let leaf = |at| Prefix::new(table.width(), at, 5).unwrap();
        let rules = (0..32).map(|at| Rule::new(leaf(at), *table.lookup(&at).unwrap()));
        (Table::new(table.width(), rules).unwrap(), 1)
    };
    assert_eq!(closest(one_rule_for_each_address), Err(Error::OverBudget { rules: 32, budget: 2 }));
    let wasteful = smallest(one_rule_for_each_address).unwrap();
    assert_eq!((wasteful.table().len(), wasteful.is_optimal()), (32, false));
}

#[test]
fn the_least_overload_spares_a_small_server() {
    let weights = Weights::new([5, 1, 10, 100]).unwrap();
    let overload = |metric| {
        let table = weights.closest(Width::<u32>::new(6).unwrap(), metric, 5).unwrap();
        format!("{:.3}", table.error(Metric::Overload).to_f64())
    };
    assert_eq!([Metric::Max, Metric::Overload].map(overload), ["0.812", "0.033"]);
}

#[test]
fn a_shared_budget_equals_a_model_that_tries_every_share() {
    let mut rng = Rng::with_seed(16);
    let width = Width::<u32>::new(5).unwrap();
    let splits = Splits::new(5, 4, tcam_bitmatcher::rule_count);
    for round in 0..60 {
        // Services repeat, so that many shares tie.
        let kinds =
            [(); 4].map(|()| (Vec::from_iter((0..4).map(|_| rng.u32(1..60))), rng.u32(..9)));
        let all = Vec::from_iter((0..1 + round % 12).map(|_| kinds[rng.usize(..4)].clone()));
        let services = all
            .iter()
            .map(|(whole, volume)| Service::new(Weights::new(whole).unwrap(), volume).unwrap());
        let services = Vec::from_iter(services);
        tcam_models::in_parallel(&METRICS, |&metric| {
            let least = splits.shared(&all, measure(metric));
            for (rules, least) in least.iter().enumerate().skip(all.len()) {
                let tables = share_budget(&services, width, metric, rules).unwrap();
                assert!(tables.iter().map(|table| table.table().len()).sum::<usize>() <= rules);
                let errors = tables
                    .iter()
                    .zip(&all)
                    .map(|(table, (_, volume))| (table.error(metric), *volume));
                assert_eq!(
                    Some(&measure(metric).harm(errors)),
                    least.as_ref(),
                    "{all:?} {metric:?} {rules}"
                );
            }
        });
    }
}

#[test]
fn bad_services_are_errors() {
    let weights = Weights::new([1, 2]).unwrap();
    for volume in [-1.0, f64::NAN] {
        assert!(matches!(Service::new(weights.clone(), volume), Err(Error::Core(_))));
    }
    let services = vec![Service::new(weights, 1).unwrap(); 3];
    for metric in METRICS {
        let share = |services, rules| share_budget(services, Width::IPV4, metric, rules);
        assert_eq!(share(&services, 2), Err(Error::TooFewRules { rules: 2, needed: 3 }));
        assert_eq!(share(&[], 0), Ok(Vec::new()));
        assert_eq!(share(&services, usize::MAX).unwrap().len(), 3);
    }
}
