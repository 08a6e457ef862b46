//! The real step from pyasn's IPv4 table of 2014 to that of 2015, as a stream of updates.

use tcam_core::{Change, Rule, Table, Width};
use tcam_models::Rng;
use tcam_ortc::{Holes, Incremental};

use crate::tables::{self, PYASN, PYASN_2014, Prefixes};

/// A table and its updates.
#[derive(Debug, Clone)]
pub struct Stream {
    /// What it is.
    pub name: String,
    /// The table at the start.
    pub source: Table<u32, u32>,
    /// The table at the end.
    pub end: Table<u32, u32>,
    /// The hole policy.
    pub holes: Holes<u32>,
    /// The updates, in a seeded random order.
    pub changes: Vec<Change<u32, u32>>,
}

/// The step with AS numbers as labels, and with their remainders by 16, under each hole policy.
pub fn all() -> Vec<Stream> {
    let texts = [PYASN_2014, PYASN].map(tables::text);
    let mut streams = Vec::new();
    for (kind, labels) in [("16 labels", 16), ("AS numbers", u32::MAX)] {
        let [source, end] = texts.each_ref().map(|text| {
            let (prefixes, names) = Prefixes::parse(text);
            let number =
                |label: u32| names[label as usize].parse::<u32>().unwrap_or(label) % labels;
            let rules =
                prefixes.ipv4.iter().map(|&(net, label)| Rule::new(net.into(), number(label)));
            Table::new(Width::IPV4, rules).expect("no conflict")
        });
        let mut changes = source.changes_to(&end).expect("the widths are the same");
        Rng::with_seed(1).shuffle(&mut changes);
        for (policy, holes) in [
            ("holes kept", Holes::Keep),
            ("drop rules", Holes::Drop(u32::MAX)),
            ("holes ignored", Holes::Ignore),
        ] {
            let name = format!("{kind}, {policy}, {} updates", changes.len());
            let source = source.clone();
            let end = end.clone();
            let changes = changes.clone();
            streams.push(Stream { name, source, end, holes, changes });
        }
    }
    streams
}

/// Makes an update, and returns the number of changes to the smallest table.
pub fn apply(small: &mut Incremental<u32, u32>, change: &Change<u32, u32>) -> usize {
    let made = match change {
        Change::Set(rule) => small.insert(rule.prefix, rule.label),
        Change::Remove(prefix) => small.remove(prefix),
    };
    made.expect("the width is right").len()
}

impl Stream {
    /// The table after all updates.
    pub fn run(&self) -> Incremental<u32, u32> {
        let mut small = Incremental::new(&self.source, self.holes);
        for change in &self.changes {
            apply(&mut small, change);
        }
        small
    }
}
