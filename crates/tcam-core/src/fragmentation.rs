use alloc::collections::BTreeMap;

/// The number of ranges that a table gives each label: the paper's mᵢ and M (Definition 7).
///
/// It comes from [`Table::fragmentation`](crate::Table::fragmentation).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fragmentation<'a, L>(BTreeMap<&'a L, usize>);

impl<'a, L: Ord> Fragmentation<'a, L> {
    pub(crate) fn new(labels: impl Iterator<Item = &'a L>) -> Self {
        let mut ranges = BTreeMap::new();
        for label in labels {
            *ranges.entry(label).or_default() += 1;
        }
        Self(ranges)
    }

    /// The number of ranges of one label, mᵢ.
    pub fn of(&self, label: &L) -> usize {
        self.0.get(label).copied().unwrap_or(0)
    }

    /// The most ranges that any label has, M.
    pub fn max(&self) -> usize {
        self.0.values().copied().max().unwrap_or(0)
    }
}
