use clap::Parser;

use crate::Task;

fn census(args: &str) -> anyhow::Result<String> {
    let words = ["xtask", "census"].into_iter().chain(args.split(' '));
    let Task::Census(args) = Task::try_parse_from(words)? else { panic!("it is another task") };
    super::report(&args)
}

/// The partitions and the hard ones.
fn totals(args: &str) -> [u64; 2] {
    let census: serde_json::Value =
        serde_json::from_str(&census(&format!("{args} --format json")).unwrap()).unwrap();
    let rows = census["by_parts"].as_array().unwrap();
    ["partitions", "hard"].map(|key| rows.iter().map(|row| row[key].as_u64().unwrap()).sum())
}

#[test]
fn shards_add_up_to_the_whole() {
    assert_eq!([totals("--width 0"), totals("--width 5")], [[1, 0], [8349, 1]]);
    let shards = [1, 2, 3].map(|index| totals(&format!("--width 7 --parts 3 --shard {index}/3")));
    assert!(shards.iter().all(|shard| shard[0] > 300));
    assert_eq!([0, 1].map(|at| shards.iter().map(|shard| shard[at]).sum::<u64>()), [1365, 115]);
}

#[test]
fn text_names_a_hard_partition() {
    insta::assert_snapshot!(census("--width 5 --parts 3").unwrap(), @r"
    parts     partitions         hard  first hard one
        3             85            1  [13,13,6]
      all             85            1
    ");
}

#[test]
fn bad_arguments_are_errors() {
    for args in [
        "--width 31",
        "--width 20",
        "--width 2 --parts 5",
        "--width 2 --parts 0",
        "--width 2 --shard 0/2",
    ] {
        assert!(census(args).is_err(), "{args}");
    }
}

#[test]
fn two_ranges_are_free_where_one_is_not() {
    assert_eq!(totals("--width 7 --parts 3 --max-ranges 2"), [1365, 0]);
}
