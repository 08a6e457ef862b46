//! `192.0.2.0 0.0.0.255 east`: an address and the mask of its host bits, as access lists have it.

use super::cells::Cells;
use super::notation::{Basis, Fit, Found, Notation};
use super::table;
use crate::Form;
use crate::net;
use crate::problem::Problem;
use crate::read::tables::span::Span;

pub(super) const NOTATION: Notation = Notation { form: Form::Wildcards, fits, read };

fn fits(rows: &[Cells]) -> Fit {
    let pairs = || rows.iter().filter_map(|row| row.pair());
    let all_could_be = pairs().all(|(first, mask)| net::with_wildcard(first, mask).is_ok());
    if all_could_be && pairs().any(|(first, mask)| net::is_wildcard(first, mask)) {
        Fit::Yes
    } else {
        Fit::No
    }
}

fn read(cells: Cells, _: Basis) -> Result<Found, Problem> {
    match cells.bare().filter(|first| table::resembles_address(cells.get(1), first.is_ipv4())) {
        Some(first) => {
            let network = net::with_wildcard(first, net::require_address(cells.get(1))?)?;
            Ok(Found::new(Span::Network(network), 2))
        }
        None => table::alone(cells),
    }
}
