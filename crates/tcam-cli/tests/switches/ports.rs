//! Port ranges in Open vSwitch, loaded by the manual's recipe.

use std::collections::BTreeSet;

use tcam_models::Rng;

use crate::namespace::Namespace;
use crate::tally;

#[test]
#[ignore = "needs root and Open vSwitch"]
fn open_vswitch_sends_each_port_where_its_range_says() {
    let switch = Namespace::with_bridge();
    let mut rng = Rng::with_seed(19);
    let mut exceptions = 0;
    let mut masks = 0;
    for round in 0..12 {
        let mut ends = BTreeSet::from_iter((0..10).map(|_| rng.u32(..) as u16 >> rng.u8(..8)));
        ends.extend([[0, 65535], [1, 65534]][round / 2 % 2]);
        let ends = Vec::from_iter(ends);
        let ranges = ends.as_chunks().0.iter().map(|&[first, last]| (first..=last, rng.u8(1..=3)));
        let ranges = Vec::from_iter(ranges);
        let rows =
            ranges.iter().map(|(range, to)| format!("{}-{}\t{to}\n", range.start(), range.end()));
        switch.write("ports.txt", &String::from_iter(rows));

        let holes = ["keep", "drop"][round % 2];
        let kind = if round < 6 { "" } else { " --ternary --effort 0.1" };
        switch.follow_recipe(
            "fields.md",
            "ovs-ofctl",
            &[("--holes drop", &format!("--holes {holes}{kind}"))],
        );
        let flows = switch.run("ovs-ofctl --no-stats dump-flows br0", "");
        assert!(holes == "drop" || !flows.contains("actions=drop"));
        exceptions += flows.matches("actions=drop").count();

        // The answer can change only at the end of a range, or of a block that a loaded rule
        // matches.
        let mut boundaries = ends.clone();
        for (value, mask) in flows.lines().filter_map(port_match) {
            masks += usize::from(mask.leading_ones() < mask.count_ones());
            let blocks = (0..=u16::MAX)
                .step_by(1 << mask.trailing_zeros())
                .filter(|first| first & mask == value);
            boundaries.extend(
                blocks.flat_map(|first| [first, first | !mask & (mask.wrapping_sub(1) ^ mask)]),
            );
        }
        let around = |at: u16| [at.saturating_sub(1), at, at.saturating_add(1)];
        for port in BTreeSet::from_iter(boundaries.into_iter().flat_map(around)) {
            let packet = format!("tcp,tcp_dst={port}");
            let trace = switch.trace(&packet);
            let got = tally(&trace, " output:").into_keys().next().map(|to| to.parse().unwrap());
            let wanted = ranges.iter().find(|(range, _)| range.contains(&port)).map(|(_, to)| *to);
            assert_eq!(got, wanted, "{port} among {ranges:?}");
        }
    }
    assert!(exceptions > 0 && masks > 0);
}

/// The value and the mask of the port in a flow, as `dump-flows` prints it.
fn port_match(flow: &str) -> Option<(u16, u16)> {
    let text = flow.split_once("tp_dst=")?.1.split(' ').next()?;
    let hex = |text: &str| u16::from_str_radix(text.trim_start_matches("0x"), 16).unwrap();
    Some(match text.split_once('/') {
        Some((value, mask)) => (hex(value), hex(mask)),
        None => (text.parse().unwrap(), u16::MAX),
    })
}
