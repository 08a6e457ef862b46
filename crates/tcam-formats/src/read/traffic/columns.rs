//! Where a file of traffic has its addresses and its volumes.

use crate::net::{self, is_digits};
use crate::read::account::Subject;
use crate::read::tables::value::is_value;
use crate::read::text::decimal::is_numeric;
use crate::read::text::fields::Dialect;
use crate::read::text::header::{self, has_digit, is_named, mentions};
use crate::read::text::records::{Record, Records};
use crate::warning::{Doubt, Warnings};
use crate::{Error, ErrorKind, Source};

const ADDRESS_WORDS: &str = "addr address adresse bucket cidr client clientip dest destination dst hash \
    host ip ipv net network pattern prefix remote source src srcaddr srcip subnet";
const FIELD_WORDS: &str = "bucket dport hash id identifier index port sport vlan";
const VOLUME_WORDS: &str = "anzahl bit bps byte connection count flow hit mbps octet packet pkt pps request \
    traffic volume volumen";

const NO_VOLUMES: Doubt =
    Doubt("each row counts 1, as no column is named `volume`, `bytes`, `packets` or `count`", &[]);
const GUESSED: Doubt = Doubt("the header names only one of its two columns with a known word", &[]);
const COULD_BE_ALIGNED: Doubt = Doubt(
    "the count is read first, as `uniq -c` writes it, and could be the value; a header such as `value count` settles that",
    &[],
);
const COULD_BE_COUNT: Doubt = Doubt(
    "the value is read first, and could be the count, as `uniq -c` writes it; a header such as `count value` settles that",
    &[],
);

/// The columns to which `uniq -c` pads a count on BSD. Many a table is aligned so too.
const BSD_PADDING: usize = 4;
const GNU_PADDING: usize = 7;
/// How many rows show whether the count comes first.
const SAMPLE_ROWS: usize = 1000;

pub(super) struct Columns<'a> {
    pub(super) address: usize,
    pub(super) volume: Option<usize>,
    pub(super) header: Option<Record<'a>>,
}

impl<'a> Columns<'a> {
    /// Finds the columns, and moves `records` past any header.
    pub(super) fn take(
        source: &'a Source,
        records: &mut Records<'a>,
        is_field: bool,
        warnings: &mut Warnings,
    ) -> Result<Self, Error> {
        let is_data = |row: &Record| is_data(row, is_field);
        let named = |row: &Record| (!is_data(row)).then(|| named(row, is_field)).flatten();
        let Some((header, named)) = header::take(records, named, is_data) else {
            let rows = Vec::from_iter(records.map_while(Result::ok).take(SAMPLE_ROWS));
            *records = Records::new(source, Dialect::Strongest);
            let (address, volume) = if is_count_first(&rows, is_field) { (1, 0) } else { (0, 1) };
            let is_aligned = |row: &&Record| is_field && volume == 0 && padding(row) == BSD_PADDING;
            if let Some(row) = rows.iter().find(is_aligned) {
                warnings.at(|| source.place(row.at), COULD_BE_ALIGNED);
            } else if is_field && address == 0 && rows.iter().all(has_counted_layout) {
                rows.first().inspect(|row| warnings.at(|| source.place(row.at), COULD_BE_COUNT));
            }
            return Ok(Self { address, volume: Some(volume), header: None });
        };

        let place = || source.place(header.at);
        let Named { address, volume, is_guessed } =
            named.map_err(|text| place().error(ErrorKind::Form.because(text)))?;
        if is_guessed {
            let name = header.field(1 - address);
            let noun = if is_field { "value" } else { "address" };
            let detail = || {
                format!(
                    ", and `{name}` is read as the volume; name them `{noun}` and `volume`, or cut a column out that is neither"
                )
            };
            warnings.naming(place, GUESSED, None, detail);
        } else if volume.is_none() && header.fields.len() > 1 {
            warnings.at(place, NO_VOLUMES);
        }
        if header.fields.len() > 1 {
            *records = records.with_dialect(Dialect::Known(header.separator));
        }
        Subject::Addresses.check(warnings, source, &source.text()[..header.at], None);
        Ok(Self { address, volume, header: Some(header) })
    }
}

/// What a header says.
struct Named {
    address: usize,
    volume: Option<usize>,
    /// Whether only one of its two columns has a known name.
    is_guessed: bool,
}

/// The columns that `row` names, if it is a header.
fn named(row: &Record, is_field: bool) -> Option<Result<Named, &'static str>> {
    // The first test that any column passes decides.
    let first_of = |tests: &[&dyn Fn(&str) -> bool]| {
        let passing = |test: &&dyn Fn(&str) -> bool| {
            Vec::from_iter((0..row.fields.len()).filter(|&at| test(row.field(at))))
        };
        tests.iter().map(passing).find(|columns| !columns.is_empty()).unwrap_or_default()
    };
    let volumes = first_of(&[
        &|name| is_named(name, "volume"),
        &|name| is_named(name, VOLUME_WORDS),
        &|name| mentions(name, VOLUME_WORDS),
    ]);
    let addresses = first_of(&[
        &|name| is_named(name, if is_field { "value" } else { "address" }),
        &|name| is_field && mentions(name, FIELD_WORDS) && !mentions(name, VOLUME_WORDS),
        &|name| is_named(name, ADDRESS_WORDS),
        &|name| mentions(name, "addr address ip") && !mentions(name, VOLUME_WORDS),
    ]);
    let is_pair =
        row.fields.len() == 2 && !row.fields.iter().any(|name| name.is_empty() || has_digit(name));
    let known = |address, volume, is_guessed| Some(Ok(Named { address, volume, is_guessed }));
    match (&addresses[..], &volumes[..]) {
        (&[address], &[volume]) => known(address, Some(volume), false),
        // In `port,value`, the value is that of a counter.
        (&[value], []) if is_pair && is_field && mentions(row.field(1 - value), FIELD_WORDS) => {
            known(1 - value, Some(value), true)
        }
        (&[address], []) if is_pair => known(address, Some(1 - address), true),
        ([], &[volume]) if is_pair => known(1 - volume, Some(volume), true),
        (&[address], []) => known(address, None, false),
        ([], _) => None,
        ([_], _) => {
            Some(Err("several columns could hold the volumes; name just one of them `volume`"))
        }
        _ if is_field => {
            Some(Err("several columns could hold the values; name just one of them `value`"))
        }
        _ => Some(Err("several columns could hold the addresses; name just one of them `address`")),
    }
}

/// Whether a row is data and cannot be a title, which may hold a number as `Traffic 2026` does.
fn is_data(row: &Record, is_field: bool) -> bool {
    let is_prose = row.separator == ' ' && row.fields.len() > 2;
    let is_address = |field: &str| net::network(field).is_ok() || is_field && is_value(field);
    let has_number = row.separator != ' ' && row.fields.iter().any(|field| is_numeric(field));
    is_address(row.field(0))
        || is_numeric(row.field(0)) && !is_prose
        || has_number
        || !is_prose && row.fields.iter().any(|field| net::network(field).is_ok())
}

/// Whether the `rows` are those of `uniq -c`. A value looks like a count, so with values that shows
/// only in the layout: the count is padded, and one space follows it.
fn is_count_first(rows: &[Record], is_field: bool) -> bool {
    if !is_field {
        let first = rows.iter().find(|row| !counts_blank_lines(row));
        return first
            .is_some_and(|row| is_numeric(row.field(0)) && net::network(row.field(1)).is_ok());
    }
    let mut with_values = rows.iter().filter(|row| !counts_blank_lines(row));
    with_values.clone().all(has_counted_layout)
        && with_values.next().is_some()
        && rows.iter().any(|row| !row.indent.is_empty())
}

/// Whether a row starts with a count as `uniq -c` writes it, which is padded unless it is too long.
fn starts_with_count(row: &Record) -> bool {
    let count = row.field(0);
    let is_padded = matches!(padding(row), BSD_PADDING | GNU_PADDING) && !row.indent.contains('\t');
    is_digits(count)
        && count != "0"
        && (is_padded || row.indent.is_empty() && count.len() > BSD_PADDING)
}

/// Whether a row is such a count, one space, and what was counted.
fn has_counted_layout(row: &Record) -> bool {
    starts_with_count(row) && row.text.split_once(' ') == Some((row.field(0), row.field(1)))
}

/// Whether a row is such a count and nothing else, which is how `uniq -c` counts blank lines.
pub(super) fn counts_blank_lines(row: &Record) -> bool {
    row.fields.len() == 1 && starts_with_count(row)
}

/// The columns that the first field of a row fills with the blanks before it.
fn padding(row: &Record) -> usize {
    row.indent.len() + row.field(0).len()
}
