//! From weights to a table, by the method that the flags ask for.

use std::num::NonZeroUsize;

use anyhow::{Result, anyhow};
use tcam_approx::{Approximation, Weights};
use tcam_core::readable::percent;
use tcam_core::{Count, Partition, Table, Target, Width, Word};
use tcam_order::Layout;
use tcam_ternary::TernaryTable;

use super::{Ranges, SplitArgs};
use crate::{searching, stderr};

/// Under a budget, every partition but the first is searched with one such share of the effort.
const CANDIDATES: u32 = 1024;

pub enum Rules<A: Word> {
    Prefixes(Table<A, Target>),
    Ternary(TernaryTable<A, Target>),
}

pub struct Plan<A: Word> {
    pub approximation: Approximation<A>,
    pub rules: Rules<A>,
    pub lower_bound: usize,
    pub is_optimal: bool,
    /// What the summary says of the number of rules.
    pub verdict: String,
    /// The addresses that move, and the least that must.
    pub moved: Option<(Count<A>, Count<A>)>,
}

/// What the flags ask of the ranges.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RangeLimit {
    GivenOrder,
    AtMost(NonZeroUsize),
}

impl SplitArgs {
    pub(super) fn range_limit(&self) -> Option<RangeLimit> {
        match self.ranges {
            Some(Ranges::Given) => Some(RangeLimit::GivenOrder),
            Some(Ranges::Best) => Some(RangeLimit::AtMost(NonZeroUsize::MIN)),
            None => self.max_ranges.map(RangeLimit::AtMost),
        }
    }
}

/// The partition that stands in for the weights if ranges are free.
pub fn approximate<A: Word>(
    args: &SplitArgs,
    weights: &Weights,
    width: Width<A>,
) -> Result<Approximation<A>> {
    match (args.max_rules, &args.max_error) {
        (Some(rules), _) => Ok(weights.closest(width, args.metric.into(), rules.get())?),
        (_, Some(error)) => weights.smallest(width, args.metric.into(), error).map_err(|error| match error {
            tcam_approx::Error::Unreachable { least, .. } => anyhow!(
                "no table of width {width} is that close: the least error is {}. Raise --width or --max-error",
                percent(least.to_f64())
            ),
            other => other.into(),
        }),
        (None, None) => Ok(weights.scale(width)),
    }
}

pub fn plan<A: Word>(
    args: &SplitArgs,
    weights: &Weights,
    free: Approximation<A>,
) -> Result<Plan<A>> {
    let Some(range_limit) = args.range_limit() else {
        let verdict = if args.max_rules.is_some() {
            "the closest prefix rules within the budget"
        } else {
            "the fewest prefix rules possible"
        };
        let table = free.table();
        let lower_bound = free.rule_count();
        return Ok(Plan {
            approximation: free,
            rules: Rules::Prefixes(table),
            lower_bound,
            is_optimal: true,
            verdict: verdict.into(),
            moved: None,
        });
    };
    let targets =
        if range_limit == RangeLimit::GivenOrder { 0 } else { free.partition().positive_parts() };
    let mut search = args.search.search(targets, 1)?;
    let hurried = args.search.search(targets, CANDIDATES)?;
    let bar = stderr::progress(1000);
    let mut realize = |partition: &Partition<A>| {
        let RangeLimit::AtMost(most) = range_limit else {
            let table = Layout::given(partition).table();
            let rules = table.len();
            return (table, rules);
        };
        let search = std::mem::replace(&mut search, hurried.clone());
        let best = search.run_ranges_with(partition, most, searching::observer(bar.clone()));
        let lower_bound = best.lower_bound();
        (best.into_table(), lower_bound)
    };

    let width = free.partition().width();
    let metric = args.metric.into();
    let realized = match (args.max_rules, &args.max_error) {
        (Some(rules), _) => weights.closest_with(width, metric, rules.get(), realize)?,
        (_, Some(error)) => weights.smallest_with(width, metric, error, realize)?,
        (None, None) => {
            let (table, lower_bound) = realize(free.partition());
            let verdict = exact_verdict(range_limit, &free, table.len(), lower_bound);
            return Ok(Plan {
                approximation: free,
                is_optimal: table.len() == lower_bound,
                rules: Rules::Prefixes(table),
                lower_bound,
                verdict,
                moved: None,
            });
        }
    };
    let table = realized.table().clone();
    let lower_bound = realized.lower_bound();
    let is_optimal = realized.is_optimal();
    let verdict = match (args.max_rules, is_optimal) {
        (Some(_), true) => "proved the closest within the budget for such ranges".into(),
        (Some(_), false) => {
            format!(
                "the closest found but not proved so (no table has an error below {})",
                percent(free.error(metric).to_f64())
            )
        }
        (None, true) => "proved the fewest within the error for such ranges".into(),
        (None, false) => above(table.len(), lower_bound),
    };
    Ok(Plan {
        approximation: realized.approximation().clone(),
        rules: Rules::Prefixes(table),
        lower_bound,
        is_optimal,
        verdict,
        moved: None,
    })
}

fn exact_verdict<A: Word>(
    range_limit: RangeLimit,
    scaled: &Approximation<A>,
    rules: usize,
    lower_bound: usize,
) -> String {
    let free = format!("{} without ranges", scaled.rule_count());
    let quality = |kind: &str| {
        if rules == lower_bound {
            format!("proved the fewest for {kind}")
        } else {
            above(rules, lower_bound)
        }
    };
    match range_limit {
        RangeLimit::GivenOrder => format!("the fewest for ranges in this order ({free})"),
        RangeLimit::AtMost(NonZeroUsize::MIN) => {
            let saved = Layout::given(scaled.partition()).rule_count() - rules;
            format!("{} ({saved} saved on the given order; {free})", quality("ranges in any order"))
        }
        RangeLimit::AtMost(most) => {
            format!("{} ({free})", quality(&format!("at most {most} ranges each")))
        }
    }
}

fn above(rules: usize, lower_bound: usize) -> String {
    format!("{} above the lower bound of {lower_bound}", rules - lower_bound)
}
