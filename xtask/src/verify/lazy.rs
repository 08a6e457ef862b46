//! The footnote on orders that are built lazily (the end of Section 5).

use anyhow::{Context, Result, ensure};
use tcam_core::{Partition, Receiver, Word};
use tcam_order::{Layout, shift_subtrees};

use super::domains::{self, ANY};
use super::{Check, Claim};

pub const LAZY_ORDERS: Claim = Claim {
    id: "lazy-orders",
    statement: "The footnote on lazy orders: with each new color next to its parent, shifting \
                takes at most λ(k − 1) − k(k − 2) rules.",
    subject: "tcam_order::shift_subtrees",
    file: file!(),
    check: lazy_orders,
};

fn lazy_orders(check: &mut Check) {
    let small = domains::partitions(&[(4, ANY), check.size((6, 4), (7, 6))]);
    check.bound(domains::from_k(3, small), keeps_the_bound);
    check.bound(domains::wide(check), keeps_the_bound);
}

fn keeps_the_bound<A: Word>(partition: &Partition<A>) -> Result<bool> {
    let sequence = tcam_bitmatcher::sequence(partition);
    let mut order = Vec::new();
    for conflict in sequence.transactions().iter().rev() {
        match conflict.receiver {
            _ if order.contains(&conflict.sender) => {}
            Receiver::Unallocated => order.push(conflict.sender),
            Receiver::Target(parent) => {
                let place = order.iter().position(|&color| color == parent);
                order.insert(place.context("a parent's color is new")?, conflict.sender);
            }
        }
    }
    let k = order.len();
    let bound = sequence.transactions().len() * (k - 1) - k * (k - 2);
    let layout = Layout::new(partition, order)?;
    let rules = shift_subtrees(&layout).conflicts().len();
    ensure!(rules <= bound, "{layout} takes {rules} rules against {bound}");
    Ok(rules == bound)
}
