//! `--ternary`.

use crate::common::{tcam, tcam_among, transcript};
use crate::fields::classify;

const SPLIT: &str = "split a=41 b=197 c=18 --ternary";

#[test]
fn every_format_has_the_same_exact_rules() {
    let json = tcam(&format!("{SPLIT} --format json"), "").json();
    let field = |key| {
        Vec::from_iter(
            json["rules"].as_array().unwrap().iter().map(|rule| rule[key].as_str().unwrap()),
        )
    };
    let rules = Vec::from_iter(field("pattern").into_iter().zip(field("target")));
    assert_eq!(rules.len(), 5);
    for (format, header, separator) in [("text", "", '\t'), ("csv", "pattern,target\n", ',')] {
        let rows = String::from_iter(
            rules.iter().map(|(pattern, name)| format!("{pattern}{separator}{name}\n")),
        );
        assert!(
            tcam(&format!("{SPLIT} --format {format}"), "")
                .ok()
                .starts_with(&(header.to_owned() + &rows))
        );
    }

    let high = tcam(&format!("{SPLIT} --format masks"), "").ok();
    let low = tcam(&format!("{SPLIT} --format masks --low-bits"), "").ok();
    let mut names = String::new();
    for address in 0..=u8::MAX {
        let first = rules.iter().find(|rule| tcam_models::ternary::matches(rule.0, address.into()));
        let name = first.unwrap().1;
        assert_eq!(classify(&high, address.into()), Some(name));
        assert_eq!(classify(&low, address.reverse_bits().into()), Some(name));
        names += name;
    }
    assert_eq!(["a", "b", "c"].map(|name| names.matches(name).count()), [41, 197, 18]);
}

#[test]
fn a_ternary_list_is_never_read_as_prefixes() {
    for flags in [
        "",
        " --format csv",
        " --format json",
        " --base 10.0.0.0/24",
        " --family ipv6 --format json",
    ] {
        let rules = tcam(&format!("{SPLIT}{flags}"), "").ok();
        for command in
            ["compress old", "update old old", "diff old old", "split a=1 b=1 --from old"]
        {
            let message = tcam_among(&[("old", &rules)], command).refused();
            assert!(message.contains("ternary rule and no prefix"), "{flags}: {message}");
        }
    }
}

#[test]
fn the_picture_of_the_curve_has_both_kinds_of_rules() {
    let picture = tcam("curve 47 31 22 --width 8 --ternary --format svg", "").ok();
    assert_eq!(picture.matches("<polyline").count(), 2);
    assert!(picture.contains(">ternary rules<") && picture.contains(">prefix rules<"));
}

#[test]
fn what_users_see() {
    let commands = [
        "split 3 3 2 --ternary",
        "split 3 3 2 --ternary --base 198.18.0.0/29 --format json",
        "split 3 3 2 --ternary --format ovs --cookie 7",
        "split 3 3 2 --ternary --format ovs --cookie 7 --family ipv6",
        "split 47 31 22 --ternary --width 10 --max-rules 4 --format csv",
        "split 47 31 22 --ternary --width 10 --max-error 0.3% --format csv",
        "split 41 197 18 --ternary --effort 0 --format csv",
        "curve 47 31 22 --ternary --width 8",
        "curve 3 3 2 --ternary --format json",
        "curve 3 3 2 --ternary --format csv --metric total",
        "split 3 3 2 --ternary --format ip",
        "split 3 3 2 --ternary --format svg",
        "split 3 3 2 --ternary --ranges best",
        "split 3 3 2 --ternary --from -",
        "split 3 3 2 --ternary --max-memory 9",
        "curve 3 3 2 --ternary --by ranges",
    ];
    insta::assert_snapshot!(transcript(&commands.map(|command| (command, ""))));
}
