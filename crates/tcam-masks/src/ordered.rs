//! Ordered covering: a list whose rules may overlap, because the earlier one wins.
//!
//! Each atom belongs to a *group* of its label, and a group's rule is the smallest pattern that
//! holds its atoms. That pattern may meet atoms of other labels, if their groups stand earlier:
//!
//! ```text
//! atoms   000 a   001 b      list   0** a   meets 001, so the group of 001 must stand earlier
//!         011 a   111 b             **1 b   meets 011, so the group of 011 must stand earlier
//! ```
//!
//! The two groups cannot both stand earlier, so one atom must stay in a group of its own.
//!
//! The search is simulated annealing, and its cost is the number of groups. A move takes an atom,
//! or a whole group, into another group. That group goes to the position where the fewest atoms
//! break the rule above, and each of those is evicted into a new group at the top.
//!
//! Mundy, Heathcote and Garside merge rules in this way, greedily, in their paper on
//! order-exploiting minimization of routing tables (HPSR 2016).

use alloc::vec;
use alloc::vec::Vec;
use core::ops::ControlFlow;

use tcam_core::internal::{Rng, SharedSort};

use crate::cells::{Id, UNMATCHED};
use crate::cube::Cube;
use crate::index::Index;
use crate::meaning::{Atom, List};

/// The chance that a move may add a rule, which plays the part of the temperature. It falls by the
/// factor `COOLING` in each round.
const FIRST_CHANCE: f64 = 0.02;
const COOLING: f64 = 0.94;
const ROUNDS: u64 = 100;
/// A group that has or meets more atoms than this keeps its pattern and its position.
const LARGE: usize = 1024;

/// An index into [`Annealing::atoms`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct AtomId(u32);

/// An index into [`Annealing::groups`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct GroupId(u32);

/// A place in the list, where lower is earlier. Places are sparse, so that a group can go between
/// two others without moving any.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Position(u64);

impl Position {
    /// The place of every group that meets no other label. The order among those does not matter.
    const TOP: Self = Self(0);
    /// The place below all rules, where the addresses end that no rule matches.
    const BOTTOM: Self = Self(u64::MAX);
}

/// A rule of the list. A group without atoms is no rule, and waits to be used again.
#[derive(Default)]
struct Group {
    cube: Cube<u128>,
    label: Id,
    position: Position,
    atoms: Vec<AtomId>,
    /// The atoms of other labels that its pattern meets.
    met: Vec<AtomId>,
}

struct Member {
    cube: Cube<u128>,
    label: Id,
    /// An atom that is to be unmatched needs no group, as long as no group meets it.
    group: Option<GroupId>,
    /// The groups of other labels whose patterns meet it.
    met_by: Vec<GroupId>,
}

pub(crate) struct Annealing {
    /// The atoms, by label and then in address order.
    atoms: Vec<Member>,
    /// So many of the first atoms must stay unmatched, and no rule may meet them.
    fixed: usize,
    /// For each label, where its atoms start. The last entry is the number of atoms.
    starts: Vec<usize>,
    index: Index,
    groups: Vec<Group>,
    unused: Vec<GroupId>,
    /// The rules for the labels that have one atom. They stand above all groups, and never move.
    lone: List,
    rng: Rng,
    /// The work so far. Each part of a move adds about the instructions that it takes.
    steps: u64,
}

impl Annealing {
    /// The state of a list of this many `rules`, along which the `atoms` are cut.
    pub(crate) fn new(mut atoms: Vec<Atom>, rules: usize, may_drop: bool) -> Self {
        atoms.shared_sort_by_key(|atom| (atom.label, atom.cube));
        let mut members = Vec::new();
        let mut lone = List::new();
        let mut starts = Vec::new();
        let mut groups = Vec::from_iter((0..rules).map(|_| Group::default()));
        for same in atoms.chunk_by(|a, b| a.label == b.label) {
            let label = same[0].label;
            starts.resize(label as usize + 1, members.len());
            if same.len() == 1 && label != UNMATCHED {
                lone.push((same[0].cube, label));
                continue;
            }
            for &Atom { cube, rule, .. } in same {
                if let Some(rule) = rule {
                    groups[rule].atoms.push(AtomId(members.len() as u32));
                    groups[rule].label = label;
                }
                let group = rule.map(|rule| GroupId(rule as u32));
                members.push(Member { cube, label, group, met_by: Vec::new() });
            }
        }
        starts.push(members.len());

        let mut state = Self {
            fixed: members.partition_point(|atom| atom.label == UNMATCHED && !may_drop),
            index: Index::new(members.iter().map(|atom| atom.cube).zip(0..)),
            atoms: members,
            starts,
            groups,
            unused: Vec::new(),
            lone,
            rng: Rng::with_seed(1),
            steps: 0,
        };
        let spacing = u64::MAX / (rules as u64 + 1);
        for id in (0..rules as u32).map(GroupId) {
            let Some(cube) = state.hull(&state.group(id).atoms) else {
                state.unused.push(id);
                continue;
            };
            let meeting = state.index.meeting(cube, &mut state.steps);
            let mut met = Vec::from_iter(meeting.into_iter().map(|(_, atom)| AtomId(atom)));
            met.retain(|&atom| state.atom(atom).label != state.group(id).label);
            state.place(id, cube, met, Position(spacing * u64::from(id.0 + 1)));
        }
        state
    }

    /// The number of atoms that a move can take.
    pub(crate) fn movable(&self) -> usize {
        self.atoms.len() - self.fixed
    }

    /// The shortest list that the search sees in about `effort` steps. After each round it tells
    /// `report` its steps and its rules, and ends if that breaks.
    pub(crate) fn run(
        mut self,
        effort: u64,
        report: &mut dyn FnMut(u64, usize) -> ControlFlow<()>,
    ) -> List {
        let mut best = self.list();
        let mut chance = FIRST_CHANCE;
        self.steps = 0;
        for round in 1..=ROUNDS {
            while self.steps < effort / ROUNDS * round && self.movable() > 0 {
                // This is the Metropolis rule, with the allowed rise drawn before the move.
                let mut allowance = 0;
                while self.rng.f64() < chance {
                    allowance += 1;
                }
                self.try_move(allowance);
            }
            if self.lone.len() + self.groups.len() - self.unused.len() < best.len() {
                best = self.list();
            }
            chance *= COOLING;
            if report(self.steps, best.len()).is_break() {
                break;
            }
        }
        best
    }

    fn list(&self) -> List {
        // This is the invariant: every atom meets a rule of its own label before any other.
        let is_in_order =
            |group: &Group| group.met.iter().all(|&atom| self.home(atom) < group.position);
        debug_assert!(self.groups.iter().all(is_in_order));
        let mut groups = Vec::from_iter(self.groups.iter().filter(|group| !group.atoms.is_empty()));
        groups.shared_sort_by_key(|group| (group.position, group.cube));
        let rules = groups.into_iter().map(|group| (group.cube, group.label));
        self.lone.iter().copied().chain(rules).collect()
    }

    /// Makes a random move, if it adds at most `allowance` rules.
    fn try_move(&mut self, allowance: usize) {
        self.steps += 50;
        let atom = AtomId(self.rng.usize(self.fixed..self.atoms.len()) as u32);
        let from = self.atom(atom).group;
        let partner = self.partner(atom);
        let Some(to) = self.atom(partner).group else {
            // The partner is unmatched without a rule, and so may the atom be if none meets it.
            if from.is_some() && self.atom(atom).met_by.is_empty() {
                self.hand_over(atom, None);
            }
            return;
        };

        // An atom of a small group often takes all of it along. If it stays in its own group, the
        // move only looks for another position.
        let mates = from.map_or(&[][..], |from| &self.groups[from.0 as usize].atoms);
        let size = mates.len();
        let moved = if from == Some(to) {
            Vec::new()
        } else if (1..LARGE).contains(&size) && self.rng.usize(..size) < 2 && self.rng.bool() {
            mates.to_vec()
        } else {
            vec![atom]
        };
        let saved_rules = usize::from(size > 0 && moved.len() == size);

        let group = self.group(to);
        let cube = self.hull(&moved).map_or(group.cube, |cube| cube.hull(group.cube));
        let is_early = |&atom: &AtomId| group.position < self.first_threat(atom);
        if !moved.is_empty() && cube == group.cube && moved.iter().all(is_early) {
            for atom in moved {
                self.hand_over(atom, Some(to));
            }
        } else if group.atoms.len() + group.met.len() < LARGE {
            self.try_growing(to, cube, moved, allowance + saved_rules);
        }
    }

    /// A random atom with the same label. Those that are near in address order are the likeliest.
    fn partner(&mut self, atom: AtomId) -> AtomId {
        let label = self.atom(atom).label as usize;
        let start = self.starts[label];
        let count = self.starts[label + 1] - start;
        let reach = count.min(4 << self.rng.u32(..=count.ilog2()));
        let first = (atom.0 as usize).saturating_sub(reach / 2).clamp(start, start + count - reach);
        AtomId((first + self.rng.usize(..reach)) as u32)
    }

    /// Gives a group the `moved` atoms, the pattern `cube` and the best position, unless that would
    /// evict more than `most` atoms.
    ///
    /// The group must stand before the first threat to each of its own atoms, and after the home of
    /// each atom that it meets. An atom for which that fails is evicted.
    fn try_growing(&mut self, id: GroupId, cube: Cube<u128>, moved: Vec<AtomId>, most: usize) {
        let own = self.group(id).atoms.iter().chain(&moved);
        let mut threats = Vec::from_iter(own.map(|&atom| (self.first_threat(atom), atom)));
        threats.sort_unstable();
        self.steps += 60 + 15 * threats.len() as u64;
        threats.truncate(most + 1);
        let (latest, _) = threats[threats.len() - 1];
        let Some(met) = self.met_by(cube, self.group(id).label, latest, most) else { return };

        // Just before the i-th threat, the group loses i of its own atoms, and evicts each met atom
        // whose home is no earlier.
        let state = &*self;
        let late = |threat| met.iter().copied().filter(move |&atom| state.home(atom) >= threat);
        let choices = threats.iter().enumerate().map(|(at, own)| (at + late(own.0).count(), at));
        let Some((_, lost)) = choices.min().filter(|(evictions, _)| *evictions <= most) else {
            return;
        };
        let (before, _) = threats[lost];
        let homes = met.iter().map(|&atom| self.home(atom));
        let after = homes.filter(|&home| home < before).max().unwrap_or(Position::TOP);
        if after.0 + 1 >= before.0 {
            return;
        }
        let evicted = Vec::from_iter(late(before).chain(threats[..lost].iter().map(|own| own.1)));

        self.steps += 100 + 30 * met.len() as u64;
        for atom in moved {
            self.hand_over(atom, Some(id));
        }
        let position = Position(self.rng.u64(after.0 + 1..before.0));
        self.place(id, cube, met, position);
        for atom in evicted {
            let Member { cube, label, .. } = *self.atom(atom);
            let own = self.unused.pop().unwrap_or_else(|| {
                self.groups.push(Group::default());
                GroupId(self.groups.len() as u32 - 1)
            });
            self.groups[own.0 as usize] = Group { cube, label, ..Group::default() };
            self.hand_over(atom, Some(own));
        }
    }

    /// The atoms without this `label` that a pattern meets. There is no result if one is fixed, if
    /// they are too many, or if more than `most` have their homes at or after the `latest`
    /// position.
    fn met_by(
        &mut self,
        cube: Cube<u128>,
        label: Id,
        latest: Position,
        most: usize,
    ) -> Option<Vec<AtomId>> {
        let mut met = Vec::new();
        let mut late = 0;
        let mut steps = 0;
        let outcome = self.index.visit(cube, &mut steps, |_, index| {
            if self.atom(AtomId(index)).label != label {
                met.push(AtomId(index));
                late += usize::from(self.home(AtomId(index)) >= latest);
            }
            let is_hopeless = (index as usize) < self.fixed || late > most || met.len() > LARGE;
            if is_hopeless { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        self.steps += steps + 15 * met.len() as u64;
        outcome.is_continue().then_some(met)
    }

    /// Moves an atom to another group or to none, and shrinks the pattern of its old group.
    fn hand_over(&mut self, atom: AtomId, to: Option<GroupId>) {
        let from = core::mem::replace(&mut self.atoms[atom.0 as usize].group, to);
        if let Some(to) = to {
            self.groups[to.0 as usize].atoms.push(atom);
        }
        let Some(from) = from else { return };
        self.groups[from.0 as usize].atoms.retain(|&other| other != atom);
        self.steps += 50 + 5 * self.group(from).atoms.len() as u64;
        let Group { cube, position, ref atoms, ref met, .. } = *self.group(from);
        match self.hull(atoms) {
            Some(smaller) if smaller == cube => {}
            Some(smaller) => {
                let met = met.iter().copied().filter(|&other| self.atom(other).cube.meets(smaller));
                self.place(from, smaller, met.collect(), position);
            }
            None => {
                self.place(from, cube, Vec::new(), Position::TOP);
                self.unused.push(from);
            }
        }
    }

    /// Gives a group its pattern, the atoms of other labels that this has `met`, and its position.
    fn place(&mut self, id: GroupId, cube: Cube<u128>, met: Vec<AtomId>, position: Position) {
        let group = &mut self.groups[id.0 as usize];
        for atom in &group.met {
            self.atoms[atom.0 as usize].met_by.retain(|&other| other != id);
            self.steps += 15;
        }
        for atom in &met {
            self.atoms[atom.0 as usize].met_by.push(id);
        }
        group.cube = cube;
        group.position = if met.is_empty() { Position::TOP } else { position };
        group.met = met;
    }

    /// The position of an atom's own group.
    fn home(&self, atom: AtomId) -> Position {
        self.atom(atom).group.map_or(Position::BOTTOM, |group| self.group(group).position)
    }

    /// The position of the earliest group of another label that meets an atom.
    fn first_threat(&self, atom: AtomId) -> Position {
        let positions = self.atom(atom).met_by.iter().map(|&group| self.group(group).position);
        positions.min().unwrap_or(Position::BOTTOM)
    }

    fn hull(&self, atoms: &[AtomId]) -> Option<Cube<u128>> {
        atoms.iter().map(|&atom| self.atom(atom).cube).reduce(Cube::hull)
    }

    fn atom(&self, id: AtomId) -> &Member {
        &self.atoms[id.0 as usize]
    }

    fn group(&self, id: GroupId) -> &Group {
        &self.groups[id.0 as usize]
    }
}
