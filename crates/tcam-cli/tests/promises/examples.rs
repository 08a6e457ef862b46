//! Particular cases of the promises, each with its right value.

use std::net::Ipv4Addr;

use serde_json::Value;
use tcam_models::{Rng, traffic};

use crate::command::hexadecimal;
use crate::common::{Run, follow_among, rows, tcam, tcam_among};

/// The rows of some hosts of 10.0.0.0/24, each with its volume.
fn hosts(volumes: &[(u32, u64)]) -> String {
    rows(&Vec::from_iter(volumes.iter().map(|&(host, volume)| (0x0a00_0000 + host, volume))))
}

fn number(json: &Value) -> f64 {
    json.as_f64().unwrap()
}

/// The target that a split in JSON gives to an IPv4 address.
fn target(json: &Value, address: u32) -> &str {
    let word = |text: &Value| hexadecimal(text.as_str().unwrap()) as u32;
    let mut rules = json["rules"].as_array().unwrap().iter();
    let rule = rules.find(|rule| address & word(&rule["mask"]) == word(&rule["value"])).unwrap();
    rule["target"].as_str().unwrap()
}

#[test]
fn what_a_departed_target_has_is_an_error() {
    let files = [("day", "10.0.0.0/8 100\n"), ("old", "0.0.0.0/0 gone\n")];
    let args = "split a=1 b=1 --traffic day --from old --metric overload --format json";
    let json = tcam_among(&files, args).json();
    assert_eq!((number(&json["loaded_error"]), number(&json["moved_traffic"])), (1.0, 1.0));
}

#[test]
fn a_network_that_is_wider_than_the_base_counts_with_its_part() {
    let args = "split a=1 b=1 --base 10.0.0.0/16 --traffic - --format json";
    let json = tcam(args, "10.0.0.0/8 1\n10.0.0.0/24 1\n").json();
    let volume = |host: u32| 1.0 / f64::from(1 << 24) + if host < 256 { 1.0 / 256.0 } else { 0.0 };
    let of_a = (0..1 << 16).filter(|host| target(&json, 0x0a00_0000 + host) == "a");
    let share = of_a.map(volume).sum::<f64>() / (1.0 + 1.0 / 256.0);
    assert!((share - number(&json["targets"][0]["traffic_share"])).abs() < 1e-9, "{share}");
    assert!((share - 0.5).abs() < 1e-4, "{share}");
}

#[test]
fn a_canary_gets_clients_of_the_sample() {
    let clients = hosts(&Vec::from_iter((1..=200).map(|host| (host, 1))));
    let json = tcam("split old=99 new=1 --traffic - --max-rules 8 --format json", clients).json();
    assert_eq!((1..=200).filter(|host| target(&json, 0x0a00_0000 + host) == "new").count(), 2);
}

#[test]
fn a_row_within_another_does_not_keep_a_target_starved() {
    let files =
        [("one", "6-7,4\n7,19\n4-7,2\n0-1,20\n2,13\n1,1\n"), ("two", "4,27\n6,63\n2,8\n7,6\n")];
    let args = "split 99 19 3 --width 3 --low-bits --traffic one --traffic two --effort 0.002 --format json";
    let json = tcam_among(&files, args).json();
    assert_eq!(number(&json["targets"][2]["traffic_share"]), 21.0 / 163.0);
}

#[test]
fn a_growing_canary_keeps_its_clients() {
    let period = traffic::campus(&mut Rng::with_seed(3), 1).remove(0);
    let day = rows(&period);
    let split = |canary: u32, old: Option<&Value>| {
        let from = if old.is_some() { " --from old" } else { "" };
        let flags = format!("--traffic day --max-rules 16 --effort 0.03 --format json{from}");
        let args = format!("split old={} new={canary} {flags}", 100 - canary);
        tcam_among(&[("day", &day), ("old", &old.unwrap_or_default().to_string())], &args).json()
    };
    let mut old = split(1, None);
    for canary in [2, 5, 25, 50] {
        let new = split(canary, Some(&old));
        let stays =
            |&(client, _): &_| target(&old, client) == "old" || target(&new, client) == "new";
        assert!(period.iter().all(stays), "{canary}");
        let share = number(&new["targets"][1]["traffic_share"]);
        let error = 100.0 * share - f64::from(canary);
        assert!((-0.25 * f64::from(canary)..2.5).contains(&error), "{canary}: {share}");
        old = new;
    }
}

#[test]
fn a_further_rule_does_not_raise_the_estimate() {
    let day = hosts(&[(21, 8), (42, 16), (47, 13), (26, 3)]);
    let estimate = |rules: u32| {
        let args = format!("split 1 5 --traffic - --effort 0.01 --format json --max-rules {rules}");
        number(&tcam(&args, &day).json()["expected_error"])
    };
    assert!(estimate(3) <= estimate(2));
}

#[test]
fn an_error_that_a_table_meets_is_not_refused() {
    let day = hosts(&[(8, 10), (62, 29), (52, 22), (15, 12), (57, 6), (29, 17)]);
    let json = tcam("split 2 1 --traffic - --max-error 8% --effort 0.01 --format json", day).json();
    assert!(number(&json["traffic_error"]) <= 0.08);
}

#[test]
fn a_few_added_addresses_count_beside_a_vast_list() {
    let hosts = ["1:0:5", "1:0:6", "2:0:9", "2:0:a", "4:0:11", "4:0:12"];
    let list = String::from_iter(hosts.map(|host| format!("2001:db8::{host}\n"))) + "4000::/4\n";
    let added = |rules: u32| {
        let args = format!("compress - --ternary --effort 0.01 --format json --max-rules {rules}");
        tcam(&args, &list).json()["fit"][0]["added"].as_str().unwrap().parse::<u128>().unwrap()
    };
    // A mask for one pair of hosts has two wildcards, and so adds two addresses.
    assert_eq!([4, 5, 6, 7].map(added), [6, 4, 2, 0]);
}

#[test]
fn a_list_that_cannot_be_shortened_is_returned() {
    let table = "2001:db8::/48 a\n2001:db8:1::/48 b\n2001:db8:2::/48 a\n2001:db8:3::/48 c\n";
    let compress = |table: &str, flags: &str| {
        let files = [("table", table), ("host", "2001:db8:1::53\n")];
        tcam_among(&files, &format!("compress table --ternary --effort 0.01{flags}")).ok()
    };
    let first = compress(table, " --exclude host");
    let second = compress(&first, "");
    assert!(second.lines().count() <= first.lines().count());
    assert_eq!(tcam_among(&[("first", &first), ("second", &second)], "diff first second").ok(), "");
}

#[test]
fn a_protocol_is_the_same_by_number_and_by_name() {
    let listed = "192.0.2.0/24 dev eth0 proto bgp scope link metric 9\n";
    let files = [("table", "192.0.2.0/24 eth0\n"), ("listed", listed)];
    let flags = "--format ip --loaded listed --route-metric 9 --route-protocol";
    let follow = |protocol: &str| follow_among(&files, &format!("{flags} {protocol}"), "");
    assert_eq!(follow("186"), follow("bgp"));
    assert_eq!(follow("186").ok(), "");
    assert!(follow("300").refused().contains("255"));
}

#[test]
fn a_closer_kind_of_rule_is_named_with_its_estimate() {
    // Each of three networks has all its traffic on two hosts, of which one is odd.
    let day = "10.0.0.2 5\n10.0.0.7 5\n10.1.0.2 3\n10.1.0.5 3\n77.0.0.4 4\n77.0.0.9 4\n";
    let split = |flags: &str| {
        let twice = "--traffic monday --traffic tuesday --max-rules 2 --effort 0.01";
        let files = [("monday", day), ("tuesday", &format!("# Tuesday\n{day}"))];
        tcam_among(&files, &format!("split 1 1 {twice}{flags}")).stderr
    };
    assert!(split("").contains("expect about 0.0000% with --low-bits"), "{}", split(""));
    assert!(!split(" --low-bits").contains("would be closer"));
}

#[test]
fn a_fitted_list_expects_the_harm_of_traffic_that_it_has_not_seen() {
    let mut rng = Rng::with_seed(1);
    let mut clients = |count| Vec::from_iter((0..count).map(|_| (rng.u32(..1 << 16) << 16, 1)));
    let listed = clients(2000);
    let today = clients(500);
    let tomorrow = clients(2000);
    let list = String::from_iter(listed.iter().map(|row| format!("{}\n", Ipv4Addr::from(row.0))));
    let files = [("list", &*list), ("today", &rows(&today))];
    let json = tcam_among(&files, "compress list --max-rules 1000 --traffic today --format json");
    let json = json.json();

    let prefix = |rule: &Value| rule["prefix"].as_str().unwrap().parse::<ipnet::Ipv4Net>().unwrap();
    let prefixes = Vec::from_iter(json["rules"].as_array().unwrap().iter().map(prefix));
    let is_matched = |client| prefixes.iter().any(|own| own.contains(&Ipv4Addr::from(client)));
    let unlisted = |row: &&(u32, u64)| !listed.contains(row);
    let harmed = tomorrow.iter().filter(|row| is_matched(row.0)).filter(unlisted).count();
    let expected = number(&json["fit"][0]["expected_share"]);
    assert_eq!(number(&json["fit"][0]["traffic_share"]), 0.0);
    assert!((0.7..1.5).contains(&(expected * 2000.0 / harmed as f64)), "{expected} {harmed}");
}

/// What the command says on standard error of each input, and how it ends.
#[test]
fn every_column_is_accounted_for() {
    let split = "split 1 1 --effort 0.001 --traffic in";
    let of_values = "split 1 1 --effort 0.001 --width 11 --traffic in";
    let cases = [
        (split, "SRC_NET,SRC_MASK,BYTES\n192.0.2.0,24,9000\n"),
        (split, "address volume note\n192.0.2.30 3.0 G\n198.51.100.3 900.0 M\n"),
        (of_values, "      2 \n     80 15\n    143 16\n"),
        (of_values, "1080 15\n1143 16\n"),
        ("compress in --width 16 --no-labels", "port,label\n25,587,mail\n"),
        ("compress in --width 16", "id,port\n7,993\n"),
        ("compress in --width 11", "18F\n"),
        ("compress in --width 11", "0xx1\n"),
        (split, "192.0.2.1:51234\n"),
        (split, "192.0.2.1, 203.0.113.9\n"),
        (split, "sIP|bytes|\n192.0.2.1|500|\n"),
        ("split 1 1 --traffic day other", ""),
        ("compress day --max-rules 1 --traffic day other", ""),
        ("compress day --exclude day other", ""),
        ("split 1 1 --effort 0.001 --traffic in --low-bits", "2001:db8::/64\n"),
    ];
    let mut shown = String::new();
    for (args, input) in cases {
        let files = [("in", input), ("day", "192.0.2.0/24\n"), ("other", "192.0.2.0/25\n")];
        let Run { status, stderr, .. } = tcam_among(&files, args);
        let input = String::from_iter(input.lines().map(|line| format!("< {line}\n")));
        shown += &format!("$ tcam {args}\n{input}{stderr}[exit {status}]\n\n");
    }
    insta::assert_snapshot!(shown);
}
