//! The outcome of an exhaustive search with limited steps.

/// What a search for something within a number of rules has shown.
#[derive(Debug)]
pub enum Verdict<T> {
    /// This is within the limits.
    Found(T),
    /// Nothing is.
    Impossible,
    /// The steps have run out.
    Undecided,
}
