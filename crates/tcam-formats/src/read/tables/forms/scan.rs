//! Every address, prefix and range in any text.
//!
//! It knows no syntax, so it refuses a text whose words could give an address another meaning than
//! "this one is listed".

mod tokens;

use std::net::IpAddr;

use ipnet::IpNet;

use self::tokens::{Token, token};
use crate::net;
use crate::problem::{ErrorKind, Problem};
use crate::read::tables::plan::{Plan, Reader};
use crate::read::tables::reading::LabelSource;
use crate::read::tables::rows::Rows;
use crate::read::tables::span::{Span, is_length_filter, length_filter};
use crate::read::tables::start::Start;
use crate::read::text::records::{Chunk, is_skipped};
use crate::warning::Doubt;
use crate::{Error, Form};

const IN_COMMENT: Doubt = Doubt(
    "an address in a comment is read like any other; delete the comment to leave it out",
    &[],
);
const IN_WORD: Doubt = Doubt("an address that is part of a longer word is not read", &[]);

/// The words that reverse the sense anywhere, at the start of a line, and just before an address.
const REVERSING: &str = "deny denied disabled disallow disallowedips except exclude excluded excludes inactive \
    nomatch notipaddress unless";
const UNDOING: &str = "del delete no remove undo";
const NEGATING: &str = "! not";
/// A text with words of both kinds beside its addresses lists two sets.
const ACCEPTING: &str = "accept allow permit return";
const REJECTING: &str = "discard drop reject";
/// The words between a bare address and a number or a second address that make a block of them.
const SIZING: &str = "bits cidr len length mask masklen netmask prefix prefixlen prefixlength";
const MASKING: &str = "mask netmask subnetmask";
const STARTING: &str = "begin first firstaddress firstip from range start startaddress startip";
const ENDING: &str = "end endaddress endip last lastaddress lastip stop through to";

fn is_among(word: &str, known: &str) -> bool {
    known.split(' ').any(|known| known.eq_ignore_ascii_case(word))
}

pub(super) fn plan<'a>(start: &Start<'a>) -> Plan<'a> {
    let plan = Plan::new(Form::Scan, LabelSource::Absent, Chunk::whole(start.source), Scan);
    Plan { is_divisible: false, ..plan }
}

struct Scan;

impl<'a> Reader<'a> for Scan {
    fn read(&self, chunk: &mut Chunk<'a>, rows: &mut Rows<'a>) -> Result<(), Error> {
        let mut sense = Sense::default();
        while !chunk.is_done() {
            let line = chunk.take_line();
            let comment = if is_skipped(line.trim_start()) { Some(0) } else { line.find(" #") };
            sense.line = Line {
                first_word: line.split_whitespace().next().unwrap_or_default(),
                ..Line::default()
            };
            let mut rest = line;
            while let Some((text, token)) = token(&mut rest) {
                rows.check_room()?;
                let at = chunk.source.offset(text);
                let is_in_comment = comment.is_some_and(|start| start <= line.len() - text.len());
                if is_in_comment && matches!(token, Ok(Token::Bare(_) | Token::Block(_))) {
                    rows.warn(at, IN_COMMENT);
                }
                let taken = token.and_then(|token| sense.take(rows, at, token));
                taken.map_err(|problem| rows.error(at, problem))?;
            }
            sense.end_line().map_err(|problem| rows.error(chunk.source.offset(line), problem))?;
        }
        sense.release(rows);
        Ok(())
    }
}

/// What the words so far say of the addresses among them.
#[derive(Default)]
struct Sense<'a> {
    /// The last address, if it is bare and so could yet be the start of a block.
    held: Option<Held>,
    /// How many words have come since the last address, and the last two of them.
    words: usize,
    recent: [&'a str; 2],
    line: Line<'a>,
    accepts: bool,
    rejects: Option<&'a str>,
}

struct Held {
    at: usize,
    address: IpAddr,
    follows_start_word: bool,
}

#[derive(Default)]
struct Line<'a> {
    first_word: &'a str,
    words: usize,
    has_address: bool,
    accepts: bool,
    rejects: Option<&'a str>,
}

impl<'a> Sense<'a> {
    fn take(&mut self, rows: &mut Rows, at: usize, token: Token<'a>) -> Result<(), Problem> {
        match token {
            Token::Hidden => rows.warn(at, IN_WORD),
            Token::Word(word) => self.word(word)?,
            Token::Number(number) if self.is_length(number) => {
                return Err(apart("an address and its length"));
            }
            Token::Number(_) => {}
            Token::Bare(address) => {
                let block = self.join(address)?;
                let follows_start_word = self.follows(STARTING);
                self.address()?;
                match block {
                    Some((at, span)) => push(rows, at, span),
                    None => {
                        self.release(rows);
                        self.held = Some(Held { at, address, follows_start_word });
                    }
                }
            }
            Token::Block(span) => {
                self.address()?;
                self.release(rows);
                push(rows, at, span);
            }
        }
        Ok(())
    }

    fn word(&mut self, word: &'a str) -> Result<(), Problem> {
        if matches!(word, "!=" | "-ip4" | "-ip6") || is_among(word, REVERSING) {
            return Err(reversed(word));
        } else if word == "bitmap" {
            return Err(ErrorKind::Form
                .because("the range of a bitmap is not one of its entries; take this line out"));
        } else if self.line.has_address && self.words == 0 && is_length_filter(word) {
            return Err(length_filter());
        }
        self.line.accepts |= is_among(word, ACCEPTING);
        self.line.rejects = self.line.rejects.or(is_among(word, REJECTING).then_some(word));
        (self.words, self.recent) = (self.words + 1, [self.recent[1], word]);
        self.line.words += 1;
        Ok(())
    }

    /// Whether a number gives the held address its length or, as `netmask 24` does, all addresses.
    fn is_length(&self, number: &str) -> bool {
        let Some(Held { address, .. }) = self.held else {
            return is_among(self.recent[1], MASKING);
        };
        let is_block = |block: IpNet| {
            block == block.trunc() && block.prefix_len() + 1 < block.max_prefix_len()
        };
        self.words <= 2 && self.follows(SIZING)
            || self.words == 0
                && self.line.has_address
                && net::with_suffix(address, number).is_ok_and(is_block)
    }

    /// Whether one of the last two words since the last address is `known`.
    fn follows(&self, known: &str) -> bool {
        self.recent.iter().any(|word| is_among(word, known))
    }

    /// Checks the words before an address.
    fn address(&mut self) -> Result<(), Problem> {
        let on_line = &self.recent[2 - self.line.words.min(2)..];
        let undoing =
            Some(&self.line.first_word).filter(|word| is_among(word, UNDOING) && **word != "NO");
        if let Some(word) = undoing.or(on_line.iter().find(|word| is_among(word, NEGATING))) {
            return Err(reversed(word));
        }
        (self.words, self.recent, self.line.has_address) = (0, [""; 2], true);
        Ok(())
    }

    /// The block that the held address makes with `second`, if that is its mask.
    fn join(&mut self, second: IpAddr) -> Result<Option<(usize, Span)>, Problem> {
        let Some(Held { at, address, follows_start_word }) = self.held else { return Ok(None) };
        let is_round = address < second && net::are_round(address, second);
        let is_next = self.words == 0 && self.line.has_address;
        let network = if self.words <= 2 && self.follows(MASKING)
            || is_next && net::is_netmask(address, second)
        {
            net::with_netmask(address, second)?
        } else if is_next && net::is_wildcard(address, second) {
            net::with_wildcard(address, second)?
        } else if is_next && second.is_ipv4() && matches!(net::number(second) >> 24, 0 | 255) {
            return Err(apart("an address and its mask"));
        } else if (follows_start_word || is_round) && self.words == 0
            || (follows_start_word || self.words == 1) && self.follows(ENDING)
        {
            return Err(apart("the ends of a range"));
        } else {
            return Ok(None);
        };
        self.held = None;
        Ok(Some((at, Span::Network(network))))
    }

    fn release(&mut self, rows: &mut Rows) {
        if let Some(Held { at, address, .. }) = self.held.take() {
            push(rows, at, Span::Range(address, address));
        }
    }

    fn end_line(&mut self) -> Result<(), Problem> {
        if self.line.has_address {
            self.accepts |= self.line.accepts;
            self.rejects = self.rejects.or(self.line.rejects);
        }
        self.rejects.filter(|_| self.accepts).map_or(Ok(()), |word| Err(reversed(word)))
    }
}

fn push(rows: &mut Rows, at: usize, span: Span) {
    let label = rows.unnamed();
    rows.push(at, span, label);
}

fn reversed(word: &str) -> Problem {
    ErrorKind::Form.because(format!(
        "`{word}` may reverse the sense, which a scan cannot follow; give only the addresses that are meant"
    ))
}

fn apart(what: &str) -> Problem {
    ErrorKind::Form.because(format!(
        "these could be {what}, which a scan would take apart; write them as address/length or first-last"
    ))
}
