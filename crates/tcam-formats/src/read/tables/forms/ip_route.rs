//! Routes as `ip route` lists them, or as `ip -batch` adds them.

use std::net::Ipv6Addr;

use ipnet::IpNet;
use rustc_hash::FxHashMap;
use tcam_devices::internal::{Action, is_keyword, is_type};
use tcam_devices::internal::{CONNECTED, Protocol, Rank, TEMPORARY, is_main_table};

use crate::net::{self, Family};
use crate::problem::{ErrorKind, Problem};
use crate::read::account::first_address;
use crate::read::tables::fast::{self, Ends};
use crate::read::tables::plan::{Plan, Reader};
use crate::read::tables::reading::LabelSource;
use crate::read::tables::rows::Rows;
use crate::read::tables::span::Span;
use crate::read::tables::start::Start;
use crate::read::text::fields::BLANKS;
use crate::read::text::records::{Chunk, is_skipped};
use crate::route::Placement;
use crate::warning::Doubt;
use crate::{Error, Form, Label};

const DEAD: Doubt =
    Doubt("this route is dead, so it is left out as the kernel passes over it", &[]);
/// How many different tails of lines are remembered.
const MOST_TAILS: usize = 1 << 17;

pub(super) fn fits(start: &Start) -> bool {
    let goes_on = start.lines.get(1).is_some_and(|line| is_continuation(line));
    is_route(start.first_line())
        || start.lines.is_empty() && start.source.text().starts_with(CONNECTED)
        || goes_on && !start.first_line().contains('"')
}

/// Whether `line` starts a route. After a tab, the same words are the label of a row.
pub(super) fn is_route(line: &str) -> bool {
    let mut words = line.split_ascii_whitespace();
    let is_prefix =
        |word: &str| word == "default" || word.contains(['.', ':']) && !word.contains([',', ';']);
    match (words.next(), words.next()) {
        (Some("route"), Some("add" | "replace" | "append" | "del" | "delete"))
        | (Some("nexthop"), Some("via" | "dev")) => true,
        (Some(first), Some(second)) if is_type(first) => is_prefix(second),
        (Some(first), Some(second)) => {
            let gap = line.split_once(first).unwrap_or_default().1.trim_start_matches(' ');
            is_prefix(first)
                && !gap.starts_with('\t')
                && is_keyword(second)
                && words.next().is_some()
        }
        _ => false,
    }
}

/// Whether `line` is a route or a part of one, where `rest` follows it.
pub(super) fn starts_route(line: &str, rest: &Chunk) -> bool {
    let mut ahead = Chunk { end: rest.source.text().len(), ..*rest };
    is_route(line) || ahead.next_line().is_some_and(is_continuation)
}

/// Reads the route that `chunk` starts with, in a file that also has other rows.
pub(super) fn read_one<'a>(chunk: &mut Chunk<'a>, rows: &mut Rows<'a>) -> Result<(), Error> {
    let listing = Listing { table: None, is_batch: false, omits_global_scope: false };
    let Some(text) = listing.next_route(chunk) else { return Ok(()) };
    chunk.check_length(text)?;
    let at = chunk.source.offset(text);
    listing.push(rows, at, text).map_err(|problem| rows.error(at, problem))?;
    rows.ranks.set_from(rows.origin(chunk.at), Rank::default());
    Ok(())
}

fn is_continuation(line: &str) -> bool {
    let line = line.trim_start_matches(BLANKS);
    line.starts_with("nexthop ") || line.starts_with("nh_info ")
}

pub(super) fn plan<'a>(start: &Start<'a>) -> Plan<'a> {
    let value = |line: &'a str, key: &str| words(line).skip_while(|word| *word != key).nth(1);
    let is_batch = start.lines.is_empty() || start.first_line().starts_with("route ");
    let first = start
        .lines
        .first()
        .copied()
        .or(start.source.text().strip_prefix(CONNECTED))
        .unwrap_or_default();
    let table = value(first, "table").filter(|table| !is_main_table(table));
    let mut protocols =
        start.lines.iter().filter(|_| is_batch).filter_map(|line| value(line, "proto"));
    let protocol = protocols.find(|protocol| *protocol != "kernel");
    // `ip` ends an IPv4 route with a blank, and gives an IPv6 route a preference.
    let text = start.source.text();
    let has = |mark: &str| memchr::memmem::find(text.as_bytes(), mark.as_bytes()).is_some();
    let placement = Placement {
        is_batch,
        is_printed: !is_batch && [" \n", " pref ", " proto "].into_iter().any(has),
        has_dead: [" dead ", " dead\n"].into_iter().any(has) || text.ends_with(" dead"),
        has_learnt: [" proto dhcp", " proto ra ", " expires "].into_iter().any(has),
        table: table.map(String::from),
        protocol: protocol.map(String::from),
    };

    // A gateway without its device shows that the routes are written by hand.
    let is_listing = !is_batch
        && start
            .lines
            .iter()
            .all(|line| value(line, "via").is_none() || value(line, "dev").is_some())
        && has(" scope link");
    let labels = start.labels(LabelSource::Part("the action"));
    let listing = Listing { table, is_batch, omits_global_scope: is_listing };
    Plan {
        placement: Some(placement),
        ..Plan::new(Form::IpRoute, labels, Chunk::whole(start.source), listing)
    }
}

/// The words of a route's lines. `ip -oneline` writes a backslash for each line break.
fn words(text: &str) -> impl Iterator<Item = &str> + Clone {
    let lines = text.lines().filter(|line| !is_skipped(line.trim_start()));
    let words = lines
        .flat_map(|line| line.split_ascii_whitespace().take_while(|word| !word.starts_with('#')));
    words.map(|word| word.trim_end_matches('\\')).filter(|word| !word.is_empty())
}

struct Listing<'a> {
    /// The routing table of the first route, and so of all.
    table: Option<&'a str>,
    is_batch: bool,
    /// `ip` lists `scope link`, and leaves out `scope global`. In a command it is the other way
    /// round.
    omits_global_scope: bool,
}

impl<'a> Reader<'a> for Listing<'a> {
    fn read(&self, chunk: &mut Chunk<'a>, rows: &mut Rows<'a>) -> Result<(), Error> {
        // A large table has few different routes behind its many prefixes.
        let mut tails = FxHashMap::<(&str, bool), (Label, Rank)>::default();
        while let Some(text) = self.next_route(chunk) {
            chunk.check_length(text)?;
            let at = chunk.source.offset(text);
            let split = fast::span(text.as_bytes()).filter(|(.., tail)| tail.starts_with(b" "));
            // Whether a route is connected depends on its prefix only in fe80::/10.
            let split = split
                .filter(|(ends, ..)| !matches!(ends, Ends::V6(first, _) if first >> 118 == 0x3fa));
            let key = split.map(|(ends, _, tail)| {
                (&text[text.len() - tail.len()..], matches!(ends, Ends::V6(..)))
            });
            if let Some(((ends, ..), &(label, rank))) =
                split.zip(key.and_then(|key| tails.get(&key)))
            {
                rows.ranks.set_from(rows.origin(at), rank);
                ends.push(rows, at, label);
                continue;
            }
            let known = self.push(rows, at, text).map_err(|problem| rows.error(at, problem))?;
            tails.extend(key.zip(known).filter(|_| tails.len() < MOST_TAILS));
        }
        Ok(())
    }
}

impl<'a> Listing<'a> {
    /// Takes the next route with its `nexthop` lines.
    #[inline]
    fn next_route(&self, chunk: &mut Chunk<'a>) -> Option<&'a str> {
        let first = loop {
            let line = (!chunk.is_done()).then(|| chunk.take_line())?.trim_matches(BLANKS);
            let is_route = match self.is_batch {
                true => {
                    line.starts_with(CONNECTED) || !is_skipped(line) && !line.ends_with(TEMPORARY)
                }
                false => !is_skipped(line),
            };
            if is_route {
                break line;
            }
        };
        let start = chunk.source.offset(first);
        let mut last = first;
        let mut ahead = Chunk { end: chunk.source.text().len(), ..*chunk };
        while !ahead
            .rest()
            .starts_with(|next: char| next.is_ascii_digit() || next == '#' && self.is_batch)
            && let Some(line) = ahead.next_line().filter(|line| is_continuation(line))
        {
            last = line;
            chunk.at = ahead.at;
        }
        Some(&chunk.source.text()[start..chunk.source.offset(last) + last.len()])
    }

    /// Adds a route, unless it is dead. Returns its label and rank, unless it has drawn a warning.
    fn push(
        &self,
        rows: &mut Rows<'a>,
        at: usize,
        text: &'a str,
    ) -> Result<Option<(Label, Rank)>, Problem> {
        let unfit = |text: &str| Err(ErrorKind::Form.because(text));
        let is_left = text.starts_with(CONNECTED);
        let mut words = words(text.trim_start_matches(CONNECTED)).peekable();
        let is_command = words.next_if_eq(&"route").is_some();
        if is_command && !matches!(words.next(), Some("add" | "replace" | "append")) {
            return unfit("only commands that add a route describe a table");
        }
        let kind = words.next_if(|word| is_type(word));
        let network = match words.next() {
            None => return unfit("the route has no prefix"),
            Some("nexthop" | "nh_info") => return unfit("this line must follow its route"),
            Some("default") => None,
            Some(prefix) => Some(net::network(prefix)?),
        };
        if kind.is_none() && words.clone().nth(1).is_none() {
            return unfit("the file starts as `ip route` does, but this is not such a route");
        }
        let tail = words.clone();
        let mut action =
            Action::parse(kind, words).map_err(|text| ErrorKind::Label.because(text))?;
        if action.table != self.table {
            return unfit(
                "the file mixes routing tables; list one, with `ip route show table NAME`",
            );
        } else if action.is_dead {
            rows.warn(at, DEAD);
            return Ok(None);
        }

        // `ip -6 route` gives every route a preference, so one that shows no family is IPv4.
        let everything = IpNet::new_assert(action.family.unwrap_or(Family::V4).address(0), 0);
        let network = network.unwrap_or(everything);
        if self.omits_global_scope
            && !is_command
            && !action.is_from_kernel()
            && action.link().is_some()
        {
            action.scope.get_or_insert("global");
        }
        let is_link_local = network == IpNet::new_assert(Ipv6Addr::from(0xfe80 << 112).into(), 64);
        let is_connected = (action.is_from_kernel() || is_link_local) && action.link().is_some();
        let is_untouchable = is_connected && (is_link_local || action.expires || is_left);
        let rank = Rank {
            metric: action.metric,
            preference: action.preference,
            is_connected,
            is_untouchable,
            protocol: action.protocol.map(|name| Protocol::new(Some(name))),
        };
        let name = action.label(Family::of(network.addr()));
        // A dead hop is no part of the label, and neither is the value of a word such as `proto`.
        let mut unread =
            tail.filter(|word| !name.contains(word) && first_address(word).is_some()).peekable();
        let is_plain = unread.peek().is_none();
        for word in unread {
            rows.pass_over(word);
        }
        let label = rows.label(name.into())?;
        rows.ranks.set_from(rows.origin(at), rank);
        rows.push(at, Span::Network(network), label);
        Ok(is_plain.then_some((label, rank)))
    }
}
