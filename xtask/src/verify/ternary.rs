//! Rules with `*` in any position.

use anyhow::{Result, ensure};
use itertools::Itertools;
use tcam_core::Partition;
use tcam_models::{inputs, ternary};
use tcam_ternary::{Search, Solution};

use super::check::{Domain, Method};
use super::{Check, Claim, domains};

pub const BEYOND_TERNARY: Claim = Claim {
    id: "beyond-ternary",
    statement: "Beyond the paper: every ternary list that the search finds is exact, and has at most \
                λ(P) rules.",
    subject: "tcam_ternary::Search",
    file: file!(),
    check: beyond_ternary,
};

/// Walks every address of a narrow list.
fn is_exact(found: &Solution<u32>, partition: &Partition<u32>) -> Result<()> {
    let table = found.table();
    let patterns = table.iter().map(|rule| rule.pattern.to_string()).collect_vec();
    let mut parts = vec![0; partition.targets().len()];
    for (rule, count) in table.iter().zip(ternary::counts(table.width().bits(), &patterns)) {
        parts[rule.label.index()] += count;
    }
    ensure!(parts == inputs::parts(partition), "the list gives {parts:?}");
    ensure!(table.to_partition(parts.len())? == *partition, "it is counted wrongly");
    Ok(())
}

fn beyond_ternary(check: &mut Check) {
    let search = Search::new().effort(Search::DEFAULT_EFFORT / 200);
    let narrow = domains::from_k(2, domains::sampled(check, 300, 14, 10));
    check.all(narrow.described("every address of"), |partition| {
        let found = search.run(partition);
        ensure!(found.rule_count() <= tcam_bitmatcher::rule_count(partition));
        is_exact(&found, partition)
    });
    let wide = domains::from_k(2, domains::sampled::<u128>(check, 100, 128, 6));
    check.all(wide.described("the counts of"), |partition| {
        let found = search.run(partition);
        ensure!(found.rule_count() <= tcam_bitmatcher::rule_count(partition));
        ensure!(found.table().to_partition(partition.targets().len())? == *partition);
        Ok(())
    });
    check.all(domains::named(&[15596, 23244, 26696]), |partition| {
        let found = Search::new().run(partition);
        ensure!(found.rule_count() <= 7 && tcam_bitmatcher::rule_count(partition) == 11);
        is_exact(&found, partition)
    });
}

pub const BEYOND_TERNARY_SMALLEST: Claim = Claim {
    id: "beyond-ternary-smallest",
    statement: "Beyond the paper: [3,3,2] is the smallest partition for which ternary rules beat \
                λ(P). No other with W ≤ 2, or W = 3 and k ≤ 3, does.",
    subject: "tcam_ternary::Search",
    file: file!(),
    check: beyond_ternary_smallest,
};

fn beyond_ternary_smallest(check: &mut Check) {
    for (width, most) in [(1, 2), (2, 4), (3, 8), (4, check.size(3, 4))] {
        let fewest = ternary::fewest_rules(width, most);
        let description = format!("every list for the partitions with W = {width} and k ≤ {most}");
        let partitions = inputs::partitions(width, most.into());
        check.all(Domain::new(Method::Exhaustive, description, partitions), |partition| {
            let parts = inputs::parts(partition);
            let wins = fewest[&parts] < tcam_bitmatcher::rule_count(partition);
            let is_small = (width, parts.len()) <= (3, 3);
            ensure!(!is_small || wins == (parts == [3, 3, 2]), "it takes {}", fewest[&parts]);

            // Without effort there is only the bound, and with little only the exhaustive search.
            ensure!(Search::new().effort(0).run(partition).lower_bound() <= fewest[&parts]);
            for effort in [3_000_000, Search::DEFAULT_EFFORT] {
                let found = Search::new().effort(effort).run(partition);
                let bounds = found.lower_bound()..=found.rule_count();
                ensure!(bounds.contains(&fewest[&parts]), "the search says {bounds:?}");
                ensure!(found.is_optimal() || effort < Search::DEFAULT_EFFORT, "it is not proved");
                is_exact(&found, partition)?;
            }
            Ok(())
        });
    }
}
