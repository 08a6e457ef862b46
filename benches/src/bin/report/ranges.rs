//! What each further range of a target saves.

use std::fs::File;
use std::ops::ControlFlow;

use tcam_benches::timed;
use tcam_benches::weights::Kind::{Uniform, Zipf};
use tcam_formats::RangeCurve;
use tcam_order::{RangeSolution, Search};

use crate::show::{table, time};

const PICTURE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/trade-off.svg");

/// The columns go up to this many ranges.
const MOST: usize = 4;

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
    let (mut rows, mut curves) = (Vec::new(), Vec::new());
    for (kind, width, k) in cases {
        let (partition, name) =
            (kind.partition(width, k), format!("{kind:?}, W = {width}, k = {k}"));
        let (_, took) = timed(|| Search::new().run_ranges(&partition, 2.try_into().unwrap()));
        let curve = Search::new().range_curve(&partition, |_| ControlFlow::Continue(()));
        let free = tcam_bitmatcher::table(&partition);

        let mut row = vec![name];
        row.extend((0..MOST).map(|at| curve.get(at).map_or_else(String::new, cell)));
        row.extend(
            [free.len(), curve.len(), free.fragmentation().max()].map(|count| count.to_string()),
        );
        row.push(time(took));
        rows.push(row);
        let counts = curve.iter().map(|step| (step.rule_count(), step.lower_bound()));
        if matches!(kind, Uniform) {
            curves.push((format!("k = {k}"), RangeCurve::new(width, counts)));
        }
    }
    RangeCurve::write_comparison(File::create(PICTURE).unwrap(), &curves).unwrap();
    let header = [
        "Parts",
        "M = 1",
        "M = 2",
        "M = 3",
        "M = 4",
        "λ",
        "Reached at M",
        "Bit Matcher's M",
        "Time for M = 2",
    ];
    table(&header, rows)
}

fn cell(found: &RangeSolution<u32>) -> String {
    format!("{}{}", found.rule_count(), if found.is_optimal() { ", proved" } else { "" })
}
