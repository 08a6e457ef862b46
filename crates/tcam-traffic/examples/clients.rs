//! A controller fits a split to its clients, restarts from its stored state, and follows new
//! weights with a safe update that moves few of them.

use std::net::Ipv4Addr;

use serde::{Deserialize, Serialize};
use tcam_traffic::{Metric, Search, Table, Target, Traffic, Weights};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const ENTRIES: usize = 10;

/// What the controller keeps across a restart.
#[derive(Serialize, Deserialize)]
struct State {
    weights: Weights,
    metric: Metric,
    days: Vec<Traffic<u32>>,
    loaded: Table<u32, Target>,
}

/// The byte counters of 600 hosts in 10.1.0.0/22, which change a little from day to day.
fn counters(day: u32) -> Result<Traffic<u32>> {
    let address = |host: u32| Ipv4Addr::from(0x0a01_0000 + host);
    let bytes = |host: u32| u64::from(1000 + host * host % 997 + host * day % 101);
    Ok(Traffic::from_ipv4((0..600).map(|host| (address(host), bytes(host))))?)
}

fn main() -> Result<()> {
    let weights = Weights::new([50, 30, 20])?;
    let days = vec![counters(1)?, counters(2)?];
    // Half of the entries stay free for later changes.
    let fitted = Search::new().closest(&weights, &days, Metric::Max, ENTRIES / 2)?;
    println!("expect an error of about {:.2}%", 100.0 * fitted.expected_error());
    // A prefix keeps its priority when other rules change, and an entry of a ternary list does not.
    let loaded = fitted.table().to_prefixes().ok_or("the search was for prefixes")?;
    let stored = serde_json::to_string(&State { weights, metric: Metric::Max, days, loaded })?;

    let mut state: State = serde_json::from_str(&stored)?;
    state.days.push(counters(3)?);
    state.weights = Weights::new([45, 30, 25])?;
    let search = Search::new().mend(&(&state.loaded).into());
    let mended = search.closest(&state.weights, &state.days, state.metric, ENTRIES)?;
    println!("{:.2}% of the traffic moves", 100.0 * mended.moved().unwrap_or(0.0));

    let next = mended.table().to_prefixes().ok_or("the search was for prefixes")?;
    for change in state.loaded.plan_update(&next)?.changes() {
        let entry = change.entry();
        let action = entry.label.map_or("remove".into(), |target| format!("to target {target}"));
        println!("{:2}  {:#010x}/{:#010x}  {action}", entry.priority, entry.value, entry.mask);
    }
    Ok(())
}
