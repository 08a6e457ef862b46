//! The shapes of the lines that have addresses.
//!
//! A line's shape is its words and numbers, with `…` for each run of addresses. Unless the line is
//! a heading, the shape of its heading comes first. The lines between those with addresses count
//! too, since a record can spread over several.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use tcam_core::internal::SharedSort;

use super::tokens::{Piece, Token};
use crate::Remedy;
use crate::place::printable;
use crate::warning::Doubt;

pub(super) const SEVERAL: Doubt = Doubt(
    "the lines with addresses have several shapes, which could be several senses, and all are read",
    &[Remedy::Matching],
);
pub(super) const IRREGULAR: Doubt = Doubt(
    "a line stands beside some addresses and not beside others, which could be several senses, and all are read",
    &[],
);
const ADDRESSES: &str = " …";
/// How many shapes are told apart, how long each may be, and how many are shown.
const MOST_SHAPES: usize = 10_000;
const LONGEST: usize = 1000;
const SHOWN: usize = 8;

#[derive(Default)]
pub(super) struct Shapes {
    /// The number of lines of each shape.
    counts: FxHashMap<String, usize>,
    heading: String,
    /// The lines without addresses, and the number of groups into which they divide those with
    /// some.
    others: FxHashMap<String, Other>,
    groups: usize,
    is_in_group: bool,
    /// The shape of the line so far, and whether it has an address.
    line: String,
    has_address: bool,
}

/// A line of words that has no address.
#[derive(Default)]
struct Other {
    count: usize,
    /// The first group of lines with addresses that it follows, counted from 1.
    follows_group: Option<usize>,
}

impl Shapes {
    /// The words of the line so far without the addresses at their end, and whether there are any
    /// there.
    pub(super) fn context(&self) -> (&str, bool) {
        self.line.strip_suffix(ADDRESSES).map_or((&self.line, false), |words| (words, true))
    }

    /// Takes the next piece of a line, which follows the text `before`.
    pub(super) fn take(&mut self, piece: &Piece, before: &str) {
        let follows_address = self.line.ends_with(ADDRESSES);
        let is_port =
            follows_address && before.ends_with(':') && matches!(piece.token, Token::Number);
        self.has_address |= !piece.token.is_text();
        if is_port || self.line.len() > LONGEST {
            return;
        } else if piece.token.is_text() {
            return self.line.extend([" ", piece.text]);
        }
        // A sign before an address is a part of the shape.
        match before.trim_end().chars().next_back() {
            Some(sign @ ('+' | '-' | '~')) => self.line.extend([' ', sign]),
            _ if follows_address => return,
            _ => {}
        }
        self.line += ADDRESSES;
    }

    pub(super) fn end_line(&mut self, is_heading: bool) {
        if is_heading {
            self.heading.clone_from(&self.line);
        } else if self.has_address && !self.heading.is_empty() {
            let heading = self.heading.strip_suffix(ADDRESSES).unwrap_or(&self.heading);
            // After a line with an address in its middle, bare addresses are a shape of their own.
            if !heading.contains(ADDRESSES) {
                self.line.insert_str(0, heading);
            }
        }
        if self.has_address {
            if let Some(count) = self.counts.get_mut(&self.line) {
                *count += 1;
            } else if self.counts.len() < MOST_SHAPES {
                self.counts.insert(self.line.clone(), 1);
            }
            self.groups += usize::from(!self.is_in_group);
            self.is_in_group = true;
        } else if is_heading {
            self.is_in_group = false;
            self.count_other();
        }
        self.line.clear();
        self.has_address = false;
    }

    fn count_other(&mut self) {
        if self.others.len() < MOST_SHAPES && !self.others.contains_key(&self.line) {
            self.others.insert(self.line.clone(), Other::default());
        }
        if let Some(other) = self.others.get_mut(&self.line) {
            other.count += 1;
            other.follows_group = other.follows_group.or((self.groups > 0).then_some(self.groups));
        }
    }

    /// The first line between addresses that the text does not have once for each group of them.
    pub(super) fn irregular(&self) -> Option<String> {
        let rare = self.others.iter().filter(|(_, other)| other.count < self.groups);
        let (group, line) =
            rare.filter_map(|(line, other)| Some((other.follows_group?, line))).min()?;
        (group < self.groups).then(|| format!(": `{}`", printable(line.trim_start())))
    }

    /// A line for each of the commonest shapes, if there are several.
    pub(super) fn describe(&self) -> Option<String> {
        if self.counts.len() < 2 {
            return None;
        }
        // Where words differ, they say more than the numbers beside them.
        let mut by_words = FxHashMap::<String, usize>::default();
        for (shape, count) in &self.counts {
            let mask = |word| {
                if str::starts_with(word, |first: char| first.is_ascii_digit()) {
                    "N"
                } else {
                    word
                }
            };
            *by_words.entry(Vec::from_iter(shape.split(' ').map(mask)).join(" ")).or_default() +=
                count;
        }
        let mut shapes = Vec::from_iter(if self.counts.len() > SHOWN && by_words.len() > 1 {
            &by_words
        } else {
            &self.counts
        });
        shapes.shared_sort_by_key(|&(shape, &count)| (Reverse(count), shape));
        let mut text = String::from_iter(
            shapes
                .iter()
                .take(SHOWN)
                .map(|(shape, count)| format!("\n{count:9} ×{}", printable(shape))),
        );
        if shapes.len() > SHOWN {
            text += "\n    and other shapes";
        }
        Some(text)
    }
}
