//! Ternary lists for any table.

use std::fmt;

use anyhow::{Result, ensure};
use itertools::Itertools;
use tcam_core::{RangeMap, Width};
use tcam_masks::internal::{Covering, smallest_cover};
use tcam_masks::{Holes, Search, TernaryTable};
use tcam_models::inputs::random_matrix;
use tcam_models::{Rng, search, ternary};

use super::check::{Domain, Method};
use super::{Check, Claim};

pub const BEYOND_MASKS: Claim = Claim {
    id: "beyond-masks",
    statement: "Beyond the paper: the ternary list for a table means the same under each policy for holes, \
                and is no longer than ORTC's. Its lower bound holds, a small set gets the fewest rules, the \
                branch and bound finds a smallest cover, and the exact check finds every difference.",
    subject: "tcam_masks::Search",
    file: file!(),
    check: beyond_masks,
};

const DROP: u8 = 0;

/// A label or none for each address, with a policy for those that have none.
struct Case {
    labels: Vec<Option<u8>>,
    holes: Holes<u8>,
    /// The fewest rules, if they are known.
    fewest: Option<usize>,
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let symbol = |label: &Option<u8>| label.map_or('·', |label| (b'a' + label).into());
        write!(f, "{} with {:?}", String::from_iter(self.labels.iter().map(symbol)), self.holes)
    }
}

impl Case {
    fn map(&self) -> Result<RangeMap<u32, u8>> {
        let ranges = (0..).zip(&self.labels).filter_map(|(at, label)| Some((at..=at, (*label)?)));
        Ok(RangeMap::from_ranges(Width::new(self.labels.len().ilog2())?, ranges)?)
    }

    /// The addresses that `list` gets wrong, by walking all of them.
    fn wrong(&self, list: &TernaryTable<u32, u8>) -> Vec<u32> {
        let rules = list.iter().map(|rule| (rule.pattern.to_string(), rule.label)).collect_vec();
        let got = ternary::evaluate(list.width().bits(), &rules);
        let meaning = |label: Option<u8>| label.filter(|label| self.holes != Holes::Drop(*label));
        let is_wrong = |at: &usize| {
            meaning(got[*at]) != meaning(self.labels[*at])
                && (self.holes != Holes::Ignore || self.labels[*at].is_some())
        };
        (0..got.len()).filter(is_wrong).map(|at| at as u32).collect()
    }

    /// Returns whether the lower bound is the fewest rules.
    fn check(&self) -> Result<bool> {
        let map = self.map()?;
        let found = Search::new().effort(2_000_000).run(&map, self.holes)?;
        ensure!(self.wrong(found.table()).is_empty(), "the list is\n{}", found.table());
        ensure!(found.rule_count() <= tcam_ortc::compress_ranges(&map, self.holes).len());
        let bounds = found.lower_bound()..=found.rule_count();
        ensure!(
            self.fewest.is_none_or(|fewest| bounds.contains(&fewest)),
            "the search says {bounds:?}"
        );

        let given = TernaryTable::from(&map);
        ensure!(
            given.difference(found.table(), self.holes)?.is_none(),
            "the check sees a difference"
        );
        let others =
            found.table().iter().enumerate().filter(|(at, _)| *at != found.rule_count() / 2);
        let shorter = TernaryTable::new(map.width(), others.map(|(_, rule)| *rule))?;
        let wrong = self.wrong(&shorter);
        match given.difference(&shorter, self.holes)? {
            Some(address) => ensure!(wrong.contains(&address), "the check names {address}"),
            None => ensure!(wrong.is_empty(), "the check misses {wrong:?}"),
        }
        Ok(self.fewest == Some(found.lower_bound()) && found.is_optimal())
    }
}

fn every_function(width: u32, labels: &[u8], holes: Holes<u8>) -> Vec<Case> {
    let functions = ternary::every_function(width, labels).into_iter();
    let meanings = functions.map(|(labels, rules)| {
        (
            labels
                .into_iter()
                .map(|label| label.filter(|label| holes != Holes::Drop(*label)))
                .collect_vec(),
            rules,
        )
    });
    // The functions come with the fewest rules first.
    let first = meanings.unique_by(|(labels, _)| labels.clone());
    first.map(|(labels, rules)| Case { labels, holes, fewest: Some(rules) }).collect()
}

fn beyond_masks(check: &mut Check) {
    let sets = Domain::new(
        Method::Exhaustive,
        "every set on 4 bits",
        every_function(4, &[1], Holes::Keep),
    );
    check.all(sets, |case| {
        ensure!(case.check()?, "it is not proved");
        Ok(())
    });
    let tables = [(&[1, 2], Holes::Keep), (&[DROP, 1], Holes::Drop(DROP))];
    let tables = tables.into_iter().flat_map(|(labels, holes)| every_function(3, labels, holes));
    let description = "every table on 3 bits with two labels, or with one and drop rules";
    check.bound(Domain::new(Method::Exhaustive, description, tables), Case::check);

    let mut rng = check.rng();
    let random = |round: usize| {
        let mut rng = Rng::with_seed(rng.u64(..));
        let labels = [1, 2, 5, 25][round % 4];
        let density = rng.u8(10..100);
        let labels =
            (0..1 << rng.u32(5..=8)).map(|_| (rng.u8(..100) < density).then(|| rng.u8(1..=labels)));
        Case {
            labels: labels.collect(),
            holes: [Holes::Keep, Holes::Drop(DROP), Holes::Ignore][round % 3],
            fewest: None,
        }
    };
    let sampled = (0..check.size(150, 5000)).map(random);
    let description = "random tables on 5 to 8 bits with up to 25 labels";
    check.all(Domain::new(Method::Sampled, description, sampled), |case| case.check().map(drop));

    let matrices = (0..check.size(1500, 30_000)).map(|_| Matrix(random_matrix(&mut rng, COLUMNS)));
    let description = "random problems of set cover with 16 columns";
    check.all(Domain::new(Method::Sampled, description, matrices), Matrix::check);
}

const COLUMNS: u32 = 16;

/// A problem of set cover, as the columns of each row.
struct Matrix(Vec<Vec<u32>>);

impl fmt::Display for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the rows {:?}", self.0)
    }
}

impl Matrix {
    fn check(&self) -> Result<()> {
        let Covering { columns, lower_bound } = smallest_cover(self.0.clone());
        ensure!(self.0.iter().all(|row| row.iter().any(|column| columns.contains(column))));
        let fewest = search::smallest_cover(&self.0, COLUMNS);
        ensure!(
            columns.len() == fewest && lower_bound == fewest,
            "it takes {columns:?} and proves {lower_bound}, where {fewest} columns do"
        );
        Ok(())
    }
}
