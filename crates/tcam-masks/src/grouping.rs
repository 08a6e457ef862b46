//! Covering a set with a given number of masks, so that they match little else.
//!
//! Each atom of the set belongs to a group, and a group's mask is the smallest pattern that holds
//! its atoms. The search is simulated annealing, and its energy is the harm: what the masks match
//! beyond the set. A move has three steps:
//!
//! 1. It halves one mask, by fixing one of its wildcards. Now and then, the other half replaces a
//!    second mask.
//! 2. Each atom that has lost its mask goes to the one that grows the least.
//! 3. A mask that has grown takes over the atoms that it now holds, so that others shrink.

use alloc::vec::Vec;
use core::ops::ControlFlow;

use tcam_core::internal::Rng;
use tcam_core::internal::floats::{power_of_two, rough_log2};

use crate::cube::Cube;
use crate::harm::{Harm, Meter};
use crate::index::Index;

/// The temperature is first this part of the harm of one mask, and then falls by a factor in each
/// round.
const FIRST_TEMPERATURE: f64 = 0.25;
const COOLING: f64 = 0.975;
const ROUNDS: u64 = 100;
/// If there is traffic, the added addresses have this weight in the energy. That leads the search
/// across plateaus of equal traffic.
const PART_OF_ADDRESSES: f64 = 0.2;
/// One move in so many gives up a whole mask.
const MOVES_PER_RESTART: u32 = 8;

/// The atoms of a mask, which has at least one.
#[derive(Clone)]
struct Group {
    cube: Cube<u128>,
    atoms: Vec<Cube<u128>>,
}

impl Group {
    fn of(atoms: Vec<Cube<u128>>) -> Option<Self> {
        Some(Self { cube: atoms.iter().copied().reduce(Cube::hull)?, atoms })
    }
}

pub(crate) struct Grouping<'a> {
    groups: Vec<Group>,
    /// The groups that the move in hand has changed, as they were.
    before: Vec<(usize, Group)>,
    excluded: &'a Index,
    meter: &'a mut Meter,
    rng: Rng,
}

impl<'a> Grouping<'a> {
    /// Starts from these `groups` of atoms, and gives some atoms groups of their own until there
    /// are so many `masks`. No mask may meet an `excluded` pattern.
    pub(crate) fn new(
        groups: Vec<Vec<Cube<u128>>>,
        masks: usize,
        excluded: &'a Index,
        meter: &'a mut Meter,
    ) -> Self {
        let mut groups = Vec::from_iter(groups.into_iter().filter_map(Group::of));
        for at in 0..groups.len() {
            while groups.len() < masks && groups[at].atoms.len() > 1 {
                let atom = groups[at].atoms.pop();
                groups.extend(Group::of(Vec::from_iter(atom)));
            }
        }
        Self { groups, before: Vec::new(), excluded, meter, rng: Rng::with_seed(1) }
    }

    fn cubes(&self) -> Vec<Cube<u128>> {
        self.groups.iter().map(|group| group.cube).collect()
    }

    /// The least harmful masks that it sees in about `effort` steps. The traffic and the addresses
    /// of the set itself, `of_set`, are no harm. After each round it tells `report` its steps, and
    /// ends if that breaks.
    pub(crate) fn run(
        mut self,
        of_set: Harm,
        effort: u64,
        report: &mut dyn FnMut(u64) -> ControlFlow<()>,
    ) -> Vec<Cube<u128>> {
        let mut best = self.cubes();
        let mut harm = self.meter.of_union(&best).minus(of_set);
        let mut least = harm;
        self.meter.steps = 0;
        self.meter.most_steps = effort;
        let mut temperature = FIRST_TEMPERATURE / self.groups.len() as f64;
        for round in 1..=ROUNDS {
            let unit = least;
            while self.meter.steps < effort / ROUNDS * round && self.groups.len() > 1 {
                // This is the Metropolis rule, with the random threshold drawn before the move.
                let allowed = -temperature * rough_log2(1.0 - self.rng.f64());
                let next = self.try_move().map(|()| self.harm_after_move(harm));
                let is_measured = self.meter.steps < effort;
                match next {
                    Some(next) if is_measured && rise(harm, next, unit) <= allowed => harm = next,
                    _ => self.undo(),
                }
                self.before.clear();
                if harm < least {
                    least = harm;
                    best = self.cubes();
                }
            }
            temperature *= COOLING;
            if report(self.meter.steps).is_break() {
                break;
            }
        }
        // The harm that the moves have kept up equals a recount, but for rounding: the
        // count of the whole frame is one unit short.
        self.meter.most_steps = u64::MAX;
        let last = self.cubes();
        let mut recount = || self.meter.of_union(&last);
        debug_assert!(recount().minus(of_set).addresses.abs_diff(harm.addresses) < 1 << 32);
        best
    }

    /// Makes a random move. If there is no result, the move could not be finished, and must be
    /// undone.
    fn try_move(&mut self) -> Option<()> {
        self.meter.steps += 100;
        let halved = self.rng.usize(..self.groups.len());
        let [kept, mut homeless] = self.halves(halved)?;
        self.set(halved, kept)?;
        // This group takes none of the homeless atoms.
        let mut closed = halved;
        if self.rng.u32(..MOVES_PER_RESTART) == 0 {
            closed = Some(self.rng.usize(..self.groups.len())).filter(|other| *other != halved)?;
            let given_up = self.groups[closed].atoms.clone();
            self.set(closed, homeless)?;
            homeless = given_up;
        }

        self.rng.shuffle(&mut homeless);
        for atom in homeless {
            let to = self.least_grown(atom, closed)?;
            self.note(to);
            self.groups[to].cube = self.groups[to].cube.hull(atom);
            self.groups[to].atoms.push(atom);
        }
        for at in 0..self.before.len() {
            let (group, Group { cube, .. }) = self.before[at];
            if !cube.contains(self.groups[group].cube) {
                self.gather(group);
            }
        }
        Some(())
    }

    /// The atoms of a group on the two sides of one of its wildcards.
    fn halves(&mut self, group: usize) -> Option<[Vec<Cube<u128>>; 2]> {
        let Group { cube, atoms } = &self.groups[group];
        self.meter.steps += 8 * atoms.len() as u64;
        let kept = atoms[self.rng.usize(..atoms.len())];
        let half = cube.fixing(self.rng.any_bit(kept.mask & !cube.mask), kept.value);
        let (inside, outside): (Vec<_>, Vec<_>) =
            atoms.iter().partition(|atom| half.contains(**atom));
        (!outside.is_empty()).then_some([inside, outside])
    }

    /// The group whose mask grows by the fewest addresses if it takes `atom`. It is not the
    /// `closed` one, and its grown mask meets nothing that is excluded.
    fn least_grown(&mut self, atom: Cube<u128>, closed: usize) -> Option<usize> {
        self.meter.steps += 8 * self.groups.len() as u64;
        let mut best = (f64::INFINITY, None);
        for (at, Group { cube, .. }) in
            self.groups.iter().enumerate().filter(|(at, _)| *at != closed)
        {
            let grown = cube.hull(atom);
            // A random factor gives the groups that grow a little more a chance too.
            let growth = (size(grown) - size(*cube)) * (1.0 + 2.0 * self.rng.f64());
            if growth < best.0
                && self
                    .excluded
                    .visit(grown, &mut self.meter.steps, |_, _| ControlFlow::Break(()))
                    .is_continue()
            {
                best = (growth, Some(at));
            }
        }
        best.1
    }

    /// Gives a group the atoms of others that its mask holds, where that makes their masks smaller.
    fn gather(&mut self, group: usize) {
        let cube = self.groups[group].cube;
        self.meter.steps += 2 * self.groups.len() as u64;
        for other in (0..self.groups.len()).filter(|&other| other != group) {
            let Group { cube: own, atoms } = &self.groups[other];
            if !own.meets(cube) {
                continue;
            }
            self.meter.steps += 4 * atoms.len() as u64;
            let rest =
                atoms.iter().copied().filter(|atom| !cube.contains(*atom)).reduce(Cube::hull);
            if rest.is_some_and(|rest| rest != *own) {
                let (inside, outside): (Vec<_>, Vec<_>) =
                    atoms.iter().partition(|atom| cube.contains(**atom));
                self.groups[group].atoms.extend(inside);
                self.set(other, outside);
            }
        }
    }

    /// What becomes of `harm` by the move in hand. It replaces one changed mask after another.
    fn harm_after_move(&mut self, mut harm: Harm) -> Harm {
        let mut cubes = self.cubes();
        for (at, old) in &self.before {
            cubes[*at] = old.cube;
        }
        for &(at, Group { cube: old, .. }) in &self.before {
            let new = self.groups[at].cube;
            if new != old {
                let others = cubes[..at].iter().chain(&cubes[at + 1..]).copied();
                let gained = self.meter.outside(new, others.clone().chain([old]));
                let lost = self.meter.outside(old, others.chain([new]));
                // Between two replacements the masks can miss some of the set, and the count falls
                // below zero. It wraps back by the last one.
                harm.addresses =
                    harm.addresses.wrapping_add(gained.addresses).wrapping_sub(lost.addresses);
                harm.traffic += gained.traffic - lost.traffic;
                cubes[at] = new;
            }
        }
        Harm { traffic: harm.traffic.max(0.0), ..harm }
    }

    /// Saves a copy of a group before its first change in a move, for [`undo`](Self::undo).
    fn note(&mut self, group: usize) {
        if self.before.iter().all(|(at, _)| *at != group) {
            self.meter.steps += 60 + 2 * self.groups[group].atoms.len() as u64;
            self.before.push((group, self.groups[group].clone()));
        }
    }

    fn set(&mut self, group: usize, atoms: Vec<Cube<u128>>) -> Option<()> {
        self.note(group);
        self.groups[group] = Group::of(atoms)?;
        Some(())
    }

    fn undo(&mut self) {
        for (at, group) in self.before.drain(..) {
            self.groups[at] = group;
        }
    }
}

/// How far the energy rises from one `harm` to the `next`. Energy is measured in multiples of the
/// harm `unit`, which is the least so far.
fn rise(harm: Harm, next: Harm, unit: Harm) -> f64 {
    let traffic = next.traffic - harm.traffic;
    let addresses = (next.addresses as f64 - harm.addresses as f64) / unit.addresses as f64;
    if unit.traffic > 0.0 {
        traffic / unit.traffic + PART_OF_ADDRESSES * addresses
    } else if traffic > 0.0 {
        f64::INFINITY
    } else {
        addresses
    }
}

/// The share of all addresses that `cube` has.
fn size(cube: Cube<u128>) -> f64 {
    power_of_two(-i64::from(cube.mask.count_ones()))
}
