//! Partitions near the weights, as candidates for tables that must meet a further condition.

use tcam_core::{BigUint, Partition, Word};

use crate::ideal::Ideal;

/// How many tolerances [`with_round_boundaries`] has for each power of two.
pub(crate) const STEPS_PER_BIT: u32 = 8;
/// The most targets and the most partitions that [`within`] lists.
const MOST_TARGETS: usize = 8;
const MOST_PARTITIONS: u32 = 50_000;

/// The partition whose boundaries, in the order of the parts, are each the roundest address within
/// a tolerance of its ideal place. The tolerance is about 2^(`step` / 8 − 1) addresses.
pub(crate) fn with_round_boundaries<A: Word>(ideal: &Ideal<A>, step: u32) -> Partition<A> {
    let address = &ideal.weights.sum;
    let size = BigUint::from(ideal.width.size());
    let tolerance = ((address * (STEPS_PER_BIT + step % STEPS_PER_BIT)) << (step / STEPS_PER_BIT))
        / (2 * STEPS_PER_BIT)
        + 1u32;
    let mut place = BigUint::ZERO;
    let mut boundary = BigUint::ZERO;
    let mut parts = Vec::new();
    for ticks in ideal.ticks() {
        place += ticks;
        let high = ((&place + &tolerance) / address).min(size.clone());
        // The roundest number above `below` and up to `high` keeps only the bits of `high` from
        // the first in which the two differ.
        let roundest = match place > tolerance {
            _ if high == size && place > BigUint::ZERO => high,
            true => {
                let below = (&place - &tolerance - 1u32) / address;
                let level = (&below ^ &high).bits() - 1;
                high >> level << level
            }
            false => BigUint::ZERO,
        };
        let next = roundest.max(boundary.clone());
        parts.push(&next - std::mem::replace(&mut boundary, next.clone()));
    }
    ideal.partition(&parts)
}

/// The partitions in which every part is within `reach` ticks of its ideal, and whether those are
/// all. If they are too many, it lists those whose parts are multiples of a power of two.
pub(crate) fn within<A: Word>(
    ideal: &Ideal<A>,
    reach: &BigUint,
) -> Option<(Vec<Partition<A>>, bool)> {
    let wants = Vec::from_iter(ideal.ticks().enumerate().filter(|(_, ticks)| ticks.bits() > 0));
    if wants.len() > MOST_TARGETS || ideal.weights.whole.len() > 8 * MOST_TARGETS {
        return None;
    }
    // The last part is what the others leave.
    let size = BigUint::from(ideal.width.size());
    let others = &wants[..wants.len() - 1];
    let choices = |level: u32| (reach << 1u32) / (&ideal.weights.sum << level) + 1u32;
    let level =
        (0..).find(|&level| choices(level).pow(others.len() as u32) <= MOST_PARTITIONS.into())?;
    let block = &ideal.weights.sum << level;

    let mut beginnings = vec![vec![BigUint::ZERO; ideal.weights.whole.len()]];
    for (at, ticks) in others {
        let mut values = Vec::new();
        let mut value = (ticks.max(reach) - reach + &block - 1u32) / &block;
        while &value * &block <= ticks + reach {
            values.push(&value << level);
            value += 1u32;
        }
        let mut longer = Vec::new();
        for (parts, value) in
            beginnings.iter().flat_map(|parts| values.iter().map(move |value| (parts, value)))
        {
            longer.push([&parts[..*at], std::slice::from_ref(value), &parts[at + 1..]].concat());
        }
        beginnings = longer;
    }

    let last = wants[wants.len() - 1].0;
    let mut all = Vec::new();
    for mut parts in beginnings {
        let sum: BigUint = parts.iter().sum();
        if sum <= size && ideal.deviation(last, &(&size - &sum)) <= *reach {
            parts[last] = &size - sum;
            all.push(ideal.partition(&parts));
        }
    }
    Some((all, level == 0))
}
