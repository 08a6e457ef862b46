//! The same work at a usual size and at ten times that.

use tcam_core::{Prefix, RangeMap, Rule, Table, Width};
use tcam_fit::Fit;
use tcam_models::{Rng, inputs};
use tcam_ortc::{Holes, Incremental, compress};

use crate::Work;

/// Work that can be made at any size.
#[derive(Debug, Clone, Copy)]
pub struct Scaled {
    /// The work.
    pub name: &'static str,
    /// The larger size.
    pub size: usize,
    /// Builds the input, and returns the work on it.
    pub make: fn(usize) -> Work,
}

/// Everything whose growth is measured.
pub const ALL: [Scaled; 8] = [
    Scaled { name: "ORTC, nested prefixes, a label for every six", size: 6_000_000, make: nested },
    Scaled {
        name: "ORTC, every neighbor with its own label",
        size: 6_000_000,
        make: all_different,
    },
    Scaled { name: "Bit Matcher's table, W = 32", size: 1 << 20, make: free },
    Scaled { name: "Algorithm 2's table, W = 32", size: 1 << 20, make: ranges },
    Scaled { name: "N(P, σ), W = 32", size: 1 << 20, make: count },
    Scaled {
        name: "A cover of random IPv4 prefixes with 10,000 rules",
        size: 1_000_000,
        make: |size| fitting(size, false),
    },
    Scaled { name: "The same with exceptions", size: 1_000_000, make: |size| fitting(size, true) },
    Scaled {
        name: "`Incremental`, from nothing by single updates",
        size: 1_000_000,
        make: updates,
    },
];

fn random_prefixes(size: usize) -> impl Iterator<Item = Rule<u32, u32>> {
    let mut rng = Rng::with_seed(1);
    (0..size).map(move |_| rule(rng.u32(..), rng.u32(24..=32), rng.u32(..16)))
}

fn fitting(size: usize, has_exceptions: bool) -> Work {
    let table =
        Table::new(Width::IPV4, random_prefixes(size).map(|rule| Rule::new(rule.prefix, ())))
            .expect("no conflict");
    let list = RangeMap::from(&table);
    let fit = if has_exceptions { Fit::cover().with_exceptions() } else { Fit::cover() };
    Box::new(move || fit.solve(&list, 10_000).expect("nothing is excluded").table().len())
}

fn updates(size: usize) -> Work {
    Box::new(move || {
        let mut small = Incremental::new(&Table::new(Width::IPV4, []).expect("empty"), Holes::Keep);
        random_prefixes(size)
            .for_each(|rule| _ = small.insert(rule.prefix, rule.label).expect("IPv4"));
        small.rule_count()
    })
}

fn compressing(rules: Vec<Rule<u32, u32>>, check: fn(usize, usize) -> bool) -> Work {
    let table = Table::new(Width::IPV4, rules).expect("no conflict");
    Box::new(move || {
        let rules = compress(&table, Holes::Drop(u32::MAX)).len();
        assert!(check(rules, table.len()));
        rules
    })
}

fn rule(address: u32, length: u32, label: u32) -> Rule<u32, u32> {
    Rule::new(Prefix::containing(Width::IPV4, &address, length).expect("in range"), label)
}

/// Each /24 has five longer prefixes, about half of them with its label.
fn nested(size: usize) -> Work {
    let (mut rng, blocks) = (Rng::with_seed(1), size as u32 / 6);
    let mut rules = Vec::with_capacity(size);
    for block in 0..blocks {
        let (first, own) = ((block << 9) | (rng.u32(..2) << 8), rng.u32(..blocks));
        rules.push(rule(first, 24, own));
        for length in 25..30 {
            rules.push(rule(
                first | rng.u32(..256),
                length,
                if rng.bool() { own } else { rng.u32(..blocks) },
            ));
        }
    }
    compressing(rules, |after, before| after < before)
}

/// No two subtrees share a label, so every set of candidates is a union.
fn all_different(size: usize) -> Work {
    let mut labels = Vec::from_iter(0..size as u32);
    Rng::with_seed(1).shuffle(&mut labels);
    compressing(
        (0..).zip(labels).map(|(at, label)| rule(at << 8, 24, label)).collect(),
        |after, before| after == before,
    )
}

fn on_partition(
    k: usize,
    work: fn(&tcam_core::Partition<u32>) -> usize,
    expected: fn(&tcam_core::Partition<u32>) -> usize,
) -> Work {
    let partition = inputs::random_partition(&mut Rng::with_seed(1), 32, k);
    let expected = expected(&partition);
    Box::new(move || {
        assert_eq!(work(&partition), expected);
        expected
    })
}

fn free(k: usize) -> Work {
    on_partition(
        k,
        |partition| tcam_bitmatcher::table(partition).len(),
        tcam_bitmatcher::rule_count,
    )
}

fn ranges(k: usize) -> Work {
    on_partition(k, |partition| tcam_segments::table(partition).len(), tcam_segments::rule_count)
}

fn count(k: usize) -> Work {
    on_partition(k, tcam_segments::rule_count, |partition| tcam_segments::table(partition).len())
}
