//! The fast path for the lines that large tables are made of.

use std::net::Ipv6Addr;

use super::rows::{Row, Rows};
use crate::LabelColumn;
use crate::net::{leading_ipv4, leading_octet};

/// Reads `address/length`, one separator and a plain word straight from the text, and returns the
/// length of the line. It leaves any other line, and any that needs a message, to the general reader.
#[inline]
pub(super) fn read<'a>(rows: &mut Rows<'a>, text: &'a str, line: u32) -> Option<usize> {
    let is_usual = matches!(rows.first_label, Some((_, true)))
        && rows.label_column == LabelColumn::AfterAddresses
        && rows.width.is_none();
    if !is_usual {
        return None;
    }
    if let Some((first, rest)) = leading_ipv4(text.as_bytes()) {
        let (length, label, end) = tail(text, text.len() - rest.len())?;
        let hosts = (length <= 32)
            .then(|| u32::MAX.unbounded_shr(length))
            .filter(|hosts| first & hosts == 0)?;
        rows.ipv4.push(Row {
            first,
            last: first | hosts,
            label: rows.labels.intern(label.into()),
            line,
        });
        return Some(end);
    }
    let slash = text.bytes().take(40).position(|byte| !byte.is_ascii_hexdigit() && byte != b':')?;
    let (length, label, end) = tail(text, slash)?;
    let first = u128::from(text[..slash].parse::<Ipv6Addr>().ok()?);
    let hosts = (length <= 128)
        .then(|| u128::MAX.unbounded_shr(length))
        .filter(|hosts| first & hosts == 0)?;
    rows.ipv6.push(Row {
        first,
        last: first | hosts,
        label: rows.labels.intern(label.into()),
        line,
    });
    Some(end)
}

/// The prefix length, the label and the end of a line whose address ends at `slash`.
#[inline(always)]
fn tail(text: &str, slash: usize) -> Option<(u32, &str, usize)> {
    let (length, rest) = leading_octet(text.as_bytes()[slash..].strip_prefix(b"/")?)?;
    let [b'\t' | b' ' | b',' | b';', rest @ ..] = rest else { return None };
    let size = rest[..rest.len().min(256)].iter().position(|&byte| !IS_PLAIN[usize::from(byte)])?;
    let start = text.len() - rest.len();
    (size > 0 && rest[size] == b'\n')
        .then(|| (length, &text[start..start + size], start + size + 1))
}

const IS_PLAIN: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'_' | b':');
        byte += 1;
    }
    table
};
