mod flatten;
mod index;
mod sort;

use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt;

use self::index::Index;
use crate::internal::{Cache, Stack};
use crate::{AddressRange, Error, Fragmentation, Prefix, Rule, Width, Word};

/// A longest-prefix-match table: rules of one width, at most one for each prefix.
///
/// It displays as one rule per line, in first-match order.
///
/// ```
/// use tcam_core::{Rule, Table, Width};
///
/// let rules = [Rule::new("**".parse()?, 'a'), Rule::new("01".parse()?, 'b')];
/// let table = Table::new(Width::<u32>::new(2)?, rules)?;
/// assert_eq!(table.to_string(), "01 → b\n** → a\n");
/// assert_eq!(table.ranges().map(|(_, label)| label).collect::<String>(), "aba");
/// # Ok::<(), tcam_core::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Table<A: Word, L> {
    width: Width<A>,
    /// In address order.
    rules: Vec<Rule<A, L>>,
    index: Cache<Index<A>>,
}

impl<A: Word, L: PartialEq> Table<A, L> {
    /// A table of the given rules, in any order. A repeated rule counts once. It takes O(n) time
    /// if the rules are in address order, and O(n log n) otherwise.
    ///
    /// # Errors
    /// If a rule has another width, or one prefix has two labels.
    pub fn new(
        width: Width<A>,
        rules: impl IntoIterator<Item = Rule<A, L>>,
    ) -> Result<Self, Error> {
        let mut rules = Vec::from_iter(rules);
        if let Some(rule) = rules.first() {
            width.check_same(rule.prefix.width())?;
        }
        let is_in_order = |a: &Rule<A, L>, b: &Rule<A, L>| {
            a.prefix.width() == b.prefix.width() && sort::precedes(&a.prefix, &b.prefix)
        };
        if rules.is_sorted_by(is_in_order) {
            return Ok(Self::from_sorted(width, rules));
        }
        sort::by_prefix(&mut rules);
        if rules.is_sorted_by(is_in_order) {
            return Ok(Self::from_sorted(width, rules));
        }
        rules.dedup();
        for rule in &rules {
            width.check_same(rule.prefix.width())?;
        }
        match rules.windows(2).find(|pair| pair[0].prefix == pair[1].prefix) {
            Some(pair) => Err(Error::ConflictingRules { prefix: pair[0].prefix.to_string() }),
            None => Ok(Self::from_sorted(width, rules)),
        }
    }

    /// The longest ranges of addresses that share a label, in address order, in O(n) time.
    /// Addresses that no rule matches are left out.
    pub fn ranges(&self) -> impl Iterator<Item = (AddressRange<A>, &L)> {
        flatten::Ranges::new(&self.rules)
    }
}

impl<A: Word, L> Table<A, L> {
    /// For callers that know the rules to have this width, and to be in address order.
    #[doc(hidden)]
    pub fn from_sorted(width: Width<A>, rules: Vec<Rule<A, L>>) -> Self {
        debug_assert!(rules.is_sorted_by(|a, b| a.prefix < b.prefix));
        Self { width, rules, index: Cache::default() }
    }

    /// The width of the address space.
    pub fn width(&self) -> Width<A> {
        self.width
    }

    /// The number of rules.
    pub fn len(&self) -> usize {
        self.rules.len()
    }

    /// Whether there is no rule.
    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// The rules in address order, each before the rules inside it.
    pub fn rules(&self) -> &[Rule<A, L>] {
        &self.rules
    }

    /// Iterates over the [`rules`](Self::rules).
    pub fn iter(&self) -> core::slice::Iter<'_, Rule<A, L>> {
        self.rules.iter()
    }

    /// The rules as a TCAM holds them: longest first, so that the first match is the right one.
    /// [`entries`](Self::entries) gives their values and masks.
    pub fn first_match_order(&self) -> impl ExactSizeIterator<Item = &Rule<A, L>> + Clone {
        let mut rules: Vec<_> = self.rules.iter().collect();
        rules.sort_by_key(|rule| rule.prefix.level());
        rules.into_iter()
    }

    /// The label of the rule at exactly `prefix`, in O(log n) time.
    pub fn get(&self, prefix: &Prefix<A>) -> Option<&L> {
        let index = self.rules.binary_search_by(|rule| rule.prefix.cmp(prefix)).ok()?;
        Some(&self.rules[index].label)
    }

    /// The label of the longest prefix that matches `address`.
    ///
    /// On machine words, the first look-up in a table of more than 128 rules makes an index. For a
    /// real table that takes O(n) time and memory, and then each look-up a few steps; at worst it
    /// is O(nW) and O(W). Without the index, a look-up takes O(W log n) time at worst.
    #[inline]
    pub fn lookup(&self, address: &A) -> Option<&L> {
        self.matching_rule(address).map(|rule| &rule.label)
    }

    /// The rule with the longest prefix that matches `address`. Otherwise like
    /// [`lookup`](Self::lookup).
    ///
    /// ```
    /// use tcam_core::{Rule, Table, Width};
    ///
    /// let table = Table::new(Width::<u32>::new(2)?, [Rule::new("1*".parse()?, 'a')])?;
    /// assert_eq!(table.matching_rule(&3).map(|rule| rule.prefix.length()), Some(1));
    /// assert_eq!((table.get(&"1*".parse()?), table.get(&"11".parse()?)), (Some(&'a'), None));
    /// # Ok::<(), tcam_core::Error>(())
    /// ```
    #[inline]
    pub fn matching_rule(&self, address: &A) -> Option<&Rule<A, L>> {
        if index::suits::<A>(self.len()) {
            return self.index.get_or_make(|| Index::new(&self.rules)).find(&self.rules, address);
        }
        self.width.check_address(address).ok()?;
        self.longest_match(&Prefix::at_level(self.width, address, 0))
    }

    /// The longest rule that contains `node`, which has the table's width.
    pub(crate) fn longest_match(&self, node: &Prefix<A>) -> Option<&Rule<A, L>> {
        let mut node = node.clone();
        loop {
            let rule = self.rules[..self.rules.partition_point(|r| r.prefix <= node)].last()?;
            if rule.prefix.contains(&node) {
                return Some(rule);
            }
            // An earlier rule that contains the node also contains this one.
            let common = rule.prefix.first().xor(&node.first()).bit_len();
            node = Prefix::at_level(self.width, &node.first(), common);
        }
    }

    /// Each rule with the closest rule that contains it, in address order.
    pub(crate) fn with_parents(&self) -> impl Iterator<Item = (&Rule<A, L>, Option<&Rule<A, L>>)> {
        let mut open: Vec<&Rule<A, L>> = Vec::new();
        self.rules.iter().map(move |rule| {
            while open.pop_last_if(|outer| !outer.prefix.contains(&rule.prefix)).is_some() {}
            let parent = open.last().copied();
            open.push(rule);
            (rule, parent)
        })
    }

    /// The same prefixes under new labels.
    pub fn map_labels<M>(self, mut relabel: impl FnMut(L) -> M) -> Table<A, M> {
        let rules = self.rules.into_iter().map(|rule| Rule::new(rule.prefix, relabel(rule.label)));
        Table::from_sorted(self.width, rules.collect())
    }

    /// How many ranges each label has.
    pub fn fragmentation(&self) -> Fragmentation<'_, L>
    where
        L: Ord,
    {
        Fragmentation::new(self.ranges().map(|(_, label)| label))
    }
}

impl<A: Word, L> IntoIterator for Table<A, L> {
    type Item = Rule<A, L>;
    type IntoIter = alloc::vec::IntoIter<Rule<A, L>>;

    fn into_iter(self) -> Self::IntoIter {
        self.rules.into_iter()
    }
}

impl<'a, A: Word, L> IntoIterator for &'a Table<A, L> {
    type Item = &'a Rule<A, L>;
    type IntoIter = core::slice::Iter<'a, Rule<A, L>>;

    fn into_iter(self) -> Self::IntoIter {
        self.rules.iter()
    }
}

impl<A: Word, L: fmt::Debug> fmt::Debug for Table<A, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Table").field("width", &self.width).field("rules", &self.rules).finish()
    }
}

impl<A: Word, L: fmt::Display> fmt::Display for Table<A, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.first_match_order().try_for_each(|rule| writeln!(f, "{rule}"))
    }
}
