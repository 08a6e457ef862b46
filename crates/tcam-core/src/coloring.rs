use alloc::vec::Vec;

use crate::{Error, Prefix, Rule, Table, Word};

/// A color for every node of the trie, held as its conflicts (Definition 3): the root, and each
/// node whose color is not its parent's.
///
/// The conflicts are the rules of a table, and a table with a match-all rule is a coloring.
///
/// ```
/// use tcam_core::{Coloring, Rule, Table, Width};
///
/// let rule = |text: &str, color| text.parse().map(|prefix| Rule::new(prefix, color));
/// let rules = [rule("**", "red")?, rule("0*", "red")?, rule("01", "blue")?];
/// let coloring = Coloring::try_from(Table::new(Width::<u32>::new(2)?, rules)?)?;
/// assert_eq!(coloring.conflicts().len(), 2); // `0*` has its parent's color
/// assert_eq!(coloring.color(&"1*".parse()?), Some(&"red"));
/// # Ok::<(), tcam_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Coloring<A: Word, L>(Table<A, L>);

impl<A: Word, L> Coloring<A, L> {
    /// The nodes in conflict with their colors, in address order. The root is the first.
    pub fn conflicts(&self) -> &[Rule<A, L>] {
        self.0.rules()
    }

    /// The color of `node`, unless it belongs to a trie of another width.
    pub fn color(&self, node: &Prefix<A>) -> Option<&L> {
        (node.width() == self.0.width())
            .then(|| self.0.longest_match(node).map(|rule| &rule.label))?
    }

    /// The table with one rule for each conflict.
    pub fn as_table(&self) -> &Table<A, L> {
        &self.0
    }
}

impl<A: Word, L> From<Coloring<A, L>> for Table<A, L> {
    fn from(coloring: Coloring<A, L>) -> Self {
        coloring.0
    }
}

/// Drops the rules that repeat the color above them. Fails if there is no match-all rule.
impl<A: Word, L: PartialEq> TryFrom<Table<A, L>> for Coloring<A, L> {
    type Error = Error;

    fn try_from(table: Table<A, L>) -> Result<Self, Error> {
        if table.rules().first().is_none_or(|rule| rule.prefix.length() > 0) {
            return Err(Error::NoRoot);
        }
        let in_conflict: Vec<_> = table
            .with_parents()
            .map(|(rule, parent)| parent.is_none_or(|parent| parent.label != rule.label))
            .collect();
        let width = table.width();
        let rules = table.into_iter().zip(in_conflict).filter(|(_, keep)| *keep);
        Table::new(width, rules.map(|(rule, _)| rule)).map(Self)
    }
}
