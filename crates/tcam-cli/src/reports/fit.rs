//! What fitting a list costs, as text, JSON, CSV and a picture.

use std::io::Write;

use serde::Serialize;
use tcam_core::{BigUint, Fraction};

use tcam_core::readable::percent;
use tcam_formats::{Error, RouteTables, write_json_list};
use tcam_pictures::{Axis, Line, Plot};

use super::Report;

/// The costs of fitting each family of a list, ready to be written.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FitCosts {
    /// Whether a cost is of lost addresses, and not of added ones.
    pub is_inside: bool,
    /// The families that have addresses.
    pub families: Vec<FamilyCosts>,
}

/// The costs of one family.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FamilyCosts {
    /// `IPv4`, `IPv6`, `patterns` or `field`.
    pub name: &'static str,
    /// The addresses of the list.
    pub listed: BigUint,
    /// Numbers of rules with their costs. The last is that of the result.
    pub curve: Vec<(usize, BigUint)>,
}

#[derive(Serialize)]
struct Point {
    family: String,
    rules: usize,
    listed: String,
    added: String,
    lost: String,
    share: f64,
}

impl FamilyCosts {
    /// `cost` as a share of the listed addresses.
    pub fn share(&self, cost: &BigUint) -> f64 {
        Fraction::new(cost.clone(), self.listed.clone()).unwrap_or_default().to_f64()
    }

    fn points(&self) -> impl Iterator<Item = &(usize, BigUint)> {
        self.curve.iter().filter(|(rules, _)| *rules > 0)
    }
}

impl FitCosts {
    /// `added` or `lost`.
    pub fn verb(&self) -> &'static str {
        if self.is_inside { "lost" } else { "added" }
    }

    fn point(&self, family: &FamilyCosts, (rules, cost): &(usize, BigUint)) -> Point {
        let (added, lost) = if self.is_inside {
            ("0".into(), cost.to_string())
        } else {
            (cost.to_string(), "0".into())
        };
        Point {
            family: family.name.to_lowercase(),
            rules: *rules,
            listed: family.listed.to_string(),
            added,
            lost,
            share: family.share(cost),
        }
    }

    fn points(&self) -> impl Iterator<Item = Point> {
        self.families
            .iter()
            .flat_map(|family| family.points().map(|point| self.point(family, point)))
    }

    /// Writes the JSON of `tables`, with the cost of each family under the key `fit`.
    pub fn write_json_with(&self, mut out: impl Write, tables: &RouteTables) -> Result<(), Error> {
        writeln!(out, "{{")?;
        tables.write_json_rules(&mut out)?;
        writeln!(out, ",")?;
        let results = self
            .families
            .iter()
            .filter_map(|family| Some(self.point(family, family.curve.last()?)));
        write_json_list(&mut out, "fit", results)?;
        Ok(writeln!(out, "\n}}")?)
    }
}

impl Report for FitCosts {
    /// Writes the curves as aligned columns.
    fn write_text(&self, mut out: impl Write) -> Result<(), Error> {
        let widest = self
            .families
            .iter()
            .filter_map(|family| family.points().next())
            .map(|(_, cost)| cost.to_string().len());
        let column = widest.max().unwrap_or(0).max(5);
        writeln!(out, "family    rules  {:>column$}  of the list", self.verb())?;
        for family in &self.families {
            for (rules, cost) in family.points() {
                writeln!(
                    out,
                    "{:8} {rules:6}  {cost:>column$}  {:>11}",
                    family.name,
                    percent(family.share(cost))
                )?;
            }
        }
        Ok(())
    }

    /// Writes `{"curve": [{"family": …, "rules": …, "listed": …, "added": …, "lost": …, "share": …}]}`.
    fn write_json(&self, mut out: impl Write) -> Result<(), Error> {
        writeln!(out, "{{")?;
        write_json_list(&mut out, "curve", self.points())?;
        Ok(writeln!(out, "\n}}")?)
    }

    /// Writes CSV with the keys of [`write_json`](Self::write_json) as its columns.
    fn write_csv(&self, mut out: impl Write) -> Result<(), Error> {
        writeln!(out, "family,rules,listed,added,lost,share")?;
        for Point { family, rules, listed, added, lost, share } in self.points() {
            writeln!(out, "{family},{rules},{listed},{added},{lost},{share:?}")?;
        }
        Ok(())
    }

    /// Draws the curves on a logarithmic scale. That has no zero, so the legend says where one ends.
    fn write_svg(&self, out: impl Write) -> Result<(), Error> {
        let line = |family: &FamilyCosts| Line {
            name: match family.curve.last() {
                Some((rules, cost)) if cost.bits() == 0 => {
                    format!("{}, exact at {rules}", family.name)
                }
                _ => family.name.into(),
            },
            points: family
                .points()
                .filter(|(_, cost)| cost.bits() > 0)
                .map(|(rules, cost)| (*rules as f64, family.share(cost)))
                .collect(),
        };
        let plot = Plot {
            title: "What each rule buys".into(),
            x: Axis::counting("rules"),
            y: Axis::of_shares(if self.is_inside {
                "lost addresses, as a share of the list"
            } else {
                "added addresses, as a share of the list"
            }),
            lines: self.families.iter().map(line).collect(),
        };
        Ok(plot.write(out)?)
    }
}
