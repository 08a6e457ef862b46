//! Measured traffic, and the shares of it that a table gives its labels.

use alloc::collections::{BTreeMap, BinaryHeap};
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::net::{Ipv4Addr, Ipv6Addr};

use crate::internal::floats::power_of_two;
use crate::{Error, Prefix, Table, Width, Word};

/// The parts into which a cross-validation deals the clients of a single period.
const FOLDS: u64 = 4;

/// The traffic of one period, such as a day: how much came from each address or network.
///
/// A *volume* may count bytes, packets or requests. A single address is a *client*, which may not
/// come again. A wider prefix is a *total*, such as a switch's counter, and its volume is taken to
/// be spread evenly over its addresses.
///
/// ```
/// use tcam_core::{Rule, Table, Traffic, Width};
///
/// let width = Width::<u32>::new(2)?;
/// let traffic = Traffic::from_addresses(width, [(0, 5), (3, 1), (0, 2)])?;
/// let table = Table::new(width, [Rule::new("0*".parse()?, 'a'), Rule::new("**".parse()?, 'b')])?;
/// assert_eq!(table.shares(&traffic)?, [(&'a', 0.875), (&'b', 0.125)].into());
/// # Ok::<(), tcam_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Traffic<A: Word> {
    width: Width<A>,
    /// In address order, each prefix once, and no volume is zero.
    rows: Vec<(Prefix<A>, u64)>,
    volume: u64,
    pub(crate) is_totals: bool,
}

impl<A: Word> Traffic<A> {
    /// The traffic of these prefixes, in any order and in O(n log n) time. Rows that repeat or nest
    /// add up.
    ///
    /// # Errors
    /// If a prefix has another width, or the volumes sum to zero or to more than a `u64` holds.
    pub fn new(
        width: Width<A>,
        rows: impl IntoIterator<Item = (Prefix<A>, u64)>,
    ) -> Result<Self, Error> {
        let mut rows = Vec::from_iter(rows);
        let mut volume: u64 = 0;
        for (prefix, own) in &rows {
            width.check_same(prefix.width())?;
            volume = volume.checked_add(*own).ok_or(Error::TooMuchTraffic)?;
        }
        if volume == 0 {
            return Err(Error::NoTraffic);
        }
        rows.retain(|(_, own)| *own > 0);
        rows.sort_unstable();
        rows.dedup_by(|next, kept| {
            let is_repeated = next.0 == kept.0;
            kept.1 += if is_repeated { next.1 } else { 0 };
            is_repeated
        });
        rows.shrink_to_fit();
        Ok(Self { width, rows, volume, is_totals: false })
    }

    /// Like [`new`](Self::new), for single addresses.
    ///
    /// # Errors
    /// As for [`new`](Self::new), and if an address exceeds the width.
    pub fn from_addresses(
        width: Width<A>,
        rows: impl IntoIterator<Item = (A, u64)>,
    ) -> Result<Self, Error> {
        let mut prefixes = Vec::new();
        for (address, volume) in rows {
            prefixes.push((Prefix::new(width, address, width.bits())?, volume));
        }
        Self::new(width, prefixes)
    }

    /// The traffic of several periods together. It is totals if each of them is.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn sum<'a>(periods: impl IntoIterator<Item = &'a Self>) -> Result<Self, Error> {
        let periods = Vec::from_iter(periods);
        let (width, volume) = check_periods(&periods)?;
        let mut rows = Vec::new();
        merge_periods(&periods, &mut |prefix, volumes| {
            rows.push((prefix.clone(), volumes.iter().map(|(_, volume)| volume).sum()));
        });
        Ok(Self { width, rows, volume, is_totals: periods.iter().all(|period| period.is_totals) })
    }

    /// What a fit to these `periods` can be expected to cost in a later one, by cross-validation.
    ///
    /// `trial` makes the same fit to some seen periods, of which there may be none, and returns its
    /// cost on unseen traffic, as a share of that. Of several periods, the last is unseen. The rows
    /// of a single period are dealt into four folds, each of which is unseen in turn, as if no
    /// client came again. A single period of totals is expected to repeat, so it is both seen and
    /// unseen.
    ///
    /// # Errors
    /// If there is no period, or `trial` fails.
    ///
    /// ```
    /// use tcam_core::{Error, Traffic, Width};
    ///
    /// // A filter that admits only the clients that it has seen turns every new one away.
    /// let turned_away = |seen: &[Traffic<u32>], unseen: &Traffic<u32>| {
    ///     let is_known = |row: &(_, u64)| seen.iter().any(|day| day.rows().contains(row));
    ///     let new = unseen.rows().iter().filter(|row| !is_known(row));
    ///     Ok::<_, Error>(new.count() as f64 / unseen.rows().len() as f64)
    /// };
    /// let day = |first| Traffic::from_addresses(Width::IPV4, (first..first + 8).map(|at| (at, 1)));
    /// assert_eq!(Traffic::cross_validate(&[day(0)?, day(2)?], turned_away)?, 0.25);
    /// assert_eq!(Traffic::cross_validate(&[day(0)?], turned_away)?, 1.0);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn cross_validate<E: From<Error>>(
        periods: &[Self],
        mut trial: impl FnMut(&[Self], &Self) -> Result<f64, E>,
    ) -> Result<f64, E> {
        let (last, earlier) = periods.split_last().ok_or(Error::NoTraffic)?;
        if !earlier.is_empty() {
            return trial(earlier, last);
        } else if !last.rows.iter().any(|(prefix, _)| last.is_client(prefix)) {
            return trial(periods, last);
        }
        let mut cost = 0.0;
        for fold in 0..FOLDS {
            let Some(unseen) = last.filtered(&|prefix| fold_of(prefix) == fold) else { continue };
            let seen = last.filtered(&|prefix| fold_of(prefix) != fold);
            cost += trial(seen.as_slice(), &unseen)? * unseen.volume as f64;
        }
        Ok(cost / last.volume as f64)
    }

    /// The traffic of the rows that pass a test, unless none does.
    fn filtered(&self, passes: &dyn Fn(&Prefix<A>) -> bool) -> Option<Self> {
        let rows = self.rows.iter().filter(|(prefix, _)| passes(prefix));
        Self::new(self.width, rows.cloned()).ok()
    }

    /// Says that single values are totals too, as the buckets of a hash are. A later period is then
    /// expected to have the same volumes, and not other clients.
    #[must_use]
    pub fn into_totals(self) -> Self {
        Self { is_totals: true, ..self }
    }

    /// The width of the address space.
    pub fn width(&self) -> Width<A> {
        self.width
    }

    /// The sum of all volumes, which is positive.
    pub fn volume(&self) -> u64 {
        self.volume
    }

    /// The prefixes that have traffic, with their volumes, in address order.
    pub fn rows(&self) -> &[(Prefix<A>, u64)] {
        &self.rows
    }

    /// Whether a row for `prefix` is a client, and not a total.
    pub fn is_client(&self, prefix: &Prefix<A>) -> bool {
        !self.is_totals && prefix.level() == 0
    }
}

impl Traffic<u32> {
    /// The traffic of these IPv4 clients, each with its volume.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn from_ipv4(clients: impl IntoIterator<Item = (Ipv4Addr, u64)>) -> Result<Self, Error> {
        Self::from_addresses(Width::IPV4, clients.into_iter().map(|row| (row.0.into(), row.1)))
    }
}

impl Traffic<u128> {
    /// The traffic of these IPv6 clients, each with its volume.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn from_ipv6(clients: impl IntoIterator<Item = (Ipv6Addr, u64)>) -> Result<Self, Error> {
        Self::from_addresses(Width::IPV6, clients.into_iter().map(|row| (row.0.into(), row.1)))
    }
}

/// The fold of a row in a cross-validation. It is a hash, so that neighbors are dealt
/// independently.
fn fold_of<A: Word>(prefix: &Prefix<A>) -> u64 {
    /// An odd number with irregular bits: 2^64 divided by the golden ratio.
    const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;
    let mut hash = 0;
    for limb in [prefix.first().limb(1), prefix.first().limb(0), 0] {
        hash = (hash ^ limb).wrapping_mul(MIXER);
        hash ^= hash >> 32;
    }
    hash % FOLDS
}

/// The width that the `periods` share, and the sum of their volumes.
///
/// # Errors
/// If there is none, the widths differ, or the sum is more than a `u64` holds.
pub fn check_periods<A: Word>(periods: &[&Traffic<A>]) -> Result<(Width<A>, u64), Error> {
    let width = periods.first().ok_or(Error::NoTraffic)?.width;
    let mut volume: u64 = 0;
    for period in periods {
        width.check_same(period.width)?;
        volume = volume.checked_add(period.volume).ok_or(Error::TooMuchTraffic)?;
    }
    Ok((width, volume))
}

/// The index and the volume of each period that has a row for some prefix.
type Volumes = [(usize, u64)];

/// Visits each prefix that any of the `periods` has, in address order and without a copy of the
/// rows.
pub fn merge_periods<A: Word>(
    periods: &[&Traffic<A>],
    visit: &mut dyn FnMut(&Prefix<A>, &Volumes),
) {
    // The heap has the next row of each period, with the period's index and the row's.
    let next = |period: usize, row: usize| {
        let (prefix, _) = periods[period].rows.get(row)?;
        Some(Reverse((prefix, period, row)))
    };
    let mut heap = BinaryHeap::from_iter((0..periods.len()).filter_map(|period| next(period, 0)));
    let mut volumes = Vec::new();
    while let Some(Reverse((prefix, period, row))) = heap.pop() {
        volumes.push((period, periods[period].rows[row].1));
        heap.extend(next(period, row + 1));
        if heap.peek().is_none_or(|Reverse((following, ..))| *following != prefix) {
            visit(prefix, &volumes);
            volumes.clear();
        }
    }
}

impl<A: Word, L: Ord> Table<A, L> {
    /// The share of `traffic` that each label gets. A label without traffic is left out, and so is
    /// the traffic that no rule matches.
    ///
    /// # Cost
    /// O(log n) time for each row, and O(1) more for each range that a row's network meets.
    ///
    /// # Errors
    /// If the widths differ.
    pub fn shares(&self, traffic: &Traffic<A>) -> Result<BTreeMap<&L, f64>, Error> {
        self.width().check_same(traffic.width)?;
        let ranges = Vec::from_iter(self.ranges());
        let mut volumes = BTreeMap::new();
        for (row, volume) in &traffic.rows {
            let start = ranges.partition_point(|(range, _)| range.last() < row.first());
            let met = ranges[start..].iter().take_while(|(range, _)| range.first() <= row.last());
            for (range, label) in met {
                let span = range.last().min(row.last()).minus(&range.first().max(row.first()));
                *volumes.entry(*label).or_default() += *volume as f64 * part_of_block(&span, row);
            }
        }
        for volume in volumes.values_mut() {
            *volume /= traffic.volume as f64;
        }
        Ok(volumes)
    }
}

/// What part of `block` a range is whose last address lies `span` above its first.
fn part_of_block<A: Word>(span: &A, block: &Prefix<A>) -> f64 {
    let dropped = span.bit_len().saturating_sub(u64::BITS);
    let size = span.down(dropped).limb(0) as f64 + 1.0;
    size * power_of_two((i64::from(dropped) - i64::from(block.level())).max(-1000))
}
