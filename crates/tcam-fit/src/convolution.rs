//! The best way to share rules between two subtrees, for every total.
//!
//! Trying every split would take quadratic time. But each cost lies on or above its curve's convex
//! hull, and for one total the sum of the two hulls is convex in the split. So once that sum has
//! risen to the best cost found, it stays there, and no split further out can be better.
//!
//! ```text
//!   cost  ·       ·                 ·      · the cost of a split
//!         ╲   ·          ·        ╱        ╲ the hulls' sum
//!   best ──╲──────────·─────────╱──
//!           ╲___             _╱
//!               ‾‾‾‾‾‾‾‾‾‾‾‾‾      split
//!           |←   tried splits  →|
//! ```

use alloc::vec::Vec;

use tcam_core::Word;
use tcam_core::internal::Stack;

/// Beside a curve this short, every split is tried.
const SHORT: usize = 12;

/// Appends the least `left[i] + right[total - i]` for the first `totals` totals. No curve may rise.
pub(crate) fn convolve<A: Word>(left: &[A], right: &[A], totals: usize, sums: &mut Vec<A>) {
    debug_assert!([left, right].iter().all(|curve| curve.is_sorted_by(|a, b| a >= b)));
    let hulls = (left.len().min(right.len()) > SHORT).then(|| (hull(left), hull(right)));
    let mut best_split = 0;
    for total in 0..totals.min(left.len() + right.len() - 1) {
        let first = total.saturating_sub(right.len() - 1);
        let last = total.min(left.len() - 1);
        let cost = |split: usize| left[split].plus(&right[total - split]);
        let Some((left_hull, right_hull)) = &hulls else {
            sums.extend((first..=last).map(cost).min());
            continue;
        };

        let start = best_split.clamp(first, last);
        let mut best = cost(start);
        best_split = start;
        // This tries a split, and returns whether one further out can still be better.
        let mut goes_on = |split: usize| {
            if left_hull[split].plus(&right_hull[total - split]) >= best {
                return false;
            } else if cost(split) < best {
                best = cost(split);
                best_split = split;
            }
            true
        };
        for split in start + 1..=last {
            if !goes_on(split) {
                break;
            }
        }
        for split in (first..start).rev() {
            if !goes_on(split) {
                break;
            }
        }
        sums.push(best);
    }
}

/// What a curve falls with each of some steps: `whole + rest / steps`.
struct Slope<A> {
    whole: A,
    rest: u64,
    steps: u64,
}

impl<A: Word> Slope<A> {
    fn between(costs: &[A], from: usize, to: usize) -> Self {
        let fall = costs[from].minus(&costs[to]);
        let steps = u32::try_from(to - from).expect("a curve fits in memory");
        let (whole, rest) = if steps == 1 { (fall, 0) } else { fall.divided(steps) };
        Self { whole, rest: rest.into(), steps: steps.into() }
    }

    fn is_steeper_than(&self, other: &Self) -> bool {
        (&self.whole, self.rest * other.steps) > (&other.whole, other.rest * self.steps)
    }
}

/// The lower convex hull of `costs`, rounded down.
fn hull<A: Word>(costs: &[A]) -> Vec<A> {
    // Each side of the hull, with where it starts.
    let mut sides: Vec<(usize, Slope<A>)> = Vec::with_capacity(costs.len());
    for end in 1..costs.len() {
        let mut start = end - 1;
        let mut slope = Slope::between(costs, end - 1, end);
        while let Some((earlier, _)) =
            sides.pop_last_if(|(_, before)| slope.is_steeper_than(before))
        {
            start = earlier;
            slope = Slope::between(costs, earlier, end);
        }
        sides.push((start, slope));
    }

    let mut hull = Vec::with_capacity(costs.len());
    for (start, Slope { whole, rest, steps }) in sides {
        // The hull is `value + above / steps`.
        let mut value = costs[start].clone();
        let mut above = 0;
        for _ in 0..steps {
            hull.push(value.clone());
            let borrows = above < rest;
            value = value.minus(&whole).minus(&A::from(borrows.into()));
            above = above + if borrows { steps } else { 0 } - rest;
        }
    }
    hull.extend(costs.last().cloned());
    debug_assert!(hull.iter().zip(costs).all(|(hull, cost)| hull <= cost));
    hull
}

#[cfg(test)]
mod tests {
    use alloc::vec;

    use tcam_models::Rng;

    use super::*;

    #[test]
    fn it_equals_trying_every_split() {
        let mut rng = Rng::with_seed(1);
        for round in 0..3000 {
            let [left, right] = [0, 1].map(|_| {
                // Small steps make ties, and sorting most of them makes a curve nearly convex.
                let mut falls = Vec::from_iter(
                    (0..rng.usize(1..60)).map(|_| rng.u32(..[2, 9, 1 << 24][round % 3])),
                );
                let sorted = rng.usize(..=falls.len());
                falls[..sorted].sort_unstable_by(|a, b| b.cmp(a));
                Vec::from_iter((0..falls.len()).map(|at| falls[at..].iter().sum::<u32>()))
            });
            let mut expected = vec![u32::MAX; left.len() + right.len() - 1];
            for (i, j) in (0..left.len()).flat_map(|i| (0..right.len()).map(move |j| (i, j))) {
                expected[i + j] = expected[i + j].min(left[i] + right[j]);
            }
            let mut sums = Vec::new();
            convolve(&left, &right, usize::MAX, &mut sums);
            assert_eq!(sums, expected, "{left:?} {right:?}");
        }
    }
}
