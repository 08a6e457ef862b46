//! The rows of all chunks as one list for each family, under one set of labels.

use tcam_core::{BigUint, Prefix, Word};

use super::rows::{Ranks, Row, Rows, append};
use crate::labels::{Interner, Renumbering};
use crate::{Label, Labels, threads};

/// The rows are in the order of the files.
#[derive(Default)]
pub(super) struct Merged {
    pub(super) ipv4: Vec<Row<u32>>,
    pub(super) ipv6: Vec<Row<u128>>,
    pub(super) patterns: Vec<(Prefix<BigUint>, Label, u32)>,
    pub(super) ranks: Ranks,
    pub(super) labels: Labels,
}

impl Merged {
    /// Merges the rows of chunks, each of which comes with the origin at which it starts.
    pub(super) fn of<'a>(mut parts: Vec<(u32, Rows<'a>)>, drop_label: Option<&'a str>) -> Self {
        let starts = Vec::from_iter(parts.iter().map(|(start, _)| *start));
        let names = parts.iter_mut().map(|(_, part)| std::mem::take(&mut part.names)).collect();
        let ((labels, renumberings), mut all) = threads::join(
            parts.len() > 1,
            || Interner::finish(names, drop_label),
            || Self::concatenate(parts),
        );
        all.labels = labels;
        renumber(&mut all.ipv4, &starts, &renumberings);
        renumber(&mut all.ipv6, &starts, &renumberings);
        for (_, label, origin) in &mut all.patterns {
            let part = starts.partition_point(|start| start <= origin) - 1;
            *label = renumbered(*label, &renumberings[part]);
        }
        all
    }

    fn concatenate(parts: Vec<(u32, Rows)>) -> Self {
        let mut all = Self::default();
        for (start, part) in parts {
            append(&mut all.ipv4, part.ipv4);
            append(&mut all.ipv6, part.ipv6);
            append(&mut all.patterns, part.patterns);
            all.ranks.append(start, part.ranks);
        }
        all
    }
}

fn renumber<A: Word>(mut rows: &mut [Row<A>], starts: &[u32], renumberings: &[Renumbering]) {
    let mut parts = Vec::new();
    for (start, renumbering) in starts.iter().zip(renumberings).rev() {
        let part;
        (rows, part) = rows.split_at_mut(rows.partition_point(|row| row.origin < *start));
        parts.push((part, renumbering));
    }
    threads::map(parts, |(part, renumbering)| {
        for row in part {
            row.label = renumbered(row.label, renumbering);
        }
    });
}

#[inline]
fn renumbered(label: Label, renumbering: &Renumbering) -> Label {
    renumbering.get(label.index()).copied().unwrap_or(Label::EXCEPTION)
}
