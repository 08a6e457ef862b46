//! The columns of a file of traffic that hold neither its addresses nor its volumes.
//!
//! Each is named in the line that says how the file was read. One that could change what a row
//! stands for draws a warning, and one that gives the volumes different units is refused.

use std::net::IpAddr;

use super::columns::Columns;
use super::file::Row;
use crate::net;
use crate::problem::{ErrorKind, Problem};
use crate::read::text::header::{is_named, mentions};
use crate::read::text::records::Record;
use crate::warning::{Doubt, Warnings};
use crate::{Error, Source};

const EXTENT_WORDS: &str = "cidr end last len length mask masklen netmask plen prefixlen wildcard";
const FACTOR_WORDS: &str = "factor multiplier sampling samplingrate scale";

const COULD_WIDEN: Doubt =
    Doubt("a column that could give a length, a mask or a last address is not read", &[]);
const COULD_SCALE: Doubt = Doubt("a column that could give a unit or a factor is not read", &[]);

/// What the rows so far show of the unread columns.
pub(super) struct Unread(Vec<Column>);

struct Column {
    index: usize,
    name: String,
    place: UnitPlace,
    /// Its cell in the first row.
    first: Option<String>,
    /// Where a cell first differs from that one.
    varies_at: Option<usize>,
    has_unit: bool,
    has_only_units: bool,
    /// Whether each cell could be the length, the mask or the last address of its row.
    has_only_extents: bool,
}

/// Whether a column is where the units of the volumes would be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum UnitPlace {
    Named,
    AfterVolume,
    Elsewhere,
}

impl Unread {
    pub(super) fn new(columns: &Columns) -> Self {
        let mut unread = Vec::new();
        for (index, name) in columns.header.iter().flat_map(|header| &header.fields).enumerate() {
            if index == columns.address || Some(index) == columns.volume {
                continue;
            }
            let place = if is_named(name, "einheit unit") {
                UnitPlace::Named
            } else if columns.volume.is_some_and(|volume| volume + 1 == index) {
                UnitPlace::AfterVolume
            } else {
                UnitPlace::Elsewhere
            };
            unread.push(Column {
                index,
                name: name.to_string(),
                place,
                first: None,
                varies_at: None,
                has_unit: false,
                has_only_units: true,
                has_only_extents: true,
            });
        }
        Self(unread)
    }

    /// Looks at the unread cells of a `record`, which has been read as `row`.
    pub(super) fn see(&mut self, record: &Record, row: &Row) {
        for column in &mut self.0 {
            let cell = record.field(column.index);
            if *column.first.get_or_insert_with(|| cell.into()) != cell {
                column.varies_at.get_or_insert(record.at);
            }
            let is_unit = is_unit(cell);
            column.has_unit |= is_unit;
            column.has_only_units &= is_unit || cell.is_empty();
            column.has_only_extents = column.has_only_extents && is_extent(cell, row);
        }
    }

    /// Warns of the columns that could change the rows, given where the `header` stands.
    pub(super) fn check(
        &self,
        source: &Source,
        header: usize,
        warnings: &mut Warnings,
    ) -> Result<(), Error> {
        for column in &self.0 {
            let name = &column.name;
            let are_units = column.place == UnitPlace::Named
                || column.place == UnitPlace::AfterVolume && column.has_only_units;
            match column.varies_at {
                Some(at) if are_units => return Err(source.place(at).error(other_unit())),
                Some(at) if column.has_unit || mentions(name, FACTOR_WORDS) => {
                    let detail = || format!(": `{name}`; give all volumes on the same scale");
                    warnings.naming(|| source.place(at), COULD_SCALE, None, detail);
                }
                _ if column.has_only_extents || mentions(name, EXTENT_WORDS) => {
                    let detail = || format!(": `{name}`; write a network as in 192.0.2.0/24");
                    warnings.naming(|| source.place(header), COULD_WIDEN, None, detail);
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The end of the line that says how the file was read.
    pub(super) fn remark(&self) -> String {
        let number = |column: &Column| (column.index + 1).to_string();
        match &Vec::from_iter(self.0.iter().map(number))[..] {
            [] => String::new(),
            [only] => format!("; column {only} is not read"),
            several => format!("; columns {} are not read", several.join(", ")),
        }
    }
}

fn other_unit() -> Problem {
    ErrorKind::Volume.because("the first row has another unit; give all volumes in the same one")
}

/// Whether `cell` is a unit of traffic, such as `M`, `kB`, `GiB`, `Mbit/s` or `bytes`.
pub(super) fn is_unit(cell: &str) -> bool {
    const UNITS: [&str; 10] =
        ["", "b", "bit", "bits", "bps", "byte", "bytes", "packets", "pkts", "pps"];
    if cell.is_empty() || cell.len() > 10 {
        return false;
    }
    let cell = cell.to_ascii_lowercase();
    let cell = cell.trim_end_matches("/s");
    let unscaled =
        cell.strip_prefix(['k', 'm', 'g', 't', 'p']).map(|rest| rest.trim_start_matches('i'));
    UNITS.contains(&cell) || unscaled.is_some_and(|unit| UNITS.contains(&unit))
}

/// Whether `cell` could make more of a `row` than its one address: as the length or the netmask of
/// a network that starts there, or as the end of a range.
fn is_extent(cell: &str, row: &Row) -> bool {
    let Some(family) = row.family else { return false };
    let first = family.address(row.first);
    let is_start = |network: ipnet::IpNet| network.prefix_len() > 0 && network.trunc() == network;
    let is_end = |last: IpAddr| last >= first && last.is_ipv4() == first.is_ipv4();
    row.level == 0
        && (net::with_suffix(first, cell.trim_start_matches('/')).is_ok_and(is_start)
            || net::address(cell).is_some_and(is_end))
}
