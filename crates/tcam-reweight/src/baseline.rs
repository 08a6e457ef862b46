//! What a new table is compared with: the old targets of the addresses, and which targets grow.

use tcam_core::{Count, Partition, RangeMap, Table, Target, Word};

/// Consecutive addresses that had one target, or none.
pub(crate) struct Piece<A> {
    pub(crate) first: A,
    pub(crate) last: A,
    pub(crate) old: Option<Target>,
}

pub(crate) struct Baseline<A: Word> {
    /// The old target of each address, unless it had none or that target has left.
    pub(crate) old: RangeMap<A, Target>,
    /// The number of addresses that each target had.
    pub(crate) had: Vec<Count<A>>,
    /// Whether each target's new part is larger than that.
    pub(crate) grows: Vec<bool>,
    /// What the growing targets gain. Every table for the new parts moves at least as many
    /// addresses.
    pub(crate) least_moved: Count<A>,
}

impl<A: Word> Baseline<A> {
    pub(crate) fn new(old: &Table<A, Target>, new: &Partition<A>) -> Self {
        let targets = new.targets().len();
        let staying = |target: &Target| (target.index() < targets).then_some(*target);
        let old = RangeMap::from(old).filter_map_labels(staying);
        let mut had = vec![Count::ZERO; targets];
        for (range, target) in old.ranges() {
            had[target.index()] = Count::total([had[target.index()].clone(), range.size()]);
        }
        let grows = new.parts().zip(&had).map(|(part, had)| part > *had).collect();
        let gains = new.parts().zip(&had).filter_map(|(part, had)| part.checked_sub(had));
        let least_moved = Count::total(gains);
        Self { old, had, grows, least_moved }
    }

    /// The number of addresses to which `table` gives another target than they had.
    pub(crate) fn moved(&self, table: &Table<A, Target>) -> Count<A> {
        let new = RangeMap::from(table);
        let differences = self.old.differences(&new).expect("the widths are the same");
        Count::total(differences.map(|difference| difference.range.size()))
    }

    /// The *waste* of an address that goes from `old` to `new`: how many moves beyond the least it
    /// makes necessary.
    ///
    /// A growing target that loses the address must gain another, which is one move more. A target
    /// that gains the address without growing must lose another, which is also one more.
    pub(crate) fn waste(&self, old: Option<Target>, new: Target) -> f64 {
        if old == Some(new) {
            return 0.0;
        }
        let is_missed = old.is_some_and(|old| self.grows[old.index()]);
        let is_unwanted = !self.grows[new.index()];
        f64::from(u8::from(is_missed) + u8::from(is_unwanted))
    }

    /// What it adds to the waste if an address that was `old`'s goes from one target to another.
    pub(crate) fn added_waste(&self, old: Option<Target>, from: Target, to: Target) -> f64 {
        self.waste(old, to) - self.waste(old, from)
    }

    /// The addresses from `first` through `last`, cut where their old target changes.
    pub(crate) fn pieces(&self, first: A, last: A) -> impl Iterator<Item = Piece<A>> {
        let ranges = self.old.as_slice();
        let mut later = &ranges[ranges.partition_point(|(range, _)| range.last() < first)..];
        let mut next = Some(first);
        std::iter::from_fn(move || {
            let first = next.take()?;
            let (end, old) = match later.first() {
                None => (last.clone(), None),
                Some((range, _)) if first < range.first() => {
                    (range.first().minus(&A::from(1)), None)
                }
                Some((range, target)) => {
                    later = &later[1..];
                    (range.last(), Some(*target))
                }
            };
            next = (end < last).then(|| end.plus(&A::from(1)));
            Some(Piece { first, last: if end < last { end } else { last.clone() }, old })
        })
    }
}
