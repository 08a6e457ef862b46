//! Rules with `*` in any position.

use std::fmt;
use std::ops::RangeInclusive;

use anyhow::{Result, ensure};
use itertools::Itertools;
use tcam_approx::{Approximation, Metric, Weights};
use tcam_core::{BigUint, Partition, Target, Width};
use tcam_models::{Rng, inputs, ternary};
use tcam_ternary::{Search, Solution, TernaryRule, TernaryTable};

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
    let mut rng = check.rng();
    let many = (0..check.size(4, 40)).map(|_| inputs::random_partition(&mut rng, 16, 120));
    let description =
        "every address of random partitions with W = 16 and k = 120, which are searched in groups";
    check.all(Domain::new(Method::Sampled, description, many), |partition| {
        let found = Search::new().effort(Search::DEFAULT_EFFORT / 50).run(partition);
        ensure!(found.rule_count() < tcam_bitmatcher::rule_count(partition), "it gains nothing");
        is_exact(&found, partition)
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

pub const BEYOND_TERNARY_BOUNDS: Claim = Claim {
    id: "beyond-ternary-bounds",
    statement: "Beyond the paper: no lower bound on ternary rules is above the length of a list that is known \
                to give the parts, or to be as close. That holds for the bound by signed digits, the \
                exhaustive search and the budgets, each by itself.",
    subject: "tcam_ternary::Search",
    file: file!(),
    check: beyond_ternary_bounds,
};

/// A list that is made first, and the partition that it gives.
struct Planted {
    list: TernaryTable<u128, Target>,
    partition: Partition<u128>,
}

impl fmt::Display for Planted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} from {}", self.partition, self.list.iter().join(", "))
    }
}

impl Planted {
    /// The list of these rules above one that matches everything, for a target of its own.
    fn new(width: u32, rules: impl IntoIterator<Item = (String, usize)>) -> Self {
        let rules = rules.into_iter().map(|(pattern, target)| (pattern, target + 1));
        let rules = rules.chain([("*".repeat(width as usize), 0)]).collect_vec();
        let rule = |(text, target): &(String, usize)| {
            TernaryRule::new(text.parse().expect("a pattern"), Target::new(*target))
        };
        let list = TernaryTable::new(Width::new(width).expect("it fits"), rules.iter().map(rule))
            .expect("one width");
        // Two further targets get nothing, so that a budget must starve them.
        Self { partition: list.to_partition(rules.len() + 2).expect("it is short"), list }
    }

    fn random(rng: &mut Rng, width: u32, most_rules: usize) -> Self {
        let rules = rng.usize(1..most_rules);
        let wildcards = rng.u32(40..85);
        let rule = |at: usize| {
            (
                ternary::random_pattern(rng, width, wildcards),
                if rng.u8(..4) > 0 { at } else { rng.usize(..=at) },
            )
        };
        Self::new(width, (0..rules).map(rule).collect_vec())
    }

    /// Rules that each fix so many `bits` of their own, so that all of them overlap.
    fn on_own_bits(width: u32, bits: [usize; 3]) -> Self {
        let rule = |at: usize| {
            let before = "*".repeat(bits[..at].iter().sum());
            (format!("{:*<1$}", before + &"1".repeat(bits[at]), width as usize), at)
        };
        Self::new(width, (0..3).map(rule))
    }
}

fn planted(
    check: &Check,
    count: usize,
    widths: RangeInclusive<u32>,
    most_rules: usize,
) -> Domain<Planted> {
    let mut rng = check.rng();
    let description =
        format!("the parts of lists of up to {most_rules} rules on up to {} bits", widths.end());
    let list = |_| {
        let width = rng.u32(widths.clone());
        Planted::random(&mut rng, width, most_rules)
    };
    Domain::new(Method::Sampled, description, (0..count * check.size(1, 20)).map(list))
}

fn beyond_ternary_bounds(check: &mut Check) {
    let holds = |effort: u64| {
        move |case: &Planted| {
            let bound =
                tcam_ternary::internal::lower_bound(&Search::new().effort(effort), &case.partition);
            ensure!(bound <= case.list.len(), "the bound is {bound}");
            Ok(bound == case.list.len())
        }
    };
    check.bound(planted(check, 3000, 1..=128, 7).described("the signed digits of"), holds(0));
    check.bound(
        planted(check, 1500, 3..=7, 5).described("the exhaustive search on"),
        holds(10_000_000),
    );
    // Each needs a zero on a bit that an earlier rule fixes, and the rule just above it does not.
    let crossed = [
        ["**001*1*", "1****0**", "**1****1"],
        ["101111**", "***1**01", "0*0****1"],
        ["*01***010", "10**1****", "**0*1*1**"],
    ];
    let crossed = crossed.map(|rules| {
        Planted::new(rules[0].len() as u32, rules.map(String::from).into_iter().zip(0..))
    });
    let description = "lists that a wrong cut by symmetry would miss";
    check.bound(Domain::new(Method::Instances, description, crossed), holds(300_000_000));
    // All three rules meet only below the search's window, and no list within it has the rounded
    // parts.
    let wide =
        [[2, 3, 45], [3, 2, 45], [2, 2, 46], [45, 2, 3]].map(|bits| Planted::on_own_bits(64, bits));
    let description = "lists on 64 bits that need more than the top 48";
    check.bound(Domain::new(Method::Instances, description, wide), holds(Search::DEFAULT_EFFORT));

    check.bound(planted(check, 300, 2..=60, 5).described("budgets for weights near"), |case| {
        let width = case.partition.width();
        let parts = case.partition.parts().map(BigUint::from);
        let weights = Weights::new(
            parts.zip(0u32..).map(|(part, at)| part * 64u32 + at % 2 * (width.bits() % 2)),
        )?;
        let rules = case.list.len();
        // Without effort the result is a table of prefixes, and only the bounds could call that the
        // best.
        let search = Search::new().effort(0);
        let mut is_tight = false;
        for metric in [Metric::Max, Metric::Total, Metric::Overload] {
            let error = Approximation::new(&weights, case.partition.clone()).error(metric);
            let smallest = search.smallest(&weights, width, metric, &error)?;
            ensure!(
                smallest.lower_bound() <= rules,
                "{metric:?}: the bound is {}",
                smallest.lower_bound()
            );
            ensure!(
                smallest.rule_count() <= rules || !smallest.is_optimal(),
                "{metric:?}: it is not the shortest"
            );
            let closest = search.closest(&weights, width, metric, rules)?;
            let found = closest.approximation().error(metric);
            ensure!(found <= error || !closest.is_optimal(), "{metric:?}: it is not the closest");
            ensure!(
                found < error || closest.lower_bound() <= rules,
                "{metric:?}: the bound for its error is too high"
            );
            is_tight |= smallest.lower_bound() == rules;
        }
        Ok(is_tight)
    });
}
