//! The traffic of all periods together, and how much of it is noise.
//!
//! With one period, the next is taken to have other clients. A client with the share x then adds x²
//! to the variance of any set of addresses that has it, and a total adds nothing. With several
//! periods, a row's variance is what they show.

use tcam_core::internal::{Rng, SharedSort, check_periods, merge_periods};
use tcam_core::{Traffic, Word};
use tcam_masks::internal::Cube;

use crate::Error;

/// Traffic with more different rows than this is thinned, which bounds the memory of a search.
const MOST_ROWS: usize = 1 << 21;

pub(crate) struct Row {
    pub(crate) cube: Cube<u128>,
    /// Its share of the traffic of all periods.
    pub(crate) share: f64,
    /// The variance of that share. Multiplied by the number of periods, it is the variance of the
    /// row's share of a single period.
    pub(crate) variance: f64,
    pub(crate) is_client: bool,
}

pub(crate) struct Sample {
    /// The width of an address.
    pub(crate) bits: u32,
    pub(crate) rows: Vec<Row>,
    /// The share of all traffic that each period has.
    pub(crate) periods: Vec<f64>,
    /// The sum of all rows' variances. If the rows vary independently, a set of addresses with the
    /// share p has about p(1 − p) times this variance.
    pub(crate) variance: f64,
}

impl Sample {
    pub(crate) fn new<A: Word>(periods: &[Traffic<A>]) -> Result<Self, Error> {
        let periods = Vec::from_iter(periods);
        let (width, total) = check_periods(&periods)?;
        let volumes = Vec::from_iter(periods.iter().map(|period| period.volume()));

        let mut different_rows = 0;
        if periods.iter().map(|period| period.rows().len()).sum::<usize>() > MOST_ROWS {
            merge_periods(&periods, &mut |_, _| different_rows += 1);
        }
        let mut thinner = Thinner::new(different_rows);
        merge_periods(&periods, &mut |prefix, own| {
            let share = own.iter().map(|(_, volume)| volume).sum::<u64>() as f64 / total as f64;
            let is_client = periods.iter().any(|period| period.is_client(prefix));
            let variance = match periods.len() {
                1 if is_client => share * share,
                1 => 0.0,
                _ => variance_between_periods(share, own, &volumes, total),
            };
            let cube = Cube::of(&prefix.clone().into());
            thinner.push(Row { cube, share, variance, is_client });
        });

        let rows = thinner.finish();
        Ok(Self {
            bits: width.bits(),
            periods: volumes.iter().map(|&volume| volume as f64 / total as f64).collect(),
            variance: rows.iter().map(|row| row.variance).sum(),
            rows,
        })
    }

    /// The rows that are a single address, which no rule can divide.
    pub(crate) fn addresses(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(|row| row.cube.mask.count_ones() == self.bits)
    }

    /// The bits of an address, with those first that divide the traffic most evenly. Of bits that
    /// are about as even, the lowest comes first, as that is the likeliest to stay so.
    pub(crate) fn evenest_bits(&self) -> Vec<u32> {
        /// A difference in evenness counts only above this, and above the noise.
        const NEGLIGIBLE: f64 = 0.1;
        let step = NEGLIGIBLE.max(3.0 * self.variance.sqrt());
        // For each bit, the traffic that has a one there less the traffic that has a zero.
        let mut imbalances = vec![0.0; self.bits as usize];
        for row in &self.rows {
            let mut cube = row.cube;
            for imbalance in &mut imbalances {
                let is_fixed = cube.mask as u8 & 1;
                let is_one = cube.value as u8 & 1;
                *imbalance += row.share * (f64::from(2 * is_one) - f64::from(is_fixed));
                cube.mask >>= 1;
                cube.value >>= 1;
            }
        }
        let mut bits = Vec::from_iter(0..self.bits);
        bits.shared_sort_by_key(|&bit| (imbalances[bit as usize].abs() / step) as u32);
        bits
    }
}

/// The variance of a row's `share` of several periods. The row has its `own` volumes in some of
/// them, which have these `volumes` and this `total` in all.
fn variance_between_periods(share: f64, own: &[(usize, u64)], volumes: &[u64], total: u64) -> f64 {
    let mut squares = 0.0;
    let mut volume_without_row = total;
    for &(period, volume) in own {
        let deviation = volume as f64 / volumes[period] as f64 - share;
        squares += volumes[period] as f64 * deviation * deviation;
        volume_without_row -= volumes[period];
    }
    squares += volume_without_row as f64 * share * share;
    squares / total as f64 / (volumes.len() - 1) as f64
}

/// Gathers the rows of a sample. If they are too many, each run of light neighbors is replaced by
/// one of them, drawn in proportion to its share. That is stratified sampling, so the share of any
/// set of addresses stays the same on average.
struct Thinner {
    rows: Vec<Row>,
    /// A run ends when it has this share. It is zero if all rows are kept.
    least_share: f64,
    /// The row that stands for the run in hand.
    run: Option<Row>,
    rng: Rng,
}

impl Thinner {
    fn new(different_rows: usize) -> Self {
        let least_share = if different_rows > MOST_ROWS { 1.0 / MOST_ROWS as f64 } else { 0.0 };
        Self { rows: Vec::new(), least_share, run: None, rng: Rng::with_seed(1) }
    }

    fn push(&mut self, row: Row) {
        if row.share >= self.least_share {
            return self.rows.push(row);
        }
        let run = match self.run.take() {
            None => row,
            Some(run) => {
                let share = run.share + row.share;
                // The draw adds noise of its own.
                let variance = run.variance + row.variance + 2.0 * run.share * row.share;
                let drawn = if self.rng.f64() * share < row.share { row } else { run };
                Row { share, variance, ..drawn }
            }
        };
        if run.share >= self.least_share {
            self.rows.push(run);
        } else {
            self.run = Some(run);
        }
    }

    fn finish(mut self) -> Vec<Row> {
        self.rows.extend(self.run);
        self.rows.shrink_to_fit();
        self.rows
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_heavy_rows_and_the_shares_of_any_bit() {
        const ROWS: u128 = 100_000;
        let mut thinner = Thinner { least_share: 1e-4, ..Thinner::new(0) };
        for value in 0..ROWS {
            // One row has a fifth. Of the others, the odd ones have three times as much.
            let light = 0.8 * (1 + 2 * (value % 2)) as f64 / (2 * ROWS) as f64;
            let share = if value == 500 { 0.2 } else { light };
            let cube = Cube { value, mask: u128::MAX };
            thinner.push(Row { cube, share, variance: 0.0, is_client: true });
        }
        let rows = thinner.finish();
        let share = |passes: fn(u128) -> bool| {
            rows.iter().filter(|row| passes(row.cube.value)).map(|row| row.share).sum::<f64>()
        };
        assert!(rows.len() <= 8001);
        assert_eq!(share(|value| value == 500), 0.2);
        assert!((share(|_| true) - 1.0).abs() < 1e-4);
        assert!((share(|value| value % 2 == 1) - 0.6).abs() < 0.02);
    }
}
