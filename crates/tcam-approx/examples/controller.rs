//! A load balancer's controller: it fits the backends' capacities into the free TCAM entries, and
//! does so again when a backend is drained.

use std::net::Ipv4Addr;

use tcam_approx::{Error, Metric, Weights, Width};

const FREE_ENTRIES: usize = 6;

fn program(backends: &[(&str, u32)]) -> Result<(), Error> {
    let weights = Weights::new(backends.iter().map(|&(_, capacity)| capacity))?;
    let split = weights.closest(Width::IPV4, Metric::Max, FREE_ENTRIES)?;

    let error = 100.0 * split.error(Metric::Max).to_f64();
    println!("{} rules, and no share is off by more than {error:.2}%", split.rule_count());
    for rule in split.table().first_match_order() {
        let (source, length) = (Ipv4Addr::from(rule.prefix.first()), rule.prefix.length());
        println!("  {source}/{length} -> {}", backends[rule.label.index()].0);
    }
    for ((name, _), (wanted, real)) in backends.iter().zip(weights.shares().zip(split.shares())) {
        println!("  {name} should have {wanted} of the traffic, and has {real}");
    }
    for target in split.starved() {
        println!("  warning: {} gets no traffic", backends[target.index()].0);
    }
    Ok(())
}

fn main() -> Result<(), Error> {
    program(&[("alpha", 400), ("beta", 250), ("gamma", 100), ("canary", 1)])?;
    program(&[("alpha", 400), ("beta", 0), ("gamma", 100), ("canary", 1)])
}
