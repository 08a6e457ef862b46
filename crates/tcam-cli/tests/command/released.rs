//! The files in `released`, which the releases wrote, open whole. Each folder is named after
//! its release's commit, and its files never change.

use std::collections::BTreeMap;

use crate::common::{follow_among, tcam, tcam_among};
use serde_json::Value;

const HOST: &str = "192.0.2.0/24 dev eth0 src 192.0.2.9; 20.0.0.0/8 via 192.0.2.2 dev eth0; 0.0.0.0/0 via 192.0.2.1 dev eth0; ";

fn file(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/released/{name}", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

/// The rules of a file, as the changes that load it.
fn rules(name: &str) -> String {
    let empty = tempfile::NamedTempFile::new().unwrap();
    let lines = tcam(&format!("update {} -", empty.path().display()), file(name)).ok();
    lines.replace("+\t", "").replace('\t', " ").replace('\n', "; ")
}

#[test]
fn text_csv_and_json_have_their_rules() {
    for (name, expected) in [
        ("patterns", "10010 east; 1000* north; 000** north; 0**** east; ***** west; "),
        ("networks", "198.18.128.0/19 eth0; 198.18.0.0/17 eth0; 198.18.0.0/16 eth1; "),
        ("list", "10.192.0.0/11; 10.128.0.0/10; 10.0.0.0/9; ::1/128; "),
        (
            "routes",
            "10.1.0.0/16 192.0.2.1; 172.30.0.0/15 drop; 172.16.0.0/12 eth1; 10.0.0.0/8 eth0; 2001:db8::/32 eth0; ",
        ),
        (
            "names",
            r#"10.0.0.0/8 "New York, #1"; 12.0.0.0/8 "say ""hi"""; 10.0.0.0/7 =sum; 12.0.0.0/7 Zürich; "#,
        ),
    ] {
        for form in ["txt", "csv", "json"] {
            assert_eq!(rules(&format!("7fa8080/{name}.{form}")), expected, "{name}.{form}");
        }
    }
}

#[test]
fn exceptions_fitted_lists_and_a_hosts_routes_have_their_rules() {
    for (name, expected) in [
        ("exceptions", "10.1.2.0/24; !10.1.0.0/16; 10.0.0.0/8; !2001:db8::1/128; 2001:db8::/32; "),
        ("fitted", "!192.0.2.3/32; 192.0.2.0/28; 198.51.100.0/24; "),
        ("host", HOST),
    ] {
        for form in ["txt", "csv", "json"] {
            assert_eq!(rules(&format!("df891c3/{name}.{form}")), expected, "{name}.{form}");
        }
    }
}

#[test]
fn fields_have_their_rules() {
    let expected = "0000000001010000 web; 0000000110111011 web; 000000********** drop; **************** high; ";
    for form in ["txt", "csv", "json"] {
        assert_eq!(rules(&format!("4c7caf7/field.{form}")), expected, "{form}");
    }
    assert_eq!(rules("4c7caf7/field-list.txt"), "!000000**********; ****************; ");
}

#[test]
fn masks_and_ternary_lists_keep_their_meaning() {
    let ternary = "000 a\n001 b\n010 a\n011 b\n10* c\n110 a\n111 b\n";
    let low_bits = "198.18.0.3/255.255.0.7 b\n198.18.0.5/255.255.0.5 b\n198.18.0.0/16 a\n";
    for (name, flags, expected) in [
        ("ternary.txt", "", ternary),
        ("ternary.csv", "", ternary),
        ("ternary.json", "", ternary),
        ("ternary.masks", "--width 3", ternary),
        ("patterns.masks", "--width 3", "0** a\n100 a\n101 b\n11* b\n"),
        ("field.masks", "--width 16", &file("4c7caf7/field.txt")),
        ("field-list.masks", "--width 16", "1024-65535\n"),
        ("routes.masks", "", "10.0.0.0/8 eth0\n10.1.0.0/16 eth1\n"),
        ("low-bits.masks", "", low_bits),
    ] {
        let files = [("stored", &*file(&format!("4c7caf7/{name}"))), ("expected", expected)];
        let run = tcam_among(&files, format!("diff stored expected {flags}").trim_end());
        assert_eq!(run.status, 0, "{name}: {}{}", run.stdout, run.stderr);
    }
}

/// The loaded rules have the error that the release reported for them, so all were read in place.
#[test]
fn a_fitted_split_is_read_back_where_it_lies() {
    for (name, flags) in [("top-bits", ""), ("low-bits", " --low-bits"), ("ternary", " --ternary")]
    {
        let stored: Value = serde_json::from_str(&file(&format!("ca691cf/{name}.json"))).unwrap();
        for form in ["txt", "csv", "json", "masks"] {
            let old = file(&format!("ca691cf/{name}.{form}"));
            let args = format!(
                "split a=5 b=3 --traffic day --from old --effort 0.01 --format json{flags}"
            );
            let json =
                tcam_among(&[("day", &file("ca691cf/day.txt")), ("old", &old)], &args).json();
            let [now, then] = [&json["loaded_error"], &stored["traffic_error"]].map(Value::as_f64);
            assert!((now.unwrap() - then.unwrap()).abs() < 1e-12, "{name}.{form}");
        }
    }
}

#[test]
fn ternary_tables_keep_their_meaning() {
    let routes = "10.0.0.0/24 a\n10.0.1.0/24 b\n10.0.2.0/24 a\n10.0.3.0/24 b\n10.0.4.0/22 c\n";
    for (name, flags, expected) in [
        ("ternary-routes", "", routes),
        ("ternary-list", " --width 4 --holes drop", "1 3 5 7 9 11 13\n"),
    ] {
        for form in ["txt", "csv", "json", "masks"] {
            let files =
                [("stored", &*file(&format!("ca691cf/{name}.{form}"))), ("expected", expected)];
            let run = tcam_among(&files, &format!("diff stored expected{flags}"));
            assert_eq!(run.status, 0, "{name}.{form}: {}{}", run.stdout, run.stderr);
        }
    }
}

#[test]
fn change_lines_lead_to_their_table() {
    for (name, table, expected) in [
        ("changes", "10.0.0.0/8 a\n10.1.0.0/16 b\n", "10.0.0.0/8 New York; 10.2.0.0/16 b"),
        (
            "list-changes",
            "10.0.0.0/8\n",
            "!10.1.0.0/16; !2001:db8::1/128; 10.0.0.0/8; 10.1.2.0/24; 2001:db8::/32",
        ),
    ] {
        let changes = file(&format!("df891c3/{name}.txt"));
        let mut loaded = BTreeMap::new();
        for line in follow_among(&[("table", table)], "--holes drop", changes).ok().lines() {
            let (sign, rule) = line.split_once('\t').unwrap();
            let prefix = rule.split('\t').next().unwrap().to_owned();
            match sign {
                "+" => loaded.insert(prefix, rule.replace('\t', " ")),
                _ => loaded.remove(&prefix),
            };
        }
        assert_eq!(Vec::from_iter(loaded.into_values()).join("; "), expected);
    }
}

#[test]
fn a_reweighted_split_can_be_reweighted_again() {
    let run = tcam("split a=4 b=3 c=1 --from - --format json", file("df891c3/reweighted.json"));
    assert_eq!(run.json()["moved"], "0");
}

#[test]
fn ip_commands_have_their_routes() {
    assert_eq!(rules("df891c3/host.ip"), HOST);
    assert_eq!(
        rules("7fa8080/networks.ip"),
        "198.18.128.0/19 dev eth0; 198.18.0.0/17 dev eth0; 198.18.0.0/16 dev eth1; "
    );
    assert_eq!(
        rules("7fa8080/routes.ip"),
        "10.1.0.0/16 via 192.0.2.1; 172.30.0.0/15 unreachable; 172.16.0.0/12 dev eth1; 10.0.0.0/8 dev eth0; 2001:db8::/32 dev eth0; "
    );
}

/// Between them, these commands have every flag and every choice that the releases took.
#[test]
fn commands_still_run() {
    let files = [
        ("weights.csv", "a,5\nb,3\n"),
        ("old.txt", "0**\ta\n100\ta\n***\tb\n"),
        ("dump.txt", "TABLE_DUMP2|0|B|192.0.2.1|64496|198.51.100.0/24|64496|IGP|192.0.2.1|0\n"),
        ("routes.txt", &file("7fa8080/routes.txt")),
        ("list.txt", &file("7fa8080/list.txt")),
        ("list.json", &file("7fa8080/list.json")),
        ("field.txt", &file("4c7caf7/field.txt")),
        ("field-list.txt", &file("4c7caf7/field-list.txt")),
        ("day.txt", &file("ca691cf/day.txt")),
        ("fitted.txt", &file("ca691cf/top-bits.txt")),
    ];
    let commands = ["7fa8080", "df891c3", "4c7caf7", "ca691cf"]
        .map(|release| file(&format!("{release}/commands.txt")));
    for command in commands.concat().lines() {
        let run = tcam_among(&files, command);
        assert_eq!(run.status, 0, "{command}: {}", run.stderr);
    }
}

#[test]
fn results_keep_their_keys_and_columns() {
    /// Whether `new` has every key of `old`, with the same kind of value.
    fn extends(new: &Value, old: &Value) -> bool {
        match old {
            Value::Object(old) => old.iter().all(|(key, old)| extends(&new[key], old)),
            Value::Array(old) => extends(&new[0], &old[0]),
            _ => std::mem::discriminant(new) == std::mem::discriminant(old),
        }
    }
    let files = [
        ("routes", &*file("7fa8080/routes.txt")),
        ("old", &file("df891c3/reweighted.json")),
        ("list", &file("df891c3/fitted.txt")),
        ("field", &file("4c7caf7/field.txt")),
        ("day", &file("ca691cf/day.txt")),
        ("fitted", &file("ca691cf/top-bits.txt")),
    ];
    for (name, command, has_csv) in [
        ("7fa8080/patterns", "split 13 13 6", true),
        ("7fa8080/networks", "split 5 3 --base 198.18.0.0/16", true),
        ("7fa8080/curve", "curve 5 3", true),
        ("7fa8080/routes", "compress routes", true),
        ("7fa8080/list", "compress routes --no-labels", true),
        ("df891c3/fitted", "compress list --max-rules 2", true),
        ("df891c3/fit-curve", "compress list --max-rules 2 --curve", true),
        ("df891c3/range-curve", "curve 13 13 6 --by ranges", true),
        ("df891c3/reweighted", "split a=3 b=3 c=2 --from old", false),
        ("df891c3/changes", "update /dev/null routes", false),
        ("4c7caf7/ternary", "split 3 3 2 --ternary", true),
        ("4c7caf7/ternary-curve", "curve 3 3 2 --ternary --metric overload", true),
        ("4c7caf7/field", "compress field --width 16", true),
        ("ca691cf/top-bits", "split a=5 b=3 --traffic day", true),
        ("ca691cf/mended", "split a=1 b=1 --traffic day --from fitted", false),
        ("ca691cf/traffic-curve", "curve 5 3 --traffic day", true),
        ("ca691cf/harm", "compress list --max-rules 1 --traffic day", false),
        ("ca691cf/ternary-routes", "compress routes --ternary --effort 0.01", true),
    ] {
        let run = |format| tcam_among(&files, &format!("{command} --format {format}"));
        let old = serde_json::from_str(&file(&format!("{name}.json"))).unwrap();
        assert!(extends(&run("json").json(), &old), "{command}");
        if has_csv {
            assert_eq!(run("csv").ok().lines().next(), file(&format!("{name}.csv")).lines().next());
        }
    }
}
