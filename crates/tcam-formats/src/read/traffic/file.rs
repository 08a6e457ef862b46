//! The rows of one file of traffic.

use std::borrow::Cow;
use std::net::IpAddr;

use tcam_core::internal::words::low_bits;
use tcam_core::{BigUint, Fraction, Width};

use super::columns::{Columns, counts_blank_lines};
use super::unread::{Unread, is_unit};
use crate::limits::TRAFFIC_ROWS;
use crate::net::{self, Family, is_digits};
use crate::problem::{ErrorKind, Problem};
use crate::read::account;
use crate::read::tables::rows::HOST_BITS;
use crate::read::tables::span::Span;
use crate::read::tables::value;
use crate::read::text::decimal;
use crate::read::text::fields::Dialect;
use crate::read::text::records::{Record, Records};
use crate::warning::{Doubt, Warnings};
use crate::{Error, Remedy, Source};

const COUNTS_ONE: Doubt = Doubt("this row has no volume and counts 1, while others have one", &[]);
const BLANK_LINES: Doubt = Doubt("this row counts blank lines, and is left out", &[]);
const COULD_BE_THOUSANDS: Doubt =
    Doubt("the point is read as a decimal point, and could stand between thousands", &[]);
const MIXED_PERCENT: Doubt =
    Doubt("percentages and plain numbers are mixed, and 30% is read as 0.3", &[]);

/// A volume of 1, in the units in which volumes are read.
pub(super) const ONE: u128 = 1_000_000_000_000;

#[derive(Debug, Clone, Copy)]
pub(super) struct Row {
    /// The family of its addresses, unless it has values.
    pub(super) family: Option<Family>,
    pub(super) first: u128,
    pub(super) level: u32,
    pub(super) volume: u128,
}

#[derive(Debug, Clone)]
pub(super) struct File {
    pub(super) name: String,
    pub(super) rows: Vec<Row>,
    /// A line that says how it was read.
    pub(super) reading: String,
}

impl File {
    /// Reads IP addresses, or else the values of a `field` of up to 128 bits. The `earlier_rows`
    /// of other periods count towards the limit.
    pub(super) fn read(
        source: &Source,
        field: Option<Width<BigUint>>,
        earlier_rows: usize,
        all_warnings: &mut Warnings,
    ) -> Result<Self, Error> {
        let mut warnings = source.warnings();
        let mut records = Records::new(source, Dialect::Strongest);
        let columns = Columns::take(source, &mut records, field.is_some(), &mut warnings)?;
        account::check_comments(&mut warnings, source);

        let mut rows = Vec::new();
        // The volumes that are more than digits, each with the index and the offset of its row.
        let mut written = Vec::new();
        let mut bare = Vec::new();
        let mut unread = Unread::new(&columns);
        let is_counted = columns.header.is_none() && columns.volume == Some(0);
        for record in records {
            let record = arrange(record?, &columns);
            let place = || source.place(record.at);
            if is_counted && counts_blank_lines(&record) {
                warnings.at(place, BLANK_LINES);
                continue;
            }
            let cells = cells(&record, &columns).map_err(|problem| place().error(problem))?;
            let mut row = addresses(&cells.0, field, || warnings.at(place, HOST_BITS))
                .map_err(|problem| place().error(problem))?;
            unread.see(&record, &row);
            match cells.1 {
                None => bare.push(record.at),
                Some(text) => match text.parse::<u64>() {
                    Ok(volume) if is_digits(&text) => row.volume = u128::from(volume) * ONE,
                    _ => written.push((rows.len(), record.at, text)),
                },
            }
            if earlier_rows + rows.len() == TRAFFIC_ROWS {
                return Err(Error::limit("all periods of traffic together", TRAFFIC_ROWS, "rows"));
            }
            rows.push(row);
        }

        rows.shrink_to_fit();
        if let Some(header) = &columns.header {
            unread.check(source, header.at, &mut warnings)?;
        }

        let has_volumes = bare.len() < rows.len();
        for at in bare.into_iter().filter(|_| has_volumes) {
            warnings.at(|| source.place(at), COUNTS_ONE);
        }
        read_written(source, written, &mut rows, &mut warnings)?;
        let name = source.name().to_owned();
        if rows.iter().all(|row| row.volume == 0) {
            let problem = if rows.is_empty() { "it has no rows" } else { "every volume is zero" };
            return Err(Error::File {
                file: name,
                problem: format!("there is no traffic: {problem}"),
            });
        }
        let reading = match columns.volume.filter(|_| has_volumes) {
            Some(column) => format!("{name}: read as traffic; the volume is column {}", column + 1),
            None => format!("{name}: read as traffic; each row counts 1"),
        } + &unread.remark();
        all_warnings.append(warnings);
        Ok(Self { name, rows, reading })
    }
}

fn arrange<'a>(mut record: Record<'a>, columns: &Columns) -> Record<'a> {
    record.close_gaps(columns.header.as_ref().map(|header| header.fields.len()));
    match &columns.header {
        Some(header) => record.open_indent(header),
        // A spreadsheet may have empty columns before its data.
        None => drop(
            record
                .fields
                .drain(..record.fields.iter().take_while(|field| field.is_empty()).count()),
        ),
    }
    record
}

/// The addresses and the volume of a row, as written.
fn cells<'a>(
    record: &Record<'a>,
    columns: &Columns,
) -> Result<(Cow<'a, str>, Option<Cow<'a, str>>), Problem> {
    let cell = |column: usize| record.fields.get(column).filter(|text| !text.is_empty()).cloned();
    let most = columns.header.as_ref().map_or(2, |header| header.fields.len());
    let is_address = |column: usize| net::address(record.field(column)).is_some();
    if columns.header.is_none() && is_address(0) && is_address(1) {
        let text =
            "a row of traffic has one address, and this has several; keep only that of the client";
        return Err(ErrorKind::Address.because(text));
    } else if record.fields.len() > most {
        return Err(ErrorKind::Form.because(match columns.header {
            _ if is_unit(record.field(most)) => "the volume has a unit; give all volumes as plain numbers, in the same unit",
            Some(_) => "the row has more columns than the header; quote a value that holds the separator",
            None => "expected an address and at most its volume; cut those out, or add a header such as address,volume,note",
        }));
    }
    let address = cell(columns.address)
        .ok_or_else(|| ErrorKind::Address.because("the row has no address; fill it in"))?;
    let volume = columns.volume.and_then(cell);
    let has_place_for_volume = columns.header.is_some()
        || record.text.ends_with([',', ';', '"']) && record.separator != ' ';
    if volume.is_none() && columns.volume.is_some() && has_place_for_volume {
        return Err(ErrorKind::Volume.because("the volume is missing; write 0 for no traffic"));
    }
    Ok((address, volume))
}

/// The row for `text`, with a volume of 1.
fn addresses(
    text: &str,
    field: Option<Width<BigUint>>,
    on_host_bits: impl FnOnce(),
) -> Result<Row, Problem> {
    // Nearly every row of a log is a plain address.
    let span = match (field, text.parse::<IpAddr>()) {
        (Some(_), _) if value::is_open(text) => {
            let text =
                format!("`{text}` is not one value; write the value alone, and then its volume");
            return Err(ErrorKind::Address.because(text));
        }
        (Some(width), _) => value::parse(text, width)?,
        (None, Ok(address)) => Span::Network(address.into()),
        _ if value::is_value(text) => {
            let problem = ErrorKind::Address.because(format!("`{text}` is not an IP address"));
            return Err(problem.offering(Remedy::Width));
        }
        _ if !text.contains(['.', ':', '|']) => {
            let text = format!(
                "`{text}` is not an IP address; correct it, or take the row out if it is a total or has no client"
            );
            return Err(ErrorKind::Address.because(text));
        }
        _ => Span::parse(text)?,
    };
    if matches!(span, Span::Network(network) if network != network.trunc()) {
        on_host_bits();
    }
    let no_prefix = || {
        ErrorKind::Address
            .because("a row of traffic is one address or one prefix; give each prefix its volume")
    };
    let (family, first, last) = match (span.ends(), &span) {
        (Some((first, last)), _) => {
            // A server that listens on IPv6 logs its IPv4 clients as `::ffff:192.0.2.1`.
            let [first, last] = match [first, last].map(|end: IpAddr| end.to_canonical()) {
                mapped @ [IpAddr::V4(_), IpAddr::V4(_)] => mapped,
                _ => [first, last],
            };
            (Some(Family::of(first)), net::number(first), net::number(last))
        }
        (_, Span::Values(_, range)) => (None, low_bits(&range.first()), low_bits(&range.last())),
        _ => return Err(no_prefix()),
    };
    let free = first ^ last;
    if first & free != 0 || free.count_ones() != free.trailing_ones() {
        return Err(no_prefix());
    }
    Ok(Row { family, first, level: free.count_ones(), volume: ONE })
}

/// Gives `rows` the volumes that are `written` with more than digits.
fn read_written(
    source: &Source,
    mut written: Vec<(usize, usize, Cow<str>)>,
    rows: &mut [Row],
    warnings: &mut Warnings,
) -> Result<(), Error> {
    let refuse = |at: usize, text: String| source.place(at).error(ErrorKind::Volume.because(text));
    let has_plain = written.len() < rows.len();
    if has_plain
        && written.iter().all(|(.., text)| decimal::is_grouped(text, '.') && text.len() < 8)
    {
        for (_, at, _) in &written {
            warnings.at(|| source.place(*at), COULD_BE_THOUSANDS);
        }
    }
    let percentages = Vec::from_iter(written.iter().filter(|(.., text)| text.ends_with('%')));
    if let Some((_, at, _)) = percentages.first().filter(|_| percentages.len() < rows.len()) {
        warnings.at(|| source.place(*at), MIXED_PERCENT);
    }
    // Beside a plain number, or one of another file, it matters whether `1,000` has decimals.
    let mut plain = Cow::from("1");
    let numbers = written.iter_mut().map(|(.., text)| text).chain([&mut plain]);
    let outcome = decimal::normalize(&mut Vec::from_iter(numbers));
    outcome.map_err(|(index, text)| refuse(written[index].1, text))?;

    for (index, at, text) in written {
        let number = text.parse::<Fraction>().map_err(|_| {
            let is_negative = text.strip_prefix('-').is_some_and(decimal::is_numeric);
            let why =
                if is_negative { "is negative" } else { "is not a number such as 1500 or 2.5" };
            refuse(at, format!("the volume `{text}` {why}"))
        })?;
        if number > u64::MAX.into() {
            return Err(refuse(at, format!("the volume `{text}` is above 2^64")));
        }
        let units = (number.numerator() * ONE + number.denominator() - 1u32) / number.denominator();
        rows[index].volume = low_bits(&units);
    }
    Ok(())
}
