//! The files in `released`, which the release at commit 7fa8080 wrote, open whole. They never change.

mod common;

use common::tcam;

/// The rules of a file, as the changes that load it.
fn rules(name: &str) -> String {
    let path = format!("{}/tests/released/{name}", env!("CARGO_MANIFEST_DIR"));
    let empty = tempfile::NamedTempFile::new().unwrap();
    let lines =
        tcam(&format!("update {} -", empty.path().display()), std::fs::read(path).unwrap()).ok();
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
