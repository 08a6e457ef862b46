mod directory;

use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt;
use core::ops::RangeInclusive;

use self::directory::Directory;
use crate::internal::Cache;
use crate::{AddressRange, Error, Table, Width, Word};

/// A function from addresses to labels, held as disjoint ranges. It may leave holes.
///
/// Touching ranges with one label are joined, so two maps are equal exactly when they are the same
/// function.
///
/// ```
/// use tcam_core::{AddressRange, RangeMap, Width};
///
/// let (low, high) = (AddressRange::new(0u32, 2)?, AddressRange::new(3, 5)?);
/// let map = RangeMap::new(Width::new(3)?, [(high, 'a'), (low, 'a')])?;
/// assert_eq!(map.len(), 1);
/// assert_eq!((map.lookup(&5), map.lookup(&6)), (Some(&'a'), None));
/// # Ok::<(), tcam_core::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct RangeMap<A: Word, L> {
    width: Width<A>,
    ranges: Vec<(AddressRange<A>, L)>,
    directory: Cache<Directory<A>>,
}

/// Addresses on which two maps disagree, from [`RangeMap::differences`].
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Difference<'a, A, L> {
    /// The addresses.
    pub range: AddressRange<A>,
    /// Their label in the first map, or `None` in a hole.
    pub left: Option<&'a L>,
    /// Their label in the second map, or `None` in a hole.
    pub right: Option<&'a L>,
}

impl<A: Word, L: PartialEq> RangeMap<A, L> {
    /// A map of the given ranges, in any order. It takes O(n) time if they are sorted.
    ///
    /// # Errors
    /// If two ranges overlap, or one leaves the address space.
    pub fn new(
        width: Width<A>,
        ranges: impl IntoIterator<Item = (AddressRange<A>, L)>,
    ) -> Result<Self, Error> {
        Self::from_unsorted(width, ranges.into_iter().collect())
    }

    // This is apart from `new`, so that the sort is not compiled again for each kind of iterator.
    fn from_unsorted(
        width: Width<A>,
        mut ranges: Vec<(AddressRange<A>, L)>,
    ) -> Result<Self, Error> {
        ranges.sort_unstable_by_key(|(range, _)| range.first());
        if let Some(pair) = ranges.windows(2).find(|pair| pair[1].0.first() <= pair[0].0.last()) {
            return Err(Error::Overlap { address: pair[1].0.first().to_string() });
        }
        if let Some((range, _)) = ranges.last() {
            width.check_address(&range.last())?;
        }
        ranges.dedup_by(|next, kept| next.1 == kept.1 && kept.0.absorb(&next.0));
        Ok(Self::from_sorted(width, ranges))
    }

    /// Like [`new`](Self::new), for ranges that are written `first..=last`.
    ///
    /// ```
    /// use tcam_core::{RangeMap, Width};
    ///
    /// let ports = RangeMap::from_ranges(Width::PORT, [(80..=80, "web"), (1024..=65535, "user")])?;
    /// assert_eq!(ports.lookup(&8080), Some(&"user"));
    /// # Ok::<(), tcam_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`new`](Self::new), and if a range ends before it starts.
    pub fn from_ranges(
        width: Width<A>,
        ranges: impl IntoIterator<Item = (RangeInclusive<A>, L)>,
    ) -> Result<Self, Error> {
        let mut checked = Vec::new();
        for (range, label) in ranges {
            checked.push((range.try_into()?, label));
        }
        Self::new(width, checked)
    }

    /// The same ranges under new labels. Where `relabel` returns `None` they become a hole.
    pub fn filter_map_labels<M: PartialEq>(
        &self,
        mut relabel: impl FnMut(&L) -> Option<M>,
    ) -> RangeMap<A, M> {
        let ranges = self.ranges().filter_map(|(range, label)| Some((range, relabel(label)?)));
        RangeMap::new(self.width, ranges).expect("the ranges are those of a valid map")
    }

    /// The same map with holes where `other` has labels, in O(n) time.
    ///
    /// ```
    /// use tcam_core::{AddressRange, RangeMap, Width};
    ///
    /// let map = RangeMap::new(Width::IPV4, [(AddressRange::new(0, 9)?, 'a')])?;
    /// let rest = map.without(&RangeMap::new(Width::IPV4, [(AddressRange::new(3, 4)?, ())])?)?;
    /// assert_eq!((rest.len(), rest.lookup(&4), rest.lookup(&5)), (2, None, Some(&'a')));
    /// # Ok::<(), tcam_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the widths differ.
    pub fn without<M>(&self, other: &RangeMap<A, M>) -> Result<Self, Error>
    where
        L: Clone,
    {
        let kept = self.overlay(other)?.filter(|(_, _, theirs)| theirs.is_none());
        let ranges = kept.filter_map(|(range, ours, _)| Some((range, ours?.clone())));
        Ok(Self::from_sorted(self.width, ranges.collect()))
    }

    /// The longest ranges on which two maps disagree, in address order, in O(n) time.
    ///
    /// # Errors
    /// If the widths differ.
    pub fn differences<'a>(
        &'a self,
        other: &'a Self,
    ) -> Result<impl Iterator<Item = Difference<'a, A, L>>, Error> {
        let pieces = self.overlay(other)?.filter(|(_, left, right)| left != right);
        Ok(pieces.map(|(range, left, right)| Difference { range, left, right }))
    }

    /// The whole address space in the longest ranges on which neither map changes, with their
    /// labels.
    #[doc(hidden)]
    #[allow(clippy::type_complexity, reason = "a name would be one more public item")]
    pub fn overlay<'a, M>(
        &'a self,
        other: &'a RangeMap<A, M>,
    ) -> Result<impl Iterator<Item = (AddressRange<A>, Option<&'a L>, Option<&'a M>)>, Error> {
        self.width.check_same(other.width)?;
        let end = self.width.last_address();
        let mut left = &self.ranges[..];
        let mut right = &other.ranges[..];
        let mut next = Some(A::ZERO);
        Ok(core::iter::from_fn(move || {
            let first = next.take()?;
            let (left, left_last) = stretch_at(&mut left, &first, &end);
            let (right, right_last) = stretch_at(&mut right, &first, &end);
            let last = left_last.min(right_last);
            next = (last < end).then(|| last.plus(&A::from(1)));
            Some((AddressRange::between(first, last), left, right))
        }))
    }
}

impl<A: Word> RangeMap<A, ()> {
    /// The set of these addresses, which may repeat and come in any order. They may be of a
    /// narrower type than the word.
    ///
    /// ```
    /// use tcam_core::{RangeMap, Width};
    ///
    /// let set = RangeMap::from_addresses(Width::PORT, [443u16, 80, 81, 80])?;
    /// assert_eq!(set, RangeMap::from_ranges(Width::PORT, [(80..=81, ()), (443..=443, ())])?);
    /// # Ok::<(), tcam_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If an address exceeds the width.
    pub fn from_addresses(
        width: Width<A>,
        addresses: impl IntoIterator<Item = impl Into<A>>,
    ) -> Result<Self, Error> {
        let mut addresses = Vec::from_iter(addresses.into_iter().map(Into::into));
        addresses.sort_unstable();
        addresses.dedup();
        Self::from_ranges(
            width,
            addresses.into_iter().map(|address| (address.clone()..=address, ())),
        )
    }

    /// The addresses that any of the `sets` has, in O(n log n) time for n ranges.
    ///
    /// # Errors
    /// If a set has another width.
    pub fn union(width: Width<A>, sets: &[&Self]) -> Result<Self, Error> {
        let mut ranges = Vec::new();
        for set in sets {
            width.check_same(set.width)?;
            ranges.extend(set.ranges.iter().map(|(range, ())| range.clone()));
        }
        ranges.sort();
        let mut disjoint: Vec<(AddressRange<A>, ())> = Vec::new();
        for range in ranges {
            match disjoint.last_mut() {
                Some((before, ())) if range.first() <= before.last() => {
                    *before =
                        AddressRange::between(before.first(), before.last().max(range.last()));
                }
                _ => disjoint.push((range, ())),
            }
        }
        Self::new(width, disjoint)
    }
}

/// The label at `address` and the last address that it, or the hole, reaches. Drops passed ranges.
fn stretch_at<'a, A: Word, L>(
    ranges: &mut &'a [(AddressRange<A>, L)],
    address: &A,
    end: &A,
) -> (Option<&'a L>, A) {
    if ranges.first().is_some_and(|(range, _)| range.last() < *address) {
        *ranges = &ranges[1..];
    }
    match ranges.first() {
        Some((range, label)) if range.contains(address) => (Some(label), range.last()),
        Some((range, _)) => (None, range.first().minus(&A::from(1))),
        None => (None, end.clone()),
    }
}

impl<A: Word, L> RangeMap<A, L> {
    /// For callers that know the ranges to be within the width, in order, disjoint and joined.
    #[doc(hidden)]
    pub fn from_sorted(width: Width<A>, ranges: Vec<(AddressRange<A>, L)>) -> Self {
        debug_assert!(ranges.is_sorted_by(|a, b| a.0.last() < b.0.first()));
        Self { width, ranges, directory: Cache::default() }
    }

    /// The width of the address space.
    pub fn width(&self) -> Width<A> {
        self.width
    }

    /// The number of ranges.
    pub fn len(&self) -> usize {
        self.ranges.len()
    }

    /// Whether no address has a label.
    pub fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    /// The ranges with their labels, in address order.
    pub fn ranges(&self) -> impl ExactSizeIterator<Item = (AddressRange<A>, &L)> + Clone {
        self.ranges.iter().map(|(range, label)| (range.clone(), label))
    }

    /// Iterates over [`as_slice`](Self::as_slice).
    pub fn iter(&self) -> core::slice::Iter<'_, (AddressRange<A>, L)> {
        self.ranges.iter()
    }

    /// The ranges with their labels, as a slice in address order.
    pub fn as_slice(&self) -> &[(AddressRange<A>, L)] {
        &self.ranges
    }

    /// The label of `address`, in O(log n) time, and in a few steps on real tables.
    ///
    /// The first look-up in a map of more than 64 ranges makes an index, in O(n) time and memory.
    #[inline]
    pub fn lookup(&self, address: &A) -> Option<&L> {
        let directory = || Directory::new(&self.ranges, |(range, _)| range.last());
        let near = match self.len() {
            count if directory::suits(count) => self.directory.get_or_make(directory).near(address),
            count => 0..count,
        };
        let index =
            near.start + self.ranges[near].partition_point(|(range, _)| range.last() < *address);
        self.ranges.get(index).filter(|(range, _)| range.contains(address)).map(|(_, label)| label)
    }
}

impl<A: Word, L> IntoIterator for RangeMap<A, L> {
    type Item = (AddressRange<A>, L);
    type IntoIter = alloc::vec::IntoIter<(AddressRange<A>, L)>;

    fn into_iter(self) -> Self::IntoIter {
        self.ranges.into_iter()
    }
}

impl<'a, A: Word, L> IntoIterator for &'a RangeMap<A, L> {
    type Item = &'a (AddressRange<A>, L);
    type IntoIter = core::slice::Iter<'a, (AddressRange<A>, L)>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<A: Word, L: fmt::Debug> fmt::Debug for RangeMap<A, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RangeMap")
            .field("width", &self.width)
            .field("ranges", &self.ranges)
            .finish()
    }
}

impl<A: Word, L: PartialEq + Clone> From<&Table<A, L>> for RangeMap<A, L> {
    fn from(table: &Table<A, L>) -> Self {
        let ranges = table.ranges().map(|(range, label)| (range, label.clone())).collect();
        Self::from_sorted(table.width(), ranges)
    }
}
