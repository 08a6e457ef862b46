//! The serde forms of ranges.
#![cfg(feature = "serde")]

use serde_json::{from_str, to_string};
use tcam_segments::tcam_core::{AddressRange, RangeMap, Width};
use tcam_segments::{Layout, Partition, Target};

#[test]
fn a_layout_is_its_partition_and_order() {
    let layout =
        Layout::new(&Partition::new([1u32, 0, 3]).unwrap(), [2, 0].map(Target::new)).unwrap();
    let text = r#"{"partition":["1","0","3"],"order":[2,0]}"#;
    assert_eq!((to_string(&layout).unwrap(), from_str(text).unwrap()), (text.into(), layout));
    assert_eq!(from_str::<Layout<u128>>(text).unwrap().to_string(), "[3,1]");
    for order in ["[2]", "[2,0,0]", "[2,0,3]"] {
        assert!(from_str::<Layout<u32>>(&text.replace("[2,0]", order)).is_err());
    }
}

#[test]
fn a_map_is_its_width_and_ranges() {
    let map = RangeMap::new(Width::IPV4, [(AddressRange::new(7, u32::MAX).unwrap(), 'a')]).unwrap();
    let text = r#"{"width":32,"ranges":[{"first":"7","last":"4294967295","label":"a"}]}"#;
    assert_eq!((to_string(&map).unwrap(), from_str(text).unwrap()), (text.into(), map));
    assert_eq!(from_str::<RangeMap<u64, char>>(text).unwrap().lookup(&7), Some(&'a'));
    for last in ["6", "4294967296"] {
        assert!(from_str::<RangeMap<u32, char>>(&text.replace("4294967295", last)).is_err());
        assert!(from_str::<RangeMap<u64, char>>(&text.replace("4294967295", last)).is_err());
    }
}
