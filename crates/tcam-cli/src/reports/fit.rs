//! What fitting a list into a limit costs.

use tcam_core::internal::readable::percent;
use tcam_core::{BigUint, Fraction};
use tcam_pictures::{Axis, Line, Plot};

use super::{Cell, Columns, Report};
use crate::inputs::tables::Family;
use crate::stderr;

/// The costs of fitting each family of a list.
pub struct FitCosts {
    /// Whether a cost is of lost addresses, and not of added ones.
    pub is_inside: bool,
    /// Whether traffic was measured.
    pub has_traffic: bool,
    /// The families that have addresses.
    pub families: Vec<FamilyCosts>,
}

/// The costs of one family.
pub struct FamilyCosts {
    pub family: Family,
    /// The addresses of the list.
    pub listed: BigUint,
    /// Numbers of rules with their costs. The last is that of the result.
    pub curve: Vec<Cost>,
    /// What the summary says of that cost, beside those of other rules.
    pub verdict: String,
    /// The share of a later period's traffic that the result is expected to harm.
    pub expected_harm: f64,
}

/// What a number of rules costs.
#[derive(Default)]
pub struct Cost {
    pub rules: usize,
    pub addresses: BigUint,
    /// The share of the family's traffic that those addresses have.
    pub harm: f64,
}

impl Cost {
    /// Whether it harms less traffic than `other`, or as much and fewer addresses.
    pub fn is_below(&self, other: &Self) -> bool {
        /// Shares that were counted in two ways can differ by this much.
        const ROUNDING: f64 = 1e-12;
        let more_harm = self.harm - other.harm;
        more_harm < -ROUNDING || more_harm <= ROUNDING && self.addresses < other.addresses
    }
}

impl FamilyCosts {
    /// The addresses of a `cost`, as a share of the listed ones.
    fn share(&self, cost: &Cost) -> f64 {
        Fraction::new(cost.addresses.clone(), self.listed.clone()).unwrap_or_default().to_f64()
    }
}

impl FitCosts {
    fn verb(&self) -> &'static str {
        if self.is_inside { "lost" } else { "added" }
    }

    /// The cost of each family's result.
    fn results(&self) -> Vec<(&FamilyCosts, &Cost)> {
        self.families.iter().filter_map(|own| Some((own, own.curve.last()?))).collect()
    }

    fn columns(&self, rows: &[(&FamilyCosts, &Cost)]) -> Columns {
        let cells = |cell: &dyn Fn(&FamilyCosts, &Cost) -> Cell| {
            Vec::from_iter(rows.iter().map(|(own, cost)| cell(own, cost)))
        };
        let digits = rows.iter().map(|(_, cost)| cost.addresses.to_string().len()).max();
        let title = format!("{:>1$}", self.verb(), digits.unwrap_or(0).max(5));
        let mut columns = Columns::default();
        columns.add(
            "",
            "family  ",
            cells(&|own, _| Cell::Text(format!("{:8}", own.family.name()))),
        );
        columns.add("family", "", cells(&|own, _| Cell::Text(own.family.name().to_lowercase())));
        columns.add("rules", "rules", cells(&|_, cost| Cell::Count(cost.rules)));
        columns.add("listed", "", cells(&|own, _| Cell::Text(own.listed.to_string())));
        for key in ["added", "lost"] {
            match key == self.verb() {
                true => columns.add(
                    key,
                    &title,
                    cells(&|_, cost| Cell::Text(cost.addresses.to_string())),
                ),
                false => columns.add(key, "", cells(&|_, _| Cell::Text("0".into()))),
            }
        }
        columns.add("share", "of the list", cells(&|own, cost| Cell::Share(own.share(cost))));
        if self.has_traffic && !rows.is_empty() {
            columns.add(
                "traffic_share",
                "of the traffic",
                cells(&|_, cost| Cell::Share(cost.harm)),
            );
        }
        columns
    }

    /// The objects of the key `fit`, which stands beside the rules in JSON.
    pub fn of_results(&self) -> Columns {
        let results = self.results();
        let mut columns = self.columns(&results);
        if self.has_traffic {
            let expected = results.iter().map(|(own, _)| Cell::Share(own.expected_harm));
            columns.add("expected_share", "", expected);
        }
        columns
    }

    /// The cost of each number of rules. Its picture has a logarithmic scale, and so no zero. The
    /// legend says where a curve reaches that.
    pub fn curves(&self) -> Report {
        let mut rows = Vec::new();
        let mut lines = Vec::new();
        for (own, last) in self.results() {
            let costs = own.curve.iter().filter(|cost| cost.rules > 0);
            rows.extend(costs.clone().map(|cost| (own, cost)));
            let share = |cost: &Cost| if self.has_traffic { cost.harm } else { own.share(cost) };
            let points = costs.map(|cost| (cost.rules as f64, share(cost)));
            let name = match last.addresses.bits() {
                0 => format!("{}, exact at {}", own.family.name(), last.rules),
                _ => own.family.name().into(),
            };
            lines.push(Line { name, points: points.filter(|(_, share)| *share > 0.0).collect() });
        }
        let y = Axis::of_shares(match (self.is_inside, self.has_traffic && !rows.is_empty()) {
            (true, false) => "lost addresses, as a share of the list",
            (false, false) => "added addresses, as a share of the list",
            (true, true) => "lost traffic, as a share of all",
            (false, true) => "added traffic, as a share of all",
        });
        let plot =
            Plot { title: "What each rule buys".into(), x: Axis::counting("rules"), y, lines };
        Report { width: None, columns: self.columns(&rows), plot }
    }

    /// Says on standard error what each family has suffered.
    pub fn report(&self) {
        for (own, cost) in self.results() {
            let FamilyCosts { family, listed, verdict, .. } = own;
            let name = family.name();
            let amount = match (family, cost.addresses.bits()) {
                (_, 0) => {
                    stderr::note(format_args!("{name}: the list fits as it is"));
                    continue;
                }
                (Family::Field, 1) => "1 value is".into(),
                (Family::Field, _) => format!("{} values are", cost.addresses),
                (_, 1) => "1 address is".into(),
                _ => format!("{} addresses are", cost.addresses),
            };
            let verdict = match self.has_traffic {
                true => format!(
                    "with {} of this traffic, {verdict}; expect about {} in a later period",
                    percent(cost.harm),
                    percent(own.expected_harm)
                ),
                false => verdict.clone(),
            };
            let share = percent(own.share(cost));
            let verb = self.verb();
            stderr::note(format_args!(
                "{name}: {amount} {verb}, {share} of the {listed} listed, {verdict}"
            ));
        }
    }
}
