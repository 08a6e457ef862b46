use std::fmt;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::str::FromStr;

use ipnet::{IpNet, Ipv4Net, Ipv6Net};
use tcam_core::internal::words::low_bits;
use tcam_core::{BigUint, Prefix, Width, Word};
use tcam_devices::AddressBits;

use crate::Error;
use crate::net::{self, Family};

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
pub struct Block(IpNet);

impl Block {
    /// `0.0.0.0/0`.
    pub const IPV4: Self = Self(IpNet::V4(Ipv4Net::new_assert(Ipv4Addr::UNSPECIFIED, 0)));
    /// `::/0`.
    pub const IPV6: Self = Self(IpNet::V6(Ipv6Net::new_assert(Ipv6Addr::UNSPECIFIED, 0)));

    /// The number of bits that a split may use.
    #[inline]
    pub fn free_bits(&self) -> u32 {
        (self.0.max_prefix_len() - self.0.prefix_len()).into()
    }

    pub(crate) fn family(&self) -> Family {
        Family::of(self.0.addr())
    }

    /// The network of `prefix`, which is no wider than the free bits.
    #[inline(always)]
    pub(crate) fn network<A: Word>(&self, prefix: &Prefix<A>) -> IpNet {
        let offset =
            low_bits(&prefix.first()).unbounded_shl(self.free_bits() - prefix.width().bits());
        IpNet::new_assert(self.address(offset), self.0.prefix_len() + prefix.length() as u8)
    }

    /// The bits that `network` fixes beyond the block's own, if it lies within the block.
    pub(crate) fn length_within(&self, network: &IpNet) -> Option<u32> {
        self.0.contains(network).then(|| (network.prefix_len() - self.0.prefix_len()).into())
    }

    /// The inverse of [`network`](Self::network).
    pub(crate) fn pattern(
        &self,
        network: &IpNet,
        width: Width<BigUint>,
    ) -> Option<Prefix<BigUint>> {
        let length = self.length_within(network)?;
        let offset = net::number(network.addr()) ^ net::number(self.0.addr());
        Prefix::new(width, offset.unbounded_shr(self.free_bits() - width.bits()).into(), length)
            .ok()
    }

    /// The free bits of a `value` and a `mask` on addresses of `bits` bits, if they match only
    /// addresses of the block.
    pub(crate) fn offsets(&self, bits: u32, value: u128, mask: u128) -> Option<(u128, u128)> {
        let own = net::number(self.0.netmask());
        let is_within = mask & own == own && value & own == net::number(self.0.addr());
        (bits == self.family().bits() && is_within).then_some((value & !own, mask & !own))
    }

    /// The width of its free bits, which the word must hold.
    pub(crate) fn free_width<A: Word>(&self) -> Width<A> {
        Width::new(self.free_bits()).expect("the word holds the block")
    }

    /// The width of the block's addresses.
    pub(crate) fn width(&self) -> Width<u128> {
        Width::new(self.family().bits()).expect("it is 32 or 128")
    }

    /// Where a table of `width` bits is matched within the block.
    pub(crate) fn bits<A: Word>(
        &self,
        width: Width<A>,
        bits: MatchBits,
    ) -> Result<AddressBits<A>, Error> {
        Ok(match bits {
            MatchBits::High => AddressBits::high(self.0, width),
            MatchBits::Low => AddressBits::low(self.0, width),
        }?)
    }

    /// A value and a mask on whole addresses as a network or, if they are none, as two addresses.
    pub(crate) fn show(&self, value: u128, mask: u128) -> String {
        let address = self.family().address(value);
        let mask = self.family().address(mask);
        match IpNet::with_netmask(address, mask) {
            Ok(network) => network.to_string(),
            Err(_) => format!("{address}/{mask}"),
        }
    }

    pub(crate) fn first(&self) -> u128 {
        net::number(self.0.addr())
    }

    /// The address that has `offset` in the block's free bits.
    pub fn address(&self, offset: u128) -> IpAddr {
        self.family().address(self.first() | offset & net::number(self.0.hostmask()))
    }
}

impl FromStr for Block {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match net::network(text.trim()) {
            Ok(network) => net::without_host_bits(network)
                .map(Self)
                .map_err(|problem| Error::Unsuitable(problem.text)),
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

/// The bits of an address that a pattern is matched against.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MatchBits {
    /// The highest free bits, as a prefix.
    #[default]
    High,
    /// The lowest bits, starting from the last. In real traffic they are the evenly spread ones.
    Low,
}
