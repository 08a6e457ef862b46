//! `281470681743360,281470698520575,east`: ranges of IPv6 addresses in decimal, as IP2Location has
//! them. Small numbers are IPv6 addresses too.

use super::cells::Cells;
use super::notation::{Basis, Fit, Found, Notation};
use crate::Form;
use crate::net::{Family, is_digits};
use crate::problem::{ErrorKind, Problem};
use crate::read::tables::span::Span;

pub(super) const NOTATION: Notation = Notation { form: Form::Ipv6Integers, fits, read };

/// A number a little above the last IPv4 address is more likely a slip than an IPv6 address.
pub(super) fn fits(rows: &[Cells]) -> Fit {
    let is_large = |row: &Cells| {
        number(row.get(0)).is_ok() && number(row.get(1)).is_ok_and(|last| last >> 40 > 0)
    };
    if rows.iter().any(is_large) { Fit::Yes } else { Fit::No }
}

fn read(cells: Cells, _: Basis) -> Result<Found, Problem> {
    let [first, last] =
        [number(cells.get(0))?, number(cells.get(1))?].map(|end| Family::V6.address(end));
    Ok(Found::new(Span::range(first, last)?, 2))
}

fn number(text: &str) -> Result<u128, Problem> {
    let number = text.parse().ok().filter(|_| is_digits(text));
    number.ok_or_else(|| {
        ErrorKind::Address.because(format!("`{text}` is not an IPv6 address in decimal"))
    })
}
