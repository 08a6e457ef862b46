//! Splits of measured traffic, address by address, and seeded traffic to try them on.

use std::collections::BTreeSet;

use itertools::Itertools;
use tcam_core::internal::Rng;

use crate::ternary;

/// The rows of one period: addresses with their volumes.
pub type Period = Vec<(u32, u64)>;

/// The share of `period` that each of a number of `targets` gets, by looking up every row.
pub fn shares(period: &[(u32, u64)], targets: usize, lookup: impl Fn(u32) -> usize) -> Vec<f64> {
    let mut volumes = vec![0; targets];
    for &(address, volume) in period {
        volumes[lookup(address)] += volume;
    }
    let all: u64 = volumes.iter().sum();
    volumes.into_iter().map(|volume| volume as f64 / all as f64).collect()
}

/// The largest difference between these `shares` and those of the `weights`.
pub fn max_error(shares: &[f64], weights: &[u32]) -> f64 {
    let all = f64::from(weights.iter().sum::<u32>());
    let errors =
        shares.iter().zip(weights).map(|(share, &weight)| (share - f64::from(weight) / all).abs());
    errors.fold(0.0, f64::max)
}

/// The least largest error with at most 1, 2, … `most` of these `patterns`, where address i has
/// `volumes[i]`.
///
/// It tries every list, from its last rule up: each further rule paints a pattern over what the
/// addresses have.
pub fn least_errors(
    volumes: &[u64],
    weights: &[u32],
    patterns: &[String],
    most: usize,
) -> Vec<f64> {
    let period = Vec::from_iter((0..).zip(volumes.iter().copied()));
    let mut lists =
        BTreeSet::from_iter((0..weights.len()).map(|target| vec![target; volumes.len()]));
    let mut least = Vec::new();
    for rules in 1..=most {
        if rules > 1 {
            for (targets, pattern) in lists.clone().iter().cartesian_product(patterns) {
                for new in 0..weights.len() {
                    let paint = |(address, &old)| {
                        if ternary::matches(pattern, address) { new } else { old }
                    };
                    lists.insert((0..).zip(targets).map(paint).collect());
                }
            }
        }
        let error = |targets: &Vec<usize>| {
            max_error(&shares(&period, weights.len(), |address| targets[address as usize]), weights)
        };
        least.push(lists.iter().map(error).fold(f64::INFINITY, f64::min));
    }
    least
}

/// The target of each address under a greedy rule like Niagara's, where address i has `volumes[i]`.
///
/// All traffic starts at the largest target. Each further rule gives the target that lacks the most
/// a block of the one that has the most too much: the block that lowers their two errors the most.
pub fn greedy(volumes: &[u64], weights: &[u32], rules: usize) -> Vec<usize> {
    let all = volumes.iter().sum::<u64>() as f64 / f64::from(weights.iter().sum::<u32>());
    // Node 1 is the root, the children of node n are 2n and 2n + 1, and the leaves come last.
    let mut labels = vec![None; 2 * volumes.len()];
    labels[1] = weights.iter().position_max();
    loop {
        let mut owners = vec![0; labels.len()];
        for node in 1..labels.len() {
            owners[node] = labels[node].unwrap_or(owners[node / 2]);
        }
        let mut surpluses = Vec::from_iter(weights.iter().map(|&weight| -f64::from(weight) * all));
        // The volume that a rule at each node would take.
        let mut own = vec![0.0; labels.len()];
        for node in (2..labels.len()).rev() {
            if let Some(address) = node.checked_sub(volumes.len()) {
                own[node] = volumes[address] as f64;
                surpluses[owners[node]] += own[node];
            }
            own[node / 2] += if labels[node].is_none() { own[node] } else { 0.0 };
        }
        let by_surplus = |a: &usize, b: &usize| surpluses[*a].total_cmp(&surpluses[*b]);
        let taker = (0..weights.len()).min_by(by_surplus).expect("there is a target");
        let giver = (0..weights.len()).max_by(by_surplus).expect("there is a target");
        let error =
            |moved: f64| (surpluses[giver] - moved).abs() + (surpluses[taker] + moved).abs();
        let blocks =
            (1..labels.len()).filter(|&node| labels[node].is_none() && owners[node] == giver);
        match blocks.min_by(|&a, &b| error(own[a]).total_cmp(&error(own[b]))) {
            Some(node)
                if labels.iter().flatten().count() < rules && error(own[node]) < error(0.0) =>
            {
                labels[node] = Some(taker);
            }
            _ => return owners.split_off(volumes.len()),
        }
    }
}

/// A number whose logarithm is about normal, with the deviation `sigma`.
pub fn log_normal(rng: &mut Rng, sigma: f64) -> f64 {
    (sigma * ((0..12).map(|_| rng.f64()).sum::<f64>() - 6.0)).exp()
}

/// Periods of this many `requests` from 20,000 networks of very unequal popularity, which crowd in
/// some /8s.
pub fn internet(rng: &mut Rng, periods: usize, requests: usize) -> Vec<Period> {
    let crowded = Vec::from_iter((0..60).map(|_| rng.u32(1..224) << 24));
    let mut popularity = 0.0;
    let mut networks = Vec::new();
    for _ in 0..20_000 {
        popularity += log_normal(rng, 2.0);
        let rank = rng.usize(..crowded.len()).min(rng.usize(..crowded.len()));
        networks.push((popularity, crowded[rank] | rng.u32(..1 << 14) << 10));
    }
    let mut request = || {
        let drawn = rng.f64() * popularity;
        let (_, network) = networks[networks.partition_point(|(up_to, _)| *up_to < drawn)];
        (network | rng.u32(..1 << 10), 1)
    };
    (0..periods).map(|_| (0..requests).map(|_| request()).collect()).collect()
}

/// Periods of twelve /24s that fill from `.10` upwards. Each host keeps its volume within a fifth.
pub fn campus(rng: &mut Rng, periods: usize) -> Vec<Period> {
    let mut hosts = Vec::new();
    for _ in 0..12 {
        let network = 10 << 24 | rng.u32(..1 << 10) << 8;
        for host in 10..rng.u32(40..160) {
            hosts.push((network | host, 1000.0 * log_normal(rng, 1.0)));
        }
    }
    let mut row =
        |&(host, usual): &(u32, f64)| (host, 1 + (usual * (0.8 + 0.4 * rng.f64())) as u64);
    (0..periods).map(|_| hosts.iter().map(&mut row).collect()).collect()
}

/// Periods of 900 clients from anywhere, of which a few send much. None of them comes again.
pub fn visitors(rng: &mut Rng, periods: usize) -> Vec<Period> {
    let mut row = || (rng.u32(..), 1 + log_normal(rng, 1.6) as u64);
    (0..periods).map(|_| (0..900).map(|_| row()).collect()).collect()
}
