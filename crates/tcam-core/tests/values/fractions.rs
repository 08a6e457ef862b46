//! Exact numbers from text.
#![cfg(feature = "bigint")]

use tcam_core::Fraction;

#[test]
fn every_spelling_is_exact() {
    for (text, value) in [
        ("7", "7"),
        ("+.5", "1/2"),
        ("2.", "2"),
        ("1e6", "1000000"),
        ("1.5E-2", "3/200"),
        ("33.333 %", "33333/100000"),
        ("0.5/1.5", "1/3"),
        ("-0", "0"),
        ("18446744073709551617", "18446744073709551617"),
    ] {
        assert_eq!(text.parse::<Fraction>().unwrap().to_string(), value);
    }
    assert_eq!(Fraction::try_from(0.1).unwrap().to_string(), "1/10");
    assert_eq!("1e400/4e400".parse::<Fraction>().unwrap().to_f64(), 0.25);
}

#[test]
fn bad_numbers_say_why() {
    for (text, reason) in [
        ("-1", "is negative"),
        ("NaN", "is not a number"),
        ("", "is not a number"),
        ("1_0", "is not a number"),
        ("1.2.3", "is not a number"),
        ("inf", "is not finite"),
        ("1/0", "divides by zero"),
        ("1e999999999999", "has more than 20,000 digits"),
    ] {
        assert_eq!(text.parse::<Fraction>().unwrap_err().to_string(), format!("{text:?} {reason}"));
    }
}

#[test]
fn long_continued_fractions_compare_and_hash() {
    let one = tcam_core::BigUint::from(1u32);
    let (a, b) = (0..60_000).fold((one.clone(), one), |(a, b), _| (&a + b, a));
    let below = Fraction::new(&a + &b, a.clone()).unwrap();
    let above = Fraction::new(a, b).unwrap();
    assert_ne!(below.cmp(&above), above.cmp(&below));
    assert_eq!(std::collections::HashSet::from([below.clone(), above, below]).len(), 2);
}
