//! The cases that several claims range over.

use std::fmt;

use itertools::Itertools;
use tcam_core::{BigUint, Coloring, Partition, Target, Word};
use tcam_models::{inputs, leaves};

use super::Check;
use super::check::{Domain, Method};

/// For each `(w, k)`: every width up to w, with at most k parts.
type Ranges<'a> = &'a [(u32, usize)];
/// As many parts as fit.
pub const ANY: usize = usize::MAX;

fn within<T>(what: &str, ranges: Ranges, of_width: impl Fn(u32, usize) -> Vec<T>) -> Domain<T> {
    let describe = |&(width, most): &(u32, usize)| match most {
        ANY => format!("W ≤ {width}"),
        _ => format!("W ≤ {width} and k ≤ {most}"),
    };
    let most = |width| ranges.iter().filter(|range| width <= range.0).map(|range| range.1).max();
    let cases = (0..).map_while(|width| Some(of_width(width, most(width)?))).flatten();
    Domain::new(
        Method::Exhaustive,
        format!("{what} with {}", ranges.iter().map(describe).join(", or ")),
        cases,
    )
}

pub fn partitions(ranges: Ranges) -> Domain<Partition<u32>> {
    within("partitions", ranges, inputs::partitions)
}

pub fn ordered_partitions(ranges: Ranges) -> Domain<Partition<u32>> {
    within("ordered partitions", ranges, inputs::ordered_partitions)
}

/// Partitions with even and with very uneven parts, growing to `width` bits and `most` parts.
pub fn sampled<A: Word>(
    check: &Check,
    count: usize,
    width: u32,
    most: usize,
) -> Domain<Partition<A>> {
    let mut rng = check.rng();
    let count = check.size(count, 20 * count);
    let cases = (1..=count).map(|index| {
        let bits = (index * width as usize).div_ceil(count) as u32;
        let make = if rng.bool() { inputs::random_partition } else { inputs::uneven_partition };
        let parts = rng.usize(1..=most);
        make(&mut rng, bits, parts)
    });
    Domain::new(Method::Sampled, format!("partitions with W ≤ {width} and k ≤ {most}"), cases)
}

/// Those with at least `least` parts. For fewer, most claims say nothing.
pub fn from_k<A: Word>(least: usize, domain: Domain<Partition<A>>) -> Domain<Partition<A>> {
    domain.only(&format!("from k = {least} on"), |partition| partition.positive_parts() >= least)
}

pub fn wide(check: &Check) -> Domain<Partition<BigUint>> {
    from_k(2, sampled(check, 400, 200, 80))
}

pub fn named(parts: &[u32]) -> Domain<Partition<u32>> {
    let partition = inputs::partition(parts);
    Domain::new(Method::Instances, partition.clone(), [partition])
}

/// A coloring of the trie, with its leaves spelled out.
pub struct Colored {
    pub coloring: Coloring<u32, Target>,
    pub leaves: Vec<Target>,
}

impl Colored {
    pub fn new(coloring: Coloring<u32, Target>) -> Self {
        Self {
            leaves: leaves::evaluate(coloring.as_table()).into_iter().flatten().collect(),
            coloring,
        }
    }
}

impl fmt::Display for Colored {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{{{}}}", self.coloring.as_table().first_match_order().format(", "))
    }
}

/// Every optimal coloring of each coloring of the leaves.
pub fn optimal_extensions(of: Domain<Vec<Target>>) -> Domain<Colored> {
    of.expand("all optimal colorings of", |leaves| {
        leaves::optimal_colorings(&leaves).into_iter().map(Colored::new)
    })
}

/// Every optimal coloring of all small colorings of the leaves, and of larger random ones.
pub fn optimal_colorings(check: &Check) -> [Domain<Colored>; 2] {
    let mut rng = check.rng();
    let width = check.size(5, 6);
    let runs = (0..check.size(1500, 6000)).map(|_| {
        let runs = rng.usize(3..=8);
        let colors = rng.usize(3..=5);
        let segments = leaves::of_partition(&inputs::random_partition(&mut rng, width, runs));
        let colors = (0..runs).map(|_| Target::new(rng.usize(..colors))).collect_vec();
        segments.iter().map(|segment| colors[segment.index()]).collect()
    });
    let sampled =
        Domain::new(Method::Sampled, format!("leaves with W = {width} and up to 8 segments"), runs);
    let has_conflicts = |leaves: &Vec<Target>| !leaves.iter().all_equal();
    [within("leaves", &[(3, ANY), (4, 2)], leaves::colorings), sampled]
        .map(|leaves| optimal_extensions(leaves.only("in two colors or more", has_conflicts)))
}

/// A number of parts and a width.
#[derive(Clone, Copy)]
pub struct Size {
    pub parts: usize,
    pub width: u32,
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "k = {}, W = {}", self.parts, self.width)
    }
}

/// The fewest rules of any order, by trying all.
pub fn best_order<A: Word>(partition: &Partition<A>) -> usize {
    tcam_order::layouts(partition).map(|layout| layout.rule_count()).min().unwrap_or(0)
}
