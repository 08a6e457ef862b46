//! The fast path for a row of addresses and one plain word, either of them in quotes.
//!
//! It stops at any other row, and at any that could need a message.

use super::numbered;
use crate::Form;
use crate::read::tables::fast::{self, Ends};
use crate::read::tables::reading::LabelSource;
use crate::read::tables::rows::Rows;
use crate::read::text::records::Chunk;

/// What may follow a bare address.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Plain {
    Nothing,
    LastAddress,
    Length,
}

impl Plain {
    pub(super) fn of(form: Form) -> Option<Self> {
        match form {
            Form::Table | Form::Netmasks | Form::Wildcards => Some(Self::Nothing),
            Form::Ranges => Some(Self::LastAddress),
            Form::Lengths => Some(Self::Length),
            _ => None,
        }
    }

    /// Reads as many rows as are plain.
    pub(super) fn read<'a>(self, chunk: &mut Chunk<'a>, rows: &mut Rows<'a>) {
        let text = chunk.source.text();
        while !chunk.is_done()
            && let Some((ends, name, next)) = self.row(text, chunk.at)
        {
            let label = match (rows.labels, name) {
                // An address that is not read needs a warning.
                (LabelSource::Ignored, _) if name.contains(['.', ':']) => return,
                (LabelSource::Ignored, _) | (LabelSource::Absent, "") => rows.unnamed(),
                (LabelSource::Absent, _) | (_, "") => return,
                _ if rows.example.is_none() => return,
                _ => rows.names.intern(name.into()),
            };
            ends.push(rows, chunk.at, label);
            chunk.at = next;
            if rows.labels.is_present() && name.starts_with(|first: char| first.is_ascii_digit()) {
                numbered::read(chunk, rows);
            }
        }
    }

    /// The addresses and the label of the row at `at`, and where the next starts.
    #[inline(always)]
    fn row(self, text: &str, at: usize) -> Option<(Ends, &str, usize)> {
        let (ends, separator, rest) = self.addresses(&text.as_bytes()[at..])?;
        if separator == b'\n' {
            return Some((ends, "", text.len() - rest.len()));
        }
        let (name, after, rest) = field(rest, |rest| {
            let length =
                rest.iter().take(LONGEST_LABEL).position(|&byte| !IS_PLAIN[usize::from(byte)])?;
            Some((&text[text.len() - rest.len()..][..length], &rest[length..]))
        })?;
        // The shortest ranges are `::-::` and `0.0.0.0-0`, and `longer` makes a filter.
        let is_odd = name.len() >= 5
            && !name.bytes().all(|byte| byte.is_ascii_digit())
            && (name.ends_with("longer") || name.contains('-') && name.contains(['.', ':']));
        (after == b'\n' && !is_odd).then_some((ends, name, text.len() - rest.len()))
    }

    /// Splits the columns of addresses off `text`, with the separator after them.
    #[inline(always)]
    fn addresses(self, text: &[u8]) -> Option<(Ends, u8, &[u8])> {
        let spanned = field(text, |text| {
            fast::span(text).map(|(ends, is_bare, rest)| ((ends, is_bare), rest))
        });
        match (spanned, self) {
            (Some(((ends, false), separator, rest)), _) => Some((ends, separator, rest)),
            (Some(((first, true), separator, rest)), Self::LastAddress) => {
                let (last, next, rest) = field(rest, fast::address)?;
                let could_be_mask = matches!(last, Ends::V4(last, _) if last >> 24 == 255 || last.leading_ones() == last.count_ones());
                (!could_be_mask && goes_on(separator, next)).then_some((
                    first.through(last)?,
                    next,
                    rest,
                ))
            }
            (Some(((first, true), separator, rest)), Self::Length) => {
                let (length, next, rest) = field(rest, fast::octet)?;
                goes_on(separator, next).then_some((first.with_length(length)?, next, rest))
            }
            (None, Self::LastAddress) => {
                let (first, separator, rest) = field(text, fast::integer)?;
                let (last, next, rest) = field(rest, fast::integer)?;
                goes_on(separator, next).then_some((first.through(last)?, next, rest))
            }
            _ => None,
        }
    }
}

/// Whether a row that began with `separator` goes on with it, or ends.
#[inline(always)]
fn goes_on(separator: u8, next: u8) -> bool {
    separator != b'\n' && (next == separator || next == b'\n')
}

/// Splits a field that `parse` reads off `text`, with its quotes and the byte that ends it.
#[inline(always)]
fn field<'t, T>(
    text: &'t [u8],
    parse: impl Fn(&'t [u8]) -> Option<(T, &'t [u8])>,
) -> Option<(T, u8, &'t [u8])> {
    let is_quoted = text.first() == Some(&b'"');
    let (value, rest) = parse(&text[usize::from(is_quoted)..])?;
    match if is_quoted { rest.strip_prefix(b"\"")? } else { rest } {
        [end @ (b'\t' | b' ' | b',' | b';' | b'\n'), rest @ ..] => Some((value, *end, rest)),
        _ => None,
    }
}

const LONGEST_LABEL: usize = 256;
const IS_PLAIN: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] =
            byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'_' | b':' | b'?' | b'-');
        byte += 1;
    }
    table
};
