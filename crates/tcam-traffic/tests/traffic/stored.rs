//! What a controller stores comes back as it was, and loading checks it.

use serde::Serialize;
use serde::de::DeserializeOwned;
use tcam_traffic::{BigUint, Fraction, Metric, Traffic, Weights, Width};

#[track_caller]
fn check<T: Serialize + DeserializeOwned + PartialEq + std::fmt::Debug>(
    value: T,
    stored: &str,
    refused: &[&str],
) {
    assert_eq!(serde_json::to_string(&value).unwrap(), stored);
    assert_eq!(serde_json::from_str::<T>(stored).unwrap(), value);
    for text in refused {
        assert!(serde_json::from_str::<T>(text).is_err(), "{text}");
    }
}

#[test]
fn each_form_is_fixed_and_checked() {
    check(Metric::Overload, r#""overload""#, &[r#""mean""#]);
    check(Fraction::new(6u32, 16u32).unwrap(), r#""3/8""#, &[r#""1/0""#, r#""-1""#, "0.5"]);
    let long = BigUint::from(10u32).pow(25_000);
    check(Fraction::from(long.clone()), &format!("\"{long}\""), &[]);
    check(Weights::new([0.5, 0.0, 0.25]).unwrap(), r#"["2","0","1"]"#, &["[]", r#"["0"]"#]);

    let traffic = Traffic::from_addresses(Width::<u32>::new(2).unwrap(), [(3, 1), (0, 5)]).unwrap();
    let stored = r#"{"width":2,"totals":false,"rows":[["00",5],["11",1]]}"#;
    let refused = [stored.replace("00", "000"), stored.replace("5],[\"11\",1", "0")];
    check(traffic.clone(), stored, &[&refused[0], &refused[1]]);
    check(traffic.into_totals(), &stored.replace("false", "true"), &[]);
}

#[test]
fn clients_are_given_by_their_addresses() {
    let ipv4 = Traffic::from_ipv4([("10.0.0.1".parse().unwrap(), 7)]);
    assert_eq!(ipv4, Traffic::from_addresses(Width::IPV4, [(0x0a00_0001, 7)]));
    let ipv6 = Traffic::from_ipv6([("::1:2".parse().unwrap(), 7)]);
    assert_eq!(ipv6, Traffic::from_addresses(Width::IPV6, [(0x1_0002, 7)]));
}
