//! A request for a split, drawn at random, and the model that counts its traffic address by
//! address.

use std::net::{Ipv4Addr, Ipv6Addr};

use tcam_approx::Metric;
use tcam_models::Rng;

/// The addresses that are split, or that a table is about.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Space {
    /// The bits of a whole address: 32 or 128, or fewer for the values of a field.
    pub bits: u32,
    /// The first address, and the bits that rules may compare.
    pub first: u128,
    pub free_bits: u32,
}

/// The addresses from `first` on that differ in the lowest `level` bits, with their volume.
#[derive(Debug, Clone, Copy)]
pub struct Row {
    pub first: u128,
    pub level: u32,
    pub volume: u32,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Method {
    Prefixes,
    GivenRanges,
    BestRanges,
    Ternary,
    /// New weights in a full device, whose capacity is the budget of rules.
    Rebalance,
    Traffic {
        low_bits: bool,
        ternary: bool,
    },
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Budget {
    None,
    Rules(usize),
    Error(f64),
}

/// How a result is stored before it is read back.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Format {
    Text,
    Csv,
    Json,
    JsonOnOneLine,
    Masks,
}

#[derive(Debug, Clone)]
pub struct Case {
    pub method: Method,
    pub weights: Vec<u32>,
    pub metric: Metric,
    pub budget: Budget,
    /// The weights and the budget of rules for which the loaded table was made, if there is one.
    pub earlier: Option<(Vec<u32>, usize)>,
    pub spare_rules: Option<usize>,
    pub format: Format,
    pub space: Space,
    /// There are none unless the method counts traffic.
    pub periods: Vec<Vec<Row>>,
}

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.u32(..choices.len() as u32) as usize]
}

impl Space {
    /// A field or a block with few enough addresses to visit them all.
    pub fn draw_small(rng: &mut Rng) -> Self {
        let free_bits = rng.u32(3..=6);
        let choices = [(free_bits, 0), (32, 0x0a01_0200), (128, 0x2001_0db8 << 96)];
        let (bits, first) = pick(rng, &choices);
        Self { bits, first, free_bits }
    }

    pub fn is_field(self) -> bool {
        self.bits < 32
    }

    /// Every address, unless they are a whole family.
    pub fn addresses(self) -> Option<impl Iterator<Item = u128>> {
        (self.free_bits < 32).then(|| self.first..self.first + (1 << self.free_bits))
    }

    /// A prefix as a file has it.
    pub fn show(self, first: u128, level: u32) -> String {
        match self.bits {
            32 => format!("{}/{}", Ipv4Addr::from(first as u32), 32 - level),
            128 => format!("{}/{}", Ipv6Addr::from(first), 128 - level),
            _ => format!("{first}-{}", first + (1 << level) - 1),
        }
    }

    /// A period of traffic. It is often a few rows, and can have a network that is wider than a
    /// block.
    pub fn draw_period(self, rng: &mut Rng) -> Vec<Row> {
        let start = self.first + if self.free_bits < 32 { 0 } else { 0x0a << (self.bits - 8) };
        let spread = self.free_bits.min(8);
        let most_volume = pick(rng, &[1, 30, 30]);
        let has_networks = rng.u32(..3) == 0;
        let mut rows = Vec::new();
        for _ in 0..pick(rng, &[1, 2, 4, 6, 8, 20, 100]) {
            let level = if has_networks { rng.u32(..3) } else { 0 };
            let first = (start + u128::from(rng.u32(..1 << spread))) >> level << level;
            rows.push(Row { first, level, volume: rng.u32(1..=most_volume) });
        }
        if has_networks && self.free_bits < 32 && !self.is_field() {
            let level = self.free_bits + rng.u32(1..=8);
            rows.push(Row { first: start >> level << level, level, volume: rng.u32(1..=300) });
        }
        rows
    }

    /// A period as a file has it.
    pub fn file(self, period: &[Row]) -> String {
        let line = |row: &Row| format!("{},{}\n", self.show(row.first, row.level), row.volume);
        period.iter().map(line).collect()
    }

    /// Each address that has some of these `rows`, with its share of the traffic within the space.
    pub fn traffic(self, rows: &[Row]) -> Vec<(u128, f64)> {
        let mut volumes = std::collections::BTreeMap::<u128, f64>::new();
        for row in rows {
            let (first, level) = match row.level > self.free_bits {
                true => (self.first, self.free_bits),
                false => (row.first, row.level),
            };
            for address in first..first + (1 << level) {
                *volumes.entry(address).or_default() +=
                    f64::from(row.volume) / f64::from(1 << row.level);
            }
        }
        let all: f64 = volumes.values().sum();
        volumes.into_iter().map(|(address, volume)| (address, volume / all)).collect()
    }
}

impl Case {
    pub fn draw(rng: &mut Rng, can_rebalance: bool) -> Self {
        let method = match rng.u32(..10) {
            0 | 1 if can_rebalance => Method::Rebalance,
            0..=2 => Method::Prefixes,
            3 => pick(rng, &[Method::GivenRanges, Method::BestRanges, Method::Ternary]),
            _ => Method::Traffic { low_bits: rng.bool(), ternary: rng.u32(..3) == 0 },
        };
        let has_traffic = matches!(method, Method::Traffic { .. });
        let mut space = Space::draw_small(rng);
        if has_traffic && !space.is_field() && rng.bool() {
            space = Space { first: 0, free_bits: space.bits, ..space };
        }
        let periods = if has_traffic { pick(rng, &[1, 1, 2, 3]) } else { 0 };

        let targets = rng.u32(2..=4) as usize;
        let rules = rng.u32(1..=10) as usize;
        let error = f64::from(rng.u32(1..40)) / 100.0;
        let budget = match method {
            Method::Rebalance => Budget::Rules(rules),
            _ => pick(
                rng,
                &[Budget::None, Budget::Rules(rules), Budget::Rules(rules), Budget::Error(error)],
            ),
        };
        let has_loaded = match method {
            Method::Rebalance => true,
            Method::Prefixes | Method::Traffic { .. } => rng.bool(),
            _ => false,
        };
        // With more weights than now, the last targets have left. With fewer, one joins.
        let earlier_targets = targets - 1 + rng.u32(..4) as usize;
        let earlier_rules = rng.u32(1..=rules as u32) as usize;
        let formats =
            [Format::Text, Format::Csv, Format::Json, Format::JsonOnOneLine, Format::Masks];
        Self {
            method,
            weights: draw_weights(rng, targets),
            metric: pick(rng, &[Metric::Max, Metric::Total, Metric::Overload]),
            budget,
            earlier: has_loaded.then(|| (draw_weights(rng, earlier_targets), earlier_rules)),
            spare_rules: None,
            // Only a split on traffic reads masks back.
            format: pick(rng, &formats[..if has_traffic { 5 } else { 4 }]),
            space,
            periods: (0..periods).map(|_| space.draw_period(rng)).collect(),
        }
    }

    pub fn has_traffic(&self) -> bool {
        !self.periods.is_empty()
    }

    /// The share that `target` should get.
    pub fn wanted(&self, target: usize) -> f64 {
        let weight = self.weights.get(target).copied().unwrap_or(0);
        f64::from(weight) / f64::from(self.weights.iter().sum::<u32>())
    }

    /// Each address that counts, with its share: of the traffic if there is any, and else of the
    /// space.
    pub fn counted(&self) -> Vec<(u128, f64)> {
        let whole = [Row { first: self.space.first, level: self.space.free_bits, volume: 1 }];
        self.space.traffic(&if self.has_traffic() { self.periods.concat() } else { whole.into() })
    }

    /// The error of some targets, each of which is given with its share.
    pub fn error(&self, shares: impl IntoIterator<Item = (usize, f64)>) -> f64 {
        let errors =
            shares.into_iter().map(|(target, share)| match (self.metric, self.wanted(target)) {
                (Metric::Overload, 0.0) => share,
                (Metric::Overload, wanted) => share / wanted - 1.0,
                (_, wanted) => (share - wanted).abs(),
            });
        if self.metric == Metric::Total { errors.sum() } else { errors.fold(0.0, f64::max) }
    }
}

/// Weights of which some are zero, and some those of a canary.
fn draw_weights(rng: &mut Rng, targets: usize) -> Vec<u32> {
    let weight = |_| {
        let usual = rng.u32(1..20);
        pick(rng, &[0, 1, 99, usual, usual, usual])
    };
    let mut weights = Vec::from_iter((0..targets).map(weight));
    if weights.iter().all(|&weight| weight == 0) {
        weights[0] = 1;
    }
    weights
}
