//! A compressed table among routes that are not ours.
//!
//! The host must forward as if every given route were loaded beside the foreign ones. So no rule
//! may be merged across the edge of a foreign prefix. The routes inside one are a *region*, which
//! is compressed by itself and leaves its holes to the foreign route. Where a route of ours cannot
//! take that route's place, each half of the prefix is a region, so that the halves are not merged:
//!
//! ```text
//! foreign    0.0.0.0/0 at a lower metric
//! given      0.0.0.0/1 a    128.0.0.0/2 a    192.0.0.0/2 a
//! loaded     0.0.0.0/1 a    128.0.0.0/1 a
//! ```

use std::collections::BTreeMap;

use tcam_core::ipnet::IpNet;
use tcam_core::{IpChange, IpTable};
use tcam_devices::internal::Foreign;
use tcam_ortc::{Error, Holes, IpIncremental};

pub struct Regions<L> {
    foreign: BTreeMap<IpNet, Foreign>,
    /// The table of each region. That of the routes outside all foreign prefixes has no prefix.
    tables: BTreeMap<Option<IpNet>, IpIncremental<L>>,
}

impl<L: Ord + Clone> Regions<L> {
    /// Compresses `source` around its `fixed` rules. The policy for `holes` applies outside foreign
    /// prefixes.
    pub fn new(
        source: &IpTable<L>,
        holes: Holes<L>,
        fixed: &IpTable<L>,
        mut foreign: BTreeMap<IpNet, Foreign>,
    ) -> Result<Self, Error> {
        foreign.retain(|network, _| fixed.get(*network).is_none());
        let mut regions = Self { foreign, tables: BTreeMap::new() };
        let mut rules = BTreeMap::<_, [Vec<_>; 2]>::from([(None, Default::default())]);
        for (side, table) in [source, fixed].into_iter().enumerate() {
            for (network, label) in table.iter() {
                rules.entry(regions.region(network)).or_default()[side]
                    .push((network, label.clone()));
            }
        }
        for (region, sides) in rules {
            let [source, fixed] = sides.map(IpTable::from_iter);
            let holes = if region.is_none() { holes.clone() } else { Holes::Keep };
            regions.tables.insert(region, IpIncremental::keeping(&source, holes, &fixed)?);
        }
        Ok(regions)
    }

    /// The region of the route for `network`.
    fn region(&self, network: IpNet) -> Option<IpNet> {
        if self.foreign.is_empty() {
            return None;
        }
        let mut half = network;
        for around in std::iter::successors(Some(network), IpNet::supernet) {
            match self.foreign.get(&around) {
                Some(foreign)
                    if foreign.is_connected
                        || foreign.has_our_metric
                        || foreign.has_lower_metric =>
                {
                    return Some(half);
                }
                // Nothing is wider than a default route, so what beats it needs no region.
                Some(_) if around.prefix_len() > 0 => return Some(around),
                _ => half = around,
            }
        }
        None
    }

    pub fn foreign(&self, network: IpNet) -> Option<Foreign> {
        self.foreign.get(&network).copied()
    }

    /// The rules to load. A rule that a region has for a foreign prefix inside it is left out,
    /// since the foreign route has those addresses.
    pub fn rules(&self) -> impl Iterator<Item = (IpNet, &L)> {
        self.tables.iter().flat_map(move |(region, table)| {
            table.rules().filter(move |(network, _)| self.region(*network) == *region)
        })
    }

    /// Sets the given route for `network`, or without a label removes it. Returns the changes to
    /// the rules.
    pub fn update(&mut self, network: IpNet, label: Option<L>) -> Result<Vec<IpChange<L>>, Error> {
        let region = self.region(network);
        let empty = || IpIncremental::new(&IpTable::default(), Holes::Keep);
        let table = self.tables.entry(region).or_insert_with(empty);
        let mut changes = match label {
            Some(label) => table.insert(network, label)?,
            None => table.remove(network)?,
        };
        changes.retain(|(IpChange::Set(network, _) | IpChange::Remove(network))| {
            self.region(*network) == region
        });
        Ok(changes)
    }
}
