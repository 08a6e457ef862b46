//! A list of rules that is being built.

/// A pattern in the window: the addresses that have `value` in the bits of `mask`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Cube {
    pub(crate) value: u64,
    pub(crate) mask: u64,
}

impl Cube {
    pub(crate) const EVERYTHING: Self = Self { value: 0, mask: 0 };

    /// Whether some address is in both.
    #[inline]
    pub(crate) fn meets(self, other: Self) -> bool {
        (self.value ^ other.value) & self.mask & other.mask == 0
    }

    /// The addresses that are in both, given that they meet.
    #[inline]
    pub(crate) fn intersect(self, other: Self) -> Self {
        debug_assert!(self.meets(other));
        Self { value: self.value | other.value, mask: self.mask | other.mask }
    }

    /// Makes `bits` wildcards.
    pub(crate) fn freeing(self, bits: u64) -> Self {
        Self { value: self.value & !bits, mask: self.mask & !bits }
    }

    /// Fixes `bits`, which are wildcards, to what `value` has in them.
    pub(crate) fn fixing(self, bits: u64, value: u64) -> Self {
        Self { value: self.value | value & bits, mask: self.mask | bits }
    }
}

/// A rule in the window.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Line {
    pub(crate) cube: Cube,
    /// An index into the window's parts.
    pub(crate) target: usize,
}

#[derive(Debug, Clone)]
pub(crate) struct Draft {
    /// In first-match order. The last one matches everything.
    pub(crate) lines: Vec<Line>,
    /// How many addresses each target has beyond its part. It is negative if the target lacks some.
    pub(crate) surpluses: Vec<i64>,
}

impl Draft {
    /// The list of one rule, which gives everything to the largest of the `parts`.
    pub(crate) fn new(parts: &[i64]) -> Self {
        let largest = (0..parts.len()).max_by_key(|&target| parts[target]).unwrap_or_default();
        let mut surpluses = Vec::from_iter(parts.iter().map(|part| -part));
        surpluses[largest] += parts.iter().sum::<i64>();
        Self { lines: vec![Line { cube: Cube::EVERYTHING, target: largest }], surpluses }
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.surpluses.iter().all(|&surplus| surplus == 0)
    }
}
