//! The settings of a search, and its calls. The search itself knows neither the word nor the
//! labels.

use alloc::vec::Vec;
use core::ops::ControlFlow;

#[cfg(feature = "bigint")]
use tcam_core::Traffic;
use tcam_core::{Count, Word};
use tcam_ortc::Holes;

use crate::cells::{FREE, Id, UNMATCHED};
use crate::closest::{self, LISTED, Request};
use crate::frame::Frame;
use crate::labels::{Labels, of_holes};
use crate::meaning::Meaning;
use crate::{Error, Progress, Solution, Stage, TernaryRule, TernaryTable, shorten};
use tcam_core::internal::Monitor;

/// A search for few ternary rules that do what a set, a map, a table or another list does.
///
/// The result depends only on the input and the effort. The rules may have any width, but may
/// differ in at most 128 bits.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Search<A: Word> {
    effort: u64,
    excluded: Vec<TernaryTable<A, ()>>,
    is_inside: bool,
    #[cfg(feature = "bigint")]
    periods: Vec<Traffic<A>>,
}

impl<A: Word> Search<A> {
    /// The effort of [`new`](Self::new): about a second at most.
    pub const DEFAULT_EFFORT: u64 = 500_000_000;

    /// A search with the default effort.
    pub fn new() -> Self {
        Self {
            effort: Self::DEFAULT_EFFORT,
            excluded: Vec::new(),
            is_inside: false,
            #[cfg(feature = "bigint")]
            periods: Vec::new(),
        }
    }

    /// Sets about how many steps it may take. Annealing scales this with the number of disjoint
    /// patterns that the input is cut into: down below 256 of them, and up above 65,536.
    #[must_use]
    pub fn effort(self, steps: u64) -> Self {
        Self { effort: steps, ..self }
    }

    /// These addresses get no label, whatever the input and the policy for holes say. They stay
    /// unmatched or, with [`Holes::Drop`], get the drop label. Several calls add up.
    #[must_use]
    pub fn exclude(mut self, addresses: impl Into<TernaryTable<A, ()>>) -> Self {
        self.excluded.push(addresses.into());
        self
    }

    /// Makes [`closest`](Self::closest) match only addresses of the set, and as many of them as it
    /// can.
    #[must_use]
    pub fn inside(self) -> Self {
        Self { is_inside: true, ..self }
    }

    /// Makes [`closest`](Self::closest) spare this traffic first, and addresses only among equals.
    /// Several calls add up. It needs the feature `bigint`.
    #[cfg(feature = "bigint")]
    #[must_use]
    pub fn traffic(mut self, traffic: &Traffic<A>) -> Self {
        self.periods.push(traffic.clone());
        self
    }

    /// A short list that gives every address the label that `table` does, which may be a reference
    /// to a [`RangeMap`](crate::RangeMap), a [`Table`](crate::Table) or a [`TernaryTable`]. It is
    /// never longer than the smallest table of prefixes.
    ///
    /// For one label and no drop rules, it lists the largest patterns that are allowed and chooses
    /// the fewest of them by branch and bound, which proves small sets. Otherwise it anneals groups
    /// of addresses and their order in the list.
    ///
    /// # Cost
    /// O(nW) time and memory for n prefixes, and about [`effort`](Self::effort) steps on one
    /// thread. A ternary list is first cut into patterns that do not overlap, at the cost of a
    /// [`difference`](TernaryTable::difference). If those are too many to search, it comes back as
    /// it is.
    ///
    /// # Errors
    /// If the widths differ, the rules differ in more than 128 bits, or they overlap in too many
    /// ways.
    ///
    /// ```
    /// use tcam_masks::{Holes, RangeMap, Search, Width};
    ///
    /// // a b a b a b a c
    /// let map = RangeMap::from_ranges(Width::<u32>::new(3)?, (0..).zip("abababac".chars()).map(|(at, label)| (at..=at, label)))?;
    /// let best = Search::new().run(&map, Holes::Keep)?;
    /// assert_eq!(best.table().to_string(), "111 → c\n**1 → b\n*** → a\n");
    /// assert!(best.is_optimal());
    /// # Ok::<(), tcam_masks::Error>(())
    /// ```
    pub fn run<L: Ord + Clone>(
        &self,
        table: impl Into<TernaryTable<A, L>>,
        holes: Holes<L>,
    ) -> Result<Solution<A, L>, Error> {
        self.run_with(table, holes, |_| ControlFlow::Continue(()))
    }

    /// Like [`run`](Self::run), and calls `observer` now and then. If the observer breaks, the
    /// search returns the best list so far.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn run_with<L: Ord + Clone>(
        &self,
        table: impl Into<TernaryTable<A, L>>,
        holes: Holes<L>,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Solution<A, L>, Error> {
        let table = table.into();
        let labels = Labels::new(table.iter().map(|rule| &rule.label), &holes);
        let drop = if let Holes::Drop(drop) = &holes { Some(drop) } else { None };
        let numbered =
            table.iter().map(|rule| TernaryRule::new(rule.pattern.clone(), labels.id(&rule.label)));
        let (frame, meaning) =
            self.meaning(TernaryTable::new(table.width(), numbered)?, of_holes(&holes))?;
        let meaning = Meaning { may_drop: drop.is_some(), ..meaning };
        let found = shorten::run(
            &meaning,
            self.effort,
            &mut Monitor::planning(&mut observer, Stage::Local, self.effort),
        )?;

        let rule = |&(cube, id)| {
            let label = labels.get(id).or(drop).expect("only drop rules have no label");
            TernaryRule::new(frame.pattern(cube), label.clone())
        };
        Ok(Solution {
            table: TernaryTable::new(table.width(), found.list.iter().map(rule))?,
            lower_bound: found.lower_bound,
            is_optimal: found.lower_bound == found.list.len(),
            cost: Count::ZERO,
            harm: None,
        })
    }

    /// At most `rules` masks that match every address of `set`, and few others. The masks only
    /// accept, so their order does not matter. They are never further off than the best prefixes.
    ///
    /// It anneals groups of addresses, each of which gets the smallest mask that holds it. By
    /// chance, a higher limit can therefore end a little further off than a lower one.
    ///
    /// # Cost
    /// That of [`run`](Self::run), and of fitting prefixes.
    ///
    /// # Errors
    /// As for [`run`](Self::run). Also if `rules` is zero, or too few to spare the excluded
    /// addresses.
    ///
    /// ```
    /// use tcam_masks::{RangeMap, Search, Width};
    ///
    /// let set = RangeMap::from_addresses(Width::<u32>::new(4)?, [1u8, 5, 9, 14])?;
    /// let best = Search::new().closest(&set, 2)?;
    /// assert_eq!(Vec::from_iter(best.table().iter().map(|rule| rule.pattern.to_string())), ["**01", "1110"]);
    /// assert_eq!(best.cost(), 1.into());
    /// # Ok::<(), tcam_masks::Error>(())
    /// ```
    pub fn closest(
        &self,
        set: impl Into<TernaryTable<A, ()>>,
        rules: usize,
    ) -> Result<Solution<A, ()>, Error> {
        self.closest_with(set, rules, |_| ControlFlow::Continue(()))
    }

    /// Like [`closest`](Self::closest), with an observer as in [`run_with`](Self::run_with).
    ///
    /// # Errors
    /// As for [`closest`](Self::closest).
    pub fn closest_with(
        &self,
        set: impl Into<TernaryTable<A, ()>>,
        rules: usize,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Solution<A, ()>, Error> {
        if rules == 0 {
            return Err(Error::TooFewRules { needed: 1 });
        }
        let set = set.into().map_labels(|()| LISTED);
        let width = set.width();
        let (frame, set) = self.meaning(set, FREE)?;
        let request = Request { set, rules, is_inside: self.is_inside, traffic: None };
        #[cfg(feature = "bigint")]
        let (request, volume) = self.with_traffic(request, &frame, width)?;
        #[cfg(not(feature = "bigint"))]
        let volume = None::<f64>;
        // The stages report on lists of their own, which say nothing of the result.
        let mut observer = |mut progress: Progress| {
            progress.rule_count = rules;
            progress.lower_bound = progress.lower_bound.min(1);
            observer(progress)
        };
        let mut monitor = Monitor::planning(&mut observer, Stage::Local, self.effort);
        let found = closest::run(&request, self.effort, &mut monitor)?;

        let masks = found.cubes.iter().map(|&cube| TernaryRule::new(frame.pattern(cube), ()));
        let table = TernaryTable::new(width, masks)?;
        let listed = Count::total(found.listed.iter().map(|&cube| frame.pattern(cube).size()));
        Ok(Solution {
            cost: Count::total(table.counts()?).distance(&listed),
            harm: volume.map(|volume| found.harm / volume),
            table,
            lower_bound: found.lower_bound,
            is_optimal: found.is_optimal,
        })
    }

    /// The frame of `table`, and its meaning there below the exclusions.
    fn meaning(
        &self,
        table: TernaryTable<A, Id>,
        default: Id,
    ) -> Result<(Frame<A>, Meaning), Error> {
        for excluded in &self.excluded {
            table.width().check_same(excluded.width())?;
        }
        let excluded = self.excluded.iter().flatten().map(|rule| (&rule.pattern, UNMATCHED));
        let rules = excluded.chain(table.iter().map(|rule| (&rule.pattern, rule.label)));
        let labelled =
            rules.clone().filter(|(_, label)| *label != UNMATCHED).map(|(pattern, _)| pattern);
        let frame = Frame::new(table.width(), labelled, rules.clone().map(|(pattern, _)| pattern))?;
        let rules =
            rules.filter_map(|(pattern, label)| Some((frame.cube(pattern)?, label))).collect();
        let meaning = Meaning { width: frame.width(), rules, default, may_drop: false };
        Ok((frame, meaning))
    }

    /// Adds the traffic within the frame, if there is any, and returns the volume of all traffic.
    #[cfg(feature = "bigint")]
    fn with_traffic(
        &self,
        request: Request,
        frame: &Frame<A>,
        width: tcam_core::Width<A>,
    ) -> Result<(Request, Option<f64>), Error> {
        let Some(first) = self.periods.first() else { return Ok((request, None)) };
        width.check_same(first.width())?;
        let all = Traffic::sum(&self.periods)?;
        // The volumes are scaled up to 52 bits, so that little is lost when the part of a network
        // inside the frame is rounded down.
        let scale =
            all.volume().leading_zeros().saturating_sub(u64::BITS - f64::MANTISSA_DIGITS + 1);
        let mut rows = Vec::new();
        for (row, volume) in all.rows() {
            let row = crate::Pattern::from(row.clone());
            if let Some(cube) = frame.cube(&row) {
                let prefix = cube.pattern(frame.width()).to_prefix().expect("it stays a prefix");
                rows.push((
                    prefix,
                    (volume << scale).checked_shr(frame.halvings(&row)).unwrap_or(0),
                ));
            }
        }
        let traffic = Traffic::new(frame.width(), rows).ok();
        Ok((Request { traffic, ..request }, Some((all.volume() << scale) as f64)))
    }
}

impl<A: Word> Default for Search<A> {
    fn default() -> Self {
        Self::new()
    }
}
