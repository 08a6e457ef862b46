use std::collections::HashMap;

use tcam_core::internal::SharedSort;
use tcam_core::{AddressRange, BigUint, Width, Word};
use tcam_masks::{Pattern, TernaryRule, TernaryTable};

use super::gathered::Gathered;
use super::options::RouteOptions;
use super::reading::Reading;
use super::routes::Routes;
use super::rows::Row;
use crate::net::Family;
use crate::warning::{Doubt, Warnings};
use crate::{Error, Label, Labels, Source, Warning};

const HIDDEN: Doubt = Doubt(
    "an earlier row has these addresses, and in a ternary list the first match wins; put the narrower row first",
    &[],
);
/// Only the rules with the first so many different masks are known to hide others, which keeps the
/// check linear.
const MOST_MASKS: usize = 256;

/// The rows of a file as ternary lists: a rule may have `*` anywhere, and the first that matches
/// wins.
///
/// A rule without a label is an exception, which leaves its addresses unmatched.
///
/// ```
/// use tcam_formats::{RouteOptions, Source, TernaryRules};
///
/// let source = Source::read("odd", "0.0.0.1/0.0.0.1 east\n0.0.0.0/0 west".as_bytes())?;
/// let rules = TernaryRules::read(&source, &RouteOptions::default())?;
/// assert_eq!(rules.ipv4().lookup(&7), Some(&rules.labels().find("east")));
/// # Ok::<(), tcam_formats::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct TernaryRules {
    pub(crate) ipv4: TernaryTable<u32, Option<Label>>,
    pub(crate) ipv6: TernaryTable<u128, Option<Label>>,
    pub(crate) patterns: Option<TernaryTable<BigUint, Option<Label>>>,
    labels: Labels,
    rows: usize,
    warnings: Warnings,
    readings: Vec<Reading>,
}

impl TernaryRules {
    /// Reads a file in any [`Form`](crate::Form), in O(n log n) time. A range becomes its prefixes.
    ///
    /// # Errors
    /// If a row is malformed or does not fit the file's form, or the file exceeds the
    /// [`limits`](crate::limits).
    pub fn read(source: &Source, options: &RouteOptions) -> Result<Self, Error> {
        let mut all = Gathered::read([source], options)?;
        all.warn_of_holes();
        let mut warnings = std::mem::take(&mut all.warnings);
        let ipv4 = list(&all, Some(Family::V4), Width::IPV4, &all.ipv4, &mut warnings);
        let ipv6 = list(&all, Some(Family::V6), Width::IPV6, &all.ipv6, &mut warnings);
        let patterns = all
            .patterns
            .as_ref()
            .map(|(width, rows)| list(&all, None, *width, rows, &mut warnings));
        let mut readings = all.readings();
        readings[0].is_ternary = true;
        Ok(Self {
            ipv4,
            ipv6,
            patterns,
            rows: all.row_count(),
            labels: all.labels,
            warnings,
            readings,
        })
    }

    /// The addresses that have one of these labels, as a list.
    #[must_use]
    pub fn only(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let (labels, member) = self.labels.only(names);
        let member = |label: Option<Label>| member(&label?);
        Self {
            ipv4: self.ipv4.map_labels(member),
            ipv6: self.ipv6.map_labels(member),
            patterns: self.patterns.map(|patterns| patterns.map_labels(member)),
            labels,
            ..self
        }
    }

    /// The IPv4 rules.
    pub fn ipv4(&self) -> &TernaryTable<u32, Option<Label>> {
        &self.ipv4
    }

    /// The IPv6 rules.
    pub fn ipv6(&self) -> &TernaryTable<u128, Option<Label>> {
        &self.ipv6
    }

    /// The rules of a file of bit patterns or [values](RouteOptions::width).
    pub fn patterns(&self) -> Option<&TernaryTable<BigUint, Option<Label>>> {
        self.patterns.as_ref()
    }

    /// The names of the labels.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// The number of rows of data.
    pub fn row_count(&self) -> usize {
        self.rows
    }

    /// What could have been meant otherwise.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings.0
    }

    /// How each file was read.
    pub fn readings(&self) -> &[Reading] {
        &self.readings
    }
}

/// The same function, as prefixes that do not overlap.
impl From<&Routes> for TernaryRules {
    fn from(routes: &Routes) -> Self {
        Self {
            ipv4: TernaryTable::from(routes.ipv4()).map_labels(Some),
            ipv6: TernaryTable::from(routes.ipv6()).map_labels(Some),
            patterns: routes.patterns().map(|map| TernaryTable::from(map).map_labels(Some)),
            labels: routes.labels().clone(),
            rows: routes.row_count(),
            warnings: Warnings(routes.warnings().into()),
            readings: routes.readings().into(),
        }
    }
}

/// The `ranges` and the ternary rows of one family, in the order of the file.
fn list<A: Word>(
    all: &Gathered,
    family: Option<Family>,
    width: Width<A>,
    ranges: &[Row<A>],
    warnings: &mut Warnings,
) -> TernaryTable<A, Option<Label>> {
    let mut rules = Vec::new();
    for row in ranges {
        let range = AddressRange::new(row.first.clone(), row.last.clone()).expect("it is in order");
        let prefixes = range.prefixes(width).expect("it has the width");
        rules.extend(prefixes.map(|prefix| (row.origin, Pattern::from(prefix), row.label)));
    }
    for row in all.ternary.iter().filter(|row| row.family == family) {
        let [value, mask] = [row.pattern.value(), row.pattern.mask()]
            .map(|bits| A::from_big(&bits).expect("it has the width"));
        rules.push((row.origin, Pattern::new(width, value, mask).expect("it is one"), row.label));
    }
    rules.shared_sort_by_key(|(origin, ..)| *origin);
    for origin in hidden(&rules) {
        warnings.at(|| all.place(origin), HIDDEN);
    }
    let rule = |(_, pattern, label)| {
        TernaryRule::new(pattern, Some(label).filter(|label| *label != Label::EXCEPTION))
    };
    TernaryTable::new(width, rules.into_iter().map(rule)).expect("the rules have the width")
}

/// The origins of the `rules` that lie within an earlier one with another label. Such a rule would
/// win in a table of prefixes, so its author may have meant it to.
fn hidden<A: Word>(rules: &[(u32, Pattern<A>, Label)]) -> Vec<u32> {
    let mut origins = Vec::new();
    let mut masks = Vec::new();
    let mut earlier = HashMap::new();
    for (origin, pattern, label) in rules {
        let [value, mask] = [pattern.value(), pattern.mask()];
        let wider = masks.iter().filter(|other: &&A| other.and_not(&mask).is_clear());
        let winner =
            wider.filter_map(|other| earlier.get(&(value.and(other), other.clone()))).min();
        if winner.is_some_and(|(_, other)| other != label) {
            origins.push(*origin);
        }
        if masks.len() < MOST_MASKS && !masks.contains(&mask) {
            masks.push(mask.clone());
        }
        earlier.entry((value, mask)).or_insert((*origin, *label));
    }
    origins.dedup();
    origins
}
