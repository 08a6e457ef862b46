//! The two lower bounds for several ranges, each alone.
//!
//! A search that finds the best table hides a bound that is too high. Here the table comes first,
//! and each bound must admit it.

use std::collections::BTreeSet;
use std::fmt;

use anyhow::{Result, bail, ensure};
use itertools::Itertools;
use tcam_core::{Partition, RangeMap, Table, Target, Width};
use tcam_models::{Rng, inputs};
use tcam_order::Search;
use tcam_order::internal::{Verdict, rules_out_lambda, search_all};
use tcam_ortc::{Holes, compress_ranges};

use super::check::{Domain, Method};
use super::{Check, Claim};

/// Trades that are this many levels apart are forced (Theorem 7).
const APART: u32 = 3;

/// Ranges side by side, each as its target and its size.
struct Row {
    ranges: Vec<(usize, u128)>,
    /// The pairs of targets that have traded.
    pairs: BTreeSet<[usize; 2]>,
}

impl Row {
    fn new(ranges: impl IntoIterator<Item = (usize, u128)>) -> Self {
        Self { ranges: ranges.into_iter().collect(), pairs: BTreeSet::new() }
    }

    /// Adds lower bits, and lets the range at `taker` take one address from that at `giver`.
    fn trade(&mut self, taker: usize, giver: usize) {
        for (_, size) in &mut self.ranges {
            *size <<= APART;
        }
        self.ranges[taker].1 += 1;
        self.ranges[giver].1 -= 1;
        self.pairs.insert(pair(self.ranges[taker].0, self.ranges[giver].0));
    }

    /// `k` equal parts that get `most` ranges each, and trade across every boundary that arises. A
    /// new range goes where it has the most new neighbors.
    fn traded(rng: &mut Rng, k: usize, most: usize) -> Self {
        let mut row = Self::new((0..k).map(|target| (target, 1)));
        for at in 1..k {
            row.trade(at - 1, at);
        }
        let mut newcomers = (0..k).cycle().take(k * (most - 1)).collect_vec();
        rng.shuffle(&mut newcomers);
        for target in newcomers {
            let sides = |at: usize| [row.ranges[at - 1].0, row.ranges[at].0];
            let mut places =
                (1..row.ranges.len()).filter(|&at| !sides(at).contains(&target)).collect_vec();
            rng.shuffle(&mut places);
            let is_known = |side: &usize| row.pairs.contains(&pair(*side, target));
            let at =
                places.into_iter().min_by_key(|&at| sides(at).into_iter().filter(is_known).count());
            let Some(at) = at else { continue };
            row.ranges.insert(at, (target, 0));
            row.trade(at, at - 1);
            if rng.bool() { row.trade(at, at + 1) } else { row.trade(at + 1, at) }
        }
        row
    }

    /// Target 0 gives three equal blocks from its one range, and never takes one. Each block must
    /// stay apart from the others, since its two sides are needed for trades with a companion and
    /// with target 0.
    fn three_inside() -> Self {
        let targets = [1, 2, 0, 3, 4, 0, 5, 6, 0];
        let mut row = Self::new(targets.into_iter().zip([4, 1, 3, 4, 1, 3, 4, 1, 43]));
        for block in [0, 3, 6] {
            if block > 0 {
                row.trade(block, block - 1);
            }
            row.trade(block + 1, block);
            row.trade(block + 1, block + 2);
        }
        row
    }

    fn table(&self) -> Result<Table<u128, Target>> {
        let mut ranges = Vec::new();
        let mut start = 0;
        for &(target, size) in &self.ranges {
            ranges.push((start..=start + size - 1, Target::new(target)));
            start += size;
        }
        Ok(compress_ranges(
            &RangeMap::from_ranges(Width::new(start.ilog2())?, ranges)?,
            Holes::Keep,
        ))
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the targets and sizes {:?}", self.ranges)
    }
}

fn pair(a: usize, b: usize) -> [usize; 2] {
    [a.min(b), a.max(b)]
}

fn partition_of(table: &Table<u128, Target>) -> Result<Partition<u128>> {
    Ok(table.to_partition(table.iter().map(|rule| rule.label).unique().count())?)
}

pub const BEYOND_EXHAUSTIVE: Claim = Claim {
    id: "beyond-exhaustive",
    statement: "Beyond the paper: the exhaustive search alone is exact. Given the parts, the ranges and \
                the rules of a smallest table, it finds such a table, and none with a rule less.",
    subject: "Search::run_ranges",
    file: file!(),
    check: beyond_exhaustive,
};

fn beyond_exhaustive(check: &mut Check) {
    let mut rng = check.rng();
    let partitions = (0..check.size(400, 20_000)).map(|round| {
        inputs::random_partition::<u128>(&mut rng, 8 + round % 4, 3 + round as usize % 3)
    });
    let description = "the best single ranges of partitions with W = 8 to 11 and k = 3 to 5";
    check.all(Domain::new(Method::Sampled, description, partitions), |partition| {
        is_found_and_smallest(&Search::new().run(partition).into_table())
    });
    let rows = (0..check.size(16, 800)).map(|_| Row::traded(&mut rng, 4, 2));
    let description = "tables of λ rules with k = 4, and two ranges each";
    check.all(Domain::new(Method::Sampled, description, rows), |row| {
        is_found_and_smallest(&row.table()?)
    });
    let description = "a table that needs three rules of one size inside one range";
    check.all(Domain::new(Method::Instances, description, [Row::three_inside()]), |row| {
        is_found_and_smallest(&row.table()?)
    });
}

fn is_found_and_smallest(table: &Table<u128, Target>) -> Result<()> {
    let partition = partition_of(table)?;
    let limits =
        partition.targets().map(|target| table.fragmentation().of(&target) as u32).collect_vec();
    let within = |rules| search_all(&partition, &limits, rules, u64::MAX);
    let Verdict::Found(found) = within(table.len()) else {
        bail!("it rules out a table that exists")
    };
    ensure!(found.len() == table.len() && partition_of(&found)? == partition, "its table is wrong");
    for (target, &most) in partition.targets().zip(&limits) {
        ensure!(
            found.fragmentation().of(&target) <= most as usize,
            "its table has too many ranges"
        );
    }
    ensure!(matches!(within(table.len() - 1), Verdict::Impossible), "it finds too small a table");
    Ok(())
}

pub const BEYOND_SPARSE: Claim = Claim {
    id: "beyond-sparse",
    statement: "Beyond the paper: the bound from lemma-4 alone never rules out λ rules where a table has \
                them, even one in which 2kM − k − 1 pairs trade. With one pair more it does.",
    subject: "Search::run_ranges",
    file: file!(),
    check: beyond_sparse,
};

fn beyond_sparse(check: &mut Check) {
    let k = 8;
    let most = 2;
    let mut rng = check.rng();
    let rows = (0..check.size(600, 6000)).map(|_| Row::traded(&mut rng, k, most));
    let description = "tables of λ rules with k = 8 and two ranges each";
    check.bound(Domain::new(Method::Sampled, description, rows), |row| {
        let table = row.table()?;
        let partition = partition_of(&table)?;
        ensure!(
            table.len() == tcam_bitmatcher::rule_count(&partition),
            "the table is not smallest"
        );
        ensure!(!rules_out_lambda(&partition, most, u64::MAX), "it rules out a table that exists");

        let is_full = row.pairs.len() == 2 * k * most - k - 1;
        for (a, b) in (0..k).cartesian_product(0..k) {
            if is_full && a < b && !row.pairs.contains(&[a, b]) {
                let denser =
                    tcam_forcing::force_transaction(&partition, Target::new(a), Target::new(b))?;
                ensure!(
                    rules_out_lambda(denser.partition(), most, u64::MAX),
                    "it allows a pair more"
                );
            }
        }
        Ok(is_full)
    });
}
