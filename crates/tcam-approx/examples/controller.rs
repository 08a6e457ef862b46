//! A load balancer's controller fits its backends' capacities into a few TCAM entries. When the
//! capacities change, it moves few connections, and updates the table although that is full.

use tcam_approx::tcam_core::Change;
use tcam_approx::{Metric, TcamEntry, Weights, Width};
use tcam_reweight::reweight;

const BACKENDS: [&str; 3] = ["alpha", "beta", "gamma"];
const ENTRIES: usize = 8;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let old = Weights::new([4.0, 2.5, 1.2])?.closest(Width::IPV4, Metric::Max, ENTRIES)?.table();
    for TcamEntry { priority, value, mask, label } in old.low_bit_entries() {
        println!("{priority:2}  {value:#06x}/{mask:#06x}  {}", BACKENDS[label.index()]);
    }

    // Two entries are kept spare, which lets more connections stay where they are.
    let split = Weights::new([3.5, 2.5, 1.2])?.closest(Width::IPV4, Metric::Max, ENTRIES - 2)?;
    let new = reweight(&old, split.partition(), ENTRIES - split.rule_count())?;
    println!("{} addresses move, and at least {} must", new.moved(), new.least_moved());

    // The device is full, so old entries must go before new ones come. Not every change allows that safely.
    let plan = old.plan_update(new.table())?;
    if plan.peak() > ENTRIES {
        return Err(format!("a safe update needs room for {} entries", plan.peak()).into());
    }
    for change in plan.changes() {
        let TcamEntry { priority, value, mask, .. } = change.prefix().low_bit_entry(());
        match change {
            Change::Set(rule) => println!(
                "set    {priority:2}  {value:#06x}/{mask:#06x}  {}",
                BACKENDS[rule.label.index()]
            ),
            Change::Remove(_) => println!("remove {priority:2}  {value:#06x}/{mask:#06x}"),
        }
    }
    Ok(())
}
