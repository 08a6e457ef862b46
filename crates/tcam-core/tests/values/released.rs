//! The files in `released`, which the release at commit 7fa8080 wrote with serde, open whole. They
//! never change.
#![cfg(feature = "serde")]

use serde::Serialize;
use serde::de::DeserializeOwned;
use tcam_core::{Count, Partition, Rule, Sequence, Table, Target, Width};
use tcam_models::BigUint;

/// The value in a file, which is written the same today.
fn open<T: Serialize + DeserializeOwned>(name: &str) -> T {
    let path = format!("{}/tests/released/{name}.json", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).unwrap();
    let value = serde_json::from_str(&text).unwrap();
    assert_eq!(serde_json::to_string(&value).unwrap(), text.trim_end());
    value
}

#[test]
fn a_table_its_partition_and_its_sequence() {
    let table: Table<u32, Target> = open("table");
    assert_eq!(table.to_string(), "10010 → 1\n1000* → 2\n000** → 2\n0**** → 1\n***** → 3\n");
    assert_eq!(open::<Partition<u32>>("partition").to_string(), "[13,6,13,0]");
    assert_eq!(open::<Sequence>("sequence"), table.to_sequence());
}

#[test]
fn values_past_a_machine_word() {
    let table: Table<BigUint, Target> = open("wide-table");
    let parts = [13u32, 6, 13].map(|part| BigUint::from(part) << 125);
    assert_eq!(table.to_partition(3), Partition::new(parts.clone()));
    assert_eq!(Ok(open("wide-partition")), Partition::new(parts));
    assert_eq!(open::<Count<u128>>("count"), Width::IPV6.size());
}

#[test]
fn a_rule_with_a_name() {
    assert_eq!(open::<Rule<u64, String>>("rule").to_string(), "01* → Zürich");
}
