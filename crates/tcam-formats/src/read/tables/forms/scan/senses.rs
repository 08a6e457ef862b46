//! The texts that plainly have two senses, which a scan refuses where it would otherwise warn.
//!
//! Words never decide what a text means: a text that is all `deny` is read. They only show that
//! some of its addresses are set against the others.

use super::marks::{Mark, Marks};
use super::tokens::is_among;

/// The words that make an exception of an address, whatever the text is a list of.
const EXCEPTING: &str = "! != -ip4 -ip6 except nomatch not notipaddress unless";

/// The offset of a line, and a word of it.
type Witness<'a> = (usize, &'a str);

#[derive(Default)]
pub(super) struct Senses<'a> {
    /// The mark of the first address, and a word that makes another one's differ.
    first: Option<Mark<'a>>,
    conflict: Option<Witness<'a>>,
    /// Whether a line with an address accepts, and where one rejects.
    accepts: bool,
    rejects: Option<Witness<'a>>,
    /// Whether the lines are the keys of one line of JSON, where any of them can accept or reject.
    is_one_line: bool,
    /// The mark of the last heading.
    heading: Mark<'a>,
    loose: Loose<'a>,
}

impl<'a> Senses<'a> {
    pub(super) fn new(is_one_line: bool) -> Self {
        Self { is_one_line, ..Self::default() }
    }

    /// Takes the marks of the line at the offset `at`.
    pub(super) fn take(&mut self, mut line: Marks<'a>, is_heading: bool, at: usize) {
        if !line.runs.is_empty() || self.is_one_line {
            self.accepts |= line.accepts;
            self.rejects = self.rejects.or(line.rejects.map(|word| (at, word)));
        }
        let Some(mut last) = line.runs.pop() else {
            if line.has_words {
                self.loose.take_words(&line, at);
                self.heading = line.rest;
            }
            return;
        };
        self.loose.take_addresses();
        last.extend(line.rest);
        if is_heading && line.has_words {
            self.heading.clone_from(&last);
        } else if !line.accepts {
            last.extend(&self.heading);
        }
        for mark in line.runs.into_iter().chain([last]) {
            self.judge(mark, at);
        }
    }

    fn judge(&mut self, mark: Mark<'a>, at: usize) {
        let first = self.first.get_or_insert_with(|| mark.clone());
        let lacks =
            |mark: &Mark, word: &str| !mark.iter().any(|other| other.eq_ignore_ascii_case(word));
        let added = mark.iter().find(|word| lacks(first, word));
        let missing = first.iter().find(|word| lacks(&mark, word));
        self.conflict = self.conflict.or(added.or(missing).map(|&word| (at, word)));
    }

    /// Where the text shows two senses, and by which word.
    pub(super) fn conflict(&self) -> Option<Witness<'a>> {
        self.conflict.or(self.rejects.filter(|_| self.accepts)).or(self.loose.conflict())
    }

    /// In a text of one sense, a word that makes every address an exception.
    pub(super) fn exception(&self) -> Option<&'a str> {
        self.first.as_ref()?.iter().copied().find(|word| is_among(word, EXCEPTING))
    }
}

/// The lines that have a reversing word and no address, such as `disabled: true`. They are harmless
/// if they all stand above one list, or if each line with addresses has the same one.
#[derive(Default)]
struct Loose<'a> {
    /// The offset and the mark of the first such line.
    first: Option<(usize, Mark<'a>)>,
    count: usize,
    /// Whether a later line has another mark, or accepts.
    differ: bool,
    address_lines: usize,
    /// Whether a line of words has come since an address.
    has_pause: bool,
    /// Whether the addresses are anything but one list below all such lines.
    is_scattered: bool,
}

impl<'a> Loose<'a> {
    fn take_addresses(&mut self) {
        self.address_lines += 1;
        self.is_scattered |= self.has_pause;
    }

    fn take_words(&mut self, line: &Marks<'a>, at: usize) {
        self.has_pause = self.address_lines > 0;
        self.differ |= line.accepts && self.has_pause;
        if !line.rest.is_empty() && !line.is_default {
            let (_, first) = self.first.get_or_insert_with(|| (at, line.rest.clone()));
            self.differ |= *first != line.rest;
            self.count += 1;
            self.is_scattered |= self.has_pause;
        }
    }

    fn conflict(&self) -> Option<Witness<'a>> {
        let (at, mark) = self.first.as_ref()?;
        let is_said_of_each = !self.differ && self.count == self.address_lines;
        (self.is_scattered && self.address_lines > 1 && !is_said_of_each).then(|| (*at, mark[0]))
    }
}
