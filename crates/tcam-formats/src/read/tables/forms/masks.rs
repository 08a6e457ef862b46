//! `6<TAB>0x0000/0xfc00<TAB>low`: the priorities, values and masks that this crate writes.
//!
//! Without the width of a field, 8 digits are an IPv4 address and 32 an IPv6 address.

use tcam_core::{BigUint, Width};

use crate::labels::MATCH;
use crate::net::{Family, is_digits};
use crate::problem::{ErrorKind, Problem};
use crate::read::tables::plan::{Plan, Reader};
use crate::read::tables::reading::LabelSource;
use crate::read::tables::rows::Rows;
use crate::read::tables::span::Span;
use crate::read::tables::start::Start;
use crate::read::tables::value::{masked, value_and_mask};
use crate::read::text::fields::Dialect;
use crate::read::text::records::{Chunk, Record, Records};
use crate::{Error, Form, Remedy};

pub(super) fn fits(start: &Start) -> bool {
    let line = start.first_line();
    let words = Vec::from_iter(line.split_ascii_whitespace().take(3));
    // A line with one tab is a rule and its label as this crate writes them, whatever that label
    // is.
    line.matches('\t').count() != 1
        && matches!(words[..], [priority, rule, _]
            if is_digits(priority) && rule.starts_with("0x") && value_and_mask(rule).is_some())
}

pub(super) fn plan<'a>(start: &Start<'a>) -> Result<Plan<'a>, Error> {
    let records = Records::new(start.source, Dialect::AfterAddress);
    let drop = start.options.drop_label.as_deref().unwrap_or("drop");
    let mut has_match = false;
    let mut has_others = false;
    for record in records {
        let record = record?;
        has_match |= record.field(2) == MATCH;
        has_others |= ![MATCH, drop].contains(&record.field(2));
    }
    let is_list = has_match && !has_others;
    let labels = if is_list { LabelSource::Absent } else { LabelSource::Column(3) };
    let reader = Masks { records, field: start.options.field(), is_list };
    Ok(Plan {
        is_divisible: false,
        ..Plan::new(Form::Masks, start.labels(labels), records.chunk, reader)
    })
}

struct Masks<'a> {
    records: Records<'a>,
    field: Option<Width<BigUint>>,
    /// Whether the labels only tell a list's entries from its exceptions.
    is_list: bool,
}

impl<'a> Reader<'a> for Masks<'a> {
    fn read(&self, chunk: &mut Chunk<'a>, rows: &mut Rows<'a>) -> Result<(), Error> {
        let mut above = u64::MAX;
        for record in self.records.within(*chunk) {
            let record = record?;
            above = self
                .push(rows, &record, above)
                .map_err(|problem| rows.error(record.at, problem))?;
        }
        chunk.at = chunk.end;
        Ok(())
    }
}

impl<'a> Masks<'a> {
    /// Adds a row that stands below one with the priority `above`, and returns its own.
    fn push(&self, rows: &mut Rows<'a>, record: &Record<'a>, above: u64) -> Result<u64, Problem> {
        let (Ok(priority), Some((value, mask)), 3) =
            (record.field(0).parse(), value_and_mask(record.field(1)), record.fields.len())
        else {
            return Err(ErrorKind::Form.because("expected a priority, 0xVALUE/0xMASK and a label"));
        };
        if priority > above {
            let text = "the priorities rise here; sort the rules with the highest first, as `sort -rn` does";
            return Err(ErrorKind::Form.because(text));
        }
        let of_family =
            |family: Family| (Some(family), Width::new(family.bits()).expect("it is small"));
        let (family, width) = match (self.field, mask.len() - "0x".len()) {
            (Some(width), _) => (None, width),
            (None, 8) => of_family(Family::V4),
            (None, 32) => of_family(Family::V6),
            (None, _) => {
                let text = "the mask is not that of an IP address, and does not show its width";
                return Err(ErrorKind::Address.because(text).offering(Remedy::Width));
            }
        };
        let label = match (self.is_list, record.field(2)) {
            (true, MATCH) => rows.unnamed(),
            (true, _) => rows.exception()?,
            (false, _) => rows.label(record.fields[2].clone())?,
        };
        rows.push(record.at, Span::Ternary(family, masked(value, mask, width)?), label);
        Ok(priority)
    }
}
