//! Rows as `ip route` prints them, or as `ip -batch` takes them.

use super::records::{Record, Records};
use super::rows::{Rows, Span};
use crate::action::{self, Action};
use crate::error::Problem;
use crate::net::{Family, Network};

pub(super) fn is_route(record: &Record) -> bool {
    let mut words = record.text.split_ascii_whitespace();
    let is_prefix = |word: &str| word == "default" || word.contains(['.', ':']);
    match (words.next(), words.next()) {
        (Some("route"), Some("add" | "replace" | "append"))
        | (Some("nexthop"), Some("via" | "dev")) => true,
        (Some(first), Some(second)) if action::is_type(first) => is_prefix(second),
        (Some(first), Some(second)) => {
            record.separator == ' '
                && action::is_keyword(second)
                && is_prefix(first)
                && words.next().is_some()
        }
        _ => false,
    }
}

/// Reads a route, with the `nexthop` lines after it. `table` is the routing table of earlier ones.
pub(super) fn read<'a>(
    rows: &mut Rows<'a>,
    record: &Record<'a>,
    records: &mut Records<'a>,
    table: &mut Option<Option<&'a str>>,
) -> Result<(), Problem> {
    let mut lines = vec![record.text];
    let mut ahead = records.clone();
    while let Some(hop) =
        ahead.next().and_then(Result::ok).filter(|next| next.text.starts_with("nexthop "))
    {
        lines.push(hop.text);
        *records = ahead.clone();
    }
    // `ip -oneline` writes a backslash for each line break.
    let words =
        lines.into_iter().flat_map(str::split_ascii_whitespace).filter(|word| *word != "\\");
    let mut words = words.peekable();
    if words.next_if_eq(&"route").is_some() {
        words.next();
    }
    let kind = words.next_if(|word| action::is_type(word));
    let network = match words.next().ok_or("the route has no prefix")? {
        "nexthop" => return Err("a `nexthop` line must follow its route".into()),
        "default" => None,
        prefix => Some(Network::parse(prefix)?),
    };
    let action = Action::parse(kind, words)?;
    if *table.get_or_insert(action.table) != action.table {
        return Err(
            "the file mixes routing tables; list one, with `ip route show table NAME`".into()
        );
    }

    // `ip -6 route` gives every route a preference, so one that shows no family is IPv4.
    let family = if action.is_ipv6 == Some(true) { Family::V6 } else { Family::V4 };
    if action.is_dead {
        rows.warn(record.line, "this route is dead, and is kept only if its prefix has no other");
    }
    if action.rank() > 0 {
        rows.ranks.insert(record.line, action.rank());
    }
    let network = network.unwrap_or(Network::everything(family));
    rows.push(record.line, Span::Network(network), action.label().into())
}
