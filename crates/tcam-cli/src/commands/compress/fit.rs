//! `--max-rules`: a list that must fit a limit.

use std::num::NonZeroUsize;

use anyhow::{Result, anyhow};
use clap::{Args, ValueEnum};
use tcam_core::readable::percent;
use tcam_core::{BigUint, Count, RangeMap, Table, Word};
use tcam_fit::{Entry, Error, Fit};
use tcam_formats::Label;

use crate::inputs::positive;
use crate::reports::fit::{FamilyCosts, FitCosts};
use crate::stderr::{self, count};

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
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Mode {
    /// Match every listed address, and the fewest others
    Cover,
    /// Match only listed addresses, and the most of them
    Inside,
}

/// Fits one family after another, and gathers their costs.
pub struct Fitter {
    limit: usize,
    /// Whether the costs of fewer rules are wanted too.
    needs_curve: bool,
    /// The label of the exceptions, if there may be any.
    drop: Option<Label>,
    pub costs: FitCosts,
}

impl Fitter {
    pub fn new(args: &FitArgs, is_drawn: bool, drop: Option<Label>) -> Option<Self> {
        let costs = FitCosts { is_inside: args.fit == Some(Mode::Inside), families: Vec::new() };
        Some(Self {
            limit: args.max_rules?.get(),
            needs_curve: args.curve || is_drawn,
            drop,
            costs,
        })
    }

    /// The `exact` table for `list` if that fits, and else the best that does.
    pub fn fit<A: Word>(
        &mut self,
        name: &'static str,
        list: &RangeMap<A, Label>,
        excluded: &RangeMap<A, ()>,
        exact: Table<A, Label>,
    ) -> Result<Table<A, Label>> {
        let list =
            list.filter_map_labels(|&label| Some(label).filter(|_| Some(label) != self.drop));
        let Some((_, &member)) = list.ranges().next().filter(|_| !exact.is_empty()) else {
            return Ok(exact);
        };
        let fits = exact.len() <= self.limit;
        if fits && !self.needs_curve {
            let listed =
                Count::total(list.without(excluded)?.ranges().map(|(range, _)| range.size()));
            let curve = vec![(exact.len(), BigUint::ZERO)];
            self.costs.families.push(FamilyCosts { name, listed: listed.into(), curve });
            return Ok(exact);
        }
        let fit = if self.costs.is_inside { Fit::inside() } else { Fit::cover() }.exclude(excluded);
        let fit = if self.drop.is_some() { fit.with_exceptions() } else { fit };

        let bar = stderr::progress(1000).with_message(format!("fitting {name}"));
        let fitted =
            fit.solve_with(&list, self.limit, |done| bar.set_position((1000.0 * done) as u64));
        let fitted = fitted.map_err(|error| match error {
            Error::TooFewRules { needed } => anyhow!(
                "{} cannot cover the {name} list and spare the excluded addresses; the smallest limit that works is --max-rules {needed}",
                count(self.limit, "rule")
            ),
            other => other.into(),
        })?;
        let curve =
            fitted.curve().iter().map(|(rules, cost)| (*rules, cost.clone().into())).collect();
        self.costs.families.push(FamilyCosts { name, listed: fitted.listed().into(), curve });
        if fits {
            return Ok(exact);
        }
        Ok(fitted
            .into_table()
            .map_labels(|entry| self.drop.filter(|_| entry == Entry::Exception).unwrap_or(member)))
    }

    /// Says what each family has suffered.
    pub fn report(&self) {
        for family in &self.costs.families {
            let Some((_, cost)) = family.curve.last() else { continue };
            let name = family.name;
            let verb = self.costs.verb();
            let share = percent(family.share(cost));
            let amount = match (name, cost.bits()) {
                (_, 0) => {
                    stderr::note(format_args!("{name}: the list fits as it is"));
                    continue;
                }
                (FIELD, 1) => "1 value is".into(),
                (FIELD, _) => format!("{cost} values are"),
                (_, 1) => "1 address is".into(),
                _ => format!("{cost} addresses are"),
            };
            stderr::note(format_args!(
                "{name}: {amount} {verb}, {share} of the {} listed, and no fewer can be",
                family.listed
            ));
        }
    }
}
