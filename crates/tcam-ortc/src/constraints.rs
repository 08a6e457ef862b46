//! ORTC with addresses that no rule may label, and rules that must stay.

use alloc::string::ToString;
use alloc::vec;
use alloc::vec::Vec;

use tcam_core::{AddressRange, Prefix, RangeMap, Rule, Table, Word};

use crate::upward::Sweep;
use crate::{Error, Holes, compress_ranges};

/// What a compressed table must respect besides the labels of the addresses.
///
/// ```
/// use tcam_ortc::{AddressRange, Constraints, Holes, RangeMap, Rule, Table, Width};
///
/// // a a b ·
/// let width = Width::<u32>::new(2)?;
/// let map = RangeMap::new(width, [(AddressRange::new(0, 1)?, 'a'), (AddressRange::new(2, 2)?, 'b')])?;
///
/// let own = RangeMap::new(width, [(AddressRange::new(0, 0)?, ())])?;
/// let table = Constraints::new().exclude(&own).compress(&map, Holes::Ignore)?;
/// assert_eq!(table.to_string(), "01 → a\n1* → b\n");
///
/// let connected = Table::new(width, [Rule::new("**".parse()?, 'b')])?;
/// let table = Constraints::new().keep(&connected).compress(&map, Holes::Ignore)?;
/// assert_eq!(table.to_string(), "0* → a\n** → b\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Constraints<'a, A: Word, L> {
    excluded: Vec<&'a RangeMap<A, ()>>,
    fixed: Vec<&'a Table<A, L>>,
}

impl<A: Word, L> Default for Constraints<'_, A, L> {
    fn default() -> Self {
        Self { excluded: Vec::new(), fixed: Vec::new() }
    }
}

/// The addresses that may be matched, each with its label, or `None` if any will do.
type Wanted<'a, A, L> = [(AddressRange<A>, Option<&'a L>)];

/// A subtree that is solved on its own.
struct Region<'a, A: Word, L> {
    root: Prefix<A>,
    /// The fixed rule just above it.
    above: Option<&'a Rule<A, L>>,
    /// The fixed rules in it.
    fixed: &'a [Rule<A, L>],
}

impl<'a, A: Word, L: Ord + Clone> Constraints<'a, A, L> {
    /// No constraints.
    pub fn new() -> Self {
        Self::default()
    }

    /// These addresses get no label, whatever the map and the hole policy say. They stay unmatched
    /// or, with [`Holes::Drop`], get the drop label. Several calls add up.
    #[must_use]
    pub fn exclude(mut self, addresses: &'a RangeMap<A, ()>) -> Self {
        self.excluded.push(addresses);
        self
    }

    /// These rules are in the table as they are, such as the connected routes of a host. Several
    /// calls add up.
    #[must_use]
    pub fn keep(mut self, rules: &'a Table<A, L>) -> Self {
        self.fixed.push(rules);
        self
    }

    /// The smallest table that meets the constraints and gives every other address of `map` its
    /// label.
    ///
    /// A fixed rule hides all rules above it. So for them its addresses may get any label, and each
    /// of its halves is a table of its own that starts with its label. ORTC solves each of those.
    ///
    /// # Cost
    /// That of [`compress_ranges`], and O(W + log n) time for each fixed rule.
    ///
    /// # Errors
    /// If the widths differ, or two fixed rules give one prefix different labels. Also if a fixed
    /// rule matches an address that must stay unmatched, or is for one address that has another
    /// label.
    pub fn compress(&self, map: &RangeMap<A, L>, holes: Holes<L>) -> Result<Table<A, L>, Error> {
        let width = map.width();
        let excluded = RangeMap::union(width, &self.excluded)?;
        for table in &self.fixed {
            width.check_same(table.width())?;
        }
        let fixed = Table::new(width, self.fixed.iter().copied().flatten().cloned())?;
        let fixed = fixed.rules();
        let pieces = map.overlay(&excluded)?;
        if excluded.is_empty() && fixed.is_empty() {
            return Ok(compress_ranges(map, holes));
        }

        let drop = if let Holes::Drop(drop) = &holes { Some(drop) } else { None };
        let wanted =
            Vec::from_iter(pieces.filter_map(|(range, label, excluded)| match (label, excluded) {
                (Some(label), None) => Some((range, Some(label))),
                (None, None) if holes == Holes::Ignore => Some((range, None)),
                _ => drop.map(|drop| (range, Some(drop))),
            }));

        let mut sweep = Sweep::new(width);
        let mut regions = vec![Region { root: Prefix::root(width), above: None, fixed }];
        while let Some(region) = regions.pop() {
            regions.extend(region.add_to(&mut sweep, &wanted)?);
            sweep.finish(region.above.map(|rule| &rule.label).or(drop).as_ref());
        }
        let found = sweep.rules.into_iter().map(|rule| Rule::new(rule.prefix, rule.label.clone()));
        Ok(Table::new(width, found.chain(fixed.iter().cloned()))
            .expect("a node has at most one rule"))
    }
}

impl<'a, A: Word, L: Ord + Clone> Region<'a, A, L> {
    /// Gives the region's addresses to the sweep, where those below a fixed rule may get any label.
    /// Returns the regions below those rules.
    fn add_to<'w>(
        &self,
        sweep: &mut Sweep<A, &'w L>,
        wanted: &Wanted<'w, A, L>,
    ) -> Result<Vec<Self>, Error> {
        let one = A::from(1);
        let mut below = Vec::new();
        let mut next = Some(self.root.first());
        let mut fixed = self.fixed;
        while let Some((rule, later)) = fixed.split_first() {
            let nested = later.partition_point(|other| rule.prefix.contains(&other.prefix));
            let (inside, beyond) = later.split_at(nested);
            if let Some(first) = next.filter(|next| *next < rule.prefix.first()) {
                feed(sweep, wanted, first, rule.prefix.first().minus(&one), self.above)?;
            }
            sweep.fill(rule.prefix.first(), &rule.prefix.last(), None);
            below.extend(halves(rule, inside, wanted)?);
            next = (rule.prefix.last() < self.root.last()).then(|| rule.prefix.last().plus(&one));
            fixed = beyond;
        }
        if let Some(first) = next {
            feed(sweep, wanted, first, self.root.last(), self.above)?;
        }
        Ok(below)
    }
}

/// The regions below a fixed `rule`, given the fixed rules `inside` it.
fn halves<'a, A: Word, L: Ord>(
    rule: &'a Rule<A, L>,
    inside: &'a [Rule<A, L>],
    wanted: &Wanted<A, L>,
) -> Result<Vec<Region<'a, A, L>>, Error> {
    let Some([left, right]) = rule.prefix.children() else {
        let address = rule.prefix.first();
        let suits = |(range, label): &(AddressRange<A>, Option<&L>)| {
            range.contains(&address) && label.is_none_or(|label| *label == rule.label)
        };
        return if from(wanted, &address).first().is_some_and(suits) {
            Ok(Vec::new())
        } else {
            Err(misfit(rule))
        };
    };
    let (low, high) = inside.split_at(inside.partition_point(|other| other.prefix < right));
    let above = Some(rule);
    Ok(vec![Region { root: left, above, fixed: low }, Region { root: right, above, fixed: high }])
}

/// The ranges that end at `address` or later.
fn from<'w, 'a, A: Word, L>(wanted: &'w Wanted<'a, A, L>, address: &A) -> &'w Wanted<'a, A, L> {
    &wanted[wanted.partition_point(|(range, _)| range.last() < *address)..]
}

/// Gives the addresses from `first` through `last` to the sweep.
fn feed<'a, A: Word, L: Ord>(
    sweep: &mut Sweep<A, &'a L>,
    wanted: &Wanted<'a, A, L>,
    first: A,
    last: A,
    above: Option<&Rule<A, L>>,
) -> Result<(), Error> {
    let mut next = Some(first.clone());
    // Addresses that must stay unmatched end the subtrees so far. Below a fixed rule, they cannot
    // be.
    let gap = |sweep: &mut Sweep<A, &L>| match above {
        Some(rule) => Err(misfit(rule)),
        None => {
            sweep.finish(None);
            Ok(())
        }
    };
    for (range, label) in from(wanted, &first).iter().take_while(|(range, _)| range.first() <= last)
    {
        if next.is_some_and(|next| next < range.first()) {
            gap(sweep)?;
        }
        sweep.fill(
            range.first().max(first.clone()),
            &range.last().min(last.clone()),
            label.as_ref(),
        );
        next = (range.last() < last).then(|| range.last().plus(&A::from(1)));
    }
    next.map_or(Ok(()), |_| gap(sweep))
}

fn misfit<A: Word, L>(rule: &Rule<A, L>) -> Error {
    Error::FixedRule { prefix: rule.prefix.to_string() }
}
