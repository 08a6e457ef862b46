use alloc::string::ToString;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

use crate::{Count, Error, Table, Target, Width, Word};

/// The most parts that a [`Partition`] may have.
pub const MAX_PARTS: usize = 1 << 26;

impl Target {
    /// This target's entry in a list with one entry for each part.
    pub(crate) fn entry<T>(self, list: &mut [T]) -> Result<&mut T, Error> {
        let parts = list.len();
        list.get_mut(self.index()).ok_or(Error::UnknownTarget { target: self, parts })
    }
}

/// How many of the 2^W addresses each target gets: the paper's P. Clones share their parts.
///
/// A part may be zero. Its target gets no rule, and does not count towards the paper's k.
///
/// ```
/// use tcam_core::Partition;
///
/// let partition = Partition::new([13u32, 13, 6])?;
/// assert_eq!(partition.width().bits(), 5);
/// assert!(Partition::new([13u32, 13, 7]).is_err());
/// # Ok::<(), tcam_core::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Partition<A> {
    width: Width<A>,
    /// Each part modulo 2^W.
    parts: Arc<[A]>,
    /// The target that has all 2^W addresses, if one does.
    whole: Option<Target>,
}

/// A partition's parts in a form that fits the word, from [`Partition::shape`].
#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Shape<'a, A> {
    /// One target has every address.
    Whole(Target),
    /// At least two targets have addresses, so every part is below 2^W.
    Split(&'a [A]),
}

// Derived, these would ask the same of `A`.
impl<A> Copy for Shape<'_, A> {}

impl<A> Clone for Shape<'_, A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A: Word> Partition<A> {
    /// The partition with these parts. Their sum, 2^W, gives the width.
    ///
    /// # Errors
    /// If the sum is not a power of two that the word can address, or there are too many parts.
    pub fn new(parts: impl IntoIterator<Item = A>) -> Result<Self, Error> {
        Self::from_counts(parts.into_iter().map(Count::from))
    }

    /// Like [`new`](Self::new), for parts of which one may be too large for the word.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn from_counts(counts: impl IntoIterator<Item = Count<A>>) -> Result<Self, Error> {
        let counts = counts.into_iter().take(MAX_PARTS + 1);
        let mut parts = Vec::with_capacity(counts.size_hint().0);
        let mut sum = Count::ZERO;
        let mut positive = 0;
        let mut holder = 0;
        for count in counts {
            let Some(more) = sum.checked_add(&count) else {
                return Err(Error::SumTooLarge { limit: A::MAX_WIDTH });
            };
            sum = more;
            if !count.is_zero() {
                positive += 1;
                holder = parts.len();
            }
            parts.push(count.to_word().unwrap_or_default());
        }
        check_parts(parts.len())?;
        let bits =
            sum.exponent().ok_or_else(|| Error::SumNotPowerOfTwo { sum: sum.to_string() })?;
        let whole = (positive == 1).then(|| {
            parts[holder] = A::ZERO;
            Target::new(holder)
        });
        Ok(Self { width: Width::new(bits)?, parts: parts.into(), whole })
    }

    /// The partition among `parts` targets that get these numbers of addresses, for callers that
    /// know no address to be counted twice.
    #[doc(hidden)]
    pub fn from_blocks(
        width: Width<A>,
        parts: usize,
        blocks: impl Iterator<Item = (Target, Count<A>)>,
    ) -> Result<Self, Error> {
        check_parts(parts)?;
        let mut counts = vec![Count::ZERO; parts];
        for (target, size) in blocks {
            let count = target.entry(&mut counts)?;
            *count = Count::total([count.clone(), size]);
        }
        if Count::total(counts.iter().cloned()) != width.size() {
            return Err(Error::Unmatched);
        }
        Self::from_counts(counts)
    }

    /// The width of the address space.
    pub fn width(&self) -> Width<A> {
        self.width
    }

    /// The number of addresses of each target, in order.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = Count<A>> + DoubleEndedIterator + Clone {
        self.targets().map(|target| self.part(target))
    }

    /// The number of addresses of `target`: zero if it is not one of this partition's.
    pub fn part(&self, target: Target) -> Count<A> {
        match self.parts.get(target.index()) {
            _ if self.whole == Some(target) => self.width.size(),
            part => part.cloned().unwrap_or_default().into(),
        }
    }

    /// All the targets, in order.
    pub fn targets(
        &self,
    ) -> impl ExactSizeIterator<Item = Target> + DoubleEndedIterator + Clone + use<A> {
        (0..self.parts.len()).map(Target::new)
    }

    /// The number of targets that have addresses: the paper's k.
    pub fn positive_parts(&self) -> usize {
        self.parts.iter().filter(|part| !part.is_clear()).count().max(1)
    }

    /// The same partition in another word, such as a wider one for a construction.
    ///
    /// # Errors
    /// If the width does not fit that word.
    pub fn convert<B: Word>(&self) -> Result<Partition<B>, Error> {
        let width = Width::<B>::new(self.width.bits())?;
        let convert = |part: &A| {
            let digits = (0..part.bit_len().div_ceil(32))
                .rev()
                .map(|at| (part.limb(at / 2) >> (at % 2 * 32)) as u32);
            digits.fold(B::ZERO, |word, digit| word.up(32).or(&digit.into()))
        };
        Ok(Partition { width, parts: self.parts.iter().map(convert).collect(), whole: self.whole })
    }

    /// The parts as words, or the one target whose part may not fit a word.
    pub fn shape(&self) -> Shape<'_, A> {
        self.whole.map_or(Shape::Split(&self.parts), Shape::Whole)
    }
}

fn check_parts(parts: usize) -> Result<(), Error> {
    if parts > MAX_PARTS {
        return Err(Error::TooManyParts { parts, limit: MAX_PARTS });
    }
    Ok(())
}

impl<A: Word> Table<A, Target> {
    /// The partition among `parts` targets that this table induces.
    ///
    /// # Errors
    /// If an address is unmatched or goes to a later target, or `parts` is above [`MAX_PARTS`].
    pub fn to_partition(&self, parts: usize) -> Result<Partition<A>, Error> {
        let blocks = self.ranges().map(|(range, target)| (*target, range.size()));
        Partition::from_blocks(self.width(), parts, blocks)
    }
}

impl<A: Word> fmt::Display for Partition<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts: Vec<_> = self.parts().map(|part| part.to_string()).collect();
        write!(f, "[{}]", parts.join(","))
    }
}

/// Reads the `[13,13,6]` that a partition displays as. The parts may have blanks around them.
impl<A: Word> core::str::FromStr for Partition<A> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let reason = "is not a partition such as [13,13,6]";
        let parts = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        let parts = parts.ok_or_else(|| Error::BadNumber { text: text.into(), reason })?;
        let counts = parts.split(',').map(|part| part.trim().parse());
        Self::from_counts(counts.collect::<Result<Vec<_>, _>>()?)
    }
}

impl<A: Word> fmt::Debug for Partition<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Partition({self})")
    }
}
