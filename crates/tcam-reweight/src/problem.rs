//! The old table, and who must give and who must take.

use tcam_core::{AddressRange, Count, Partition, RangeMap, Table, Target, Word};

pub(crate) struct Problem<A: Word> {
    /// The old target of each address, unless it had none or that one has left.
    pub(crate) old: RangeMap<A, Target>,
    /// The addresses that each target had.
    pub(crate) had: Vec<Count<A>>,
    /// Whether each target grows.
    pub(crate) takes: Vec<bool>,
    pub(crate) least_moved: Count<A>,
}

impl<A: Word> Problem<A> {
    pub(crate) fn new(old: &Table<A, Target>, new: &Partition<A>) -> Self {
        let mut had = vec![Count::default(); new.targets().len()];
        let old = RangeMap::from(old)
            .filter_map_labels(|target| Some(*target).filter(|target| target.index() < had.len()));
        for (range, target) in old.ranges() {
            had[target.index()] = sum([had[target.index()].clone(), range.size()]);
        }
        let takes = new.parts().zip(&had).map(|(part, had)| part > *had).collect();
        let least_moved =
            sum(new.parts().zip(&had).filter_map(|(part, had)| part.checked_sub(had)));
        Self { old, had, takes, least_moved }
    }

    pub(crate) fn moved(&self, table: &Table<A, Target>) -> Count<A> {
        let new = RangeMap::from(table);
        sum(self
            .old
            .differences(&new)
            .expect("the widths are the same")
            .map(|other| other.range.size()))
    }

    /// How many moves beyond the least an address makes necessary if it goes from `old` to `new`:
    /// one if a target that shrinks gains it, and one if a target that grows loses it.
    pub(crate) fn waste(&self, old: Option<Target>, new: Target) -> f64 {
        let is_lost = old.is_some_and(|old| self.takes[old.index()]);
        let wasted = u8::from(is_lost) + u8::from(!self.takes[new.index()]);
        if old == Some(new) { 0.0 } else { wasted.into() }
    }

    /// Calls `visit` with the ends and the old target of each stretch of `first..=last`.
    pub(crate) fn each_piece(
        &self,
        mut first: A,
        last: &A,
        mut visit: impl FnMut(A, A, Option<Target>),
    ) {
        let (ranges, one) = (self.old.as_slice(), A::from(1));
        let later: &[(AddressRange<A>, Target)] =
            &ranges[ranges.partition_point(|(range, _)| range.last() < first)..];
        for (range, target) in later.iter().take_while(|(range, _)| range.first() <= *last) {
            if first < range.first() {
                visit(
                    std::mem::replace(&mut first, range.first()),
                    range.first().minus(&one),
                    None,
                );
            }
            if range.last() >= *last {
                return visit(first, last.clone(), Some(*target));
            }
            visit(
                std::mem::replace(&mut first, range.last().plus(&one)),
                range.last(),
                Some(*target),
            );
        }
        visit(first, last.clone(), None);
    }
}

fn sum<A: Word>(counts: impl IntoIterator<Item = Count<A>>) -> Count<A> {
    counts.into_iter().fold(Count::default(), |sum, count| {
        sum.checked_add(&count).expect("the addresses are different ones")
    })
}
