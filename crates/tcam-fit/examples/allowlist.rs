//! A security group takes three rules, and must never admit the guest network.

use std::error::Error;

use ipnet::Ipv4Net;
use tcam_fit::{Fit, Prefix, RangeMap, Width};

fn addresses(networks: &[&str]) -> Result<RangeMap<u32, ()>, Box<dyn Error>> {
    let mut ranges = Vec::new();
    for network in networks {
        ranges.push((Prefix::from(network.parse::<Ipv4Net>()?).range(), ()));
    }
    Ok(RangeMap::new(Width::IPV4, ranges)?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let offices =
        addresses(&["10.0.0.0/24", "10.0.2.0/24", "10.0.5.0/24", "10.0.6.0/24", "10.8.0.0/24"])?;
    let guests = addresses(&["10.0.9.0/24"])?;

    let fitted = Fit::cover().exclude(&guests).solve(&offices, 3)?;
    for rule in fitted.table() {
        println!("allow {}", Ipv4Net::try_from(rule.prefix)?);
    }
    for (rules, added) in fitted.curve() {
        println!("{rules} rules admit {added} other addresses");
    }
    Ok(())
}
