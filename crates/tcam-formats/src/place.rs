use std::fmt;

use crate::problem::{ErrorKind, Remedy};

/// A line of a file, which displays as `file:line`, or one of a list of arguments.
#[derive(Debug, Clone)]
pub struct Place {
    file: Option<String>,
    line: u32,
    text: String,
    /// The typed part of the error at this place. The fields of `Error`'s variants are public, and
    /// so cannot grow.
    pub(crate) fault: Option<Box<(ErrorKind, Vec<Remedy>)>>,
}

impl Place {
    pub(crate) fn new(file: &str, line: u32, text: &str) -> Self {
        Self { file: Some(file.into()), line, text: printable(text), fault: None }
    }

    pub(crate) fn argument(number: u32, text: &str) -> Self {
        Self { file: None, line: number, text: printable(text), fault: None }
    }

    /// The name of the file, unless this is an argument.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// What stands there, shortened and without control characters.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The number of the line or argument, from 1.
    pub fn line(&self) -> u32 {
        self.line
    }
}

impl PartialEq for Place {
    fn eq(&self, other: &Self) -> bool {
        (&self.file, self.line, &self.text) == (&other.file, other.line, &other.text)
    }
}

impl Eq for Place {}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.file {
            Some(file) => write!(f, "{file}:{}", self.line),
            None => write!(f, "argument {}", self.line),
        }
    }
}

/// Text that is safe to show on a terminal: short, and without control characters.
pub(crate) fn printable(text: &str) -> String {
    const ENDS: usize = 120;
    let safe = |part: &str| part.replace(|symbol: char| symbol.is_control() && symbol != '\t', "�");
    let head = text.char_indices().nth(ENDS).map_or(text.len(), |(at, _)| at);
    match text[head..].char_indices().nth_back(ENDS) {
        Some((tail, _)) if tail > 0 => safe(&text[..head]) + "…" + &safe(&text[head + tail..]),
        _ => safe(text),
    }
}
