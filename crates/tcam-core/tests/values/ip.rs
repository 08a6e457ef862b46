//! One table for both IP families.

use std::net::IpAddr;

use tcam_core::ipnet::IpNet;
use tcam_core::*;
use tcam_models::Rng;
use tcam_models::inputs::random_table;

fn net(text: &str) -> IpNet {
    text.parse().unwrap()
}

#[test]
fn look_ups_find_the_longest_network_that_contains_the_address() {
    let mut rng = Rng::with_seed(1);
    let ipv4 = random_table(&mut rng, 32, 200, 9);
    let table = IpTable::from_families(ipv4, random_table(&mut rng, 128, 200, 9)).unwrap();
    let routes = Vec::from_iter(table.iter().map(|(network, label)| (network, *label)));
    assert_eq!(IpTable::new(routes.iter().rev().copied()).as_ref(), Ok(&table));
    assert_eq!(table.iter().len(), table.len());

    for (network, label) in &routes {
        assert_eq!(table.get(*network), Some(label));
        for address in [network.network(), network.broadcast()] {
            let matching = routes.iter().filter(|(other, _)| other.contains(&address));
            let longest = matching.max_by_key(|(other, _)| other.prefix_len());
            assert_eq!(table.lookup(address), longest.map(|(_, label)| label));
        }
    }
}

#[test]
fn the_families_stay_apart() {
    let table = IpTable::new([(net("0.0.0.0/0"), 4), (net("::/1"), 6)]).unwrap();
    let lookup = |text: &str| table.lookup(text.parse::<IpAddr>().unwrap()).copied();
    assert_eq!(["10.0.0.1", "::ffff:10.0.0.1", "8000::"].map(lookup), [Some(4), Some(6), None]);
    let narrow = Table::new(Width::PORT, []).unwrap();
    assert!(IpTable::from_families(narrow, table.ipv6().clone()).is_err());
}

#[test]
fn two_labels_for_one_network_are_refused_unless_they_are_collected() {
    let routes = [(net("10.0.0.0/8"), 'a'), (net("::/0"), 'b'), (net("10.1.2.3/8"), 'c')];
    assert!(matches!(IpTable::new(routes), Err(Error::ConflictingRules { .. })));
    assert_eq!(IpTable::from_iter(routes).to_string(), "10.0.0.0/8 → c\n::/0 → b\n");
}

#[test]
fn changes_cover_both_families() {
    let old = IpTable::new([(net("10.0.0.0/9"), 'a'), (net("::/0"), 'b')]).unwrap();
    let new = IpTable::new([(net("10.0.0.0/8"), 'a'), (net("::/0"), 'c')]).unwrap();
    let changes = Vec::from_iter(old.changes_to(&new).iter().map(ToString::to_string));
    assert_eq!(changes, ["+ 10.0.0.0/8 a", "- 10.0.0.0/9", "+ ::/0 c"]);
}

#[cfg(feature = "serde")]
#[test]
fn a_stored_table_is_checked_when_it_is_loaded() {
    let table = IpTable::new([(net("10.0.0.0/8"), 1), (net("::/0"), 2)]).unwrap();
    let stored = serde_json::to_string(&table).unwrap();
    assert_eq!(serde_json::from_str::<IpTable<u8>>(&stored).unwrap(), table);
    let narrow = r#"{"ipv4":{"width":8,"rules":[]},"ipv6":{"width":128,"rules":[]}}"#;
    assert!(serde_json::from_str::<IpTable<u8>>(narrow).is_err());
}
