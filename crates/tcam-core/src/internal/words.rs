//! What several crates do with the bits of any word.

use crate::Word;

/// The lowest 128 bits of a word.
#[inline]
pub fn low_bits<A: Word>(word: &A) -> u128 {
    u128::from(word.limb(1)) << 64 | u128::from(word.limb(0))
}

/// As many of the lowest `bits` as a word holds.
#[inline]
pub fn narrow<A: Word>(bits: u128) -> A {
    let mut word = A::ZERO;
    for shift in [0, 32, 64, 96] {
        word = word.or(&A::from((bits >> shift) as u32).up(shift));
    }
    word
}

/// The lowest so many `bits` of a word, in the opposite order.
pub fn mirror<A: Word>(word: &A, bits: u32) -> A {
    let mut mirrored = A::ZERO;
    for bit in (0..bits).filter(|&bit| word.has_bit(bit)) {
        mirrored = mirrored.or(&A::pow2(bits - 1 - bit));
    }
    mirrored
}

/// The word whose lowest so many `bits` are set.
#[inline]
pub fn ones<A: Word>(bits: u32) -> A {
    A::ones(bits)
}
