//! The files in `released`, which the release at commit 7fa8080 wrote, open whole. They never change.

use crate::common::{tcam, tcam_among};
use serde_json::Value;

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
            assert_eq!(rules(&format!("{name}.{form}")), expected, "{name}.{form}");
        }
    }
}

#[test]
fn ip_commands_have_their_routes() {
    assert_eq!(
        rules("networks.ip"),
        "198.18.128.0/19 dev eth0; 198.18.0.0/17 dev eth0; 198.18.0.0/16 dev eth1; "
    );
    assert_eq!(
        rules("routes.ip"),
        "10.1.0.0/16 via 192.0.2.1; 172.30.0.0/15 unreachable; 172.16.0.0/12 dev eth1; 10.0.0.0/8 dev eth0; 2001:db8::/32 dev eth0; "
    );
}

/// Between them, these commands have every flag and every choice that the release took.
#[test]
fn commands_still_run() {
    let files = [("weights.csv", "a,5\nb,3\n"), ("routes.txt", &file("routes.txt"))];
    for command in file("commands.txt").lines() {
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
    for (name, command) in [
        ("patterns", "split 13 13 6"),
        ("networks", "split 5 3 --base 198.18.0.0/16"),
        ("curve", "curve 5 3"),
        ("routes", "compress -"),
        ("list", "compress - --no-labels"),
    ] {
        let run = |format| tcam(&format!("{command} --format {format}"), file("routes.txt"));
        let old = serde_json::from_str(&file(&format!("{name}.json"))).unwrap();
        assert!(extends(&run("json").json(), &old), "{command}");
        assert_eq!(run("csv").ok().lines().next(), file(&format!("{name}.csv")).lines().next());
    }
}
