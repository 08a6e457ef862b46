//! Splits in the kernel.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use crate::common::{tcam, tcam_among};
use crate::namespace::Namespace;
use crate::{arguments, reweightings, tally};

#[test]
#[ignore = "needs root and iproute2"]
fn the_kernel_gives_each_next_hop_its_share() {
    let ipv4 = (0..=u16::MAX).map(|n| Ipv4Addr::from(0xc612_0000 | u32::from(n)).into()).collect();
    let ipv6 =
        (0..=u16::MAX).map(|n| Ipv6Addr::new(0x2001, 0xdb8, 0, 0, 0, 0, 0, n).into()).collect();
    let cases: [(&str, Vec<IpAddr>); 2] = [
        ("t1=50 192.0.2.1=30 fd00:3::1=20 --base 198.18.0.0/16", ipv4),
        ("fe80::1%t1=50 fd00:2::1=30 t3=20 --base 2001:db8::/112 --ranges given", ipv6),
    ];
    for (args, addresses) in cases {
        let host = Namespace::with_devices();
        host.run("ip -batch -", &tcam(&format!("split {args} --format ip"), "").ok());
        let shares = [("t1", 32768), ("t2", 19661), ("t3", 13107)];
        assert_eq!(
            tally(&host.routes("", &addresses).join("\n"), " dev "),
            shares.into(),
            "{args}"
        );
    }
}

#[test]
#[ignore = "needs root and iproute2"]
fn between_single_changes_no_address_sees_a_third_target() {
    for (family, base, start, format) in
        [("-4", "198.18.0.0/26", "198.18.0.", "text"), ("-6", "2001:db8::/122", "2001:db8::", "ip")]
    {
        let host = Namespace::with_devices();
        let address =
            |n| if family == "-4" { format!("{start}{n}") } else { format!("{start}{n:x}") };
        let addresses = Vec::from_iter((0..64).map(|n| address(n).parse().unwrap()));
        let devices = || {
            let device = |answer: String| tally(&answer, " dev ").into_keys().collect::<String>();
            Vec::from_iter(host.routes("", &addresses).into_iter().map(device))
        };
        // An older route of the host's own, which the split must beat.
        host.run("ip -batch -", &format!("route add {base} dev t3 metric 20"));

        let mut old = String::new();
        let place = "--route-protocol 77 --route-metric 10";
        for shares in reweightings(&["t1", "t2", "t3"]) {
            let own = if format == "ip" { format!(" {place}") } else { String::new() };
            let new = tcam(
                &format!("split {} --base {base} --format {format}{own}", arguments(&shares)),
                "",
            )
            .ok();
            let given = if format == "ip" { " --capacity 64".into() } else { format!(" {place}") };
            let batch = tcam_among(
                &[("old", &old), ("new", &new)],
                &format!("update old new --format ip{given}"),
            )
            .ok();

            let mut states = vec![devices()];
            for command in batch.lines() {
                host.run("ip -batch -", command);
                states.push(devices());
            }
            let before = &states[0];
            let after = &states[states.len() - 1];
            assert!(
                states
                    .iter()
                    .all(|state| (0..64).all(|n| state[n] == before[n] || state[n] == after[n]))
            );
            for (name, share) in shares {
                assert_eq!(after.iter().filter(|device| *device == name).count(), share);
            }
            let loaded = host.run(&format!("ip {family} route show proto 77"), "");
            assert_eq!(
                loaded.lines().count(),
                new.lines().filter(|line| line.contains('/')).count()
            );
            old = new;
        }
    }
}
