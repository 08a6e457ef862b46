//! The traffic that each rule wins.
//!
//! Looking up every row would take rows × rules steps. Instead, the rows are partitioned by one bit
//! at a time, as in a radix sort, and each part keeps only the remainder of the list that can match
//! it. A part is done when no rule compares a further bit that its rows fix. Its volume is then
//! divided among the rules as if its networks were addresses to count.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use tcam_core::{Traffic, Word};

use super::{Remainder, divide};
use crate::{Error, Pattern};

/// The rows that are partitioned at a time, which bounds the memory.
const BATCH: usize = 1 << 19;

/// For each rule, the volume of the traffic for which it is the first match.
pub(crate) fn volumes<A: Word>(
    list: &[Pattern<A>],
    traffic: &Traffic<A>,
) -> Result<Vec<f64>, Error> {
    let mut parts = BTreeMap::new();
    for batch in traffic.rows().chunks(BATCH) {
        let mut by_mask = BTreeMap::<A, Vec<_>>::new();
        for (prefix, volume) in batch {
            by_mask.entry(prefix.mask()).or_default().push((prefix.first(), *volume));
        }
        for (fixed, mut rows) in by_mask {
            partition(list, &fixed, &mut rows, &mut parts);
        }
    }
    let mut won = vec![0.0; list.len()];
    divide(traffic.width(), list, parts, &mut won)?;
    Ok(won)
}

/// Adds the volume of each row to the remainder that it leaves of the list. A row is a first
/// address and a volume, and all rows have the same `fixed` bits.
fn partition<A: Word>(
    list: &[Pattern<A>],
    fixed: &A,
    rows: &mut [(A, u64)],
    parts: &mut BTreeMap<Remainder<A>, f64>,
) {
    let mut waiting = vec![(Remainder::whole(list), rows)];
    while let Some((remainder, rows)) = waiting.pop() {
        let bit = if rows.len() > 1 { dividing_bit(&remainder, fixed) } else { None };
        let Some(bit) = bit else {
            let volume: u64 = rows.iter().map(|(_, volume)| volume).sum();
            let last = remainder.given(list, fixed, &rows[0].0);
            *parts.entry(last).or_default() += volume as f64;
            continue;
        };

        let mut zeros = 0;
        for at in 0..rows.len() {
            let is_zero = !rows[at].0.has_bit(bit);
            rows.swap(zeros, at);
            zeros += usize::from(is_zero);
        }
        let (low, high) = rows.split_at_mut(zeros);
        for half in [low, high] {
            if let Some((first, _)) = half.first() {
                waiting.push((remainder.given(list, &A::pow2(bit), first), half));
            }
        }
    }
}

/// The next bit to partition by, unless no rule has yet to compare one of the `fixed` bits. Of the
/// first rule that has, it is the highest or the lowest such bit, whichever more rules compare.
/// That suits prefixes from either end of the address.
fn dividing_bit<A: Word>(remainder: &Remainder<A>, fixed: &A) -> Option<u32> {
    let open = remainder.rules.iter().map(|(_, open)| open);
    let bits = open.clone().map(|open| open.and(fixed)).find(|bits| !bits.is_clear())?;
    let comparing_rules = |&bit: &u32| open.clone().filter(|open| open.has_bit(bit)).count();
    [bits.lowest_bit(), bits.bit_len() - 1].into_iter().max_by_key(comparing_rules)
}
