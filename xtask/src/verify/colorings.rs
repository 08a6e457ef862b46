//! What every optimal coloring looks like (Section 4.2).

use std::iter::successors;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use tcam_core::{Prefix, Rule, TransactionGraph};
use tcam_forcing::{fragmentation_bound, neighbor_order, shortest_sequences};
use tcam_models::leaves;

use super::domains::{self, Colored};
use super::{Check, claim};

fn for_all_optimal(check: &mut Check, test: impl Fn(&Colored) -> Result<()> + Sync) {
    domains::optimal_colorings(check).into_iter().for_each(|domain| check.all(domain, &test));
}

fn span(node: &Prefix<u32>) -> std::ops::RangeInclusive<usize> {
    node.first() as usize..=node.last() as usize
}

claim!(
    "In an optimal coloring, a path of one color runs from the root to a leaf.",
    "Coloring",
    fn lemma_1(check) {
        for_all_optimal(check, |Colored { coloring, leaves }| {
            let width = coloring.as_table().width();
            let path = |leaf| successors(Prefix::new(width, leaf, width.bits()).ok(), Prefix::parent);
            ensure!((0..leaves.len() as u32).any(|leaf| path(leaf).map(|node| coloring.color(&node)).all_equal()));
            Ok(())
        });
    }
);

claim!(
    "In an optimal coloring, the subtree of every conflict is optimal on its own.",
    "Coloring",
    fn lemma_2(check) {
        for_all_optimal(check, |Colored { coloring, leaves }| {
            for Rule { prefix, .. } in coloring.conflicts() {
                let inside = coloring.conflicts().iter().filter(|rule| prefix.contains(&rule.prefix)).count();
                ensure!(inside == leaves::fewest_rules_for(&leaves[span(prefix)]), "{prefix} could do with fewer");
            }
            Ok(())
        });
    }
);

claim!(
    "An optimal coloring's transactions have a bottom-up order in which each is between neighbors.",
    "tcam_forcing::neighbor_order",
    fn lemma_3(check) {
        for_all_optimal(check, |Colored { coloring, leaves }| {
            let (order, mut leaves) = (neighbor_order(coloring)?, leaves.clone());
            ensure!(order.iter().sorted().eq(coloring.conflicts()[1..].iter().map(|rule| &rule.prefix)));
            for (at, node) in order.iter().enumerate() {
                ensure!(!order[at + 1..].iter().any(|later| node.contains(later)), "{node} comes too early");
                let color = node.parent().and_then(|parent| coloring.color(&parent)).context("no parent")?;
                let beside = [span(node).start().wrapping_sub(1), span(node).end() + 1];
                ensure!(beside.iter().any(|&leaf| leaves.get(leaf) == Some(color)), "{node} has no such neighbor");
                leaves[span(node)].fill(*color);
            }
            Ok(())
        });
    }
);

fn graph(colored: &Colored) -> Result<TransactionGraph> {
    Ok(TransactionGraph::new(&colored.coloring.as_table().to_sequence(), &colored.partition()?)?)
}

claim!(
    "With k colors in d segments, an optimal coloring's graph has at most 2d − k − 1 edges.",
    "TransactionGraph",
    fn lemma_4(check) {
        for_all_optimal(check, |colored| {
            let (edges, segments) = (graph(colored)?.edges().len(), colored.leaves.iter().dedup().count());
            ensure!(edges + colored.colors() < 2 * segments, "{edges} edges on {segments} segments");
            Ok(())
        });
        check.all(domains::named(&[13, 13, 6]), |partition| {
            let graph = TransactionGraph::new(&tcam_bitmatcher::sequence(partition), partition)?;
            ensure!(graph.edges().map(|(a, b)| format!("{a}{b}")).eq(["12", "23"]) && !graph.is_clique());
            Ok(())
        });
    }
);

claim!(
    "If an optimal coloring's graph is a clique, some color has at least (k + 1)/4 + 1/(2k) segments.",
    "tcam_forcing::fragmentation_bound",
    fn corollary_6(check) {
        // Small colorings have few cliques on three colors, so smallest tables supply more.
        let tables = domains::partitions(&[(7, 3)]).expand("tables of the shortest sequences of", |p| {
            let tables = shortest_sequences(&p).filter_map(|sequence| sequence.to_table(p.width()).ok());
            tables.map(|table| leaves::evaluate(&table).into_iter().flatten().collect()).collect_vec()
        });
        for domain in domains::optimal_colorings(check).into_iter().chain([domains::optimal_extensions(tables)]) {
            let is_clique = |colored: &Colored| graph(colored).map_or(true, |graph| graph.is_clique());
            check.all(domain.expand("the cliques among", |colored| Some(colored).filter(is_clique)), |colored| {
                let (k, segments) = (colored.colors(), colored.leaves.iter().dedup().counts());
                let most = segments.into_values().max().unwrap_or(0);
                ensure!(graph(colored)?.edges().len() == k * (k - 1) / 2);
                ensure!(4 * k * most >= k * (k + 1) + 2, "no color has more than {most} segments");
                ensure!(colored.coloring.as_table().fragmentation().max() == most && most >= fragmentation_bound(k));
                Ok(())
            });
        }
    }
);
