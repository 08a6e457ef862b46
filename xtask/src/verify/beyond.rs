//! Results that go past the paper.

use std::fmt;

use anyhow::{Result, ensure};
use itertools::{Itertools, iproduct};
use tcam_core::{Partition, Table};
use tcam_models::{inputs, leaves};
use tcam_order::{Layout, Search};
use tcam_ortc::{Holes, compress};

use super::check::{Domain, Method};
use super::claim;
use super::domains::{self, ANY, best_order};

fn equals_enumeration(partition: &Partition<u32>) -> Result<()> {
    let (found, hurried) =
        (Search::new().run(partition), Search::new().effort(2000).run(partition));
    let best = best_order(partition);
    ensure!(
        [found.lower_bound(), found.layout().table().len()] == [best; 2],
        "trying all orders finds {best}"
    );
    ensure!((hurried.lower_bound()..=hurried.rule_count()).contains(&best));
    Ok(())
}

/// For too many parts to enumerate: neither the beam nor moving one range beats the proved order.
fn is_unbeaten(partition: &Partition<u32>) -> Result<()> {
    let (found, beam) =
        (Search::new().run(partition), Search::new().effort(100_000).run(partition));
    ensure!(
        found.is_optimal()
            && (beam.lower_bound()..=beam.rule_count()).contains(&found.rule_count())
    );
    let k = found.layout().order().len();
    for (from, to) in iproduct!(0..k, 0..k) {
        let mut order = found.layout().order().to_vec();
        let moved = order.remove(from);
        order.insert(to, moved);
        ensure!(
            Layout::new(partition, order)?.table().len() >= found.rule_count(),
            "moving {moved} is better"
        );
    }
    Ok(())
}

claim!(
    "Beyond the paper: the search finds the best order, and its lower bound holds at any effort.",
    "Search",
    fn beyond_best_order(check) {
        check.all(domains::partitions(&[(check.size(7, 8), 4)]), equals_enumeration);
        check.all(domains::sampled(check, 1500, 32, 8), equals_enumeration);

        let mut rng = check.rng();
        let mut half = || inputs::parts(&inputs::uneven_partition(&mut rng, 30, 4));
        let halved = (0..check.size(500, 4000)).map(|_| inputs::partition(&[half(), half()].concat()));
        check.all(Domain::new(Method::Sampled, "partitions with k ≤ 8 that split into two halves", halved), equals_enumeration);

        let many = (0..check.size(24, 400)).map(|round| inputs::random_partition(&mut rng, 32, 14 + round % 4));
        let description = "partitions with W = 32 and k = 14 to 17, against the beam and all single moves";
        check.all(Domain::new(Method::Sampled, description, many), is_unbeaten);

        check.all(domains::named(&[85, 64, 64, 128, 171]), |partition| {
            ensure!((Layout::given(partition).rule_count(), Search::new().run(partition).rule_count()) == (18, 8));
            Ok(())
        });
    }
);

claim!(
    "Beyond the paper: [13,13,6] is the only hard partition of 2^5, for any k.",
    "Search",
    fn beyond_census(check) {
        let all = Domain::new(Method::Exhaustive, "partitions with W = 5", inputs::partitions(5, ANY));
        check.all(all, |partition| {
            ensure!(crate::census::is_hard(partition)? == (inputs::parts(partition) == [13, 13, 6]));
            Ok(())
        });
    }
);

struct Routes(Table<u32, u32>);

impl fmt::Display for Routes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{{{}}}", self.0.first_match_order().format(", "))
    }
}

claim!(
    "Beyond the paper: ORTC is also smallest when some addresses have no label, under each policy for them.",
    "tcam_ortc::compress",
    fn beyond_holes(check) {
        const LABELS: [u32; 4] = [0, 1, 2, 3];
        let (mut rng, count) = (check.rng(), check.size(5000, 100_000));
        let tables = (0..count).map(|at| Routes(inputs::random_table(&mut rng, (7 * at / count) as u32, at % 20, 4)));
        check.all(Domain::new(Method::Sampled, "tables with W ≤ 6 and 4 labels", tables), |Routes(table)| {
            let wanted = leaves::evaluate(table);
            for holes in [Holes::Keep, Holes::Drop(0), Holes::Ignore] {
                let allowed = |at: usize, got: Option<u32>| match (holes, wanted[at]) {
                    (Holes::Drop(drop), None) => got.is_none_or(|got| got == drop),
                    (Holes::Drop(drop), Some(wanted)) => got.unwrap_or(drop) == wanted,
                    (Holes::Ignore, None) => true,
                    (_, wanted) => got == wanted,
                };
                let smallest = compress(table, holes);
                ensure!((0..).zip(leaves::evaluate(&smallest)).all(|(at, got)| allowed(at, got)), "{holes:?} changes it");
                ensure!(smallest.len() == leaves::fewest_rules(table.width().bits(), &LABELS, allowed), "{holes:?} is not smallest");
            }
            Ok(())
        });
    }
);
