//! Splits the IPv4 space 5 : 2 : 1 with the fewest rules.

use std::net::Ipv4Addr;

use tcam_bitmatcher::{Partition, tcam_core::Error};

fn main() -> Result<(), Error> {
    let partition = Partition::new([5u32 << 29, 2 << 29, 1 << 29])?;
    for rule in tcam_bitmatcher::table(&partition).first_match_order() {
        let network = Ipv4Addr::from(rule.prefix.first());
        println!("{network}/{} goes to target {}", rule.prefix.length(), rule.label);
    }
    Ok(())
}
