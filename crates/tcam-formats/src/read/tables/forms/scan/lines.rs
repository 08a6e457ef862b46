//! The lines of a text, and how they belong together.
//!
//! A line that starts with a word or a number is a *heading*. A line that starts with an address
//! goes with the last heading above it: it is picked with that heading, and has its shape and its
//! sense.

use super::tokens;
use crate::read::text::records::is_skipped;

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) text: &'a str,
    pub(super) is_heading: bool,
    /// Whether it has the text to match, or goes with a heading that has.
    pub(super) is_picked: bool,
}

pub(super) fn of<'a>(text: &'a str, matching: Option<&str>) -> impl Iterator<Item = Line<'a>> {
    let mut heading_has_match = false;
    lines(text).map(move |text| {
        let has_match = matching.is_none_or(|matching| text.contains(matching));
        // A `!` belongs to the address after it.
        let first = tokens::of(code(text)).flatten().find(|piece| piece.text != "!");
        let is_heading = first.as_ref().is_some_and(|piece| piece.token.is_text());
        if is_heading {
            heading_has_match = has_match;
        }
        Line { text, is_heading, is_picked: has_match || first.is_some() && heading_has_match }
    })
}

/// A line without its comment.
pub(super) fn code(line: &str) -> &str {
    let end = if is_skipped(line.trim_start()) { Some(0) } else { line.find(" #") };
    &line[..end.unwrap_or(line.len())]
}

/// Whether a text has an address, be it a malformed one.
pub(super) fn has_address(text: &str) -> bool {
    !tokens::of(text).all(|piece| piece.is_ok_and(|piece| piece.token.is_text()))
}

pub(super) fn is_one_json_line(text: &str) -> bool {
    text.trim_start().starts_with(['{', '[']) && !text.trim().contains('\n')
}

/// The lines of a text. In JSON that fills one line, each key starts a new one.
fn lines(text: &str) -> Box<dyn Iterator<Item = &str> + '_> {
    if !is_one_json_line(text) {
        return Box::new(text.split('\n'));
    }
    let keys = text.match_indices("\":").filter_map(|(end, _)| text[..end].rfind('"'));
    let mut start = 0;
    Box::new(
        keys.chain([text.len()]).map(move |end| &text[std::mem::replace(&mut start, end)..end]),
    )
}
