//! The method that finds few rules with `*` anywhere.

use anyhow::Result;
use tcam_core::{RangeMap, Word};
use tcam_formats::{Label, TernaryRules};
use tcam_masks::internal::most_ranges;
use tcam_masks::{Error, Holes, Search, TernaryTable};
use tcam_ortc::Constraints;

use super::{Job, Outcome};
use crate::inputs::tables::{AnyTable, Family};
use crate::searching::{self, Effort};
use crate::stderr;

/// One family of the input.
pub struct Part<A: Word> {
    pub family: Family,
    pub list: TernaryTable<A, Label>,
    /// The search, which knows what is excluded.
    pub search: Search<A>,
    /// The list and the excluded addresses as ranges, unless those are too many.
    pub ranges: Option<(RangeMap<A, Label>, RangeMap<A, ()>)>,
}

/// A job, and the sums over the families that are done.
struct Run<'a, 'j> {
    job: &'a mut Job<'j>,
    effort: Effort,
    lower_bound: usize,
    /// The rules of the exact table of prefixes, unless they are too many to count.
    prefix_rules: Option<usize>,
}

pub fn solve(
    job: &mut Job,
    effort: Effort,
    table: AnyTable,
    excluded: Vec<AnyTable>,
) -> Result<Outcome> {
    let rules = table.into_ternary();
    let excluded = Vec::from_iter(excluded.into_iter().map(AnyTable::into_ternary));
    let other_family = job.other_family;
    let mut run = Run { job, effort, lower_bound: 0, prefix_rules: Some(0) };

    // No search is faster on 32 bits than on 128, so both IP families share their code.
    let narrow = Vec::from_iter(excluded.iter().map(|file| file.ipv4().convert::<u128>()));
    let ipv4 = run.compress(Family::Ipv4, &rules.ipv4().convert(), narrow.iter().collect())?;
    let ipv6 = excluded.iter().map(TernaryRules::ipv6).collect();
    let ipv6 = run.compress(Family::Ipv6, rules.ipv6(), ipv6)?;
    let excluded = excluded.iter().filter_map(TernaryRules::patterns).collect();
    let patterns = rules.patterns().map(|list| run.compress(other_family, list, excluded));
    let patterns = patterns.transpose()?;
    let found = rules.with_lists(ipv4.convert(), ipv6, patterns)?;

    let prefixes = run.prefix_rules.map_or("too many to count".into(), |rules| rules.to_string());
    let quality = searching::quality(rule_counts(&found).iter().sum(), run.lower_bound);
    Ok(Outcome::Ternary(found, format!(", where prefixes take {prefixes}, {quality}")))
}

pub fn rule_counts(rules: &TernaryRules) -> [usize; 3] {
    [rules.ipv4().len(), rules.ipv6().len(), rules.patterns().map_or(0, TernaryTable::len)]
}

impl Run<'_, '_> {
    /// The rules for one family's `list` without the `excluded` ones.
    fn compress<A: Word>(
        &mut self,
        family: Family,
        list: &TernaryTable<A, Option<Label>>,
        excluded: Vec<&TernaryTable<A, Option<Label>>>,
    ) -> Result<TernaryTable<A, Label>> {
        let holes = self.job.holes;
        let part = self.part(family, list, excluded)?;
        let prefixes = match &part.ranges {
            Some((map, excluded)) => {
                Some(Constraints::new().exclude(excluded).compress(map, holes)?)
            }
            None => None,
        };
        self.prefix_rules =
            self.prefix_rules.zip(prefixes.as_ref()).map(|(sum, table)| sum + table.len());

        let found = part.search.run_with(&part.list, holes, searching::observer());
        let (lower_bound, exact) = match (found, prefixes) {
            (Err(error @ Error::TooWide { .. }), Some(prefixes)) => {
                stderr::warning(format_args!("{error}, so they stay prefixes"));
                (1, TernaryTable::from(&prefixes))
            }
            (found, _) => found.map(|found| (found.lower_bound(), found.into_table()))?,
        };
        self.lower_bound += lower_bound;
        match &mut self.job.fitter {
            Some(fitter) => fitter.fit_ternary(&part, exact),
            None => Ok(exact),
        }
    }

    fn part<A: Word>(
        &self,
        family: Family,
        list: &TernaryTable<A, Option<Label>>,
        files: Vec<&TernaryTable<A, Option<Label>>>,
    ) -> Result<Part<A>> {
        let drop = if let Holes::Drop(drop) = self.job.holes { Some(drop) } else { None };
        let list = list.filter_map_labels(|label| label.or(drop))?;
        let mut excluded = Vec::new();
        for file in files.into_iter().filter(|_| !list.is_empty()) {
            excluded.extend(file.filter_map_labels(|label| label.map(|_| ()))?);
        }
        let excluded = TernaryTable::new(list.width(), excluded)?;

        let most = most_ranges(list.len() + excluded.len());
        let ranges =
            list.to_ranges(most).ok().flatten().zip(excluded.to_ranges(most).ok().flatten());
        let ranges = ranges.map(|(map, excluded)| {
            (map.filter_map_labels(|label| Some(**label)), excluded.filter_map_labels(|_| Some(())))
        });
        let steps = self.effort.steps(Search::<A>::DEFAULT_EFFORT);
        Ok(Part { family, list, search: Search::new().effort(steps).exclude(excluded), ranges })
    }
}
