//! The specification of a search: the label that each address of the [frame](crate::frame) must
//! get.

use alloc::vec::Vec;

use tcam_core::{AddressRange, RangeMap, Width};
use tcam_ortc::{Constraints, Holes};

use crate::Error;
use crate::cells::{Cut, FREE, Id, UNMATCHED, Walk};
use crate::compare::MOST_CELLS;
use crate::cube::Cube;

/// Rules of which the first that matches wins.
pub(crate) type List = Vec<(Cube<u128>, Id)>;

/// Ranges with their first and last addresses, in order.
pub(crate) type Ranges = Vec<(u128, u128, Id)>;

/// A piece of the address space that a search never divides. All its addresses must get the same
/// label, and in the list that the search starts from, the same rule wins them.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Atom {
    pub(crate) cube: Cube<u128>,
    pub(crate) label: Id,
    /// The position of that rule, unless none matches.
    pub(crate) rule: Option<usize>,
}

pub(crate) struct Meaning {
    pub(crate) width: Width<u128>,
    /// The label that each address must get, with `default` for those that no rule matches.
    pub(crate) rules: List,
    pub(crate) default: Id,
    /// Whether a result may have rules that stand for no match.
    pub(crate) may_drop: bool,
}

impl Meaning {
    fn walk(&self, cut: Cut, beside: &List) -> Walk {
        // On the right side, each rule is labelled with its position, counted from 1.
        let mut walk = Walk::new(self.width.bits(), cut, [self.default, UNMATCHED]);
        for (cube, label) in &self.rules {
            walk.push(0, &cube.value, &cube.mask, *label);
        }
        for (number, (cube, _)) in (1..).zip(beside) {
            walk.push(1, &cube.value, &cube.mask, number);
        }
        walk
    }

    /// Whether each rule is a prefix.
    pub(crate) fn has_only_prefixes(&self) -> bool {
        let is_prefix = |cube: Cube<u128>| {
            (self.width.last_address() ^ cube.mask).wrapping_add(1).count_ones() <= 1
        };
        self.rules.iter().all(|(cube, _)| is_prefix(*cube))
    }

    /// The addresses that are not free, cut along the rules of `list`. It fails if the atoms number
    /// more than [`MOST_CELLS`] plus 64 for each rule.
    pub(crate) fn atoms(&self, list: &List) -> Result<Vec<Atom>, Error> {
        let most = MOST_CELLS + 64 * self.rules.len();
        let mut walk = self.walk(Cut::All, list);
        let mut atoms = Vec::new();
        while let Some([label, number]) = walk.next()? {
            if atoms.len() == most {
                return Err(Error::TooEntangled { rules: self.rules.len() });
            }
            atoms.push(Atom { cube: walk.cube(), label, rule: (number as usize).checked_sub(1) });
        }
        Ok(atoms)
    }

    /// A list with this meaning, however long: the rules as they are, if a result may have them.
    pub(crate) fn as_list(&self) -> Result<List, Error> {
        if self.may_drop || self.rules.iter().all(|(_, label)| *label != UNMATCHED) {
            return Ok(self.rules.clone());
        }
        let atoms = self.atoms(&Vec::new())?.into_iter();
        Ok(atoms
            .filter(|atom| atom.label != UNMATCHED)
            .map(|atom| (atom.cube, atom.label))
            .collect())
    }

    /// The ranges that are not free, unless they are too many: their label changes more than `most`
    /// times, free addresses cut them into a million more, or the walk over them is given up. None
    /// of that but the first can happen if all rules are prefixes.
    pub(crate) fn ranges(&self, most: usize) -> Option<Ranges> {
        let mut walk = self.walk(Cut::Prefixes, &Vec::new());
        let mut ranges = Ranges::new();
        let mut changes = 0;
        while let Some([label, _]) = walk.next().ok()? {
            let first = walk.cube().value;
            let last = first | self.width.last_address() & !walk.cube().mask;
            changes += usize::from(ranges.last().is_some_and(|before| before.2 != label));
            let is_too_many = changes > most || ranges.len() > most.saturating_add(MOST_CELLS);
            match ranges.last_mut() {
                _ if is_too_many => return None,
                Some(before) if before.2 == label && before.1 + 1 == first => before.1 = last,
                _ => ranges.push((first, last, label)),
            }
        }
        Some(ranges)
    }

    /// A map of the `ranges` to which `label` gives a new label.
    pub(crate) fn map<L: PartialEq>(
        &self,
        ranges: &Ranges,
        label: impl Fn(Id) -> Option<L>,
    ) -> RangeMap<u128, L> {
        let range = |&(first, last, id)| Some((AddressRange::new(first, last).ok()?, label(id)?));
        RangeMap::new(self.width, ranges.iter().filter_map(range)).expect("the ranges are disjoint")
    }

    /// The fewest prefix rules for these `ranges`.
    pub(crate) fn prefixes(&self, ranges: &Ranges) -> List {
        let labelled = self.map(ranges, |label| (label != UNMATCHED).then_some(label));
        let unmatched = self.map(ranges, |label| (label == UNMATCHED).then_some(()));
        let table = match (self.default, self.may_drop) {
            (FREE, _) => Constraints::new().exclude(&unmatched).compress(&labelled, Holes::Ignore),
            (_, true) => Constraints::new().compress(&labelled, Holes::Drop(UNMATCHED)),
            (_, false) => Constraints::new().compress(&labelled, Holes::Keep),
        };
        let table = table.expect("the widths are the same, and no rule is fixed");
        table
            .entries()
            .map(|entry| (Cube { value: entry.value, mask: entry.mask }, *entry.label))
            .collect()
    }
}
