//! All patterns on a few bits of the address. Each combination of those bits is a *cell*.
//!
//! There are too many patterns to try them all for each draft. So each attempt picks a random
//! pattern with about [`OVERSIZE`] times the traffic that must move, and j of its wildcards. It
//! sums each target's traffic for the 2^j values of those bits, and derives all 3^j subpatterns
//! from these sums.

use tcam_core::internal::{Rng, SharedSort};
use tcam_masks::internal::Cube;

use super::aim::{Aim, Offers};
use super::{Baseline, Draft, Line, Place, Rule, Space};
use crate::forecast::{Branch, Forecast};
use crate::goal::ALL;

/// A grid has this many bits, or more if the loaded table needs them, up to the most.
const USUAL_BITS: usize = 12;
const MOST_BITS: usize = 16;
/// An attempt varies this many bits.
const VARIED_BITS: usize = 6;
const ATTEMPTS_PER_DRAFT: usize = 6;
/// An attempt is given up if its pattern would take traffic from more targets than this.
const MOST_GIVERS: usize = 7;

/// An attempt starts from a pattern that has about this many times the traffic that should move.
const OVERSIZE: i64 = 32;

/// The steps that each piece of work counts as. They are in proportion to its time.
mod steps {
    /// Painting one cell.
    pub(super) const PAINT: u64 = 1;
    /// Measuring a draft: once, and for each cell.
    pub(super) const DRAFT: u64 = 200;
    pub(super) const DRAFT_PER_CELL: u64 = 2;
    /// Setting up an attempt: once, for each target, and for each cell of its pattern.
    pub(super) const ATTEMPT: u64 = 300;
    pub(super) const ATTEMPT_PER_TARGET: u64 = 10;
    pub(super) const ATTEMPT_PER_CELL: u64 = 6;
    /// Scoring a pattern: once, and for each giver.
    pub(super) const OFFER: u64 = 10;
    pub(super) const OFFER_PER_GIVER: u64 = 3;
}

/// What a further rule would take in some cells.
#[derive(Clone, Copy, Default)]
struct Takings {
    /// The units from each giver of the attempt.
    from: [i64; MOST_GIVERS],
    /// What that adds to the moved units. It is negative for cells that return to their old target.
    moved: i64,
    /// Whether a protected cell would leave its target.
    is_forbidden: bool,
}

impl Takings {
    fn sum(&self, other: &Self) -> Self {
        Self {
            from: std::array::from_fn(|giver| self.from[giver] + other.from[giver]),
            moved: self.moved + other.moved,
            is_forbidden: self.is_forbidden || other.is_forbidden,
        }
    }
}

pub(crate) struct Grid {
    /// The address bit for each bit of a cell, from the highest.
    order: Vec<u32>,
    /// The units of the forecast in each cell.
    amounts: Vec<i64>,
    loaded: Vec<Line>,
    /// The target of each cell in the loaded table.
    old_targets: Vec<Option<usize>>,
    /// Whether each cell must keep that target.
    is_protected: Vec<bool>,
    /// For the draft in hand, the position of the rule that wins each cell.
    winners: Vec<u16>,
    targets: usize,
    rng: Rng,
    steps: u64,
}

/// What is the same for all patterns of one attempt.
struct Attempt<'a> {
    draft: &'a Draft,
    aim: &'a Aim,
    /// The penalty of each target in the draft, and the draft's score.
    penalties: &'a [i64],
    score: i64,
    /// The target of the further rule, and the number of rules above it.
    taker: usize,
    position: usize,
    /// The targets that it can take traffic from.
    givers: Vec<usize>,
}

impl Grid {
    /// The bits for a grid that holds the `loaded` rules, from the highest, unless they are too
    /// many. The grid has every bit that those rules compare, and is filled up from the front of
    /// `evenest`.
    pub(crate) fn order(evenest: &[u32], loaded: &[Rule]) -> Option<Vec<u32>> {
        order_of(USUAL_BITS, evenest, loaded)
    }

    /// Like [`order`](Self::order), with as many bits as a grid can have.
    pub(crate) fn widest_order(evenest: &[u32], loaded: &[Rule]) -> Option<Vec<u32>> {
        order_of(MOST_BITS, evenest, loaded)
    }

    pub(crate) fn new(forecast: &Forecast, baseline: Option<&Baseline>, targets: usize) -> Self {
        let order = forecast.order.clone();
        let mut amounts = Vec::new();
        add_cells(forecast, forecast.root(), &mut amounts);
        let gather =
            |word: u128| order.iter().fold(0, |cell, bit| cell << 1 | (word >> bit) as u32 & 1);
        let line = |&Rule { cube, target }: &Rule| Line {
            place: place(Cube { value: gather(cube.value), mask: gather(cube.mask) }),
            target,
        };
        let loaded = Vec::from_iter(baseline.iter().flat_map(|baseline| baseline.rules).map(line));
        let mut old_targets = vec![None; amounts.len()];
        let mut is_protected = vec![false; amounts.len()];
        for line in loaded.iter().rev() {
            for cell in cells(pattern(line.place), amounts.len()) {
                old_targets[cell] = Some(line.target);
                is_protected[cell] = baseline.is_some_and(|old| old.protects(line.target));
            }
        }
        let winners = vec![0; amounts.len()];
        Self {
            order,
            amounts,
            loaded,
            old_targets,
            is_protected,
            winners,
            targets,
            rng: Rng::with_seed(1),
            steps: 0,
        }
    }

    /// Notes which of these lines wins each cell.
    fn paint(&mut self, lines: &[Line]) {
        for (position, line) in lines.iter().enumerate().rev() {
            for cell in cells(pattern(line.place), self.amounts.len()) {
                self.winners[cell] = position as u16;
                self.steps += steps::PAINT;
            }
        }
    }

    /// A binary tournament: the larger of two random targets whose surplus has this `sign`.
    fn likely_largest(&mut self, surpluses: &[i64], sign: i64) -> Option<usize> {
        let side = Vec::from_iter((0..self.targets).filter(|&at| sign * surpluses[at] > 0));
        let drawn = [self.rng.choice(&side)?, self.rng.choice(&side)?];
        drawn.into_iter().copied().max_by_key(|&target| sign * surpluses[target])
    }

    /// Offers the patterns within a random part of a rule whose target has too much.
    fn attempt(
        &mut self,
        draft: &Draft,
        aim: &Aim,
        penalties: &[i64],
        offers: &mut Offers,
    ) -> Option<()> {
        let surpluses = Vec::from_iter(draft.amounts.iter().zip(&aim.wanted).map(|(a, w)| a - w));
        self.steps += steps::ATTEMPT + steps::ATTEMPT_PER_TARGET * self.targets as u64;
        let giver = self.likely_largest(&surpluses, 1)?;
        let taker = self.likely_largest(&surpluses, -1)?;
        let givers_rules = (0..draft.lines.len()).filter(|&at| draft.lines[at].target == giver);
        let chosen = self.rng.choice(Vec::from_iter(givers_rules))?;

        let mut base = pattern(draft.lines[chosen].place);
        let mut free = Vec::from_iter((0..self.order.len()).map(|bit| 1u32 << bit));
        free.retain(|bit| base.mask & bit == 0);
        self.rng.shuffle(&mut free);
        let needed = surpluses[giver].min(-surpluses[taker]);
        while free.len() > VARIED_BITS && ALL >> base.mask.count_ones() > OVERSIZE * needed {
            base = base.fixing(free.pop()?, self.rng.u32(..));
        }
        free.truncate(VARIED_BITS);

        let position = self.rng.usize(..=chosen);
        let score = penalties.iter().sum::<i64>() + aim.for_moving(draft.moved);
        let mut attempt =
            Attempt { draft, aim, penalties, score, taker, position, givers: Vec::new() };
        let takings = self.takings(&mut attempt, base, &free)?;
        let per_pattern = steps::OFFER + steps::OFFER_PER_GIVER * attempt.givers.len() as u64;
        self.steps += 3u64.pow(free.len() as u32) * per_pattern;
        attempt.offer_within(base, &free, &takings, offers);
        Some(())
    }

    /// What the further rule would take from `base` for each value of the `varied` bits, the last
    /// of which is the highest in the index. There is no result if more than [`MOST_GIVERS`]
    /// targets would lose cells.
    fn takings(
        &mut self,
        attempt: &mut Attempt,
        base: Cube<u32>,
        varied: &[u32],
    ) -> Option<Vec<Takings>> {
        let mut takings = vec![Takings::default(); 1 << varied.len()];
        for cell in cells(base, self.amounts.len()) {
            let winner = usize::from(self.winners[cell]);
            let giver = attempt.draft.lines[winner].target;
            self.steps += steps::ATTEMPT_PER_CELL;
            if winner < attempt.position || giver == attempt.taker {
                continue;
            }
            let column = attempt.givers.iter().position(|&known| known == giver);
            let column = column.unwrap_or(attempt.givers.len());
            if column == MOST_GIVERS {
                return None;
            } else if column == attempt.givers.len() {
                attempt.givers.push(giver);
            }
            let is_set = |bit: &u32| usize::from(cell as u32 & bit != 0);
            let row = &mut takings[varied.iter().rfold(0, |index, bit| index << 1 | is_set(bit))];
            let leaves = i64::from(self.old_targets[cell] == Some(giver));
            let returns = i64::from(self.old_targets[cell] == Some(attempt.taker));
            row.from[column] += self.amounts[cell];
            row.moved += (leaves - returns) * self.amounts[cell];
            row.is_forbidden |= self.is_protected[cell] && leaves == 1;
        }
        Some(takings)
    }
}

impl Attempt<'_> {
    /// Offers each pattern that `cube` becomes when the `varied` bits are 0, 1 or `*`.
    fn offer_within(
        &self,
        cube: Cube<u32>,
        varied: &[u32],
        takings: &[Takings],
        offers: &mut Offers,
    ) {
        let Some((&bit, others)) = varied.split_last() else {
            return self.offer(cube, &takings[0], offers);
        };
        let (zeros, ones) = takings.split_at(takings.len() / 2);
        self.offer_within(cube.fixing(bit, 0), others, zeros, offers);
        self.offer_within(cube.fixing(bit, bit), others, ones, offers);
        let both = Vec::from_iter(zeros.iter().zip(ones).map(|(zero, one)| zero.sum(one)));
        self.offer_within(cube, others, &both, offers);
    }

    fn offer(&self, cube: Cube<u32>, takings: &Takings, offers: &mut Offers) {
        let Self { draft, aim, penalties, taker, .. } = *self;
        let change = |target: usize, amount| {
            aim.penalty(target, draft.amounts[target] + amount) - penalties[target]
        };
        let mut score = self.score + aim.for_moving(takings.moved);
        let mut taken = 0;
        for (&giver, &amount) in self.givers.iter().zip(&takings.from) {
            score += change(giver, -amount);
            taken += amount;
        }
        if taken > 0 && !takings.is_forbidden {
            let line = Line { place: place(cube), target: taker };
            offers.offer(score + change(taker, taken), line, || self.position);
        }
    }
}

impl Space for Grid {
    fn cube(&self, place: Place) -> Cube<u128> {
        let scatter = |word: u32| {
            let bits = self.order.iter().rev().enumerate();
            bits.map(|(at, bit)| u128::from(word >> at & 1) << bit).sum()
        };
        Cube { value: scatter(pattern(place).value), mask: scatter(pattern(place).mask) }
    }

    fn loaded(&self) -> &[Line] {
        &self.loaded
    }

    fn measure(&mut self, lines: Vec<Line>) -> Draft {
        self.paint(&lines);
        let mut amounts = vec![0; self.targets];
        let mut moved = 0;
        let mut is_forbidden = false;
        let is_mending = !self.loaded.is_empty();
        for (cell, &amount) in self.amounts.iter().enumerate() {
            let target = lines[usize::from(self.winners[cell])].target;
            amounts[target] += amount;
            if is_mending && self.old_targets[cell] != Some(target) {
                moved += amount;
                is_forbidden |= self.is_protected[cell];
            }
        }
        self.steps += steps::DRAFT + steps::DRAFT_PER_CELL * self.amounts.len() as u64;
        Draft { lines, amounts, moved, is_forbidden }
    }

    fn propose(&mut self, draft: &Draft, aim: &Aim, offers: &mut Offers) {
        self.paint(&draft.lines);
        // The generator is seeded from the draft alone, so the budget does not change which lists
        // are found.
        let mix = |seed: u64, line: &Line| seed.rotate_left(13) ^ u64::from(line.place.0);
        self.rng = Rng::with_seed(draft.lines.iter().fold(0, mix));
        let penalties = aim.penalties(draft);
        for _ in 0..ATTEMPTS_PER_DRAFT {
            self.attempt(draft, aim, &penalties, offers);
        }
    }

    fn steps(&self) -> u64 {
        self.steps
    }
}

/// The bits that the `loaded` rules compare, and more of the `evenest` until there are so many
/// `bits`.
fn order_of(bits: usize, evenest: &[u32], loaded: &[Rule]) -> Option<Vec<u32>> {
    let needed = loaded.iter().fold(0, |bits, rule| bits | rule.cube.mask);
    let mut order = evenest.to_vec();
    order.shared_sort_by_key(|bit| needed >> bit & 1 == 0);
    order.truncate(bits.max(needed.count_ones() as usize));
    order.shared_sort_by(|a, b| b.cmp(a));
    (order.len() <= MOST_BITS).then_some(order)
}

/// Appends the traffic of each cell of `branch`.
fn add_cells(forecast: &Forecast, branch: Branch, amounts: &mut Vec<i64>) {
    match forecast.halves(&branch) {
        Some(halves) => halves.into_iter().for_each(|half| add_cells(forecast, half, amounts)),
        None => amounts.push((branch.share * ALL as f64) as i64),
    }
}

/// In a grid, a place is the mask of a pattern above its value.
fn place(pattern: Cube<u32>) -> Place {
    Place(pattern.mask << MOST_BITS | pattern.value)
}

fn pattern(Place(place): Place) -> Cube<u32> {
    Cube { value: place & ((1 << MOST_BITS) - 1), mask: place >> MOST_BITS }
}

/// The cells of `pattern`, in a grid of `count` cells.
fn cells(pattern: Cube<u32>, count: usize) -> impl Iterator<Item = usize> {
    let free = (count as u32 - 1) & !pattern.mask;
    let subsets =
        std::iter::successors(Some(free), move |&subset| Some(subset.checked_sub(1)? & free));
    subsets.map(move |subset| (pattern.value | subset) as usize)
}
