//! What each further range of a target saves.

use std::fs::File;
use std::ops::ControlFlow;

use tcam_benches::timed;
use tcam_benches::weights::Kind::{Uniform, Zipf};
use tcam_core::{BigUint, Partition, Word};
use tcam_forcing::fragmentation_witness;
use tcam_order::{Bounds, RangeSolution, Search, heap};
use tcam_pictures::{Axis, Line, Plot};

use crate::show::{table, time};

const PICTURE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/trade-off.svg");

/// The columns go up to this many ranges.
const MOST: usize = 3;

/// Returns the table, and writes its picture.
pub fn trade_off() -> String {
    let cases = [
        (Uniform, 32, 8),
        (Uniform, 32, 16),
        (Zipf, 24, 16),
        (Uniform, 32, 24),
        (Uniform, 32, 64),
        (Uniform, 32, 256),
    ];
    let mut rows = Vec::new();
    let mut curves = Vec::new();
    for (kind, width, k) in cases {
        let partition = kind.partition(width, k);
        let name = format!("{kind:?}, W = {width}, k = {k}");
        let (curve, took) =
            timed(|| Search::new().range_curve(&partition, |_| ControlFlow::Continue(())));
        let free = tcam_bitmatcher::table(&partition);

        let mut row = vec![name];
        row.extend((0..MOST).map(|at| curve.get(at).map_or_else(String::new, cell)));
        row.extend(
            [free.len(), curve.len(), free.fragmentation().max()].map(|count| count.to_string()),
        );
        row.push(time(took));
        rows.push(row);
        let above = |step: &RangeSolution<u32>| {
            100.0 * (step.rule_count() as f64 / free.len() as f64 - 1.0)
        };
        if matches!(kind, Uniform) {
            let points = (1..).map(f64::from).zip(curve.iter().map(above)).collect();
            curves.push(Line { name: format!("k = {k}"), points });
        }
    }
    let plot = Plot {
        title: "What ranges cost".into(),
        x: Axis::counting("the most ranges of a target"),
        y: Axis::counting("rules above λ, in percent"),
        lines: curves,
    };
    plot.write(File::create(PICTURE).unwrap()).unwrap();
    let header = [
        "Parts",
        "M = 1",
        "M = 2",
        "M = 3",
        "λ",
        "Reached at M",
        "Bit Matcher's M",
        "Time for all",
    ];
    table(&header, rows)
}

/// One M at a time, beside the heap alone.
pub fn many_targets() -> String {
    let uniform =
        |(k, most)| many_row(&format!("Uniform, W = 32, k = {k}"), &Uniform.partition(32, k), most);
    let mut rows = Vec::from([(64, 3), (256, 3), (256, 4), (1000, 3), (50_000, 3)].map(uniform));
    let clique = fragmentation_witness::<BigUint>(32).unwrap();
    rows.push(many_row("The clique of Theorem 9, k = 32", clique.partition(), 2));
    table(&["Parts", "M", "The heap", "Its bound", "The search", "λ", "Time"], rows)
}

fn many_row<A: Word>(name: &str, partition: &Partition<A>, most: usize) -> Vec<String> {
    let most = most.try_into().unwrap();
    let (found, took) = timed(|| Search::new().run_ranges(partition, most));
    vec![
        name.into(),
        most.to_string(),
        heap(partition, most).len().to_string(),
        Bounds::new(partition).heap_rules(most).to_string(),
        cell(&found),
        tcam_bitmatcher::rule_count(partition).to_string(),
        time(took),
    ]
}

fn cell<A: Word>(found: &RangeSolution<A>) -> String {
    format!("{}{}", found.rule_count(), if found.is_optimal() { ", proved" } else { "" })
}
