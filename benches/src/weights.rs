//! Seeded partitions of the kinds that operators have.

use tcam_approx::{Service, Weights};
use tcam_core::{Partition, Table, Target, Width, Word};
use tcam_models::{Rng, inputs};

/// A kind of weights.
#[derive(Debug, Clone, Copy)]
pub enum Kind {
    /// Uniform among all ordered partitions.
    Uniform,
    /// In proportion to 1, 1/2, 1/3, …, shuffled.
    Zipf,
    /// Link speeds: a few values, each many times.
    Speeds,
}

impl Kind {
    /// A partition of 2^`width` into `k` parts.
    pub fn partition(self, width: u32, k: usize) -> Partition<u32> {
        let mut rng = Rng::with_seed(k as u64);
        let mut weights: Vec<u64> = match self {
            Self::Uniform => return inputs::random_partition(&mut rng, width, k),
            Self::Zipf => (1..=k as u64).map(|rank| (1 << 50) / rank).collect(),
            Self::Speeds => (0..k).map(|_| [10, 25, 40, 100, 400][rng.usize(..5)]).collect(),
        };
        rng.shuffle(&mut weights);
        scaled(width, &weights)
    }
}

/// Services of eight random weights each, whose volumes follow Zipf's law.
pub fn services(count: usize) -> Vec<Service> {
    let mut rng = Rng::with_seed(1);
    let service = |rank| {
        let weights = Weights::new([(); 8].map(|()| rng.u32(1..=1000))).expect("positive");
        Service::new(weights, 1_000_000_000 / rank).expect("positive")
    };
    (1..=count).map(service).collect()
}

/// Weights that differ by up to a factor of ten.
pub fn random(targets: usize) -> Vec<u64> {
    let mut rng = Rng::with_seed(1);
    (0..targets).map(|_| rng.u64(100_000..=1_000_000)).collect()
}

/// The partition of 2^`bits` for some weights.
pub fn scaled<A: Word>(bits: u32, weights: &[u64]) -> Partition<A> {
    let width = Width::new(bits).expect("the word holds it");
    Weights::new(weights).expect("positive").scale(width).partition().clone()
}

/// A smallest table for random weights, and their partition after a `change`.
pub fn changed<A: Word>(
    bits: u32,
    targets: usize,
    change: fn(&mut [u64]),
) -> (Table<A, Target>, Partition<A>) {
    let mut weights = random(targets);
    let old = tcam_bitmatcher::table(&scaled(bits, &weights));
    change(&mut weights);
    (old, scaled(bits, &weights))
}
