//! Longest matches in the real tables, beside prefix-trie's.

use std::rc::Rc;

use ipnet::{Ipv4Net, Ipv6Net};
use prefix_trie::PrefixMap;
use tcam_core::{Prefix, RangeMap, Width, Word};
use tcam_models::Rng;
use tcam_ortc::{Holes, Incremental};

use crate::race::{Race, race};
use crate::tables::{self, table};

/// The look-ups of one run.
const COUNT: usize = 1_000_000;

/// Each table with addresses of its rules and with random ones. The answer is the sum of the
/// labels.
pub fn races() -> Vec<Race> {
    let [(_, pyasn), (_, tor_ipv4), (_, tor_ipv6)] = tables::real();
    let ipv4 = |address: u32| Ipv4Net::new_assert(address.into(), 32);
    let ipv6 = |address: u128| Ipv6Net::new_assert(address.into(), 128);
    let mut races = of("pyasn IPv4", Width::IPV4, &pyasn.ipv4, ipv4, |rng| rng.u32(..));
    races.extend(of("Tor IPv4", Width::IPV4, &tor_ipv4.ipv4, ipv4, |rng| rng.u32(..)));
    races.extend(of(
        "Tor IPv6",
        Width::IPV6,
        &tor_ipv6.ipv6,
        ipv6,
        tcam_models::inputs::random_u128,
    ));
    races
}

fn of<A, N>(
    name: &str,
    width: Width<A>,
    rows: &[(N, u32)],
    host: impl Fn(A) -> N + Copy + 'static,
    random: fn(&mut Rng) -> A,
) -> Vec<Race>
where
    A: Word + Copy,
    N: prefix_trie::Prefix + Copy + Into<Prefix<A>> + 'static,
{
    let table = Rc::new(table(width, rows));
    let map = Rc::new(RangeMap::from(&*table));
    let following = Rc::new(Incremental::new(&*table, Holes::Keep));
    let trie = Rc::new(PrefixMap::from_iter(rows.iter().copied()));

    let mut rng = Rng::with_seed(1);
    let anywhere = Vec::from_iter((0..COUNT).map(|_| random(&mut rng)));
    let in_rules = Vec::from_iter(anywhere.iter().map(|bits| {
        let prefix = &table.rules()[rng.usize(..table.len())].prefix;
        prefix.first().or(&bits.and(&A::ones(prefix.level())))
    }));

    let mut races = Vec::new();
    for (kind, addresses) in [("in random rules", in_rules), ("anywhere", anywhere)] {
        let addresses = Rc::new(addresses);
        let table = table.clone();
        let map = map.clone();
        let following = following.clone();
        let trie = trie.clone();
        let peer = move |all: &Vec<A>| sum(all, |&address| Some(*trie.get_lpm(&host(address))?.1));
        races.push(race(
            format!("{name}, {kind}, `Table`"),
            &addresses,
            move |all| sum(all, |address| table.lookup(address).copied()),
            "prefix-trie `get_lpm`",
            peer.clone(),
        ));
        races.push(race(
            format!("{name}, {kind}, `RangeMap`"),
            &addresses,
            move |all| sum(all, |address| map.lookup(address).copied()),
            "prefix-trie `get_lpm`",
            peer.clone(),
        ));
        races.push(race(
            format!("{name}, {kind}, `Incremental`"),
            &addresses,
            move |all| sum(all, |address| following.lookup(address).copied()),
            "prefix-trie `get_lpm`",
            peer,
        ));
    }
    races
}

/// Labels count from 1 here, so that none is the same as no match.
fn sum<A>(addresses: &[A], lookup: impl Fn(&A) -> Option<u32>) -> usize {
    addresses.iter().filter_map(lookup).map(|label| label as usize + 1).sum()
}
