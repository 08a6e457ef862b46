//! The fastest path, for the rows of a BGP table: an IPv4 prefix and a short number.

use crate::read::tables::fast::{self, Ends};
use crate::read::tables::rows::Rows;
use crate::read::text::records::Chunk;

/// Reads as many rows as are like `192.0.2.0/24<TAB>64496`, in a file whose rows have labels.
#[inline(never)]
pub(super) fn read<'a>(chunk: &mut Chunk<'a>, rows: &mut Rows<'a>) {
    let text = chunk.source.text().as_bytes();
    let mut at = chunk.at;
    // In a line of fixed length, the compiler needs no bounds checks.
    while at < chunk.end
        && let Some(line) = text[at..].first_chunk::<32>()
        && let Some((first, [b'/', rest @ ..])) = fast::ipv4(line)
        && let Some((length, [b'\t' | b' ' | b',', rest @ ..])) = fast::octet(rest)
        && let Some(ends) = Ends::V4(first, first).with_length(length)
        && let Some(&name) = rest.first_chunk()
        && let digits @ 1..8 = leading_digits(name)
        && name[digits] == b'\n'
    {
        let label = rows.names.intern_start(name, digits);
        ends.push(rows, at, label);
        at += line.len() - rest.len() + digits + 1;
    }
    chunk.at = at;
}

/// AS numbers vary in length, so the end of a loop over their digits could not be predicted.
///
/// ```text
/// bytes            '6' '4' '9' '\n' ':'
/// values            06  04  09  3a  0a
/// values + 6        0c  0a  0f  40  10
/// high halves       0   0   0   7   1
/// ```
#[inline(always)]
fn leading_digits(bytes: [u8; 8]) -> usize {
    let each = |byte: u8| u64::from_le_bytes([byte; 8]);
    let values = u64::from_le_bytes(bytes) ^ each(b'0');
    let high_halves = (values | values.wrapping_add(each(6))) & each(0xf0);
    high_halves.trailing_zeros() as usize / 8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_end_at_any_other_byte() {
        for (at, byte) in (0..8).flat_map(|at| (0..=255).map(move |byte| (at, byte))) {
            let mut bytes = *b"90817263";
            bytes[at] = byte;
            assert_eq!(leading_digits(bytes), if byte.is_ascii_digit() { 8 } else { at });
        }
    }
}
