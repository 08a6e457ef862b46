//! The room in a device: the peak of an update, and one budget for many services.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use tcam_approx::{Approximation, Fraction, Metric, Service, Weights, share_budget};
use tcam_benches::{timed, updates, weights};
use tcam_core::{Table, Target, Width};
use tcam_models::{Rng, changes};
use tcam_ortc::compress;
use tcam_reweight::reweight;

use crate::show::{bytes, table, time};

pub fn peaks() -> String {
    let mut rows = Vec::from([false, true].map(peaks_of_splits));
    for stream in updates::all().iter().filter(|stream| stream.name.contains("holes kept")) {
        let [old, new] = [&stream.source, &stream.end].map(|table| compress(table, stream.holes));
        let (plan, took) = timed(|| old.plan_update(&new).unwrap());
        let added = new.iter().filter(|rule| old.get(&rule.prefix).is_none()).count();
        let labels = stream.name.split(',').next().unwrap();
        let counts = [old.len().max(new.len()), old.len() + added, plan.peak()];
        let name = format!("The compressed pyasn table, from 2014 to 2015, {labels}");
        rows.push(
            [vec![name], counts.map(|count| count.to_string()).into(), vec![time(took)]].concat(),
        );
    }
    table(
        &[
            "Update",
            "The larger table",
            "Peak of `changes_to`",
            "Peak of `plan_update`",
            "Its time",
        ],
        rows,
    )
}

fn peaks_of_splits(stays_close: bool) -> Vec<String> {
    const CHANGES: usize = 12;
    let mut rng = Rng::with_seed(1);
    let mut weights = [(); 6].map(|()| rng.u32(100_000..=1_000_000));
    let split = |weights: [u32; 6], rules| {
        Weights::new(weights)
            .unwrap()
            .closest(Width::<u32>::new(16).unwrap(), Metric::Max, rules)
            .unwrap()
    };
    let mut old: Table<u32, Target> = split(weights, 12).table();
    let mut sums = [0; 3];
    let mut slowest = Default::default();
    for _ in 0..CHANGES {
        let changed = rng.usize(..6);
        weights[changed] = weights[changed] / 1000 * rng.u32(600..=1400);
        let new = match stays_close {
            true => reweight(&old, split(weights, 10).partition(), 2).unwrap().into_table(),
            false => split(weights, 12).table(),
        };
        let (plan, took) = timed(|| old.plan_update(&new).unwrap());
        sums[0] += old.len().max(new.len());
        sums[1] += changes::peak(&old, &old.changes_to(&new).unwrap());
        sums[2] += plan.peak();
        slowest = took.max(slowest);
        old = new;
    }
    let name = if stays_close { "A split from `reweight`" } else { "A fresh split" };
    let means = sums.map(|sum| format!("{:.1}", sum as f64 / CHANGES as f64));
    [vec![name.into()], means.into(), vec![time(slowest)]].concat()
}

const SERVICES: usize = 10_000;
const RULES: usize = 40_000;

pub fn services() -> String {
    let services = weights::services(SERVICES);
    let mut rows = Vec::new();
    for (metric, name) in
        [(Metric::Total, "Misdirected traffic"), (Metric::Overload, "Worst overload")]
    {
        let score = |tables: &[Approximation<u32>]| {
            assert!(tables.iter().map(Approximation::rule_count).sum::<usize>() <= RULES);
            let errors = tables.iter().map(|table| table.error(metric).to_f64());
            let volumes = services.iter().map(|service| service.volume().to_f64());
            let share = match metric {
                Metric::Total => {
                    errors
                        .zip(volumes.clone())
                        .map(|(error, volume)| error * volume / 2.0)
                        .sum::<f64>()
                        / volumes.sum::<f64>()
                }
                _ => errors.fold(0.0, f64::max),
            };
            format!("{:.4}%", 100.0 * share)
        };
        let closest = |service: &Service, rules| {
            service.weights().closest(Width::IPV4, metric, rules).unwrap()
        };
        let equal =
            Vec::from_iter(services.iter().map(|service| closest(service, RULES / SERVICES)));
        let (best, took) = timed(|| share_budget(&services, Width::IPV4, metric, RULES).unwrap());
        let heap =
            crate::programs::peaks(if metric == Metric::Total { "services" } else { "overloads" })
                [0];
        rows.push(vec![
            name.into(),
            score(&equal),
            score(&greedy(&services, metric)),
            score(&best),
            time(took),
            bytes(heap),
        ]);
    }
    table(
        &[
            "What is least",
            "Equal budgets",
            "Greedy",
            "`share_budget`",
            "Its time",
            "Its peak heap",
        ],
        rows,
    )
}

/// Gives each next rule to the service that gains most from it.
fn greedy(services: &[Service], metric: Metric) -> Vec<Approximation<u32>> {
    let closest =
        |at: usize, rules| services[at].weights().closest(Width::IPV4, metric, rules).unwrap();
    let entry = |at: usize, rules: usize| {
        let volume = if metric == Metric::Total { services[at].volume().to_f64() } else { 1.0 };
        let gain = closest(at, rules).error(metric).to_f64()
            - closest(at, rules + 1).error(metric).to_f64();
        (Fraction::try_from(volume * gain).unwrap(), Reverse(at))
    };
    let mut budgets = vec![1; services.len()];
    let mut gains = BinaryHeap::from_iter((0..services.len()).map(|at| entry(at, 1)));
    for _ in services.len()..RULES {
        let (_, Reverse(at)) = gains.pop().unwrap();
        budgets[at] += 1;
        gains.push(entry(at, budgets[at]));
    }
    budgets.into_iter().enumerate().map(|(at, rules)| closest(at, rules)).collect()
}
