//! Seeded partitions of the kinds that operators have.

use tcam_approx::{Service, Weights};
use tcam_core::{Partition, Width};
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
        let width = Width::new(width).expect("at most 32 bits");
        Weights::new(weights).expect("positive").scale(width).partition().clone()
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
