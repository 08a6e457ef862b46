//! Making candidates: the blind tables and the beams' lists, each with its estimate.

use tcam_core::internal::Monitor;

use crate::beam::{self, Task};
use crate::candidate::{Candidate, Limits, Movement};
use crate::forecast::{Forecast, Smoothing};
use crate::problem::Problem;
use crate::settings::{Kind, Settings};
use crate::space::grid::Grid;
use crate::space::trie::Trie;
use crate::space::{Baseline, Rule, Space};
use crate::tally::{Shares, Tally};
use crate::{Error, Origin, blind};

/// A branch is not divided if its traffic is below this part of the noise.
const FINEST_OF_NOISE: f64 = 1.0 / 64.0;
/// But it is divided down to this part of the smallest share, so that every target can be served.
const FINEST_OF_SHARE: f64 = 1.0 / 8.0;

/// A space that a search can run in, by the order in which it looks at the bits.
#[derive(Debug, Clone, PartialEq, Eq)]
enum Layout {
    Trie(Vec<u32>),
    Grid(Vec<u32>),
}

impl Layout {
    fn order(&self) -> Vec<u32> {
        let (Self::Trie(order) | Self::Grid(order)) = self;
        order.clone()
    }
}

pub(crate) struct Explorer<'a> {
    pub(crate) settings: &'a Settings,
    pub(crate) problem: &'a Problem<'a>,
    pub(crate) monitor: Monitor<'a>,
    /// The variance of the sample for each order of the bits so far. It takes a count of all rows.
    variances: Vec<(Vec<u32>, f64)>,
}

impl<'a> Explorer<'a> {
    pub(crate) fn new(settings: &'a Settings, problem: &'a Problem, monitor: Monitor<'a>) -> Self {
        Self { settings, problem, monitor, variances: Vec::new() }
    }

    /// The candidates that owe nothing to a loaded table. There is at least one.
    pub(crate) fn fresh(&mut self, limits: Limits) -> Result<Vec<Candidate>, Error> {
        let blind = blind::tables(self.problem, self.settings, limits, &mut self.monitor)?;
        let task = Task { goal: self.problem.goal, baseline: None, limits };
        self.explore(&task, Smoothing::On, blind)
    }

    /// The lists that fit the sample as it is, with all of its noise.
    pub(crate) fn overfitted(&mut self, limits: Limits) -> Result<Vec<Candidate>, Error> {
        let task = Task { goal: self.problem.goal, baseline: None, limits };
        self.explore(&task, Smoothing::Off, Vec::new())
    }

    /// The lists that the beams make of a loaded table. There are none if no space holds it.
    pub(crate) fn mended(&mut self, task: &Task) -> Result<Vec<Candidate>, Error> {
        self.explore(task, Smoothing::On, Vec::new())
    }

    /// A loaded table as a candidate, and the shares that the forecast expects of it. It must match
    /// every address, and have only present targets. If no space holds it, it has no forecast, and
    /// its `given` shares stand in for that.
    pub(crate) fn loaded(
        &mut self,
        rules: &[Rule],
        given: &[f64],
    ) -> Result<(Candidate, Vec<f64>), Error> {
        let Problem { goal, sample, .. } = *self.problem;
        let (shares, variance) = match self.layouts(rules).first() {
            Some(layout) => {
                let forecast = Forecast::new(sample, layout.order(), Smoothing::On);
                (Tally::new(&forecast).shares(rules, goal.targets()), self.variance(&forecast)?)
            }
            None => (Shares { forecast: given.into(), sampled: given.into() }, sample.variance),
        };
        Ok((self.judged(rules.into(), Origin::Loaded, &shares, variance), shares.forecast))
    }

    /// Runs the beams in each space, and judges their lists. The `blind` tables are judged in the
    /// first space, since they are placed in its order.
    fn explore(
        &mut self,
        task: &Task,
        smoothing: Smoothing,
        mut blind: Vec<Vec<Rule>>,
    ) -> Result<Vec<Candidate>, Error> {
        let sample = self.problem.sample;
        // Ternary rules are looked for in two tries and a grid.
        let spaces = if self.settings.kind == Kind::Ternary { 3 } else { 1 };
        let mut candidates = Vec::new();
        for layout in self.layouts(task.baseline.map_or(&[], |baseline| baseline.rules)) {
            if self.monitor.is_halted() && blind.is_empty() {
                break;
            }
            let forecast = Forecast::new(sample, layout.order(), Smoothing::On);
            let mut space = match smoothing {
                Smoothing::On => self.space(&layout, &forecast, task.baseline),
                Smoothing::Off => {
                    let unsmoothed = Forecast::new(sample, layout.order(), smoothing);
                    self.space(&layout, &unsmoothed, task.baseline)
                }
            };
            let effort = self.settings.effort / spaces;
            let lists = beam::run(&mut *space, task, effort, &mut self.monitor);

            let variance = self.variance(&forecast)?;
            let mut tally = Tally::new(&forecast);
            let mut judged = |rules: Vec<Rule>, origin| {
                let shares = tally.shares(&rules, task.goal.targets());
                self.judged(rules, origin, &shares, variance)
            };
            for rules in std::mem::take(&mut blind) {
                candidates.push(judged(rules, Origin::Blind));
            }
            for (rules, movement) in lists {
                candidates.push(Candidate { movement, ..judged(rules, Origin::Fitted) });
            }
        }
        Ok(candidates)
    }

    /// The spaces of the search that hold these `loaded` rules.
    fn layouts(&self, loaded: &[Rule]) -> Vec<Layout> {
        let sample = self.problem.sample;
        let mut orders = self.settings.orders(sample.bits);
        orders.retain(|order| Trie::holds(order, loaded));
        let mut layouts = Vec::from_iter(orders.into_iter().map(Layout::Trie));
        if self.settings.kind == Kind::Ternary {
            layouts.extend(Grid::order(&sample.evenest_bits(), loaded).map(Layout::Grid));
        }
        layouts
    }

    fn space(
        &self,
        layout: &Layout,
        forecast: &Forecast,
        baseline: Option<&Baseline>,
    ) -> Box<dyn Space> {
        let goal = self.problem.goal;
        let targets = goal.targets();
        if let Layout::Grid(_) = layout {
            return Box::new(Grid::new(forecast, baseline, targets));
        }
        let noise = (forecast.variance() / targets as f64).sqrt();
        let positive = goal.shares.iter().copied().filter(|&share| share > 0.0);
        let finest = (FINEST_OF_NOISE * noise).min(FINEST_OF_SHARE * positive.fold(1.0, f64::min));
        Box::new(Trie::new(forecast, finest, baseline, targets))
    }

    /// The variance of the sample, for rules on the bits of this `forecast`.
    fn variance(&mut self, forecast: &Forecast) -> Result<f64, Error> {
        if let Some((_, known)) = self.variances.iter().find(|(order, _)| *order == forecast.order)
        {
            return Ok(*known);
        }
        let variance = self.problem.variance(forecast)?;
        self.variances.push((forecast.order.clone(), variance));
        Ok(variance)
    }

    /// The candidate for `rules`, which give these `shares`.
    fn judged(
        &self,
        rules: Vec<Rule>,
        origin: Origin,
        shares: &Shares,
        variance: f64,
    ) -> Candidate {
        Candidate {
            rules,
            origin,
            shares: shares.sampled.clone(),
            expected_error: self.problem.estimator.expected_error(shares, origin, variance),
            movement: Movement::default(),
        }
    }
}
