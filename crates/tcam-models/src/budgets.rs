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

impl Measure {
    /// The harm of several services, each with its error and its volume.
    pub fn harm(self, services: impl IntoIterator<Item = (Fraction, u32)>) -> Fraction {
        services
            .into_iter()
            .fold(Fraction::default(), |harm, (error, volume)| self.add(&harm, &error, volume))
    }

    fn add(self, harm: &Fraction, error: &Fraction, volume: u32) -> Fraction {
        let factor = if self == Self::Overload { volume.min(1) } else { volume };
        let earlier = harm.numerator() * error.denominator();
        let own = error.numerator() * factor * harm.denominator();
        let both = if self == Self::Total { earlier + own } else { earlier.max(own) };
        Fraction::new(both, harm.denominator() * error.denominator()).expect("it is not over zero")
    }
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

    /// The least harm of some services, each with its weights and its volume, within 0, 1, … rules.
    pub fn shared(&self, services: &[(Vec<u32>, u32)], measure: Measure) -> Vec<Option<Fraction>> {
        let mut least = vec![Some(Fraction::default()); 6 * services.len()];
        for (weights, volume) in services {
            let curve = self.curve(weights, measure);
            let with = |budget: usize, (rules, error): &(usize, Fraction)| {
                Some(measure.add(least[budget.checked_sub(*rules)?].as_ref()?, error, *volume))
            };
            let within = |budget| curve.iter().filter_map(|table| with(budget, table)).min();
            least = (0..least.len()).map(within).collect();
        }
        least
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
