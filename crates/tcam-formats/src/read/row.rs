//! One row of a table in columns: its addresses, then its label.

use std::borrow::Cow;

use super::list::is_digits;
use super::records::Record;
use super::rows::{Rows, Span, range_end};
use crate::error::Problem;
use crate::net::{self, Address, Family, Network};
use crate::write::quote::unguard;
use crate::{Error, LabelColumn};

/// What the second of two IPv4 addresses is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Second {
    Netmask,
    LastAddress,
}

/// A row whose second address could be either, such as `0.0.0.0,255.255.255.255`.
struct Doubtful<'a> {
    line: u32,
    addresses: (Address, Address),
    label: Cow<'a, str>,
    /// The usual meaning with this row's separator.
    usual: Second,
}

pub(super) struct Reader<'a> {
    declared: Option<Second>,
    /// The meanings seen in rows that leave no doubt.
    seen: Vec<Second>,
    doubtful: Vec<Doubtful<'a>>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(declared: Option<Second>) -> Self {
        Self { declared, seen: Vec::new(), doubtful: Vec::new() }
    }

    pub(super) fn read(&mut self, rows: &mut Rows<'a>, record: &Record<'a>) -> Result<(), Problem> {
        let field = |at: usize| record.fields.get(at).map_or("", |field| field);
        let (first, second) = (field(0), field(1));
        // `10,11` is a pattern and its label, but `10,11,a` is a range.
        let is_pattern = first.bytes().all(|digit| digit <= b'1') && record.fields.len() == 2;
        let (span, columns) = if second == "-" && record.separator == ' ' && record.fields.len() > 2
        {
            (Span::Range(range_end(first)?, range_end(field(2))?), 3)
        } else if is_digits(first) && is_digits(second) && !is_pattern {
            (Span::Range(range_end(first)?, range_end(second)?), 2)
        } else if let Some(addresses) = two_addresses(first, second, record.fields.len())? {
            let label = label(rows, record, 2)?;
            return self.read_pair(rows, record, addresses, label);
        } else {
            (Span::parse(first)?, 1)
        };
        let label = label(rows, record, columns)?;
        rows.push(record.line, span, label)
    }

    fn read_pair(
        &mut self,
        rows: &mut Rows<'a>,
        record: &Record<'a>,
        addresses @ (first, second): (Address, Address),
        label: Cow<'a, str>,
    ) -> Result<(), Problem> {
        let usual =
            if ",;".contains(record.separator) { Second::LastAddress } else { Second::Netmask };
        let is_high = |address: Address| address.value >> 24 == 255;
        let reaches_high = is_high(second) && !is_high(first);
        let meaning = match (self.declared, second.mask_length()) {
            _ if (first.family, second.family) != (Family::V4, Family::V4) => Second::LastAddress,
            (Some(declared), _) => declared,
            (None, Some(8..=30)) if reaches_high => Second::Netmask,
            (None, Some(1..)) if second.value < first.value && usual == Second::Netmask => usual,
            (None, Some(_)) if second.value >= first.value => {
                self.doubtful.push(Doubtful { line: record.line, addresses, label, usual });
                return Ok(());
            }
            (None, None) if reaches_high && (usual == Second::Netmask || second.value & 1 == 0) => {
                Second::Netmask
            }
            (None, _) => Second::LastAddress,
        };
        if first.family == Family::V4 && !self.seen.contains(&meaning) {
            self.seen.push(meaning);
        }
        if (meaning, usual, record.fields.len()) == (Second::LastAddress, Second::Netmask, 2) {
            rows.warn(
                record.line,
                "two addresses are read as a range; for a host and its gateway, add /32 or /128",
            );
        }
        rows.push(record.line, span(addresses, meaning)?, label)
    }

    /// Reads the doubtful rows as the rest of the file suggests.
    pub(super) fn finish(self, rows: &mut Rows<'a>) -> Result<(), Error> {
        for Doubtful { line, addresses, label, usual } in self.doubtful {
            let meaning = if let [only] = self.seen[..] {
                only
            } else {
                rows.warn(line, match usual {
                    Second::Netmask => "the second address is read as a netmask; write a range as first-last",
                    Second::LastAddress => "the second address is read as the end of a range; write a netmask after a /",
                });
                usual
            };
            let pushed = span(addresses, meaning).and_then(|span| rows.push(line, span, label));
            pushed.map_err(|problem| rows.source.place(line).error(problem))?;
        }
        Ok(())
    }
}

/// The row's first two fields, if both are bare addresses.
fn two_addresses(
    first: &str,
    second: &str,
    fields: usize,
) -> Result<Option<(Address, Address)>, Problem> {
    let Some(first) = (!first.contains('/')).then(|| Address::parse(first)).flatten() else {
        return Ok(None);
    };
    // A damaged second address must not pass for the label of a single address.
    let is_damaged = match first.family {
        Family::V4 if second.starts_with(|symbol: char| symbol.is_ascii_digit()) => {
            second.matches('.').count() > if fields > 2 { 0 } else { 1 }
        }
        Family::V4 => false,
        Family::V6 => second.matches(':').count() > 1,
    };
    match Address::parse(second) {
        Some(second) => Ok(Some((first, second))),
        None if is_damaged => Address::require(second).map(|_| None),
        None => Ok(None),
    }
}

fn span((address, second): (Address, Address), meaning: Second) -> Result<Span, Problem> {
    Ok(match meaning {
        Second::LastAddress => Span::Range(address, second),
        Second::Netmask => Span::Network(Network {
            address,
            length: second.mask_length().ok_or_else(|| net::gaps(second))?,
        }),
    })
}

/// The label of a row whose addresses fill `columns` columns.
fn label<'a>(
    rows: &mut Rows<'a>,
    record: &Record<'a>,
    columns: usize,
) -> Result<Cow<'a, str>, Problem> {
    let after = &record.fields[columns..];
    let label = match rows.label_column {
        LabelColumn::Ignore => None,
        LabelColumn::Number(number) => {
            let label = number.checked_sub(columns + 1).and_then(|at| after.get(at));
            Some(
                label.ok_or_else(|| {
                    format!("column {number} is not among those after the addresses")
                })?,
            )
        }
        // Several tabs may be there to line up a column.
        LabelColumn::AfterAddresses if record.separator == '\t' => {
            after.iter().find(|f| !f.is_empty())
        }
        LabelColumn::AfterAddresses => {
            if record.separator == ' ' && after.len() > 1 {
                rows.warn(record.line, "only the first word after the addresses is the label; quote a label with spaces");
            }
            after.first()
        }
    };
    let label = label.cloned().unwrap_or_default();
    Ok(if record.separator == ',' { unguard(label) } else { label })
}
