//! What `4c7caf7` defined in this crate and other crates define now, where cargo-semver-checks
//! cannot follow it.

use tcam_ternary::tcam_core::{Prefix, Table};
use tcam_ternary::{
    Count, Error, Partition, Pattern, Progress, Target, TcamEntry, TernaryRule, TernaryTable, Width,
};

#[test]
fn lists_keep_their_methods() -> Result<(), Error> {
    let width = Width::<u32>::new(2)?;
    let odd = Pattern::new(width, 1, 1)?;
    assert_eq!((odd.width(), odd.value(), odd.mask(), odd.matches(&3)), (width, 1, 1, true));
    let rest = TernaryRule { pattern: Pattern::from(Prefix::root(width)), label: 1 };
    let list = TernaryTable::new(width, [TernaryRule::new("*1".parse()?, 0), rest])?;
    assert_eq!((list.width(), list.len(), list.is_empty()), (width, 2, false));
    assert!(list.iter().eq(list.rules()) && list.iter().eq(&list));
    assert_eq!(list.lookup(&3), Some(&0));
    assert_eq!(list.counts()?, [Count::from(2); 2]);

    let mask = |entry: TcamEntry<u32, &usize>| entry.mask;
    assert!(list.entries().clone().map(mask).eq([1, 0]) && list.entries().len() == 2);
    assert_eq!(list.low_bit_entries().clone().map(mask).len(), 2);
    let list = list.map_labels(Target::new);
    assert_eq!(list.to_partition(2)?, Partition::new([2, 2])?);
    let none = Table::<u32, Target>::new(width, [])?;
    assert_eq!(TernaryTable::from(&none).into_iter().count(), 0);
    Ok(())
}

#[test]
fn errors_and_progress_keep_their_fields() {
    let error = "2".parse::<Pattern<u32>>().unwrap_err();
    assert_eq!(error, Error::BadPattern { text: "2".into() });
    let error = Pattern::new(Width::IPV4, 1, 0).unwrap_err();
    assert!(matches!(error, Error::OutsideMask { value: _, mask: _ }));
    let _: fn(tcam_approx::Error) -> Error = Error::Approx;
    let _ = |rules: usize| Error::TooEntangled { rules };
    let _ = |progress: Progress| -> (f64, usize) { (progress.done, progress.rule_count) };
}

#[cfg(feature = "serde")]
#[test]
fn a_stored_list_opens() {
    let text = include_str!("../released/4c7caf7/list.json");
    let list: TernaryTable<u32, Target> = serde_json::from_str(text).unwrap();
    assert_eq!(list.to_string(), "10* → 3\n**0 → 1\n*** → 2\n");
    assert_eq!(serde_json::to_string(&list).unwrap(), text.trim_end());
}
