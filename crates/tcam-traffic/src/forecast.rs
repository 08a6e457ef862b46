//! The traffic that a later period is expected to have: the sample, without its noise.
//!
//! The forecast is a binary tree that looks at the bits in a given order. Each branch divides its
//! traffic evenly between its halves, unless the sample shows that to be wrong by more than chance
//! would. So one heavy client is spread over its empty neighborhood, while a crowd stays where it
//! is:
//!
//! ```text
//!              one client, in an        two blocks of 40 clients each,
//!              otherwise empty block    in an otherwise empty block
//! sample        ·   ·   ·  20            40  40   ·   ·
//! forecast      5   5   5   5            40  40   0   0
//! ```
//!
//! Two tests decide that. The numbers of clients are tested against an even division first, since a
//! few heavy clients do not disturb them. The volumes are then tested against that result. Totals
//! and clients that come in every period have little variance, so their volumes always stand.

use std::ops::Range;

use tcam_core::internal::SharedSort;
use tcam_masks::internal::Cube;

use crate::sample::Sample;

/// A squared deviation counts for nothing up to `DOUBTED` times its variance, and fully from
/// `TRUSTED` times.
const DOUBTED: f64 = 3.5;
const TRUSTED: f64 = 10.0;
/// The most entries that are added by listing the addresses of small networks.
const MOST_LISTED: usize = 1 << 20;

/// Whether a forecast evens out what could be noise. Without smoothing, it is the sample itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Smoothing {
    On,
    Off,
}

/// A row with its bits in the forecast's order, from the top of `key`, up to its first wildcard.
struct Entry {
    key: u128,
    length: u32,
    /// The sums over all entries up to and including this one.
    sums: Sums,
}

#[derive(Clone, Copy, Default)]
struct Sums {
    share: f64,
    variance: f64,
    clients: f64,
}

/// The addresses that agree in the first `depth` bits of the order.
#[derive(Clone)]
pub(crate) struct Branch {
    pub(crate) cube: Cube<u128>,
    pub(crate) depth: usize,
    /// Its share of the forecast.
    pub(crate) share: f64,
    /// Its share of the sample.
    pub(crate) sampled: f64,
    /// The entries that lie within it.
    entries: Range<usize>,
    /// The part of its sampled share that comes from wider entries.
    inherited: f64,
}

pub(crate) struct Forecast {
    /// The positions of the bits, in the order in which the tree looks at them.
    pub(crate) order: Vec<u32>,
    entries: Vec<Entry>,
}

impl Forecast {
    pub(crate) fn new(sample: &Sample, order: Vec<u32>, smoothing: Smoothing) -> Self {
        let mut entries = Vec::with_capacity(sample.rows.len());
        let mut room = MOST_LISTED;
        let gather = gatherer(&order);
        for row in &sample.rows {
            let key = gather(row.cube.value);
            let fixed = gather(row.cube.mask);
            let clients = f64::from(u8::from(row.is_client));
            let variance = if smoothing == Smoothing::On { row.variance } else { 0.0 };
            let mut sums = Sums { share: row.share, variance, clients };

            // From the lowest bit, a network has its wildcards first. It is listed address by
            // address while there is room, and else counts as spread over everything.
            let wildcards = fixed.leading_zeros();
            let pieces = 1usize.checked_shl(wildcards).unwrap_or(usize::MAX);
            if wildcards == 0 || pieces > room {
                entries.push(Entry { key, length: fixed.leading_ones(), sums });
                continue;
            }
            room -= pieces;
            sums.share /= pieces as f64;
            sums.variance /= (pieces as f64) * (pieces as f64);
            let length = wildcards + (fixed << wildcards).leading_ones();
            for piece in 0..pieces as u128 {
                entries.push(Entry { key: key | piece << (u128::BITS - wildcards), length, sums });
            }
        }
        for entry in &mut entries {
            entry.key &= !u128::MAX.checked_shr(entry.length).unwrap_or(0);
        }
        entries.sort_unstable_by_key(|entry| (entry.key, entry.length));

        let mut before = Sums::default();
        for Entry { sums, .. } in &mut entries {
            sums.share += before.share;
            sums.variance += before.variance;
            sums.clients += before.clients;
            before = *sums;
        }
        Self { order, entries }
    }

    pub(crate) fn root(&self) -> Branch {
        let entries = 0..self.entries.len();
        Branch {
            cube: Cube::EVERYTHING,
            depth: 0,
            share: 1.0,
            sampled: 1.0,
            entries,
            inherited: 0.0,
        }
    }

    /// The sum of the entries' variances, which is zero without smoothing.
    pub(crate) fn variance(&self) -> f64 {
        self.sums(0..self.entries.len()).variance
    }

    /// Divides the traffic into up to so many `parts`, by halving the heaviest again and again.
    pub(crate) fn divide(&self, parts: usize) -> Vec<Cube<u128>> {
        let mut divisible = vec![self.root()];
        let mut cubes = Vec::new();
        while divisible.len() + cubes.len() < parts {
            divisible.shared_sort_by(|a, b| a.share.total_cmp(&b.share));
            let Some(heaviest) = divisible.pop() else { break };
            match self.next_fork(heaviest.clone()) {
                Some(halves) => divisible.extend(halves),
                None => cubes.push(heaviest.cube),
            }
        }
        cubes.extend(divisible.into_iter().map(|branch| branch.cube));
        cubes
    }

    /// The halves of the first branch, from this one down, that has traffic in both.
    pub(crate) fn next_fork(&self, mut branch: Branch) -> Option<[Branch; 2]> {
        loop {
            branch = match self.halves(&branch)? {
                [empty, other] | [other, empty] if empty.share == 0.0 => other,
                halves => return Some(halves),
            };
        }
    }

    /// The two halves of a branch, unless it has fixed every bit of the order.
    pub(crate) fn halves(&self, branch: &Branch) -> Option<[Branch; 2]> {
        let bit = 1 << self.order.get(branch.depth)?;
        let depth = branch.depth as u32;
        let Range { start, end } = branch.entries;
        let first = start + self.entries[start..end].partition_point(|entry| entry.length <= depth);
        let is_low = |entry: &Entry| entry.key << depth >> (u128::BITS - 1) == 0;
        let middle = first + self.entries[first..end].partition_point(is_low);
        let inherited = (branch.inherited + self.sums(start..first).share) / 2.0;

        let mut low = self.sums(first..middle);
        let mut high = self.sums(middle..end);
        low.share += inherited;
        high.share += inherited;
        let by_clients = by_clients(low.clients, high.clients, self.shared_bits(first..end, depth));
        let part = by_volumes(low, high, by_clients);

        let half = |value, part: f64, sampled, entries| Branch {
            cube: branch.cube.fixing(bit, value),
            depth: branch.depth + 1,
            share: branch.share * part,
            sampled,
            entries,
            inherited,
        };
        Some([
            half(0, part, low.share, first..middle),
            half(bit, 1.0 - part, high.share, middle..end),
        ])
    }

    fn sums(&self, entries: Range<usize>) -> Sums {
        let before =
            |at: usize| at.checked_sub(1).map_or(Sums::default(), |at| self.entries[at].sums);
        let start = before(entries.start);
        let end = before(entries.end);
        Sums {
            share: end.share - start.share,
            variance: end.variance - start.variance,
            clients: end.clients - start.clients,
        }
    }

    /// In how many bits after the first `depth` all of these entries agree.
    fn shared_bits(&self, entries: Range<usize>, depth: u32) -> u32 {
        let [first, .., last] = &self.entries[entries] else { return 0 };
        (first.key ^ last.key).leading_zeros().min(self.order.len() as u32) - depth
    }
}

/// A function that puts the bits of a word into the given order, from the top of the result. It
/// looks up a byte at a time.
fn gatherer(order: &[u32]) -> impl Fn(u128) -> u128 + use<> {
    let bytes = order.iter().max().map_or(0, |bit| bit / 8 + 1);
    let mut tables = vec![[0u128; 256]; bytes as usize];
    for (place, bit) in (0..u128::BITS).rev().zip(order) {
        for (byte, gathered) in (0u128..).zip(&mut tables[(bit / 8) as usize]) {
            *gathered |= (byte >> (bit % 8) & 1) << place;
        }
    }
    move |word| {
        let parts = tables.iter().zip(word.to_le_bytes());
        parts.map(|(table, byte)| table[usize::from(byte)]).sum()
    }
}

/// The part of a branch's traffic that its low half gets, judged by the numbers of clients alone.
/// They all agree in the next `shared_bits` bits.
fn by_clients(low: f64, high: f64, shared_bits: u32) -> f64 {
    let all = low + high;
    if all == 0.0 {
        return 0.5;
    }
    // By chance, n clients agree in j bits once in 2^(j(n − 1)) times. Twice the natural logarithm
    // of that is on the scale of a squared deviation.
    let surprise = match shared_bits {
        0 => (low - high) * (low - high) / all,
        _ => 2.0 * std::f64::consts::LN_2 * f64::from(shared_bits) * (all - 1.0),
    };
    0.5 + trust(surprise) * (low / all - 0.5)
}

/// The same part, judged by the volumes where they show the `expected` part to be wrong. A variance
/// of zero makes the quotient infinite, so without smoothing the volumes are trusted fully.
fn by_volumes(low: Sums, high: Sums, expected: f64) -> f64 {
    let all = low.share + high.share;
    let deviation = low.share - expected * all;
    if all <= 0.0 || deviation == 0.0 {
        return expected;
    }
    let variance =
        (1.0 - expected) * (1.0 - expected) * low.variance + expected * expected * high.variance;
    let trust = trust(deviation * deviation / variance);
    trust * low.share / all + (1.0 - trust) * expected
}

/// How far to believe a deviation whose square is `surprise` times its variance, from 0 to 1.
fn trust(surprise: f64) -> f64 {
    ((surprise - DOUBTED) / (TRUSTED - DOUBTED)).clamp(0.0, 1.0)
}
