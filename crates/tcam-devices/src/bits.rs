//! Where the bits of a split lie in an IP address.

use tcam_core::internal::words::low_bits;

use crate::family::{Family, number};
use crate::{Error, IpNet, TcamEntry, Width, Word};

/// The bits of an IP address that a table of a few bits is matched against, within a block such as
/// `198.18.0.0/16`.
///
/// ```
/// use tcam_devices::{AddressBits, TcamEntry, Width};
///
/// let bits = AddressBits::high("198.18.0.0/16".parse()?, Width::<u32>::new(2)?)?;
/// let placed = bits.place(TcamEntry { value: 0b10, mask: 0b10, priority: 1, label: () });
/// assert_eq!((placed.value, placed.mask, placed.priority), (0xc612_8000, 0xffff_8000, 17));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct AddressBits<A: Word> {
    pub(crate) block: IpNet,
    pub(crate) width: Width<A>,
    pub(crate) are_low: bool,
}

impl<A: Word> AddressBits<A> {
    /// The `width` bits that follow the block's own, so that a prefix stays a prefix.
    ///
    /// # Errors
    /// If the block has fewer free bits.
    pub fn high(block: IpNet, width: Width<A>) -> Result<Self, Error> {
        let free = u32::from(block.max_prefix_len() - block.prefix_len());
        if width.bits() > free {
            return Err(Error::Unsuitable(format!(
                "the table needs {width} bits, and {block} has {free}"
            )));
        }
        Ok(Self { block: block.trunc(), width, are_low: false })
    }

    /// The lowest `width` bits, starting from the last. In real traffic they are the evenly spread
    /// ones.
    ///
    /// This mirrors the entries, so give it a table's `entries`, and not its `low_bit_entries`.
    ///
    /// # Errors
    /// If the block has fewer free bits.
    pub fn low(block: IpNet, width: Width<A>) -> Result<Self, Error> {
        Ok(Self { are_low: true, ..Self::high(block, width)? })
    }

    /// An entry of the table as one for whole addresses. It also matches the block's own bits, and
    /// has that much more priority.
    ///
    /// The entry must be one of a table of this width. Any higher bits are left out here, and are
    /// an error in the writers.
    pub fn place<L>(&self, entry: TcamEntry<A, L>) -> TcamEntry<u128, L> {
        let free = u32::from(self.block.max_prefix_len() - self.block.prefix_len());
        let shift = if self.are_low { 0 } else { free - self.width.bits() };
        let entry = if self.are_low { entry.mirrored(self.width) } else { entry };
        let own_bits = |word: &A| {
            low_bits(&word.and(&self.width.last_address())).checked_shl(shift).unwrap_or(0)
        };
        TcamEntry {
            value: number(self.block.addr()) | own_bits(&entry.value),
            mask: number(self.block.netmask()) | own_bits(&entry.mask),
            priority: entry.priority.saturating_add(self.block.prefix_len().into()),
            label: entry.label,
        }
    }

    pub(crate) fn family(&self) -> Family {
        Family::of(self.block.addr())
    }
}

/// Refuses an entry that has bits beyond `width`.
pub(crate) fn check_width<A: Word, L>(
    entry: &TcamEntry<A, L>,
    width: Width<A>,
) -> Result<(), Error> {
    match entry.value.or(&entry.mask).bit_len() {
        bits if bits > width.bits() => Err(Error::Unsuitable(format!(
            "an entry has {bits} bits, and does not fit the width of {width}; make the table at that width"
        ))),
        _ => Ok(()),
    }
}

/// A word after `0x`, with a digit for every four bits of `width`.
pub fn hex<A: Word>(word: &A, width: Width<A>) -> String {
    let nibble = |at: u32| word.limb(at / 16) >> (4 * (at % 16)) & 15;
    let digit = |at: u32| char::from(b"0123456789abcdef"[nibble(at) as usize]);
    "0x".chars().chain((0..width.bits().div_ceil(4).max(1)).rev().map(digit)).collect()
}
