//! What every optimal coloring looks like (Section 4.2).

use std::fmt;
use std::iter::successors;
use std::ops::ControlFlow;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use tcam_core::{
    AddressRange, Prefix, RangeMap, Rule, Table, Target, TransactionGraph, Width, Word,
};
use tcam_forcing::{
    fragmentation_bound, fragmentation_witness, neighbor_order, shortest_sequences,
};
use tcam_models::{inputs, leaves};
use tcam_order::Search;
use tcam_ortc::{Holes, compress, compress_ranges};

use super::check::{Domain, Method, Place, Refutation};
use super::domains::{self, Colored};
use super::{Check, Claim};

fn for_all_optimal(check: &mut Check, test: impl Fn(&Colored) -> Result<()> + Sync) {
    for domain in domains::optimal_colorings(check) {
        check.all(domain, &test);
    }
}

fn span(node: &Prefix<u32>) -> std::ops::RangeInclusive<usize> {
    node.first() as usize..=node.last() as usize
}

pub const LEMMA_1: Claim = Claim {
    id: "lemma-1",
    statement: "In an optimal coloring, a path of one color runs from the root to a leaf.",
    subject: "Coloring",
    file: file!(),
    check: lemma_1,
};

fn lemma_1(check: &mut Check) {
    for_all_optimal(check, |Colored { coloring, leaves }| {
        let width = coloring.as_table().width();
        let path = |leaf| successors(Prefix::new(width, leaf, width.bits()).ok(), Prefix::parent);
        ensure!(
            (0..leaves.len() as u32)
                .any(|leaf| path(leaf).map(|node| coloring.color(&node)).all_equal())
        );
        Ok(())
    });
}

pub const LEMMA_2: Claim = Claim {
    id: "lemma-2",
    statement: "In an optimal coloring, the subtree of every conflict is optimal on its own.",
    subject: "Coloring",
    file: file!(),
    check: lemma_2,
};

fn lemma_2(check: &mut Check) {
    for_all_optimal(check, |Colored { coloring, leaves }| {
        for Rule { prefix, .. } in coloring.conflicts() {
            let inside =
                coloring.conflicts().iter().filter(|rule| prefix.contains(&rule.prefix)).count();
            ensure!(
                inside == leaves::fewest_rules_for(&leaves[span(prefix)]),
                "{prefix} could do with fewer"
            );
        }
        Ok(())
    });
}

pub const LEMMA_3: Claim = Claim {
    id: "lemma-3",
    statement: "An optimal coloring's transactions have a bottom-up order in which each is \
                between neighbors.",
    subject: "tcam_forcing::neighbor_order",
    file: file!(),
    check: lemma_3,
};

fn lemma_3(check: &mut Check) {
    for_all_optimal(check, |Colored { coloring, leaves }| {
        let order = neighbor_order(coloring)?;
        let mut leaves = leaves.clone();
        ensure!(
            order.iter().sorted().eq(coloring.conflicts()[1..].iter().map(|rule| &rule.prefix))
        );
        for (at, node) in order.iter().enumerate() {
            ensure!(
                !order[at + 1..].iter().any(|later| node.contains(later)),
                "{node} comes too early"
            );
            let color =
                node.parent().and_then(|parent| coloring.color(&parent)).context("no parent")?;
            let beside = [span(node).start().wrapping_sub(1), span(node).end() + 1];
            ensure!(
                beside.iter().any(|&leaf| leaves.get(leaf) == Some(color)),
                "{node} has no such neighbor"
            );
            leaves[span(node)].fill(*color);
        }
        Ok(())
    });
}

pub const LEMMA_4: Claim = Claim {
    id: "lemma-4",
    statement: "If each node has the color of a child, k colors in d segments give at most \
                2d − k − 1 edges. Some optimal coloring is like that.",
    subject: "TransactionGraph",
    file: file!(),
    check: lemma_4,
};

/// A smallest table, and so an optimal coloring, of a space too large to spell out.
struct Smallest<A: Word>(Table<A, Target>);

impl<A: Word> fmt::Display for Smallest<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rules =
            self.0.first_match_order().map(|rule| format!("{}→{}", rule.prefix, rule.label));
        write!(f, "{{{}}}", rules.format(", "))
    }
}

impl<A: Word> Smallest<A> {
    fn graph(&self) -> Result<TransactionGraph> {
        let parts = self.0.rules().iter().map(|rule| rule.label.index() + 1).max().unwrap_or(0);
        Ok(TransactionGraph::new(&self.0.to_sequence(), &self.0.to_partition(parts)?)?)
    }

    /// The number of segments of each color.
    fn segments(&self) -> Vec<usize> {
        self.0.ranges().counts_by(|(_, color)| *color).into_values().collect()
    }

    /// 2d − k − 1, if that is fewer edges than a clique has.
    fn most_edges(&self) -> Option<usize> {
        let k = self.segments().len();
        let d = self.segments().iter().sum::<usize>();
        Some(2 * d - k - 1).filter(|&most| most < k * (k - 1) / 2)
    }
}

fn as_tables(domain: Domain<Colored>) -> Domain<Smallest<u32>> {
    let cases =
        domain.cases.into_iter().map(|colored| Smallest(colored.coloring.as_table().clone()));
    Domain::new(domain.method, domain.description, cases)
}

/// Rows in which some colors come twice. A short segment vanishes on the way up, so that its
/// neighbors trade too, which is what makes the bound of Lemma 4 tight.
fn wide_rows(check: &Check) -> Domain<Smallest<u128>> {
    let mut rng = check.rng();
    let rows = (0..check.size(4000, 80_000)).map(|_| {
        let k = rng.usize(3..=8);
        let more = rng.usize(0..=3);
        let mut starts =
            Vec::from_iter((0..k).map(|color| {
                (if color == 0 { 0 } else { inputs::random_u128(&mut rng) >> 8 }, color)
            }));
        for _ in 0..more {
            let bits = rng.u32(10..100);
            starts.push((
                starts[rng.usize(1..k)].0 - (inputs::random_u128(&mut rng) >> (128 - bits)).max(1),
                rng.usize(..k),
            ));
        }
        starts.sort_unstable();
        let lasts = starts.iter().skip(1).map(|next| next.0 - 1).chain([(1 << 120) - 1]);
        let range = |(&(first, color), last)| {
            (AddressRange::new(first, last).expect("ascending"), Target::new(color))
        };
        let map =
            RangeMap::new(Width::new(120).expect("it fits"), starts.iter().zip(lasts).map(range));
        Smallest(compress_ranges(&map.expect("disjoint"), Holes::Keep))
    });
    Domain::new(
        Method::Sampled,
        "ORTC's colorings of up to 11 segments in 3 to 8 colors with W = 120",
        rows,
    )
}

/// An optimal coloring in which the two children of some node are both conflicts. They trade with
/// the node's color, which need not be next to them on their level.
struct Counterexample {
    width: u32,
    /// Each conflict's leading bits, and its color counted from 1.
    conflicts: &'static [(&'static str, usize)],
}

impl Counterexample {
    fn domain(&self) -> Domain<Smallest<u32>> {
        let rules = self.conflicts.iter().map(|&(bits, color)| {
            let pattern = format!("{bits:*<0$}", self.width as usize);
            Rule::new(pattern.parse().expect("it is a prefix"), Target::new(color - 1))
        });
        let table = Table::new(Width::new(self.width).expect("it fits"), rules);
        Domain::new(Method::Instances, "one coloring", [Smallest(table.expect("they differ"))])
    }
}

fn require_optimal(Smallest(table): &Smallest<u32>) -> Result<()> {
    ensure!(compress(table, Holes::Keep).len() == table.len(), "it is not optimal");
    Ok(())
}

/// The node `011` has the color 1, and its children have the colors 3 and 4.
#[rustfmt::skip]
const TOO_MANY_EDGES: Counterexample = Counterexample {
    width: 6,
    conflicts: &[
        ("", 1), ("010", 2), ("010000", 1), ("0110", 3), ("011000", 2), ("011011", 4), ("0111", 4),
        ("1", 5), ("100", 4), ("10100", 4), ("111", 3), ("11011", 3),
    ],
};

/// A clique on seven colors, each of which has two segments. It is even a smallest table for its
/// partition, so it refutes Corollary 6 whichever minimum is meant there.
#[rustfmt::skip]
const TOO_FEW_SEGMENTS: Counterexample = Counterexample {
    width: 15,
    conflicts: &[
        ("", 1), ("0010111", 2), ("00101110", 6), ("0010111000", 1), ("0010111011111", 4),
        ("001011101111111", 2), ("00110", 2), ("001110", 5), ("00111000000", 2), ("001111", 3),
        ("0011110000000", 5), ("01", 3), ("1", 4), ("100000000", 3), ("100111011101", 1),
        ("10011101111", 7), ("1001110111100", 1), ("100111011111111", 5), ("1001111", 5),
        ("101", 5), ("101111111", 6), ("11", 6), ("111", 7), ("111000", 6), ("1110010", 3),
        ("11100100000", 6), ("11100101111111", 2), ("111001100", 2),
    ],
};

fn lemma_4(check: &mut Check) {
    let text = "contains at most 2d − k − 1 edges";
    check.refute(Place::Statement, text, TOO_MANY_EDGES.domain(), |coloring| {
        require_optimal(coloring)?;
        let k = coloring.segments().len();
        let d: usize = coloring.segments().iter().sum();
        let edges = coloring.graph()?.edges().len();
        let why = format!("k = {k} and d = {d}, but it has {edges} edges");
        Ok((edges > 2 * d - k - 1).then_some(Refutation(why)))
    });

    fn on<A: Word>(check: &mut Check, domain: Domain<Smallest<A>>) {
        check.bound(
            domain.only("where that is less than a clique", |table| table.most_edges().is_some()),
            |table| {
                let edges = table.graph()?.edges().len();
                ensure!(
                    Some(edges) <= table.most_edges(),
                    "{edges} edges on the segments {:?}",
                    table.segments()
                );
                Ok(Some(edges) == table.most_edges())
            },
        );
    }
    let rows = domains::ordered_partitions(&[(6, 3), (check.size(4, 5), 4)])
        .expand("the ranges of", |p| [leaves::of_partition(&p)]);
    on(check, as_tables(domains::optimal_extensions(rows)));
    let wide = wide_rows(check);
    let is_split = |table: &Smallest<u128>| table.segments().iter().any(|&count| count > 1);
    on(check, wide.only("with some color twice", is_split));
    check.all(domains::named(&[13, 13, 6]), |partition| {
        let graph = TransactionGraph::new(&tcam_bitmatcher::sequence(partition), partition)?;
        ensure!(
            graph.edges().map(|(a, b)| format!("{a}{b}")).eq(["12", "23"]) && !graph.is_clique()
        );
        Ok(())
    });
}

pub const COROLLARY_6: Claim = Claim {
    id: "corollary-6",
    statement: "If each node has the color of a child, a clique gives some color at least \
                (k + 1)/4 + 1/(2k) segments.",
    subject: "tcam_forcing::fragmentation_bound",
    file: file!(),
    check: corollary_6,
};

fn corollary_6(check: &mut Check) {
    let text = "fragmented into at least (k + 1)/4 + 1/(2k) segments";
    check.refute(Place::Statement, text, TOO_FEW_SEGMENTS.domain(), |coloring| {
        require_optimal(coloring)?;
        let k = coloring.segments().len();
        let lambda = tcam_bitmatcher::rule_count(&coloring.0.to_partition(k)?);
        ensure!(coloring.0.len() == lambda, "its partition needs only {lambda} rules");
        let most = coloring.segments().into_iter().max().unwrap_or(0);
        let is_clique = coloring.graph()?.edges().len() == k * (k - 1) / 2;
        let why = format!("a clique on {k} colors, with at most {most} segments each");
        Ok((is_clique && 4 * k * most < k * (k + 1) + 2).then_some(Refutation(why)))
    });

    fn on<A: Word>(check: &mut Check, domain: Domain<Smallest<A>>) {
        // Below three colors, one segment each meets the bound.
        let could_fail = |table: &Smallest<A>| {
            table.segments().len() >= 3 && table.graph().map_or(true, |graph| graph.is_clique())
        };
        check.bound(domain.only("that are cliques on three colors or more", could_fail), |table| {
            let k = table.segments().len();
            let most = table.segments().into_iter().max().unwrap_or(0);
            ensure!(table.graph()?.edges().len() == k * (k - 1) / 2);
            ensure!(4 * k * most >= k * (k + 1) + 2, "no color has more than {most} segments");
            ensure!(table.0.fragmentation().max() == most && most >= fragmentation_bound(k));
            Ok(most == fragmentation_bound(k))
        });
    }
    let tables = domains::partitions(&[(check.size(8, 10), 3)]).expand(
        "the tables of the shortest sequences of",
        |p| {
            shortest_sequences(&p)
                .filter_map(|sequence| sequence.to_table(p.width()).ok())
                .map(Smallest)
                .collect_vec()
        },
    );
    on(check, tables);
    let witnesses = Domain::new(Method::Instances, "the forced cliques for k = 3 to 9", 3..=9);
    let tables = witnesses.expand("tables with 1, 2, … ranges for", |k| {
        let clique = fragmentation_witness::<u128>(k).expect("it fits the word");
        let curve = Search::new()
            .effort(100_000)
            .range_curve(clique.partition(), |_| ControlFlow::Continue(()));
        curve.into_iter().map(|step| Smallest(step.table().clone()))
    });
    on(check, tables);
}
