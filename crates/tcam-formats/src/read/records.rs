//! From text to rows of fields.
//!
//! A CSV reader does not fit: it needs one separator for the file, and knows neither runs of spaces
//! nor comments after the data.

use std::borrow::Cow;

use smallvec::SmallVec;

use crate::limits::LINE_BYTES;
use crate::{Error, Place, Source};

const BLANKS: [char; 2] = [' ', '\t'];

/// How a row's separator is found.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Dialect {
    /// It is whatever follows the first field, as an address holds none of them.
    AfterFirstField,
    /// It is the first of tab, semicolon, comma and space that the row has, as a name may hold
    /// spaces and a number a comma.
    Strongest,
    /// The header has shown it.
    Known(char),
}

/// A row that is not blank or a comment.
#[derive(Debug, Clone)]
pub(crate) struct Record<'a> {
    pub(crate) line: u32,
    /// The row as written, without its comment.
    pub(crate) text: &'a str,
    pub(crate) separator: char,
    /// Trimmed and unquoted, without empty ones at the end. There is at least one.
    pub(crate) fields: SmallVec<[Cow<'a, str>; 4]>,
}

impl Record<'_> {
    /// Drops the empty fields of tabs that only line up a column. Under a header of `columns`
    /// columns they are empty cells instead, if the row fits it.
    pub(crate) fn close_gaps(&mut self, columns: Option<usize>) {
        if self.separator == '\t' && columns.is_none_or(|columns| self.fields.len() > columns) {
            let rest = self
                .fields
                .drain(1..)
                .filter(|field| !field.is_empty())
                .collect::<SmallVec<[_; 4]>>();
            self.fields.extend(rest);
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Records<'a> {
    pub(crate) source: &'a Source,
    pub(crate) dialect: Dialect,
    rest: &'a str,
    /// The number of the line that `rest` starts with.
    line: u32,
}

impl<'a> Records<'a> {
    pub(crate) fn new(source: &'a Source, dialect: Dialect) -> Self {
        Self { source, dialect, rest: source.text(), line: 1 }
    }

    pub(crate) fn with_dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    pub(crate) fn place(&self, record: &Record) -> Place {
        Place::new(self.source.name(), record.line, record.text)
    }

    /// Lets `read` take the next line straight from the text. It gets the text and the line's
    /// number, and returns how many bytes it took, with the line's end.
    #[inline]
    pub(crate) fn take_line(&mut self, read: impl FnOnce(&'a str, u32) -> Option<usize>) -> bool {
        let Some(taken) = read(self.rest, self.line) else { return false };
        (self.rest, self.line) = (&self.rest[taken..], self.line + 1);
        true
    }

    /// Whether the next line starts with `word`, after any padding.
    pub(crate) fn goes_on_with(&self, word: &str) -> bool {
        self.rest.trim_start_matches(BLANKS).starts_with(word)
    }

    fn skip_line(&mut self) {
        self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
        self.line += 1;
    }

    /// Reads the row that `rest` starts with, and stops on its last line.
    fn record(&mut self) -> Result<Option<Record<'a>>, Error> {
        let (line, start) = (self.line, self.rest.trim_start_matches(BLANKS));
        let too_long = || Error::limit(self.source.place(line), LINE_BYTES, "bytes in a line");
        let first_line = start.split('\n').next().unwrap_or_default();
        if first_line.len() > LINE_BYTES {
            return Err(too_long());
        }
        let is_hint =
            first_line.starts_with("sep=") && matches!(&first_line[4..], "," | ";" | "\t");
        if first_line.is_empty() || first_line.starts_with(['#', ';']) || is_hint {
            return Ok(None);
        }

        let separator = self.dialect.separator(first_line);
        let (mut fields, mut rest) = (SmallVec::<[Cow<str>; 4]>::new(), start);
        let mut filled = 0;
        loop {
            let is_quoted = rest.starts_with('"');
            let field =
                split_field(&mut rest, separator).map_err(|p| self.source.place(line).error(p))?;
            if is_quoted && fields.is_empty() || !field.is_empty() {
                filled = fields.len() + 1;
            }
            fields.push(field);
            if start.len() - rest.len() > LINE_BYTES {
                return Err(too_long());
            }
            match next_field(rest, separator) {
                Some(next) => rest = next,
                None => break,
            }
        }
        fields.truncate(filled);
        let text = start[..start.len() - rest.len()].trim_end();
        self.line += start[..start.len() - rest.len()].matches('\n').count() as u32;
        self.rest = rest;
        Ok((filled > 0).then_some(Record { line, text, separator, fields }))
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Result<Record<'a>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            let record = self.record().transpose();
            self.skip_line();
            if record.is_some() {
                return record;
            }
        }
        None
    }
}

impl Dialect {
    fn separator(self, line: &str) -> char {
        let mut quoted = false;
        let unquoted =
            line[..comment_start(line)].trim_end().char_indices().filter(|(_, symbol)| {
                quoted ^= *symbol == '"';
                !quoted
            });
        let mut separators = unquoted.filter_map(|(at, symbol)| match symbol {
            ',' | ';' => Some(symbol),
            ' ' | '\t' => {
                // One blank speaks for its run. A run beside a separator, or the dash of a range,
                // is padding.
                let before = line[..at].chars().next_back().filter(|c| !BLANKS.contains(c))?;
                let after = line[at..].trim_start_matches(BLANKS);
                let has_tab = line[at..line.len() - after.len()].contains('\t');
                let in_range = matches!(self, Self::AfterFirstField)
                    && !has_tab
                    && (before == '-' || after.starts_with("- "));
                let is_padding = in_range || ",;".contains(before) || after.starts_with([',', ';']);
                (!is_padding).then_some(if has_tab { '\t' } else { ' ' })
            }
            _ => None,
        });
        match self {
            Self::Known(separator) => Some(separator),
            Self::AfterFirstField => separators.next(),
            Self::Strongest => separators.min_by_key(|found| "\t;, ".find(*found)),
        }
        .unwrap_or(' ')
    }
}

/// Where a comment after the data starts: at a `#` after a blank, outside quotes.
fn comment_start(line: &str) -> usize {
    let (mut quoted, mut after_blank) = (false, false);
    let comment = line.bytes().position(|byte| {
        quoted ^= byte == b'"';
        let starts = byte == b'#' && after_blank && !quoted;
        after_blank = matches!(byte, b' ' | b'\t');
        starts
    });
    comment.unwrap_or(line.len())
}

fn separates(symbol: char, separator: char) -> bool {
    symbol == separator || (symbol, separator) == ('\t', ' ')
}

/// Takes one field off the start of `rest`.
fn split_field<'a>(rest: &mut &'a str, separator: char) -> Result<Cow<'a, str>, &'static str> {
    let Some(inside) = rest.strip_prefix('"') else {
        let bytes = rest.as_bytes();
        let ends = |at: usize| match bytes[at] {
            b'\n' => true,
            b' ' | b'\t' if bytes.get(at + 1) == Some(&b'#') => true,
            byte => separates(byte.into(), separator),
        };
        let field;
        (field, *rest) =
            rest.split_at((0..bytes.len()).find(|&at| ends(at)).unwrap_or(bytes.len()));
        return Ok(field.trim_end_matches(BLANKS).into());
    };

    let mut end = 0;
    loop {
        end += inside[end..].find('"').ok_or("a quote is never closed; add the closing \"")?;
        if !inside[end + 1..].starts_with('"') {
            break;
        }
        end += 2;
    }
    let field = &inside[..end];
    *rest = &inside[end + 1..];
    let after = rest.trim_start_matches(BLANKS);
    let blanks = &rest[..rest.len() - after.len()];
    let is_closed = after.is_empty()
        || after.starts_with(['\n', separator])
        || after.starts_with('#') && !blanks.is_empty()
        || blanks.contains(|blank| separates(blank, separator));
    if !is_closed {
        return Err("text follows a closing quote; write a quote inside a field as \"\"");
    }
    Ok(if field.contains('"') { field.replace("\"\"", "\"").into() } else { field.into() })
}

/// The text from the next field on, unless the row ends after the field before `rest`.
fn next_field(rest: &str, separator: char) -> Option<&str> {
    let after = rest.trim_start_matches(BLANKS);
    if after.is_empty() || after.starts_with(['\n', '#']) {
        return None;
    }
    let (separated, padding) = match separator {
        ' ' => return Some(after),
        '\t' => (rest.trim_start_matches(' ').strip_prefix('\t')?, &[' '][..]),
        _ => (after.strip_prefix(separator)?, &BLANKS[..]),
    };
    let next = separated.trim_start_matches(padding);
    (next.len() == separated.len() || !next.starts_with('#')).then_some(next)
}
