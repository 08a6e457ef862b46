//! Fitting each family of a list into `--max-rules`.

use std::collections::BTreeMap;

use anyhow::{Result, anyhow, ensure};
use tcam_core::internal::readable::percent;
use tcam_core::{BigUint, Count, RangeMap, Table, Traffic, Word};
use tcam_fit::{Entry, Error, Fit, Fitted};
use tcam_formats::{Label, Periods};
use tcam_masks::{Holes, Search, TernaryTable};

use super::request::{Limit, Product, Request};
use super::ternary::Part;
use crate::inputs::tables::Family;
use crate::inputs::traffic;
use crate::reports::fit::{Cost, FamilyCosts, FitCosts};
use crate::searching;
use crate::stderr::{self, count};

/// A fit copies its traffic several times. Only one on 32-bit words can do that for more rows.
const MOST_ROWS: usize = 8_000_000;

/// Fits one family after another, and gathers their costs.
pub struct Fitter<'a> {
    limit: Limit<'a>,
    /// Whether the costs of fewer rules are wanted too.
    needs_curve: bool,
    /// The label of the exceptions, if there may be any.
    drop: Option<Label>,
    periods: Option<Periods>,
    pub costs: FitCosts,
}

impl<'a> Fitter<'a> {
    /// Reads any traffic, if the request has a limit. It is of a field if that has a `width`.
    pub fn new(
        request: &Request<'a>,
        width: Option<u32>,
        holes: Holes<Label>,
    ) -> Result<Option<Self>> {
        let Some(limit) = request.limit else { return Ok(None) };
        let has_traffic = !limit.traffic.is_empty();
        Ok(Some(Self {
            limit,
            needs_curve: matches!(request.product, Product::Curve(_)),
            drop: if let Holes::Drop(drop) = holes { Some(drop) } else { None },
            periods: has_traffic.then(|| traffic::read(limit.traffic, width)).transpose()?,
            costs: FitCosts { is_inside: limit.is_inside, has_traffic, families: Vec::new() },
        }))
    }

    /// The `exact` table for `list` if that fits, and else the best prefixes that do.
    pub fn fit<A: Word>(
        &mut self,
        family: Family,
        list: &RangeMap<A, Label>,
        excluded: &RangeMap<A, ()>,
        exact: Table<A, Label>,
    ) -> Result<Table<A, Label>> {
        let Some(member) = self.member(exact.iter().map(|rule| rule.label)) else {
            return Ok(exact);
        };
        let mut costs = self.as_it_is(
            family,
            exact.len(),
            exact.ranges().map(|(range, label)| (range.size(), *label)),
        );
        let fits = exact.len() <= self.limit.rules;
        if fits && !self.needs_curve {
            self.costs.families.push(costs);
            return Ok(exact);
        }

        let periods = self.traffic(family)?;
        let (table, curve) =
            self.prefixes(list, excluded, &periods, member).map_err(|error| match error {
                Error::TooFewRules { needed } => self.too_few(family, needed, "works"),
                other => other.into(),
            })?;
        costs.curve = curve;
        costs.verdict = match self.periods {
            Some(_) => "and no prefix rules harm less of it".into(),
            None => "and no fewer can be with prefix rules".into(),
        };
        if !periods.is_empty() && !self.needs_curve {
            costs.expected_harm = Traffic::cross_validate(&periods, |seen, unseen| -> Result<_> {
                let (table, _) = self.prefixes(list, excluded, seen, member)?;
                Ok(harm([table.shares(unseen)?, exact.shares(unseen)?], member))
            })?;
        }
        self.costs.families.push(costs);
        Ok(if fits { exact } else { table })
    }

    /// The `exact` list for a part if that fits. Otherwise the best masks that are found, or
    /// prefixes if their exceptions make them closer.
    pub fn fit_ternary<A: Word>(
        &mut self,
        part: &Part<A>,
        exact: TernaryTable<A, Label>,
    ) -> Result<TernaryTable<A, Label>> {
        let labels = exact.iter().map(|rule| rule.label);
        let Some(member) = self.member(labels.clone()) else { return Ok(exact) };
        let counts: Vec<_> = match &part.ranges {
            Some((map, excluded)) => map
                .without(excluded)?
                .into_iter()
                .map(|(range, label)| (range.size(), label))
                .collect(),
            None => exact.counts()?.into_iter().zip(labels).collect(),
        };
        let mut costs = self.as_it_is(part.family, exact.len(), counts.into_iter());
        if exact.len() <= self.limit.rules {
            self.costs.families.push(costs);
            return Ok(exact);
        }

        let periods = self.traffic(part.family)?;
        let (table, cost, verdict) = self.closest(part, member, exact.len(), &periods)?;
        costs.curve = vec![cost];
        costs.verdict = verdict;
        if !periods.is_empty() {
            costs.expected_harm = Traffic::cross_validate(&periods, |seen, unseen| -> Result<_> {
                let (table, ..) = self.closest(part, member, exact.len(), seen)?;
                Ok(harm([table.shares(unseen)?, exact.shares(unseen)?], member))
            })?;
        }
        self.costs.families.push(costs);
        Ok(table)
    }

    /// The label of a list's own entries among the `labels` of its rules, unless it has none.
    fn member(&self, mut labels: impl Iterator<Item = Label>) -> Option<Label> {
        labels.find(|label| Some(*label) != self.drop)
    }

    /// The costs of a list that stays as it is, in so many `rules` with these `counts` of each
    /// label.
    fn as_it_is<A: Word>(
        &self,
        family: Family,
        rules: usize,
        counts: impl Iterator<Item = (Count<A>, Label)>,
    ) -> FamilyCosts {
        let members = counts.filter(|(_, label)| Some(*label) != self.drop);
        let listed = Count::total(members.map(|(count, _)| count)).into();
        let curve = vec![Cost { rules, ..Cost::default() }];
        FamilyCosts { family, listed, curve, verdict: String::new(), expected_harm: 0.0 }
    }

    /// The measured traffic of one family, which may be none.
    fn traffic<A: Word>(&mut self, family: Family) -> Result<Vec<Traffic<A>>> {
        let Some(periods) = &mut self.periods else { return Ok(Vec::new()) };
        let periods = periods.take(family.block())?;
        let rows: usize = periods.iter().map(|period| period.rows().len()).sum();
        let name = family.name();
        ensure!(
            rows <= MOST_ROWS || A::MAX_WIDTH == 32,
            "all periods of {name} traffic have {rows} rows together, and the limit for this fit is {MOST_ROWS}"
        );
        if periods.is_empty() {
            stderr::warning(format_args!(
                "there is no {name} traffic, so that list is fitted by its addresses"
            ));
        }
        Ok(periods)
    }

    /// The best prefixes for a list, with the label `member`, and the cost of each number of them.
    fn prefixes<A: Word>(
        &self,
        list: &RangeMap<A, Label>,
        excluded: &RangeMap<A, ()>,
        periods: &[Traffic<A>],
        member: Label,
    ) -> Result<(Table<A, Label>, Vec<Cost>), Error> {
        let list = list.filter_map_labels(|&label| (Some(label) != self.drop).then_some(()));
        let fit = if self.limit.is_inside { Fit::inside() } else { Fit::cover() }.exclude(excluded);
        let fit = if self.drop.is_some() { fit.with_exceptions() } else { fit };
        let fit = periods.iter().fold(fit, Fit::traffic);
        let bar = stderr::progress(1000).with_message("fitting prefixes");
        let show = |done| bar.set_position((1000.0 * done) as u64);
        let fitted: Fitted<A> = fit.solve_with(&list, self.limit.rules, show)?;
        let mut curve = Vec::new();
        for (at, (rules, addresses)) in fitted.curve().iter().enumerate() {
            let harm = fitted.harm_curve().get(at).map_or(0.0, |(_, harm)| harm.to_f64());
            curve.push(Cost { rules: *rules, addresses: BigUint::from(addresses.clone()), harm });
        }
        let label = |entry| self.drop.filter(|_| entry == Entry::Exception).unwrap_or(member);
        Ok((fitted.into_table().map_labels(label), curve))
    }

    /// The closer of the masks and the prefixes for a list of `exact_rules`, with its cost and what
    /// the summary says of that.
    fn closest<A: Word>(
        &self,
        Part { family, list, search, ranges }: &Part<A>,
        member: Label,
        exact_rules: usize,
        periods: &[Traffic<A>],
    ) -> Result<(TernaryTable<A, Label>, Cost, String)> {
        let fit = |(map, excluded): &(_, _)| self.prefixes(map, excluded, periods, member).ok();
        let prefixes = ranges.as_ref().and_then(fit);
        let prefixes = prefixes.and_then(|(table, mut curve)| Some((table, curve.pop()?)));

        let search = periods.iter().fold(search.clone(), Search::traffic);
        let search = if self.limit.is_inside { search.inside() } else { search };
        let set = list.filter_map_labels(|&label| (Some(label) != self.drop).then_some(()));
        let masks =
            set.and_then(|set| search.closest_with(set, self.limit.rules, searching::observer()));
        let masks = masks.map(|found| {
            let harm = found.harm().unwrap_or(0.0);
            (Cost { rules: found.rule_count(), addresses: found.cost().into(), harm }, found)
        });

        match (masks, prefixes) {
            (masks, Some((table, cost))) if masks.iter().all(|(own, _)| cost.is_below(own)) => {
                Ok(((&table).into(), cost, "the least found, by prefix rules".into()))
            }
            (Ok((cost, found)), prefixes) => {
                let is_proved = found.is_optimal() && self.drop.is_none();
                let quality = if is_proved { "proved the least" } else { "the least found" };
                let verdict = match prefixes {
                    Some((_, other)) if self.periods.is_some() => {
                        format!("{quality}; with prefix rules it is {}", percent(other.harm))
                    }
                    Some((_, other)) => {
                        format!("{quality}; with prefix rules it is {}", other.addresses)
                    }
                    None => quality.into(),
                };
                Ok((found.into_table().map_labels(|()| member), cost, verdict))
            }
            (Err(tcam_masks::Error::TooFewRules { needed }), _) => {
                Err(self.too_few(*family, needed.min(exact_rules), "was found to work"))
            }
            (Err(other), _) => Err(other.into()),
        }
    }

    fn too_few(&self, family: Family, needed: usize, how: &str) -> anyhow::Error {
        anyhow!(
            "{} cannot cover the {} list and spare the excluded addresses; the smallest limit that {how} is --max-rules {needed}",
            count(self.limit.rules, "rule"),
            family.name()
        )
    }
}

/// The share of some traffic that is wrongly matched or lost, given the `shares` of each label in
/// the fitted rules and in the exact ones. A fit only adds or only loses, so it is their
/// difference.
fn harm(shares: [BTreeMap<&Label, f64>; 2], member: Label) -> f64 {
    let [fitted, exact] = shares.map(|shares| shares.get(&member).copied().unwrap_or(0.0));
    (fitted - exact).abs()
}
