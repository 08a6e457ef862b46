//! What `ranges` and `netmasks` share. Nearly every second address shows which of the two it is,
//! so the form decides only for the few that could be either, such as `255.255.255.255`.

use std::net::IpAddr;

use super::cells::Cells;
use super::notation::{Basis, Found};
use super::table;
use crate::net::{self, is_digits};
use crate::problem::{ErrorKind, Problem};
use crate::read::tables::span::{Span, range_end};
use crate::{Form, Remedy};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Second {
    Netmask,
    LastAddress,
}

/// What the second address of a row is, if it can only be one thing.
pub(super) fn meaning(cells: Cells) -> Option<Second> {
    let (first, second) = cells.pair()?;
    let is_high = |address: IpAddr| net::number(address) >> 24 == 255;
    let reaches_high = is_high(second) && !is_high(first);
    let follows_blank = is_spaced(cells);
    Some(match net::with_netmask(first, second).map(|network| network.prefix_len()) {
        _ if first.is_ipv6() || second.is_ipv6() => Second::LastAddress,
        _ if net::is_netmask(first, second) => Second::Netmask,
        Ok(_) if second >= first => return None,
        Ok(1..) if follows_blank => Second::Netmask,
        // A netmask with gaps, and so an error.
        Err(_) if reaches_high && (follows_blank || net::number(second) & 1 == 0) => {
            Second::Netmask
        }
        _ => Second::LastAddress,
    })
}

/// Whether a row is like `0.0.0.0 192.0.2.7`, with which a hosts file blocks the second address.
pub(super) fn is_of_hosts_file(cells: Cells) -> bool {
    let is_sink = matches!(cells.get(0), "0.0.0.0" | "127.0.0.1" | "::" | "::1");
    let could_be_host = |second: IpAddr| net::number(second).trailing_ones() < 16;
    is_sink
        && is_spaced(cells)
        && cells.len() == 2
        && cells.pair().is_some_and(|(_, second)| could_be_host(second))
}

pub(super) fn is_spaced(cells: Cells) -> bool {
    !",;".contains(cells.record.separator)
}

/// Reads a row of a file whose second addresses are `usual`.
pub(super) fn read(cells: Cells, basis: Basis, usual: Second) -> Result<Found, Problem> {
    let first = cells.get(0);
    let second = cells.get(1);
    if is_digits(first) && (is_digits(second) || basis == Basis::Header) {
        return Ok(Found::new(Span::range(range_end(first)?, range_end(second)?)?, 2));
    }
    let Some(address) = cells.bare().filter(|_| !second.starts_with('/')) else {
        return table::alone(cells);
    };
    if basis != Basis::Header && !table::resembles_address(second, address.is_ipv4()) {
        let found = table::alone(cells)?;
        if found.cells == 1 && cells.len() > 2 {
            return Err(ErrorKind::Form
                .because("other rows have two addresses; correct the second, or add /32"));
        }
        return Ok(found);
    }
    let shown = meaning(cells).filter(|_| basis != Basis::Header);
    let span = match shown.unwrap_or(usual) {
        Second::Netmask => net::with_suffix(address, second).map(Span::Network),
        Second::LastAddress => range_end(second).and_then(|last| Span::range(address, last)),
    };
    let others = match cells.pair() {
        Some((first, second)) if net::is_wildcard(first, second) => &[Form::Wildcards][..],
        Some(_) if basis == Basis::Rows && shown != Some(Second::Netmask) => {
            &[Form::List, Form::Table]
        }
        _ => &[],
    };
    let explain = |problem: Problem| match is_of_hosts_file(cells) {
        true => problem.offering(Remedy::AddressColumn(2)),
        false => problem.or_as(others),
    };
    Ok(Found::new(span.map_err(explain)?, 2))
}
