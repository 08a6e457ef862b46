//! The closest table for each number of rules, by trying every partition.

use tcam_core::Fraction;

use crate::inputs::partition;

/// How far a partition is from some weights.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    /// The largest difference of a share.
    Max,
    /// The sum of the differences.
    Total,
    /// The largest real share over its wanted one, less one.
    Overload,
}

/// Every way to give out the addresses of a narrow space, each with the rules that it needs.
#[derive(Debug)]
pub struct Splits {
    width: u32,
    all: Vec<(usize, Vec<u32>)>,
}

impl Splits {
    /// All splits among `k` targets, of which any may get nothing.
    pub fn new(width: u32, k: usize, rules: impl Fn(&tcam_core::Partition<u32>) -> usize) -> Self {
        let with_rules = |parts: Vec<u32>| (rules(&partition(&parts)), parts);
        Self { width, all: all_parts(1 << width, k).into_iter().map(with_rules).collect() }
    }

    /// The rules and the error of each table that no smaller one matches.
    pub fn curve(&self, weights: &[u32], measure: Measure) -> Vec<(usize, Fraction)> {
        let sum = u64::from(weights.iter().sum::<u32>());
        // Each error is a numerator and a denominator, and 1/0 is worse than any other.
        let is_less = |a: (u64, u64), b: (u64, u64)| a.0 * b.1 < b.0 * a.1;
        let mut least = [(1, 0); 64];
        for (rules, parts) in &self.all {
            let mut error = (0, sum << self.width);
            for (&weight, &part) in weights.iter().zip(parts) {
                let wanted = u64::from(weight) << self.width;
                let real = u64::from(part) * sum;
                match measure {
                    Measure::Max => error.0 = error.0.max(real.abs_diff(wanted)),
                    Measure::Total => error.0 += real.abs_diff(wanted),
                    Measure::Overload
                        if real > wanted && is_less(error, (real - wanted, wanted)) =>
                    {
                        error = (real - wanted, wanted);
                    }
                    Measure::Overload => {}
                }
            }
            if is_less(error, least[*rules]) {
                least[*rules] = error;
            }
        }
        let errors = least.into_iter().map(|(above, below)| Fraction::new(above, below));
        let mut curve =
            Vec::from_iter((0..).zip(errors).filter_map(|(n, error)| Some((n, error?))));
        curve.dedup_by(|next, kept| next.1 >= kept.1);
        curve
    }
}

fn all_parts(sum: u32, k: usize) -> Vec<Vec<u32>> {
    if k == 1 {
        return vec![vec![sum]];
    }
    let with = |first| {
        all_parts(sum - first, k - 1).into_iter().map(move |rest| [vec![first], rest].concat())
    };
    (0..=sum).flat_map(with).collect()
}
