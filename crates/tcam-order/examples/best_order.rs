//! Compares the ways to order twelve ranges of the 16-bit space.

use tcam_order::{Bounds, Layout, Partition, Search, derandomized, greedy, tcam_core::Error};

fn main() -> Result<(), Error> {
    let partition = Partition::new((1..12).map(|n| 801 * n).chain([12_670u32]))?;
    println!("given order:   {} rules", Layout::given(&partition).rule_count());
    println!("greedy:        {} rules", greedy(&partition).rule_count());
    println!("derandomized:  {} rules", derandomized(&partition).rule_count());

    let best = Search::new().run(&partition);
    println!(
        "best order:    {} rules, proved: {}, {}",
        best.rule_count(),
        best.is_optimal(),
        best.layout()
    );
    println!("free of order: {} rules", Bounds::new(&partition).free_rules());
    Ok(())
}
