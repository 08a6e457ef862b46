//! The stages that fit a set into a limit: its exact list, the best prefixes, and then better
//! masks.

use alloc::collections::BinaryHeap;
use alloc::vec;
use alloc::vec::Vec;

use tcam_core::Traffic;
use tcam_core::internal::{Monitor, SharedSort};
use tcam_fit::Fit;

use crate::cells::{FREE, Id, UNMATCHED};
use crate::compare::most_ranges;
use crate::cube::Cube;
use crate::grouping::Grouping;
use crate::harm::{Harm, Meter};
use crate::index::Index;
use crate::meaning::{List, Meaning};
use crate::{Error, shorten};

/// The one label of a set.
pub(crate) const LISTED: Id = 1;
/// The exact list and the masks each get the effort divided by this, as their steps are slow.
const EFFORT_DIVISOR: u64 = 8;
/// A set with at most this many values is grouped value by value.
const FEW_VALUES: u128 = 512;

pub(crate) struct Request {
    /// The set, with the excluded addresses unmatched and all others free.
    pub(crate) set: Meaning,
    pub(crate) rules: usize,
    pub(crate) is_inside: bool,
    pub(crate) traffic: Option<Traffic<u128>>,
}

pub(crate) struct Masks {
    pub(crate) cubes: Vec<Cube<u128>>,
    /// The set itself, as patterns that do not overlap.
    pub(crate) listed: Vec<Cube<u128>>,
    /// The volume that is wrongly matched or lost.
    pub(crate) harm: f64,
    pub(crate) lower_bound: usize,
    /// Whether no masks can be closer.
    pub(crate) is_optimal: bool,
}

fn cubes(list: &List) -> Vec<Cube<u128>> {
    list.iter().map(|(cube, _)| *cube).collect()
}

/// The closest masks that it finds for a `request`.
pub(crate) fn run(request: &Request, effort: u64, monitor: &mut Monitor) -> Result<Masks, Error> {
    let Request { set, rules, is_inside, .. } = request;
    let atoms = set.atoms(&List::new())?;
    let with_label = |label| atoms.iter().filter(move |atom| atom.label == label);
    let listed = Vec::from_iter(with_label(LISTED).map(|atom| atom.cube));

    let only_listed = Meaning { rules: set.rules.clone(), default: UNMATCHED, ..*set };
    let exact = shorten::run(&only_listed, effort / EFFORT_DIVISOR, monitor)?;
    if exact.list.len() <= *rules {
        let lower_bound = exact.lower_bound;
        return Ok(Masks {
            cubes: cubes(&exact.list),
            listed,
            harm: 0.0,
            lower_bound,
            is_optimal: true,
        });
    }

    let prefixes = prefixes(request);
    let rows = request.traffic.iter().flat_map(Traffic::rows);
    let mut meter =
        Meter::new(rows.map(|(row, volume)| (Cube::of(&(*row).into()), *volume as f64)));
    let of_set = meter.of_union(&listed);
    let found = if *is_inside {
        let candidates = [cubes(&exact.list), cubes(&prefixes)].concat();
        vec![cubes(&prefixes), largest(&candidates, *rules, &mut meter)]
    } else {
        let start =
            if prefixes.is_empty() { any_cover(set, *rules, effort, monitor)? } else { prefixes };
        let mut found = vec![cubes(&start)];
        if !monitor.is_halted() {
            let excluded = Index::new(with_label(UNMATCHED).map(|atom| atom.cube).zip(0..));
            let grouping = Grouping::new(groups(set, &start)?, *rules, &excluded, &mut meter);
            let mut report = |steps| monitor.watch(steps * EFFORT_DIVISOR);
            found.push(grouping.run(of_set, effort / EFFORT_DIVISOR, &mut report));
        }
        found
    };

    meter.most_steps = u64::MAX;
    let mut best: Option<(Harm, Vec<Cube<u128>>)> = None;
    for mut cubes in found.into_iter().filter(|cubes| !cubes.is_empty()) {
        cubes.shared_sort_by(Ord::cmp);
        let matched = meter.of_union(&cubes);
        let harm = if *is_inside { of_set.minus(matched) } else { matched.minus(of_set) };
        if best.as_ref().is_none_or(|(least, _)| harm < *least) {
            best = Some((harm, cubes));
        }
    }
    let (harm, cubes) = best.expect("a set that does not fit has an address");
    // A single mask is the smallest pattern that holds the set, and so it is the closest.
    let is_optimal = *rules == 1 && !is_inside && !monitor.is_halted();
    Ok(Masks { cubes, listed, harm: harm.traffic, lower_bound: 1, is_optimal })
}

/// The best prefixes, or none if they cannot spare the excluded addresses or the set has too many
/// ranges.
fn prefixes(request: &Request) -> List {
    let Request { set, is_inside, rules, .. } = request;
    let Some(ranges) = set.ranges(most_ranges(set.rules.len())) else {
        return List::new();
    };
    let [listed, excluded] =
        [LISTED, UNMATCHED].map(|label| set.map(&ranges, |own| (own == label).then_some(())));
    let fit = if *is_inside { Fit::inside() } else { Fit::cover() }.exclude(&excluded);
    #[cfg(feature = "bigint")]
    let fit = request.traffic.iter().fold(fit, Fit::traffic);
    let Ok(fitted) = fit.solve(&listed, *rules) else { return List::new() };
    fitted.table().iter().map(|rule| (Cube::of(&rule.prefix.into()), LISTED)).collect()
}

/// At most this many `rules` that hold the set and spare the excluded addresses, whatever else they
/// match.
fn any_cover(
    set: &Meaning,
    rules: usize,
    effort: u64,
    monitor: &mut Monitor,
) -> Result<List, Error> {
    debug_assert_eq!(set.default, FREE);
    if set.rules.iter().all(|(_, label)| *label == LISTED) {
        return Ok(vec![(Cube::EVERYTHING, LISTED)]);
    }
    let found = shorten::run(set, effort, monitor)?.list;
    if found.len() > rules { Err(Error::TooFewRules { needed: found.len() }) } else { Ok(found) }
}

/// The atoms of the set that each rule of `list` matches first.
fn groups(set: &Meaning, list: &List) -> Result<Vec<Vec<Cube<u128>>>, Error> {
    let mut groups = vec![Vec::new(); list.len()];
    let mut atoms = set.atoms(list)?;
    atoms.retain(|atom| atom.label == LISTED);
    let wildcards = |cube: Cube<u128>| set.width.last_address() & !cube.mask;
    let sizes = atoms.iter().map(|atom| 2u128.saturating_pow(wildcards(atom.cube).count_ones()));
    let is_small = sizes.fold(0, u128::saturating_add) <= FEW_VALUES;
    for atom in atoms {
        let mut pieces = vec![atom.cube];
        while let Some(bit) = wildcards(pieces[0]).checked_ilog2().filter(|_| is_small) {
            pieces = pieces
                .iter()
                .flat_map(|piece| [0, u128::MAX].map(|value| piece.fixing(1 << bit, value)))
                .collect();
        }
        groups[atom.rule.expect("the list holds the set")].extend(pieces);
    }
    Ok(groups)
}

/// Up to `most` of the `cubes`, by the greedy rule for maximum coverage: each is the one that adds
/// the most. What a cube adds can only fall, so it is measured again only when it leads the queue.
fn largest(cubes: &[Cube<u128>], most: usize, meter: &mut Meter) -> Vec<Cube<u128>> {
    // Floats that are not negative sort as their bits do.
    let key = |gain: Harm| (gain.traffic.to_bits(), gain.addresses);
    let unmeasured = key(Harm { traffic: f64::INFINITY, addresses: 0 });
    let index = Index::new(cubes.iter().copied().zip(0..));
    let mut is_taken = vec![false; cubes.len()];
    let mut taken = Vec::new();
    let mut queue = BinaryHeap::from_iter((0..cubes.len()).map(|at| (unmeasured, at)));
    while let Some((last_gain, at)) = queue.pop() {
        if taken.len() == most || last_gain == key(Harm::default()) {
            break;
        }
        let meeting = index.meeting(cubes[at], &mut meter.steps).into_iter();
        let others = meeting.filter(|(_, other)| is_taken[*other as usize]).map(|(cube, _)| cube);
        let gain = key(meter.outside(cubes[at], others));
        if gain == last_gain {
            is_taken[at] = true;
            taken.push(cubes[at]);
        } else {
            queue.push((gain, at));
        }
    }
    taken
}
