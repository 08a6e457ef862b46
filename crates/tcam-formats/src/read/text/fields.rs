//! Cutting one row into its fields.
//!
//! A CSV reader does not fit: it needs one separator for the file, and knows neither runs of spaces
//! nor comments after the data.

use std::borrow::Cow;

use crate::net;
use crate::problem::{ErrorKind, Problem};

pub(crate) const BLANKS: [char; 2] = [' ', '\t'];
pub(crate) const DASHES: [char; 2] = ['-', '–'];
/// What stands between the ends of a range of values.
pub(crate) const JOINTS: [&str; 5] = ["-", "–", ":", "..", "to"];

/// How a row's separator is found.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Dialect {
    /// It is whatever follows the first field, as an address holds none of them.
    AfterAddress,
    /// The same, where the first field holds the values of a field such as a port.
    AfterValues,
    /// It is the first of tab, semicolon, comma and space that the row has, as a name may hold
    /// spaces and a number a comma.
    Strongest,
    /// The header has shown it.
    Known(char),
}

/// What a semicolon is in a file, besides a separator.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Semicolon {
    /// Nothing else: a row that starts with one has an empty first column.
    OnlySeparates,
    /// At the start of a line, a comment.
    CommentsLines,
    /// After a blank too.
    CommentsRows,
}

/// The fields of the row that `rest` starts with. It ends up at the row's end or its comment.
pub(super) struct Fields<'a> {
    pub(super) rest: &'a str,
    pub(super) separator: char,
    semicolon: Semicolon,
    /// Whether the fields follow an address, after which `//` can start a comment.
    follow_address: bool,
}

impl<'a> Fields<'a> {
    /// Takes the first field, and finds the separator.
    pub(super) fn start(
        text: &'a str,
        dialect: Dialect,
        semicolon: Semicolon,
    ) -> Result<(Self, Cow<'a, str>), Problem> {
        let mut fields = Self { rest: text, separator: ' ', semicolon, follow_address: false };
        let first = match dialect {
            Dialect::Known(separator) => {
                fields.separator = separator;
                fields.field()?
            }
            Dialect::Strongest => {
                fields.separator = strongest(text.split('\n').next().unwrap_or_default());
                fields.field()?
            }
            Dialect::AfterAddress => fields.first(address_length)?,
            Dialect::AfterValues => fields.first(values_length)?,
        };
        Ok((fields, first))
    }

    /// Takes the next field, unless the row has ended.
    pub(super) fn next(&mut self) -> Result<Option<Cow<'a, str>>, Problem> {
        // An empty cell between tabs needs no look ahead, which would make a run of them quadratic.
        let cell = self.rest.trim_start_matches(' ').strip_prefix('\t');
        let cell = cell.map(|cell| cell.trim_start_matches(' ')).filter(|_| self.separator == '\t');
        if let Some(end) = cell.filter(|end| end.starts_with('\t')) {
            self.rest = end;
            return Ok(Some("".into()));
        }
        let after = self.rest.trim_start_matches(BLANKS);
        if after.is_empty() || after.starts_with(['\n', '#']) || self.is_at_comment(self.rest) {
            return Ok(None);
        }
        let (separated, padding) = match self.separator {
            ' ' => (Some(after), &[][..]),
            '\t' => (self.rest.trim_start_matches(' ').strip_prefix('\t'), &[' '][..]),
            separator => (after.strip_prefix(separator), &BLANKS[..]),
        };
        let Some(separated) = separated else { return Err(text_after_quote()) };
        let next = separated.trim_start_matches(padding);
        if next.len() < separated.len() && next.starts_with('#') {
            return Ok(None);
        }
        self.rest = next;
        self.field().map(Some)
    }

    /// Whether `text` is blanks and then a comment.
    fn is_at_comment(&self, text: &str) -> bool {
        let after = text.trim_start_matches(BLANKS);
        after.len() < text.len()
            && match after.as_bytes() {
                [b'#', ..] => true,
                [b';', ..] => self.semicolon == Semicolon::CommentsRows && is_remark(&after[1..]),
                // After a tab or a comma it is part of a label, which is written without quotes.
                [b'/', b'/', ..] => self.follow_address && self.separator == ' ',
                _ => false,
            }
    }

    /// Takes a first field that is quoted or has this `length`, and the separator from what follows
    /// it.
    fn first(&mut self, length: fn(&str) -> usize) -> Result<Cow<'a, str>, Problem> {
        let field = if self.rest.starts_with('"') {
            self.quoted()?
        } else {
            let field;
            (field, self.rest) = self.rest.split_at(length(self.rest));
            field.into()
        };
        let after = self.rest.trim_start_matches(BLANKS);
        self.separator = match after.chars().next() {
            Some(separator @ (',' | ';')) => separator,
            _ if self.rest[..self.rest.len() - after.len()].contains('\t') => '\t',
            Some(next) if after.len() == self.rest.len() && !"\n#".contains(next) => {
                return Err(text_after_quote());
            }
            _ => ' ',
        };
        self.follow_address = true;
        Ok(field)
    }

    fn field(&mut self) -> Result<Cow<'a, str>, Problem> {
        if self.rest.starts_with('"') {
            let field = self.quoted()?;
            let is_glued = |next: char| !next.is_ascii_whitespace() && next != self.separator;
            return if self.rest.starts_with(is_glued) {
                Err(text_after_quote())
            } else {
                Ok(field)
            };
        }
        let text = self.rest;
        let mut end = 0;
        while let Some(&byte) = text.as_bytes().get(end) {
            let is_blank = matches!(byte, b' ' | b'\t');
            let starts_blanks = is_blank && !text[..end].ends_with(BLANKS);
            if byte == b'\n'
                || char::from(byte) == self.separator
                || is_blank && self.separator == ' '
                || starts_blanks && self.is_at_comment(&text[end..])
            {
                break;
            }
            end += 1;
        }
        self.rest = &text[end..];
        Ok(text[..end].trim_end_matches(BLANKS).into())
    }

    fn quoted(&mut self) -> Result<Cow<'a, str>, Problem> {
        let inside = &self.rest[1..];
        let mut end = 0;
        loop {
            let unclosed =
                || ErrorKind::Syntax.because("a quote is never closed; add the closing \"");
            end += inside[end..].find('"').ok_or_else(unclosed)?;
            if !inside[end + 1..].starts_with('"') {
                break;
            }
            end += 2;
        }
        self.rest = &inside[end + 1..];
        let field = &inside[..end];
        Ok(if field.contains('"') { field.replace("\"\"", "\"").into() } else { field.into() })
    }
}

fn text_after_quote() -> Problem {
    ErrorKind::Syntax.because("text follows a closing quote; write a quote inside a field as \"\"")
}

fn word_length(text: &str) -> usize {
    text.bytes().position(|byte| b" \t\n,;#\"".contains(&byte)).unwrap_or(text.len())
}

/// The length of the addresses that `text` starts with: a word, or more where blanks stand around
/// the dash of a range or the slash of a prefix.
pub(crate) fn address_length(text: &str) -> usize {
    let word = &text[..word_length(text)];
    let left = word.strip_suffix(['-', '–', '/']).unwrap_or(word);
    let middle = text[left.len()..].trim_start_matches(BLANKS);
    let Some(right) = middle.strip_prefix(['-', '–', '/']) else { return word.len() };
    let right = right.trim_start_matches(BLANKS);
    let start = text.len() - right.len();
    let joint = &text[left.len()..start];
    let right = &right[..word_length(right)];

    let is_joined = if joint.contains('/') {
        net::address(left).is_some() && right.starts_with(|next: char| next.is_ascii_digit())
    } else {
        // `-5` after an address, or anything after the tab of a pattern, is a label.
        let is_spaced = joint.ends_with(' ') && !joint.contains('\t');
        let is_end = |end: &str| net::address(end).is_some() || is_spaced && net::is_digits(end);
        is_end(left) && (is_end(right) || is_spaced && !right.is_empty())
    };
    if is_joined { start + right.len() } else { word.len() }
}

/// The length of the value that `text` starts with: a word, or more where spaces stand around the
/// joint of a range, as in `100 to 105`.
pub(crate) fn value_length(text: &str) -> usize {
    let word = &text[..word_length(text)];
    let first = JOINTS.iter().find_map(|joint| word.strip_suffix(joint)).unwrap_or(word);
    let middle = text[first.len()..].trim_start_matches(' ');
    let after = JOINTS.iter().find_map(|joint| middle.strip_prefix(joint)?.strip_prefix(' '));
    let last = after.unwrap_or_default().trim_start_matches(' ');
    match word_length(last) {
        length @ 1.. if net::is_number(first) => text.len() - last.len() + length,
        _ => word.len(),
    }
}

/// The length of the first value of a row, or of several with commas between them if a tab and a
/// label follow.
pub(crate) fn values_length(text: &str) -> usize {
    let (cell, rest) = text.split_at(text.find(['\t', '\n']).unwrap_or(text.len()));
    let has_label = rest.trim_start_matches(BLANKS).starts_with(|next| !"\n#".contains(next));
    let is_value = |part: &str| {
        part.starts_with(|first: char| first.is_ascii_digit()) && value_length(part) == part.len()
    };
    if has_label && cell.split(',').map(str::trim).all(is_value) {
        cell.trim_end().len()
    } else {
        value_length(text)
    }
}

/// Whether the text after a semicolon is a remark, and not more columns of addresses.
pub(crate) fn is_remark(text: &str) -> bool {
    let text = text.trim_start_matches(BLANKS);
    let (word, rest) = text.split_at(word_length(text));
    let has_more = rest.trim_start_matches(BLANKS).starts_with(';');
    let is_length =
        word.strip_prefix('/').is_some_and(net::is_digits) || net::is_digits(word) && has_more;
    !is_length && word.split(['/', '-']).next().and_then(net::address).is_none()
}

/// The first of tab, semicolon, comma and space that separates anything in `line`.
fn strongest(line: &str) -> char {
    let mut found = ' ';
    let mut is_quoted = false;
    let mut note = |separator: char| {
        if "\t;, ".find(separator) < "\t;, ".find(found) {
            found = separator;
        }
    };
    for (at, symbol) in line.char_indices() {
        is_quoted ^= symbol == '"';
        if is_quoted {
            continue;
        } else if matches!(symbol, ',' | ';') {
            note(symbol);
        } else if BLANKS.contains(&symbol) && !line[..at].ends_with(BLANKS) {
            // One blank speaks for its run. A run beside a separator is padding.
            let after = line[at..].trim_start_matches(BLANKS);
            if after.is_empty() || after.starts_with('#') {
                break;
            }
            let is_padding = line[..at].ends_with([',', ';']) || after.starts_with([',', ';']);
            if !is_padding && line[at..line.len() - after.len()].contains('\t') {
                note('\t');
            }
        }
    }
    found
}
