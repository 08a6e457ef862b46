//! Route updates and new weights.

use std::time::Duration;

use tcam_benches::timed;
use tcam_benches::updates::{self, Stream};
use tcam_benches::weights::{changed, scaled};
use tcam_core::{BigUint, Fraction, Prefix, Target, Width, Word};
use tcam_models::{Rng, inputs, leaves, moves};
use tcam_ortc::{Incremental, compress};
use tcam_reweight::reweight;

use crate::programs;
use crate::show::{table, time};

pub fn updates() -> String {
    let rows = updates::all().into_iter().zip(programs::peaks("updates")).map(|(stream, heap)| {
        let Stream { name, source, end, holes, changes } = &stream;
        let mut small = Incremental::new(source, *holes);
        let (made, total) = timed(|| {
            changes.iter().map(|change| updates::apply(&mut small, change)).sum::<usize>()
        });
        assert_eq!(small.source(), *end);
        let (batch, batch_time) = timed(|| compress(end, *holes));
        assert_eq!(batch.len(), small.rule_count());
        let (_, worst) = timed(|| small.insert(Prefix::root(Width::IPV4), 0));

        let mut small = Incremental::new(source, *holes);
        let mut times = Vec::from_iter(
            changes.iter().map(|change| timed(|| updates::apply(&mut small, change)).1),
        );
        times.sort_unstable();
        vec![
            name.clone(),
            time(total / changes.len() as u32),
            time(times[times.len() * 99 / 100]),
            time(worst),
            format!("{:.0}", batch_time.div_duration_f64(total) * changes.len() as f64),
            format!("{:.2}", made as f64 / changes.len() as f64),
            (heap / end.len() as u64).to_string(),
        ]
    });
    let header = [
        "Stream",
        "Mean",
        "99th percentile",
        "A default route",
        "Times faster than `compress`",
        "Changes for each update",
        "Bytes for each prefix",
    ];
    table(&header, rows)
}

/// Chains of changes to one weight by up to 40%.
pub fn reweighting() -> String {
    let rows = [(16, 4, 8), (16, 8, 8), (16, 16, 8), (32, 256, 1)].map(|(width, k, seeds)| {
        let mut ratios = Vec::new();
        let mut fresh_ratio = 0.0;
        let mut slowest = Duration::ZERO;
        for seed in 0..seeds {
            let mut rng = Rng::with_seed(seed);
            let mut weights = Vec::from_iter((0..k).map(|_| rng.u64(100_000..=1_000_000)));
            let mut table = tcam_bitmatcher::table(&scaled::<u32>(width, &weights));
            let mut fresh = table.clone();
            let mut moved = 0.0;
            let mut fresh_moved = 0.0;
            let mut least = 0.0;
            for _ in 0..25 {
                let changed = rng.usize(..k);
                weights[changed] = weights[changed] * rng.u64(600..=1400) / 1000;
                let new = scaled(width, &weights);
                let anew = tcam_bitmatcher::table(&new);
                let (result, took) = timed(|| reweight(&table, &new, anew.len()).unwrap());
                moved += f64::from(result.moved().to_word().unwrap());
                least += f64::from(result.least_moved().to_word().unwrap());
                fresh_moved += differing(&fresh, &anew);
                table = result.table().clone();
                fresh = anew;
                slowest = slowest.max(took);
            }
            ratios.push(moved / least);
            fresh_ratio += fresh_moved / least / seeds as f64;
        }
        let mean = ratios.iter().sum::<f64>() / seeds as f64;
        let worst = ratios.into_iter().fold(0.0, f64::max);
        vec![
            format!("W = {width}, k = {k}"),
            seeds.to_string(),
            format!("{fresh_ratio:.1}"),
            format!("{mean:.2}"),
            format!("{worst:.2}"),
            time(slowest),
        ]
    });
    let header =
        ["Weights", "Chains", "Fresh tables", "`reweight`", "Its worst chain", "Its slowest step"];
    format!("{}\n{}\n{}", table(&header, rows), large_changes(), beside_brute_force())
}

fn large_changes() -> String {
    /// A name, and what it does to the weights.
    type Change = (&'static str, fn(&mut [u64]));
    const CHANGES: [Change; 5] = [
        ("One grows by half", |weights| weights[0] += weights[0] / 2),
        ("One halves", |weights| weights[0] /= 2),
        ("One leaves", |weights| weights[0] = 0),
        ("All change by up to 10%", |weights| {
            let mut rng = Rng::with_seed(2);
            for weight in weights {
                *weight = *weight * rng.u64(900..=1100) / 1000;
            }
        }),
        ("All trade places", |weights| weights.rotate_left(1)),
    ];
    fn cell<A: Word>(bits: u32, targets: usize, change: fn(&mut [u64])) -> String {
        let (old, new) = changed::<A>(bits, targets, change);
        let spare = tcam_bitmatcher::rule_count(&new);
        let (result, took) = timed(|| reweight(&old, &new, spare).unwrap());
        let ratio = Fraction::new(result.moved(), result.least_moved()).unwrap();
        format!("{:.2} in {}", ratio.to_f64(), time(took))
    }
    let rows = CHANGES.map(|(name, change)| {
        vec![
            name.into(),
            cell::<u32>(32, 4096, change),
            cell::<u32>(32, 50_000, change),
            cell::<BigUint>(4096, 3, change),
        ]
    });
    table(
        &[
            "One step from a fresh table",
            "W = 32, k = 4,096",
            "W = 32, k = 50,000",
            "W = 4,096, k = 3",
        ],
        rows,
    )
}

fn differing(a: &tcam_core::Table<u32, Target>, b: &tcam_core::Table<u32, Target>) -> f64 {
    let [a, b] = [a, b].map(tcam_core::RangeMap::from);
    a.differences(&b)
        .unwrap()
        .map(|other| f64::from(other.range.last() - other.range.first()) + 1.0)
        .sum()
}

fn beside_brute_force() -> String {
    let rows = [(3, 4, 300), (4, 3, 20)].map(|(width, k, pairs)| {
        let mut rng = Rng::with_seed(1);
        let mut cases = 0;
        let mut equal = 0;
        let mut found = 0;
        let mut fewest = 0;
        for _ in 0..pairs {
            let [old, new] = [0, 1].map(|_| inputs::random_partition::<u32>(&mut rng, width, k));
            let old = tcam_bitmatcher::table(&old);
            let model = moves::fewest_moved(
                &Vec::from_iter(leaves::evaluate(&old).into_iter().flatten()),
                &new,
            );
            for (spare, least) in model.into_iter().flatten().take(3).enumerate() {
                let moved =
                    reweight(&old, &new, spare).unwrap().moved().to_word().unwrap() as usize;
                cases += 1;
                equal += usize::from(moved == least);
                found += moved;
                fewest += least;
            }
        }
        vec![
            format!("W = {width}, k = {k}"),
            cases.to_string(),
            equal.to_string(),
            format!("{:.3}", found as f64 / fewest as f64),
        ]
    });
    table(
        &[
            "Random pairs, with 0 to 2 spare rules",
            "Cases",
            "Equal to brute force",
            "Moved, over brute force",
        ],
        rows,
    )
}
