//! The rules that each way to choose an order needs.

use tcam_benches::timed;
use tcam_benches::weights::Kind::{Speeds, Uniform, Zipf};
use tcam_order::{Layout, Search, derandomized, greedy, random};

use crate::show::{table, time};

const DRAWS: u64 = 100;

pub fn compare() -> String {
    let cases = [
        (Uniform, 32, 8),
        (Uniform, 32, 12),
        (Zipf, 24, 16),
        (Uniform, 32, 20),
        (Uniform, 32, 24),
        (Speeds, 16, 64),
        (Zipf, 24, 64),
        (Uniform, 32, 64),
        (Zipf, 24, 256),
        (Uniform, 32, 256),
        (Uniform, 32, 4096),
    ];
    let rows = cases.map(|(kind, width, k)| {
        let partition = kind.partition(width, k);
        let drawn: usize = (0..DRAWS).map(|seed| random(&partition, seed).rule_count()).sum();
        let hurried = Search::new()
            .effort(Search::DEFAULT_EFFORT.min(1000 * (k * k) as u64) / 10)
            .run(&partition);
        let (best, took) = timed(|| Search::new().run(&partition));
        assert_eq!(best.layout().table().len(), best.rule_count());
        let counts = [
            Layout::given(&partition).rule_count(),
            drawn.div_ceil(DRAWS as usize),
            derandomized(&partition).rule_count(),
            greedy(&partition).rule_count(),
            hurried.rule_count(),
        ];
        let mut row = vec![format!("{kind:?}, W = {width}, k = {k}")];
        row.extend(counts.map(|count| count.to_string()));
        row.push(format!(
            "{}{}",
            best.rule_count(),
            if best.is_optimal() { ", proved" } else { "" }
        ));
        row.extend(
            [best.lower_bound(), tcam_bitmatcher::rule_count(&partition)]
                .map(|count| count.to_string()),
        );
        row.push(time(took));
        row
    });
    table(
        &[
            "Parts",
            "Given",
            "Random",
            "Derandomized",
            "Greedy",
            "Heuristic",
            "Default search",
            "Its bound",
            "λ",
            "Its time",
        ],
        rows,
    )
}

/// The search on partitions whose best order is known from a formula.
pub fn arrangements() -> String {
    use tcam_models::graphs::Known::{Cycle, Grid, Hypercube, Tree};
    let cases = [
        ("A cycle", Cycle(128)),
        ("The hypercube of dimension 6", Hypercube(6)),
        ("The hypercube of dimension 7", Hypercube(7)),
        ("A grid of 8 by 8", Grid(8)),
        ("A grid of 11 by 11", Grid(11)),
        ("A complete binary tree", Tree(6)),
        ("A complete binary tree", Tree(7)),
    ];
    let row = |(name, known): (&str, tcam_models::graphs::Known)| {
        let graph = known.graph().shuffled(&mut tcam_models::Rng::with_seed(1));
        let partition =
            tcam_forcing::linear_arrangement::<tcam_core::BigUint>(graph.vertices, &graph.edges)
                .unwrap();
        let k = partition.positive_parts();
        let (found, took) = timed(|| Search::new().run(&partition));
        let counts =
            [k, partition.width().bits() as usize, found.rule_count(), k + known.least_length()];
        [vec![name.into()], counts.map(|count| count.to_string()).into(), vec![time(took)]].concat()
    };
    table(
        &["Graph", "k", "W", "Default search", "The optimum", "Its time"],
        Vec::from(cases.map(row)),
    )
}
