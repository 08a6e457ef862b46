//! From text to lines, and to rows of fields.

use std::borrow::Cow;

use smallvec::{SmallVec, smallvec};

use super::fields::{BLANKS, Dialect, Fields, Semicolon};
use super::source::Source;
use crate::Error;
use crate::limits::LINE_BYTES;
use crate::problem::Problem;
use crate::warning::Doubt;

pub(crate) const CUT_BY_COMMENT: Doubt = Doubt(
    "a # cuts this field, and the rest is read as a comment; quotes around the field keep it",
    &[],
);
pub(crate) const COMMENT_FITS: Doubt = Doubt(
    "this line fits the columns, but is read as a comment; quotes around its first field keep it",
    &[],
);

pub(crate) const SLASHES_FIT: Doubt = Doubt(
    "this line fits the columns, and is read as a row; # makes it a comment, and quotes confirm the row",
    &[],
);

/// The rows that start in a part of a text. The last of them may reach beyond it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Chunk<'a> {
    pub(crate) source: &'a Source,
    /// The start of the next line.
    pub(crate) at: usize,
    pub(crate) end: usize,
}

impl<'a> Chunk<'a> {
    pub(crate) fn whole(source: &'a Source) -> Self {
        Self { source, at: 0, end: source.text().len() }
    }

    #[inline]
    pub(crate) fn is_done(&self) -> bool {
        self.at >= self.end
    }

    /// The text from the next line on, to the end of the file.
    #[inline]
    pub(crate) fn rest(&self) -> &'a str {
        &self.source.text()[self.at..]
    }

    /// Takes the rest of a line, even beyond the chunk's end.
    #[inline]
    pub(crate) fn take_line(&mut self) -> &'a str {
        let rest = self.rest();
        let length = memchr::memchr(b'\n', rest.as_bytes()).unwrap_or(rest.len());
        self.at += rest.len().min(length + 1);
        &rest[..length]
    }

    /// Takes the next line that is not blank or a comment, without its padding.
    pub(crate) fn next_line(&mut self) -> Option<&'a str> {
        while !self.is_done() {
            let line = self.take_line().trim_matches(BLANKS);
            if !is_skipped(line) {
                return Some(line);
            }
        }
        None
    }

    pub(crate) fn check_length(&self, row: &str) -> Result<(), Error> {
        if row.len() <= LINE_BYTES {
            return Ok(());
        }
        Err(Error::limit(self.source.place(self.source.offset(row)), LINE_BYTES, "bytes in a line"))
    }
}

/// Whether a line is blank, a comment, or a spreadsheet's hint of its separator.
pub(crate) fn is_skipped(line: &str) -> bool {
    line.is_empty()
        || line.starts_with(['#', ';'])
        || line.starts_with("//")
        || matches!(line, "sep=," | "sep=;" | "sep=" | "sep=\t")
}

/// A row of fields.
#[derive(Debug, Clone)]
pub(crate) struct Record<'a> {
    /// Where its text starts.
    pub(crate) at: usize,
    pub(crate) indent: &'a str,
    /// The row as written, without its comment.
    pub(crate) text: &'a str,
    /// The rest of its last line.
    comment: &'a str,
    pub(crate) separator: char,
    /// Whether it is a comment line, which only [`Records::with_comments`] gives.
    pub(crate) is_comment: bool,
    /// Trimmed and unquoted, without empty ones at the end. There is at least one.
    pub(crate) fields: SmallVec<[Cow<'a, str>; 6]>,
}

impl Record<'_> {
    /// The field in `column`, which is empty past the row's end.
    pub(crate) fn field(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", |field| field)
    }

    /// Whether it starts as a comment can, and as a path does. If it fits the columns, it is a row.
    pub(crate) fn has_slashes(&self) -> bool {
        self.text.starts_with("//")
    }

    /// Drops the empty fields of tabs that only line up a column. Under a header of `columns`
    /// columns they are empty cells instead, if the row fits it.
    pub(crate) fn close_gaps(&mut self, columns: Option<usize>) {
        if self.separator == '\t' && columns.is_none_or(|columns| self.fields.len() > columns) {
            let mut is_first = true;
            self.fields.retain(|field| std::mem::take(&mut is_first) || !field.is_empty());
        }
    }

    /// Takes the tabs that indent the row further than its `header` as empty cells, if it lacks
    /// any.
    pub(crate) fn open_indent(&mut self, header: &Record) {
        let tabs = self.indent.matches('\t').count().saturating_sub(header.indent.len());
        if header.separator == '\t' && self.fields.len() + tabs <= header.fields.len() {
            self.fields.insert_many(0, std::iter::repeat_n("".into(), tabs));
        }
    }

    /// Whether the comment could be the end of the last field, as in `Rack #1`.
    pub(crate) fn may_be_cut(&self, has_header: bool) -> bool {
        let Some(remark) = self.comment.trim_start_matches(' ').strip_prefix('#') else {
            return false;
        };
        let has_spaces = self.separator != ' ' && (has_header || !remark.starts_with(BLANKS));
        !self.text.ends_with(['"', self.separator])
            && (has_spaces || remark.starts_with(|next: char| next.is_ascii_digit()))
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Records<'a> {
    pub(crate) chunk: Chunk<'a>,
    pub(crate) dialect: Dialect,
    pub(crate) semicolon: Semicolon,
    shows_comments: bool,
}

impl<'a> Records<'a> {
    pub(crate) fn new(source: &'a Source, dialect: Dialect) -> Self {
        let semicolon = if has_empty_first_column(source.text()) {
            Semicolon::OnlySeparates
        } else {
            Semicolon::CommentsLines
        };
        Self { chunk: Chunk::whole(source), dialect, semicolon, shows_comments: false }
    }

    pub(crate) fn with_dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    pub(crate) fn within(self, chunk: Chunk<'a>) -> Self {
        Self { chunk, ..self }
    }

    /// Also gives the comment lines that could be rows, as `#1,5` could.
    pub(crate) fn with_comments(self) -> Self {
        Self { shows_comments: true, ..self }
    }

    /// Takes one line, or more if quotes hold line breaks. It may hold no row.
    pub(crate) fn take_row(&mut self) -> Result<Option<Record<'a>>, Error> {
        let source = self.chunk.source;
        let rest = self.chunk.rest();
        let text = rest.trim_start_matches(BLANKS);
        let indent = &rest[..rest.len() - text.len()];
        let line = self.chunk.take_line().trim_start_matches(BLANKS);
        self.chunk.check_length(line)?;

        let is_row = self.semicolon == Semicolon::OnlySeparates && line.starts_with(';');
        if is_row || !is_skipped(line) {
            let record = self.split(indent, text);
            let record =
                record.map_err(|problem| source.place(source.offset(text)).error(problem))?;
            self.chunk.check_length(record.text)?;
            self.chunk.at = source.offset(record.comment);
            self.chunk.take_line();
            return Ok(Some(record).filter(|record| !record.fields.is_empty()));
        }
        let after_mark = line.strip_prefix(['#', ';']).or(line.strip_prefix("//"));
        let could_be_row = after_mark.is_some_and(|text| !text.starts_with(BLANKS));
        let record = (self.shows_comments && could_be_row).then(|| self.split(indent, line).ok());
        let record = record.flatten().filter(|record| record.fields.len() > 1);
        Ok(record.map(|record| Record { is_comment: true, ..record }))
    }

    fn split(&self, indent: &'a str, text: &'a str) -> Result<Record<'a>, Problem> {
        let (mut rest, first) = Fields::start(text, self.dialect, self.semicolon)?;
        let mut fields: SmallVec<[_; 6]> = smallvec![first];
        while text.len() - rest.rest.len() <= LINE_BYTES
            && let Some(field) = rest.next()?
        {
            fields.push(field);
        }
        // `""` alone is the pattern of width zero.
        let kept = usize::from(text.starts_with('"'));
        let filled =
            fields.iter().rposition(|field| !field.is_empty()).map_or(kept, |last| last + 1);
        fields.truncate(filled);
        Ok(Record {
            at: self.chunk.source.offset(text),
            indent,
            text: text[..text.len() - rest.rest.len()].trim_end_matches(BLANKS),
            comment: rest.rest.split('\n').next().unwrap_or(rest.rest),
            separator: rest.separator,
            is_comment: false,
            fields,
        })
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Result<Record<'a>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.chunk.is_done() {
            if let Some(record) = self.take_row().transpose() {
                return Some(record);
            }
        }
        None
    }
}

/// Whether every line is a semicolon and then several columns, which is more likely a spreadsheet
/// with an empty first column than a file of nothing but comments.
fn has_empty_first_column(text: &str) -> bool {
    let is_row = |line: &str| {
        line.strip_prefix(';').is_some_and(|row| row.contains(';') && !row.starts_with(BLANKS))
    };
    let mut lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.all(is_row) && text.contains(|symbol: char| symbol.is_ascii_digit())
}

/// The columns in which some row has a value.
#[derive(Debug, Default)]
pub(crate) struct Filled(Vec<bool>);

impl Filled {
    pub(crate) fn note(&mut self, row: &Record) {
        self.0.resize(self.0.len().max(row.fields.len()), false);
        for (is_filled, field) in self.0.iter_mut().zip(&row.fields) {
            *is_filled |= !field.is_empty();
        }
    }

    pub(crate) fn contains(&self, column: usize) -> bool {
        self.0.get(column) == Some(&true)
    }
}
