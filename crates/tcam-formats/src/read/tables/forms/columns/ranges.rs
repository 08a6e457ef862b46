//! `192.0.2.0,192.0.2.255,east`: a first and a last address, which IPv4 may write as integers.

use std::net::IpAddr;

use super::cells::Cells;
use super::notation::{Fit, Notation};
use super::pairs::{self, Second};
use crate::net::{self, Family, is_digits};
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
const COULD_BE_HOSTS: Doubt = Doubt(
    "two addresses are read as a range, and could be a host and its label",
    &[Remedy::Form(Form::Ranges), Remedy::Form(Form::Table)],
);
const COULD_BE_HOSTS_FILE: Doubt = Doubt(
    "two addresses are read as a range, and could be a line of a hosts file",
    &[Remedy::Form(Form::Ranges), Remedy::AddressColumn(2)],
);
const COULD_BE_PORTS: Doubt =
    Doubt(super::table::COULD_BE_VALUES, &[Remedy::Width, Remedy::Form(Form::Ranges)]);
const COULD_BE_THREE: Doubt = Doubt(
    "three addresses are read as a range and its label, and could be three entries",
    &[Remedy::Form(Form::Ranges), Remedy::Form(Form::List)],
);

fn fits(rows: &[Cells]) -> Fit {
    if rows.iter().any(|row| is_digits(row.get(0)) && is_digits(row.get(1))) {
        let are_ports =
            rows.iter().all(|row| row.get(0) != "0" && row.get(1).parse::<u16>().is_ok());
        return if are_ports { Fit::Doubtful(0, COULD_BE_PORTS) } else { Fit::Yes };
    } else if let Some(row) = rows.iter().position(|row| pairs::is_of_hosts_file(*row)) {
        return Fit::Doubtful(row, COULD_BE_HOSTS_FILE);
    }
    let Some(first) = rows.iter().position(|row| row.pair().is_some()) else { return Fit::No };
    let has =
        |second| rows.iter().any(|row| pairs::meaning(*row) == second && row.pair().is_some());
    let is_unsettled = has(Some(Second::Netmask)) || !has(Some(Second::LastAddress));
    let pairs = Vec::from_iter(rows.iter().filter_map(|row| row.pair()));
    let is_all_addresses = rows
        .iter()
        .all(|row| row.len() <= 2 || row.len() == 3 && net::address(row.get(2)).is_some());
    // A host's gateway is far from it, or is that of another host too.
    let is_far = |(first, last): &(IpAddr, IpAddr)| {
        (net::number(*first) ^ net::number(*last)) >> (Family::of(*first).bits() / 2) > 0
    };
    let shares_second = pairs.windows(2).any(|two| two[0].1 == two[1].1);
    if is_unsettled && has(None) {
        let is_open = |row: &Cells| row.pair().is_some() && pairs::meaning(*row).is_none();
        Fit::Doubtful(rows.iter().position(is_open).unwrap_or(first), COULD_BE_NETMASK)
    } else if is_all_addresses && rows[first].len() == 3 {
        Fit::Doubtful(first, COULD_BE_THREE)
    } else if pairs.iter().any(|&(first, last)| net::are_round(first, last))
        || has(Some(Second::Netmask))
    {
        Fit::Yes
    } else if is_all_addresses {
        Fit::Doubtful(first, COULD_BE_TWO)
    } else if rows[first].order.has_header || shares_second || pairs.iter().all(is_far) {
        Fit::Doubtful(first, COULD_BE_HOSTS)
    } else {
        Fit::Yes
    }
}
