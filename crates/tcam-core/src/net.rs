//! Conversions to and from the `ipnet` crate.

use ipnet::{IpNet, Ipv4Net, Ipv6Net};

use crate::{Error, Prefix, Width, Word};

macro_rules! convert {
    ($net:ty, $word:ty, $width:expr) => {
        /// Drops any host bits.
        impl From<$net> for Prefix<$word> {
            #[inline]
            fn from(net: $net) -> Self {
                let level = <$word>::BITS - u32::from(net.prefix_len());
                Self::at_level($width, &net.addr().into(), level)
            }
        }

        /// Fails unless the prefix has the family's full width.
        impl TryFrom<Prefix<$word>> for $net {
            type Error = Error;

            #[inline]
            fn try_from(prefix: Prefix<$word>) -> Result<Self, Error> {
                $width.check_same(prefix.width())?;
                Ok(Self::new_assert(prefix.first().into(), prefix.length() as u8))
            }
        }
    };
}

convert!(Ipv4Net, u32, Width::IPV4);
convert!(Ipv6Net, u128, Width::IPV6);

impl<A: Word> Prefix<A> {
    /// The network, for callers that know the prefix to have 32 or 128 bits.
    #[doc(hidden)]
    #[inline]
    pub fn network(&self) -> IpNet {
        let first = self.first();
        let length = self.length() as u8;
        if self.width().bits() == 32 {
            return Ipv4Net::new_assert((first.limb(0) as u32).into(), length).into();
        }
        let first = u128::from(first.limb(1)) << 64 | u128::from(first.limb(0));
        Ipv6Net::new_assert(first.into(), length.min(128)).into()
    }
}
