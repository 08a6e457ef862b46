//! The rule that everything is accounted for: whatever looks like an address, or like part of one,
//! is in the table, in a comment, or named in a message. In the file of a field, that holds for
//! every number that no header or option explains.
//!
//! A reader hands each piece of text that it passes over to [`Subject::check`]. A clean file has
//! none, and so pays nothing.

use std::net::Ipv6Addr;

use super::text::records::is_skipped;
use crate::net::is_number;
use crate::warning::{Doubt, Warnings};
use crate::{Remedy, Source};

pub(super) const NOT_READ: Doubt =
    Doubt("this looks like an address or a part of one, and is not read", &[]);
pub(super) const NUMBER_NOT_READ: Doubt =
    Doubt("this number is not read, and could be a value or the end of a range", &[]);
pub(super) const WORD_NOT_READ: Doubt = Doubt(
    "the values are read as they stand, though a word could compare with them or take them out",
    &[],
);
const ERROR_CELL: Doubt = Doubt(
    "this row starts with a spreadsheet's error, and is read as a comment; correct the cell",
    &[],
);

/// What a file is about, and so what must not get lost in it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Subject {
    Addresses,
    Numbers,
}

impl Subject {
    /// The first one of them in `text`.
    pub(super) fn first(self, text: &str) -> Option<&str> {
        match self {
            Self::Addresses => first_address(text),
            Self::Numbers => first_number(text),
        }
    }

    /// Warns if `text`, a part of the source that is not read, has one of them outside comments.
    pub(super) fn check(
        self,
        warnings: &mut Warnings,
        source: &Source,
        text: &str,
        remedy: Option<Remedy>,
    ) {
        let doubt = match self {
            Self::Addresses if !text.contains(['.', ':']) => return,
            Self::Addresses => NOT_READ,
            Self::Numbers => NUMBER_NOT_READ,
        };
        let starts_line = |line: &str| {
            let before = &source.text()[..source.offset(line)];
            before.is_empty() || before.ends_with('\n')
        };
        for line in text.lines() {
            let is_comment = starts_line(line) && is_skipped(line.trim_start());
            let before_comment = line.split(" #").next().unwrap_or(line);
            if let Some(found) = self.first(before_comment).filter(|_| !is_comment) {
                let place = || source.place(source.offset(found));
                warnings.naming(place, doubt, remedy, || format!(": `{found}`"));
            }
        }
    }
}

/// Warns of the rows that look like comments only because a formula in their first cell has failed.
pub(super) fn check_comments(warnings: &mut Warnings, source: &Source) {
    const ERRORS: [&str; 7] = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];
    let text = source.text();
    for at in memchr::memchr_iter(b'#', text.as_bytes()) {
        let starts_line = at == 0 || text.as_bytes()[at - 1] == b'\n';
        if starts_line && ERRORS.iter().any(|error| text[at..].starts_with(error)) {
            warnings.at(|| source.place(at), ERROR_CELL);
        }
    }
}

/// The first number in `text` that is no part of a word, as in `eth0`, or of a version, as in
/// `1.5`.
pub(super) fn first_number(text: &str) -> Option<&str> {
    let words = text.split(|next: char| !next.is_alphanumeric() && !"._".contains(next));
    words
        .flat_map(|word| word.split(".."))
        .map(|word| word.trim_matches('.'))
        .find(|word| is_number(word))
}

/// The first run of characters in `text` that looks like an address or like its start.
pub(super) fn first_address(text: &str) -> Option<&str> {
    let dotted = text.split(|next: char| !next.is_ascii_digit() && !".*".contains(next));
    let with_colons = text.split(|next: char| !next.is_ascii_hexdigit() && next != ':');
    let ipv4 = dotted.map(|run| run.trim_start_matches(['.', '*'])).find(|run| is_like_ipv4(run));
    ipv4.or_else(|| with_colons.into_iter().find(|run| is_like_ipv6(run)))
}

/// `192.0.2.1`, `198.51.100`, `192.168.` and `10.1.*`, but not `1.5`, `20.12.2026` or `22.04.1`.
fn is_like_ipv4(run: &str) -> bool {
    let is_octet =
        |part: &&str| part.parse::<u8>().is_ok() && (part.len() == 1 || !part.starts_with('0'));
    let octets = run.split('.').take_while(is_octet).count();
    let numbers = run.split('.').filter(|part| !part.is_empty()).count();
    let is_open = matches!(run.split('.').nth(octets), Some("" | "*"));
    numbers >= 4
        || octets == 3
        || octets == 2 && is_open && run.split('.').next().is_some_and(|first| first.len() > 1)
}

/// A whole address with a digit in it, or a start such as `2001:db8:`. A time and `std::vector` are
/// neither.
fn is_like_ipv6(run: &str) -> bool {
    let has_digit = run.contains(|next: char| next.is_ascii_digit());
    // A word before the address may end in hexadecimal digits, as `name:` does.
    let mut starts = [Some(run), run.split_once(':').map(|(_, rest)| rest)].into_iter().flatten();
    starts.any(|text| {
        let first = text.split(':').next().unwrap_or_default();
        let is_global = first.len() == 4 && first.starts_with(['2', 'f', 'F']);
        let has_letter = text.contains(|next: char| next.is_ascii_alphabetic());
        has_digit && text.parse::<Ipv6Addr>().is_ok()
            || is_global
                && text.contains(':')
                && (text.contains("::") || has_letter && text.len() > 5)
    })
}

#[cfg(test)]
mod tests {
    use super::first_address;

    #[test]
    fn addresses_and_their_starts_are_found() {
        for (text, found) in [
            ("table <bad> { 192.0.2.0/24 }", "192.0.2.0"),
            ("sshd: 192.0.2.", "192.0.2."),
            ("ip=198.51.100", "198.51.100"),
            ("192.168. and more", "192.168."),
            ("host010.000.000.001x", "010.000.000.001"),
            ("net 2001:db8:", "2001:db8:"),
            ("[::1]", "::1"),
        ] {
            assert_eq!(first_address(text), Some(found));
        }
        for text in [
            "1.5 Gbps",
            "20.12.2026",
            "Ubuntu 22.04.1",
            "12:00:00",
            "std::vector",
            "aa:bb:cc:dd:ee:00",
            "2026:",
        ] {
            assert_eq!(first_address(text), None, "{text}");
        }
    }
}
