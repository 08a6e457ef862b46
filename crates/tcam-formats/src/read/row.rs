//! One row of a table in columns: its addresses, then its label.

use std::borrow::Cow;

use super::list::is_digits;
use super::records::Record;
use super::rows::{Rows, Span, range_end};
use crate::error::Problem;
use crate::net::{self, Address, Family, Network};
use crate::write::quote::unguard;
use crate::{Error, LabelColumn};

/// What follows a row's first address.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Second {
    Netmask,
    LastAddress,
    Label,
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
    /// The first row that has one bare address and as many columns as a range with its label.
    suspect: Option<u32>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(declared: Option<Second>) -> Self {
        Self { declared, seen: Vec::new(), doubtful: Vec::new(), suspect: None }
    }

    pub(super) fn read(&mut self, rows: &mut Rows<'a>, record: &Record<'a>) -> Result<(), Problem> {
        let field = |at: usize| record.fields.get(at).map_or("", |field| field);
        let (first, second) = (field(0), field(1));
        // Only `""` is the pattern of width zero.
        if first.is_empty() && !record.text.starts_with("\"\"") {
            return Err("the row has no address; fill it in, or put # before the row".into());
        }
        // `10,11` is a pattern and its label, but `10,11,a` is a range.
        let is_pattern = first.bytes().all(|digit| digit <= b'1') && record.fields.len() == 2;
        let bare = (!first.contains('/')).then(|| Address::parse(first)).flatten();
        let (span, columns) = if self.declared == Some(Second::Label) {
            (Span::parse(first)?, 1)
        } else if second == "-"
            && !",;".contains(record.separator)
            && Address::parse(field(2)).is_some()
        {
            (Span::Range(range_end(first)?, range_end(field(2))?), 3)
        } else if is_digits(first) && (is_digits(second) && !is_pattern || self.declared.is_some())
        {
            (Span::Range(range_end(first)?, range_end(second)?), 2)
        } else if let Some(addresses) = bare.zip(Address::parse(second)) {
            let label = label(rows, record, 2)?;
            return self.read_pair(rows, record, addresses, label);
        } else if let Some(address) = bare {
            self.read_bare(rows, record, address)?
        } else {
            (Span::parse(first)?, 1)
        };
        let label = label(rows, record, columns)?;
        rows.push(record.line, span, label)
    }

    /// An address with neither a slash nor a second address, and the columns that it takes.
    fn read_bare(
        &mut self,
        rows: &mut Rows,
        record: &Record,
        address: Address,
    ) -> Result<(Span, usize), Problem> {
        let second = record.fields.get(1).map_or("", |field| field);
        let with_length = Network::parse(&format!("{address}/{}", second.trim_start_matches('/')));
        let has_more = record.fields.len() > 2;
        // A damaged second address must not pass for the label.
        let is_damaged = match address.family {
            Family::V4 => {
                second.starts_with(|c: char| c.is_ascii_digit()) && second.matches('.').count() > 1
            }
            Family::V6 => second.matches(':').count() > 1,
        };
        if self.declared == Some(Second::Netmask) || second.starts_with('/') {
            return Ok((Span::Network(with_length?), 2));
        } else if self.declared == Some(Second::LastAddress) || is_damaged {
            return Ok((Span::Range(address, range_end(second)?), 2));
        }
        match with_length.ok().filter(|network| !network.has_host_bits() && network.host_mask() > 1)
        {
            Some(network) if has_more => {
                rows.warn(record.line, "the second column is read as a prefix length; a header confirms that, or /32 denies it");
                return Ok((Span::Network(network), 2));
            }
            Some(_) => rows.warn(
                record.line,
                "the number is read as the label of one address; write a prefix length after a /",
            ),
            None if has_more => self.suspect = self.suspect.or(Some(record.line)),
            None => {}
        }
        Ok((Span::Range(address, address), 1))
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
        if !self.seen.contains(&meaning) {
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
        if let Some(line) = self.suspect.filter(|_| !self.seen.is_empty()) {
            return Err(rows
                .source
                .place(line)
                .error("other rows have two addresses; correct the second, or add /32"));
        }
        for Doubtful { line, addresses, label, usual } in self.doubtful {
            let meaning = if let [only] = self.seen[..] {
                only
            } else {
                rows.warn(line, match usual {
                    Second::Netmask => "the second address is read as a netmask; write a range as first-last",
                    _ => "the second address is read as the end of a range; write a netmask after a /",
                });
                usual
            };
            let pushed = span(addresses, meaning).and_then(|span| rows.push(line, span, label));
            pushed.map_err(|problem| rows.source.place(line).error(problem))?;
        }
        Ok(())
    }
}

fn span((address, second): (Address, Address), meaning: Second) -> Result<Span, Problem> {
    Ok(match meaning {
        Second::LastAddress | Second::Label => Span::Range(address, second),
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
        LabelColumn::Number(number) if number <= columns => {
            return Err(format!(
                "column {number} holds an address; count --label-column from the start of the row"
            ));
        }
        LabelColumn::Number(number) => {
            let label = after.get(number - columns - 1).filter(|label| !label.is_empty());
            Some(label.ok_or_else(|| {
                format!("the row has nothing in column {number}; fill it in, or pick another")
            })?)
        }
        LabelColumn::AfterAddresses => {
            if after
                .first()
                .is_some_and(|label| label.contains('/') && Network::parse(label).is_ok())
            {
                rows.warn(
                    record.line,
                    "the second prefix is read as a label; put each prefix on its own line",
                );
            } else if record.separator == ' ' && after.len() > 1 {
                rows.warn(record.line, "only the first word after the addresses is the label; quote a label with spaces");
            }
            after.first()
        }
    };
    let label = label.cloned().unwrap_or_default();
    Ok(if record.separator == ',' { unguard(label) } else { label })
}
