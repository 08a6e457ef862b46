//! ORTC for both IP families at once.

use alloc::vec::Vec;
use core::net::IpAddr;

use tcam_core::ipnet::IpNet;
use tcam_core::{Change, IpChange, IpTable, Rule, Table, Word};

use crate::{Error, Holes, Incremental, compress};

/// [`compress`] for each family of `table`.
///
/// ```
/// use tcam_ortc::{Holes, IpTable, compress_ip};
///
/// let table = IpTable::new([("10.0.0.0/9".parse()?, "east"), ("10.128.0.0/9".parse()?, "east")])?;
/// assert_eq!(compress_ip(&table, Holes::Keep).to_string(), "10.0.0.0/8 → east\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub fn compress_ip<L: Ord + Clone>(table: &IpTable<L>, holes: Holes<L>) -> IpTable<L> {
    both(compress(table.ipv4(), holes.clone()), compress(table.ipv6(), holes))
}

/// An [`Incremental`] for each IP family: the smallest table of a dual-stack router, which follows
/// its routes. Every method has the contract and the cost of its namesake there.
///
/// ```
/// use tcam_ortc::{Holes, IpChange, IpIncremental, IpTable};
///
/// let mut router = IpIncremental::new(&IpTable::default(), Holes::Keep);
/// let changes = router.insert("2001:db8::/32".parse()?, "east")?;
/// assert_eq!(changes, [IpChange::Set("2001:db8::/32".parse()?, "east")]);
/// assert_eq!(router.lookup("2001:db8::1".parse()?), Some(&"east"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct IpIncremental<L> {
    ipv4: Incremental<u32, L>,
    ipv6: Incremental<u128, L>,
}

impl<L: Ord + Clone> IpIncremental<L> {
    /// Starts from the table that [`compress_ip`] gives.
    pub fn new(source: &IpTable<L>, holes: Holes<L>) -> Self {
        Self {
            ipv4: Incremental::new(source.ipv4(), holes.clone()),
            ipv6: Incremental::new(source.ipv6(), holes),
        }
    }

    /// Like [`new`](Self::new), where the `fixed` rules are always in the table as they are.
    ///
    /// # Errors
    /// If the source has another label for a fixed network.
    pub fn keeping(
        source: &IpTable<L>,
        holes: Holes<L>,
        fixed: &IpTable<L>,
    ) -> Result<Self, Error> {
        Ok(Self {
            ipv4: Incremental::keeping(source.ipv4(), holes.clone(), fixed.ipv4())?,
            ipv6: Incremental::keeping(source.ipv6(), holes, fixed.ipv6())?,
        })
    }

    /// Adds a route to the source, or replaces the one for its network. Returns the changes to the
    /// smallest table, in an order that is safe under traffic.
    ///
    /// # Errors
    /// If the network is fixed with another label. Nothing has changed then.
    pub fn insert(&mut self, network: IpNet, label: L) -> Result<Vec<IpChange<L>>, Error> {
        Ok(match network {
            IpNet::V4(network) => for_networks(self.ipv4.insert(network.into(), label)?),
            IpNet::V6(network) => for_networks(self.ipv6.insert(network.into(), label)?),
        })
    }

    /// Removes the source's route for `network`, if it has one, and returns the changes.
    ///
    /// # Errors
    /// If the network is fixed. Nothing has changed then.
    pub fn remove(&mut self, network: IpNet) -> Result<Vec<IpChange<L>>, Error> {
        Ok(match network {
            IpNet::V4(network) => for_networks(self.ipv4.remove(&network.into())?),
            IpNet::V6(network) => for_networks(self.ipv6.remove(&network.into())?),
        })
    }

    /// The number of rules in the smallest table.
    pub fn rule_count(&self) -> usize {
        self.ipv4.rule_count() + self.ipv6.rule_count()
    }

    /// The label that the smallest table gives `address`.
    #[inline]
    pub fn lookup(&self, address: IpAddr) -> Option<&L> {
        match address {
            IpAddr::V4(address) => self.ipv4.lookup(&address.into()),
            IpAddr::V6(address) => self.ipv6.lookup(&address.into()),
        }
    }

    /// The label of the source's route for exactly `network`.
    pub fn route(&self, network: IpNet) -> Option<&L> {
        match network {
            IpNet::V4(network) => self.ipv4.route(&network.into()),
            IpNet::V6(network) => self.ipv6.route(&network.into()),
        }
    }

    /// The routes of the source: IPv4 and then IPv6, each in address order.
    pub fn routes(&self) -> impl Iterator<Item = (IpNet, &L)> {
        self.ipv4.routes().map(as_pair).chain(self.ipv6.routes().map(as_pair))
    }

    /// The rules of the smallest table, in the same order.
    pub fn rules(&self) -> impl Iterator<Item = (IpNet, &L)> {
        self.ipv4.rules().map(as_pair).chain(self.ipv6.rules().map(as_pair))
    }

    /// A copy of the smallest table.
    #[must_use]
    pub fn table(&self) -> IpTable<L> {
        both(self.ipv4.table(), self.ipv6.table())
    }

    /// A copy of the source.
    #[must_use]
    pub fn source(&self) -> IpTable<L> {
        both(self.ipv4.source(), self.ipv6.source())
    }
}

fn both<L>(ipv4: Table<u32, L>, ipv6: Table<u128, L>) -> IpTable<L> {
    IpTable::from_families(ipv4, ipv6).expect("ORTC keeps the width")
}

fn for_networks<A: Word, L>(changes: Vec<Change<A, L>>) -> Vec<IpChange<L>> {
    changes.into_iter().map(IpChange::of).collect()
}

fn as_pair<A: Word, L>(rule: Rule<A, L>) -> (IpNet, L) {
    (rule.prefix.network(), rule.label)
}
