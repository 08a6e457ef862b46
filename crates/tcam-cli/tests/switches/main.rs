//! Exported rules in real Open vSwitch, the real kernel, ipset and nftables. `cargo xtask switches`
//! runs them.
//!
//! Each test works in network namespaces of its own, and no packet leaves them.
#![cfg(unix)]

#[path = "../common/mod.rs"]
mod common;
mod flows;
mod hosts;
mod namespace;
mod ports;
mod recipes;
mod routes;
mod sets;
mod streams;
mod traffic;

use std::collections::BTreeMap;

use tcam_models::Rng;

/// The word after `key` in each line that has it, counted.
fn tally<'a>(text: &'a str, key: &str) -> BTreeMap<&'a str, usize> {
    let mut counts = BTreeMap::new();
    let values = text.lines().filter_map(|line| line.split_once(key)?.1.split(' ').next());
    values.for_each(|value| *counts.entry(value).or_default() += 1);
    counts
}

/// Twenty-one shares of 64 addresses among `targets`, which drain, join and leave on the way.
fn reweightings(targets: &[&'static str]) -> Vec<BTreeMap<&'static str, usize>> {
    let mut rng = Rng::with_seed(11);
    let mut next = || {
        let mut shares =
            BTreeMap::from_iter(targets.iter().filter(|_| rng.u8(..4) > 0).map(|&name| (name, 0)));
        let mut serving = Vec::from_iter(shares.keys().copied().filter(|_| rng.u8(..4) > 0));
        serving.push(targets[rng.usize(..targets.len())]);
        (0..64).for_each(|_| *shares.entry(serving[rng.usize(..serving.len())]).or_default() += 1);
        shares
    };
    let all = Vec::from_iter((0..21).map(|_| next()));
    assert!(all.iter().any(|shares| shares.len() < targets.len()));
    assert!(all.iter().any(|shares| shares.values().any(|share| *share == 0)));
    all
}

fn arguments(shares: &BTreeMap<&str, usize>) -> String {
    Vec::from_iter(shares.iter().map(|(name, share)| format!("{name}={share}"))).join(" ")
}
