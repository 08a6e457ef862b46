//! The method whose shares count measured traffic.

use std::ops::ControlFlow;

use anyhow::{Result, anyhow};
use tcam_core::Target;
use tcam_core::internal::Observer;
use tcam_core::internal::readable::percent;
use tcam_formats::MatchBits;
use tcam_formats::internal::{SplitRules, TrafficReport};
use tcam_traffic::{Error, Origin, Search, Solution, TernaryTable};

use super::Outcome;
use super::earlier::Earlier;
use super::request::{Budget, Request};
use crate::inputs::traffic::warn_of_interface_identifiers;
use crate::inputs::weights::Input;
use crate::searching::{self, Effort, Kind};
use crate::stderr::count;

/// Another kind of rule is named if its estimate is below this part of the result's.
const NOTABLY_CLOSER: f64 = 0.9;
/// An error below the rounding of 16 bits is not worth other rules.
const ROUNDING: f64 = 1.0 / (1 << 17) as f64;
/// Beyond these sizes, trying the other kinds would take too much time or memory.
const MOST_TARGETS: usize = 64;
const MOST_ROWS: usize = 8_000_000;

struct Job<'a> {
    request: &'a Request<'a>,
    input: &'a Input,
    effort: Effort,
    loaded: Option<TernaryTable<u128, Target>>,
}

pub fn solve<'a>(
    request: &Request,
    input: &'a Input,
    earlier: Option<Earlier>,
    kind: Kind,
    effort: Effort,
) -> Result<Outcome<'a>> {
    if kind != Kind::TopBits {
        warn_of_interface_identifiers(input.block);
    }
    let loaded = earlier.as_ref().map(|earlier| earlier.placed(request, input)).transpose()?;
    let job = Job { request, input, effort, loaded };
    let (found, rivals) =
        rayon::join(|| job.solve(kind, &mut searching::observer()), || job.rivals(kind));
    let found = found?;

    let list = found.table().convert();
    let partition = list.to_partition(input.list.names().len())?;
    let prefixes = (kind == Kind::TopBits).then(|| list.to_prefixes()).flatten();
    let rules = prefixes.map_or(SplitRules::Ternary(list), SplitRules::Prefixes);
    let error = found.traffic_error(request.metric.into());
    let mut split = input.split(rules, partition);
    split.lower_bound = found.lower_bound();
    split.is_optimal = Some(found.is_optimal());
    split.traffic = Some(TrafficReport {
        shares: found.shares().into(),
        traffic_error: error,
        expected_error: found.expected_error(),
        moved_traffic: found.moved(),
        loaded_error: found.loaded_error(),
    });
    let verdict = match found.origin() {
        Origin::Blind => "made as without traffic, since the sample supports no better".into(),
        Origin::Loaded => "kept as loaded, since a change would gain too little".into(),
        _ => format!("fitted to {}", count(input.periods.len(), "period")),
    };
    let loss = earlier.and_then(|earlier| job.loss(kind, &earlier, &found));
    let advice = advice(found.expected_error(), &rivals);
    // Rules on the low bits are in their place already.
    Ok(Outcome { split, bits: MatchBits::High, error, verdict, loss, advice })
}

impl Job<'_> {
    fn search(&self, kind: Kind) -> Search {
        let search = self.loaded.iter().fold(self.effort.traffic(kind), Search::mend);
        self.request.spare_rules.into_iter().fold(search, Search::spare_rules)
    }

    fn solve(&self, kind: Kind, observer: Observer) -> Result<Solution<u128>> {
        let Input { weights, periods, .. } = self.input;
        let search = self.search(kind);
        let metric = self.request.metric.into();
        let found = match self.request.budget {
            Budget::None => search.run_with(weights, periods, metric, observer),
            Budget::Rules(rules) => search.closest_with(weights, periods, metric, rules, observer),
            Budget::Error(error) => search.smallest_with(weights, periods, metric, error, observer),
        };
        found.map_err(|error| match error {
            Error::NotWithin { .. } => {
                anyhow!("{error}. Raise --max-error, or give more periods of traffic")
            }
            other => other.into(),
        })
    }

    /// The estimate that each kind of rule but the `own` one has for the same request.
    fn rivals(&self, own: Kind) -> Vec<(Kind, f64)> {
        let rows: usize = self.input.periods.iter().map(|period| period.rows().len()).sum();
        let is_large = self.input.list.names().len() > MOST_TARGETS || rows > MOST_ROWS;
        let mut estimates = Vec::new();
        for kind in [Kind::TopBits, Kind::LowBits, Kind::Ternary] {
            if kind != own && !is_large && !self.request.needs_prefixes() {
                let found = self.solve(kind, &mut |_| ControlFlow::Continue(()));
                estimates.extend(found.map(|found| (kind, found.expected_error())));
            }
        }
        estimates
    }

    /// Why targets that are short of their share lose addresses of an `earlier` split, if they do.
    fn loss(&self, kind: Kind, earlier: &Earlier, found: &Solution<u128>) -> Option<String> {
        if found.origin() != Origin::Loaded && !self.search(kind).can_mend() {
            let why = match kind {
                Kind::Ternary => "they lie on more than 16 bits",
                _ => {
                    "they are of another kind; --low-bits picks the kind, and --ternary takes both"
                }
            };
            return Some(format!(
                "the rules of {} are replaced and not mended, since {why}",
                earlier.name
            ));
        }
        let flags = match (self.request.budget, self.request.spare_rules) {
            (Budget::Rules(_), None) => "--max-rules",
            (Budget::Rules(_), Some(_)) => "--max-rules and --spare-rules",
            (Budget::Error(_), _) => "--spare-rules or --max-error",
            (Budget::None, _) => "--spare-rules",
        };
        Some(format!(
            "the limit of rules takes addresses, with {} of this traffic, from targets that are short of their share; raise {flags} to spare them",
            percent(found.taken_from_short()?)
        ))
    }
}

/// What a summary says of the `rivals` whose estimates are notably below the `own` one.
fn advice(own: f64, rivals: &[(Kind, f64)]) -> Option<String> {
    let mut closer = Vec::new();
    for &(kind, estimate) in rivals {
        let flags = match kind {
            Kind::TopBits => "without --low-bits and --ternary",
            Kind::LowBits => "with --low-bits",
            Kind::Ternary => "with --ternary",
        };
        if estimate < NOTABLY_CLOSER * own && own > ROUNDING {
            closer.push(format!("{} {flags}", percent(estimate)));
        }
    }
    let closer = Some(closer.join(", and ")).filter(|text| !text.is_empty())?;
    Some(format!("other rules would be closer in a later period: expect about {closer}"))
}
