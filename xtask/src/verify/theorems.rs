//! The answers to the paper's open questions, which `docs/theorems.md` proves.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use itertools::{Itertools, iproduct};
use tcam_bitmatcher::rule_count as lambda;
use tcam_core::{BigUint, Partition, Table, Target, Word};
use tcam_forcing::{fragmentation_witness, linear_arrangement};
use tcam_models::graphs::{self, Graph};
use tcam_models::{Rng, leaves};
use tcam_order::{Bounds, Layout, Search, heap};

use super::check::{Domain, Method};
use super::domains::{self, ANY};
use super::{Check, Claim};

pub const BEYOND_HARDNESS: Claim = Claim {
    id: "beyond-hardness",
    statement: "Beyond the paper: the best order is NP-hard, if W grows with k. For the partition of \
                a graph, every order needs k rules plus the lengths of the edges in it.",
    subject: "linear_arrangement",
    file: file!(),
    check: beyond_hardness,
};

fn beyond_hardness(check: &mut Check) {
    let most = check.size(4, 5);
    let description = format!("every order of every graph on up to {most} vertices");
    let small = Domain::new(Method::Exhaustive, description, (1..=most).flat_map(graphs::all));
    check.all(small, |graph| {
        let partition = linear_arrangement::<u32>(graph.vertices, &graph.edges)?;
        let k = partition.targets().len();
        (0..k).permutations(k).try_for_each(|order| has_identity(graph, &partition, &order))
    });

    // Counting on the leaves shares nothing with the count for ranges.
    let narrow =
        Domain::new(Method::Exhaustive, "the leaves of every graph on 4 vertices", graphs::all(4));
    check.all(narrow, |graph| {
        let leaves = leaves::of_partition(&linear_arrangement(4, &graph.edges)?);
        ensure!(leaves::fewest_rules_for(&leaves) == 4 + graph.length(&[0, 1, 2, 3]));
        Ok(())
    });

    let mut rng = check.rng();
    let sampled = (0..check.size(400, 8000)).map(|_| {
        let vertices = rng.usize(2..=64);
        let pairs = (0..rng.usize(..=200)).map(|_| (rng.usize(..vertices), rng.usize(..vertices)));
        Graph { vertices, edges: pairs.filter(|(a, b)| a != b).collect() }
    });
    let description = "random orders of multigraphs with up to 64 vertices and 200 edges";
    check.all(Domain::new(Method::Sampled, description, sampled), |graph| {
        let partition = linear_arrangement::<BigUint>(graph.vertices, &graph.edges)?;
        let mut order = (0..partition.targets().len()).collect_vec();
        Rng::with_seed(graph.edges.len() as u64).shuffle(&mut order);
        has_identity(graph, &partition, &order)
    });
}

fn has_identity<A: Word>(graph: &Graph, partition: &Partition<A>, order: &[usize]) -> Result<()> {
    let rules = Layout::new(partition, order.iter().copied().map(Target::new))?.rule_count();
    ensure!(rules == order.len() + graph.length(order), "the order {order:?} takes {rules} rules");
    Ok(())
}

pub const BEYOND_GUARANTEE: Claim = Claim {
    id: "beyond-guarantee",
    statement: "Beyond the paper: two ranges for each target need at most 2⌊lg k⌋λ + 6k rules. The heap \
                meets that bound and the one for M ranges, and so does every result of the search.",
    subject: "heap",
    file: file!(),
    check: beyond_guarantee,
};

fn beyond_guarantee(check: &mut Check) {
    let small = domains::partitions(&check.size([(5, ANY), (8, 3)], [(6, 12), (10, 3)]));
    check.all(domains::from_k(2, small), keeps_the_guarantee);
    check.all(domains::wide(check), keeps_the_guarantee);
    let most = check.size(20, 32);
    let description = format!("the cliques of theorem-9 up to k = {most}");
    let cliques = Domain::new(Method::Instances, description, 2..=most);
    check.all(cliques, |&k| {
        let clique = fragmentation_witness::<BigUint>(k)?.partition().clone();
        let two = 2.try_into()?;
        ensure!(
            Search::new().effort(0).run_ranges(&clique, two).rule_count()
                <= heap(&clique, two).len()
        );
        keeps_the_guarantee(&clique)
    });
}

/// Checks each step of the proof: the table, the sum over the subtrees, and the two bounds.
fn keeps_the_guarantee<A: Word>(partition: &Partition<A>) -> Result<()> {
    let parts = partition.parts().map(BigUint::from).sorted().rev().collect_vec();
    let k = parts.len();
    for most in 2..=4 {
        let table = heap(partition, most.try_into()?);
        ensure!(table.to_partition(k)? == *partition, "the table is for other parts");
        ensure!(table.fragmentation().max() <= most, "a target has more than {most} ranges");

        let gaps = (most - 1).min(k / 2);
        let mut totals = parts.clone();
        let mut by_subtrees = 1 + (k - 1 + k / 2) * ((12 * gaps).ilog2() as usize + 1);
        for node in (1..k).rev() {
            let total = totals[node].clone();
            by_subtrees += (&total ^ (&total * 3u32)).count_ones() as usize;
            totals[(node - 1) / (2 * gaps)] += total;
        }
        let bound = Bounds::new(partition).heap_rules(most.try_into()?);
        let chain = [table.len(), by_subtrees, bound];
        ensure!(chain.is_sorted(), "for {most} ranges, the rules and their bounds are {chain:?}");
        ensure!(most > 2 || bound <= 2 * k.ilog2() as usize * lambda(partition) + 6 * k);
    }
    Ok(())
}

pub const BEYOND_LOG_NEEDED: Claim = Claim {
    id: "beyond-log-needed",
    statement: "Beyond the paper: the factor log k is needed, if a hub trades with all others in \
                turn. The bound exceeds λ only from k = 28, so these cases check only its steps.",
    subject: "heap",
    file: file!(),
    check: beyond_log_needed,
};

/// The levels of one window. The proof needs 2^`WINDOW` to exceed the rules by more than two. The
/// largest hub has k = 16 and λ ≤ 1,936, so `beyond-guarantee` allows its tables 15,584 rules.
pub const WINDOW: u32 = 14;

fn beyond_log_needed(check: &mut Check) {
    let most = check.size(8, 16);
    let description = format!("the tables that we can find with two ranges, for k = 4 to {most}");
    let sizes = [4, 8, 16].into_iter().filter(|&k| k <= most);
    check.all(Domain::new(Method::Instances, description, sizes), |&k| {
        let rounds = 8 * k;
        let partition = hub(k, rounds)?;
        // At most 4 targets are next to the hub, and 12 more are two steps away.
        let distances = (k - 1) + (k - 1).saturating_sub(4);
        let least = (rounds - 2 * k + 1) * distances;
        ensure!(lambda(&partition) <= k + rounds * (k - 1));
        ensure!(k == 4 || least > lambda(&partition), "the bound says nothing");

        let searched = Search::new().effort(0).run_ranges(&partition, 2.try_into()?).into_table();
        for table in [heap(&partition, 2.try_into()?), searched] {
            ensure!(table.fragmentation().max() <= 2, "a target has more than two ranges");
            ensure!(table.len() + 2 < 1 << WINDOW, "{} rules need longer windows", table.len());
            ensure!(table.len() >= least, "a table has {} rules, below {least}", table.len());
            for (window, reached) in reached_from_hub(&table, rounds * (k - 1)).iter().enumerate() {
                let partner = Target::new(1 + window % (k - 1));
                ensure!(reached.contains(&partner), "window {window} has no path to its target");
            }
        }
        Ok(())
    });
}

/// Equal parts, of which the first gives each other one a block in each round, one in each window.
pub fn hub(k: usize, rounds: usize) -> Result<Partition<BigUint>> {
    let windows = rounds * (k - 1);
    let mut parts = vec![BigUint::from(1u32) << (windows as u32 * WINDOW); k];
    for window in 0..windows {
        let block = BigUint::from(1u32) << (window as u32 * WINDOW + WINDOW - 1);
        parts[0] -= &block;
        parts[1 + window % (k - 1)] += block;
    }
    Ok(Partition::new(parts)?)
}

/// For each window, the targets that its rules connect to the hub.
fn reached_from_hub(table: &Table<BigUint, Target>, windows: usize) -> Vec<BTreeSet<Target>> {
    let mut pairs = vec![Vec::new(); windows];
    for (at, rule) in table.iter().enumerate() {
        let mut earlier = table.rules()[..at].iter().rev();
        if let Some(outer) = earlier.find(|outer| outer.prefix.contains(&rule.prefix))
            && let Some(pairs) = pairs.get_mut((rule.prefix.level() / WINDOW) as usize)
        {
            pairs.push([rule.label, outer.label]);
        }
    }
    let reached = |pairs: &Vec<[Target; 2]>| {
        let mut reached = BTreeSet::from([Target::new(0)]);
        for (_, pair) in iproduct!(0..pairs.len(), pairs) {
            if pair.iter().any(|target| reached.contains(target)) {
                reached.extend(pair);
            }
        }
        reached
    };
    pairs.iter().map(reached).collect()
}
