//! Two-level logic minimization: the fewest patterns that cover the wanted addresses, and stay
//! within the allowed ones.
//!
//! A pattern is a *prime implicant*, or a prime, if it stays within the allowed addresses and would
//! not with one more wildcard. Some shortest cover has only primes. So this lists them, and then
//! solves the problem of set cover that has a column for each. That is the method of Quine and
//! McCluskey, except that the primes come from a recursion on the bits, and not from all addresses.

use alloc::vec;
use alloc::vec::Vec;

use tcam_core::internal::words::ones;

use crate::covering;
use crate::cube::Cube;
use crate::index::Index;
use crate::work::Work;

/// Disjoint ranges with their first and last addresses, in order.
pub(crate) type Set = Vec<(u128, u128)>;

/// The limits on the number of primes, and on the nonzero entries of the covering matrix.
const MOST_PRIMES: usize = 1 << 19;
const MOST_ENTRIES: usize = 1 << 23;

pub(crate) struct Cover {
    pub(crate) cubes: Vec<Cube<u128>>,
    /// No cover has fewer.
    pub(crate) lower_bound: usize,
}

/// A short cover of `wanted` within `allowed`, on `bits` bits. It gives up if the observer halts
/// the listing of the primes, or that takes the `work` past `most_steps`. It then spends about
/// `effort` steps on choosing among them.
pub(crate) fn cover(
    bits: u32,
    wanted: &Set,
    allowed: &Set,
    most_steps: u64,
    effort: u64,
    work: &mut Work,
) -> Option<Cover> {
    let mut lister = Lister { work, most_steps, rows: Vec::new(), entries: 0 };
    let primes = lister.primes(bits, wanted, allowed)?;
    lister.add_rows(bits, wanted, &primes)?;
    let found = covering::solve(lister.rows, effort, work);
    let cubes = found.columns.iter().map(|&column| primes[column as usize]).collect();
    Some(Cover { cubes, lower_bound: found.lower_bound })
}

/// Lists the primes, and the rows of their covering problem.
struct Lister<'a, 'w> {
    work: &'a mut Work<'w>,
    most_steps: u64,
    /// Each row stands for some wanted addresses that lie in the same primes, and lists those
    /// primes.
    rows: Vec<Vec<u32>>,
    /// The lengths of all rows together.
    entries: usize,
}

impl Lister<'_, '_> {
    /// Counts some `steps`. There is no result if the listing must be given up.
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.work.steps += steps as u64;
        let is_within_limits = self.work.steps <= self.most_steps && self.entries <= MOST_ENTRIES;
        (is_within_limits && !self.work.is_halted()).then_some(())
    }

    /// The primes that meet `wanted`, in order. A prime has a wildcard in the top bit if it is a
    /// prime of what both halves allow. Otherwise it is a prime of one half, and not of both.
    fn primes(&mut self, bits: u32, wanted: &Set, allowed: &Set) -> Option<Vec<Cube<u128>>> {
        self.spend(300 + 15 * (wanted.len() + allowed.len()))?;
        if wanted.is_empty() {
            return Some(Vec::new());
        } else if allowed[0] == (0, ones::<u128>(bits)) {
            return Some(vec![Cube::EVERYTHING]);
        }
        let top = 1 << (bits - 1);
        let wanted = halves(wanted, top);
        let allowed = halves(allowed, top);
        let in_both = intersection(&allowed[0], &allowed[1]);
        let in_either = intersection(&union(&wanted[0], &wanted[1]), &in_both);
        let of_both = self.primes(bits - 1, &in_either, &in_both)?;

        let mut primes = of_both.clone();
        for (half, value) in [0, top].into_iter().enumerate() {
            if allowed[half] != in_both {
                let of_half = self.primes(bits - 1, &wanted[half], &allowed[half])?;
                let own = of_half.into_iter().filter(|prime| of_both.binary_search(prime).is_err());
                primes.extend(own.map(|prime| prime.fixing(top, value)));
            }
        }
        self.spend(30 * primes.len())?;
        primes.sort();
        (primes.len() <= MOST_PRIMES).then_some(primes)
    }

    fn add_rows(&mut self, bits: u32, wanted: &Set, primes: &[Cube<u128>]) -> Option<()> {
        let index = Index::new(primes.iter().copied().zip(0..));
        for &(first, last) in wanted {
            for block in blocks(bits, first, last) {
                let meeting = index.meeting(block, &mut self.work.steps);
                self.add_rows_of(block, &meeting)?;
            }
        }
        Some(())
    }

    /// Halves `cube` until each of the primes that are `meeting` it has all of it or nothing.
    fn add_rows_of(&mut self, cube: Cube<u128>, meeting: &[(Cube<u128>, u32)]) -> Option<()> {
        self.spend(100 + 10 * meeting.len())?;
        let mut zeros = 0;
        let mut ones = 0;
        for (prime, _) in meeting {
            zeros |= prime.mask & !prime.value & !cube.mask;
            ones |= prime.value & !cube.mask;
        }
        let open = zeros | ones;
        if open == 0 {
            self.entries += meeting.len();
            self.rows.push(meeting.iter().map(|(_, number)| *number).collect());
            return Some(());
        }
        // If all primes that compare a bit want the same value, the half with the other value lies
        // in fewer primes. Its row dominates, so only that half is needed.
        let halves = match zeros ^ ones {
            0 => {
                let widest =
                    meeting.iter().map(|(prime, _)| prime.mask & open).filter(|bits| *bits != 0);
                let bit = 1 << widest.min_by_key(|bits| bits.count_ones())?.ilog2();
                vec![cube.fixing(bit, 0), cube.fixing(bit, bit)]
            }
            one_sided => vec![cube.fixing(one_sided, zeros)],
        };
        for half in halves {
            let meeting =
                Vec::from_iter(meeting.iter().copied().filter(|(prime, _)| prime.meets(half)));
            self.add_rows_of(half, &meeting)?;
        }
        Some(())
    }
}

/// The fewest prefixes that make up a range.
pub(crate) fn blocks(bits: u32, first: u128, last: u128) -> Vec<Cube<u128>> {
    let width = tcam_core::Width::new(bits).expect("it is at most 128");
    let range = tcam_core::AddressRange::new(first, last).expect("it is in order");
    let prefixes = range.prefixes(width).expect("it has the width");
    prefixes.map(|prefix| Cube { value: prefix.first(), mask: prefix.mask() }).collect()
}

/// The addresses below `top` and the others, both without that bit.
fn halves(set: &Set, top: u128) -> [Set; 2] {
    let low =
        set.iter().filter(|range| range.0 < top).map(|&(first, last)| (first, last.min(top - 1)));
    let high = set
        .iter()
        .filter(|range| range.1 >= top)
        .map(|&(first, last)| (first.max(top) - top, last - top));
    [low.collect(), high.collect()]
}

fn intersection(a: &Set, b: &Set) -> Set {
    let mut both = Set::new();
    let mut rest = [&a[..], &b[..]];
    while let [[a, ..], [b, ..]] = rest {
        if a.0.max(b.0) <= a.1.min(b.1) {
            both.push((a.0.max(b.0), a.1.min(b.1)));
        }
        let ending = usize::from(b.1 < a.1);
        rest[ending] = &rest[ending][1..];
    }
    both
}

/// The addresses of either, with ranges that touch joined.
pub(crate) fn union(a: &[(u128, u128)], b: &[(u128, u128)]) -> Set {
    let mut all = [a, b].concat();
    all.sort();
    all.dedup_by(|next, kept| {
        let touches = next.0 <= kept.1.saturating_add(1);
        kept.1 = if touches { kept.1.max(next.1) } else { kept.1 };
        touches
    });
    all
}

/// The addresses of `bits` bits that are not in `set`.
pub(crate) fn complement(bits: u32, set: &Set) -> Set {
    let end = ones::<u128>(bits);
    let firsts = [Some(0)].into_iter().chain(set.iter().map(|range| range.1.checked_add(1)));
    let lasts = set.iter().map(|range| range.0.checked_sub(1)).chain([Some(end)]);
    firsts
        .zip(lasts)
        .filter_map(|(first, last)| first.zip(last))
        .filter(|(first, last)| first <= last)
        .collect()
}
