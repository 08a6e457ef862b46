//! What a search is asked, and exact counts of the given traffic.

use tcam_approx::Weights;

use crate::Error;
use crate::estimate::Estimator;
use crate::forecast::Forecast;
use crate::goal::Goal;
use crate::sample::Sample;
use crate::space::Rule;

/// The variance between periods is measured on a division of the traffic into so many parts.
const MEASURED_PARTS: usize = 8;

/// Counts each period exactly: for each, the shares that a list gives a number of targets.
pub(crate) type Counter<'a> = &'a dyn Fn(&[Rule], usize) -> Result<Vec<Vec<f64>>, Error>;

pub(crate) struct Problem<'a> {
    pub(crate) weights: &'a Weights,
    pub(crate) goal: &'a Goal,
    pub(crate) sample: &'a Sample,
    pub(crate) estimator: Estimator<'a>,
    pub(crate) counter: Counter<'a>,
    /// The rows of all periods, on which the time of a count depends.
    pub(crate) rows: usize,
}

impl Problem<'_> {
    /// The exact shares of all periods together that `rules` give so many `targets`.
    pub(crate) fn count(&self, rules: &[Rule], targets: usize) -> Result<Vec<f64>, Error> {
        Ok(self.pooled(&(self.counter)(rules, targets)?))
    }

    /// The mean error that a later period has by chance alone.
    pub(crate) fn noise(&self) -> f64 {
        self.estimator.noise(self.sample.variance)
    }

    /// The variance of the sample, for rules on the bits of this `forecast`. If whole networks rise
    /// and fall together, several periods show more of it than the rows' own variances sum to.
    pub(crate) fn variance(&self, forecast: &Forecast) -> Result<f64, Error> {
        let periods = &self.sample.periods;
        if periods.len() == 1 {
            return Ok(self.sample.variance);
        }
        let parts = forecast.divide(MEASURED_PARTS).into_iter().enumerate();
        let parts = Vec::from_iter(parts.map(|(target, cube)| Rule { cube, target }));
        let by_period = (self.counter)(&parts, parts.len())?;
        let pooled = self.pooled(&by_period);

        let mut squares = 0.0;
        for (shares, weight) in by_period.iter().zip(periods) {
            for (share, mean) in shares.iter().zip(&pooled) {
                squares += weight * (share - mean) * (share - mean);
            }
        }
        // A part with the share p has p(1 − p) times the variance.
        let spread: f64 = pooled.iter().map(|share| share * (1.0 - share)).sum();
        let shown = if spread > 0.0 { squares / (periods.len() - 1) as f64 / spread } else { 0.0 };
        Ok(shown.max(self.sample.variance))
    }

    /// The shares of all periods together, given those of each.
    fn pooled(&self, by_period: &[Vec<f64>]) -> Vec<f64> {
        let mut pooled = vec![0.0; by_period[0].len()];
        for (shares, weight) in by_period.iter().zip(&self.sample.periods) {
            for (sum, share) in pooled.iter_mut().zip(shares) {
                *sum += weight * share;
            }
        }
        pooled
    }
}
