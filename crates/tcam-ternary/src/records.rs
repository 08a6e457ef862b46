//! The closest draft that the beams have made, for each number of rules.

use std::collections::BTreeMap;

use tcam_approx::{Metric, Weights};
use tcam_core::internal::SharedSort;

use crate::window::Window;
use crate::window::beam::Judge;
use crate::window::draft::{Draft, Line};

/// A target of the window.
struct Want {
    /// What it has beyond its ideal amount when its surplus is zero, in addresses.
    rounding: f64,
    /// Its ideal amount, in addresses.
    ideal: f64,
}

/// Errors are floats here, which is exact enough to compare drafts.
pub(crate) struct Records {
    metric: Metric,
    wants: Vec<Want>,
    /// The number of addresses in the window.
    size: f64,
    /// The error of the targets that are too small for the window.
    starved: f64,
    /// The result has at most `rule_count` rules, and drafts of up to `most_rules` are of use.
    rule_count: usize,
    most_rules: usize,
    /// Once a draft is this close, none with more rules is wanted.
    enough: f64,
    /// The error and the rules of the best draft, by its number of rules.
    best: BTreeMap<usize, (f64, Vec<Line>)>,
}

impl Records {
    /// No records yet, for a result of at most `most_rules` rules. No table needs more than
    /// `longest`.
    pub(crate) fn new(
        weights: &Weights,
        window: &Window,
        metric: Metric,
        most_rules: usize,
        longest: usize,
        enough: f64,
    ) -> Self {
        let size = (1u64 << window.bits) as f64;
        let mut ideals = Vec::from_iter(weights.shares().map(|share| share.to_f64() * size));
        let mut wants = Vec::new();
        for (target, &part) in window.targets.iter().zip(&window.parts) {
            let ideal = std::mem::take(&mut ideals[target.index()]);
            wants.push(Want { rounding: part as f64 - ideal, ideal });
        }
        let starved = ideals
            .into_iter()
            .fold(0.0, |error, ideal| metric.combine(error, -ideal / size, ideal / size));
        let rule_count = most_rules.min(longest);
        let most_rules = most_rules.min(window.prefix_rules);
        Self { metric, wants, size, starved, rule_count, most_rules, enough, best: BTreeMap::new() }
    }

    fn error(&self, draft: &Draft) -> f64 {
        let mut error = self.starved;
        for (want, &surplus) in self.wants.iter().zip(&draft.surpluses) {
            let surplus = surplus as f64 + want.rounding;
            error = self.metric.combine(error, surplus / self.size, want.ideal / self.size);
        }
        error
    }

    /// The numbers of rules whose records are within `error`, from the fewest up.
    pub(crate) fn within(&self, error: f64) -> impl Iterator<Item = usize> {
        self.best.iter().filter(move |(_, record)| record.0 <= error).map(|(rules, _)| *rules)
    }

    /// The records of at most `rules` rules that could be within `error`, the closest first, and of
    /// equals the shortest.
    pub(crate) fn best_first(&self, rules: usize, error: f64) -> Vec<&[Line]> {
        let mut records = Vec::from_iter(self.best.range(..=rules).map(|(_, record)| record));
        // In a wider space than the window, a record is off by far more than the last prefix
        // tables.
        records.retain(|record| record.0 <= 2.0 * error + f64::EPSILON / 16.0);
        records.shared_sort_by(|a, b| a.0.total_cmp(&b.0));
        records.into_iter().map(|(_, lines)| &lines[..]).collect()
    }
}

impl Judge for Records {
    fn see(&mut self, draft: &Draft) {
        let rules = draft.lines.len();
        let error = self.error(draft);
        if self.best.get(&rules).is_none_or(|record| error < record.0) {
            self.best.insert(rules, (error, draft.lines.clone()));
        }
        if draft.is_exact() {
            // No draft is closer, so only a shorter one could be of use.
            self.most_rules = rules - 1;
        } else if error <= self.enough {
            self.most_rules = rules;
        }
    }

    fn most_rules(&self) -> usize {
        self.most_rules
    }

    fn rule_count(&self) -> usize {
        self.rule_count
    }
}
