//! What a device needs of the output: room for an update, its own routes left alone, and files that
//! load.

use std::io::Write;

use crate::common::{Run, follow_among, start_following, tcam, tcam_among, transcript};

const HOST: &str = "20.0.0.0/9 via 192.0.1.1 dev t1 \n20.128.0.0/9 via 192.0.1.1 dev t1 \n\
                    192.0.1.0/24 dev t1 proto kernel scope link src 192.0.1.9 \n";

#[test]
fn an_update_keeps_its_capacity_or_writes_nothing() {
    let files = [
        ("old", "0.0.0.0/0 a\n10.0.0.0/8 b\n::/1 b"),
        ("new", "0.0.0.0/0 a\n11.0.0.0/8 b\n12.0.0.0/8 c"),
    ];
    let update = |flags: &str| tcam_among(&files, format!("update old new {flags}").trim_end());
    assert!(update("").stderr.ends_with(
        "4 changes, with a peak of 5 rules; --capacity 3 gives an order that needs no more\n"
    ));
    assert_eq!(
        update("--capacity 3").ok(),
        "-\t10.0.0.0/8\n-\t::/1\n+\t11.0.0.0/8\tb\n+\t12.0.0.0/8\tc\n"
    );
    assert!(update("--capacity 3 --format ip").ok().starts_with("route del 10.0.0.0/8\n"));
    for format in ["text", "json", "ip"] {
        assert!(
            update(&format!("--capacity 2 --format {format}"))
                .refused()
                .contains("the lowest peak found is 3 r")
        );
    }
}

#[test]
fn the_peak_counts_temporary_routes() {
    // The route for the /112 hides the gateway, which then needs a route of its own for a while.
    let new = "2001:db8::/64 dev t1\n2001:db8::/112 via 2001:db8::1 dev t1\n2001:db9::/32 via 2001:db8::1 dev t1";
    let update = |capacity| {
        tcam_among(
            &[("old", ""), ("new", new)],
            &format!("update old new --format ip --capacity {capacity}"),
        )
    };
    assert!(update(3).refused().contains("is 4 routes"));
    assert!(update(4).ok().contains("# temporary"));
}

#[test]
fn follow_clears_the_listing_that_it_starts_from() {
    let commands =
        follow_among(&[("table", HOST)], "--format ip", "- 20.0.0.0/9\n- 20.128.0.0/9\n").ok();
    assert!(commands.contains("route del 20.0.0.0/9\nroute del 20.128.0.0/9\n"), "{commands}");
    // In another routing table, none of those routes is loaded.
    assert!(
        !follow_among(&[("table", HOST)], "--format ip --route-table 7", "").ok().contains("del")
    );
}

#[test]
fn follow_starts_from_what_is_loaded() {
    let table = ("table", "10.0.0.0/9 t1\n10.128.0.0/9 t1\n::/0 t2");
    let text = follow_among(&[table, ("now", "10.0.0.0/8 t1\n11.0.0.0/8 t2")], "--loaded now", "");
    assert_eq!(text.ok(), "-\t11.0.0.0/8\n+\t::/0\tt2\n");

    let now = "10.0.0.0/8 dev t1 proto 77 scope link metric 5\n11.0.0.0/8 dev t2 proto 77 scope link metric 5\n\
               12.0.0.0/8 dev t2 scope link metric 5\ndefault via fe80::1 dev t1 proto ra metric 100 pref medium";
    let flags = "--loaded now --format ip --route-protocol 77";
    let run =
        follow_among(&[table, ("now", now)], &format!("{flags} --route-metric 5"), "- ::/0\n");
    assert!(run.stderr.contains("2 loaded routes of another protocol"), "{}", run.stderr);
    assert_eq!(
        run.ok(),
        "route replace ::/0 dev t2 proto 77 metric 5\nroute del 11.0.0.0/8 proto 77 metric 5\nroute del ::/0 proto 77 metric 5\n"
    );
    assert!(
        follow_among(&[table, ("now", now)], &format!("{flags} --route-metric 100"), "")
            .refused()
            .contains("foreign")
    );
    // A listing of one protocol does not name it, and its routes are ours at any metric.
    let listed = ("now", "11.0.0.0/8 dev t2 scope link metric 9");
    let text = follow_among(&[table, listed], &format!("{flags} --route-metric 5"), "").ok();
    assert!(text.ends_with("route del 11.0.0.0/8 proto 77 metric 9\n"), "{text}");
    follow_among(&[table, ("now", "10.0.0.0/8")], "--loaded now", "").refused();
    assert!(follow_among(&[table], "--format ip", "").stderr.contains("--loaded"));
}

#[test]
fn follow_fails_when_its_reader_is_gone() {
    let table = tempfile::NamedTempFile::new().unwrap();
    let mut child = start_following(table.path());
    drop(child.stdout.take());
    // Another test's child can hold the pipe for a moment, so the changes go on until the command
    // ends.
    let mut changes = child.stdin.take().unwrap();
    while changes.write_all(b"+ 10.0.0.0/8 a\n- 10.0.0.0/8\n").is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8(output.stderr).unwrap().contains("reader of the output is gone"));
}

#[test]
fn a_removal_in_ipv6_names_its_metric() {
    let commands =
        tcam_among(&[("old", "::/0 t1"), ("new", "")], "update old new --format ip").ok();
    assert_eq!(commands, "route del ::/0 metric 1024\n");
}

#[test]
fn routes_for_an_unknown_host_need_a_metric() {
    let warns = |run: Run| run.stderr.contains("warning: without --route-metric");
    let table = "0.0.0.0/0 192.0.3.1\n192.0.0.0/23 192.0.3.9\n192.0.0.0/24 192.0.3.1";
    for (flags, is_warned) in [("--format ip", true), ("--format ip --route-metric 9", false)] {
        assert_eq!(warns(tcam(&format!("compress - {flags}"), table)), is_warned);
        assert_eq!(warns(tcam(&format!("split a=1 b=1 {flags}"), "")), is_warned);
        assert_eq!(warns(follow_among(&[("table", table)], flags, "")), is_warned);
        assert_eq!(
            warns(tcam_among(&[("old", ""), ("new", table)], &format!("update old new {flags}"))),
            is_warned
        );
    }
    assert!(!warns(tcam("compress - --format ip", HOST)));
}

#[test]
fn an_update_warns_of_dead_routes() {
    let old =
        "default via 192.0.3.1 dev t2 dead linkdown \ndefault via 192.0.1.1 dev t1 metric 100 \n";
    let run = tcam_among(&[("old", old), ("new", "0.0.0.0/0 t1")], "update old new --format ip");
    assert!(run.stderr.contains("when their link is back"), "{}", run.stderr);
}

#[test]
fn what_the_kernel_would_refuse_is_refused_first() {
    for route in [
        "10.0.0.0/8 nexthop via 192.0.1.1 weight 300 nexthop via 192.0.3.1",
        "10.0.0.0/8 nexthop via 192.0.1.1 weight 0 nexthop via 192.0.3.1",
        "10.0.0.0/8 via 192.0.1.1 weight 2",
        "2001:db8::/32 nexthop dev t1 nexthop dev t2",
        "10.0.0.0/8 via 2001:db8::1",
        "10.0.0.0/8 dev t1 src 2001:db8::1",
        "10.0.0.0/8 via 192.0.1.1 onlink",
        "10.0.0.0/8 dev t1 mtu large",
        "10.0.0.0/8 dev t1 hoplimit 256",
    ] {
        tcam("compress - --format ip", route).refused();
    }
    let object = "10.0.0.0/8 nhid 4 nexthop via 192.0.1.1 dev t1 weight 300 nexthop via 192.0.3.1 dev t2 weight 1";
    assert_eq!(tcam("compress - --format ip", object).ok(), "route replace 10.0.0.0/8 nhid 4\n");
}

#[test]
fn a_narrower_base_wins_in_open_vswitch() {
    let priorities = |base: &str| {
        let flows = tcam(&format!("split 1=1 2=2 --format ovs --base {base}"), "").ok();
        Vec::from_iter(flows.lines().map(|flow| {
            flow["priority=".len()..].split(',').next().unwrap().parse::<u32>().unwrap()
        }))
    };
    for [wide, narrow] in
        [["10.0.0.0/8", "10.0.0.0/9"], ["0.0.0.0/0", "0.0.0.0/1"], ["::/64", "::/65"]]
    {
        assert!(priorities(wide).iter().max() < priorities(narrow).iter().min());
    }
}

#[test]
fn sets() {
    let list = "10.0.0.0/8\n!10.0.0.0/10\n192.0.2.7";
    insta::assert_snapshot!(transcript(&[
        ("compress - --format nft --set-name drop --holes drop", list),
        ("compress - --format nft --nft-table filter", "::/0"),
        ("compress - --format nft --set-name 1a", list),
        ("compress - --format nft --nft-table a;b", list),
        ("compress - --format nft", "10.0.0.0/8 a"),
        ("compress - --format ipset --max-rules 1", "1.0.0.0/8\n200.0.0.0/8"),
    ]));
}

#[test]
fn overload_works_wherever_a_metric_does() {
    let weights = "5 1 10 100 --width 6 --metric overload";
    let commands = [
        format!("split {weights} --max-rules 5 --format csv"),
        format!("split {weights} --max-error 10% --format csv"),
        format!("split {weights} --max-error 0.1%"),
        format!("split {weights} --max-rules 4 --ranges given --format csv"),
        format!("split {weights} --max-rules 4 --ternary --format csv"),
        format!("curve {weights}"),
        format!("curve {weights} --ternary --format csv"),
    ];
    insta::assert_snapshot!(transcript(&commands.each_ref().map(|command| (&**command, ""))));
}
