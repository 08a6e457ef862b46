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
