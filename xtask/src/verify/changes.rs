//! Tables that change while they carry traffic.

use anyhow::ensure;
use itertools::iproduct;
use tcam_core::{Change, Count, Rule};
use tcam_models::leaves::{self, Policy};
use tcam_models::{changes, inputs};
use tcam_ortc::{Holes, Incremental};
use tcam_reweight::reweight;

use super::check::{Domain, Method};
use super::limits::Shown;
use super::{Check, Claim, domains};

pub const BEYOND_SAFE_UPDATE: Claim = Claim {
    id: "beyond-safe-update",
    statement: "Beyond the paper: the changes from one table to another are the fewest, and at each step \
                every address has its old or its new label.",
    subject: "Table::changes_to",
    file: file!(),
    check: beyond_safe_update,
};

fn beyond_safe_update(check: &mut Check) {
    let mut rng = check.rng();
    let pairs = (0..check.size(20_000, 400_000)).map(|round| {
        Shown([(); 2].map(|()| inputs::random_table::<u32>(&mut rng, 2 + round % 4, 8, 4)))
    });
    let description = "pairs of tables with W = 2 to 5 and up to 8 rules";
    check.all(Domain::new(Method::Sampled, description, pairs), |Shown([old, new])| {
        let steps = old.changes_to(new)?;
        ensure!(steps.len() == changes::distance(old, new), "there are {} changes", steps.len());
        ensure!(changes::apply_safely(old, &steps).as_ref() == Some(new), "they are not safe");
        Ok(())
    });
}

pub const BEYOND_PEAK: Claim = Claim {
    id: "beyond-peak",
    statement: "Beyond the paper: a planned update is safe, and holds as many rules at its peak as it \
                says. For a few changes, no safe order holds fewer.",
    subject: "Table::plan_update",
    file: file!(),
    check: beyond_peak,
};

fn beyond_peak(check: &mut Check) {
    let mut rng = check.rng();
    for (width, rules, count) in [(4, 7, 1000), (6, 40, 250)] {
        let pairs = (0..check.size(count, 40 * count)).map(|_| {
            Shown([(); 2].map(|()| inputs::random_table::<u32>(&mut rng, width, rules, 5)))
        });
        let description = format!("pairs of tables with W = {width} and up to {rules} rules");
        check.all(Domain::new(Method::Sampled, description, pairs), |Shown([old, new])| {
            let plan = old.plan_update(new)?;
            ensure!(
                changes::apply_safely(old, plan.changes()).as_ref() == Some(new),
                "it is not safe"
            );
            ensure!(plan.peak() == changes::peak(old, plan.changes()), "its peak is another");
            ensure!(
                width > 4 || plan.peak() == changes::lowest_peak(old, plan.changes()),
                "it can be lower"
            );
            Ok(())
        });
    }
}

pub const BEYOND_INCREMENTAL: Claim = Claim {
    id: "beyond-incremental",
    statement: "Beyond the paper: after each route update, the table is again a smallest one, and its \
                changes are safe.",
    subject: "Incremental",
    file: file!(),
    check: beyond_incremental,
};

fn beyond_incremental(check: &mut Check) {
    let mut rng = check.rng();
    let sources =
        (0..check.size(300, 6000)).map(|_| Shown(inputs::random_table::<u32>(&mut rng, 4, 8, 3)));
    let description = "runs of updates that visit every prefix, from tables with W = 4";
    check.all(Domain::new(Method::Sampled, description, sources), |Shown(start)| {
        for (holes, policy) in [(Holes::Keep, Policy::Keep), (Holes::Ignore, Policy::Ignore)] {
            let mut source = start.clone();
            let mut small = Incremental::new(start, holes);
            // The label 3 is a removal. Some runs start with one, which takes the default route and
            // leaves holes.
            let labels = [0, 1, 3, 2, 1, 3, 3].into_iter().cycle().skip(start.len());
            for (prefix, label) in inputs::all_prefixes(4).into_iter().zip(labels) {
                let before = small.table();
                let (update, steps) = match label {
                    3 => (Change::Remove(prefix), small.remove(&prefix)?),
                    _ => (Change::Set(Rule::new(prefix, label)), small.insert(prefix, label)?),
                };
                source = changes::apply(&source, &update);
                let wanted = leaves::evaluate(&source);
                let allows = |at: usize, got| policy.allows(wanted[at], got);
                let table = small.table();
                let is_right = leaves::evaluate(&table)
                    .into_iter()
                    .enumerate()
                    .all(|(at, got)| allows(at, got));
                ensure!(is_right, "after {update}, an address has a wrong label");
                ensure!(
                    table.len() == leaves::fewest_rules(4, &[0, 1, 2], allows),
                    "after {update}, it is too long"
                );
                ensure!(
                    changes::apply_safely(&before, &steps) == Some(table),
                    "{update} is not safe"
                );
            }
        }
        Ok(())
    });
}

pub const BEYOND_REWEIGHT: Claim = Claim {
    id: "beyond-reweight",
    statement: "Beyond the paper: a table for new weights is exact, keeps its limit of rules, and moves as \
                many addresses as it says. With enough spare rules, those are the fewest.",
    subject: "reweight",
    file: file!(),
    check: beyond_reweight,
};

fn beyond_reweight(check: &mut Check) {
    let all = domains::ordered_partitions(&[(3, check.size(3, 4))]).cases;
    let pairs = iproduct!(&all, &all).filter(|(old, new)| old.width() == new.width());
    let description =
        format!("pairs of ordered partitions with W ≤ 3 and k ≤ {}", check.size(3, 4));
    check.all(
        Domain::new(Method::Exhaustive, description, pairs.map(Shown)),
        |Shown((old, new))| {
            let before = tcam_bitmatcher::table(old);
            let mut parts = inputs::parts(old);
            parts.resize(4, 0);
            let gained: u32 = inputs::parts(new)
                .iter()
                .zip(parts)
                .map(|(new, old)| new.saturating_sub(old))
                .sum();
            for spare in [0, 8] {
                let result = reweight(&before, new, spare)?;
                let table = result.table();
                let labels = leaves::evaluate(&before).into_iter().zip(leaves::evaluate(table));
                let moved = labels.filter(|(old, new)| old != new).count() as u32;
                ensure!(table.to_partition(new.targets().len())? == **new, "it is for other parts");
                ensure!(
                    table.len() <= tcam_bitmatcher::rule_count(new) + spare,
                    "it has too many rules"
                );
                ensure!([result.moved(), result.least_moved()] == [moved, gained].map(Count::from));
                ensure!(
                    spare == 0 || moved == gained,
                    "it moves {moved} addresses, and not {gained}"
                );
            }
            Ok(())
        },
    );
}
