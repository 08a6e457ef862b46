//! The methods whose shares count addresses.

use std::num::NonZeroUsize;

use anyhow::{Result, anyhow};
use tcam_approx::{Approximation, Error};
use tcam_core::internal::readable::percent;
use tcam_core::{BigUint, Count, Fraction, Partition, Table, Target, Width, Word};
use tcam_formats::MatchBits;
use tcam_formats::internal::{AnySplit, SplitRules};
use tcam_order::Layout;

use super::Outcome;
use super::earlier::Earlier;
use super::request::{Budget, Request, Rules};
use crate::inputs::traffic::warn_of_interface_identifiers;
use crate::inputs::weights::Input;
use crate::searching::{self, Effort, RangeSearch};
use crate::stderr::{self, count};

const UNEVEN_BITS: &str = "clients are seldom even on the top bits; --traffic FILE fits the rules \
    to yours, and --low-bits comes closer without a file";

struct Job<'r, 'a> {
    request: &'r Request<'r>,
    input: &'a Input,
    /// The shares of the best prefixes for the budget, if they may lie anywhere.
    free: Approximation<BigUint>,
}

pub fn solve<'a>(
    request: &Request,
    input: &'a Input,
    earlier: Option<Earlier>,
    rules: Rules,
) -> Result<Outcome<'a>> {
    let job = Job { request, input, free: approximate(request, input)? };
    let outcome = match (rules, earlier) {
        (Rules::Prefixes, None) => job.prefixes(),
        (Rules::Prefixes, Some(earlier)) => job.reweighted(&earlier)?,
        (Rules::GivenRanges, _) => job.ranges(None)?,
        (Rules::Ranges(most, search), _) => job.ranges(Some((most, search)))?,
        (Rules::Ternary(effort), _) => job.ternary(effort)?,
    };
    if request.bits == MatchBits::Low {
        warn_of_interface_identifiers(input.block);
    }
    Ok(outcome)
}

fn approximate(request: &Request, input: &Input) -> Result<Approximation<BigUint>> {
    let width = input.width;
    let found = match request.budget {
        Budget::None => return input.scaled(),
        _ if width.bits() <= 128 => approximate_on::<u128>(request, input),
        _ => approximate_on::<BigUint>(request, input),
    };
    found.map_err(|error| match error {
        Error::Unreachable { least, .. } => anyhow!(
            "no table of width {width} is that close: the least error is {}. Raise --width or --max-error",
            percent(least.to_f64())
        ),
        other => other.into(),
    })
}

/// A budget takes many runs of Bit Matcher, which are four times as fast on a machine word.
fn approximate_on<A: Word>(
    request: &Request,
    input: &Input,
) -> Result<Approximation<BigUint>, Error> {
    let weights = &input.weights;
    let width = Width::<A>::new(input.width.bits())?;
    let found = match request.budget {
        Budget::None => weights.scale(width),
        Budget::Rules(rules) => weights.closest(width, request.metric.into(), rules)?,
        Budget::Error(error) => weights.smallest(width, request.metric.into(), error)?,
    };
    Ok(Approximation::new(weights, found.partition().convert()?))
}

impl<'a> Job<'_, 'a> {
    /// The outcome for `rules` that have these `shares`, and which are best if they meet the
    /// `lower_bound`. It warns of the targets that get nothing.
    fn outcome(
        &self,
        rules: SplitRules,
        shares: &Approximation<BigUint>,
        lower_bound: usize,
        verdict: String,
    ) -> Outcome<'a> {
        if let Some(starved) = self.input.named(shares.starved()) {
            stderr::warning(format_args!("the budget leaves {starved} without traffic"));
        }
        let split = self.input.split(rules, shares.partition().clone());
        let bits = self.request.bits;
        // An error that is too small for a float is still one.
        let error = shares.error(self.request.metric.into());
        let error = if error.is_zero() { 0.0 } else { error.to_f64().max(f64::MIN_POSITIVE) };
        let advice = (split.block.is_some() && bits == MatchBits::High).then(|| UNEVEN_BITS.into());
        Outcome {
            split: AnySplit { lower_bound, ..split },
            bits,
            error,
            verdict,
            loss: None,
            advice,
        }
    }

    /// The error of the best free prefixes, as a percentage.
    fn free_error(&self) -> String {
        percent(self.free.error(self.request.metric.into()).to_f64())
    }

    fn prefixes(&self) -> Outcome<'a> {
        let verdict = match self.request.budget {
            Budget::Rules(_) => "the closest prefix rules within the budget",
            _ => "the fewest prefix rules possible",
        };
        let rules = SplitRules::Prefixes(self.free.table());
        self.outcome(rules, &self.free, self.free.rule_count(), verdict.into())
    }

    /// Prefixes for the same shares that move few addresses away from an `earlier` split.
    fn reweighted(&self, earlier: &Earlier) -> Result<Outcome<'a>> {
        let fewest = self.free.rule_count();
        let most = if let Budget::Rules(rules) = self.request.budget { rules } else { usize::MAX };
        let spare = self.request.spare_rules.unwrap_or(fewest.min(most - fewest));
        let old = earlier.prefixes(self.input)?;
        let (table, [moved, least]) = match self.input.width.bits() {
            ..=128 => reweight::<u128>(&old, self.free.partition(), spare)?,
            _ => reweight::<BigUint>(&old, self.free.partition(), spare)?,
        };
        if table.len() > most {
            stderr::warning(format_args!(
                "the spare rules take the table past --max-rules {most}; without --spare-rules it stays within"
            ));
        }

        let share = |addresses: &Count<BigUint>| {
            let share = Fraction::new(addresses.clone(), self.input.width.size());
            percent(share.unwrap_or_default().to_f64())
        };
        let quality = match moved == least {
            true => "the least possible".into(),
            false => format!("where more --spare-rules could reach {least} ({})", share(&least)),
        };
        let used = table.len() - fewest;
        let moves = if moved.to_u64() == Some(1) { "address moves" } else { "addresses move" };
        let verdict =
            format!("{used} of them spare; {moved} {moves} ({}), {quality}", share(&moved));
        let mut outcome = self.outcome(SplitRules::Prefixes(table), &self.free, fewest, verdict);
        outcome.split.is_optimal = Some(moved == least);
        outcome.split.moved = Some([moved, least]);
        Ok(outcome)
    }

    /// Prefixes within a `limit` on ranges, or else for one range each in the given order.
    fn ranges(&self, limit: Option<(NonZeroUsize, RangeSearch)>) -> Result<Outcome<'a>> {
        match self.input.width.bits() {
            ..=128 => self.ranges_on::<u128>(limit),
            _ => self.ranges_on::<BigUint>(limit),
        }
    }

    fn ranges_on<A: Word>(
        &self,
        mut limit: Option<(NonZeroUsize, RangeSearch)>,
    ) -> Result<Outcome<'a>> {
        let weights = &self.input.weights;
        let width = Width::<A>::new(self.input.width.bits())?;
        let most_ranges = limit.map(|(most, _)| most.get());
        if limit.is_some() {
            RangeSearch::check(self.free.partition())?;
        }
        let hurried = limit.map(|(most, search)| (most, search.hurried()));
        let mut observer = searching::observer();
        // A budget tries many partitions, of which only the first gets the whole effort.
        let mut realize = move |partition: &Partition<A>| {
            let Some((most, search)) = std::mem::replace(&mut limit, hurried) else {
                let table = Layout::given(partition).table();
                let rules = table.len();
                return (table, rules);
            };
            let partition = partition.convert().expect("big integers hold any width");
            let (table, lower_bound) = search.run(&partition, Some(most), &mut observer).remove(0);
            (table.convert(), lower_bound)
        };

        let metric = self.request.metric.into();
        let found = match self.request.budget {
            Budget::Rules(rules) => weights.closest_with(width, metric, rules, realize)?,
            Budget::Error(error) => weights.smallest_with(width, metric, error, realize)?,
            Budget::None => {
                let (table, bound) = realize(&self.free.partition().convert()?);
                drop(realize);
                let verdict = self.verdict_on_ranges(most_ranges, table.len(), bound);
                let rules = SplitRules::Prefixes(table.convert());
                return Ok(self.outcome(rules, &self.free, bound, verdict));
            }
        };
        let verdict = match (self.request.budget, found.is_optimal()) {
            (Budget::Rules(_), true) => {
                "proved the closest within the budget for such ranges".into()
            }
            (Budget::Rules(_), false) => format!(
                "the closest found but not proved so (no table has an error below {})",
                self.free_error()
            ),
            (_, true) => "proved the fewest within the error for such ranges".into(),
            (_, false) => above(found.rule_count(), found.lower_bound()),
        };
        let rules = SplitRules::Prefixes(found.table().convert());
        let shares = Approximation::new(weights, found.approximation().partition().convert()?);
        let mut outcome = self.outcome(rules, &shares, found.lower_bound(), verdict);
        outcome.split.is_optimal = Some(found.is_optimal());
        Ok(outcome)
    }

    fn verdict_on_ranges(&self, most: Option<usize>, rules: usize, lower_bound: usize) -> String {
        let free = format!("{} without ranges", self.free.rule_count());
        let quality = |kind: &str| match rules == lower_bound {
            true => format!("proved the fewest for {kind}"),
            false => above(rules, lower_bound),
        };
        match most {
            None => format!("the fewest for ranges in this order ({free})"),
            Some(1) => {
                let saved = Layout::given(self.free.partition()).rule_count() - rules;
                let quality = quality("ranges in any order");
                format!("{quality} ({saved} saved on the given order; {free})")
            }
            Some(most) => format!("{} ({free})", quality(&format!("at most {most} ranges each"))),
        }
    }

    /// Rules with `*` anywhere. The summary compares them with the best prefixes.
    fn ternary(&self, effort: Effort) -> Result<Outcome<'a>> {
        let Input { weights, width, .. } = self.input;
        let search = effort.ternary();
        let metric = self.request.metric.into();
        let observer = searching::observer();
        let prefixes = self.free.rule_count();
        let fewest = |rules, bound, scope| {
            format!("where prefixes take {prefixes}, {} {scope}", searching::quality(rules, bound))
        };
        let found = match self.request.budget {
            Budget::Rules(rules) => {
                search.closest_with(weights, *width, metric, rules, observer)?
            }
            Budget::Error(error) => {
                search.smallest_with(weights, *width, metric, error, observer)?
            }
            Budget::None => {
                let found = search.run_with(self.free.partition(), observer);
                // More bits, or another rounding that is as close, can take fewer rules.
                let is_exact = self.free.error(metric).is_zero();
                let scope = if is_exact { "at this width" } else { "for this rounding" };
                let bound = found.lower_bound();
                let verdict = fewest(found.rule_count(), bound, scope);
                let rules = SplitRules::Ternary(found.into_table());
                return Ok(self.outcome(rules, &self.free, bound, verdict));
            }
        };
        let verdict = if let Budget::Rules(_) = self.request.budget {
            let is_proved = found.is_optimal();
            let quality =
                if is_proved { "proved the closest at this width" } else { "the closest found" };
            let rules = count(prefixes, "prefix rule");
            format!(
                "{quality} within the budget (with {rules}, the error is {})",
                self.free_error()
            )
        } else {
            fewest(found.rule_count(), found.lower_bound(), "at this width")
        };
        let rules = SplitRules::Ternary(found.table().clone());
        let mut outcome = self.outcome(rules, found.approximation(), found.lower_bound(), verdict);
        outcome.split.is_optimal = Some(found.is_optimal());
        Ok(outcome)
    }
}

fn above(rules: usize, lower_bound: usize) -> String {
    format!("{} above the lower bound of {lower_bound}", rules - lower_bound)
}

/// The addresses that a table moves, and the fewest that any must.
type Moves = [Count<BigUint>; 2];

/// A table for the `new` partition, found on the word `A`.
fn reweight<A: Word>(
    old: &Table<BigUint, Target>,
    new: &Partition<BigUint>,
    spare_rules: usize,
) -> Result<(Table<BigUint, Target>, Moves)> {
    let search = tcam_reweight::Search::new().spare_rules(spare_rules);
    let found = search.run_with::<A>(&old.convert(), &new.convert()?, searching::observer())?;
    let moves = [found.moved(), found.least_moved()].map(|count| BigUint::from(count).into());
    Ok((found.table().convert(), moves))
}
