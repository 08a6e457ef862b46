//! `tcam compress --max-rules`.

use crate::common::{tcam, tcam_among, transcript};

const LIST: &str = "10.0.0.0/24\n10.0.2.0/23\n10.0.5.0/24\n10.0.6.0/23\n2001:db8::/48\n2001:db8:2::/48\n2001:db8:8::/48\n";

#[test]
fn results_and_refusals() {
    insta::assert_snapshot!(transcript(&[
        ("compress - --max-rules 2", LIST),
        ("compress - --max-rules 2 --fit inside --format json", LIST),
        ("compress - --max-rules 2 --holes drop --format csv", LIST),
        ("compress - --max-rules 9 --curve", LIST),
        ("compress - --max-rules 2 --curve --fit inside --format csv", LIST),
        ("compress - --max-rules 1 --curve --format json", LIST),
        ("compress - --max-rules 1", "00*\n110\n"),
        ("compress - --max-rules 1", ""),
        ("compress - --max-rules 0", ""),
        ("compress - --max-rules 1", "10.0.0.0/8 a\n"),
        ("compress - --max-rules 1 --holes ignore", ""),
        ("compress - --max-rules 1 --curve --format ipset", ""),
        ("compress - --fit inside", ""),
        ("compress - --format svg", ""),
    ]));
}

#[test]
fn a_list_that_fits_is_only_merged() {
    for flags in ["", " --holes drop", " --format ipset"] {
        let merged = tcam(&format!("compress -{flags}"), LIST).ok();
        for fit in ["cover", "inside"] {
            assert_eq!(
                tcam(&format!("compress - --max-rules 4 --fit {fit}{flags}"), LIST).ok(),
                merged
            );
        }
    }
}

#[test]
fn every_format_reads_back_as_the_same_list() {
    let write = |format| {
        tcam(&format!("compress - --max-rules 2 --holes drop --format {format}"), LIST).ok()
    };
    for format in ["json", "csv"] {
        tcam_among(&[("a", &write("text")), ("b", &write(format))], "diff a b").ok();
    }
    assert_eq!(write("svg").matches("<polyline").count(), 2);
}

#[test]
fn excluded_addresses_set_the_smallest_limit() {
    let files = [("list", LIST), ("own", "10.0.1.7\n10.0.4.0/24\n")];
    let fit =
        |flags| tcam_among(&files, &format!("compress list --exclude own --max-rules {flags}"));
    assert!(fit("3").refused().ends_with("the smallest limit that works is --max-rules 4\n"));
    assert!(fit("3 --holes drop").ok().starts_with("10.0.0.0/21\n!10.0.1.0/24\n!10.0.4.0/24\n"));
    assert!(fit("1 --fit inside").ok().lines().next().unwrap().ends_with("/23"));
}
