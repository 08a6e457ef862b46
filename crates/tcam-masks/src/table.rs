use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::fmt;

use tcam_core::{
    Count, Partition, Prefix, RangeMap, Rule, Table, Target, TcamEntry, Traffic, Width, Word,
};

use crate::{Error, Pattern, TernaryRule, counting};

/// A list of ternary rules of one width, of which the first that matches wins. It displays as one
/// rule per line.
///
/// ```
/// use tcam_masks::{TernaryRule, TernaryTable, Width};
///
/// let rule = |text: &str, label| text.parse().map(|pattern| TernaryRule::new(pattern, label));
/// let rules = [rule("00*", 'a')?, rule("**0", 'b')?, rule("***", 'c')?];
/// let table = TernaryTable::new(Width::<u32>::new(3)?, rules)?;
/// assert_eq!(table.lookup(&0b110), Some(&'b'));
/// assert_eq!(table.counts()?, [2.into(), 3.into(), 3.into()]);
/// # Ok::<(), tcam_masks::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct TernaryTable<A: Word, L> {
    width: Width<A>,
    rules: Vec<TernaryRule<A, L>>,
}

impl<A: Word, L> TernaryTable<A, L> {
    /// The list of these rules, in their order.
    ///
    /// # Errors
    /// If a rule has another width.
    pub fn new(
        width: Width<A>,
        rules: impl IntoIterator<Item = TernaryRule<A, L>>,
    ) -> Result<Self, Error> {
        let rules = Vec::from_iter(rules);
        for rule in &rules {
            width.check_same(rule.pattern.width())?;
        }
        Ok(Self { width, rules })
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

    /// The rules, in the order in which they are tried.
    pub fn rules(&self) -> &[TernaryRule<A, L>] {
        &self.rules
    }

    /// Iterates over the [`rules`](Self::rules).
    pub fn iter(&self) -> core::slice::Iter<'_, TernaryRule<A, L>> {
        self.rules.iter()
    }

    /// The rules without their labels. Code that takes these is compiled once for all labels.
    fn patterns(&self) -> Vec<Pattern<A>> {
        self.iter().map(|rule| rule.pattern.clone()).collect()
    }

    /// The label of the first rule that matches `address`, in O(n) time.
    pub fn lookup(&self, address: &A) -> Option<&L> {
        self.iter().find(|rule| rule.pattern.matches(address)).map(|rule| &rule.label)
    }

    /// The rules as TCAM entries, highest priority first. The priorities count down to zero.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = TcamEntry<A, &L>> + Clone {
        self.iter().enumerate().map(|(position, rule)| TcamEntry {
            value: rule.pattern.value(),
            mask: rule.pattern.mask(),
            priority: (self.len() - 1 - position) as u32,
            label: &rule.label,
        })
    }

    /// Like [`entries`](Self::entries), but a pattern's first symbol matches the lowest bit, as in
    /// [`Table::low_bit_entries`]. In a split from `tcam-ternary`, the first symbols are those on
    /// which the shares depend most.
    pub fn low_bit_entries(&self) -> impl ExactSizeIterator<Item = TcamEntry<A, &L>> + Clone {
        self.entries().map(|entry| entry.mirrored(self.width))
    }

    /// The same patterns under new labels.
    pub fn map_labels<M>(self, mut relabel: impl FnMut(L) -> M) -> TernaryTable<A, M> {
        let relabeled =
            |rule: TernaryRule<A, L>| TernaryRule::new(rule.pattern, relabel(rule.label));
        TernaryTable { width: self.width, rules: self.rules.into_iter().map(relabeled).collect() }
    }

    /// For each rule, the exact number of addresses for which it is the first match.
    ///
    /// # Cost
    /// It splits the addresses by one bit at a time, and joins those for which the same rules are
    /// left. That takes O(nW) steps for prefixes, and few for the lists that the
    /// searches make. In general the problem is #P-hard, so it gives up after O(nW)
    /// steps and a fixed allowance, which is about a second and 100 MiB.
    ///
    /// # Errors
    /// If it gives up.
    pub fn counts(&self) -> Result<Vec<Count<A>>, Error> {
        Ok(count(self)?.into_iter().map(|won| won.count).collect())
    }

    /// The share of `traffic` that each label gets, as in [`Table::shares`].
    ///
    /// # Cost
    /// For prefixes from either end of the address, O(W) time for each row and each rule. For other
    /// lists, a row can take O(nW). The networks that a rule divides are counted together, as in
    /// [`counts`](Self::counts).
    ///
    /// # Errors
    /// If the widths differ, or counting is given up.
    pub fn shares(&self, traffic: &Traffic<A>) -> Result<BTreeMap<&L, f64>, Error>
    where
        L: Ord,
    {
        self.width.check_same(traffic.width())?;
        let mut shares = BTreeMap::new();
        for (rule, volume) in self.iter().zip(counting::volumes(&self.patterns(), traffic)?) {
            if volume > 0.0 {
                *shares.entry(&rule.label).or_default() += volume;
            }
        }
        for share in shares.values_mut() {
            *share /= traffic.volume() as f64;
        }
        Ok(shares)
    }

    /// The same function as a table of prefixes, if every pattern is one. A rule that lies within
    /// an earlier one is left out. It takes O(nW log n) time.
    pub fn to_prefixes(&self) -> Option<Table<A, L>>
    where
        L: Clone,
    {
        let mut rules = BTreeMap::new();
        for TernaryRule { pattern, label } in self {
            let prefix = pattern.to_prefix()?;
            let mut wider = core::iter::successors(Some(prefix.clone()), Prefix::parent);
            if !wider.any(|other| rules.contains_key(&other)) {
                rules.insert(prefix, label.clone());
            }
        }
        let rules = rules.into_iter().map(|(prefix, label)| Rule::new(prefix, label));
        Some(Table::from_sorted(self.width, rules.collect()))
    }
}

#[cfg(feature = "bigint")]
#[doc(hidden)]
impl<A: Word, L: Clone> TernaryTable<A, L> {
    /// The same rules on another word, which must hold the width.
    pub fn convert<B: Word>(&self) -> TernaryTable<B, L> {
        let width = Width::new(self.width.bits()).expect("the word holds the width");
        let word = |word: A| B::from_big(&word.to_big()).expect("it has the width");
        let rule = |TernaryRule { pattern, label }: &TernaryRule<A, L>| {
            let pattern = Pattern::new(width, word(pattern.value()), word(pattern.mask()));
            TernaryRule::new(pattern.expect("it stays a pattern"), label.clone())
        };
        TernaryTable { width, rules: self.iter().map(rule).collect() }
    }
}

impl<A: Word> TernaryTable<A, Target> {
    /// The exact number of addresses of each of `parts` targets, at the cost of
    /// [`counts`](Self::counts).
    ///
    /// # Errors
    /// As for [`counts`](Self::counts) and [`Table::to_partition`].
    pub fn to_partition(&self, parts: usize) -> Result<Partition<A>, Error> {
        let targets = self.iter().map(|rule| rule.label);
        Ok(Partition::from_blocks(self.width, parts, targets.zip(self.counts()?))?)
    }
}

/// The same function, with the rules in first-match order.
impl<A: Word, L: Clone> From<&Table<A, L>> for TernaryTable<A, L> {
    fn from(table: &Table<A, L>) -> Self {
        let rules = table.first_match_order();
        let rules =
            rules.map(|rule| TernaryRule::new(rule.prefix.clone().into(), rule.label.clone()));
        Self { width: table.width(), rules: rules.collect() }
    }
}

impl<A: Word, L: Clone> From<&Self> for TernaryTable<A, L> {
    fn from(table: &Self) -> Self {
        table.clone()
    }
}

/// The same function, as prefixes that do not overlap.
impl<A: Word, L: Clone> From<&RangeMap<A, L>> for TernaryTable<A, L> {
    fn from(map: &RangeMap<A, L>) -> Self {
        let mut rules = Vec::new();
        for (range, label) in map.ranges() {
            let prefixes = range.prefixes(map.width()).expect("the range has the width");
            rules.extend(prefixes.map(|prefix| TernaryRule::new(prefix.into(), label.clone())));
        }
        Self { width: map.width(), rules }
    }
}

impl<A: Word, L> IntoIterator for TernaryTable<A, L> {
    type Item = TernaryRule<A, L>;
    type IntoIter = alloc::vec::IntoIter<TernaryRule<A, L>>;

    fn into_iter(self) -> Self::IntoIter {
        self.rules.into_iter()
    }
}

impl<'a, A: Word, L> IntoIterator for &'a TernaryTable<A, L> {
    type Item = &'a TernaryRule<A, L>;
    type IntoIter = core::slice::Iter<'a, TernaryRule<A, L>>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// For each rule, the addresses for which it is the first match.
///
/// # Errors
/// If the rules overlap in too many ways.
pub fn count<A: Word, L>(table: &TernaryTable<A, L>) -> Result<Vec<counting::Addresses<A>>, Error> {
    counting::count(table.width(), &table.patterns())
}

impl<A: Word, L: fmt::Display> fmt::Display for TernaryTable<A, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|rule| writeln!(f, "{rule}"))
    }
}
