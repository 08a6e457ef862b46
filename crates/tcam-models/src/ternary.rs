//! Lists of ternary rules, as their text, on every address.

use std::collections::{BTreeMap, HashSet};

use itertools::Itertools;

use crate::inputs;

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
