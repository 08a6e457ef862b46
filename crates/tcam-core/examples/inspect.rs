//! Builds the table of the paper's Example 1 and shows what it does.

use tcam_core::{Error, Rule, Table, Target, Width};

fn main() -> Result<(), Error> {
    let mut rules = Vec::new();
    for (pattern, index) in [("011", 0), ("01*", 1), ("0**", 2), ("***", 0)] {
        rules.push(Rule::new(pattern.parse()?, Target::new(index)));
    }
    let table = Table::new(Width::<u32>::new(3)?, rules)?;

    print!("{table}");
    for (range, target) in table.ranges() {
        println!("addresses {range} go to {target}");
    }
    println!("partition {}", table.to_partition(3)?);
    println!("sequence  {}", table.to_sequence());
    Ok(())
}
