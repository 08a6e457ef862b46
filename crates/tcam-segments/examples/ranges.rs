//! Gives three targets one range each, and shows the ranges and their rules.

use tcam_segments::{Partition, tcam_core::Error};

fn main() -> Result<(), Error> {
    let table = tcam_segments::table(&Partition::new([13u32, 13, 6])?);
    for (range, target) in table.ranges() {
        println!("target {target} owns {range}");
    }
    print!("{table}");
    Ok(())
}
