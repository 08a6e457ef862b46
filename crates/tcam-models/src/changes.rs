//! Changes to a table, made one at a time.

use std::collections::BTreeSet;

use tcam_core::{Change, Table, Word};

use crate::leaves::{evaluate, lookup};

/// The table after one change.
pub fn apply<A: Word, L: PartialEq + Clone>(
    table: &Table<A, L>,
    change: &Change<A, L>,
) -> Table<A, L> {
    let others = table.rules().iter().filter(|rule| rule.prefix != *change.prefix()).cloned();
    let own = if let Change::Set(rule) = change { Some(rule.clone()) } else { None };
    Table::new(table.width(), others.chain(own)).expect("one rule for each prefix")
}

/// The table after all `changes`, unless on the way some address has neither its first label nor
/// its last. It looks at the addresses on both sides of every rule's ends.
pub fn apply_safely<A: Word, L: PartialEq + Clone>(
    old: &Table<A, L>,
    changes: &[Change<A, L>],
) -> Option<Table<A, L>> {
    let mut steps = vec![old.clone()];
    for change in changes {
        steps.push(apply(&steps[steps.len() - 1], change));
    }
    let new = steps.pop()?;

    let prefixes =
        old.rules().iter().map(|rule| &rule.prefix).chain(changes.iter().map(Change::prefix));
    let after = |last: A| last.wrapping_plus(&A::from(1)).min(old.width().last_address());
    let mut starts = BTreeSet::new();
    starts.insert(A::ZERO);
    starts.extend(prefixes.flat_map(|prefix| [prefix.first(), after(prefix.last())]));
    for address in &starts {
        let allowed = [lookup(old, address), lookup(&new, address)];
        if steps.iter().any(|table| !allowed.contains(&lookup(table, address))) {
            return None;
        }
    }
    Some(new)
}

/// The number of prefixes at which two tables differ.
pub fn distance<A: Word, L: PartialEq>(a: &Table<A, L>, b: &Table<A, L>) -> usize {
    let changed_or_removed = a.rules().iter().filter(|rule| !b.rules().contains(rule));
    let added = b.rules().iter().filter(|new| a.rules().iter().all(|old| old.prefix != new.prefix));
    changed_or_removed.count() + added.count()
}

/// The most rules that there are while the `changes` are made.
pub fn peak<A: Word, L: PartialEq + Clone>(old: &Table<A, L>, changes: &[Change<A, L>]) -> usize {
    let mut table = old.clone();
    let mut peak = table.len();
    for change in changes {
        table = apply(&table, change);
        peak = peak.max(table.len());
    }
    peak
}

/// The lowest peak of all safe orders of the `changes`, from every address after every set of them.
pub fn lowest_peak(old: &Table<u32, u32>, changes: &[Change<u32, u32>]) -> usize {
    let mut tables = vec![old.clone()];
    for change in changes {
        let after = Vec::from_iter(tables.iter().map(|table| apply(table, change)));
        tables.extend(after);
    }
    let first = evaluate(old);
    let last = evaluate(&tables[tables.len() - 1]);
    let mut lowest = vec![old.len()];
    for (set, table) in tables.iter().enumerate().skip(1) {
        let now = evaluate(table);
        let is_safe = (0..now.len()).all(|at| now[at] == first[at] || now[at] == last[at]);
        let lasts = (0..changes.len()).filter(|last| is_safe && set >> last & 1 == 1);
        let before = lasts.map(|last| lowest[set ^ 1 << last]).min();
        lowest.push(before.unwrap_or(usize::MAX).max(table.len()));
    }
    lowest[lowest.len() - 1]
}
