//! What the crates compute, in the words and numbers of `xtask/proofs/Model.lean`.

use std::fmt::Display;

use anyhow::Result;
use itertools::{Itertools, iproduct};
use tcam_core::{BigUint, Partition, Receiver, Rule, Table, Target, Width};
use tcam_models::graphs::{self, Graph};
use tcam_models::{Rng, inputs};
use tcam_ortc::Holes;

use crate::verify::DEFAULT_SEED;
use crate::verify::grids::Grid;
use crate::verify::theorems::{self, WINDOW};

/// A Lean definition, and the function that must give the same results.
pub struct Comparison {
    pub definition: &'static str,
    pub function: &'static str,
    pub domain: &'static str,
    pub cases: Vec<Case>,
}

/// Two lines of numbers.
pub struct Case {
    pub arguments: String,
    pub answer: String,
}

pub fn all() -> Result<Vec<Comparison>> {
    let comparisons = [
        ortc,
        algorithm_2,
        bit_matcher,
        force,
        forced_clique,
        order_gap,
        linear_arrangement,
        halving_gap,
        grid_coloring,
        heap,
        hub,
    ];
    comparisons.iter().map(|make| make(&mut Rng::with_seed(DEFAULT_SEED))).collect()
}

fn ortc(rng: &mut Rng) -> Result<Comparison> {
    let mut tables = Vec::from_iter((0..=2).flat_map(|width| inputs::all_tables(width, 3)));
    for _ in 0..400 {
        let width = rng.u32(3..=12);
        let rules = rng.usize(1..=60);
        let labels = rng.u32(1..=6);
        tables.push(inputs::random_table(rng, width, rules, labels));
    }
    let mut cases = Vec::new();
    for table in tables {
        let rules = table.first_match_order().flat_map(|rule| row(rule, rule.label));
        let smallest = tcam_ortc::compress(&table, Holes::Keep);
        cases.push(Case {
            arguments: line([table.width().bits()].into_iter().chain(rules)),
            answer: of_table(&smallest, |&label| label),
        });
    }
    let domain = "all tables with W ≤ 2 and three labels, and sampled ones with W ≤ 12";
    Ok(Comparison { definition: "ortc", function: "tcam_ortc::compress", domain, cases })
}

fn algorithm_2(rng: &mut Rng) -> Result<Comparison> {
    // The definition colors each node anew, in about 3^W steps.
    let mut partitions = Vec::from_iter((0..=4).flat_map(|w| inputs::ordered_partitions(w, 16)));
    for _ in 0..150 {
        let width = rng.u32(5..=11);
        let k = rng.usize(2..=20);
        partitions.push(inputs::random_partition(rng, width, k));
    }
    let mut cases = Vec::new();
    for partition in partitions {
        let parts = inputs::parts(&partition);
        cases.push(Case {
            arguments: format!("{} {}", partition.width().bits(), line(parts)),
            answer: of_table(&tcam_segments::table(&partition), |target| target.index() as u32),
        });
    }
    let domain = "all ordered partitions with W ≤ 4, and sampled ones with W ≤ 11";
    Ok(Comparison { definition: "algorithm2", function: "tcam_segments::table", domain, cases })
}

fn bit_matcher(rng: &mut Rng) -> Result<Comparison> {
    let mut cases = Vec::new();
    for partition in partitions(rng)? {
        let k = partition.targets().len();
        let mut rows = Vec::new();
        for transaction in tcam_bitmatcher::sequence(&partition) {
            let receiver = match transaction.receiver {
                Receiver::Target(target) => target.index(),
                Receiver::Unallocated => k,
            };
            rows.push([transaction.level, 0, transaction.sender.index() as u32]);
            rows.push([transaction.level, 1, receiver as u32]);
        }
        cases.push(Case { arguments: of_partition(&partition), answer: sorted(rows) });
    }
    let function = "tcam_bitmatcher::sequence";
    Ok(Comparison { definition: "bitMatcher", function, domain: PARTITIONS, cases })
}

fn force(rng: &mut Rng) -> Result<Comparison> {
    let mut cases = Vec::new();
    for base in partitions(rng)? {
        let k = base.targets().len();
        let drawn = (0..rng.usize(1..=12)).map(|_| [rng.usize(..k), rng.usize(..k)]);
        let pairs = drawn.filter(|[a, b]| a != b).collect_vec();
        let targets = pairs.iter().map(|&[a, b]| (Target::new(a), Target::new(b)));
        let parts = base.parts().map(BigUint::from);
        let numbers = parts.chain(pairs.concat().into_iter().map(BigUint::from));
        cases.push(Case {
            arguments: format!("{} {k} {}", base.width().bits(), line(numbers)),
            answer: of_partition(tcam_forcing::force_sequence(&base, targets)?.partition()),
        });
    }
    let function = "tcam_forcing::force_sequence";
    Ok(Comparison { definition: "force", function, domain: PARTITIONS, cases })
}

fn forced_clique(_: &mut Rng) -> Result<Comparison> {
    let mut cases = Vec::new();
    for k in 1..=40 {
        let answer = of_partition(tcam_forcing::fragmentation_witness(k)?.partition());
        cases.push(Case { arguments: k.to_string(), answer });
    }
    let function = "tcam_forcing::fragmentation_witness";
    Ok(Comparison { definition: "forcedClique", function, domain: "all k ≤ 40", cases })
}

fn order_gap(_: &mut Rng) -> Result<Comparison> {
    let mut cases = Vec::new();
    for (width, k) in iproduct!(2..=40, 3..=70) {
        if k as u64 - 2 <= 1 << (width - 1) {
            let answer = of_partition(&tcam_forcing::order_gap(k, Width::new(width)?)?.good);
            cases.push(Case { arguments: format!("{k} {width}"), answer });
        }
    }
    let domain = "all k ≤ 70 and W ≤ 40";
    Ok(Comparison { definition: "orderGap", function: "tcam_forcing::order_gap", domain, cases })
}

fn linear_arrangement(rng: &mut Rng) -> Result<Comparison> {
    let mut graphs = Vec::from_iter((1..=5).flat_map(graphs::all));
    for _ in 0..200 {
        let vertices = rng.usize(2..=64);
        let pairs = (0..rng.usize(..=100)).map(|_| (rng.usize(..vertices), rng.usize(..vertices)));
        graphs.push(Graph { vertices, edges: pairs.filter(|(a, b)| a != b).collect() });
    }
    let mut cases = Vec::new();
    for Graph { vertices, edges } in graphs {
        let ends = edges.iter().flat_map(|&(a, b)| [a, b]);
        cases.push(Case {
            arguments: line([vertices].into_iter().chain(ends)),
            answer: of_partition(&tcam_forcing::linear_arrangement(vertices, &edges)?),
        });
    }
    let function = "tcam_forcing::linear_arrangement";
    let domain = "all graphs on up to 5 vertices, and sampled ones on up to 64";
    Ok(Comparison { definition: "linearArrangement", function, domain, cases })
}

fn halving_gap(rng: &mut Rng) -> Result<Comparison> {
    let mut lists = Vec::from_iter(iproduct!(1..=6, 1..=6).map(|(a, b)| vec![a, b]));
    for _ in 0..30 {
        lists.push((0..rng.usize(1..=6)).map(|_| rng.u32(1..)).collect());
    }
    let mut cases = Vec::new();
    for (dimension, numbers) in iproduct!(1..=4, &lists) {
        cases.push(Case {
            arguments: format!("{dimension} {}", line(numbers)),
            answer: of_partition(&tcam_forcing::halving_gap(numbers, dimension)?),
        });
    }
    let function = "tcam_forcing::halving_gap";
    let domain = "all pairs of numbers up to 6, and sampled lists, with d ≤ 4";
    Ok(Comparison { definition: "halvingGap", function, domain, cases })
}

fn grid_coloring(rng: &mut Rng) -> Result<Comparison> {
    let mut grids = iproduct!(1..=2, 1..=3).flat_map(|(r, c)| Grid::all(r, c)).collect_vec();
    for _ in 0..50 {
        let columns = rng.usize(1..=12);
        let colors = (0..columns * rng.usize(1..=12)).map(|_| rng.usize(..3)).collect_vec();
        grids.push(Grid::of(&colors, columns));
    }
    let mut cases = Vec::new();
    for Grid { rows, columns } in grids {
        let needs = line(rows.iter().chain(&columns).flatten());
        cases.push(Case {
            arguments: format!("{} {} {needs}", rows.len(), columns.len()),
            answer: of_partition(&tcam_forcing::grid_coloring(&rows, &columns)?),
        });
    }
    let function = "tcam_forcing::grid_coloring";
    let domain = "all grids up to 2 × 3, and sampled ones up to 12 × 12";
    Ok(Comparison { definition: "gridColoring", function, domain, cases })
}

fn heap(rng: &mut Rng) -> Result<Comparison> {
    let mut cases = Vec::new();
    for partition in partitions(rng)? {
        for gaps in 1..=(partition.targets().len() / 2).min(3) {
            let table = tcam_order::heap(&partition, (gaps + 1).try_into()?);
            let ranges = table.ranges().map(|(range, t)| format!("{} {}", t.index(), range.size()));
            let arguments = format!("{gaps} {}", of_partition(&partition));
            cases.push(Case { arguments, answer: line(ranges) });
        }
    }
    Ok(Comparison { definition: "heap", function: "tcam_order::heap", domain: PARTITIONS, cases })
}

fn hub(_: &mut Rng) -> Result<Comparison> {
    let mut cases = Vec::new();
    for (k, rounds) in iproduct!([2, 4, 8, 16, 32], [1, 2, 3, 32]) {
        let answer = of_partition(&theorems::hub(k, rounds)?);
        cases.push(Case { arguments: format!("{k} {rounds} {WINDOW}"), answer });
    }
    let function = "the hubs of beyond-log-needed";
    Ok(Comparison { definition: "hub", function, domain: "k = 2, 4, … 32", cases })
}

const PARTITIONS: &str = "all ordered partitions with W ≤ 4, and sampled ones with W ≤ 130";

fn partitions(rng: &mut Rng) -> Result<Vec<Partition<BigUint>>> {
    let mut partitions = Vec::new();
    for small in (0..=4).flat_map(|width| inputs::ordered_partitions(width, 16)) {
        partitions.push(Partition::new(inputs::parts(&small).into_iter().map(BigUint::from))?);
    }
    for _ in 0..200 {
        let make = if rng.bool() { inputs::random_partition } else { inputs::uneven_partition };
        let width = rng.u32(5..=130);
        let k = rng.usize(2..=70);
        partitions.push(make(rng, width, k));
    }
    Ok(partitions)
}

fn line(numbers: impl IntoIterator<Item: Display>) -> String {
    numbers.into_iter().join(" ")
}

fn sorted(mut rows: Vec<[u32; 3]>) -> String {
    rows.sort_unstable();
    line(rows.concat())
}

/// A rule's level, its index on that level, and its label.
fn row<L>(rule: &Rule<u32, L>, label: u32) -> [u32; 3] {
    [rule.prefix.level(), rule.prefix.first() >> rule.prefix.level(), label]
}

fn of_table<L>(table: &Table<u32, L>, number: fn(&L) -> u32) -> String {
    sorted(table.iter().map(|rule| row(rule, number(&rule.label))).collect())
}

fn of_partition(partition: &Partition<BigUint>) -> String {
    format!("{} {}", partition.width().bits(), line(partition.parts()))
}
