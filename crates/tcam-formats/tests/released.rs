//! The command does not go through `Split`, so this test holds it to what `ca691cf` wrote.

use tcam_core::{Count, Fraction, Rule, Table, Target, Width};
use tcam_formats::{Error, MatchBits, Split};

fn shares(texts: &[&str]) -> Vec<Fraction> {
    texts.iter().map(|text| text.parse().unwrap()).collect()
}

#[test]
fn a_split_is_written_as_released() -> Result<(), Error> {
    let rule = |text: &str, target| Rule::new(text.parse().unwrap(), Target::new(target));
    let table = Table::new(Width::<u32>::new(2).unwrap(), [rule("**", 0), rule("11", 1)]).unwrap();
    let names = ["1", "2"].map(String::from);
    let hops = ["192.0.2.1", "192.0.2.2"].map(String::from);
    let block = "10.0.0.0/24".parse().unwrap();
    let plain = Split::new(&table, &names)?;
    let full = plain
        .clone()
        .with_block(block)?
        .with_wanted_shares(shares(&["0.7", "0.3"]))?
        .with_lower_bound(1)?
        .with_optimal(false)
        .with_moved(Count::from(2u32), Count::from(1u32));

    let mut out = Vec::new();
    for split in [&plain, &full] {
        split.write_text(&mut out)?;
        split.write_csv(&mut out)?;
        split.write_json(&mut out)?;
        split.write_masks(&mut out, MatchBits::High)?;
    }
    full.write_masks(&mut out, MatchBits::Low)?;
    full.write_ovs(&mut out, MatchBits::High)?;
    full.write_ovs_with_cookie(&mut out, MatchBits::Low, 7)?;
    Split::new(&table, &hops)?.with_block(block)?.write_ip(&mut out)?;
    let refusals = [
        Split::new(&table, &names[..1]),
        plain.clone().with_wanted_shares(shares(&["1"])),
        plain.clone().with_lower_bound(3),
        plain.with_block("10.0.0.0/31".parse().unwrap()),
    ];
    let refusals = refusals.map(|refused| refused.unwrap_err().to_string()).join("\n");
    insta::assert_snapshot!(String::from_utf8(out).unwrap() + &refusals);
    Ok(())
}
