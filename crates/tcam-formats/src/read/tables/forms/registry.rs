//! The statistics of the regional Internet registries.
//!
//! ```text
//! 2|arin|20200101|3|19700101|20200101|-0500          the version
//! arin|*|ipv4|*|1|summary
//! arin|AA|asn|64496|1|20200101|assigned
//! arin|AA|ipv4|192.0.2.0|192|20200101|assigned       a number of addresses
//! arin|AA|ipv6|2001:db8::|32|20200101|assigned       a prefix length
//! ```

use super::pipes;
use crate::net::{self, Family};
use crate::problem::{ErrorKind, Problem};
use crate::read::tables::plan::{Plan, Reader};
use crate::read::tables::rows::Rows;
use crate::read::tables::span::Span;
use crate::read::tables::start::Start;
use crate::read::text::records::Chunk;
use crate::{Error, Form, RouteOptions};

/// The code that most registries give a block without a country, and that others leave out.
const NO_COUNTRY: &str = "ZZ";

pub(super) fn fits(start: &Start) -> bool {
    let is_record = |line: &&str| {
        matches!(pipes::fields(line)[..], [_, _, "asn" | "ipv4" | "ipv6", _, _, _, ..])
    };
    !start.first_line().contains(['\t', ',']) && start.lines.iter().take(2).any(is_record)
}

pub(super) fn plan<'a>(start: &Start<'a>) -> Plan<'a> {
    Plan::new(
        Form::Registry,
        pipes::labels(start, "the country"),
        Chunk::whole(start.source),
        Registry(start.options),
    )
}

struct Registry<'a>(&'a RouteOptions);

impl<'a> Reader<'a> for Registry<'a> {
    fn read(&self, chunk: &mut Chunk<'a>, rows: &mut Rows<'a>) -> Result<(), Error> {
        pipes::each_row(chunk, rows, |rows, at, fields| {
            let is_version = |text: &str| text.parse::<f32>().is_ok();
            let has_block = matches!(fields.get(2), Some(&("ipv4" | "ipv6")));
            for (column, field) in fields.iter().enumerate() {
                if !has_block || column != 3 {
                    rows.pass_over(field);
                }
            }
            let (country, span) = match *fields {
                [_, _, _, "*", _, "summary"] | [_, _, "asn", _, _, _, _, ..] => return Ok(()),
                [_, country, "ipv4", first, count, _, _, ..] => (country, counted(first, count)?),
                [_, country, "ipv6", first, length, _, _, ..] => (
                    country,
                    Span::Network(net::with_suffix(net::require_address(first)?, length)?),
                ),
                [version, _, _, records, _, _, _]
                    if is_version(version) && net::is_digits(records) =>
                {
                    return Ok(());
                }
                _ => {
                    return Err(
                        ErrorKind::Form.because("this is not a row of a registry's statistics")
                    );
                }
            };
            let country = if country.is_empty() { NO_COUNTRY } else { country };
            let label = rows.label(pipes::label(rows, self.0, fields, country))?;
            rows.push(at, span, label);
            Ok(())
        })
    }
}

fn counted(first: &str, count: &str) -> Result<Span, Problem> {
    let first = net::require_address(first)?;
    let more = count.parse::<u64>().ok().and_then(|count| count.checked_sub(1));
    match more.and_then(|more| net::number(first).checked_add(more.into())) {
        Some(last) if last <= u32::MAX.into() => Span::range(first, Family::V4.address(last)),
        _ => Err(ErrorKind::Address
            .because(format!("`{count}` is not a number of addresses from {first} on"))),
    }
}
