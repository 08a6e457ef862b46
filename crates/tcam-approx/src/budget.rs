//! Trading rules against error.

use tcam_core::internal::SharedSort;
use tcam_core::{BigUint, Fraction, Width, Word};

use crate::bisection::Bisection;
use crate::ideal::Ideal;
use crate::max::MaxError;
use crate::overload::Overload;
use crate::total::TotalError;
use crate::{Approximation, Error, Metric, Weights};

impl Weights {
    /// The table of at most `rules` rules with the least error. Of those, it has the fewest rules.
    ///
    /// For [`Metric::Total`] that is Niagara, cut off. For the other metrics it is a binary search
    /// over the error, each step of which finds the fewest rules exactly.
    ///
    /// # Cost
    /// For `Total`, O(k + n log k) operations on big integers. For `Max`, O(W + log k) steps of
    /// O(Wk) word operations. For `Overload`, a step also divides k big integers.
    ///
    /// # Errors
    /// If `rules` is zero.
    ///
    /// ```
    /// # use tcam_approx::{Metric, Weights, Width};
    /// let (weights, width) = (Weights::new([2u32, 3, 3, 8])?, Width::<u32>::new(4)?);
    /// let parts = |metric| weights.closest(width, metric, 2).map(|a| a.partition().to_string());
    /// assert_eq!(parts(Metric::Max)?, "[0,0,4,12]");
    /// assert_eq!(parts(Metric::Total)?, "[0,8,0,8]");
    /// # Ok::<(), tcam_approx::Error>(())
    /// ```
    pub fn closest<A: Word>(
        &self,
        width: Width<A>,
        metric: Metric,
        rules: usize,
    ) -> Result<Approximation<A>, Error> {
        if rules == 0 {
            return Err(Error::NoRules);
        }
        if let Some(search) = self.bisection(width, metric) {
            return Ok(search.least_with(rules));
        }
        let mut niagara = TotalError::new(Ideal::new(self, width));
        for _ in 1..rules {
            if !niagara.add_rule() {
                break;
            }
        }
        Ok(niagara.approximation())
    }

    /// The search for a metric, unless that is the total error.
    fn bisection<A: Word>(&self, width: Width<A>, metric: Metric) -> Option<Box<dyn Bisection<A>>> {
        match metric {
            Metric::Max => Some(Box::new(MaxError::new(Ideal::new(self, width)))),
            Metric::Overload => Some(Box::new(Overload(Ideal::new(self, width)))),
            Metric::Total => None,
        }
    }

    /// The error that no table of this width is below.
    #[doc(hidden)]
    pub fn least_error<A: Word>(&self, width: Width<A>, metric: Metric) -> Fraction {
        match metric {
            Metric::Max | Metric::Total => self.scale(width).error(metric),
            Metric::Overload => {
                Overload(Ideal::new(self, width)).least_with(usize::MAX).error(metric)
            }
        }
    }

    /// The smallest table whose error is at most `error`. Of those, it has
    /// the least error. The method and the cost are those of [`closest`](Self::closest).
    ///
    /// # Errors
    /// If no table of this width is that close.
    ///
    /// ```
    /// # use tcam_approx::{Metric, Weights, Width};
    /// let weights = Weights::new([50u32, 30, 20])?;
    /// assert_eq!(weights.smallest(Width::IPV4, Metric::Max, &"0.5%".parse()?)?.rule_count(), 5);
    /// # Ok::<(), tcam_approx::Error>(())
    /// ```
    pub fn smallest<A: Word>(
        &self,
        width: Width<A>,
        metric: Metric,
        error: &Fraction,
    ) -> Result<Approximation<A>, Error> {
        let within = match self.bisection(width, metric) {
            Some(search) => {
                let simplest = search.simplest_within(error);
                simplest.map(|found| search.least_with(tcam_bitmatcher::rule_count(&found)))
            }
            None => {
                let ideal = Ideal::new(self, width);
                let ticks = ideal.to_ticks(error);
                let mut niagara = TotalError::new(ideal);
                while *niagara.error() > ticks && niagara.add_rule() {}
                (*niagara.error() <= ticks).then(|| niagara.approximation())
            }
        };
        let least = || Box::new(self.least_error(width, metric));
        within.ok_or_else(|| Error::Unreachable { width: width.bits(), least: least() })
    }

    /// How many targets must get addresses in any split within `error`, at any width.
    #[doc(hidden)]
    pub fn fewest_served(&self, metric: Metric, error: &Fraction) -> usize {
        let mut weights = Vec::from_iter(self.whole.iter());
        weights.shared_sort_by(Ord::cmp);
        let mut starved = BigUint::ZERO;
        for (lighter, weight) in weights.iter().enumerate() {
            starved += *weight;
            // The least error if this target and all lighter ones get nothing.
            let least = match metric {
                Metric::Max => Fraction::new((*weight).clone(), self.sum.clone()),
                Metric::Total => Fraction::new(&starved * 2u32, self.sum.clone()),
                Metric::Overload => Fraction::new(starved.clone(), &self.sum - &starved),
            };
            if least.is_some_and(|least| least > *error) {
                return weights.len() - lighter;
            }
        }
        1
    }

    /// The best table for each number of rules that lowers the error, from one rule to the least
    /// error of this width.
    ///
    /// Each item is computed when it is asked for, at the cost of one
    /// [`closest`](Self::closest) or, for `Total`, of one run of Bit Matcher.
    ///
    /// ```
    /// # use tcam_approx::{Metric, Weights, Width};
    /// let curve = Weights::new([13u32, 13, 6])?.curve(Width::IPV4, Metric::Max);
    /// let errors: Vec<_> = curve.map(|step| step.error(Metric::Max).to_string()).collect();
    /// assert_eq!(errors, ["19/32", "3/16", "3/32", "1/32", "0"]);
    /// # Ok::<(), tcam_approx::Error>(())
    /// ```
    pub fn curve<A: Word>(
        &self,
        width: Width<A>,
        metric: Metric,
    ) -> impl Iterator<Item = Approximation<A>> + Send + use<A> {
        let curve: Box<dyn Iterator<Item = _> + Send> = match self.bisection(width, metric) {
            Some(search) => {
                let first = search.least_with(1);
                Box::new(std::iter::successors(Some(first), move |last| search.next_after(last)))
            }
            None => {
                let mut niagara = TotalError::new(Ideal::new(self, width));
                let first = niagara.approximation();
                let rest =
                    std::iter::from_fn(move || niagara.add_rule().then(|| niagara.approximation()));
                Box::new(std::iter::once(first).chain(rest))
            }
        };
        curve
    }
}
