use std::borrow::Cow;

use crate::problem::{ErrorKind, Problem};

/// A weight as written.
pub(super) struct Entry<'a> {
    /// Its offset in the file, or the index of its argument.
    pub(super) at: usize,
    pub(super) name: Option<Cow<'a, str>>,
    pub(super) number: Cow<'a, str>,
}

pub(super) fn problem(text: impl Into<String>) -> Problem {
    ErrorKind::Weight.because(text)
}
