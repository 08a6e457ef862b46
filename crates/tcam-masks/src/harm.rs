//! What it costs to match some addresses wrongly, or to lose them.

use alloc::vec::Vec;

use crate::cube::Cube;
use crate::index::Index;

/// The traffic of some addresses, and their number, which decides among equals.
///
/// The addresses are counted exactly, in units of 2^−128 of the frame. A set can have 2^100 of them
/// and its masks add only a few, which a difference of floats would lose.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
pub(crate) struct Harm {
    pub(crate) traffic: f64,
    pub(crate) addresses: u128,
}

impl Harm {
    /// The harm of these addresses and of some others.
    pub(crate) fn plus(self, other: Self) -> Self {
        let addresses = self.addresses.saturating_add(other.addresses);
        Self { traffic: self.traffic + other.traffic, addresses }
    }

    /// The harm of these addresses without a `part` of them.
    pub(crate) fn minus(self, part: Self) -> Self {
        let addresses = self.addresses.saturating_sub(part.addresses);
        Self { traffic: (self.traffic - part.traffic).max(0.0), addresses }
    }
}

/// Measures the harm of patterns, and counts the steps that this takes.
pub(crate) struct Meter {
    /// The rows of the traffic, each with the index of its volume.
    rows: Index,
    /// The volumes are whole numbers, so that sums of clients are exact.
    volumes: Vec<f64>,
    pub(crate) steps: u64,
    /// From this many steps on, the meter stops dividing patterns. A caller that has passed them
    /// must discard the last result.
    pub(crate) most_steps: u64,
}

impl Meter {
    /// The meter for traffic with these `rows`, each of which has a volume.
    pub(crate) fn new(rows: impl Iterator<Item = (Cube<u128>, f64)> + Clone) -> Self {
        Self {
            rows: Index::new(rows.clone().map(|(cube, _)| cube).zip(0..)),
            volumes: rows.map(|(_, volume)| volume).collect(),
            steps: 0,
            most_steps: u64::MAX,
        }
    }

    /// The harm of the addresses of `cube` that none of the `others` has.
    pub(crate) fn outside(
        &mut self,
        cube: Cube<u128>,
        others: impl Iterator<Item = Cube<u128>>,
    ) -> Harm {
        let mut meeting = Vec::new();
        for other in others {
            self.steps += 2;
            if other.meets(cube) {
                meeting.push(other);
            }
        }
        let mut harm = Harm { traffic: 0.0, addresses: self.size_outside(cube, &meeting) };
        for (row, number) in self.rows.meeting(cube, &mut self.steps) {
            let part = self.size_outside(row.intersect(cube), &meeting) as f64 / size(row) as f64;
            harm.traffic += part * self.volumes[number as usize];
        }
        harm
    }

    /// The harm of all addresses that any of the `cubes` has.
    pub(crate) fn of_union(&mut self, cubes: &[Cube<u128>]) -> Harm {
        let index = Index::new(cubes.iter().copied().zip(0..));
        let mut harm = Harm::default();
        for (at, &cube) in (0..).zip(cubes) {
            let meeting = index.meeting(cube, &mut self.steps).into_iter();
            let earlier = meeting.filter(|&(_, number)| number < at).map(|(other, _)| other);
            harm = harm.plus(self.outside(cube, earlier));
        }
        harm
    }

    /// The addresses of `cube` that none of the `others` has. This is the disjoint sharp operation:
    /// it cuts the first other cube out, one bit at a time, and goes on with each piece.
    fn size_outside(&mut self, mut cube: Cube<u128>, others: &[Cube<u128>]) -> u128 {
        self.steps += 10 + 2 * others.len() as u64;
        let Some(at) = others.iter().position(|other| other.meets(cube)) else { return size(cube) };
        let cut_out = others[at];
        let mut sum = 0;
        while let Some(bit) = (cut_out.mask & !cube.mask).checked_ilog2() {
            if self.steps >= self.most_steps {
                break;
            }
            sum += self.size_outside(cube.fixing(1 << bit, !cut_out.value), &others[at + 1..]);
            cube = cube.fixing(1 << bit, cut_out.value);
        }
        sum
    }
}

/// The addresses of `cube`, in the units of [`Harm`]. The whole frame is one unit short, so as to
/// fit.
fn size(cube: Cube<u128>) -> u128 {
    1u128.checked_shl(u128::BITS - cube.mask.count_ones()).unwrap_or(u128::MAX)
}
