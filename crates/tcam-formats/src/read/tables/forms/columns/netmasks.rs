//! `192.0.2.0 255.255.255.0 east`: an address and its netmask.

use super::cells::Cells;
use super::notation::{Fit, Notation};
use super::pairs::{self, Second};
use crate::warning::Doubt;
use crate::{Form, Remedy};

pub(super) const NOTATION: Notation = Notation {
    form: Form::Netmasks,
    fits,
    read: |cells, basis| pairs::read(cells, basis, Second::Netmask),
};

const COULD_BE_LAST: Doubt = Doubt(
    "the second address is read as a netmask, and could be the end of a range",
    &[Remedy::Form(Form::Netmasks), Remedy::Form(Form::Ranges)],
);

fn fits(rows: &[Cells]) -> Fit {
    let has = |second| rows.iter().any(|row| pairs::meaning(*row) == Some(second));
    let open = rows.iter().position(|row| row.pair().is_some() && pairs::meaning(*row).is_none());
    match (has(Second::Netmask), has(Second::LastAddress), open) {
        (true, false, _) => Fit::Yes,
        (false, true, _) | (_, _, None) => Fit::No,
        // Where the rows do not tell, a netmask is the usual thing after a blank.
        (_, _, Some(row)) if pairs::is_spaced(rows[row]) => Fit::Doubtful(row, COULD_BE_LAST),
        _ => Fit::No,
    }
}
