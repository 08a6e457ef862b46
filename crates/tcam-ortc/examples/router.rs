//! Compresses a routing table whose labels are the router's own next-hop type.
//!
//! It needs the `ipnet` feature.

use std::error::Error;
use std::net::Ipv4Addr;

use tcam_ortc::tcam_core::ipnet::Ipv4Net;
use tcam_ortc::{Holes, RangeMap, Rule, Table, Width};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
enum NextHop {
    Gateway(Ipv4Addr),
    Interface(&'static str),
    Unreachable,
}

fn main() -> Result<(), Box<dyn Error>> {
    let upstream = NextHop::Gateway(Ipv4Addr::new(192, 0, 2, 1));
    let routes = [
        ("10.0.0.0/24", upstream.clone()),
        ("10.0.1.0/24", NextHop::Interface("lan0")),
        ("10.0.2.0/23", upstream.clone()),
        ("10.0.4.0/23", upstream.clone()),
        ("10.0.6.0/24", upstream),
    ];
    let mut rules = Vec::new();
    for (network, hop) in routes {
        rules.push(Rule::new(network.parse::<Ipv4Net>()?.into(), hop));
    }
    let table = Table::new(Width::IPV4, rules)?;

    let same = tcam_ortc::compress(&table, Holes::Keep);
    assert_eq!(RangeMap::from(&same), RangeMap::from(&table));
    println!("{} routes, or {} with the same holes", table.len(), same.len());

    println!("with unreachable routes allowed:");
    for rule in tcam_ortc::compress(&table, Holes::Drop(NextHop::Unreachable)) {
        println!("  {} {:?}", Ipv4Net::try_from(rule.prefix)?, rule.label);
    }
    Ok(())
}
