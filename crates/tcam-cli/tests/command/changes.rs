//! `tcam update`, and the output for devices that carry traffic.

use crate::common::{Run, tcam, tcam_among, transcript};
use insta::assert_snapshot;

const CONNECTED: &str = "192.0.1.0/24 dev t1 proto kernel scope link src 192.0.1.9\n";

fn update(old: &str, new: &str, flags: &str) -> Run {
    tcam_among(&[("old", old), ("new", new)], format!("update old new {flags}").trim_end())
}

#[test]
fn every_format_of_a_split_gives_the_same_changes() {
    let split = |weights, format| {
        tcam(&format!("split {weights} --base 10.0.0.0/8 --format {format}"), "").ok()
    };
    for (old, new) in [("text", "text"), ("csv", "json"), ("json", "ip"), ("ip", "ip")] {
        let old = split("t1=5 t2=3", old);
        let new = split("t1=1 t2=3", new);
        let expected =
            "route replace 10.0.0.0/10 dev t1\nroute del 10.0.0.0/9\nroute del 10.128.0.0/11\n";
        assert_eq!(update(&old, &new, "--format ip").ok(), expected);
        assert_eq!(update(&new, &new, "").ok(), "");
    }
}

#[test]
fn updates() {
    let host = format!(
        "{CONNECTED}10.0.0.0/8 via 192.0.1.1 dev t1 metric 5\n10.0.0.0/8 via 192.0.1.2 dev t1 metric 9\n"
    );
    let placed = "route replace 10.0.0.0/8 dev t1 proto 77 table 100 metric 5";
    let cases = [
        ("10.0.0.0/8 a\n10.0.0.0/9 b\n::/0 a", "10.0.0.0/8\tb c\n10.1.0.0/16 a", ""),
        ("10.0.0.0/8 a\n10.0.0.0/9 b", "10.0.0.0/8 b", "--format json"),
        ("10.0.0.0/9\n11.0.0.0/8", "10.0.0.0/8\n!10.0.0.0/9", ""),
        ("0 a\n* b", "0* a\n10 a\n** b", ""),
        (
            "",
            "10.0.0.0/8 drop",
            "--format ip --route-table 7 --route-protocol static --route-metric 3",
        ),
        (placed, "", "--format ip"),
        (&host, "route replace 10.0.0.0/7 via 192.0.1.1 dev t1", "--format ip"),
        (&host, "route replace 10.0.0.0/8 dev t2 metric 20", "--format ip"),
        (
            "",
            "10.0.0.0/8 dev t3\n10.1.0.0/16 via 10.0.0.1 dev t3\n20.0.0.0/24 via 10.0.0.1 dev t3",
            "--format ip",
        ),
        (placed, "route replace 10.0.0.0/8 dev t1", "--format ip"),
        ("10.0.0.1-10.0.0.2 a", "", ""),
        ("10.0.0.0/8", "10.0.0.0/8 a", ""),
        ("0 a", "1 a", "--format ip"),
        ("10.0.0.0/8 a", "10.0.0.0/8,b c", "--format ip"),
    ];
    let show = |(old, new, flags): (&str, &str, &str)| {
        let Run { status, stdout, stderr } = update(old, new, flags);
        let messages = String::from_iter(
            stderr.split_inclusive('\n').filter(|line| !line.contains(": read as")),
        );
        format!(
            "old: {old:?}\nnew: {new:?}\n$ tcam update old new {flags}\n{stdout}{messages}[exit {status}]\n\n"
        )
    };
    assert_snapshot!(cases.map(show).concat());
}

#[test]
fn hosts() {
    let tables = [
        &format!("{CONNECTED}192.0.1.128/25 via 192.0.3.1 dev t2\ndefault via 192.0.3.1 dev t2"),
        "192.0.1.0/24 dev t1\n192.0.1.128/25 via 192.0.3.1\ndefault via 192.0.3.1",
        "10.0.0.0/24 dev t3\n10.0.0.0/25 via 192.0.1.1\n20.0.0.0/8 via 10.0.0.1",
        "default via 10.0.0.1 dev t2\n10.0.0.0/24 dev t1 scope link metric 100\n10.0.0.0/24 dev t2 scope link metric 600",
        "fe80::/64 dev t1 proto kernel metric 256 pref medium\nfe80::/64 dev t2 proto kernel metric 256 pref medium",
        "fd00::/64 dev t1 proto kernel metric 256\nfd00::/65 via fd00::8000:0:0:1 dev t1\n::/0 via fd00::1 dev t1",
        "10.0.0.0/8\n\tnexthop via 192.0.1.1 dev t1 weight 1 dead linkdown\n\tnexthop via 192.0.3.1 dev t2 weight 1",
        "10.0.0.0/9\n\tnexthop dev t1 weight 1 dead\n\tnexthop dev t2 weight 1 dead\n10.0.0.0/8 dev t3",
        &format!(
            "{CONNECTED}10.0.0.0/8 dev t1\n11.0.0.0/8 dev t1 scope global\n12.0.0.0/8 dev t1 scope link"
        ),
        "10.0.0.0/8 dev t1 rto_min lock 200ms cwnd lock 10 hoplimit lock 10 features ecn tcp_usec_ts",
        "local 10.0.0.0/8 dev lo scope host",
        "unicast 2001:db8::/32 nhid 4 metric 1024 pref medium\n\tnh_info id 4 group 2/3 scope global proto unspec\n\
         \tnexthop dev t1 weight 1\n\tnexthop dev t2 weight 1",
    ];
    for table in tables {
        let batch = tcam("compress - --format ip", table).ok();
        assert_eq!(tcam_among(&[("table", table), ("batch", &batch)], "diff table batch").ok(), "");
        assert_eq!(tcam("compress - --format ip", &batch).ok(), batch);
    }
    let mut cases = tables.map(|table| ("compress - --format ip", table)).to_vec();
    cases.extend([
        (
            "compress - --format ip --route-table 100 --route-protocol 77 --route-metric 9",
            tables[6],
        ),
        ("compress - --format ip --route-table 100", tables[4]),
        ("compress - --format ip", "10.0.0.0/8\tdev t1 rto_min lock 200ms"),
        ("compress - --format ip --route-table main;", "10.0.0.0/8 t1"),
        ("compress - --route-metric 1", ""),
        ("split fe80::1%t1=1 fe80::2%t2=1 --format ip", ""),
        ("split fe80::1=1 fe80::2=1 --format ip", ""),
    ]);
    assert_snapshot!(transcript(&cases));
}

#[test]
fn an_exclusion_cannot_unmatch_a_connected_route() {
    let files = [("host", CONNECTED), ("own", "192.0.1.0/25")];
    assert!(
        tcam_among(&files, "compress host --exclude own --format ip")
            .refused()
            .contains("--holes drop")
    );
    let batch = tcam_among(&files, "compress host --exclude own --format ip --holes drop").ok();
    assert!(batch.ends_with("route replace unreachable 192.0.1.0/25\n"), "{batch}");
}

#[test]
fn flows_and_sets() {
    let list = "0.0.0.0/2\n128.0.0.0/1\n2001:db8::/32";
    assert_snapshot!(transcript(&[
        ("split 5 3 --format ovs --cookie 0x2a", ""),
        ("split 1 3 --format ovs --family ipv6 --low-bits --width 2 --cookie 0", ""),
        ("split 1 3 --cookie 7", ""),
        ("compress - --holes drop", list),
        ("compress - --holes drop --format csv", list),
        ("compress - --holes drop --format json", list),
        ("compress - --holes drop --format ipset --set-name blocked", list),
        ("compress - --format ipset --set-name a;b", list),
        ("compress - --format ipset", "10.0.0.0/8 a"),
    ]));
    for format in ["text", "csv", "json"] {
        let written = tcam(&format!("compress - --holes drop --format {format}"), list).ok();
        assert_eq!(tcam("compress -", written).ok().trim_end(), list);
    }
}
