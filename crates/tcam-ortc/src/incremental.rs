//! A smallest table that follows the changes of its source.
//!
//! One `trie` holds the source's routes, the table's rules and ORTC's candidate `sets`, with the
//! `labels` as small numbers. An update repairs the sets, and then makes a `plan` for the rules.
//! An `index` of the rules answers look-ups.

mod arena;
mod index;
mod labels;
mod plan;
mod sets;
mod trie;

use alloc::string::ToString;
use alloc::vec::Vec;

use tcam_core::{Change, Prefix, RangeMap, Rule, Table, Word};

use self::index::Index;
use self::labels::{Id, Labels};
use self::sets::Policy;
use self::trie::{Node, Trie};
use crate::{Constraints, Error, Holes, compress};

/// A smallest table for a source table that changes, such as a router's.
///
/// Each update of the source returns the changes to the smallest table, in the safe order of
/// [`Table::changes_to`]. The table always has exactly as many rules as [`compress`] would give.
/// Of the tables with that many, it becomes one that takes the fewest changes, as far as a short
/// search finds. An update that changes no address changes no rule.
///
/// The method is ORTC's, with the candidate labels of each node kept between updates.
///
/// # Cost
/// An update visits the O(W) nodes above its prefix, and those below it that no longer route hides.
/// Each takes time in proportion to its candidates, which are few in real tables. So a default
/// route is the worst case, at O(n). Memory follows the largest size that the source has had.
///
/// ```
/// use tcam_ortc::{Holes, Incremental, Rule, Table, Width};
///
/// let source = Table::new(Width::<u32>::new(2)?, [Rule::new("0*".parse()?, "east")])?;
/// let mut small = Incremental::new(&source, Holes::Keep);
///
/// let changes = small.insert("1*".parse()?, "east")?;
/// assert_eq!(Vec::from_iter(changes.iter().map(ToString::to_string)), ["+ ** east", "- 0*"]);
/// assert!(small.insert("11".parse()?, "east")?.is_empty());
/// assert_eq!((small.routes().count(), small.rule_count()), (3, 1));
/// assert_eq!(small.lookup(&0b10), Some(&"east"));
/// # Ok::<(), tcam_ortc::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Incremental<A: Word, L> {
    trie: Trie<A>,
    index: Index<A>,
    labels: Labels<L>,
    rule_count: usize,
}

impl<A: Word, L: Ord + Clone> Incremental<A, L> {
    /// Starts from the table that [`compress`] gives.
    pub fn new(source: &Table<A, L>, holes: Holes<L>) -> Self {
        Self::start(source, &[], &compress(source, holes.clone()), holes)
    }

    /// Like [`new`](Self::new), where the `fixed` rules are always in the table as they are, as
    /// with [`Constraints::keep`]. They join the source, and no update may change them.
    ///
    /// # Errors
    /// If the widths differ, or the source has another label at a fixed prefix.
    pub fn keeping(
        source: &Table<A, L>,
        holes: Holes<L>,
        fixed: &Table<A, L>,
    ) -> Result<Self, Error> {
        let source = Table::new(source.width(), source.rules().iter().chain(fixed).cloned())?;
        let table =
            Constraints::new().keep(fixed).compress(&RangeMap::from(&source), holes.clone())?;
        Ok(Self::start(&source, fixed.rules(), &table, holes))
    }

    fn start(
        source: &Table<A, L>,
        fixed: &[Rule<A, L>],
        table: &Table<A, L>,
        holes: Holes<L>,
    ) -> Self {
        let (policy, mut labels) = match holes {
            Holes::Keep => (Policy::Keep, Labels::new(None)),
            Holes::Drop(drop) => (Policy::Drop, Labels::new(Some(drop))),
            Holes::Ignore => (Policy::Ignore, Labels::new(None)),
        };
        let routes = source.rules().iter().map(|route| (&route.prefix, labels.hold(&route.label)));
        let fixed = fixed.iter().map(|rule| rule.prefix.clone()).collect();
        let mut trie = Trie::new(source.width(), policy, routes, fixed);
        let mut index = Index::new();
        for rule in table {
            let label =
                labels.find(&rule.label).expect("a rule has the label of a route or a hole");
            trie.set_rule(&rule.prefix, label);
            index.set(&rule.prefix, label);
        }
        Self { trie, index, labels, rule_count: table.len() }
    }

    /// Adds a route to the source, or replaces the one at its prefix.
    ///
    /// # Errors
    /// If the prefix has another width, or is fixed with another label. Nothing has changed then.
    pub fn insert(&mut self, prefix: Prefix<A>, label: L) -> Result<Vec<Change<A, L>>, Error> {
        self.update(&prefix, Some(&label))
    }

    /// Removes the source's route at `prefix`, if it has one.
    ///
    /// # Errors
    /// If the prefix has another width, or is fixed. Nothing has changed then.
    pub fn remove(&mut self, prefix: &Prefix<A>) -> Result<Vec<Change<A, L>>, Error> {
        self.update(prefix, None)
    }

    fn update(
        &mut self,
        prefix: &Prefix<A>,
        label: Option<&L>,
    ) -> Result<Vec<Change<A, L>>, Error> {
        self.trie.width().check_same(prefix.width())?;
        if self.trie.is_fixed(prefix) {
            return match label == self.route(prefix) {
                true => Ok(Vec::new()),
                false => Err(Error::FixedPrefix { prefix: prefix.to_string() }),
            };
        }

        let (replaced, top) =
            self.trie.set_route(prefix, label.map(|label| self.labels.hold(label)));
        let edits = top.map_or_else(Vec::new, |top| plan::edits(&self.trie, prefix, top));
        let mut changes = Vec::with_capacity(edits.len());
        for edit in edits {
            self.rule_count =
                self.rule_count + usize::from(edit.new.is_some()) - usize::from(edit.old.is_some());
            if let Some(id) = edit.new {
                self.trie.set_rule(&edit.prefix, id);
                self.index.set(&edit.prefix, id);
                changes.push(Change::Set(Rule::new(edit.prefix, self.labels.get(id).clone())));
            } else {
                let above = self.trie.remove_rule(&edit.prefix);
                self.index.remove(&edit.prefix, above);
                changes.push(Change::Remove(edit.prefix));
            }
        }
        // A smallest table has no label that the source lacks, so no rule has this one any more.
        if let Some(id) = replaced {
            self.labels.release(id);
        }
        Change::sort_safely(&mut changes);
        Ok(changes)
    }

    /// The number of rules in the smallest table, in O(1) time.
    pub fn rule_count(&self) -> usize {
        self.rule_count
    }

    /// The label that the smallest table gives `address`, as a device that has made all changes
    /// would. Where the source has a route, that is the route's label. In a hole it is what the
    /// policy allows.
    ///
    /// It takes one step for every four bits of the address, at most.
    #[inline]
    pub fn lookup(&self, address: &A) -> Option<&L> {
        self.index.lookup(address).map(|id| self.labels.get(id))
    }

    /// The label of the source's route at exactly `prefix`, in O(W) time.
    pub fn route(&self, prefix: &Prefix<A>) -> Option<&L> {
        self.trie.route(prefix).map(|id| self.labels.get(id))
    }

    /// The routes of the source, in address order.
    pub fn routes(&self) -> impl Iterator<Item = Rule<A, &L>> {
        self.select(|node| node.route)
    }

    /// The rules of the smallest table, in address order.
    pub fn rules(&self) -> impl Iterator<Item = Rule<A, &L>> {
        self.select(|node| node.rule)
    }

    /// A copy of the smallest table, as all changes so far have left it, in O(n) time.
    #[must_use]
    pub fn table(&self) -> Table<A, L> {
        Table::from_sorted(self.trie.width(), self.rules().collect()).map_labels(L::clone)
    }

    /// A copy of the source, as all updates so far have left it, in O(n) time.
    #[must_use]
    pub fn source(&self) -> Table<A, L> {
        Table::from_sorted(self.trie.width(), self.routes().collect()).map_labels(L::clone)
    }

    fn select(&self, label_of: fn(&Node<A>) -> Option<Id>) -> impl Iterator<Item = Rule<A, &L>> {
        self.trie.nodes().filter_map(move |node| {
            Some(Rule::new(node.prefix.clone(), self.labels.get(label_of(node)?)))
        })
    }
}
