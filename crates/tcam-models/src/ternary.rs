//! Lists of ternary rules, as their text, on every address.

use std::collections::{BTreeMap, HashSet};

use itertools::Itertools;

use crate::{Rng, inputs};

/// Whether a pattern such as `0*1` matches `address`, symbol by symbol.
pub fn matches(pattern: &str, address: u32) -> bool {
    let digit = |bit: usize| if address >> bit & 1 == 1 { b'1' } else { b'0' };
    pattern.bytes().rev().enumerate().all(|(bit, symbol)| symbol == b'*' || symbol == digit(bit))
}

/// For each of the `patterns`, the number of addresses for which it is the first match.
pub fn counts(width: u32, patterns: &[String]) -> Vec<u32> {
    let mut counts = vec![0; patterns.len()];
    for address in 0..1 << width {
        if let Some(first) = patterns.iter().position(|pattern| matches(pattern, address)) {
            counts[first] += 1;
        }
    }
    counts
}

/// Every pattern of `width` symbols.
pub fn all_patterns(width: u32) -> Vec<String> {
    (0..width).map(|_| "01*".chars()).multi_cartesian_product().map(String::from_iter).collect()
}

/// Every list of up to `most` of these patterns.
pub fn all_lists(patterns: &[String], most: usize) -> Vec<Vec<String>> {
    let of_length = |length| vec![patterns.to_vec(); length].into_iter().multi_cartesian_product();
    (0..=most).flat_map(of_length).collect()
}

/// The fewest ternary rules for each partition of 2^`width` into at most `most` parts, which are
/// descending.
///
/// It tries every list, from its last rule up: each further rule paints a pattern over what the
/// addresses have. Lists that give the same targets, but for their names, are followed once.
pub fn fewest_rules(width: u32, most: u8) -> BTreeMap<Vec<u32>, usize> {
    let addresses =
        |pattern: String| (0..1 << width).filter(|&at| matches(&pattern, at)).collect_vec();
    let patterns = all_patterns(width).into_iter().map(addresses).collect_vec();
    let partitions = inputs::partitions(width, most.into()).len();

    let mut newest = vec![vec![0u8; 1 << width]];
    let mut seen = HashSet::new();
    let mut fewest = BTreeMap::from([(vec![1 << width], 1)]);
    for rules in 2.. {
        for targets in std::mem::take(&mut newest) {
            for (pattern, target) in patterns.iter().cartesian_product(0..most) {
                if fewest.len() == partitions {
                    return fewest;
                }
                let mut painted = targets.clone();
                for &address in pattern {
                    painted[address as usize] = target;
                }
                let painted = renamed(painted);
                if seen.insert(painted.clone()) {
                    let parts = painted.iter().counts().into_values().map(|part| part as u32);
                    fewest.entry(parts.sorted().rev().collect()).or_insert(rules);
                    newest.push(painted);
                }
            }
        }
    }
    unreachable!("a rule for each address gives any partition")
}

/// The same targets, numbered in the order in which they first appear.
fn renamed(mut targets: Vec<u8>) -> Vec<u8> {
    let mut names = Vec::new();
    for target in &mut targets {
        if !names.contains(target) {
            names.push(*target);
        }
        *target = names.iter().position(|name| name == target).expect("it has a name") as u8;
    }
    targets
}

/// The label of the first of the `rules` that matches each address.
pub fn evaluate<L: Clone>(width: u32, rules: &[(String, L)]) -> Vec<Option<L>> {
    let label =
        |address| Some(rules.iter().find(|(pattern, _)| matches(pattern, address))?.1.clone());
    (0..1 << width).map(label).collect()
}

/// Every function from up to 16 addresses to these `labels` or to none, with the fewest ternary
/// rules for it.
///
/// It tries every list, from its last rule up: each further rule paints a pattern over what the
/// addresses have.
pub fn every_function(width: u32, labels: &[u8]) -> Vec<(Vec<Option<u8>>, usize)> {
    let addresses =
        |pattern: String| (0..1 << width).filter(|&at| matches(&pattern, at)).collect_vec();
    let patterns = all_patterns(width).into_iter().map(addresses).collect_vec();
    let mut functions = vec![(vec![None; 1 << width], 0)];
    let mut seen = HashSet::from([functions[0].0.clone()]);
    let mut next = 0;
    while let Some((function, rules)) = functions.get(next).cloned() {
        for (pattern, &label) in patterns.iter().cartesian_product(labels) {
            let mut painted = function.clone();
            for &address in pattern {
                painted[address as usize] = Some(label);
            }
            if !seen.contains(&painted) {
                seen.insert(painted.clone());
                functions.push((painted, rules + 1));
            }
        }
        next += 1;
    }
    functions
}

/// A pattern in which each symbol is `*` with this chance in a hundred.
pub fn random_pattern(rng: &mut Rng, width: u32, wildcards: u32) -> String {
    (0..width)
        .map(|_| {
            if rng.u32(..100) < wildcards {
                '*'
            } else if rng.bool() {
                '1'
            } else {
                '0'
            }
        })
        .collect()
}

/// The identifiers that one unit on a CAN bus receives, and the others on that bus. They have 11
/// bits, and many come in short runs.
pub fn can_bus(rng: &mut Rng) -> (Vec<u32>, Vec<u32>) {
    let mut bus = Vec::new();
    for _ in 0..rng.usize(40..120) {
        let first = rng.u32(..2040);
        bus.extend(first..=first + rng.u32(..8).saturating_sub(4));
    }
    let share = rng.u32(10..40);
    bus.into_iter().sorted().dedup().partition(|_| rng.u32(..100) < share)
}
