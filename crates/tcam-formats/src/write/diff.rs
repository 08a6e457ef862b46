//! The ranges on which two files disagree.

use std::io::Write;

use tcam_core::{Difference, RangeMap, Word};

use super::quote;
use crate::{Block, Error, Label, Routes};

/// The addresses that [`write_differences`] looks at.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Compare {
    /// All of them.
    #[default]
    Everything,
    /// Those that the first table matches.
    MatchedByFirst,
}

/// Writes `first-last<TAB>left<TAB>right` for each longest range on which two tables differ, and
/// returns the number of ranges.
///
/// No match shows as `-`, and a match in a list without labels as `+`. A file's
/// [drop label](crate::Labels::drop_label) counts as no match. The
/// [values of a field](crate::RouteOptions::width) show in decimal, and patterns in binary.
///
/// # Errors
/// If the tables are of different address spaces, or writing fails.
pub fn write_differences(
    mut out: impl Write,
    left: &Routes,
    right: &Routes,
    compare: Compare,
) -> Result<usize, Error> {
    let mut writer = Writer { out: &mut out, files: [left, right], compare };
    let Some(patterns) = left.patterns().or(right.patterns()) else {
        let ipv4 = writer.write([left.ipv4(), right.ipv4()], |at| {
            Block::IPV4.address(tcam_devices::low_bits(at)).to_string()
        })?;
        let ipv6 =
            writer.write([left.ipv6(), right.ipv6()], |at| Block::IPV6.address(*at).to_string())?;
        return Ok(ipv4 + ipv6);
    };
    if [left, right].iter().any(|file| file.patterns().is_none() && file.row_count() > 0) {
        return Err(Error::Unsuitable(
            "one table has bit patterns and the other IP addresses".into(),
        ));
    }
    let empty = patterns.filter_map_labels(|_| None);
    let width = patterns.width().bits() as usize;
    let is_field = left.is_field || right.is_field;
    writer.write([left, right].map(|file| file.patterns().unwrap_or(&empty)), |at| {
        if is_field { at.to_string() } else { format!("{at:0width$b}") }
    })
}

struct Writer<'a, W> {
    out: W,
    files: [&'a Routes; 2],
    compare: Compare,
}

impl<W: Write> Writer<'_, W> {
    fn write<A: Word>(
        &mut self,
        maps: [&RangeMap<A, Label>; 2],
        show: impl Fn(&A) -> String,
    ) -> Result<usize, Error> {
        let [left, right] = [0, 1].map(|side| {
            let labels = self.files[side].labels();
            maps[side].filter_map_labels(|&label| {
                labels.name(label).filter(|_| Some(label) != labels.drop_label())
            })
        });
        let differences = left.differences(&right).map_err(|_| {
            Error::Unsuitable(format!(
                "the tables are {} and {} bits wide",
                left.width(),
                right.width()
            ))
        })?;
        let name = |label: Option<&&str>| match label.copied() {
            None => "-".to_owned(),
            Some("") => "+".to_owned(),
            Some(sign @ ("-" | "+")) => format!("\"{sign}\""),
            Some(name) => quote::field(name).into_owned(),
        };
        let mut count = 0;
        for Difference { range, left, right, .. } in differences {
            if left.is_some() || self.compare == Compare::Everything {
                let first = show(&range.first());
                let last = show(&range.last());
                writeln!(self.out, "{first}-{last}\t{}\t{}", name(left), name(right))?;
                count += 1;
            }
        }
        Ok(count)
    }
}
