//! `--max-rules`: a list that must fit a limit.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use clap::{Args, ValueEnum, ValueHint};
use tcam_core::internal::readable::percent;
use tcam_core::{BigUint, Count, RangeMap, Table, Traffic, Word};
use tcam_fit::{Entry, Error, Fit, Fitted};
use tcam_formats::{Block, Label, Periods};
use tcam_masks::{Search, Solution, TernaryTable};

use crate::inputs::positive;
use crate::reports::fit::{Cost, FamilyCosts, FitCosts};
use crate::searching;
use crate::stderr::{self, count};

/// A fit copies its traffic several times. Only prefixes on IPv4 can do that for more rows than this.
const MOST_ROWS: usize = 8_000_000;

/// The name of the one family that there is with `--width`.
pub const FIELD: &str = "field";

#[derive(Debug, Args)]
pub struct FitArgs {
    /// Fit a list without labels into N rules for each family, with the least harm
    #[arg(help_heading = "Rule limit", long, value_name = "N", value_parser = positive)]
    pub max_rules: Option<NonZeroUsize>,
    /// What the list may suffer [default: cover]
    #[arg(help_heading = "Rule limit", long, requires = "max_rules")]
    fit: Option<Mode>,
    /// Print the cost of each number of rules up to N, and not the rules
    #[arg(help_heading = "Rule limit", long, requires = "max_rules")]
    pub curve: bool,
    /// Count the harm in this traffic, and not in addresses: rows of an address and its volume
    #[arg(help_heading = "Rule limit", long, value_name = "FILE", requires = "max_rules", value_hint = ValueHint::FilePath)]
    pub traffic: Vec<PathBuf>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Mode {
    /// Match every listed address, and the fewest others; with --traffic, it suits a list that blocks
    Cover,
    /// Match only listed addresses, and the most of them; with --traffic, it suits a list that allows
    Inside,
}

/// One family of the input of `--ternary`.
pub struct Family<A: Word> {
    pub name: &'static str,
    pub list: TernaryTable<A, Label>,
    /// The search, which knows what is excluded.
    pub search: Search<A>,
    /// The list and the excluded addresses as ranges, unless those are too many.
    pub ranges: Option<(RangeMap<A, Label>, RangeMap<A, ()>)>,
}

/// Fits one family after another, and gathers their costs.
pub struct Fitter {
    limit: usize,
    /// Whether the costs of fewer rules are wanted too.
    needs_curve: bool,
    /// The label of the exceptions, if there may be any.
    drop: Option<Label>,
    periods: Option<Periods>,
    pub costs: FitCosts,
}

impl Fitter {
    pub fn new(
        args: &FitArgs,
        is_drawn: bool,
        drop: Option<Label>,
        periods: Option<Periods>,
    ) -> Option<Self> {
        let costs = FitCosts { is_inside: args.fit == Some(Mode::Inside), families: Vec::new() };
        Some(Self {
            limit: args.max_rules?.get(),
            needs_curve: args.curve || is_drawn,
            drop,
            periods,
            costs,
        })
    }

    /// The measured traffic of one family, which may be none.
    fn traffic<A: Word>(&mut self, name: &str, is_ternary: bool) -> Result<Vec<Traffic<A>>> {
        let Some(periods) = &mut self.periods else { return Ok(Vec::new()) };
        let periods = periods.take(match name {
            "IPv4" => Some(Block::IPV4),
            "IPv6" => Some(Block::IPV6),
            _ => None,
        })?;
        let rows: usize = periods.iter().map(|period| period.rows().len()).sum();
        ensure!(
            rows <= MOST_ROWS || name == "IPv4" && !is_ternary,
            "all periods of {name} traffic have {rows} rows together, and the limit for this fit is {MOST_ROWS}"
        );
        if periods.is_empty() {
            stderr::warning(format_args!(
                "there is no {name} traffic, so that list is fitted by its addresses"
            ));
        }
        Ok(periods)
    }

    /// The label of a list's own entries, unless it has none.
    fn member<'a>(&self, mut labels: impl Iterator<Item = &'a Label>) -> Option<Label> {
        labels.find(|label| Some(**label) != self.drop).copied()
    }

    fn cost(&self, rules: usize, addresses: impl Into<BigUint>, harm: Option<f64>) -> Cost {
        let harm = self.periods.as_ref().map(|_| harm.unwrap_or(0.0));
        Cost { rules, addresses: addresses.into(), harm }
    }

    /// The best prefixes for a list, and the cost of each number of them.
    fn solve<A: Word>(
        &self,
        list: &RangeMap<A, Label>,
        excluded: &RangeMap<A, ()>,
        periods: &[Traffic<A>],
    ) -> Result<(Fitted<A>, Vec<Cost>), Error> {
        let list = list.filter_map_labels(|&label| (Some(label) != self.drop).then_some(()));
        let fit = if self.costs.is_inside { Fit::inside() } else { Fit::cover() }.exclude(excluded);
        let fit = if self.drop.is_some() { fit.with_exceptions() } else { fit };
        let fit = periods.iter().fold(fit, Fit::traffic);
        let bar = stderr::progress(1000).with_message("fitting prefixes");
        let fitted =
            fit.solve_with(&list, self.limit, |done| bar.set_position((1000.0 * done) as u64))?;
        let mut curve = Vec::new();
        for (at, (rules, addresses)) in fitted.curve().iter().enumerate() {
            let harm = fitted.harm_curve().get(at).map(|(_, harm)| harm.to_f64());
            curve.push(self.cost(*rules, addresses.clone(), harm));
        }
        Ok((fitted, curve))
    }

    fn labelled<A: Word>(&self, fitted: Fitted<A>, member: Label) -> Table<A, Label> {
        fitted
            .into_table()
            .map_labels(|entry| self.drop.filter(|_| entry == Entry::Exception).unwrap_or(member))
    }

    fn too_few(&self, name: &str, needed: usize, how: &str) -> anyhow::Error {
        anyhow!(
            "{} cannot cover the {name} list and spare the excluded addresses; the smallest limit that {how} is --max-rules {needed}",
            count(self.limit, "rule")
        )
    }

    /// The `exact` table for `list` if that fits, and else the best that does.
    pub fn fit<A: Word>(
        &mut self,
        name: &'static str,
        list: &RangeMap<A, Label>,
        excluded: &RangeMap<A, ()>,
        exact: Table<A, Label>,
    ) -> Result<Table<A, Label>> {
        let Some(member) = self.member(exact.iter().map(|rule| &rule.label)) else {
            return Ok(exact);
        };
        let fits = exact.len() <= self.limit;
        if fits && !self.needs_curve {
            self.add_exact(
                name,
                exact.len(),
                exact.ranges().map(|(range, label)| (range.size(), label)),
            );
            return Ok(exact);
        }
        let periods = self.traffic(name, false)?;
        let (fitted, curve) =
            self.solve(list, excluded, &periods).map_err(|error| match error {
                Error::TooFewRules { needed } => self.too_few(name, needed, "works"),
                other => other.into(),
            })?;
        let verdict = match self.periods {
            Some(_) => "and no prefix rules harm less of it",
            None => "and no fewer can be with prefix rules",
        };
        let listed = fitted.listed().into();
        let trial = |seen: &[Traffic<A>], unseen: &Traffic<A>| {
            let table = self.labelled(self.solve(list, excluded, seen)?.0, member);
            Ok(harm(table.shares(unseen)?, exact.shares(unseen)?, member))
        };
        let expected_harm =
            if self.needs_curve { None } else { self.expected_harm(&periods, trial)? };
        let verdict = verdict.into();
        self.costs.families.push(FamilyCosts { name, listed, curve, verdict, expected_harm });
        Ok(if fits { exact } else { self.labelled(fitted, member) })
    }

    /// The harm to expect in a later period, if there is traffic. A `trial` fits the list to some seen
    /// traffic, and returns its harm to unseen traffic.
    fn expected_harm<A: Word>(
        &self,
        periods: &[Traffic<A>],
        trial: impl FnMut(&[Traffic<A>], &Traffic<A>) -> Result<f64>,
    ) -> Result<Option<f64>> {
        if periods.is_empty() {
            return Ok(self.periods.as_ref().map(|_| 0.0));
        }
        Traffic::cross_validate(periods, trial).map(Some)
    }

    /// The addresses of a list that has these `counts` of each label.
    fn listed<'a, A: Word>(&self, counts: impl Iterator<Item = (Count<A>, &'a Label)>) -> BigUint {
        Count::total(counts.filter(|(_, label)| Some(**label) != self.drop).map(|(count, _)| count))
            .into()
    }

    fn add_exact<'a, A: Word>(
        &mut self,
        name: &'static str,
        rules: usize,
        counts: impl Iterator<Item = (Count<A>, &'a Label)>,
    ) {
        let curve = vec![self.cost(rules, BigUint::ZERO, None)];
        self.costs.families.push(FamilyCosts {
            name,
            listed: self.listed(counts),
            curve,
            verdict: String::new(),
            expected_harm: self.periods.as_ref().map(|_| 0.0),
        });
    }

    /// The `exact` list for a family if that fits. Otherwise the best masks that are found, or prefixes
    /// if their exceptions make them closer.
    pub fn fit_ternary<A: Word>(
        &mut self,
        family: Family<A>,
        exact: TernaryTable<A, Label>,
    ) -> Result<TernaryTable<A, Label>> {
        let name = family.name;
        let Some(member) = self.member(exact.iter().map(|rule| &rule.label)) else {
            return Ok(exact);
        };
        let counts = match &family.ranges {
            Some((map, excluded)) => Vec::from_iter(
                map.without(excluded)?.into_iter().map(|(range, label)| (range.size(), label)),
            ),
            None => {
                Vec::from_iter(exact.counts()?.into_iter().zip(exact.iter().map(|rule| rule.label)))
            }
        };
        let counts = counts.iter().map(|(count, label)| (count.clone(), label));
        if exact.len() <= self.limit {
            self.add_exact(name, exact.len(), counts);
            return Ok(exact);
        }

        let listed = self.listed(counts);
        let periods = self.traffic(name, true)?;
        let (cost, verdict, table) = self.closest(&family, member, exact.len(), &periods)?;
        let trial = |seen: &[Traffic<A>], unseen: &Traffic<A>| {
            let (.., table) = self.closest(&family, member, exact.len(), seen)?;
            Ok(harm(table.shares(unseen)?, exact.shares(unseen)?, member))
        };
        let expected_harm = self.expected_harm(&periods, trial)?;
        self.costs.families.push(FamilyCosts {
            name,
            listed,
            curve: vec![cost],
            verdict,
            expected_harm,
        });
        Ok(table)
    }

    /// The closer of the masks and the prefixes for a list of `exact_rules`, with its cost and verdict.
    fn closest<A: Word>(
        &self,
        Family { name, list, search, ranges }: &Family<A>,
        member: Label,
        exact_rules: usize,
        periods: &[Traffic<A>],
    ) -> Result<(Cost, String, TernaryTable<A, Label>)> {
        let prefixes =
            ranges.as_ref().and_then(|(map, excluded)| self.solve(map, excluded, periods).ok());
        let prefixes = prefixes.and_then(|(fitted, mut curve)| Some((curve.pop()?, fitted)));
        let masks = self.masks(list, search.clone(), periods);
        let masks =
            masks.map(|found| (self.cost(found.rule_count(), found.cost(), found.harm()), found));
        Ok(match (masks, prefixes) {
            (masks, Some((cost, fitted)))
                if masks.as_ref().ok().is_none_or(|(own, _)| cost.is_below(own)) =>
            {
                let table = self.labelled(fitted, member);
                (cost, "the least found, by prefix rules".into(), (&table).into())
            }
            (Ok((cost, found)), prefixes) => {
                let verdict = self.verdict(&found, prefixes.map(|(cost, _)| cost));
                (cost, verdict, found.into_table().map_labels(|()| member))
            }
            (Err(tcam_masks::Error::TooFewRules { needed }), _) => {
                return Err(self.too_few(name, needed.min(exact_rules), "was found to work"));
            }
            (Err(other), _) => return Err(other.into()),
        })
    }

    /// The closest masks for a list.
    fn masks<A: Word>(
        &self,
        list: &TernaryTable<A, Label>,
        search: Search<A>,
        periods: &[Traffic<A>],
    ) -> Result<Solution<A, ()>, tcam_masks::Error> {
        let search = periods.iter().fold(search, Search::traffic);
        let search = if self.costs.is_inside { search.inside() } else { search };
        let set = list.filter_map_labels(|&label| (Some(label) != self.drop).then_some(()))?;
        search.closest_with(set, self.limit, searching::observer())
    }

    /// How good some `masks` are, beside the cost of the best `prefixes`.
    fn verdict<A: Word>(&self, masks: &Solution<A, ()>, prefixes: Option<Cost>) -> String {
        let is_proved = masks.is_optimal() && self.drop.is_none();
        let quality = if is_proved { "proved the least" } else { "the least found" };
        let Some(Cost { addresses, harm, .. }) = prefixes else { return quality.into() };
        let cost = harm.map_or_else(|| addresses.to_string(), percent);
        format!("{quality}; with prefix rules it is {cost}")
    }

    /// Says what each family has suffered.
    pub fn report(&self) {
        for family @ FamilyCosts { name, listed, verdict, expected_harm, .. } in
            &self.costs.families
        {
            let Some(Cost { addresses, harm, .. }) = family.curve.last() else { continue };
            let amount = match (*name, addresses.bits()) {
                (_, 0) => {
                    stderr::note(format_args!("{name}: the list fits as it is"));
                    continue;
                }
                (FIELD, 1) => "1 value is".into(),
                (FIELD, _) => format!("{addresses} values are"),
                (_, 1) => "1 address is".into(),
                _ => format!("{addresses} addresses are"),
            };
            let share = percent(family.share(addresses));
            let harm = harm
                .map_or(String::new(), |harm| format!("with {} of this traffic, ", percent(harm)));
            let later = expected_harm.map_or(String::new(), |share| {
                format!("; expect about {} in a later period", percent(share))
            });
            let verb = self.costs.verb();
            stderr::note(format_args!(
                "{name}: {amount} {verb}, {share} of the {listed} listed, {harm}{verdict}{later}"
            ));
        }
    }
}

/// The share of some traffic that is wrongly matched or lost, given the shares of each label in the
/// `fitted` rules and in the `exact` ones. A fit only adds or only loses, so that is their difference.
fn harm(fitted: BTreeMap<&Label, f64>, exact: BTreeMap<&Label, f64>, member: Label) -> f64 {
    let [fitted, exact] = [fitted, exact].map(|shares| shares.get(&member).copied().unwrap_or(0.0));
    (fitted - exact).abs()
}
