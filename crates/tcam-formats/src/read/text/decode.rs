//! From bytes in any encoding to text with one kind of line end and one kind of space.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::limits::FILE_BYTES;

const HARD_SPACES: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];
const INVISIBLES: [char; 2] = ['\u{feff}', '\u{200b}'];

/// Whether a file that holds `symbol` would be refused, or read with another in its place.
pub(crate) fn is_altered(symbol: char) -> bool {
    matches!(symbol, '\0' | '\r') || HARD_SPACES.contains(&symbol) || INVISIBLES.contains(&symbol)
}

pub(super) enum Undecodable {
    TooLarge,
    Malformed(&'static str),
}

/// The text, and whether its encoding is a guess.
pub(super) fn decode(bytes: Vec<u8>) -> Result<(String, bool), Undecodable> {
    // Without a mark, UTF-16 shows as a zero in one byte of most pairs.
    let head = &bytes[..bytes.len().min(256)];
    let zeros = |side: usize| 4 * head.iter().skip(side).step_by(2).filter(|b| **b == 0).count();
    let declared = match Encoding::for_bom(&bytes) {
        Some((encoding, _)) => Some(encoding),
        None if zeros(1) > head.len() => Some(UTF_16LE),
        None if zeros(0) > head.len() => Some(UTF_16BE),
        None => None,
    };
    let (encoding, bytes) = match declared {
        Some(encoding) if encoding != UTF_8 => (encoding, bytes),
        _ => match String::from_utf8(bytes) {
            Ok(text) => return Ok((text, false)),
            Err(error) => (declared.unwrap_or(WINDOWS_1252), error.into_bytes()),
        },
    };

    // The text can be three times the bytes, so it gets only the room that the limit allows.
    let mut text = String::with_capacity((3 * bytes.len() + 8).min(FILE_BYTES));
    let mut decoder = encoding.new_decoder_without_bom_handling();
    match decoder.decode_to_string_without_replacement(&bytes, &mut text, true).0 {
        DecoderResult::InputEmpty => Ok((text, declared.is_none())),
        DecoderResult::OutputFull => Err(Undecodable::TooLarge),
        DecoderResult::Malformed(..) => Err(Undecodable::Malformed(encoding.name())),
    }
}

pub(super) fn tidy(mut text: String) -> String {
    text.truncate(text.trim_end_matches('\x1a').len());
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text = with_newlines(text);
    }
    // In JSON, these can only be part of a name.
    if text.is_ascii() || text.starts_with("{\n  \"") {
        return text;
    }
    text.retain(|symbol| !INVISIBLES.contains(&symbol));
    if text.contains(HARD_SPACES) { text.replace(HARD_SPACES, " ") } else { text }
}

/// Turns CRLF and CR into LF, in place.
fn with_newlines(text: String) -> String {
    let mut bytes = text.into_bytes();
    let mut read = 0;
    let mut written = 0;
    while read < bytes.len() {
        let end = memchr::memchr(b'\r', &bytes[read..]).map_or(bytes.len(), |at| read + at);
        bytes.copy_within(read..end, written);
        written += end - read;
        read = end + 1;
        if end < bytes.len() && bytes.get(read) != Some(&b'\n') {
            bytes[written] = b'\n';
            written += 1;
        }
    }
    bytes.truncate(written);
    String::from_utf8(bytes).expect("only ASCII has changed")
}
