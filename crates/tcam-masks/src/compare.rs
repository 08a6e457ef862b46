//! What is worked out from the cells of lists: where two differ, and one as ranges or without some
//! labels.

use alloc::vec::Vec;

use tcam_core::internal::Stack;
use tcam_core::{AddressRange, RangeMap, Word};
use tcam_ortc::Holes;

use crate::cells::{Cut, FREE, Id, UNMATCHED, Walk};
use crate::labels::{Labels, of_holes};
use crate::{Error, Pattern, TernaryRule, TernaryTable};

/// The most patterns that a list is cut into.
pub(crate) const MOST_CELLS: usize = 1 << 20;

/// The most ranges at which a list of so many `rules` is also tried as prefixes. A table of
/// prefixes has at most two for each rule.
pub fn most_ranges(rules: usize) -> usize {
    2 * rules + (1 << 16)
}

/// Some addresses, and the labels that two lists give them.
type Difference<'a, A, L> = (Pattern<A>, Option<&'a L>, Option<&'a L>);

impl<A: Word, L> TernaryTable<A, L> {
    /// An address to which `other` gives another label, or `None` if the two lists mean the same.
    ///
    /// With [`Holes::Drop`], that label is the same as no match. With [`Holes::Ignore`], only the
    /// addresses that this list matches count.
    ///
    /// # Cost
    /// It fixes one bit at a time, and passes over every pattern in which the lists have the same
    /// rules left. That takes O(nW) steps for prefixes, and about as many for a table and its
    /// shortened list. In general the problem is coNP-complete, so it gives up after O(nW) steps
    /// and a fixed allowance of about a second.
    ///
    /// # Errors
    /// If the widths differ, or it gives up.
    ///
    /// ```
    /// use tcam_masks::{Holes, TernaryRule, TernaryTable, Width};
    ///
    /// let list = |patterns: &[&str]| {
    ///     let rules = patterns.iter().map(|text| TernaryRule::new(text.parse().unwrap(), ()));
    ///     TernaryTable::new(Width::<u32>::new(3)?, rules)
    /// };
    /// let odd = list(&["**1"])?;
    /// assert_eq!(odd.difference(&list(&["0*1", "1*1"])?, Holes::Keep)?, None);
    /// assert_eq!(odd.difference(&list(&["0*1", "101"])?, Holes::Keep)?, Some(0b111));
    /// # Ok::<(), tcam_masks::Error>(())
    /// ```
    pub fn difference(&self, other: &Self, holes: Holes<L>) -> Result<Option<A>, Error>
    where
        L: Ord,
    {
        let first = self.differences(other, holes)?.next().transpose()?;
        Ok(first.map(|(pattern, ..)| pattern.value()))
    }

    /// All addresses on which the lists have a [`difference`](Self::difference), as patterns that
    /// do not overlap, each with its label in this list and in `other`. If it gives up, the last
    /// item is an error.
    ///
    /// # Errors
    /// If the widths differ.
    pub fn differences<'a>(
        &'a self,
        other: &'a Self,
        holes: Holes<L>,
    ) -> Result<impl Iterator<Item = Result<Difference<'a, A, L>, Error>>, Error>
    where
        L: Ord,
    {
        let width = self.width();
        width.check_same(other.width())?;
        let labels = Labels::new(self.iter().chain(other).map(|rule| &rule.label), &holes);
        let mut walk = Walk::new(width.bits(), Cut::Differences, [of_holes(&holes), UNMATCHED]);
        for (side, list) in [self, other].into_iter().enumerate() {
            for TernaryRule { pattern, label } in list {
                walk.push(side, &pattern.value(), &pattern.mask(), labels.id(label));
            }
        }
        Ok(core::iter::from_fn(move || {
            let cell = walk.next().transpose()?;
            Some(
                cell.map(|[own, others]| {
                    (walk.pattern(width), labels.get(own), labels.get(others))
                }),
            )
        }))
    }

    /// The same function as ranges, unless it has more than `most` of them. One rule can have 2^(W
    /// − 1).
    ///
    /// # Errors
    /// If it is given up, as a [`difference`](Self::difference) is.
    pub fn to_ranges(&self, most: usize) -> Result<Option<RangeMap<A, &L>>, Error>
    where
        L: Ord,
    {
        let labels = Labels::new(self.iter().map(|rule| &rule.label), &Holes::Keep);
        let mut walk = Walk::new(self.width().bits(), Cut::Prefixes, [FREE, UNMATCHED]);
        for TernaryRule { pattern, label } in self {
            walk.push(0, &pattern.value(), &pattern.mask(), labels.id(label));
        }
        let mut ranges: Vec<(AddressRange<A>, &L)> = Vec::new();
        while let Some([id, _]) = walk.next()? {
            let label = labels.get(id).expect("the others are free");
            let cell = walk.pattern(self.width()).to_prefix().expect("it is cut so");
            let goes_on = |(range, own): &mut (AddressRange<A>, &L)| {
                *own == label && range.last().plus(&A::from(1)) == cell.first()
            };
            let first =
                ranges.pop_last_if(goes_on).map_or(cell.first(), |(range, _)| range.first());
            ranges.push((AddressRange::new(first, cell.last())?, label));
            if ranges.len() > most {
                return Ok(None);
            }
        }
        Ok(Some(RangeMap::from_sorted(self.width(), ranges)))
    }

    /// The list with new labels, in which the addresses that get `None` are unmatched. If such a
    /// rule stands above others, those are cut into patterns that do not overlap.
    ///
    /// # Errors
    /// If that takes over a million patterns, or is given up as a [`difference`](Self::difference)
    /// is.
    pub fn filter_map_labels<M: Clone>(
        &self,
        relabel: impl FnMut(&L) -> Option<M>,
    ) -> Result<TernaryTable<A, M>, Error> {
        let labels = Vec::from_iter(self.iter().map(|rule| &rule.label).map(relabel));
        let uncut = labels.iter().take_while(|label| label.is_some()).count();
        let mut rules = Vec::new();
        let mut walk = Walk::new(self.width().bits(), Cut::All, [FREE, UNMATCHED]);
        for (at, (TernaryRule { pattern, .. }, label)) in self.iter().zip(&labels).enumerate() {
            match label {
                Some(label) if at < uncut => {
                    rules.push(TernaryRule::new(pattern.clone(), label.clone()))
                }
                Some(_) => walk.push(0, &pattern.value(), &pattern.mask(), at as Id),
                None => walk.push(0, &pattern.value(), &pattern.mask(), FREE),
            }
        }
        while let Some([at, _]) = walk.next()? {
            if rules.len() > MOST_CELLS + self.len() {
                return Err(Error::TooEntangled { rules: self.len() });
            }
            let label = labels[at as usize].clone().expect("the others are free");
            rules.push(TernaryRule::new(walk.pattern(self.width()), label));
        }
        TernaryTable::new(self.width(), rules)
    }
}
