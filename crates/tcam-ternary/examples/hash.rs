//! A switch splits flows by a 16-bit hash, and has six TCAM entries to spare.

use tcam_ternary::{Error, Metric, Search, Weights, Width};

fn main() -> Result<(), Error> {
    let weights = Weights::new([37, 29, 21, 13])?;
    let width = Width::<u32>::new(16)?;

    let prefixes = weights.closest(width, Metric::Max, 6)?;
    let ternary = Search::new().closest(&weights, width, Metric::Max, 6)?;
    print!("{}", ternary.table());
    println!("largest error with prefixes: {:.5}", prefixes.error(Metric::Max).to_f64());
    println!(
        "with these rules:            {:.5}",
        ternary.approximation().error(Metric::Max).to_f64()
    );
    Ok(())
}
