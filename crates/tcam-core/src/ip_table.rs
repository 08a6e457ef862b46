//! One table for IPv4 and IPv6.

use alloc::vec::Vec;
use core::fmt;
use core::net::IpAddr;

use ipnet::IpNet;

use crate::update::Forest;
use crate::{Change, Error, Rule, Table, TcamEntry, UpdatePlan, Width, Word};

/// A longest-prefix-match table for both IP families, with [`IpNet`] and [`IpAddr`] in and out.
///
/// The families never mix: `::/0` matches no IPv4 address, and `::ffff:10.0.0.1` is an IPv6 one.
/// Host bits of a network are dropped. The table displays as one rule per line, in address order.
///
/// ```
/// use tcam_core::IpTable;
///
/// let table = IpTable::new([("10.0.0.0/8".parse()?, "east"), ("::/0".parse()?, "west")])?;
/// assert_eq!(table.lookup("10.1.2.3".parse()?), Some(&"east"));
/// assert_eq!(table.lookup("192.0.2.1".parse()?), None);
/// assert_eq!(table.to_string(), "10.0.0.0/8 → east\n::/0 → west\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct IpTable<L> {
    ipv4: Table<u32, L>,
    ipv6: Table<u128, L>,
}

impl<L: PartialEq> IpTable<L> {
    /// A table of the given routes, in any order. A repeated route counts once. Its cost is that
    /// of [`Table::new`].
    ///
    /// # Errors
    /// If one network has two labels. Collecting the routes lets the later one win instead.
    pub fn new(routes: impl IntoIterator<Item = (IpNet, L)>) -> Result<Self, Error> {
        let (ipv4, ipv6) = by_family(routes);
        Ok(Self { ipv4: Table::new(Width::IPV4, ipv4)?, ipv6: Table::new(Width::IPV6, ipv6)? })
    }

    /// The changes of [`Table::changes_to`], for IPv4 and then for IPv6.
    #[must_use]
    pub fn changes_to(&self, new: &Self) -> Vec<IpChange<L>>
    where
        L: Clone,
    {
        let ipv4 = self.ipv4.changes_to(&new.ipv4).expect("both have 32 bits");
        let ipv6 = self.ipv6.changes_to(&new.ipv6).expect("both have 128 bits");
        ipv4.into_iter().map(IpChange::of).chain(ipv6.into_iter().map(IpChange::of)).collect()
    }

    /// The same changes in an order with a low peak, as [`Table::plan_update`] finds it. The rules
    /// of both families count towards one peak.
    pub fn plan_update(&self, new: &Self) -> UpdatePlan<IpChange<L>>
    where
        L: Clone,
    {
        let mut forest = Forest::new();
        let ipv4 = forest.add(&self.ipv4, &new.ipv4);
        let ipv6 = forest.add(&self.ipv6, &new.ipv6);
        UpdatePlan::new(&forest, |node| match ipv4.get(node) {
            Some(prefix) => IpChange::of(forest.change(node, prefix)),
            None => IpChange::of(forest.change(node, ipv6[node - ipv4.len()])),
        })
    }
}

impl<L> IpTable<L> {
    /// The table that has these two as its families.
    ///
    /// # Errors
    /// Unless their widths are 32 and 128 bits.
    pub fn from_families(ipv4: Table<u32, L>, ipv6: Table<u128, L>) -> Result<Self, Error> {
        Width::IPV4.check_same(ipv4.width())?;
        Width::IPV6.check_same(ipv6.width())?;
        Ok(Self { ipv4, ipv6 })
    }

    /// The IPv4 rules, for all that a [`Table`] can do, such as giving its TCAM entries.
    pub fn ipv4(&self) -> &Table<u32, L> {
        &self.ipv4
    }

    /// The IPv6 rules.
    pub fn ipv6(&self) -> &Table<u128, L> {
        &self.ipv6
    }

    /// The number of rules in both families.
    pub fn len(&self) -> usize {
        self.ipv4.len() + self.ipv6.len()
    }

    /// Whether there is no rule.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The IPv4 rules and then the IPv6 ones, each in address order.
    pub fn iter(&self) -> IpRules<'_, L> {
        IpRules { ipv4: self.ipv4.iter(), ipv6: self.ipv6.iter() }
    }

    /// The rules as TCAM entries: those of IPv4 and then those of IPv6, each as [`Table::entries`]
    /// has them.
    ///
    /// ```
    /// let table = tcam_core::IpTable::new([("10.0.0.0/8".parse()?, "east")])?;
    /// let entry = table.entries().next().unwrap();
    /// assert_eq!(format!("{}/{} {}", entry.value, entry.mask, entry.priority), "10.0.0.0/255.0.0.0 8");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn entries(&self) -> impl Iterator<Item = TcamEntry<IpAddr, &L>> + Clone {
        let ipv4 =
            self.ipv4.first_match_order().map(|rule| entry(rule.prefix.network(), &rule.label));
        let ipv6 =
            self.ipv6.first_match_order().map(|rule| entry(rule.prefix.network(), &rule.label));
        ipv4.chain(ipv6)
    }

    /// The label of the rule at exactly `network`, in O(log n) time.
    pub fn get(&self, network: IpNet) -> Option<&L> {
        match network {
            IpNet::V4(network) => self.ipv4.get(&network.into()),
            IpNet::V6(network) => self.ipv6.get(&network.into()),
        }
    }

    /// The label of the longest prefix that matches `address`, at the cost of [`Table::lookup`].
    #[inline]
    pub fn lookup(&self, address: IpAddr) -> Option<&L> {
        match address {
            IpAddr::V4(address) => self.ipv4.lookup(&address.into()),
            IpAddr::V6(address) => self.ipv6.lookup(&address.into()),
        }
    }

    /// The same networks under new labels.
    pub fn map_labels<M>(self, mut relabel: impl FnMut(L) -> M) -> IpTable<M> {
        IpTable { ipv4: self.ipv4.map_labels(&mut relabel), ipv6: self.ipv6.map_labels(relabel) }
    }
}

fn entry<L>(network: IpNet, label: L) -> TcamEntry<IpAddr, L> {
    let priority = network.prefix_len().into();
    TcamEntry { value: network.network(), mask: network.netmask(), priority, label }
}

type Rules<A, L> = Vec<Rule<A, L>>;

fn by_family<L>(routes: impl IntoIterator<Item = (IpNet, L)>) -> (Rules<u32, L>, Rules<u128, L>) {
    let mut ipv4 = Vec::new();
    let mut ipv6 = Vec::new();
    for (network, label) in routes {
        match network {
            IpNet::V4(network) => ipv4.push(Rule::new(network.into(), label)),
            IpNet::V6(network) => ipv6.push(Rule::new(network.into(), label)),
        }
    }
    (ipv4, ipv6)
}

/// Of two routes for one network the later wins, as in a map.
impl<L> FromIterator<(IpNet, L)> for IpTable<L> {
    fn from_iter<I: IntoIterator<Item = (IpNet, L)>>(routes: I) -> Self {
        fn latest<A: Word, L>(width: Width<A>, mut rules: Rules<A, L>) -> Table<A, L> {
            rules.reverse();
            rules.sort_by(|a, b| a.prefix.cmp(&b.prefix));
            rules.dedup_by(|earlier, later| earlier.prefix == later.prefix);
            Table::from_sorted(width, rules)
        }
        let (ipv4, ipv6) = by_family(routes);
        Self { ipv4: latest(Width::IPV4, ipv4), ipv6: latest(Width::IPV6, ipv6) }
    }
}

impl<L> Default for IpTable<L> {
    fn default() -> Self {
        Self::from_iter([])
    }
}

impl<L: fmt::Display> fmt::Display for IpTable<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|(network, label)| writeln!(f, "{network} → {label}"))
    }
}

impl<'a, L> IntoIterator for &'a IpTable<L> {
    type Item = (IpNet, &'a L);
    type IntoIter = IpRules<'a, L>;

    fn into_iter(self) -> IpRules<'a, L> {
        self.iter()
    }
}

/// The rules of an [`IpTable`], from [`IpTable::iter`].
#[derive(Debug)]
pub struct IpRules<'a, L> {
    ipv4: core::slice::Iter<'a, Rule<u32, L>>,
    ipv6: core::slice::Iter<'a, Rule<u128, L>>,
}

impl<'a, L> Iterator for IpRules<'a, L> {
    type Item = (IpNet, &'a L);

    fn next(&mut self) -> Option<Self::Item> {
        match self.ipv4.next() {
            Some(rule) => Some((rule.prefix.network(), &rule.label)),
            None => self.ipv6.next().map(|rule| (rule.prefix.network(), &rule.label)),
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = self.ipv4.len() + self.ipv6.len();
        (left, Some(left))
    }
}

impl<L> ExactSizeIterator for IpRules<'_, L> {}

// Derived, this would ask the same of `L`.
impl<L> Clone for IpRules<'_, L> {
    fn clone(&self) -> Self {
        Self { ipv4: self.ipv4.clone(), ipv6: self.ipv6.clone() }
    }
}

/// One change to the rules of an [`IpTable`]. It displays as `+ 10.0.0.0/8 a` or `- 10.0.0.0/8`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
pub enum IpChange<L> {
    /// Adds the rule, or replaces the one for its network.
    Set(#[cfg_attr(feature = "serde", serde(with = "crate::stored::text"))] IpNet, L),
    /// Removes the rule for this network.
    Remove(#[cfg_attr(feature = "serde", serde(with = "crate::stored::text"))] IpNet),
}

impl<L> IpChange<L> {
    /// The TCAM entry that it sets, or without a label removes, as [`IpTable::entries`] has it.
    pub fn entry(&self) -> TcamEntry<IpAddr, Option<&L>> {
        match self {
            Self::Set(network, label) => entry(*network, Some(label)),
            Self::Remove(network) => entry(*network, None),
        }
    }

    /// Whether it sets a rule where the `old` table has none, and so takes one more entry of the
    /// device.
    pub fn adds_to(&self, old: &IpTable<L>) -> bool {
        matches!(self, Self::Set(network, _) if old.get(*network).is_none())
    }

    /// The same change, for callers that know its prefix to have the width of an IP family.
    #[doc(hidden)]
    pub fn of<A: Word>(change: Change<A, L>) -> Self {
        match change {
            Change::Set(rule) => Self::Set(rule.prefix.network(), rule.label),
            Change::Remove(prefix) => Self::Remove(prefix.network()),
        }
    }
}

impl<L: fmt::Display> fmt::Display for IpChange<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Set(network, label) => write!(f, "+ {network} {label}"),
            Self::Remove(network) => write!(f, "- {network}"),
        }
    }
}
