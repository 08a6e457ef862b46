//! The texts that plainly have two senses, which a scan refuses where it would otherwise warn.
//!
//! These words never decide what a text means: a text that is all `deny` is read. They only show that
//! some of its addresses are set against the others.

use super::tokens::{Piece, Token, is_among};

/// The words that reverse a sense anywhere, at the start of a line, and just before an address.
const REVERSING: &str = "!= -ip4 -ip6 deny denied disabled disallow disallowedips except exclude excluded \
    excludes inactive nomatch notipaddress unless";
const UNDOING: &str = "del delete no remove undo";
const NEGATING: &str = "! not";
const ACCEPTING: &str = "accept allow permit return";
const REJECTING: &str = "discard drop reject";
/// The values that belong to a reversing word before them, as in `disabled=yes`.
const SWITCHES: &str = "0 1 false no off on true yes";
/// The words that make an exception of an address, whatever the text is a list of.
const EXCEPTING: &str = "! != -ip4 -ip6 except nomatch not notipaddress unless";

/// The words that reverse the sense of an address, in their order.
type Mark<'a> = Vec<&'a str>;

#[derive(Default)]
pub(super) struct Senses<'a> {
    /// The mark of the first address, and a word that makes another one's differ.
    first: Option<Mark<'a>>,
    conflict: Option<(usize, &'a str)>,
    addresses: usize,
    /// Whether a line with an address accepts, and where one rejects.
    accepts: bool,
    rejects: Option<(usize, &'a str)>,
    /// A reversing word on a line without addresses, which could be meant for any near it.
    loose: Option<(usize, &'a str)>,
    /// The mark of the first such line, whether a later line differs or accepts, and how many there are.
    loose_mark: Option<Mark<'a>>,
    loose_marks_differ: bool,
    loose_count: usize,
    address_lines: usize,
    /// Whether the lines are the keys of one line of JSON, where any of them can accept or reject.
    is_one_line: bool,
    /// Whether a line of words has come since an address, and whether the addresses are not one list
    /// below all loose words.
    has_pause: bool,
    is_scattered: bool,
    /// The mark of the lines that start with an address.
    heading: Mark<'a>,
    line: Line<'a>,
}

#[derive(Default)]
struct Line<'a> {
    at: usize,
    has_words: bool,
    /// Whether a word comes before its addresses.
    is_heading: bool,
    /// Whether it speaks of all other addresses, as `deny all` does.
    is_default: bool,
    accepts: bool,
    rejects: Option<&'a str>,
    undoing: Option<&'a str>,
    /// The last two words since the last address, and the reversing ones among all since then.
    recent: [&'a str; 2],
    pending: Mark<'a>,
    /// The mark of the latest run of addresses. It is judged when the words after it are known.
    run: Option<Mark<'a>>,
}

impl<'a> Senses<'a> {
    pub(super) fn new(is_one_line: bool) -> Self {
        Self { is_one_line, ..Self::default() }
    }

    /// Takes a comment of a word or two, such as `# deny`, for the heading of what follows.
    pub(super) fn take_comment(&mut self, words: &[&'a str], at: usize) {
        let has_sense = |word: &&str| is_among(word, REVERSING) || is_among(word, ACCEPTING);
        if words.len() <= 2 && words.iter().any(has_sense) {
            self.line.at = at;
            for word in words {
                self.word(word);
            }
        }
    }

    pub(super) fn take(&mut self, piece: &Piece<'a>, at: usize) {
        self.line.at = at;
        if self.line.pending.last() == Some(&self.line.recent[1]) && is_among(piece.text, SWITCHES)
        {
            self.line.pending.push(piece.text);
        }
        match piece.token {
            Token::Number => {}
            Token::Word => self.word(piece.text),
            Token::Bare(_) | Token::Block(_) => self.address(),
        }
    }

    fn word(&mut self, word: &'a str) {
        let line = &mut self.line;
        // `NO` is a country.
        if !line.has_words && line.run.is_none() && is_among(word, UNDOING) && word != "NO" {
            line.undoing = Some(word);
        }
        if is_among(word, REVERSING) {
            line.pending.push(word);
        }
        line.has_words |= word != "!";
        line.is_heading |= line.has_words && line.run.is_none();
        line.is_default |= is_among(word, "all any");
        line.accepts |= is_among(word, ACCEPTING);
        line.rejects = line.rejects.or(is_among(word, REJECTING).then_some(word));
        line.recent = [line.recent[1], word];
    }

    fn address(&mut self) {
        self.addresses += 1;
        self.is_scattered |= self.has_pause;
        let recent = std::mem::take(&mut self.line.recent);
        // An address without words before it goes on with a run, unless that was for one `!` alone.
        if recent[1].is_empty()
            && self.line.run.as_ref().is_some_and(|run| run.last() != Some(&"!"))
        {
            return;
        }
        let mut mark = std::mem::take(&mut self.line.pending);
        mark.extend(self.line.undoing);
        mark.extend(recent.into_iter().filter(|word| is_among(word, NEGATING)));
        if let Some(earlier) = self.line.run.replace(mark) {
            self.judge(earlier);
        }
    }

    pub(super) fn end_line(&mut self) {
        let at = self.line.at;
        let pending = std::mem::take(&mut self.line.pending);
        if self.line.run.is_some() || self.is_one_line {
            self.accepts |= self.line.accepts;
            self.rejects = self.rejects.or(self.line.rejects.map(|word| (at, word)));
        }
        if let Some(mut mark) = self.line.run.take() {
            self.address_lines += 1;
            mark.extend(pending);
            if self.line.is_heading {
                self.heading.clone_from(&mark);
            } else if !self.line.accepts {
                mark.extend(&self.heading);
            }
            self.judge(mark);
        } else if self.line.has_words {
            self.has_pause = self.addresses > 0;
            self.loose_marks_differ |= self.line.accepts && self.addresses > 0;
            if let Some(&word) = pending.first().filter(|_| !self.line.is_default) {
                self.loose.get_or_insert((at, word));
                self.loose_count += 1;
                self.loose_marks_differ |=
                    *self.loose_mark.get_or_insert_with(|| pending.clone()) != pending;
                self.is_scattered |= self.addresses > 0;
            }
            self.heading = pending;
        }
        self.line = Line::default();
    }

    fn judge(&mut self, mark: Mark<'a>) {
        let first = self.first.get_or_insert_with(|| mark.clone());
        let lacks =
            |mark: &Mark, word: &str| !mark.iter().any(|other| other.eq_ignore_ascii_case(word));
        let odd = mark
            .iter()
            .find(|word| lacks(first, word))
            .or(first.iter().find(|word| lacks(&mark, word)));
        self.conflict = self.conflict.or(odd.map(|&word| (self.line.at, word)));
    }

    /// Where the text shows two senses, and by which word.
    pub(super) fn conflict(&self) -> Option<(usize, &'a str)> {
        let is_said_of_each = !self.loose_marks_differ && self.loose_count == self.address_lines;
        let loose =
            self.loose.filter(|_| self.is_scattered && self.addresses > 1 && !is_said_of_each);
        self.conflict.or(self.rejects.filter(|_| self.accepts)).or(loose)
    }

    /// In a text of one sense, a word that makes every address an exception.
    pub(super) fn exception(&self) -> Option<&'a str> {
        self.first.as_ref()?.iter().copied().find(|word| is_among(word, EXCEPTING))
    }
}
