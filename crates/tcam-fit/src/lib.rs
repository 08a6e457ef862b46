#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod convolution;
mod curve;
mod entry;
mod error;
#[cfg(feature = "bigint")]
mod harm;
mod knapsack;
mod prices;
mod trie;

use alloc::vec;
use alloc::vec::Vec;

pub use entry::Entry;
pub use error::Error;
pub use tcam_core::{
    self, AddressRange, Count, Prefix, RangeMap, Rule, Table, TcamEntry, Width, Word,
};
#[cfg(feature = "bigint")]
pub use tcam_core::{BigUint, Fraction, Traffic};

use crate::knapsack::{Knapsack, Terms};
use crate::prices::{PerAddress, Prices};
use crate::trie::Trie;

/// How a list may be changed to fit a limit of rules.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Fit<'a, A: Word> {
    may_lose: bool,
    has_exceptions: bool,
    excluded: Vec<&'a RangeMap<A, ()>>,
    #[cfg(feature = "bigint")]
    periods: Vec<&'a Traffic<A>>,
}

impl<'a, A: Word> Fit<'a, A> {
    /// Match every listed address, and the fewest others.
    pub fn cover() -> Self {
        Self {
            may_lose: false,
            has_exceptions: false,
            excluded: Vec::new(),
            #[cfg(feature = "bigint")]
            periods: Vec::new(),
        }
    }

    /// Match only listed addresses, and the most of them.
    pub fn inside() -> Self {
        Self { may_lose: true, ..Self::cover() }
    }

    /// Allows exceptions, which count as rules. They and the matches may nest to any depth.
    #[must_use]
    pub fn with_exceptions(self) -> Self {
        Self { has_exceptions: true, ..self }
    }

    /// These addresses are never matched. If they are listed, they are taken off the list. Several
    /// calls add up.
    #[must_use]
    pub fn exclude(mut self, addresses: &'a RangeMap<A, ()>) -> Self {
        self.excluded.push(addresses);
        self
    }

    /// The result has the least [`harm`](Fitted::harm): it wrongly matches, or loses, the least of
    /// this traffic. Among equals it has the fewest such addresses. Several calls add up. It needs
    /// the feature `bigint`, since the costs outgrow a word.
    ///
    /// ```
    /// use tcam_fit::{Fit, RangeMap, Traffic, Width};
    ///
    /// let width = Width::<u32>::new(4)?;
    /// let blocked = RangeMap::from_ranges(width, [(0..=0, ()), (2..=3, ()), (8..=8, ()), (12..=12, ())])?;
    /// let customers = Traffic::from_addresses(width, [(1, 90), (6, 10)])?;
    ///
    /// // It is cheaper in addresses to block 1 than to block 9 to 15, but that is where the customer is.
    /// let fitted = Fit::cover().traffic(&customers).solve(&blocked, 3)?;
    /// assert_eq!((fitted.cost(), fitted.harm()), (6.into(), Some(&0u32.into())));
    /// # Ok::<(), tcam_fit::Error>(())
    /// ```
    #[cfg(feature = "bigint")]
    #[must_use]
    pub fn traffic(mut self, traffic: &'a Traffic<A>) -> Self {
        self.periods.push(traffic);
        self
    }

    /// The table of at most `max_rules` rules with the least cost, and the fewest rules for that
    /// cost. So a list that fits comes back merged, and matches what it did.
    ///
    /// Every address that has a label is listed, whatever the label is. So to fit an earlier result
    /// again, pass its [`matched`](Fitted::matched) addresses. A map of its table would list the
    /// exceptions too.
    ///
    /// The method is a knapsack over the trie of the list: each node has its least cost for each
    /// number of rules, once if it is matched from above and once if not. Those costs are close to
    /// convex, so of all the ways to share some rules between two children, few need be tried.
    ///
    /// # Cost
    /// For N merged prefixes and a limit of n, O(N·min(W, n)) space. On real lists the time is of
    /// the same order, and at worst it is O(Nn).
    ///
    /// # Errors
    /// If the limit is too low, or the widths differ.
    ///
    /// ```
    /// use tcam_fit::{Error, Fit, RangeMap, Width};
    ///
    /// let width = Width::<u32>::new(4)?;
    /// let list = RangeMap::from_ranges(width, [(0..=14, ())])?;
    /// let own = RangeMap::from_ranges(width, [(15..=15, ())])?;
    /// assert_eq!(Fit::cover().exclude(&own).solve(&list, 2), Err(Error::TooFewRules { needed: 4 }));
    ///
    /// let fitted = Fit::cover().exclude(&own).with_exceptions().solve(&list, 2)?;
    /// assert_eq!(fitted.table().to_string(), "1111 → exception\n**** → match\n");
    /// assert_eq!(fitted.matched(), list);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn solve<L: PartialEq>(
        &self,
        list: &RangeMap<A, L>,
        max_rules: usize,
    ) -> Result<Fitted<A>, Error> {
        self.solve_with(list, max_rules, |_| {})
    }

    /// Like [`solve`](Self::solve), and now and then tells `observer` what share of the work is
    /// done.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn solve_with<L: PartialEq>(
        &self,
        list: &RangeMap<A, L>,
        max_rules: usize,
        mut observer: impl FnMut(f64),
    ) -> Result<Fitted<A>, Error> {
        self.solve_set(&list.filter_map_labels(|_| Some(())), max_rules, &mut observer)
    }

    fn solve_set(
        &self,
        list: &RangeMap<A, ()>,
        max_rules: usize,
        observer: &mut dyn FnMut(f64),
    ) -> Result<Fitted<A>, Error> {
        let width = list.width();
        let excluded = RangeMap::union(width, &self.excluded)?;
        let list = list.without(&excluded)?;
        let listed = Count::total(list.ranges().map(|(range, _)| range.size()));

        let mut fitted = Fitted {
            table: Table::new(width, [])?,
            listed,
            curve: Vec::new(),
            #[cfg(feature = "bigint")]
            harm_curve: Vec::new(),
        };
        // The knapsack never tries the table without rules on a list that has everything.
        let may_lose_all = self.may_lose && fitted.listed == width.size();

        #[cfg(feature = "bigint")]
        if let Some(first) = self.periods.first() {
            width.check_same(first.width())?;
            let prices = harm::PerVolume::new(Traffic::sum(self.periods.iter().copied())?);
            let (table, curve) = self.cheapest(&list, excluded, &prices, max_rules, observer)?;
            let all = may_lose_all.then(|| (0, prices.of(&Prefix::root(width))));
            for (rules, cost) in all.into_iter().chain(curve) {
                fitted.curve.push((rules, prices.addresses(&cost)));
                fitted.harm_curve.push((rules, prices.share(&cost)));
            }
            return Ok(Fitted { table, ..fitted });
        }

        let (table, curve) = self.cheapest(&list, excluded, &PerAddress, max_rules, observer)?;
        fitted.curve.extend(may_lose_all.then(|| (0, width.size())));
        fitted.curve.extend(curve.into_iter().map(|(rules, cost)| (rules, cost.into())));
        Ok(Fitted { table, ..fitted })
    }

    /// The cheapest table at these `prices`, and each number of rules that lowers the cost.
    fn cheapest<C: Word>(
        &self,
        list: &RangeMap<A, ()>,
        excluded: RangeMap<A, ()>,
        prices: &impl Prices<A, Cost = C>,
        max_rules: usize,
        observer: &mut dyn FnMut(f64),
    ) -> Result<(Table<A, Entry>, Costs<C>), Error> {
        let width = list.width();
        let has_all = list.ranges().next().is_some_and(|(range, _)| range.size() == width.size());
        let (rules, first, costs) = if list.is_empty() || has_all {
            // Otherwise every cost is below 2^W addresses, and fits a word.
            let all = has_all.then(|| Rule::new(Prefix::root(width), Entry::Match));
            (Vec::from_iter(all), usize::from(has_all), vec![C::from(0)])
        } else {
            // A fit inside matches only listed addresses, so it need not know the excluded ones.
            let spared = if self.may_lose { RangeMap::new(width, [])? } else { excluded };
            let trie = Trie::new(list, &spared);
            let terms =
                Terms { may_lose: self.may_lose, has_exceptions: self.has_exceptions, max_rules };
            let knapsack = Knapsack::solve(&trie, prices, terms, observer);
            let whole = knapsack.whole();
            let rules =
                if whole.costs.is_empty() { Vec::new() } else { knapsack.rules(whole.best()) };
            (rules, whole.fewest, whole.costs.to_vec())
        };
        if max_rules < first.max(1) {
            return Err(Error::TooFewRules { needed: first.max(1) });
        }
        let mut curve = Vec::from_iter((first..).zip(costs));
        curve.dedup_by(|more, fewer| more.1 == fewer.1);
        Ok((Table::new(width, rules)?, curve))
    }
}

/// Numbers of rules, each with its cost.
type Costs<C> = Vec<(usize, C)>;

/// A list that fits its limit, and what smaller limits would cost.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Fitted<A: Word> {
    table: Table<A, Entry>,
    listed: Count<A>,
    curve: Costs<Count<A>>,
    #[cfg(feature = "bigint")]
    harm_curve: Costs<Fraction>,
}

impl<A: Word> Fitted<A> {
    /// The rules, with any exceptions. [`matched`](Self::matched) has their effect.
    pub fn table(&self) -> &Table<A, Entry> {
        &self.table
    }

    /// The rules, without a copy.
    pub fn into_table(self) -> Table<A, Entry> {
        self.table
    }

    /// The number of rules.
    pub fn rule_count(&self) -> usize {
        self.table.len()
    }

    /// The addresses that the rules match, which leaves out those of the exceptions. This is the
    /// result as a list, to look addresses up in, to exclude, or to fit again.
    #[must_use]
    pub fn matched(&self) -> RangeMap<A, ()> {
        RangeMap::from(&self.table)
            .filter_map_labels(|entry| (*entry == Entry::Match).then_some(()))
    }

    /// The addresses that a cover adds, or that a fit inside loses.
    pub fn cost(&self) -> Count<A> {
        self.curve[self.curve.len() - 1].1.clone()
    }

    /// The addresses of the list, without those that are excluded.
    pub fn listed(&self) -> Count<A> {
        self.listed.clone()
    }

    /// Each number of rules, up to the limit, that costs less than all smaller ones, with that
    /// cost. It starts at the fewest that work, which for a fit inside is none.
    pub fn curve(&self) -> &[(usize, Count<A>)] {
        &self.curve
    }

    /// After [`Fit::traffic`], the share of the traffic that a cover adds, or that a fit inside
    /// loses.
    #[cfg(feature = "bigint")]
    pub fn harm(&self) -> Option<&Fraction> {
        self.harm_curve.last().map(|(_, harm)| harm)
    }

    /// After [`Fit::traffic`], the harm at each point of the [`curve`](Self::curve). The harm never
    /// rises with the rules, but the addresses then may.
    #[cfg(feature = "bigint")]
    pub fn harm_curve(&self) -> &[(usize, Fraction)] {
        &self.harm_curve
    }
}
