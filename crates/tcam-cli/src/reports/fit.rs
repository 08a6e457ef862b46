//! What fitting a list costs, as text, JSON, CSV and a picture.

use std::io::Write;

use serde::Serialize;
use tcam_core::{BigUint, Fraction};

use tcam_core::internal::readable::percent;
use tcam_formats::Error;
use tcam_formats::internal::write_json_list;
use tcam_pictures::{Axis, Line, Plot};

use super::Report;

/// The costs of fitting each family of a list, ready to be written.
#[derive(Debug, Clone, PartialEq)]
pub struct FitCosts {
    /// Whether a cost is of lost addresses, and not of added ones.
    pub is_inside: bool,
    /// The families that have addresses.
    pub families: Vec<FamilyCosts>,
}

/// The costs of one family.
#[derive(Debug, Clone, PartialEq)]
pub struct FamilyCosts {
    /// `IPv4`, `IPv6`, `patterns` or `field`.
    pub name: &'static str,
    /// The addresses of the list.
    pub listed: BigUint,
    /// Numbers of rules with their costs. The last is that of the result.
    pub curve: Vec<Cost>,
    /// What the summary says of that cost, beside those of other rules.
    pub verdict: String,
    /// The share of a later period's traffic that the result is expected to harm.
    pub expected_harm: Option<f64>,
}

/// What a number of rules costs.
#[derive(Debug, Clone, PartialEq)]
pub struct Cost {
    pub rules: usize,
    pub addresses: BigUint,
    /// The share of the family's traffic that those addresses have, if it was measured.
    pub harm: Option<f64>,
}

impl Cost {
    /// Whether it harms less traffic than `other`, or as much and fewer addresses.
    pub fn is_below(&self, other: &Self) -> bool {
        /// Shares that were counted in two ways can differ by this much.
        const ROUNDING: f64 = 1e-12;
        let more_harm = self.harm.unwrap_or(0.0) - other.harm.unwrap_or(0.0);
        more_harm < -ROUNDING || more_harm <= ROUNDING && self.addresses < other.addresses
    }
}

#[derive(Serialize)]
struct Point {
    family: String,
    rules: usize,
    listed: String,
    added: String,
    lost: String,
    share: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    traffic_share: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    expected_share: Option<f64>,
}

impl FamilyCosts {
    /// `cost` as a share of the listed addresses.
    pub fn share(&self, cost: &BigUint) -> f64 {
        Fraction::new(cost.clone(), self.listed.clone()).unwrap_or_default().to_f64()
    }

    fn points(&self) -> impl Iterator<Item = &Cost> {
        self.curve.iter().filter(|cost| cost.rules > 0)
    }
}

impl FitCosts {
    /// `added` or `lost`.
    pub fn verb(&self) -> &'static str {
        if self.is_inside { "lost" } else { "added" }
    }

    fn has_traffic(&self) -> bool {
        self.families.iter().flat_map(FamilyCosts::points).any(|cost| cost.harm.is_some())
    }

    fn point(&self, family: &FamilyCosts, Cost { rules, addresses: cost, harm }: &Cost) -> Point {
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
            traffic_share: *harm,
            expected_share: None,
        }
    }

    fn points(&self) -> impl Iterator<Item = Point> {
        self.families
            .iter()
            .flat_map(|family| family.points().map(|point| self.point(family, point)))
    }

    /// Writes the JSON of some rules, with the cost of each family under the key `fit`.
    pub fn write_json_with<W: Write>(
        &self,
        mut out: W,
        write_rules: impl FnOnce(&mut W) -> Result<(), Error>,
    ) -> Result<(), Error> {
        writeln!(out, "{{")?;
        write_rules(&mut out)?;
        writeln!(out, ",")?;
        let results = self.families.iter().filter_map(|family| {
            let point = self.point(family, family.curve.last()?);
            Some(Point { expected_share: family.expected_harm, ..point })
        });
        write_json_list(&mut out, "fit", results)?;
        Ok(writeln!(out, "\n}}")?)
    }
}

impl Report for FitCosts {
    /// Writes the curves as aligned columns.
    fn write_text(&self, mut out: impl Write) -> Result<(), Error> {
        let costs = self.families.iter().flat_map(FamilyCosts::points);
        let column = costs.map(|cost| cost.addresses.to_string().len()).max().unwrap_or(0).max(5);
        let traffic = if self.has_traffic() { "  of the traffic" } else { "" };
        writeln!(out, "family    rules  {:>column$}  of the list{traffic}", self.verb())?;
        for family in &self.families {
            for Cost { rules, addresses, harm } in family.points() {
                let share = percent(family.share(addresses));
                let harm = harm.map_or(String::new(), |harm| format!("  {:>14}", percent(harm)));
                writeln!(
                    out,
                    "{:8} {rules:6}  {addresses:>column$}  {share:>11}{harm}",
                    family.name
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
        let traffic = if self.has_traffic() { ",traffic_share" } else { "" };
        writeln!(out, "family,rules,listed,added,lost,share{traffic}")?;
        for Point { family, rules, listed, added, lost, share, traffic_share, .. } in self.points()
        {
            let traffic = traffic_share.map_or(String::new(), |share| format!(",{share:?}"));
            writeln!(out, "{family},{rules},{listed},{added},{lost},{share:?}{traffic}")?;
        }
        Ok(())
    }

    /// Draws the curves on a logarithmic scale. That has no zero, so the legend says where one ends.
    fn write_svg(&self, out: impl Write) -> Result<(), Error> {
        let line = |family: &FamilyCosts| Line {
            name: match family.curve.last() {
                Some(Cost { rules, addresses, .. }) if addresses.bits() == 0 => {
                    format!("{}, exact at {rules}", family.name)
                }
                _ => family.name.into(),
            },
            points: family
                .points()
                .map(|cost| (cost.rules as f64, cost.harm.unwrap_or(family.share(&cost.addresses))))
                .filter(|(_, share)| *share > 0.0)
                .collect(),
        };
        let plot = Plot {
            title: "What each rule buys".into(),
            x: Axis::counting("rules"),
            y: Axis::of_shares(match (self.is_inside, self.has_traffic()) {
                (true, false) => "lost addresses, as a share of the list",
                (false, false) => "added addresses, as a share of the list",
                (true, true) => "lost traffic, as a share of all",
                (false, true) => "added traffic, as a share of all",
            }),
            lines: self.families.iter().map(line).collect(),
        };
        Ok(plot.write(out)?)
    }
}
