//! A case as calls of the library.

use std::ops::ControlFlow;

use anyhow::Result;
use tcam_approx::{Approximation, Weights};
use tcam_core::{Count, Fraction, Partition, Progress, Table, Target, Width};
use tcam_formats::{Periods, Source};
use tcam_masks::{Pattern, TernaryRule, TernaryTable};
use tcam_order::Layout;

use crate::case::{Budget, Case, Method};
use crate::splits::{Outcome, Rule, Subject};

/// The searches take this part of their default effort.
const EFFORT_DIVISOR: u64 = 500;

type Observer<'a> = &'a mut dyn FnMut(Progress) -> ControlFlow<()>;
type List = TernaryTable<u128, Target>;

pub struct Library;

impl Subject for Library {
    fn can_rebalance(&self) -> bool {
        true
    }

    fn split(&self, case: &Case, loaded: Option<&Outcome>) -> Result<Outcome, String> {
        watched(case, loaded, ControlFlow::Continue(())).map_err(|error| error.to_string())
    }

    fn halted(&self, case: &Case, loaded: Option<&Outcome>) -> Option<Outcome> {
        watched(case, loaded, ControlFlow::Break(())).ok()
    }
}

/// The outcome under an observer that always gives this `answer`.
fn watched(case: &Case, loaded: Option<&Outcome>, answer: ControlFlow<()>) -> Result<Outcome> {
    let width = Width::new(case.space.free_bits)?;
    let request = Request {
        case,
        width,
        weights: Weights::new(&case.weights)?,
        loaded: loaded.map(|outcome| list(outcome, width)).transpose()?,
    };
    let mut announced_rules = Vec::new();
    let observer: Observer = &mut |progress| {
        announced_rules.push(progress.rule_count);
        answer
    };
    let outcome = match case.method {
        Method::Prefixes => request.prefixes(observer),
        Method::GivenRanges | Method::BestRanges => request.ranges(),
        Method::Ternary => request.ternary(observer),
        Method::Rebalance => request.rebalance(),
        Method::Traffic { low_bits, ternary } => request.traffic(low_bits, ternary, observer),
    }?;
    Ok(Outcome { announced_rules, ..outcome })
}

/// The rules of an `outcome` on the free bits of its space.
fn list(outcome: &Outcome, width: Width<u128>) -> Result<List> {
    let free = width.last_address();
    let mut rules = Vec::new();
    for rule in &outcome.rules {
        let pattern = Pattern::new(width, rule.value & free, rule.mask & free)?;
        rules.push(TernaryRule::new(pattern, Target::new(rule.target)));
    }
    Ok(TernaryTable::new(width, rules)?)
}

struct Request<'a> {
    case: &'a Case,
    width: Width<u128>,
    weights: Weights,
    loaded: Option<List>,
}

impl Request<'_> {
    fn rules(&self, list: &List) -> Vec<Rule> {
        let rule = |rule: &TernaryRule<u128, Target>| Rule {
            value: rule.pattern.value() | self.case.space.first,
            mask: rule.pattern.mask() | !self.width.last_address(),
            target: rule.label.index(),
        };
        list.iter().map(rule).collect()
    }

    /// The outcome of a `list` that is said to have the shares of an `approximation`.
    fn outcome(&self, list: &List, approximation: &Approximation<u128>) -> Outcome {
        Outcome {
            rules: self.rules(list),
            shares: approximation.shares().map(|share| share.to_f64()).collect(),
            error: Some(approximation.error(self.case.metric).to_f64()),
            ..Outcome::default()
        }
    }

    fn share(&self, addresses: Count<u128>) -> Option<f64> {
        Fraction::new(addresses, self.width.size()).map(|share| share.to_f64())
    }

    fn loaded_prefixes(&self) -> Option<Table<u128, Target>> {
        self.loaded.as_ref().map(|list| list.to_prefixes().expect("it was made of prefixes"))
    }

    fn approximation(&self) -> Result<Approximation<u128>> {
        let Self { case, width, weights, .. } = self;
        Ok(match case.budget {
            Budget::None => weights.scale(*width),
            Budget::Rules(rules) => weights.closest(*width, case.metric, rules)?,
            Budget::Error(error) => weights.smallest(*width, case.metric, &error.try_into()?)?,
        })
    }

    fn prefixes(&self, observer: Observer) -> Result<Outcome> {
        let shares = self.approximation()?;
        let Some(old) = self.loaded_prefixes() else {
            return Ok(self.outcome(&(&shares.table()).into(), &shares));
        };
        let spare = match (self.case.spare_rules, self.case.budget) {
            (Some(spare), _) => spare,
            (None, Budget::Rules(rules)) => rules - shares.rule_count(),
            (None, _) => shares.rule_count(),
        };
        let found =
            reweighting().spare_rules(spare).run_with(&old, shares.partition(), observer)?;
        let moved = self.share(found.moved());
        Ok(Outcome { moved, ..self.outcome(&found.table().into(), &shares) })
    }

    fn rebalance(&self) -> Result<Outcome> {
        let Budget::Rules(capacity) = self.case.budget else { panic!("a device has a capacity") };
        let old = self.loaded_prefixes().expect("a device has a table");
        let found = reweighting().rebalance(&old, &self.weights, self.case.metric, capacity)?;
        assert!(found.plan().peak() <= capacity);
        let moved = self.share(found.moved());
        Ok(Outcome { moved, ..self.outcome(&found.table().into(), found.approximation()) })
    }

    fn ranges(&self) -> Result<Outcome> {
        let Self { case, width, weights, .. } = self;
        let realize = |partition: &Partition<u128>| {
            let table = match case.method {
                Method::GivenRanges => Layout::given(partition).table(),
                _ => tcam_order::Search::new().run(partition).into_table(),
            };
            (table.clone(), table.len())
        };
        let found = match case.budget {
            Budget::None => {
                let shares = weights.scale(*width);
                return Ok(self.outcome(&(&realize(shares.partition()).0).into(), &shares));
            }
            Budget::Rules(rules) => weights.closest_with(*width, case.metric, rules, realize)?,
            Budget::Error(error) => {
                weights.smallest_with(*width, case.metric, &error.try_into()?, realize)?
            }
        };
        Ok(self.outcome(&found.table().into(), found.approximation()))
    }

    fn ternary(&self, observer: Observer) -> Result<Outcome> {
        let Self { case, width, weights, .. } = self;
        let search = tcam_ternary::Search::new()
            .effort(tcam_ternary::Search::DEFAULT_EFFORT / EFFORT_DIVISOR);
        let found = match case.budget {
            Budget::None => {
                let shares = weights.scale(*width);
                return Ok(
                    self.outcome(search.run_with(shares.partition(), observer).table(), &shares)
                );
            }
            Budget::Rules(rules) => {
                search.closest_with(weights, *width, case.metric, rules, observer)?
            }
            Budget::Error(error) => {
                search.smallest_with(weights, *width, case.metric, &error.try_into()?, observer)?
            }
        };
        Ok(self.outcome(found.table(), found.approximation()))
    }

    fn traffic(&self, low_bits: bool, ternary: bool, observer: Observer) -> Result<Outcome> {
        use tcam_traffic::Search;
        let Self { case, weights, .. } = self;
        let space = case.space;
        let mut sources = Vec::new();
        for period in &case.periods {
            sources.push(Source::read("period", space.file(period).as_bytes())?);
        }
        let periods = match space.is_field() {
            true => Periods::read(&sources, Some(space.bits))?.values()?,
            false => Periods::read(&sources, None)?
                .within(space.show(space.first, space.free_bits).parse()?)?,
        };

        let mut search = Search::new().effort(Search::DEFAULT_EFFORT / EFFORT_DIVISOR);
        search = if low_bits { search.low_bits() } else { search };
        search = if ternary { search.ternary() } else { search };
        search = self.loaded.iter().fold(search, Search::mend);
        search = case.spare_rules.into_iter().fold(search, Search::spare_rules);
        let found = match case.budget {
            Budget::None => search.run_with(weights, &periods, case.metric, observer),
            Budget::Rules(rules) => {
                search.closest_with(weights, &periods, case.metric, rules, observer)
            }
            Budget::Error(error) => {
                search.smallest_with(weights, &periods, case.metric, &error.try_into()?, observer)
            }
        }?;
        Ok(Outcome {
            rules: self.rules(found.table()),
            shares: found.shares().into(),
            error: Some(found.traffic_error(case.metric)),
            expected_error: Some(found.expected_error()),
            moved: found.moved(),
            loaded_error: found.loaded_error(),
            ..Outcome::default()
        })
    }
}

fn reweighting() -> tcam_reweight::Search {
    tcam_reweight::Search::new().effort(tcam_reweight::Search::DEFAULT_EFFORT / EFFORT_DIVISOR)
}
