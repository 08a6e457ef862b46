//! What it costs to match a pattern wrongly, or to lose it.

use alloc::vec::Vec;
use core::ops::{Add, Sub};

use tcam_core::internal::floats::power_of_two;

use crate::cube::Cube;
use crate::index::Index;

/// A share of the traffic, and one of the frame's addresses, which decides among equals.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
pub(crate) struct Price {
    pub(crate) traffic: f64,
    pub(crate) addresses: f64,
}

impl Add for Price {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { traffic: self.traffic + other.traffic, addresses: self.addresses + other.addresses }
    }
}

impl Sub for Price {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { traffic: self.traffic - other.traffic, addresses: self.addresses - other.addresses }
    }
}

pub(crate) struct Prices {
    rows: Index,
    /// The volume of each row. They are whole numbers, so that sums of clients are exact.
    volumes: Vec<f64>,
    pub(crate) steps: u64,
    /// From this many steps on, prices are wrong. A caller that has passed them must not use the last one.
    pub(crate) most_steps: u64,
}

impl Prices {
    pub(crate) fn new(rows: &[(Cube<u128>, f64)]) -> Self {
        let index = Index::new(rows.iter().map(|row| row.0).zip(0..));
        Self {
            rows: index,
            volumes: rows.iter().map(|row| row.1).collect(),
            steps: 0,
            most_steps: u64::MAX,
        }
    }

    /// The price of the addresses of `cube` that none of the `others` has.
    pub(crate) fn outside(
        &mut self,
        cube: Cube<u128>,
        others: impl Iterator<Item = Cube<u128>>,
    ) -> Price {
        let others =
            Vec::from_iter(others.inspect(|_| self.steps += 2).filter(|other| other.meets(cube)));
        let mut price = Price { traffic: 0.0, addresses: self.size_outside(cube, &others) };
        for (row, number) in self.rows.meeting(cube, &mut self.steps) {
            let part = self.size_outside(row.intersect(cube), &others) / size(row);
            price.traffic += part * self.volumes[number as usize];
        }
        price
    }

    /// The price of all addresses that any of the `cubes` has.
    pub(crate) fn of_union(&mut self, cubes: &[Cube<u128>]) -> Price {
        let index = Index::new(cubes.iter().copied().zip(0..));
        let mut price = Price::default();
        for (at, &cube) in (0..).zip(cubes) {
            let earlier =
                index.meeting(cube, &mut self.steps).into_iter().filter(|other| other.1 < at);
            price = price + self.outside(cube, earlier.map(|other| other.0));
        }
        price
    }

    /// Cuts the first of the `others` that meets `cube` out of it, one bit at a time, and goes on with each piece.
    fn size_outside(&mut self, mut cube: Cube<u128>, others: &[Cube<u128>]) -> f64 {
        self.steps += 10 + 2 * others.len() as u64;
        let Some(at) = others.iter().position(|other| other.meets(cube)) else { return size(cube) };
        let mut sum = 0.0;
        while let Some(bit) =
            (others[at].mask & !cube.mask).checked_ilog2().filter(|_| self.steps < self.most_steps)
        {
            sum += self.size_outside(cube.fixing(1 << bit, !others[at].value), &others[at + 1..]);
            cube = cube.fixing(1 << bit, others[at].value);
        }
        sum
    }
}

/// The share of all addresses that `cube` has.
pub(crate) fn size(cube: Cube<u128>) -> f64 {
    power_of_two(-i64::from(cube.mask.count_ones()))
}
