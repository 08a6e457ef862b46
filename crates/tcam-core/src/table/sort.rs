//! Address order: checking it, and putting rules into it.

use crate::internal::SharedSort;
use crate::{Prefix, Rule, Word};

/// Up to this many rules are sorted by comparing them.
const FEW: usize = 256;

/// The same as `a < b`, for prefixes of one width.
#[inline(always)]
pub(super) fn precedes<A: Word>(a: &Prefix<A>, b: &Prefix<A>) -> bool {
    key(a) < key(b)
}

#[inline(always)]
fn key<A: Word>(prefix: &Prefix<A>) -> (A, u32) {
    (prefix.first(), prefix.length())
}

/// A radix sort in place, by the highest byte in which the addresses differ. On a shuffled table it
/// takes two thirds of the time of a sort by comparisons.
pub(super) fn by_prefix<A: Word, L>(rules: &mut [Rule<A, L>]) {
    // Big integers could recurse too deeply.
    if const { A::MAX_WIDTH > 128 } {
        return rules.shared_sort_by(|a, b| a.prefix.cmp(&b.prefix));
    }
    let varying = if rules.len() > FEW { varying_bits(rules) } else { A::ZERO };
    if varying.is_clear() {
        return rules.sort_unstable_by_key(|rule| key(&rule.prefix));
    }

    let shift = varying.bit_len().saturating_sub(8);
    let mut start = 0;
    for end in distribute(rules, |rule| rule.prefix.first().down(shift).limb(0) as u8) {
        if end - start > 1 {
            by_prefix(&mut rules[start..end]);
        }
        start = end;
    }
}

/// The bits in which the first addresses of some rules differ.
fn varying_bits<A: Word, L>(rules: &[Rule<A, L>]) -> A {
    let any = rules[0].prefix.first();
    let mut varying = A::ZERO;
    for rule in rules {
        varying = varying.or(&rule.prefix.first().xor(&any));
    }
    varying
}

/// Sorts `items` by their digit, and returns where those of each digit end.
fn distribute<T>(items: &mut [T], digit: impl Fn(&T) -> u8) -> [usize; 256] {
    let mut next = [0; 256];
    let mut ends = [0; 256];
    let mut total = 0;
    for item in &*items {
        ends[usize::from(digit(item))] += 1;
    }
    for bucket in 0..256 {
        next[bucket] = total;
        total += ends[bucket];
        ends[bucket] = total;
    }
    // Each swap takes one item home. The one that comes in return waits for the next round, so
    // that no swap has to wait for the memory of the one before.
    while next != ends {
        for bucket in 0..256 {
            for at in next[bucket]..ends[bucket] {
                let home = &mut next[usize::from(digit(&items[at]))];
                items.swap(at, *home);
                *home += 1;
            }
        }
    }
    ends
}
