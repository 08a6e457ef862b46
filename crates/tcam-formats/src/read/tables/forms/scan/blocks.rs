//! The addresses that belong together, such as an address and its mask.
//!
//! A mask right after an address joins it. Where a length or the end of a range stands further off,
//! a scan would take a block apart, and so refuses the text.

use std::net::IpAddr;

use ipnet::IpNet;

use super::tokens::{self, Token, is_among};
use crate::net;
use crate::problem::{ErrorKind, Problem};
use crate::read::tables::rows::Rows;
use crate::read::tables::span::{Span, is_length_filter, length_filter};
use crate::warning::Doubt;

/// The words between a bare address and a number or a second address that make a block of them.
const SIZING: &str = "bits cidr len length mask masklen netmask prefix prefixlen prefixlength";
/// Those of them that can also be the size of something else, as in the `LEN=28` of a packet.
const ANY_SIZE: &str = "bits len length";
/// The words that call an address a network.
const NAMING: &str = "cidr net network prefix route subnet";
const MASKING: &str = "mask netmask subnetmask";
const STARTING: &str = "begin first firstaddress firstip from range start startaddress startip";
const ENDING: &str = "end endaddress endip last lastaddress lastip stop through to";

const LOOSE_LENGTH: Doubt =
    Doubt("an address is read alone, though a length near it could make it a network", &[]);

#[derive(Default)]
pub(super) struct Blocks<'a> {
    /// The last address, if it is bare and so could yet be the start of a block.
    held: Option<Held>,
    /// How many words have come since the last address, and the last two of them.
    words: usize,
    recent: [&'a str; 2],
    /// A number since then that a word has called a length, after that word.
    length: Option<(&'a str, &'a str)>,
    line_has_address: bool,
}

struct Held {
    at: usize,
    address: IpAddr,
    follows_start_word: bool,
    follows_end_word: bool,
    is_called_network: bool,
}

impl<'a> Blocks<'a> {
    pub(super) fn start_line(&mut self) {
        self.line_has_address = false;
    }

    pub(super) fn take(
        &mut self,
        rows: &mut Rows,
        at: usize,
        text: &'a str,
        token: Token,
    ) -> Result<(), Problem> {
        match token {
            Token::Word => return self.word(text),
            Token::Number => return self.number(rows, text),
            Token::Bare(address) => match self.join(address)? {
                Some((at, network)) => push(rows, at, Span::Network(network)),
                None if is_among(self.recent[1], MASKING) && net::number(address) >> 24 == 255 => {
                    return Err(apart("an address and its mask"));
                }
                None => {
                    self.release(rows);
                    let follows_start_word = self.follows(STARTING);
                    let follows_end_word = self.follows(ENDING) && self.recent[1] != "to";
                    let is_called_network = self.follows(NAMING);
                    self.held = Some(Held {
                        at,
                        address,
                        follows_start_word,
                        follows_end_word,
                        is_called_network,
                    });
                    self.check_distant_length(rows)?;
                }
            },
            Token::Block(span) => {
                self.release(rows);
                push(rows, at, span);
            }
        }
        *self = Self { held: self.held.take(), line_has_address: true, ..Self::default() };
        Ok(())
    }

    fn word(&mut self, word: &'a str) -> Result<(), Problem> {
        if word == "bitmap" {
            let text = "the range of a bitmap is not one of its entries; take this line out";
            return Err(ErrorKind::Form.because(text));
        } else if self.line_has_address && self.words == 0 && is_length_filter(word) {
            return Err(length_filter());
        }
        self.words += 1;
        self.recent = [self.recent[1], word];
        Ok(())
    }

    /// Refuses a number that gives the held address its length or, as `netmask 24` does, all
    /// addresses.
    fn number(&mut self, rows: &mut Rows, number: &'a str) -> Result<(), Problem> {
        let word = self.recent[1];
        let is_length = match &self.held {
            None => is_among(word, MASKING),
            Some(held) => {
                let is_next = self.words == 0 && self.line_has_address;
                self.words <= 2 && self.follows(SIZING) || is_next && is_block(held.address, number)
            }
        };
        if is_length {
            return Err(apart("an address and its length"));
        } else if is_among(word, SIZING) {
            self.length = Some((word, number));
            return self.check_distant_length(rows);
        }
        Ok(())
    }

    /// Refuses a length that stands further off, and would make the held address a network. It only
    /// warns if no word shows that the two belong together.
    fn check_distant_length(&self, rows: &mut Rows) -> Result<(), Problem> {
        let (Some(held), Some((word, number))) = (&self.held, self.length) else { return Ok(()) };
        if !is_block(held.address, number) {
            return Ok(());
        } else if held.is_called_network || !is_among(word, ANY_SIZE) {
            return Err(apart("an address and its length"));
        }
        rows.warn(held.at, LOOSE_LENGTH);
        Ok(())
    }

    /// Whether one of the last two words since the last address is `known`.
    fn follows(&self, known: &str) -> bool {
        self.recent.iter().any(|word| is_among(word, known))
    }

    /// The block that the held address makes with `second`, if that is its mask.
    fn join(&mut self, second: IpAddr) -> Result<Option<(usize, IpNet)>, Problem> {
        let Some(Held { at, address, follows_start_word, follows_end_word, .. }) = self.held else {
            return Ok(None);
        };
        let is_round = address < second && net::are_round(address, second);
        let is_next = self.words == 0 && self.line_has_address;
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
            || follows_end_word && second < address && self.follows(STARTING)
        {
            return Err(apart("the ends of a range"));
        } else {
            return Ok(None);
        };
        self.held = None;
        Ok(Some((at, network)))
    }

    /// Adds the held address as it is.
    pub(super) fn release(&mut self, rows: &mut Rows) {
        if let Some(Held { at, address, .. }) = self.held.take() {
            push(rows, at, Span::Range(address, address));
        }
    }
}

/// Whether a line without addresses names a prefix length, as in `netmask 24`.
pub(super) fn gives_length(line: &str) -> bool {
    let words = Vec::from_iter(tokens::of(line).flatten().map(|piece| piece.text));
    words
        .windows(2)
        .any(|two| is_among(two[0], SIZING) && two[1].parse::<u8>().is_ok_and(|bits| bits < 128))
}

/// Whether `length` makes `address` the first of a block of four or more.
fn is_block(address: IpAddr, length: &str) -> bool {
    net::with_suffix(address, length).is_ok_and(|block| {
        block == block.trunc() && block.prefix_len() + 1 < block.max_prefix_len()
    })
}

pub(super) fn push(rows: &mut Rows, at: usize, span: Span) {
    let label = rows.unnamed();
    rows.push(at, span, label);
}

fn apart(what: &str) -> Problem {
    ErrorKind::Form.because(format!(
        "these could be {what}, which a scan would take apart; write them as address/length or first-last"
    ))
}
