//! Which drafts a beam prefers, and the best further rules that it has been offered.
//!
//! A target's *surplus* is the traffic that it gets, less what it should. A draft's *score* is a
//! sum of penalties, one for each surplus, and lower is better. Scores are whole numbers, so that
//! drafts with the same surpluses have the very same score, and only one of them is kept.

use std::collections::BTreeMap;

use tcam_approx::Metric;
use tcam_core::internal::floats::rough_log2;

use super::draft::{Draft, Line};
use crate::goal::{ALL, Goal};

/// A penalty of one, in the units of a score.
const ONE: f64 = (1u64 << 32) as f64;

/// How a penalty grows with the surplus.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Penalty {
    /// The penalty is log2(scaled |surplus| + `floor`), where the largest surplus scales to one.
    /// That favors rules that make one target nearly right, so that it needs no further rule.
    Digits { floor: f64 },
    /// It is the square, which favors the drafts that are close already.
    Squares,
}

pub(crate) struct Aim {
    /// The units that each target should get.
    pub(crate) wanted: Vec<i64>,
    penalty: Penalty,
    /// The weight of each target's surplus, such that the largest in the best draft counts as one.
    scales: Vec<f64>,
    /// The penalty for a unit that moves without bringing a target closer.
    waste_weight: f64,
}

impl Aim {
    /// The aim for the drafts that follow the `best` one so far.
    pub(crate) fn new(goal: &Goal, penalty: Penalty, waste_weight: f64, best: &Draft) -> Self {
        let wanted = Vec::from_iter(goal.shares.iter().map(|share| (share * ALL as f64) as i64));
        let weight = |&wanted: &i64| match goal.metric {
            Metric::Overload => 1.0 / wanted.max(1) as f64,
            _ => 1.0,
        };
        let mut largest = f64::MIN_POSITIVE;
        for (amount, wanted) in best.amounts.iter().zip(&wanted) {
            largest = largest.max((amount - wanted).abs().max(1) as f64 * weight(wanted));
        }
        let scales = wanted.iter().map(|wanted| weight(wanted) / largest).collect();
        Self { wanted, penalty, scales, waste_weight: waste_weight / ALL as f64 }
    }

    /// The penalty of `target` when it gets `amount`.
    #[inline]
    pub(crate) fn penalty(&self, target: usize, amount: i64) -> i64 {
        /// A larger penalty would tell no more, and the sum of all could overflow.
        const LARGEST: f64 = 1e5;
        let surplus = (amount - self.wanted[target]).abs() as f64;
        let scaled = surplus * self.scales[target];
        let own = match self.penalty {
            Penalty::Digits { floor } => rough_log2(scaled + floor),
            Penalty::Squares => (scaled * scaled).min(LARGEST),
        };
        // A useful move of x units lowers two absolute surpluses by x each. Half their sum cancels
        // the charge for moving, so only wasted moves cost anything.
        ((own + self.waste_weight * surplus / 2.0) * ONE) as i64
    }

    /// The penalty for `moved` units.
    #[inline]
    pub(crate) fn for_moving(&self, moved: i64) -> i64 {
        (self.waste_weight * moved as f64 * ONE) as i64
    }

    /// The penalty of each target in `draft`.
    pub(crate) fn penalties(&self, draft: &Draft) -> Vec<i64> {
        let amounts = draft.amounts.iter().enumerate();
        amounts.map(|(target, &amount)| self.penalty(target, amount)).collect()
    }
}

/// A further rule for a draft.
pub(crate) struct Offer {
    /// The index of the draft.
    draft: usize,
    line: Line,
    /// The number of the draft's rules that stand above it.
    position: usize,
}

impl Offer {
    /// The lines of its own one of the `drafts`, with the further rule.
    pub(crate) fn added_to(&self, drafts: &[Draft]) -> Vec<Line> {
        let (above, below) = drafts[self.draft].lines.split_at(self.position);
        [above, &[self.line], below].concat()
    }
}

/// The offers with the lowest scores so far.
pub(crate) struct Offers {
    /// The index of the draft that the next offers are for.
    pub(crate) draft: usize,
    ranked: BTreeMap<i64, Offer>,
    breadth: usize,
    /// An offer must be below this score.
    bar: i64,
}

impl Offers {
    pub(crate) fn new(breadth: usize) -> Self {
        Self { draft: 0, ranked: BTreeMap::new(), breadth, bar: i64::MAX }
    }

    #[inline]
    pub(crate) fn offer(&mut self, score: i64, line: Line, position: impl FnOnce() -> usize) {
        if score >= self.bar {
            return;
        }
        let draft = self.draft;
        self.ranked.entry(score).or_insert_with(|| Offer { draft, line, position: position() });
        if self.ranked.len() > self.breadth {
            self.bar = self.ranked.pop_last().expect("there are too many offers").0;
        }
    }

    /// The offers, from the best on.
    pub(crate) fn into_ranked(self) -> impl Iterator<Item = Offer> {
        self.ranked.into_values()
    }
}
