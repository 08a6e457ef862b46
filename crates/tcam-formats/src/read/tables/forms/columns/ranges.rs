//! `192.0.2.0,192.0.2.255,east`: a first and a last address, which IPv4 may write as integers.

use super::cells::Cells;
use super::notation::{Fit, Notation};
use super::pairs::{self, Second};
use crate::net::{self, is_digits};
use crate::warning::Doubt;
use crate::{Form, Remedy};

pub(super) const NOTATION: Notation = Notation {
    form: Form::Ranges,
    fits,
    read: |cells, basis| pairs::read(cells, basis, Second::LastAddress),
};

const COULD_BE_NETMASK: Doubt = Doubt(
    "the second address is read as the end of a range, and could be a netmask",
    &[Remedy::Form(Form::Ranges), Remedy::Form(Form::Netmasks)],
);
const COULD_BE_TWO: Doubt = Doubt(
    "two addresses are read as a range, and could be two entries, or a host and its gateway",
    &[Remedy::Form(Form::Ranges), Remedy::Form(Form::List), Remedy::Form(Form::Table)],
);
const COULD_BE_THREE: Doubt = Doubt(
    "three addresses are read as a range and its label, and could be three entries",
    &[Remedy::Form(Form::Ranges), Remedy::Form(Form::List)],
);

fn fits(rows: &[Cells]) -> Fit {
    if rows.iter().any(|row| is_digits(row.get(0)) && is_digits(row.get(1))) {
        return Fit::Yes;
    }
    let Some(first) = rows.iter().position(|row| row.pair().is_some()) else { return Fit::No };
    let has =
        |second| rows.iter().any(|row| pairs::meaning(*row) == second && row.pair().is_some());
    let is_unsettled = has(Some(Second::Netmask)) || !has(Some(Second::LastAddress));
    let is_all_addresses =
        |row: &Cells| row.len() <= 2 || row.len() == 3 && net::address(row.get(2)).is_some();
    if is_unsettled && has(None) {
        let is_open = |row: &Cells| row.pair().is_some() && pairs::meaning(*row).is_none();
        Fit::Doubtful(rows.iter().position(is_open).unwrap_or(first), COULD_BE_NETMASK)
    } else if !rows.iter().all(is_all_addresses) {
        Fit::Yes
    } else if rows[first].len() == 3 {
        Fit::Doubtful(first, COULD_BE_THREE)
    } else if rows.iter().any(|row| is_round(*row)) {
        Fit::Yes
    } else {
        Fit::Doubtful(first, COULD_BE_TWO)
    }
}

/// Whether a row starts and ends on the edges of a /24 or a /120, as two hosts hardly would.
fn is_round(row: Cells) -> bool {
    row.pair().is_some_and(|(first, last)| {
        (net::number(first) & 255, net::number(last) & 255) == (0, 255)
    })
}
