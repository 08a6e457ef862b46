//! The ranges or the patterns on which two files disagree.

use std::io::Write;

use tcam_core::internal::words::low_bits;
use tcam_core::{Difference, RangeMap, Width, Word};
use tcam_masks::{Holes, TernaryRule, TernaryTable};

use super::listing::Row;
use super::quote;
use crate::{Block, Error, Label, Routes, TernaryRules};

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
            Block::IPV4.address(low_bits(at)).to_string()
        })?;
        let ipv6 =
            writer.write([left.ipv6(), right.ipv6()], |at| Block::IPV6.address(*at).to_string())?;
        return Ok(ipv4 + ipv6);
    };
    if [left, right].iter().any(|file| file.patterns().is_none() && file.row_count() > 0) {
        return Err(other_kinds());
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
        let differences =
            left.differences(&right).map_err(|_| other_widths(left.width(), right.width()))?;
        let mut count = 0;
        for Difference { range, left, right, .. } in differences {
            if left.is_some() || self.compare == Compare::Everything {
                let first = show(&range.first());
                let last = show(&range.last());
                writeln!(
                    self.out,
                    "{first}-{last}\t{}\t{}",
                    name(left.copied()),
                    name(right.copied())
                )?;
                count += 1;
            }
        }
        Ok(count)
    }
}

fn name(label: Option<&str>) -> String {
    match label {
        None => "-".to_owned(),
        Some("") => "+".to_owned(),
        Some(sign @ ("-" | "+")) => format!("\"{sign}\""),
        Some(name) => quote::field(name).into_owned(),
    }
}

fn other_kinds() -> Error {
    Error::Unsuitable("one table has bit patterns and the other IP addresses".into())
}

fn other_widths<A: Word>(left: Width<A>, right: Width<A>) -> Error {
    Error::Unsuitable(format!("the tables are {left} and {right} bits wide"))
}

/// Two ternary lists are compared until they have shown this many patterns.
const MOST_PATTERNS: usize = 100_000;
/// Their differences are written as ranges if those are at most this many more than the patterns.
const FURTHER_RANGES: usize = 100;

/// What has been written of the differences between ternary lists.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[allow(missing_docs, reason = "only the command uses it")]
pub struct Differences {
    pub ranges: usize,
    pub patterns: usize,
    /// Whether the comparison was given up after those.
    pub is_partial: bool,
}

/// Like [`write_differences`], for ternary lists. It writes patterns where ranges would be many
/// more.
///
/// # Errors
/// As for [`write_differences`], and if the comparison is given up before it has found a
/// difference.
pub fn write_ternary_differences(
    mut out: impl Write,
    files: [&TernaryRules; 2],
    compare: Compare,
    is_field: bool,
) -> Result<Differences, Error> {
    let mut writer = TernaryWriter {
        files,
        compare,
        is_field,
        lines: String::new(),
        found: Differences::default(),
    };
    if let Some(patterns) = files[0].patterns().or(files[1].patterns()) {
        if files.iter().any(|file| file.patterns().is_none() && file.row_count() > 0) {
            return Err(other_kinds());
        }
        let empty = TernaryTable::new(patterns.width(), []).expect("it has no rule");
        writer.add(files.map(|file| file.patterns().unwrap_or(&empty)), None)?;
    } else {
        writer.add(files.map(TernaryRules::ipv4), Some(Block::IPV4))?;
        writer.add(files.map(TernaryRules::ipv6), Some(Block::IPV6))?;
    }
    out.write_all(writer.lines.as_bytes())?;
    Ok(writer.found)
}

struct TernaryWriter<'a> {
    files: [&'a TernaryRules; 2],
    compare: Compare,
    is_field: bool,
    lines: String,
    found: Differences,
}

impl TernaryWriter<'_> {
    fn add<A: Word>(
        &mut self,
        lists: [&TernaryTable<A, Option<Label>>; 2],
        family: Option<Block>,
    ) -> Result<(), Error> {
        let [left, right] = [0, 1].map(|side| {
            let labels = self.files[side].labels();
            let name =
                |label: Option<Label>| labels.name(label?).filter(|_| label != labels.drop_label());
            lists[side].clone().map_labels(name)
        });
        let width = left.width();
        let holes =
            if self.compare == Compare::Everything { Holes::Drop(None) } else { Holes::Ignore };
        let mut cells = Vec::new();
        for cell in
            left.differences(&right, holes).map_err(|_| other_widths(width, right.width()))?
        {
            match cell {
                Ok((_, Some(None), _)) => {}
                Ok((pattern, left, right)) if cells.len() < MOST_PATTERNS => {
                    cells.push(TernaryRule::new(
                        pattern,
                        [left, right].map(|label| label.copied().flatten()),
                    ));
                }
                Err(error) if cells.is_empty() && self.lines.is_empty() => {
                    return Err(Error::Unsuitable(format!(
                        "the tables cannot be compared: {error}"
                    )));
                }
                _ => {
                    self.found.is_partial = true;
                    break;
                }
            }
        }

        let cells = TernaryTable::new(width, cells).expect("the cells have the width");
        let show = |at: A| match family {
            Some(family) => family.address(low_bits(&at)).to_string(),
            None if self.is_field => at.to_string(),
            None => width.pattern(&at, &width.last_address()),
        };
        let mut line = |addresses: String, [left, right]: [Option<&str>; 2]| {
            self.lines += &format!("{addresses}\t{}\t{}\n", name(left), name(right));
        };
        if let Ok(Some(ranges)) = cells.to_ranges(cells.len() + FURTHER_RANGES) {
            self.found.ranges += ranges.len();
            for (range, labels) in ranges {
                line(format!("{}-{}", show(range.first()), show(range.last())), *labels);
            }
        } else {
            self.found.patterns += cells.len();
            for entry in cells.entries() {
                let labels = *entry.label;
                line(Row::new(entry.map_label(|_| ""), width, family).addresses(), labels);
            }
        }
        Ok(())
    }
}
