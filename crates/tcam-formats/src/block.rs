use std::fmt;
use std::str::FromStr;

use tcam_core::{Prefix, Word};

use crate::Error;
use crate::net::{Address, Family, Network};

/// The block of IP addresses that a split divides, such as `198.18.0.0/16`.
///
/// The bits of a pattern follow the block's own.
///
/// ```
/// let block: tcam_formats::Block = "198.18.0.0/16".parse()?;
/// assert_eq!(block.free_bits(), 16);
/// # Ok::<(), tcam_formats::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Block(Network);

impl Block {
    /// `0.0.0.0/0`.
    pub const IPV4: Self = Self(Network::everything(Family::V4));
    /// `::/0`.
    pub const IPV6: Self = Self(Network::everything(Family::V6));

    /// The number of bits that a split may use.
    #[inline]
    pub fn free_bits(&self) -> u32 {
        self.family().bits() - self.0.length
    }

    pub(crate) fn family(&self) -> Family {
        self.0.address.family
    }

    /// The network of `prefix`, which is no wider than the free bits.
    #[inline(always)]
    pub(crate) fn network<A: Word>(&self, prefix: &Prefix<A>) -> Network {
        let offset = value(&prefix.first()).unbounded_shl(self.free_bits() - prefix.width().bits());
        Network { address: self.address(offset), length: self.0.length + prefix.length() }
    }

    /// The address and the mask that match `prefix` from the lowest address bit upwards.
    pub(crate) fn low_bits<A: Word>(&self, prefix: &Prefix<A>) -> (Address, Address) {
        let reversed =
            value(&prefix.first()).reverse_bits().unbounded_shr(128 - prefix.width().bits());
        let all = Network::everything(self.family()).host_mask();
        let mask = (all & !self.0.host_mask()) | !u128::MAX.unbounded_shl(prefix.length());
        (self.address(reversed), Address { family: self.family(), value: mask })
    }

    pub(crate) fn address(&self, offset: u128) -> Address {
        Address { family: self.family(), value: self.0.address.value | offset }
    }
}

/// The low 128 bits of a word.
pub(crate) fn value<A: Word>(word: &A) -> u128 {
    u128::from(word.limb(1)) << 64 | u128::from(word.limb(0))
}

impl FromStr for Block {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match Network::parse(text.trim()) {
            Ok(network) if network.has_host_bits() => {
                let value = network.address.value & !network.host_mask();
                let meant = Network { address: Address { value, ..network.address }, ..network };
                Err(Error::Unsuitable(format!("{network} has host bits; its block is {meant}")))
            }
            Ok(network) => Ok(Self(network)),
            Err(_) => {
                Err(Error::Unsuitable(format!("{text:?} is not a block such as 198.18.0.0/16")))
            }
        }
    }
}

impl fmt::Display for Block {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
