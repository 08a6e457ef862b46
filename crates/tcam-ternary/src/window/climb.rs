//! A short random walk that looks for a good next rule.
//!
//! A draft's *score* is the sum over its targets of lg(|surplus| + floor): about the number of
//! binary digits that are still wrong. A prefix rule moves a power of two between two targets, and
//! mends about three digits. A ternary rule is partly hidden by the rules above it, and takes from
//! several below it. So it can move many different amounts, and the best of them mends about seven.

use tcam_core::internal::Rng;
use tcam_core::internal::floats::rough_log2;

use super::draft::{Draft, Line};
use super::overlaps::Overlaps;

/// A walk has this many steps, and one more for each target up to the limit, as a rule that suits
/// more targets is harder to find.
const SHORTEST_WALK: usize = 30;
const LONGEST_WALK: usize = 200;
/// A step that worsens the score by this much is taken half of the time.
const TEMPERATURE: f64 = 0.5;
/// What each term of a cube adds to its score. Of two good rules, the one that overlaps less keeps
/// the later steps cheap.
const PRICE_OF_TERM: f64 = 0.004;

/// A new rule at its best position in a draft.
#[derive(Clone, Copy)]
struct Choice {
    line: Line,
    position: usize,
    /// The change in the score.
    cost: f64,
}

pub(super) struct Climber {
    pub(super) rng: Rng,
    pub(super) overlaps: Overlaps,
    /// A surplus far below this counts as none.
    pub(super) floor: f64,
    /// Every bit of the window.
    all_bits: u64,
    /// What the rule under trial takes from each target. It is all zeros between trials.
    taken: Vec<i64>,
}

impl Climber {
    pub(super) fn new(bits: u32, targets: usize, seed: u64) -> Self {
        Self {
            rng: Rng::with_seed(seed),
            overlaps: Overlaps::new(bits),
            floor: 1.0,
            all_bits: (1 << bits) - 1,
            taken: vec![0; targets],
        }
    }

    pub(super) fn score(&self, draft: &Draft) -> f64 {
        draft.surpluses.iter().map(|&surplus| self.digits(surplus)).sum()
    }

    #[inline]
    fn digits(&self, surplus: i64) -> f64 {
        rough_log2(surplus.abs() as f64 + self.floor)
    }

    /// `draft` with the best further rule that one walk meets, unless none moves any address.
    pub(super) fn extend(&mut self, draft: &Draft) -> Option<Draft> {
        let start = self.first_guess(draft);
        let mut current = self.place(draft, start);
        let mut best = current;
        for _ in 0..LONGEST_WALK.min(SHORTEST_WALK + draft.surpluses.len()) {
            let line = self.vary(current.line);
            let next = self.place(draft, line);
            let allowance = -TEMPERATURE * rough_log2(1.0 - self.rng.f64());
            if next.cost < current.cost + allowance {
                current = next;
            }
            if current.cost < best.cost {
                best = current;
            }
        }
        best.cost.is_finite().then(|| self.insert(draft, best))
    }

    /// A rule for a target that lacks many addresses. It lies inside a rule of a target that has
    /// many too many, and is one to four times as large as what one of the two is off by.
    fn first_guess(&mut self, draft: &Draft) -> Line {
        let giver = self.likely_largest(draft, 1);
        let taker = self.likely_largest(draft, -1);
        let givers = draft.lines.iter().filter(|line| line.target == giver);
        let chosen = self.rng.usize(..givers.clone().count().max(1));
        let mut cube = givers.clone().nth(chosen).unwrap_or(&draft.lines[0]).cube;

        let amount = draft.surpluses[if self.rng.bool() { giver } else { taker }].abs();
        let size = amount.max(1) << self.rng.u32(0..=2);
        while self.overlaps.size(cube) > size {
            let bit = self.rng.any_bit(self.all_bits & !cube.mask);
            cube = cube.fixing(bit, self.rng.u64(..));
        }
        Line { cube, target: taker }
    }

    /// Of k targets that are drawn at random, the one whose surplus times `sign` is the largest.
    fn likely_largest(&mut self, draft: &Draft, sign: i64) -> usize {
        let targets = draft.surpluses.len();
        self.overlaps.steps += targets as u64;
        let drawn = (0..targets).map(|_| self.rng.usize(..targets));
        drawn.max_by_key(|&target| sign * draft.surpluses[target]).unwrap_or_default()
    }

    /// Makes one random change to a rule, and a third of the time goes on.
    fn vary(&mut self, Line { mut cube, mut target }: Line) -> Line {
        loop {
            let fixed = self.rng.any_bit(cube.mask);
            let free = self.rng.any_bit(self.all_bits & !cube.mask);
            // The changes are to flip a fixed bit, to move one, to free one, to fix one, and to
            // take another target.
            match self.rng.u8(..16) {
                0..4 => cube.value ^= fixed,
                4..9 => cube = cube.freeing(fixed).fixing(free, self.rng.u64(..)),
                9..12 => cube = cube.freeing(fixed),
                12..15 => cube = cube.fixing(free, self.rng.u64(..)),
                _ => target = self.rng.usize(..self.taken.len()),
            }
            if self.rng.u8(..3) > 0 {
                return Line { cube, target };
            }
        }
    }

    /// Finds the best position for `line`. It starts below all rules, and each rule that it rises
    /// above gives up what it wins of the cube. The cost is infinite if it takes nothing.
    fn place(&mut self, draft: &Draft, line: Line) -> Choice {
        debug_assert!(self.taken.iter().all(|&taken| taken == 0));
        let mut best = Choice { line, position: 0, cost: f64::INFINITY };
        let Some(terms) = self.overlaps.measure(&draft.lines, line.cube) else { return best };
        let own = draft.surpluses[line.target];
        let mut gained = 0;
        let mut others_cost = PRICE_OF_TERM * terms as f64 - self.digits(own);
        for overlap in self.overlaps.found.iter().rev() {
            let giver = draft.lines[overlap.position].target;
            if giver == line.target || overlap.addresses == 0 {
                continue;
            }
            let before = draft.surpluses[giver] - self.taken[giver];
            others_cost += self.digits(before - overlap.addresses) - self.digits(before);
            self.taken[giver] += overlap.addresses;
            gained += overlap.addresses;
            let cost = others_cost + self.digits(own + gained);
            if cost < best.cost {
                best = Choice { line, position: overlap.position, cost };
            }
        }
        for overlap in &self.overlaps.found {
            self.taken[draft.lines[overlap.position].target] = 0;
        }
        best
    }

    fn insert(&mut self, draft: &Draft, Choice { line, position, .. }: Choice) -> Draft {
        let mut longer = draft.clone();
        self.overlaps.steps += (draft.lines.len() + draft.surpluses.len()) as u64;
        self.overlaps.measure(&draft.lines, line.cube);
        // The rule may go anywhere from `highest` to `position` with the same effect. The choice
        // matters to later rules, so it is left to chance.
        let mut highest = 0;
        for overlap in &self.overlaps.found {
            if overlap.position >= position {
                longer.surpluses[draft.lines[overlap.position].target] -= overlap.addresses;
                longer.surpluses[line.target] += overlap.addresses;
            } else if overlap.addresses > 0 {
                highest = overlap.position + 1;
            }
        }
        debug_assert_eq!(longer.surpluses.iter().sum::<i64>(), 0);
        longer.lines.insert(self.rng.usize(highest..=position), line);
        longer
    }
}
