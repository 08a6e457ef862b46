//! The columns that are not read, and whether they tell apart rows that get one label.

use std::borrow::Cow;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::reading::LabelSource;
use crate::warning::{Doubt, Warnings};
use crate::{Remedy, Source};

const DIFFER: Doubt = Doubt("rows with one label differ in a column that is not read", &[]);

/// The unread cells of a row that are not empty, each with the number of its column.
pub(super) type Cells<'a> = Vec<(usize, Cow<'a, str>)>;

#[derive(Default)]
pub(super) struct Further<'a> {
    /// For each label, where its first row is and what that has.
    firsts: FxHashMap<Cow<'a, str>, (usize, Cells<'a>)>,
    /// The columns in which some row differs from the first of its label, and the earliest such
    /// row.
    columns: BTreeSet<usize>,
    earliest: Option<usize>,
}

impl<'a> Further<'a> {
    pub(super) fn note(&mut self, label: Cow<'a, str>, at: usize, cells: Cells<'a>) {
        let Some((_, first)) = self.firsts.get(&label) else {
            self.firsts.insert(label, (at, cells));
            return;
        };
        if *first != cells {
            let [first, cells] = [first, &cells].map(BTreeSet::from_iter);
            self.columns.extend(first.symmetric_difference(&cells).map(|(column, _)| column));
            self.earliest = Some(self.earliest.map_or(at, |earliest| earliest.min(at)));
        }
    }

    /// Adds the rows of a later part of the file.
    pub(super) fn append(mut self, later: Self) -> Self {
        for (label, (at, cells)) in later.firsts {
            self.note(label, at, cells);
        }
        self.columns.extend(later.columns);
        self.earliest = self.earliest.into_iter().chain(later.earliest).min();
        self
    }

    pub(super) fn warn(&self, warnings: &mut Warnings, source: &Source, labels: LabelSource) {
        let (Some(at), Some(&last)) = (self.earliest, self.columns.last()) else { return };
        let remedies = match labels {
            LabelSource::Column(first) if self.columns.iter().all(|&column| column > first) => {
                vec![Remedy::LabelColumns { first, last }, Remedy::LabelColumn(first)]
            }
            LabelSource::Column(first) => vec![Remedy::LabelColumn(first)],
            LabelSource::Absent => vec![Remedy::LabelColumn(last), Remedy::IgnoreLabels],
            _ => return,
        };
        let columns = Vec::from_iter(self.columns.iter().map(|column| format!("column {column}")));
        warnings.naming(
            || source.place(at),
            DIFFER,
            remedies,
            || format!(": {}", columns.join(", ")),
        );
    }
}
