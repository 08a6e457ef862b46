//! A stream of change lines: `+ PREFIX LABEL` and `- PREFIX`.

use std::io::{BufRead, BufReader, Read};

use ipnet::IpNet;
use tcam_core::{BigUint, Prefix};
use tcam_devices::internal::Action;

use super::text::is_altered;
use crate::limits::{LINE_BYTES, WIDTH};
use crate::net::{self, Family};
use crate::problem::Problem;
use crate::{Error, ErrorKind, Place, Rules};

/// The prefix of a change line.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum AnyPrefix {
    /// An IP network.
    Network(IpNet),
    /// A bit pattern.
    Pattern(Prefix<BigUint>),
}

/// What a change line does at its prefix.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Order {
    /// Sets this label, which in a list is empty.
    Set(String),
    /// Sets an exception to a list.
    Except,
    /// Removes the rule.
    Remove,
}

/// Reads the changes to a table one line at a time, and never further than it must.
#[derive(Debug)]
pub struct ChangeLines<R> {
    name: String,
    input: BufReader<R>,
    /// Whether labels are the words of routes, which are spelled as the table's reader does.
    has_routes: bool,
    line: Vec<u8>,
    number: u32,
    /// The number of the last line that may be read for now.
    last: Option<u32>,
}

impl<R: Read> ChangeLines<R> {
    /// The changes to `table` in `input`, which messages call `name`.
    pub fn new(name: &str, input: R, table: &Rules) -> Self {
        let input = BufReader::with_capacity(1 << 16, input);
        let has_routes = table.host.is_some();
        Self { name: name.into(), input, has_routes, line: Vec::new(), number: 0, last: None }
    }

    /// Makes the changes end after the line with this number, which must come, or lifts that limit.
    pub fn end_after(&mut self, last: Option<u32>) {
        self.last = last;
    }

    /// The next change, after blank lines and comments. It calls `before_waiting` whenever it has
    /// no whole line at hand.
    ///
    /// # Errors
    /// If reading fails, or the line is no change.
    pub fn next(
        &mut self,
        mut before_waiting: impl FnMut() -> std::io::Result<()>,
    ) -> Result<Option<(AnyPrefix, Order)>, Error> {
        loop {
            if self.last.is_some_and(|last| self.number >= last) {
                return Ok(None);
            } else if !self.input.buffer().contains(&b'\n') {
                before_waiting()?;
            }
            self.line.clear();
            self.number = self.number.saturating_add(1);
            let read =
                self.input.by_ref().take(LINE_BYTES as u64 + 1).read_until(b'\n', &mut self.line);
            match read.map_err(|source| Error::Read { file: self.name.clone(), source })? {
                0 => {
                    let Some(last) = self.last else { return Ok(None) };
                    let problem = format!("it ends before line {last}, up to which it is replayed");
                    return Err(Error::File { file: self.name.clone(), problem });
                }
                1..=LINE_BYTES => {}
                _ => {
                    return Err(Error::limit(
                        format!("{}:{}", self.name, self.number),
                        LINE_BYTES,
                        "bytes in a line",
                    ));
                }
            }
            let text =
                str::from_utf8(&self.line).map_err(|_| self.refuse("the line is not UTF-8"))?;
            let text = text.trim_start_matches('\u{feff}').trim_ascii();
            // A lone carriage return could hide further changes in a comment.
            if text.contains(is_altered) && (!text.starts_with('#') || text.contains('\r')) {
                return Err(self.refuse("the line has a control character or an unusual space"));
            } else if !text.is_empty() && !text.starts_with('#') {
                return parse(text, self.has_routes)
                    .map(Some)
                    .map_err(|problem| self.place().error(problem));
            }
        }
    }

    /// An error about the last line.
    pub fn refuse(&self, problem: impl Into<String>) -> Error {
        self.place().error(ErrorKind::Unsuitable.because(problem))
    }

    fn place(&self) -> Place {
        Place::new(&self.name, self.number, String::from_utf8_lossy(&self.line).trim_ascii_end())
    }
}

fn parse(text: &str, has_routes: bool) -> Result<(AnyPrefix, Order), Problem> {
    let (sign, rest) = first_word(text);
    let (word, rest) = first_word(rest);
    if !matches!(sign, "+" | "-") || word.is_empty() {
        return Err(ErrorKind::Syntax.because("a change is `+ PREFIX LABEL` or `- PREFIX`"));
    }
    let prefix = prefix(word.strip_prefix('!').unwrap_or(word))?;
    let label = label(rest)?;
    let order = match (sign, word.starts_with('!')) {
        ("+", false) if has_routes && !label.is_empty() => Order::Set(route(&label, &prefix)?),
        ("+", false) => Order::Set(label),
        _ if !label.is_empty() => {
            return Err(ErrorKind::Label.because("a removal or an exception has no label"));
        }
        ("+", true) => Order::Except,
        _ => Order::Remove,
    };
    Ok((prefix, order))
}

fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once([' ', '\t']).unwrap_or((text, ""));
    (word, rest.trim_ascii_start())
}

fn prefix(word: &str) -> Result<AnyPrefix, Problem> {
    let pattern = if word == "\"\"" { "" } else { word };
    if pattern.len() <= WIDTH as usize
        && let Ok(pattern) = pattern.parse()
    {
        return Ok(AnyPrefix::Pattern(pattern));
    }
    if word == "default" {
        return Err(ErrorKind::Address.because("write the default route as 0.0.0.0/0 or ::/0"));
    }
    Ok(AnyPrefix::Network(net::without_host_bits(net::network(word)?)?))
}

/// The rest of the line before a comment, or what stands in quotes.
fn label(text: &str) -> Result<String, Problem> {
    let Some(mut rest) = text.strip_prefix('"') else {
        let is_comment = |&at: &usize| at == 0 || text[..at].ends_with([' ', '\t']);
        let end = text.match_indices('#').map(|(at, _)| at).find(is_comment);
        return match text[..end.unwrap_or(text.len())].trim_ascii_end() {
            label if label.contains('\t') => {
                Err(ErrorKind::Syntax.because("there is a column after the label"))
            }
            label => Ok(label.into()),
        };
    };
    let mut label = String::new();
    loop {
        let (piece, after) = rest
            .split_once('"')
            .ok_or_else(|| ErrorKind::Syntax.because("the quote does not end on this line"))?;
        label.push_str(piece);
        match after.strip_prefix('"') {
            Some(more) => rest = more,
            None if after.is_empty() || after.trim_ascii_start().starts_with('#') => {
                return Ok(label);
            }
            None => return Err(ErrorKind::Syntax.because("there is text after the closing quote")),
        }
        label.push('"');
    }
}

/// A route's words as the table's reader spells them. Other labels, such as the drop label, stay.
fn route(label: &str, prefix: &AnyPrefix) -> Result<String, Problem> {
    let family =
        if let AnyPrefix::Network(IpNet::V6(_)) = prefix { Family::V6 } else { Family::V4 };
    if !label.contains(' ') {
        return Ok(label.into());
    }
    if label.split(' ').any(|word| matches!(word, "metric" | "proto" | "table")) {
        return Err(ErrorKind::Label.because(
            "a change has the route that wins, so it takes no metric, protocol or table",
        ));
    }
    match Action::from_name(label, family) {
        Ok(action) => Ok(action.label(family)),
        Err(problem) => Err(ErrorKind::Label.because(format!("{label:?} {problem}"))),
    }
}
