//! The bits that a search looks at.
//!
//! No rule need match more than the smallest pattern that holds all labelled addresses, or compare
//! a bit that no given rule does. The *frame* is that smallest pattern, restricted to those of its
//! wildcards that some rule compares. There may be 128 of them:
//!
//! ```text
//! rules   1 0 1 1 * *
//!         1 0 0 * * 1
//! frame   1 0 ? ? * ?      three bits
//! ```

use alloc::vec::Vec;

use tcam_core::{Width, Word};

use crate::cube::Cube;
use crate::{Error, Pattern};

pub(crate) struct Frame<A: Word> {
    /// The bits that all labelled addresses share.
    shared: Pattern<A>,
    /// The positions of the frame's bits, from the lowest.
    positions: Vec<u32>,
}

impl<A: Word> Frame<A> {
    /// The frame of the `labelled` patterns, beside some `others` that matter.
    pub(crate) fn new<'a>(
        width: Width<A>,
        labelled: impl Iterator<Item = &'a Pattern<A>> + Clone,
        others: impl Iterator<Item = &'a Pattern<A>>,
    ) -> Result<Self, Error> {
        let first = labelled.clone().next().map_or(A::ZERO, Pattern::value);
        let mut mask = width.last_address();
        for pattern in labelled.clone() {
            mask = mask.and(&pattern.mask()).and_not(&pattern.value().xor(&first));
        }
        let shared = Pattern::new(width, first.and(&mask), mask)?;

        let mut compared = A::ZERO;
        for pattern in labelled.chain(others).filter(|pattern| meet(pattern, &shared)) {
            compared = compared.or(&pattern.mask().and_not(&shared.mask()));
        }
        let positions = Vec::from_iter((0..width.bits()).filter(|&bit| compared.has_bit(bit)));
        if positions.len() > u128::BITS as usize {
            return Err(Error::TooWide { bits: positions.len() });
        }
        Ok(Self { shared, positions })
    }

    pub(crate) fn width(&self) -> Width<u128> {
        Width::new(self.positions.len() as u32).expect("it has been checked")
    }

    /// What a pattern has in the frame's bits, unless it lies outside the frame.
    pub(crate) fn cube(&self, pattern: &Pattern<A>) -> Option<Cube<u128>> {
        let gather = |word: A| {
            self.positions.iter().rfold(0, |bits, &at| bits << 1 | u128::from(word.has_bit(at)))
        };
        meet(pattern, &self.shared)
            .then(|| Cube { value: gather(pattern.value()), mask: gather(pattern.mask()) })
    }

    /// How often a pattern that meets the frame must be halved to lie within it.
    #[cfg(feature = "bigint")]
    pub(crate) fn halvings(&self, pattern: &Pattern<A>) -> u32 {
        self.shared.mask().and_not(&pattern.mask()).bit_count()
    }

    /// The pattern of the addresses in the frame that have `cube` in its bits.
    pub(crate) fn pattern(&self, cube: Cube<u128>) -> Pattern<A> {
        let scatter = |bits: u128, shared: A| {
            let ones = self.positions.iter().enumerate().filter(|(at, _)| bits >> at & 1 == 1);
            ones.fold(shared, |word, (_, &position)| word.or(&A::pow2(position)))
        };
        let value = scatter(cube.value, self.shared.value());
        let mask = scatter(cube.mask, self.shared.mask());
        Pattern::new(self.shared.width(), value, mask).expect("the bits are within the width")
    }
}

fn meet<A: Word>(a: &Pattern<A>, b: &Pattern<A>) -> bool {
    a.value().xor(&b.value()).and(&a.mask()).and(&b.mask()).is_clear()
}
