//! The lists that the beams work on.

/// A space's own number for a pattern.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place(pub(super) u32);

impl Place {
    /// The pattern that matches every address, in every space.
    pub(crate) const EVERYTHING: Self = Self(0);
}

/// A rule in a space.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Line {
    pub(crate) place: Place,
    pub(crate) target: usize,
}

/// A list that is being built.
#[derive(Debug, Clone)]
pub(crate) struct Draft {
    /// The rules in first-match order. The last one matches everything. In a trie, their places are
    /// distinct and descend, so that a binary search finds the position of a further rule.
    pub(crate) lines: Vec<Line>,
    /// The units of the forecast that each target gets.
    pub(crate) amounts: Vec<i64>,
    /// The units that have another target than in the loaded table.
    pub(crate) moved: i64,
    /// Whether the draft takes, or might take, an address from a protected target, even one without
    /// traffic. The beam discards such drafts.
    pub(crate) is_forbidden: bool,
}
