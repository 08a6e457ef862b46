//! Keeping a name from being run as a formula.

use std::borrow::Cow;

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. Names
/// that already have apostrophes there get one more, so that the reader can always take one off.
pub(crate) fn guard(name: &str) -> Cow<'_, str> {
    if starts_like_formula(name) { format!("'{name}").into() } else { name.into() }
}

pub(crate) fn unguard(name: Cow<'_, str>) -> Cow<'_, str> {
    match name.strip_prefix('\'') {
        Some(rest) if starts_like_formula(rest) => rest.to_owned().into(),
        _ => name,
    }
}

fn starts_like_formula(name: &str) -> bool {
    name.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}
