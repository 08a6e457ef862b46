//! Numbers that could be the start of an address, as `192.0.2.` is in `hosts.deny` and `198.51.100`
//! for Apache.
//!
//! A version or a score looks the same. So a start counts as a network only if it has three octets
//! and a dot, or stands where other lines have whole addresses.

use ipnet::{IpNet, Ipv4Net};
use rustc_hash::FxHashSet;

use super::blocks::push;
use super::tokens::{Piece, Token};
use crate::Error;
use crate::limits::LINES;
use crate::problem::ErrorKind;
use crate::read::account;
use crate::read::tables::rows::Rows;
use crate::read::tables::span::Span;
use crate::warning::Doubt;

const AS_NETWORK: Doubt =
    Doubt("a part of an address is read as the network that starts with it", &[]);
/// How many different texts before addresses are remembered.
const MOST_CONTEXTS: usize = 10_000;

struct Start<'a> {
    at: usize,
    text: &'a str,
    network: Ipv4Net,
    has_dot: bool,
    /// The hash of the words before it in its line, unless there are none.
    context: Option<u64>,
    follows_address: bool,
}

#[derive(Default)]
pub(super) struct Starts<'a> {
    /// The contexts of whole addresses.
    contexts: FxHashSet<Option<u64>>,
    starts: Vec<Start<'a>>,
    /// A lone number that is the last piece of its line so far. Elsewhere it is no start.
    last: Option<Start<'a>>,
    /// Whether the last piece was a start, whose context the next one then shares.
    follows_start: bool,
}

impl<'a> Starts<'a> {
    /// Takes a piece with the text `after` it, and the words before it as `Shapes::context` gives
    /// them. Returns whether it will account for the piece.
    pub(super) fn take(
        &mut self,
        piece: &Piece<'a>,
        at: usize,
        after: &str,
        (words, follows_address): (&str, bool),
    ) -> bool {
        self.last = None;
        let earlier = self.starts.last().filter(|_| self.follows_start).map(|start| start.context);
        self.follows_start = false;
        let context = || {
            (!words.is_empty())
                .then(|| std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, words))
        };
        let network = match piece.token {
            Token::Number => network(piece.text),
            Token::Word => None,
            Token::Bare(_) | Token::Block(_) => {
                if self.contexts.len() < MOST_CONTEXTS {
                    self.contexts.insert(earlier.unwrap_or_else(context));
                }
                None
            }
        };
        let Some(network) = network.filter(|_| self.starts.len() < LINES) else { return false };
        let start = Start {
            at,
            text: piece.text,
            network,
            has_dot: after.starts_with('.'),
            context: earlier.unwrap_or_else(context),
            follows_address,
        };
        if network.prefix_len() > 8 || start.has_dot {
            self.starts.push(start);
            self.follows_start = true;
            return true;
        }
        self.last = Some(start).filter(|_| !follows_address);
        false
    }

    pub(super) fn end_line(&mut self) {
        self.starts.extend(self.last.take());
        self.follows_start = false;
    }

    /// Reads, names or refuses each start, now that all lines are known.
    pub(super) fn finish(self, rows: &mut Rows) -> Result<(), Error> {
        for Start { at, text, network, has_dot, context, follows_address } in self.starts {
            let octets = network.prefix_len() / 8;
            let is_in_place = self.contexts.contains(&context);
            let is_after_words = is_in_place && context.is_some();
            let is_network = match (octets, has_dot) {
                (3, true) => network.addr().octets()[0] >= 10 || is_in_place,
                (3, false) => is_after_words || is_in_place && !follows_address,
                (2, true) => is_in_place,
                _ => has_dot && is_after_words && !follows_address,
            };
            let is_lone_octet = octets == 1
                && has_dot
                && context.is_some()
                && text.len() > 1
                && rows.source.text()[..at].ends_with([' ', '\t', ',']);
            if is_network {
                rows.check_room()?;
                rows.warn(at, AS_NETWORK);
                push(rows, at, Span::Network(IpNet::V4(network)));
            } else if is_after_words && !follows_address {
                let text = format!(
                    "`{text}` stands where other lines have an address; if it means {network}, write that"
                );
                return Err(rows.error(at, ErrorKind::Address.because(text)));
            } else if octets == 2 && is_after_words || is_lone_octet {
                rows.warnings.naming(
                    || rows.source.place(at),
                    account::NOT_READ,
                    None,
                    || format!(": `{text}`"),
                );
            } else {
                rows.pass_over(&rows.source.text()[at..at + text.len() + usize::from(has_dot)]);
            }
        }
        Ok(())
    }
}

/// The network that starts with these one to three octets.
fn network(text: &str) -> Option<Ipv4Net> {
    let octets = text.split('.').count();
    let address =
        format!("{text}{}", ".0".repeat(4usize.checked_sub(octets).filter(|&more| more > 0)?));
    Ipv4Net::new(address.parse().ok()?, 8 * octets as u8).ok()
}
