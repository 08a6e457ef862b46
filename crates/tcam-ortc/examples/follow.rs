//! A router keeps its hardware table smallest while routes come and go.

use std::error::Error;

use ipnet::Ipv4Net;
use tcam_ortc::{Change, Holes, Incremental, Table, Width};

fn main() -> Result<(), Box<dyn Error>> {
    let mut hardware = Incremental::new(&Table::new(Width::IPV4, [])?, Holes::Keep);
    let updates = [
        ("10.0.0.0/24", Some("east")),
        ("10.0.1.0/24", Some("east")),
        ("10.0.1.0/25", Some("east")),
        ("10.0.1.0/24", None),
    ];
    for (network, hop) in updates {
        let prefix = network.parse::<Ipv4Net>()?.into();
        let changes = match hop {
            Some(hop) => hardware.insert(prefix, hop)?,
            None => hardware.remove(&prefix)?,
        };
        println!("{network} {}", hop.unwrap_or("is withdrawn"));
        for change in changes {
            let network = Ipv4Net::try_from(*change.prefix())?;
            match change {
                Change::Set(rule) => println!("    set {network} to {}", rule.label),
                Change::Remove(_) => println!("    remove {network}"),
            }
        }
    }
    Ok(())
}
