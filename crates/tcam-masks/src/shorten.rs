//! The stages that make a short list: ORTC's prefixes, a cover of primes for each label, and
//! ordered covering.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::ControlFlow;

use tcam_core::internal::{Monitor, SharedSort};

use crate::Error;
use crate::cells::{Id, UNMATCHED};
use crate::compare::most_ranges;
use crate::cube::Cube;
use crate::meaning::{List, Meaning, Ranges};
use crate::ordered::Annealing;
use crate::primes::{self, Set};
use crate::work::Work;

/// A table with more labels than this is not covered label by label.
const FEW_LABELS: usize = 16;
/// Annealing gets the effort as it is given if the movable atoms number between these two. A
/// smaller table gets less, and a larger one more, in proportion to its atoms.
const USUAL_ATOMS: u64 = 1 << 16;
const FEW_ATOMS: u64 = 1 << 8;

pub(crate) struct Found {
    pub(crate) list: List,
    pub(crate) lower_bound: usize,
}

/// A short list with this `meaning`. Each stage starts from the best list so far.
pub(crate) fn run(meaning: &Meaning, effort: u64, monitor: &mut Monitor) -> Result<Found, Error> {
    let given = (!meaning.has_only_prefixes()).then(|| meaning.as_list()).transpose()?;
    // Along the addresses, a table of n prefixes changes its label at most 2n times. So if there
    // are far more ranges than given rules, no prefixes can be shorter, and they are not tried.
    let ranges = meaning.ranges(given.as_ref().map_or(usize::MAX, |list| most_ranges(list.len())));
    let prefixes = ranges.as_ref().map(|ranges| meaning.prefixes(ranges));
    let list =
        prefixes.into_iter().chain(given).min_by_key(Vec::len).expect("one of them is there");
    let mut found = Found { lower_bound: 0, list };

    let mut atoms = meaning.atoms(&found.list).unwrap_or_default();
    let mut sets = BTreeMap::<Id, Set>::new();
    for &(first, last, label) in ranges.iter().flatten() {
        sets.entry(label).or_default().push((first, last));
    }
    let mut labels =
        Vec::from_iter(atoms.iter().map(|atom| atom.label).chain(sets.keys().copied()));
    labels.shared_sort_by(Ord::cmp);
    labels.dedup();
    labels.retain(|label| *label != UNMATCHED);
    found.lower_bound = labels.len();
    monitor.progress.lower_bound = found.lower_bound;
    if found.list.len() == found.lower_bound || monitor.report_steps(0, found.list.len()).is_err() {
        return Ok(found);
    }

    let ranges = ranges.filter(|_| labels.len() <= FEW_LABELS);
    if let Some(cover) = ranges.and_then(|all| by_label(meaning, &all, sets, effort, monitor)) {
        let is_shorter = cover.list.len() < found.list.len();
        found.list = if is_shorter { cover.list } else { found.list };
        // The order of one label's rules does not matter, so a smallest cover is a shortest list.
        if labels.len() == 1 && !meaning.may_drop {
            return Ok(Found { lower_bound: cover.lower_bound, ..found });
        } else if is_shorter {
            atoms = meaning.atoms(&found.list).unwrap_or_default();
        }
    }
    if !atoms.is_empty() && found.list.len() > found.lower_bound && !monitor.is_halted() {
        let annealing = Annealing::new(atoms, found.list.len(), meaning.may_drop);
        let movable = annealing.movable() as u64;
        let scale =
            (movable as f64 / FEW_ATOMS as f64).min(1.0).max(movable as f64 / USUAL_ATOMS as f64);
        found.list = annealing.run((effort as f64 * scale) as u64, &mut |spent, rules| {
            let is_done = monitor.report_steps((spent as f64 / scale) as u64, rules).is_err()
                || rules == labels.len();
            if is_done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
    }
    Ok(found)
}

/// Covers one label after another, with those of the fewest ranges first, since the addresses of
/// the earlier labels are free for the later ones. The holes may go first too, if rules can drop
/// them. The lower bound of the result is that of the last label, so it holds for the whole only
/// with one label and no drop rules.
fn by_label(
    meaning: &Meaning,
    ranges: &Ranges,
    mut sets: BTreeMap<Id, Set>,
    effort: u64,
    monitor: &mut Monitor,
) -> Option<Found> {
    let bits = meaning.width.bits();
    let holes = sets.remove(&UNMATCHED).unwrap_or_default();
    let mut order = Vec::from_iter(sets);
    order.shared_sort_by_key(|(_, set)| set.len());
    let mut orders = vec![order];
    if meaning.may_drop {
        orders.push([vec![(UNMATCHED, holes)], orders[0].clone()].concat());
    }

    let taken = Vec::from_iter(ranges.iter().map(|&(first, last, _)| (first, last)));
    let free = primes::complement(bits, &primes::union(&taken, &[]));
    let cover = |order: Vec<(Id, Set)>| {
        let mut found = Found { list: List::new(), lower_bound: 0 };
        let share = effort / 2 / order.len() as u64;
        let mut report = |steps| monitor.watch(steps);
        report(0).continue_value()?;
        let mut work = Work::new(&mut report);
        let mut allowed = free.clone();
        for (label, wanted) in order {
            allowed = primes::union(&allowed, &wanted);
            let mut cover = primes::cover(bits, &wanted, &allowed, effort, share, &mut work)?;
            cover.cubes.shared_sort_by(Ord::cmp);
            found.list.extend(cover.cubes.into_iter().map(|cube: Cube<u128>| (cube, label)));
            found.lower_bound = cover.lower_bound;
        }
        Some(found)
    };
    orders.into_iter().filter_map(cover).min_by_key(|found| found.list.len())
}
