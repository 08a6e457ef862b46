//! Lists, tables and weights as they are published: each is read rightly, or the user is told.

use crate::common::{tcam, tcam_among, transcript};
use crate::reading::{compress, offers, rules};

const HALVES: &str = "192.0.2.0/24|198.51.100.0/24";
const MULTIPATH: &str =
    "nexthop via 192.0.2.1 dev t1 weight 1 nexthop via 192.0.2.2 dev t2 weight 1";
const REGISTRY: &str = "2.3|arin|20200101|4|19700101|20200101|-0500\narin|*|ipv4|*|2|summary\n\
    arin|AA|asn|64496|1|20200101|assigned\narin|AA|ipv4|192.0.2.0|192|20200101|assigned\n\
    arin||ipv4|203.0.113.0|256||reserved|\narin|AB|ipv6|2001:db8::|32|20200101|allocated|id\n";
const DUMP: &str = "TABLE_DUMP2|1700000000|B|192.0.2.1|64496|198.51.100.0/24|64496 64497|IGP|192.0.2.1|0|0||NAG||\n";

#[test]
fn these_are_read_without_a_doubt() {
    let oneline = MULTIPATH.replace("nexthop", "\\\tnexthop");
    for (form, text, expected) in [
        ("list", "192.0.2.0/25, 192.0.2.128/25, 198.51.100.0/24", HALVES),
        ("list", "192.0.2.0/25 192.0.2.128/25\n198.51.100.0/24", HALVES),
        ("list", "192.0.2.0/25;192.0.2.128/25;198.51.100.0/24;", HALVES),
        ("list", "\"192.0.2.0/25\",\"192.0.2.128-255\",\n\"198.51.100.0/24\"", HALVES),
        ("list", "192.0.2.0/25\t192.0.2.128/25\t198.51.100.0/24", HALVES),
        ("list", "192.0.2.0,192.0.2.1,192.0.2.2,192.0.2.3", "192.0.2.0/30"),
        ("list", "AllowedIPs = 192.0.2.0/25, 192.0.2.128/25\nAllowedIPs=::/0", "192.0.2.0/24|::/0"),
        (
            "list",
            "; a list\n192.0.2.0/25 ; REF1\n192.0.2.128/25 ; REF2\n192.0.2.0/25 ; REF3",
            "192.0.2.0/24",
        ),
        ("list", "192.0.2.0/25 ; old, see 10.0.0.0/8\n192.0.2.128/25", "192.0.2.0/24"),
        ("list", "// title\n192.0.2.0/25 // one\n192.0.2.128/25 // two", "192.0.2.0/24"),
        ("list", "192.0.2.0/24#note", "192.0.2.0/24"),
        ("list", "192.0.2.0 / 25\n192.0.2.128/ 25", "192.0.2.0/24"),
        (
            "list",
            "192.0.2.1-10",
            "192.0.2.1/32|192.0.2.2/31|192.0.2.4/30|192.0.2.8/31|192.0.2.10/32",
        ),
        ("list", "10.0.0.0/8\n!10.0.0.0/9\n10.0.0.0/10", "10.0.0.0/10|10.128.0.0/9"),
        ("list", "Prefix\n10.0.0.0/8", "10.0.0.0/8"),
        ("list", "192.0.2.0/25, // one\n192.0.2.128/25, # two", "192.0.2.0/24"),
        ("list", "; a list\n192.0.2.0/25 ; \"one\"\n192.0.2.128/25 ; two", "192.0.2.0/24"),
        (
            "table",
            "10.0.0.0/8,//srv/a\n12.0.0.0/8,//srv/b",
            "10.0.0.0/8 //srv/a|12.0.0.0/8 //srv/b",
        ),
        ("table", "\"10.0.0.0/8\"\t//a", "10.0.0.0/8 //a"),
        ("table", "10.0.0.0/8,\"\"\"\"", "10.0.0.0/8 \"\"\"\""),
        ("table", "10.0.0.0/8, //a", "10.0.0.0/8 //a"),
        ("table", "10.0.0.0/8,#a", "10.0.0.0/8 \"#a\""),
        ("table", "\"10.0.0.0/8\",\"#a\"", "10.0.0.0/8 \"#a\""),
        ("table", "10.0.0.0/8 \"//a b\"", "10.0.0.0/8 //a b"),
        ("table", "10.0.0.0/8,\";\"", "10.0.0.0/8 \";\""),
        (
            "table",
            "10.0.0.0/8,\"10.1.1.1 10.1.1.2 10.1.1.3\"",
            "10.0.0.0/8 10.1.1.1 10.1.1.2 10.1.1.3",
        ),
        ("table", "10.0.0.0/16\n10.1.0.0 ; /16", "10.0.0.0/15"),
        ("table", "10.0.0.0/8;a", "10.0.0.0/8 a"),
        ("table", "; title\n10.0.0.0/8;a", "10.0.0.0/8 a"),
        ("table", "; title\nprefix ; label\n10.0.0.0/8 ; a", "10.0.0.0/8 a"),
        ("table", "; title\n10.0.0.0/9 a ; one\n10.128.0.0/9 a // two", "10.0.0.0/8 a"),
        ("table", "10.0.0.0/8\t//", "10.0.0.0/8 //"),
        ("table", "10.0.0.0/8\ta // b ; c", "10.0.0.0/8 a // b ; c"),
        ("table", "10.0.0.0/8\tle 25", "10.0.0.0/8 le 25"),
        ("table", "10.0.0.0/8\t1.0.0.1,1.0.0.2,1.0.0.3", "10.0.0.0/8 1.0.0.1,1.0.0.2,1.0.0.3"),
        ("table", "192.0.2.1/32\t192.0.2.1", "192.0.2.1/32 192.0.2.1"),
        ("table", "192.0.2.76\t10", "192.0.2.76/32 10"),
        ("table", "prefix,label\n10.0.0.0/8,\"Rack #1\"", "10.0.0.0/8 \"Rack #1\""),
        ("table", "192.000.002.000 - 192.000.002.255 , 000 , note", "192.0.2.0/24 000"),
        ("table", "10.0.0.0/8,10.0.0.0,10.255.255.255,a", "10.0.0.0/8 a"),
        ("table", "10.0.0.0/8,,a\n11.0.0.0/8,,b", "10.0.0.0/7 a|11.0.0.0/8 b"),
        ("table", ",10.0.0.0/8,a", "10.0.0.0/8 a"),
        ("table", ";prefix;label\n;10.0.0.0/8;a", "10.0.0.0/8 a"),
        ("table", "note;prefix;label\n;10.0.0.0/8;a\nx;11.0.0.0/8;b", "10.0.0.0/7 a|11.0.0.0/8 b"),
        (
            "table",
            "note\tprefix\tlabel\n\t10.0.0.0/8\ta\nx\t11.0.0.0/8\tb",
            "10.0.0.0/7 a|11.0.0.0/8 b",
        ),
        ("table", "prefix\tcountry\tasn\n10.0.0.0/8\t\t64500", "10.0.0.0/8 64500"),
        ("table", "prefix,label\n10.0.0.0/8,", "10.0.0.0/8"),
        ("ranges", "192.0.2.0\t192.0.2.255\t24\t900", "192.0.2.0/24 24"),
        ("ranges", "192.0.2.0,,192.0.2.255,a", "192.0.2.0/24 a"),
        ("ranges", "; title\n192.0.2.0 ; 192.0.2.255 ; a", "192.0.2.0/24 a"),
        (
            "ranges",
            "\"192.0.2.0\",\"192.0.2.255\",\"3221225984\",\"3221226239\",\"AA\"",
            "192.0.2.0/24 AA",
        ),
        ("ranges", "3221225984,3221226239,192.0.2.0,192.0.2.255,AA", "192.0.2.0/24 AA"),
        ("ranges", "Start,End,Netmask\n10.0.0.0,10.0.3.255,", "10.0.0.0/22"),
        ("ranges", "0,255\n256,511", "0.0.0.0/23"),
        (
            "ranges",
            "10.0.0.0/8 a\n11.0.0.0 255.0.0.0 a\n12.0.0.0 12.255.255.255 b",
            "10.0.0.0/7 a|12.0.0.0/8 b",
        ),
        (
            "netmasks",
            "Destination Gateway Netmask\n10.0.0.0 192.0.2.1 255.0.0.0",
            "10.0.0.0/8 192.0.2.1",
        ),
        ("netmasks", "network,mask,label\n10.0.0.0/8,255.0.0.0,a", "10.0.0.0/8 a"),
        ("wildcards", "192.0.2.0 0.0.0.255\n198.51.100.7 0.0.0.0", "192.0.2.0/24|198.51.100.7/32"),
        (
            "ipv6-integers",
            "\"0\",\"255\",\"-\"\n\"281470681743360\",\"281470698520575\",\"AA\"",
            "::/120 -|::ffff:0.0.0.0/104 AA",
        ),
        ("ip-route", &format!("10.0.0.0/9 {oneline}"), &format!("10.0.0.0/9 {MULTIPATH}")),
        (
            "ip-route",
            &format!("default {oneline}\n10.0.0.0/8 \\\tnexthop dev t3"),
            &format!("0.0.0.0/0 {MULTIPATH}|10.0.0.0/8 nexthop dev t3"),
        ),
        (
            "registry",
            REGISTRY,
            "192.0.2.0/25 AA|192.0.2.128/26 AA|203.0.113.0/24 ZZ|2001:db8::/32 AB",
        ),
        ("bgpdump", DUMP, "198.51.100.0/24 192.0.2.1"),
    ] {
        let run = compress("", text);
        assert!(
            run.stderr.starts_with(&format!("<stdin>: read as {form}")),
            "{text}\n{}",
            run.stderr
        );
        assert_eq!(rules(run), expected, "{text}");
        assert_eq!(rules(compress(&format!("--input {form}"), text)), expected, "{text}");
    }
}

/// Each text, what it is read as unless it is refused, and what each way out makes of it.
#[test]
fn every_way_out_leads_to_its_table() {
    let late = |first: &str, last: &str| format!("{}{last}", first.repeat(1200));
    let peers = format!("{DUMP}{}", DUMP.replace("192.0.2.1", "192.0.2.2"));
    let apart = format!("{DUMP}{}", DUMP.replace("192.0.2.1", "192.0.2.2").replace("/24", "/25"));
    type Case<'a> = (&'a str, Option<&'a str>, &'a [(&'a str, &'a str)]);
    let list = "--input list";
    let table = "--input table";
    let scan = "--input scan";
    let cases: &[Case] = &[
        (
            "192.0.2.4,192.0.2.7,203.0.113.9",
            Some("192.0.2.4/30 203.0.113.9"),
            &[
                ("--input ranges", "192.0.2.4/30 203.0.113.9"),
                (list, "192.0.2.4/32|192.0.2.7/32|203.0.113.9/32"),
            ],
        ),
        (
            "192.0.2.4,192.0.2.7",
            Some("192.0.2.4/30"),
            &[
                ("--input ranges", "192.0.2.4/30"),
                (list, "192.0.2.4/32|192.0.2.7/32"),
                (table, "192.0.2.4/32 192.0.2.7"),
            ],
        ),
        (
            "192.0.2.9 192.0.2.1",
            None,
            &[(list, "192.0.2.1/32|192.0.2.9/32"), (table, "192.0.2.9/32 192.0.2.1")],
        ),
        (
            "192.0.2.0/24, 198.51.100.0/24",
            Some(HALVES),
            &[(list, HALVES), (table, "192.0.2.0/24 198.51.100.0/24")],
        ),
        (
            "192.0.2.0/24\t198.51.100.0/24",
            Some("192.0.2.0/24 198.51.100.0/24"),
            &[(table, "192.0.2.0/24 198.51.100.0/24"), (list, HALVES)],
        ),
        ("10.0.0.0/8,a,11.0.0.0/8", Some("10.0.0.0/8 a"), &[(table, "10.0.0.0/8 a")]),
        (
            "192.0.2.0/25 ; R1\n192.0.2.128/25 ; R2",
            Some("192.0.2.0/24 R1|192.0.2.128/25 R2"),
            &[(table, "192.0.2.0/24 R1|192.0.2.128/25 R2"), (list, "192.0.2.0/24")],
        ),
        (
            "192.0.2.0/25 ; R1\n192.0.2.128/25 ; R2\n192.0.2.0/25 ; R3",
            None,
            &[("--no-labels", "192.0.2.0/24")],
        ),
        (
            "192.0.2.0\t24\t64496\n198.51.100.7\t32\t64497",
            Some("192.0.2.0/24 64496|198.51.100.7/32 64497"),
            &[
                ("--input lengths", "192.0.2.0/24 64496|198.51.100.7/32 64497"),
                (table, "192.0.2.0/32 24|198.51.100.7/32 32"),
            ],
        ),
        (
            "10.0.0.0 8",
            Some("10.0.0.0/32 8"),
            &[(table, "10.0.0.0/32 8"), ("--input lengths", "10.0.0.0/8")],
        ),
        (
            "0.0.0.0 255.255.255.255 a",
            Some("0.0.0.0/32 a"),
            &[("--input netmasks", "0.0.0.0/32 a"), ("--input ranges", "0.0.0.0/0 a")],
        ),
        ("0,8589934591,a", None, &[("--input ipv6-integers", "::/95 a")]),
        ("10.0.0.0/8 a\n11.0.0.0/8", None, &[("--no-labels", "10.0.0.0/7")]),
        (
            "10.0.0.0/8,a,x\n11.0.0.0/8,,x",
            None,
            &[("--no-labels", "10.0.0.0/7"), ("--label-column 3", "10.0.0.0/7 x")],
        ),
        (
            "10.0.0.0/8 a\n10.0.0.0/8 b",
            None,
            &[("--on-conflict first", "10.0.0.0/8 a"), ("--no-labels", "10.0.0.0/8")],
        ),
        (&peers, None, &[("--peer 192.0.2.1", "198.51.100.0/24 192.0.2.1")]),
        (
            &apart,
            Some("198.51.100.0/24 192.0.2.1|198.51.100.0/25 192.0.2.2"),
            &[("--peer 192.0.2.1", "198.51.100.0/24 192.0.2.1")],
        ),
        (
            &late("10.0.0.0\n", "10.0.0.4,10.0.0.7"),
            None,
            &[
                (list, "10.0.0.0/32|10.0.0.4/32|10.0.0.7/32"),
                ("--input ranges", "10.0.0.0/32|10.0.0.4/30"),
            ],
        ),
        (&late("10.0.0.0/8\n", "11.0.0.0 255.0.0.0"), None, &[("--input netmasks", "10.0.0.0/7")]),
        (&late("10.0.0.0/8\n", "11.0.0.0/8 note"), None, &[("--no-labels", "10.0.0.0/7")]),
        (
            &late("10.0.0.0/8,,a\n", "11.0.0.0/8,x,a"),
            None,
            &[("--label-column 3", "10.0.0.0/7 a"), ("--no-labels", "10.0.0.0/7")],
        ),
        (
            "IP,NAT IP,Host\n10.0.0.2,10.0.0.3,web",
            Some("10.0.0.2/31 web"),
            &[("--input ranges", "10.0.0.2/31 web"), (table, "10.0.0.2/32 10.0.0.3")],
        ),
        ("Network,Site,CIDR\n10.0.0.0,a,/24", Some("10.0.0.0/32 a"), &[(table, "10.0.0.0/32 a")]),
        ("allow = 10.0.0.0/8\ndeny = 192.0.2.0/24", None, &[]),
        ("AU,192.0.2.1,192.0.2.9", None, &[]),
        (
            r#"{"syncToken": "1", "prefixes": [{"ip_prefix": "192.0.2.0/24", "region": "a-1"}, {"ip_prefix": "198.51.100.0\/24", "region": "a-1"}]}"#,
            None,
            &[(scan, HALVES)],
        ),
        ("[\n  \"192.0.2.0/24\",\n  \"198.51.100.0/24\"\n]", None, &[(scan, HALVES)]),
        (
            "create s hash:net family inet hashsize 1024 maxelem 65536\nadd s 192.0.2.0/24 timeout 5\nadd s 198.51.100.0/24 timeout 5",
            None,
            &[(scan, HALVES)],
        ),
        (
            "table inet t {\n set s {\n  type ipv4_addr\n  elements = { 192.0.2.0/24,\n   198.51.100.0-198.51.100.255 }\n }\n}",
            None,
            &[(scan, HALVES)],
        ),
        (
            "Org, cafe:192.0.2.0-192.0.2.255\nOrg, cafe:198.51.100.0-198.51.100.255",
            None,
            &[(scan, HALVES)],
        ),
        (
            "ip prefix-list X permit 192.0.2.0/24\nip prefix-list X permit 198.51.100.0/24",
            None,
            &[(scan, HALVES)],
        ),
        ("permit 192.0.2.0 0.0.0.255\npermit 198.51.100.0 255.255.255.0", None, &[(scan, HALVES)]),
    ];
    for &(text, first, ways) in cases {
        let run = compress("", text);
        let shown = &text[text.len().saturating_sub(200)..];
        assert_eq!(
            offers(&run),
            Vec::from_iter(ways.iter().map(|way| way.0)),
            "{shown}\n{}",
            run.stderr
        );
        match first {
            Some(expected) => assert_eq!(rules(run), expected, "{shown}"),
            None => _ = run.refused(),
        }
        for (flag, expected) in ways {
            let run = compress(flag, text);
            assert!(!run.stderr.contains("warning"), "{flag}: {}", run.stderr);
            assert_eq!(rules(run), *expected, "{flag}: {shown}");
        }
    }
}

#[test]
fn columns_are_counted_as_written() {
    for (number, text) in
        [(4, "10.0.0.0 - 10.0.0.255 a b"), (3, "10.0.0.0\t/24\ta\tb"), (2, "10.0.0.0 / 24,a,b")]
    {
        assert!(
            compress("", text).stderr.contains(&format!("the label is column {number}")),
            "{text}"
        );
        assert_eq!(rules(compress(&format!("--label-column {number}"), text)), "10.0.0.0/24 a");
    }
}

#[test]
fn three_addresses_and_ignored_addresses_name_the_list() {
    for (flags, text) in [
        ("", "192.0.2.1,198.51.100.7,203.0.113.9"),
        ("--no-labels", "192.0.2.1,198.51.100.7,203.0.113.9"),
        ("--no-labels", "10.0.0.0/8 a\n192.0.2.0/25, 198.51.100.7"),
    ] {
        assert!(offers(&compress(flags, text)).contains(&"--input list".into()), "{text}");
    }
    assert_eq!(
        rules(compress("--no-labels", "192.0.2.0/25, 192.0.2.128/25, 198.51.100.0/24")),
        HALVES
    );
}

#[test]
fn messages() {
    let routes = "Kernel IP routing table\nDestination Gateway Genmask Flags Metric Ref Use Iface\n\
                  198.51.100.0 0.0.0.0 255.255.255.0 U 0 0 0 eth0";
    let refused = [
        routes,
        routes.split_once('\n').unwrap().1,
        "Prefix  Next Hop  Interface\n198.51.100.0/24  192.0.2.1  Vlan11\n                 192.0.2.2  Vlan11",
        "198.51.100.0/24 192.0.2.1\n192.0.2.2",
        "192.0.2.0/24 le 25",
        "10.0.0.0/8 a\n192.0.2.0/24 orlonger",
        "[{\"dst\":\"default\",\"gateway\":\"192.0.2.1\",\"dev\":\"eth0\"}]",
        "Codes: C - connected\nO 10.0.0.0/8 [110/2] via 192.0.2.1, Gi0/1",
        "10.0.0.0/8  *[Static/5] 1d\n  > to 192.0.2.1 via ge-0/0/0",
        "10.0.0.0/8  unicast [static1 12:00] * (200)\n\tvia 192.0.2.1 on eth0",
        "Routing tables\nInternet:\nDestination Gateway Flags Netif\n192.0.2 link#4 UCS en0",
        "Network Destination   Netmask   Gateway   Interface  Metric\n10.0.0.0   255.0.0.0   On-link   10.0.0.1   281",
        "[Peer]\nAllowedIPs = 10.0.0.0/8\nEndpoint = 192.0.2.1:51820",
        "BGP4MP|1700000000|A|192.0.2.1|64496|198.51.100.0/24|64496|IGP|192.0.2.1|0|0||NAG||",
        "east,10.0.0.0/8\nwest,11.0.0.0/8",
        "10.0.0.0/8 a\n!10.1.0.0/16 a",
    ];
    refused.iter().for_each(|text| drop(compress("", text).refused()));
    let mut cases = refused.map(|text| ("compress -", text)).to_vec();
    cases.extend([
        ("compress -", "prefix,label\n10.0.0.0/9,Rack #1\n10.128.0.0/9,Rack #2"),
        ("compress -", "label,prefix\n#1,10.0.0.0/8\nspare,11.0.0.0/8"),
        ("compress -", "label,prefix\n//a,10.0.0.0/8\n// a remark\nspare,12.0.0.0/8"),
        ("compress - --holes ignore", "10.0.0.0/8"),
        ("compress - --peer 192.0.2.9", DUMP),
        ("compress - --input scan", "10.0.0.0/8 # was 10.1.0.0/16\nhost10.2.0.1"),
        ("compress - --input lists", ""),
        ("split --file - --format csv", "name,weight\n#1,5\n#2,3\nspare,1"),
        ("split --file - --format csv", "//weights\na,1\n//b,2\n// a remark\nc,1"),
        ("split --file - --format csv", "weight,name\n1,Rack #1"),
        ("split --file - --format csv --width 1", "Lima 1,250.75\nQuito 1,250.75"),
    ]);
    insta::assert_snapshot!(transcript(&cases));
}

#[test]
fn binary_files_are_refused_by_name() {
    for (bytes, way_out) in [
        (&b"BZh91AY&SY\x01"[..], "bzip2 -dc"),
        (b"\xfd7zXZ\0\0", "xz -dc"),
        (b"\x28\xb5\x2f\xfd\x04", "zstd -dc"),
        (b"PK\x03\x04\x14\0", "unzip -p"),
        (b"\x65\x53\xf1\0\0\x0d\0\x01\0\0\0\x10", "bgpdump -m"),
    ] {
        assert!(tcam("compress -", bytes).refused().contains(way_out));
    }
}

#[test]
fn weights_may_have_thousands_and_empty_columns() {
    let clean = tcam("split Lima=1250.75 Quito=2500", "");
    for text in [
        "Lima,\"1,250.75\"\nQuito,\"2,500\"",
        "Lima;1.250,75\nQuito;2.500",
        "Lima;1 250,75\nQuito;2\u{202f}500",
        "Lima\t1'250.75\nQuito\t2'500",
        "Lima,,1250.75\nQuito,,2500",
        ",Lima,1250.75\n,Quito,2500",
        ";Lima;1250,75\n;Quito;2500",
        "id,name,weight\n,Lima,1250.75\n,Quito,2500",
        "note;name;weight\n;Lima;1250,75\nx;Quito;2500",
        "note\tname\tweight\n\tLima\t1250.75\nx\tQuito\t2500",
    ] {
        let run = tcam("split --file -", text);
        assert_eq!(run.stderr.contains("warning"), text.starts_with("note"), "{text}");
        assert_eq!(run.ok(), clean.stdout, "{text}");
    }
    assert_eq!(tcam("split --file -", "a;1,000,000\nb;3.000.000"), tcam("split a=1e6 b=3e6", ""));
    for text in ["13,,6", "a;1,25.5\nb;1", "a;1,250.5\nb;0,5\nc;2,500", "a;12 50\nb;1"] {
        tcam("split --file -", text).refused();
    }
}

#[test]
fn a_name_reads_back_as_it_is_or_is_refused() {
    for name in ["a\u{a0}b", "a\rb", "a\u{200b}b", "a\u{feff}b"] {
        let split = |format| tcam(&format!("split {name}=1 --format {format}"), "");
        assert!(
            split("text").refused().contains("only JSON")
                && split("csv").refused().contains("only JSON")
        );
        assert_eq!(
            compress("--format json", &split("json").ok()).json()["rules"][0]["label"],
            name
        );
    }
}

#[test]
fn several_files_are_one_table_and_exclusions_apply_last() {
    let files = [
        ("all", "0.0.0.0/0"),
        ("low", "0.0.0.0,127.255.255.255"),
        ("own", "64.0.0.0/2 office\n64.0.0.0/2 lab"),
        ("cloud", "{\"prefixes\": [\"192.0.0.0/2\"]}"),
        ("east", "0.0.0.0/2 east\n64.0.0.0/8 east"),
        ("west", "0.0.0.0,63.255.255.255,west"),
        ("bits", "0* a"),
    ];
    for (args, expected) in [
        ("all --exclude own", "0.0.0.0/2|128.0.0.0/1"),
        ("all --exclude own --holes drop", "0.0.0.0/0|!64.0.0.0/2"),
        ("all --exclude low --exclude own --exclude cloud --input scan=cloud", "128.0.0.0/2"),
        ("all --exclude low --exclude cloud --input scan", "128.0.0.0/2"),
        ("low cloud --input scan=cloud", "0.0.0.0/1|192.0.0.0/2"),
        ("east --exclude own --holes ignore", "0.0.0.0/2 east"),
        ("east west --on-conflict last", "0.0.0.0/2 west|64.0.0.0/8 east"),
        ("east low --no-labels", "0.0.0.0/1"),
    ] {
        assert_eq!(rules(tcam_among(&files, &format!("compress {args}"))), expected, "{args}");
    }
    for (args, message) in [
        ("east west", "east:1 and west:1"),
        ("east low", "--no-labels"),
        ("low cloud", "--input scan=cloud"),
        ("east bits", "cannot be in one table"),
        ("east --exclude bits", "cannot exclude"),
        ("east --input list=west", "not among the files"),
    ] {
        assert!(
            tcam_among(&files, &format!("compress {args}")).refused().contains(message),
            "{args}"
        );
    }
}
