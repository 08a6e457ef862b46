//! From the bytes of a file to clean text.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;

use crate::error::Warnings;
use crate::limits::{FILE_BYTES, LINES};
use crate::{Error, Place};

/// The text of a file, however it was saved.
///
/// It undoes gzip, decodes UTF-8, UTF-16 or else Windows-1252, ends every line with `\n`, turns
/// non-breaking spaces into spaces, and drops byte-order marks and zero-width spaces.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Source {
    name: String,
    text: String,
    /// Whether the text is decoded as Windows-1252 only because it is not UTF-8.
    is_guessed: bool,
}

impl Source {
    /// Reads all of `reader`. Messages call it `name`.
    ///
    /// # Errors
    /// If reading fails, the bytes are not text, or they exceed the [`limits`](crate::limits).
    pub fn read(name: impl Into<String>, reader: impl Read) -> Result<Self, Error> {
        let name = name.into();
        let refuse = |problem: String| Error::File { file: name.clone(), problem };
        let bytes = unzip(reader).map_err(|source| Error::Read { file: name.clone(), source })?;
        let (text, is_guessed) = match decode(bytes) {
            Err(Undecodable::TooLarge) => return Err(Error::limit(name, FILE_BYTES, "bytes")),
            Err(Undecodable::Malformed(encoding)) => {
                return Err(refuse(format!(
                    "this is not valid {encoding}; save it again as UTF-8"
                )));
            }
            Ok((text, _)) if memchr::memchr(0, text.as_bytes()).is_some() => {
                return Err(refuse("this is not a text file; save it as CSV or plain text".into()));
            }
            Ok((text, is_guessed)) => (tidy(text), is_guessed),
        };
        let lines = memchr::memchr_iter(b'\n', text.as_bytes()).count();
        if lines + usize::from(!text.ends_with('\n')) > LINES {
            return Err(Error::limit(name, LINES, "lines"));
        }
        Ok(Self { name, text, is_guessed })
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// What a reader starts with. Western names have their accents one at a time, so several in a row
    /// hint at another code page.
    pub(crate) fn warnings(&self) -> Warnings {
        let mut warnings = Warnings::default();
        let has_run = |line: &str| {
            line.split(|symbol: char| symbol.is_ascii()).any(|run| run.chars().count() > 1)
        };
        if self.is_guessed
            && let Some(index) = self.text.lines().position(has_run)
        {
            let message = "the file is not UTF-8, and is read as Windows-1252; if this looks wrong, save it as UTF-8";
            warnings.at(|| self.place(index as u32 + 1), message);
        }
        warnings
    }

    /// The place of a line, for a message.
    pub(crate) fn place(&self, line: u32) -> Place {
        let text = self.text.lines().nth(line as usize - 1).unwrap_or_default();
        Place::new(&self.name, line, text.trim())
    }
}

/// The content, cut off one byte past the limit.
fn unzip(mut reader: impl Read) -> io::Result<Vec<u8>> {
    const GZIP: [u8; 2] = [0x1f, 0x8b];
    let mut magic = Vec::new();
    reader.by_ref().take(2).read_to_end(&mut magic)?;
    let whole = BufReader::with_capacity(1 << 16, magic.as_slice().chain(reader));
    let content: Box<dyn Read> =
        if magic == GZIP { Box::new(gunzip(whole)) } else { Box::new(whole) };
    let mut bytes = Vec::with_capacity(1 << 16);
    content.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Bounds the compressed side too, which could otherwise go on for ever and yield nothing.
fn gunzip(reader: impl BufRead) -> impl Read {
    MultiGzDecoder::new(reader.take(2 * FILE_BYTES as u64))
}

enum Undecodable {
    TooLarge,
    Malformed(&'static str),
}

/// The text, and whether its encoding is a guess.
fn decode(bytes: Vec<u8>) -> Result<(String, bool), Undecodable> {
    if bytes.len() > FILE_BYTES {
        return Err(Undecodable::TooLarge);
    }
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

fn tidy(text: String) -> String {
    if text.is_ascii() && memchr::memchr2(b'\r', 0x1a, text.as_bytes()).is_none() {
        return text;
    }
    let mut tidy = String::with_capacity(text.len());
    let mut symbols = text.trim_end_matches('\x1a').chars().peekable();
    while let Some(symbol) = symbols.next() {
        match symbol {
            '\r' if symbols.peek() == Some(&'\n') => {}
            '\r' => tidy.push('\n'),
            '\u{a0}' | '\u{2007}' | '\u{202f}' => tidy.push(' '),
            '\u{feff}' | '\u{200b}' => {}
            _ => tidy.push(symbol),
        }
    }
    tidy
}
