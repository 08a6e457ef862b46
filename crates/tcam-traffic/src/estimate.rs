//! The error that a list can be expected to have in a later period.
//!
//! The forecast gives the targets certain shares, and the sample shows others. The later shares are
//! expected between the two: at the forecast's if the difference is no more than noise, and at the
//! sample's if it is far more. That is a shrinkage estimate in the manner of James and Stein. The
//! shares scatter around it by the noise of the later period, plus that of the sample. For a blind
//! table, only the trusted part of the sample's noise counts. The estimate is the mean error of
//! simulated periods.

use tcam_core::internal::Rng;

use crate::Origin;
use crate::goal::Goal;
use crate::tally::Shares;

/// The number of simulated periods.
const DRAWS: usize = 400;
/// The least part of the sample's noise that the estimate for a blind table has. Such a table has
/// not been fitted to that noise, but the traffic can be uneven in ways that the noise hides.
const BLIND_DOUBT: f64 = 0.3;

pub(crate) struct Estimator<'a> {
    goal: &'a Goal,
    periods: usize,
    /// For each simulated period, how far each target's share strays if the variance is one.
    draws: Vec<Vec<f64>>,
}

impl<'a> Estimator<'a> {
    /// The estimator for a sample of so many `periods`.
    pub(crate) fn new(goal: &'a Goal, periods: usize) -> Self {
        let mut rng = Rng::with_seed(1);
        // The sum of twelve uniform draws is nearly normal, and is the same on every platform.
        let mut normal = || (0..12).map(|_| rng.f64()).sum::<f64>() - 6.0;
        let mut draws = Vec::new();
        while draws.len() < DRAWS {
            // Each target's volume strays by itself, and the shares must then sum to one again.
            let mut draw = Vec::from_iter(goal.shares.iter().map(|share| normal() * share.sqrt()));
            let sum: f64 = draw.iter().sum();
            for (deviation, share) in draw.iter_mut().zip(&goal.shares) {
                *deviation -= share * sum;
            }
            // The draws come in antithetic pairs, so no shares beat the wanted ones by luck.
            draws.push(draw.iter().map(|deviation| -deviation).collect());
            draws.push(draw);
        }
        Self { goal, periods, draws }
    }

    /// The mean error of a table that is right in the long run, for a sample of this `variance`.
    pub(crate) fn noise(&self, variance: f64) -> f64 {
        self.mean_error(&self.goal.shares, variance * self.periods as f64)
    }

    /// The estimate for a list that gives these `shares`, in a sample of this `variance`.
    pub(crate) fn expected_error(&self, shares: &Shares, origin: Origin, variance: f64) -> f64 {
        let pairs = shares.sampled.iter().zip(&shares.forecast);
        let mut squared_distance = 0.0;
        let mut by_chance = 0.0;
        for (&sampled, &forecast) in pairs.clone() {
            squared_distance += (sampled - forecast) * (sampled - forecast);
            by_chance += variance * sampled.max(forecast) * (1.0 - sampled.min(forecast));
        }
        let trust =
            if squared_distance > by_chance { 1.0 - by_chance / squared_distance } else { 0.0 };
        let blend = |(sampled, forecast)| trust * sampled + (1.0 - trust) * forecast;
        let center = Vec::from_iter(pairs.map(blend));

        let believed = if origin == Origin::Blind { trust.max(BLIND_DOUBT) } else { 1.0 };
        let scatter = variance * (self.periods as f64 + believed);
        let error = self.mean_error(&center, scatter);
        let neglect = self.goal.neglect(&center);
        if neglect == 0.0 {
            return error;
        }
        // What a small target lacks would drown in the noise of the large ones. It is off in every
        // period, however, so it comes on top of the noise that a fitted table has.
        let floor = self.mean_error(&self.goal.shares, variance * (self.periods + 1) as f64);
        error.max(floor + neglect.min(floor))
    }

    /// The mean error of shares that scatter around `center`. A target that should get the share p
    /// has p(1 − p) times this `variance`.
    fn mean_error(&self, center: &[f64], variance: f64) -> f64 {
        if variance == 0.0 {
            return self.goal.error(center);
        }
        let deviation = variance.sqrt();
        let mut shares = center.to_vec();
        let mut sum = 0.0;
        for draw in &self.draws {
            for (target, share) in shares.iter_mut().enumerate() {
                *share = center[target] + deviation * draw[target];
            }
            sum += self.goal.error(&shares);
        }
        sum / self.draws.len() as f64
    }
}
