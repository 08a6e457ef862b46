//! Every small input, and seeded random large ones.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use itertools::Itertools;
use tcam_core::internal::Rng;
use tcam_core::{AddressRange, BigUint, Partition, Prefix, Rule, Shape, Table, Width, Word};

/// The partition with these parts.
pub fn partition(parts: &[u32]) -> Partition<u32> {
    Partition::new(parts.iter().copied()).expect("the parts sum to a power of two")
}

/// The parts of a partition that is narrower than 32 bits.
pub fn parts(partition: &Partition<u32>) -> Vec<u32> {
    match partition.shape() {
        Shape::Split(parts) => parts.to_vec(),
        Shape::Whole(_) => partition.parts().map(|part| part.to_word().expect("narrow")).collect(),
    }
}

/// Every partition of 2^`width` into at most `most` parts, once each, with its parts descending.
/// Those with fewer parts come first.
pub fn partitions(width: u32, most: usize) -> Vec<Partition<u32>> {
    let mut all = Vec::new();
    for k in 1..=most.min(1 << width) {
        each_descending(&mut Vec::new(), 1 << width, k, &mut |parts| all.push(partition(parts)));
    }
    all
}

/// Visits every way to extend the descending `parts` by `more` positive parts that sum to `sum`.
pub fn each_descending(
    parts: &mut Vec<u32>,
    sum: u32,
    more: usize,
    visit: &mut impl FnMut(&[u32]),
) {
    if more == 0 {
        return visit(parts);
    }
    for part in next_parts(parts, sum, more) {
        parts.push(part);
        each_descending(parts, sum - part, more - 1, visit);
        parts.pop();
    }
}

/// The parts that can follow the descending `parts`, as the first of `more` that sum to `sum`.
pub fn next_parts(parts: &[u32], sum: u32, more: usize) -> RangeInclusive<u32> {
    let more = more as u32;
    sum.div_ceil(more)..=(sum + 1 - more).min(parts.last().copied().unwrap_or(sum))
}

/// Every partition of 2^`width` into at most `most` parts, in every order. Fewer parts come first.
pub fn ordered_partitions(width: u32, most: usize) -> Vec<Partition<u32>> {
    let size = 1u32 << width;
    let cuts = (0..most.min(size as usize)).flat_map(|count| (1..size).combinations(count));
    let sizes = |cuts: Vec<u32>| {
        let bounds = [0].into_iter().chain(cuts).chain([size]);
        partition(&bounds.tuple_windows().map(|(start, end)| end - start).collect_vec())
    };
    cuts.map(sizes).collect()
}

/// A uniform address of `width` bits.
pub fn random_address<A: Word>(rng: &mut Rng, width: u32) -> A {
    let limbs = (0..width.div_ceil(32)).map(|_| rng.u32(..)).collect();
    let value = BigUint::new(limbs) % (BigUint::from(1u32) << width);
    A::from_big(&value).expect("the width fits the word")
}

/// A uniform ordered partition of 2^`width` into `k` positive parts, or as many as fit.
pub fn random_partition<A: Word>(rng: &mut Rng, width: u32, k: usize) -> Partition<A> {
    let k = k.min(1 << width.min(30));
    let mut starts = BTreeSet::from([A::ZERO]);
    while starts.len() < k {
        starts.insert(random_address(rng, width));
    }
    from_starts(width, starts)
}

/// A partition into at most `k` parts of very different sizes, many of them round or tiny.
pub fn uneven_partition<A: Word>(rng: &mut Rng, width: u32, k: usize) -> Partition<A> {
    let mut starts = vec![A::ZERO];
    for _ in 1..k {
        let low = rng.u32(..=width);
        let high = rng.u32(low..=width);
        let flipped: A = random_address::<A>(rng, high - low).up(low);
        starts.push(starts[rng.usize(..starts.len())].xor(&flipped));
    }
    from_starts(width, starts.into_iter().collect())
}

/// A partition into `k` parts, of which all but one come from a few sizes. Needs 2k ≤ 2^`width`.
pub fn repetitive_partition(rng: &mut Rng, width: u32, k: usize) -> Partition<u32> {
    let mean = ((1u64 << width) / k as u64) as u32;
    let sizes = [(); 3].map(|()| rng.u32(1..=mean));
    let mut start = 0;
    let starts = (0..k).map(|_| {
        let end = start + u64::from(sizes[rng.usize(..3)]);
        std::mem::replace(&mut start, end) as u32
    });
    from_starts(width, starts.collect())
}

fn from_starts<A: Word>(width: u32, starts: BTreeSet<A>) -> Partition<A> {
    let lasts = starts.iter().skip(1).map(|next| next.minus(&A::from(1))).chain([A::ones(width)]);
    let ranges = starts.iter().cloned().zip(lasts).map(|(a, b)| AddressRange::new(a, b));
    Partition::from_counts(ranges.map(|range| range.expect("ascending").size())).expect("full")
}

/// A table of at most `rules` rules that nest and touch often, with labels below `labels`.
pub fn random_table<A: Word>(
    rng: &mut Rng,
    width: u32,
    rules: usize,
    labels: u32,
) -> Table<A, u32> {
    let space = Width::new(width).expect("the width fits the word");
    let mut addresses = vec![A::ZERO, A::ones(width), random_address(rng, width)];
    let mut table = BTreeMap::new();
    for _ in 0..rules {
        let level = rng.u32(..=width).min(rng.u32(..=width));
        let flipped = random_address(rng, (level + 2).min(width));
        let address = addresses[rng.usize(..addresses.len())].xor(&flipped);
        let prefix = Prefix::containing(space, &address, width - level).expect("in range");
        table.insert(prefix, rng.u32(..labels));
        addresses.push(address);
    }
    Table::new(space, table.into_iter().map(|(p, label)| Rule::new(p, label))).expect("distinct")
}

/// Every prefix of a narrow space, in address order.
pub fn all_prefixes(width: u32) -> Vec<Prefix<u32>> {
    let space = Width::new(width).expect("narrow");
    let all = (0..1 << width).cartesian_product(0..=width);
    all.filter_map(|(first, length)| Prefix::new(space, first, length).ok()).collect()
}

/// Every table of a narrow space whose labels are below `labels`.
pub fn all_tables(width: u32, labels: u32) -> Vec<Table<u32, u32>> {
    let choices = |prefix| {
        (0..=labels).map(move |label| (label < labels).then_some(Rule::new(prefix, label)))
    };
    let all = all_prefixes(width).into_iter().map(choices).multi_cartesian_product();
    let space = Width::new(width).expect("narrow");
    all.map(|rules| Table::new(space, rules.into_iter().flatten()).expect("distinct")).collect()
}

/// A problem of set cover with so many `columns`, in which each row has two to four of them. That
/// is vertex cover in a random hypergraph, whose linear relaxation is mostly far below the optimum.
pub fn random_matrix(rng: &mut Rng, columns: u32) -> Vec<Vec<u32>> {
    let most = rng.u32(2..=4);
    let rows = rng.u32(columns..=4 * columns);
    let row = |_| {
        let size = rng.u32(most.min(3)..=most) as usize;
        let mut row = Vec::new();
        while row.len() < size {
            row.push(rng.u32(..columns));
            row.sort_unstable();
            row.dedup();
        }
        row
    };
    (0..rows).map(row).collect()
}

/// Any number of 128 bits.
pub fn random_u128(rng: &mut Rng) -> u128 {
    u128::from(rng.u64(..)) << 64 | u128::from(rng.u64(..))
}
