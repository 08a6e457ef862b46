//! The least cost for each number of rules.

use alloc::vec::Vec;

use tcam_core::Word;

/// `costs[i]` is for at most `fewest + i` rules, so it never rises. With more rules than that, the
/// last cost stands. There is none if `fewest` is over the limit.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Curve<C> {
    pub(crate) fewest: usize,
    pub(crate) costs: C,
}

/// The `fewest` of something that no number of rules achieves.
pub(crate) const NEVER: usize = usize::MAX;

impl<A: Word> Curve<Vec<A>> {
    pub(crate) fn never() -> Self {
        Self { fewest: NEVER, costs: Vec::new() }
    }

    pub(crate) fn clear(&mut self) {
        self.fewest = NEVER;
        self.costs.clear();
    }

    pub(crate) fn view(&self) -> Curve<&[A]> {
        Curve { fewest: self.fewest, costs: &self.costs }
    }

    /// Lowers it, up to `limit` rules, to where `other` is with further `rules` and `cost`.
    pub(crate) fn lower(&mut self, other: Curve<&[A]>, rules: usize, cost: &A, limit: usize) {
        let fewest = other.fewest.saturating_add(rules);
        let usable = if fewest <= limit {
            other.costs.len().min((limit - fewest).saturating_add(1))
        } else {
            0
        };
        let new = other.costs[..usable].iter().map(|own| own.plus(cost));
        if self.costs.is_empty() || usable == 0 {
            self.fewest = self.fewest.min(fewest);
            return self.costs.extend(new);
        }

        let start = self.fewest.min(fewest);
        let end = (self.fewest + self.costs.len()).max(fewest + usable);
        let first = other.costs[0].plus(cost);
        let last = self.costs[self.costs.len() - 1].clone();
        self.costs.splice(..0, core::iter::repeat_n(first, self.fewest - start));
        self.costs.resize(end - start, last);
        self.fewest = start;
        // The curve now spans both. It falls to the other one where that is lower, and to its last
        // cost beyond it.
        let (beside, beyond) = self.costs[fewest - start..].split_at_mut(usable);
        for (own, new) in beside.iter_mut().zip(new) {
            if new < *own {
                *own = new;
            }
        }
        let least = other.costs[usable - 1].plus(cost);
        for own in beyond.iter_mut().take_while(|own| **own > least) {
            *own = least.clone();
        }
    }

    /// Drops the last costs while they are no lower than the one before.
    pub(crate) fn trim(&mut self) {
        while matches!(&self.costs[..], [.., before, last] if before == last) {
            self.costs.pop();
        }
    }
}

impl<'a, A> Curve<&'a [A]> {
    /// The cost for at most `rules`.
    pub(crate) fn at(self, rules: usize) -> Option<&'a A> {
        self.costs.get(rules.checked_sub(self.fewest)?).or(self.costs.last())
    }

    /// The number of rules of its last cost, which it must have.
    pub(crate) fn best(self) -> usize {
        self.fewest + self.costs.len() - 1
    }
}
