//! Reads a routing table from standard input and prints its IPv4 ranges.
//!
//! Try `ip route | cargo run --example lookup`.

use std::net::Ipv4Addr;

use tcam_formats::{Error, RouteOptions, Routes, Source};

fn main() -> Result<(), Error> {
    let source = Source::read("standard input", std::io::stdin())?;
    let routes = Routes::read(&source, &RouteOptions::default())?;
    for warning in routes.warnings() {
        eprintln!("warning: {warning}");
    }
    for (range, &label) in routes.ipv4().ranges() {
        let first = Ipv4Addr::from(range.first());
        let last = Ipv4Addr::from(range.last());
        println!("{first}-{last} {}", routes.labels().name(label).unwrap_or_default());
    }
    Ok(())
}
