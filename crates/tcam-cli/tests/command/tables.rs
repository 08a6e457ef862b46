//! `tcam compress` and `tcam diff`.

use crate::common::{TCAM, run, tcam, transcript};
use insta::assert_snapshot;

fn compress(table: &str) -> String {
    tcam("compress -", table).ok()
}

const IP_ROUTE: &str = "\
default via 192.0.2.1 dev eth0 proto dhcp metric 100
default via 192.0.2.9 dev wlan0 proto dhcp metric 600
blackhole 10.0.0.0/9 proto static
blackhole 10.128.0.0/9
unreachable 10.1.0.0/16
throw 10.2.0.0/16
172.16.0.0/12
\tnexthop via 192.0.2.2 dev eth0 weight 1
\tnexthop via 192.0.2.3 dev eth0 weight 2
192.0.2.0/24 dev eth0 proto kernel scope link src 192.0.2.7 linkdown
198.51.100.7 via 192.0.2.1 dev eth0
2001:db8::/64 dev eth0 proto ra metric 256 expires 86sec pref medium
unreachable 2001:db8:1::/48 dev lo metric 1024 pref medium
default via fe80::1 dev eth0 metric 1024 pref medium
";

#[test]
fn every_way_to_write_a_block_is_the_same_rule() {
    for row in [
        "10.0.0.0/8 a",
        "10.0.0.0/255.0.0.0 a",
        "10.0.0.0 255.0.0.0 a",
        "10.0.0.0,255.0.0.0,a",
        "10.0.0.0-10.255.255.255 a",
        "10.0.0.0 - 10.255.255.255 a",
        "10.0.0.0 - 10.255.255.255,a",
        "10.0.0.0 10.255.255.255 a",
        "10.0.0.0,10.255.255.255,a",
        "167772160,184549375,a",
        "\"167772160\",\"184549375\",\"a\",\"Example, Inc.\"",
    ] {
        let run = tcam("compress -", row);
        let (reading, summary) = run.stderr.split_once('\n').unwrap();
        assert!(reading.ends_with("such as \"a\""), "{reading}");
        assert_eq!((&*run.stdout, summary), ("10.0.0.0/8\ta\n", "1 row in, 1 rule out\n"), "{row}");
    }
}

#[test]
fn tables_compress_exactly() {
    for (table, smallest) in [
        ("192.0.2.1 a\n2001:DB8::1 b", "192.0.2.1/32\ta\n2001:db8::1/128\tb\n"),
        ("10.0.1.0/24\n10.0.0.0/24\n10.0.0.7", "10.0.0.0/23\n"),
        ("01** a\n00** a\n0110 b", "0***\ta\n0110\tb\n"),
        ("10,11\n11,11", "1*\t11\n"),
        ("8000::/1 a\n128.0.0.0/1 a\n::/1 a\n0.0.0.0/1 a", "0.0.0.0/0\ta\n::/0\ta\n"),
        ("0.0.0.0/0 a\n255.255.255.254/32 b", "0.0.0.0/0\ta\n255.255.255.254/32\tb\n"),
        (
            "::/0 a\nffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff b",
            "::/0\ta\nffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff/128\tb\n",
        ),
        ("0,4294967295,a", "0.0.0.0/0\ta\n"),
        ("0.0.0.0,255.255.255.255,a", "0.0.0.0/0\ta\n"),
        ("0.0.0.0 0.0.0.0 a\n10.0.0.1 255.255.255.255 b", "0.0.0.0/0\ta\n10.0.0.1/32\tb\n"),
        ("10.0.0.4-10.0.0.7 b\n10.0.0.0/24 a", "10.0.0.0/24\ta\n10.0.0.4/30\tb\n"),
        ("10.0.0.0-10.0.0.5 a\n10.0.0.2-10.0.0.7 a\n10.0.0.0/29 a", "10.0.0.0/29\ta\n"),
        ("10.0.0.0/8 192.0.2.1", "10.0.0.0/8\t192.0.2.1\n"),
        ("Start IP\tEnd IP\tCountry\n10.0.0.0\t10.0.0.255\tUS", "10.0.0.0/24\tUS\n"),
        ("Start IP End IP Country\n10.0.0.0 10.0.0.255 US", "10.0.0.0/24\tUS\n"),
        ("IP Address   Subnet Mask   Gateway\n10.0.0.0     255.0.0.0     r1", "10.0.0.0/8\tr1\n"),
        ("Next Hop,Prefix\n192.0.2.1,10.0.0.0/8", "10.0.0.0/8\t192.0.2.1\n"),
        ("network,prefix_length,gateway\n10.0.0.0,8,a", "10.0.0.0/8\ta\n"),
        ("10.0.0.0 /8 a\n11.0.0.0\t24\t64500", "10.0.0.0/8\ta\n11.0.0.0/24\t64500\n"),
        ("destination,gateway,interface\n10.0.0.1,192.0.2.1,eth0", "10.0.0.1/32\t192.0.2.1\n"),
        ("10.0.0.0\t\t255.0.0.0\ta\n11.0.0.0\t-\t11.0.0.255\ta", "10.0.0.0/8\ta\n11.0.0.0/24\ta\n"),
        ("number,prefix,label\n1,10.0.0.0/24,a", "10.0.0.0/24\ta\n"),
        ("Routing table for core1\nSite,Subnets,VLAN\nx,10.0.0.0/8,7", "10.0.0.0/8\t7\n"),
        (
            "default dev a dead linkdown\ndefault dev b metric 20 congctl bbr",
            "0.0.0.0/0\tdev b congctl bbr\n",
        ),
        ("::/0 dev a metric 9 pref low\n::/0 dev b metric 9 pref high", "::/0\tdev b\n"),
        ("\"\"\tasn", "\"\"\tasn\n"),
        ("city,prefix\nNew York,10.0.0.0/8", "10.0.0.0/8\tNew York\n"),
        ("org,asn,last,first\nx,64500,10.0.0.255,10.0.0.0", "10.0.0.0/24\t64500\n"),
        ("network,mask,label\n0.0.0.0,128.0.0.0,a", "0.0.0.0/1\ta\n"),
        ("10.0.0.0/8\tNew York", "10.0.0.0/8\tNew York\n"),
    ] {
        assert_eq!(compress(table), smallest, "{table}");
    }
}

#[test]
fn results() {
    let holed = "10.0.0.0/24 a\n10.0.2.0/23 a\n10.0.4.0/22 a\n";
    let crossing = "10.0.0.0,10.0.0.7,a\n10.0.0.4,10.0.0.11,b\n";
    let owners = "10.0.0.0,10.0.0.255,64500,\"Example, Inc.\"\n";
    assert_snapshot!(transcript(&[
        ("compress -", holed),
        ("compress - --holes drop --format csv", holed),
        ("compress - --holes drop --format ip", holed),
        ("compress - --holes ignore --format json", holed),
        ("compress - --on-conflict first", crossing),
        ("compress - --on-conflict last", crossing),
        ("compress -", owners),
        ("compress - --label-column 4", owners),
        ("compress - --no-labels", owners),
        ("compress - --format ip", IP_ROUTE),
    ]));
}

#[test]
fn warnings() {
    let dropping = "10.0.0.0/8 a\n10.1.0.0/16 drop\n";
    assert_snapshot!(transcript(&[
        ("compress -", ""),
        ("compress -", "10.1.2.3/24 a\n10.1.3.3/24 a\n"),
        ("compress -", "10.0.0.0/8 New York\n"),
        ("compress -", "10.0.0.0 10.0.0.1\n"),
        ("compress -", "0.0.0.0 255.255.255.255 a\n"),
        ("compress -", "10.0.0.0 8\n"),
        ("compress -", "10.0.0.0/24,10.0.1.0/24\n"),
        ("compress -", "rede,gateway\n10.0.0.0/8,a\n"),
        ("compress - --holes drop", dropping),
        ("compress - --holes drop --drop-label none", dropping),
    ]));
}

#[test]
fn refusals() {
    let cases = [
        "010.0.0.0/24 a",
        "10.0.0.0/33 a",
        "10.0.0.0/255.0.255.0 a",
        "10.0.0.0 255.0.255.0 a",
        "10.0.0.9-10.0.0.1 a",
        "10.0.0.9,10.0.0.1,a",
        "10.0.0.0,10.0.0.256,a",
        "10.0.0.0,::1,a",
        "1,4294967296,a",
        "garbage a\n10.0.0.0/8 a",
        "garbage gw1\n10.0.0.0/8 gw2",
        "default gateway\n10.0.0.0/8 a",
        "10.0.0/8 a\nprefix label\n10.0.0.0/8 a",
        "10.0.0.0/8 a\nprefix label",
        "10.0.0.0/8 a\n11.0.0.0/8",
        "10.0.0.0/8,\"a\n11.0.0.0/8,b",
        "10.0.0.0/8 a\n# note\n10.0.0.0/8 b",
        "10.0.0.0,10.0.0.7,a\n10.0.0.4,10.0.0.11,b",
        "prefix,label\n10.0.0.0/8,a\n11.0.0.0/8,",
        "prefix\tcountry\tasn\n10.0.0.0/8\tAA\t64500\n11.0.0.0/8\t\t64500",
        "first,last,label\n10.0.0.0,US",
        "10.0.0.0,n/a,US\n10.0.1.0,10.0.1.255,a",
        ",asn",
        "any,gw\n10.0.0.0/8,a",
        "[{\"dst\": \"default\"}]",
        "01* a\n0* b",
        "01* a\n10.0.0.0/8 b",
        "10.0.0.0/8 dev a\n11.0.0.0/8 dev a table 7",
        "10.0.0.0/8 tos 0x10 dev a",
        "{\"rules\": [\n{\"prefix\": \"10.0.0.0/8\", \"lable\": \"a\"}]}",
    ];
    let mut cases = cases.map(|table| ("compress -", table)).to_vec();
    cases.extend([
        ("compress - --format ip", "10.0.0.0/8\tdev a table 7"),
        ("compress - --format ip", "10.0.0.0/8"),
        ("compress - --label-column 3", "10.0.0.0/8 a"),
        ("compress no-such-file", ""),
        ("diff - -", ""),
    ]);
    cases.iter().for_each(|(args, table)| drop(tcam(args, table).refused()));
    assert_snapshot!(transcript(&cases));
}

#[test]
fn compressing_its_own_output_changes_nothing() {
    let plain = "10.0.0.0/24 t2\n10.0.1.0/24 t1\n10.0.2.0/23 192.0.2.1\n10.0.5.0/24 t2\n10.0.6.0/23 t2\n::/1 t1\n";
    for (table, holes) in
        [plain, IP_ROUTE].into_iter().flat_map(|t| ["keep", "drop", "ignore"].map(|h| (t, h)))
    {
        for format in ["text", "json", "csv"] {
            let args = format!("compress - --holes {holes} --format {format}");
            let once = tcam(&args, table).ok();
            assert_eq!(tcam(&args, &once).ok(), once, "{args}");
        }
    }
    let loadable = tcam("compress - --format ip", IP_ROUTE).ok();
    assert_eq!(compress(&loadable), compress(IP_ROUTE));
    for format in ["json", "csv"] {
        let split = |format| tcam(&format!("split 13 13 6 --format {format}"), "").ok();
        assert_eq!(compress(&split(format)), compress(&split("text")));
    }
}

#[test]
fn diff_compares_functions() {
    let folder = tempfile::tempdir().unwrap();
    let diff = |flags: &str, first: &str, second: &str| {
        std::fs::write(folder.path().join("first"), first).unwrap();
        let mut command = std::process::Command::new(TCAM);
        let run = run(
            command.args(format!("diff first -{flags}").split(' ')).current_dir(&folder),
            second,
        );
        (run.status, run.stdout)
    };
    let same = (0, String::new());
    assert_eq!(diff("", "10.0.0.0/9 a\n10.128.0.0/9 a", "10.0.0.0,10.255.255.255,a"), same);
    assert_eq!(diff(" --holes drop", "0.0.0.0/1 a", "0.0.0.0/0 a\n128.0.0.0/1 drop"), same);
    assert_eq!(diff(" --holes ignore", "0.0.0.0/1 a", "0.0.0.0/0 a"), same);
    assert_eq!(
        diff("", "10.0.0.0/8 a\n::/127 b", "10.0.0.0/7 a\n10.0.0.0/24 b"),
        (1, "10.0.0.0-10.0.0.255\ta\tb\n11.0.0.0-11.255.255.255\t-\ta\n::-::1\tb\t-\n".into())
    );
    assert_eq!(diff("", "0** a", "00* a"), (1, "010-011\ta\t-\n".into()));
    assert_eq!((diff("", "0** a", "0* a").0, diff("", "0** a", "::/0 a").0), (2, 2));
}
