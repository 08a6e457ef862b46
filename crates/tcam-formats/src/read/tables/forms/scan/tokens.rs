//! Cutting any text into addresses and words.

use std::net::IpAddr;

use crate::net::{self, is_digits};
use crate::problem::Problem;
use crate::read::tables::span::{Span, length_filter};
use crate::read::text::fields::{BLANKS, DASHES};

/// More bytes than any address has, with a port.
const LONGEST: usize = 64;

#[derive(Clone)]
pub(super) enum Token {
    /// A run of letters with any digits in it, or a sign of negation: `!`, `!=` or SPF's `-ip4`.
    Word,
    Number,
    Bare(IpAddr),
    Block(Span),
}

impl Token {
    pub(super) fn is_text(&self) -> bool {
        matches!(self, Self::Word | Self::Number)
    }
}

/// A token, and how it is written.
pub(super) struct Piece<'a> {
    pub(super) text: &'a str,
    pub(super) token: Token,
}

/// The pieces of a line, up to any that is malformed. An error comes with the text from its start.
pub(super) fn of(
    mut rest: &str,
) -> impl Iterator<Item = Result<Piece<'_>, (&str, Problem)>> + Clone {
    std::iter::from_fn(move || {
        let (text, token) = token(&mut rest)?;
        match token {
            Ok(token) => Some(Ok(Piece { text: &text[..text.len() - rest.len()], token })),
            Err(problem) => {
                rest = "";
                Some(Err((text, problem)))
            }
        }
    })
}

/// Takes the next token off `rest`, and returns it with the text from its start.
fn token<'a>(rest: &mut &'a str) -> Option<(&'a str, Result<Token, Problem>)> {
    loop {
        let text =
            rest.trim_start_matches(|next: char| !next.is_alphanumeric() && !":!\\".contains(next));
        let gap = rest.len() - text.len();
        if rest[..gap].ends_with(" -") && (text.starts_with("ip4") || text.starts_with("ip6")) {
            let signed = &rest[gap - 1..];
            *rest = &text[3..];
            return Some((signed, Ok(Token::Word)));
        }
        let skipped = match text.as_bytes() {
            [] => return None,
            [b'!', ..] => {
                *rest = &text[1 + usize::from(text.starts_with("!="))..];
                return Some((text, Ok(Token::Word)));
            }
            [b'\\', b'n' | b'r' | b't', ..] => 2,
            [b':', b':', ..] => 0,
            [b':' | b'\\', ..] => 1,
            _ => 0,
        };
        *rest = &text[skipped..];
        if skipped == 0 {
            return Some((text, addresses(rest).transpose().unwrap_or_else(|| word(rest))));
        }
    }
}

/// Takes an address off `rest`, if it starts with one.
fn address(rest: &mut &str) -> Result<Option<IpAddr>, Problem> {
    let is_part = |next: char| next.is_ascii_hexdigit() || ".:".contains(next);
    let run = &rest[..rest.bytes().take(LONGEST).take_while(|&next| is_part(next.into())).count()];
    let is_whole = !rest[run.len()..].starts_with(char::is_alphanumeric);
    let run = run.trim_end_matches('.');
    let before_port = run.split(':').next().unwrap_or_default();
    let without_colon = run.strip_suffix(':').unwrap_or(run);
    for text in [run, without_colon, before_port] {
        let is_ended = is_whole || text.len() < run.len();
        // `a::b` is more likely code than an address.
        let is_likely = text.contains(|next: char| next.is_ascii_digit())
            || rest[text.len()..].starts_with(['/', '\\']);
        if let Some(address) = net::address(text).filter(|_| is_ended && is_likely) {
            *rest = &rest[text.len()..];
            return Ok(Some(address));
        }
    }

    let has_long_group = run.split(':').any(|group| group.len() > 2);
    let is_ipv6 = (run.contains("::") || run.matches(':').count() >= 7)
        && has_long_group
        && !run.contains('.');
    if is_whole && is_ipv6 && run.contains(|next: char| next.is_ascii_digit()) {
        return net::require_address(run).map(Some);
    } else if run.matches(':').count() > 1 && !run.contains('.') {
        // A time, or the address of a network card.
        *rest = &rest[run.rfind(':').unwrap_or(0)..];
    }
    Ok(None)
}

/// Takes an address, a prefix or a range off `rest`, if it starts with one.
fn addresses<'a>(rest: &mut &'a str) -> Result<Option<Token>, Problem> {
    let run = rest
        .bytes()
        .take(LONGEST)
        .take_while(|next| next.is_ascii_digit() || b".*".contains(next))
        .count();
    let run = rest[..run].trim_end_matches('.');
    if let Some(network) = net::starred(run) {
        *rest = &rest[run.len()..];
        return Ok(Some(Token::Block(Span::Network(network))));
    }
    let Some(first) = address(rest)? else { return Ok(None) };
    let after = rest.trim_start_matches(' ');
    let digits = |text: &'a str| {
        text.split_at(text.find(|next: char| !next.is_ascii_digit()).unwrap_or(text.len()))
    };

    if let Some(suffix) = after.strip_prefix('/').or(after.strip_prefix("\\/")) {
        let mut suffix = suffix.trim_start_matches(' ');
        let (length, after_length) = digits(suffix);
        if length.is_empty() {
            return Ok(Some(Token::Bare(first)));
        }
        let mask = if after_length.starts_with('.') { address(&mut suffix)? } else { None };
        *rest = if mask.is_some() { suffix } else { after_length };
        let network = match mask {
            Some(mask) => net::with_netmask(first, mask)?,
            None => net::with_suffix(first, length)?,
        };
        if rest.starts_with(['+', '^', '{'])
            || rest.strip_prefix('-').is_some_and(|tail| !digits(tail).0.is_empty())
        {
            return Err(length_filter());
        }
        return Ok(Some(Token::Block(Span::Network(network))));
    }
    if let Some(tail) = after.strip_prefix(DASHES).or(after.strip_prefix("..")) {
        let mut end = tail.trim_start_matches(BLANKS);
        if let Some(last) = address(&mut end)? {
            *rest = end;
            return Span::range(first, last).map(|span| Some(Token::Block(span)));
        } else if let (octet, end) = digits(tail)
            && !octet.is_empty()
        {
            *rest = end;
            return Span::parse(&format!("{first}-{octet}")).map(|span| Some(Token::Block(span)));
        }
    }
    Ok(Some(Token::Bare(first)))
}

/// Takes letters, digits and the dots between them off `rest`.
fn word(rest: &mut &str) -> Result<Token, Problem> {
    let text = rest.trim_start_matches(':');
    let word = text
        [..text.find(|next: char| !next.is_alphanumeric() && next != '.').unwrap_or(text.len())]
        .trim_end_matches('.');
    *rest = &text[word.len()..];
    let parts = word.split('.').count();
    if word.split('.').all(is_digits) {
        let length = rest
            .strip_prefix('/')
            .map(|rest| rest.split(|next: char| !next.is_ascii_digit() && next != '/').next());
        let length = length.flatten().and_then(|length| length.parse::<usize>().ok());
        // `10/8` and `172.16/12`, but not a date.
        let is_shortened = length.is_some_and(|length| {
            length.div_ceil(8) == parts && (parts > 1 || length == 8) || parts == 3
        }) || parts > 1 && rest.starts_with(".*");
        if parts == 4 || is_shortened {
            net::require_address(word)?;
        }
        return Ok(Token::Number);
    }
    Ok(Token::Word)
}

/// Whether `word` is one of the `known` ones, in any case.
pub(super) fn is_among(word: &str, known: &str) -> bool {
    known.split(' ').any(|known| known.eq_ignore_ascii_case(word))
}
