//! Whatever a file has is in the table, in a comment, or named in a message.

use crate::common::{tcam, transcript};
use crate::reading::{compress, offers, rules};

/// Each text, what it is read as unless it is refused, a flag that is offered, and what that makes
/// of it.
#[test]
fn what_could_be_lost_has_a_way_out() {
    let scan = "--input scan";
    let net = "192.0.2.0/24";
    let hops = "Prefix  Next Hop  Interface\n192.0.2.0/25  attached  Vlan10\n192.0.2.128/25  attached  Vlan20";
    let late = format!("{}10.0.0.0/9,a,x\n10.128.0.0/9,a,y", "11.0.0.0/8,b\n".repeat(1200));
    for (text, first, flag, expected) in [
        ("table <bad> { 192.0.2.0/24 }\nblock in from <bad> to any", None, scan, net),
        (
            "inetnum: 192.0.2.0 - 192.0.2.255\nnetname: EX\ncountry: AA\nsource: RIPE",
            None,
            scan,
            net,
        ),
        (
            "List for the office at 192.0.2.0/24\nprefix\n10.0.0.0/8",
            Some("10.0.0.0/8"),
            scan,
            "10.0.0.0/8|192.0.2.0/24",
        ),
        (r#"{"rules": [], "more": ["192.0.2.0/24"]}"#, None, scan, net),
        ("deny 192.0.2.0/25;\ndeny 192.0.2.128/25;", None, scan, net),
        (
            "Name: x\nType: hash:net\nRevision: 7\nHeader: family inet hashsize 1024\nMembers:\n192.0.2.0/24",
            None,
            scan,
            net,
        ),
        (
            "# by RouterOS 7.1.5\n/ip firewall address-list\nadd address=192.0.2.0/24 list=x",
            None,
            scan,
            net,
        ),
        ("192.0.2.1:8080", None, scan, "192.0.2.1/32"),
        ("192.0.2.0\n192.0.2.1:8080", None, scan, "192.0.2.0/31"),
        (
            hops,
            Some("192.0.2.0/24 attached"),
            "--label-column 2,3",
            "192.0.2.0/24 attached Vlan10|192.0.2.128/25 attached Vlan20",
        ),
        (
            "10.0.0.0/9 New York\n10.128.0.0/9 New Delhi",
            Some("10.0.0.0/8 New"),
            "--label-column 2,3",
            "10.0.0.0/8 New Delhi|10.0.0.0/9 New York",
        ),
        (
            "10.0.0.0/9,a\n10.128.0.0/9,a,x",
            Some("10.0.0.0/8 a"),
            "--label-column 2",
            "10.0.0.0/8 a",
        ),
        (&late, Some("10.0.0.0/7 a|11.0.0.0/8 b"), "--label-column 2", "10.0.0.0/7 a|11.0.0.0/8 b"),
        (
            "0.0.0.0 0.0.0.255\n0.0.0.0 0.0.0.7",
            Some("0.0.0.0/24"),
            "--address-column 2",
            "0.0.0.7/32|0.0.0.255/32",
        ),
        ("127.0.0.1 10.0.0.7", None, "--address-column 2", "10.0.0.7/32"),
    ] {
        let run = compress("", text);
        assert!(offers(&run).iter().any(|offer| offer == flag), "{text}\n{}", run.stderr);
        match first {
            Some(first) => assert_eq!(rules(run), first, "{text}"),
            None => _ = run.refused(),
        }
        assert_eq!(rules(compress(flag, text)), expected, "{text}");
    }
    assert_eq!(rules(compress("--address-column 2", "0.0.0.0 192.0.2.7")), "192.0.2.7/32");
}

#[test]
fn stars_stand_for_whole_octets() {
    assert_eq!(rules(compress("", "192.0.2.*\n198.51.*.*")), "192.0.2.0/24|198.51.0.0/16");
    assert_eq!(rules(compress("", "10.*.*.*,a\n192.0.2.* b")), "10.0.0.0/8 a|192.0.2.0/24 b");
    for text in ["192.*.2.1", "192.0.2.1*", "192.0.*", "192.0.2.*/24", "010.0.0.*"] {
        compress("", text).refused();
    }
}

#[test]
fn a_row_without_a_label_can_be_a_hole() {
    let text =
        "network,country,asn\n192.0.2.0/24,AA,AS64496\n192.0.2.128/25,BB,\n198.51.100.0/24,BB,";
    assert_eq!(offers(&compress("--label-column 3", text)), ["--empty-is-hole"]);
    assert_eq!(rules(compress("--label-column 3 --empty-is-hole", text)), "192.0.2.0/25 AS64496");
    assert_eq!(rules(compress("--empty-is-hole", "10.0.0.0/9,\n10.0.0.0/8,a")), "10.128.0.0/9 a");
    assert_eq!(
        rules(compress("--empty-is-hole", "10.0.0.0/9\t\tx\n10.0.0.0/8\ta\ty")),
        "10.128.0.0/9 a"
    );
    compress("--empty-is-hole", "network,label\n192.0.2.0/24,\n198.51.100.0/24,").refused();
    compress("--empty-is-hole --label-column 3", "192.0.2.0/24,AA,\n198.51.100.0/24,BB,").refused();
}

#[test]
fn a_column_before_the_addresses_is_named_if_it_tells_rows_apart() {
    for text in ["allow 192.0.2.7\ndeny 192.0.2.9", "a,192.0.2.0/25,x\nb,192.0.2.128/25,x"] {
        let run = compress("--address-column 2", text);
        assert!(run.stderr.contains("not read: column 1"), "{text}\n{}", run.stderr);
    }
    let run = compress("--address-column 2 --label-column 1", "allow 192.0.2.7\ndeny 192.0.2.9");
    assert_eq!(rules(run), "192.0.2.7/32 allow|192.0.2.9/32 deny");
}

#[test]
fn only_some_labels_make_a_list() {
    let text = "10.0.0.0/8 a\n10.0.0.0/9 b\n11.0.0.0/8 c\n::/0 a";
    assert_eq!(rules(compress("--only a", text)), "10.128.0.0/9|::/0");
    assert_eq!(
        rules(compress("--only a --only c --holes drop", text)),
        "10.0.0.0/7|!10.0.0.0/9|::/0"
    );
    assert_eq!(rules(compress("--only b --only c --max-rules 1", text)), "10.0.0.0/7");
    assert!(
        compress("--only a --only z", text).stderr.contains("warning: no row has the label \"z\"")
    );
    compress("--only z", text).refused();
}

#[test]
fn routes_and_plain_rows_may_share_a_file() {
    let route = "10.0.0.0/8 via 192.0.2.1 dev eth0";
    let both = format!("{route}|10.1.0.0/16 eth1");
    for text in
        [format!("{route}\n10.1.0.0/16 eth1"), format!("10.1.0.0,10.1.255.255,eth1\n\n{route}\n")]
    {
        assert_eq!(rules(compress("", &text)), both, "{text}");
    }
    let multipath =
        "10.1.0.0/16 eth1\ndefault\n\tnexthop dev a\n\tnexthop dev b\n10.2.0.0/16\teth2";
    assert_eq!(
        rules(compress("", multipath)),
        "0.0.0.0/0 nexthop dev a nexthop dev b|10.1.0.0/16 eth1|10.2.0.0/16 eth2"
    );
}

#[test]
fn messages() {
    let weights = "split --file - --format csv --width 2";
    for text in [
        "server 192.0.2.1:80 weight=5;\nserver 192.0.2.2:80 max_fails=3;",
        "server a.example max_fails=3;",
    ] {
        tcam(weights, text).refused();
    }
    insta::assert_snapshot!(transcript(&[
        ("compress -", "table <bad> { 192.0.2.0/24 }\nblock in from <bad> to any"),
        (
            "compress -",
            "prefix,hop,device\n192.0.2.0/25,attached,Vlan10\n192.0.2.128/25,attached,Vlan20"
        ),
        ("compress -", "prefix,label,gateway\n192.0.2.0/25,a,198.51.100.1"),
        ("compress -", "prefix,label,note\n192.0.2.0/25,a,also 198.51.100."),
        ("compress - --format csv --max-rules 1", "0.0.0.0 192.0.2.7"),
        ("compress -", "1024-2047"),
        ("compress -", "1024,2047,web"),
        ("compress -", "* > 192.0.2.0/24 198.51.100.1"),
        ("compress -", "*>i192.0.2.0/24 198.51.100.1 0 100 i"),
        ("compress -", "#REF!,a\n10.0.0.0/8,b"),
        (weights, "name,weight,unit\neth0,100,Mbps\neth1,300,Gbps"),
        (weights, "server 192.0.2.1:80 weight=5;\nserver 192.0.2.2:80 max_fails=3;"),
    ]));
}
