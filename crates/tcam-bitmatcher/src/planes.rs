//! The parts as bit planes, on which one level of Bit Matcher is a few passes over words.
//!
//! ```text
//!            parts  13  13   6
//!   plane 0          1   1   0      plane d is the set of parts that have bit d
//!   plane 1          0   0   1
//!   plane 2          1   1   1
//!   plane 3          1   1   0
//! ```
//!
//! At level 0, the two parts in plane 0 are tied, and one of them must receive. Plane 1 has
//! neither, and planes 2 and 3 have both, so they stay tied, and the later one receives. Its bit
//! carries into plane 1: 13 becomes 14. This is at least twice as fast as a sort at each level, and
//! gains more with many targets.

use core::ops::Range;

use smallvec::{SmallVec, smallvec};
use tcam_core::{Target, Word};

pub(crate) struct Planes {
    /// The number of words in a set of parts.
    words: usize,
    /// Planes 0 to W, one after the other. Plane W gets the part that absorbs all others.
    planes: SmallVec<[u64; 128]>,
    /// The parts that received at the last level.
    receivers: SmallVec<[u64; 4]>,
    /// The parts that are still tied for the median.
    tied: SmallVec<[u64; 4]>,
}

impl Planes {
    pub(crate) fn new<A: Word>(parts: &[A], width: u32) -> Self {
        let words = parts.len().div_ceil(64);
        let mut planes = Self {
            words,
            planes: smallvec![0; words * (width as usize + 1)],
            receivers: smallvec![0; words],
            tied: smallvec![0; words],
        };
        for (word, parts) in parts.chunks(64).enumerate() {
            for low in (0..width).step_by(64) {
                let mut block = [0; 64];
                for (row, part) in block.iter_mut().zip(parts) {
                    *row = part.limb(low / 64);
                }
                planes.store(&mut block, word, low..width.min(low.saturating_add(64)));
            }
        }
        planes
    }

    /// Fills one `word` of the planes of some `levels`. Each row of `block` has one part's bits at
    /// those levels.
    fn store(&mut self, block: &mut [u64; 64], word: usize, levels: Range<u32>) {
        transpose(block, levels.end - levels.start);
        for (level, row) in levels.zip(block) {
            self.planes[level as usize * self.words + word] = *row;
        }
    }

    pub(crate) fn plane(&self, level: u32) -> &[u64] {
        &self.planes[level as usize * self.words..][..self.words]
    }

    pub(crate) fn receivers(&self) -> &[u64] {
        &self.receivers
    }

    /// Room for the sequence of random parts, which has one transaction for about three set bits.
    pub(crate) fn expected_transactions(&self) -> usize {
        size(&self.planes) * 2 / 5 + 8
    }

    /// Runs all levels below `width`, and returns their number of transactions.
    pub(crate) fn match_levels(&mut self, width: u32) -> usize {
        (0..width).map(|level| self.match_level(level)).sum()
    }

    /// Runs `level`, after all lower ones, and returns its number of transactions. Afterwards the
    /// level's plane holds the senders.
    pub(crate) fn match_level(&mut self, level: u32) -> usize {
        // With the length known, the loops over one word disappear, which saves a third for few
        // parts.
        match self.words {
            1 => self.match_level_of(level, 1),
            words => self.match_level_of(level, words),
        }
    }

    #[inline(always)]
    fn match_level_of(&mut self, level: u32, words: usize) -> usize {
        let (odd, higher) = self.planes[level as usize * words..].split_at_mut(words);
        let receivers = &mut self.receivers[..words];
        let tied = &mut self.tied[..words];
        debug_assert!(size(odd) % 2 == 0, "the parts sum to a multiple of the next power of two");
        let pairs = size(odd) / 2;
        tied.copy_from_slice(odd);
        select_highest(pairs, tied, higher, receivers);

        // A receiver gains 2^level, so its bit at this level carries into its higher bits.
        for (word, &received) in receivers.iter().enumerate() {
            odd[word] ^= received;
            let mut carry = received;
            let mut at = word;
            while carry != 0 {
                higher[at] ^= carry;
                carry &= !higher[at];
                at += words;
            }
        }
        pairs
    }
}

/// Sets `chosen` to the `wanted` parts of `tied` that rank highest, by their bits in the `planes`
/// in turn. This is a radix selection: in each plane, a one outranks a zero.
#[inline(always)]
fn select_highest(mut wanted: usize, tied: &mut [u64], planes: &[u64], chosen: &mut [u64]) {
    let words = tied.len();
    chosen.fill(0);
    for plane in planes.chunks_exact(words) {
        if wanted == 0 {
            return;
        }
        let ones: usize = (0..words).map(|at| (tied[at] & plane[at]).count_ones() as usize).sum();
        if ones > wanted {
            // The wanted parts are all among the ones, so the zeros drop out.
            for at in 0..words {
                tied[at] &= plane[at];
            }
        } else if ones > 0 {
            // All the ones are wanted, and the zeros compete for the other places.
            for at in 0..words {
                chosen[at] |= tied[at] & plane[at];
                tied[at] &= !plane[at];
            }
            wanted -= ones;
        }
    }
    // What is still tied is equal, and the last ones are chosen.
    for target in members(tied).skip(size(tied) - wanted) {
        chosen[target.index() / 64] |= 1 << (target.index() % 64);
    }
}

fn size(set: &[u64]) -> usize {
    set.iter().map(|word| word.count_ones() as usize).sum()
}

/// The targets in a set, in order.
pub(crate) fn members(set: &[u64]) -> impl Iterator<Item = Target> {
    let mut loaded = 0;
    let mut bits = 0u64;
    core::iter::from_fn(move || {
        while bits == 0 {
            bits = *set.get(loaded)?;
            loaded += 1;
        }
        let index = (loaded - 1) * 64 + bits.trailing_zeros() as usize;
        bits &= bits - 1;
        Some(Target::new(index))
    })
}

/// Transposes a 64 × 64 bit matrix with only `columns` columns in use, by swapping the two
/// off-diagonal blocks of ever smaller squares. Rows that must end up empty are skipped.
fn transpose(rows: &mut [u64; 64], columns: u32) {
    let mut half = 32;
    let mut mask = u64::from(u32::MAX);
    while half > 0 {
        for square in rows.chunks_exact_mut(2 * half).take((columns as usize).div_ceil(2 * half)) {
            let (upper, lower) = square.split_at_mut(half);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let swapped = ((*upper >> half) ^ *lower) & mask;
                *upper ^= swapped << half;
                *lower ^= swapped;
            }
        }
        half /= 2;
        mask ^= mask << half;
    }
}
