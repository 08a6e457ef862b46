//! `192.0.2.0,24,east`: an address and its prefix length, as in CAIDA's prefix-to-AS files.

use ipnet::IpNet;

use super::cells::Cells;
use super::notation::{Basis, Fit, Found, Notation};
use super::table;
use crate::net;
use crate::problem::Problem;
use crate::read::tables::span::Span;
use crate::warning::Doubt;
use crate::{Form, Remedy};

pub(super) const NOTATION: Notation = Notation { form: Form::Lengths, fits, read };

const COULD_BE_LABEL: Doubt = Doubt(
    "the second column is read as a prefix length, and could be the label of one address",
    &[Remedy::Form(Form::Lengths), Remedy::Form(Form::Table)],
);
/// So many blocks without host bits are no accident.
const CONVINCING: usize = 16;

/// With no third column the number is taken as a label, as counts beside addresses are common.
fn fits(rows: &[Cells]) -> Fit {
    let mut first = None;
    let mut bare = 0;
    let mut aligned = 0;
    let mut blocks = 0;
    for (index, row) in rows.iter().enumerate() {
        let Some(address) = row.bare() else { continue };
        let network =
            net::with_suffix(address, row.get(1)).ok().filter(|_| net::is_digits(row.get(1)));
        let is_aligned = |network: &IpNet| *network == network.trunc() && row.len() > 2;
        bare += 1;
        if let Some(network) = network.filter(is_aligned) {
            first = first.or(Some(index));
            aligned += 1;
            blocks += usize::from(network.prefix_len() + 4 <= network.max_prefix_len());
        }
    }
    match first {
        Some(_) if aligned == bare && blocks >= CONVINCING => Fit::Yes,
        Some(row) if 2 * aligned >= bare => Fit::Doubtful(row, COULD_BE_LABEL),
        _ => Fit::No,
    }
}

fn read(cells: Cells, _: Basis) -> Result<Found, Problem> {
    let Some(first) = cells.bare() else { return table::alone(cells) };
    let network = net::with_suffix(first, cells.get(1).trim_start_matches('/'));
    Ok(Found::new(Span::Network(network.map_err(|problem| problem.or_as(&[Form::Table]))?), 2))
}
