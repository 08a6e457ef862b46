//! Streams of updates through `follow` into the kernel, beside routes that are not ours.

use std::collections::BTreeMap;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use tcam_models::Rng;

use crate::common::{TCAM, run};
use crate::namespace::Namespace;
use crate::tally;

/// A router's source table over 256 addresses: the device for each first address and level.
struct Source {
    is_ipv6: bool,
    routes: BTreeMap<(u32, u32), u32>,
    rng: Rng,
}

impl Source {
    fn new(seed: u64) -> Self {
        let mut source =
            Self { is_ipv6: seed % 2 == 1, routes: BTreeMap::new(), rng: Rng::with_seed(seed) };
        source.changes(30);
        source
    }

    fn address(&self, offset: u32) -> IpAddr {
        match self.is_ipv6 {
            true => Ipv6Addr::from((0x2001_0db8 << 96) + u128::from(offset)).into(),
            false => Ipv4Addr::from(0xc612_0000 + offset).into(),
        }
    }

    fn prefix(&self, (first, level): (u32, u32)) -> String {
        format!("{}/{}", self.address(first), if self.is_ipv6 { 128 } else { 32 } - level)
    }

    fn way(&self, device: u32) -> String {
        match self.is_ipv6 {
            true => format!("via fd00:{device}::1 dev t{device}"),
            false => format!("via 192.0.{device}.1 dev t{device}"),
        }
    }

    /// Makes random changes, and returns their lines.
    fn changes(&mut self, count: usize) -> String {
        let mut lines = String::new();
        for _ in 0..count {
            let withdrawn =
                self.routes.keys().nth(self.rng.usize(..=2 * self.routes.len())).copied();
            if let Some(prefix) = withdrawn {
                self.routes.remove(&prefix);
                lines += &format!("- {}\n", self.prefix(prefix));
            } else {
                let level = self.rng.u32(3..=7);
                let prefix = (self.rng.u32(..256) >> level << level, level);
                let device = self.rng.u32(1..=2);
                self.routes.insert(prefix, device);
                lines += &format!("+ {} {}\n", self.prefix(prefix), self.way(device));
            }
        }
        lines
    }

    fn table(&self, line: impl Fn(String, String) -> String) -> String {
        self.routes
            .iter()
            .map(|(&prefix, &device)| line(self.prefix(prefix), self.way(device)))
            .collect()
    }

    /// Checks every address. Those without a route of ours must take the host's default, through
    /// t3.
    #[track_caller]
    fn check(&self, host: &Namespace) {
        let addresses = Vec::from_iter((0..256).map(|offset| self.address(offset)));
        for (offset, answer) in (0u32..).zip(host.routes("", &addresses)) {
            let device =
                (0..8).find_map(|level| self.routes.get(&(offset >> level << level, level)));
            assert!(
                answer.contains(&format!(" dev t{} ", device.unwrap_or(&3))),
                "{answer}\n{:?}",
                self.routes
            );
        }
    }
}

fn host_with_defaults() -> Namespace {
    let host = Namespace::with_devices();
    host.run("ip -batch -", "route add default via 192.0.3.1 proto dhcp metric 100\nroute add default via fe80::1 dev t3 proto ra metric 100");
    host
}

/// Runs `follow` on the file `table`, and loads what it prints.
#[track_caller]
fn follow(host: &Namespace, flags: &str, changes: &str) {
    let line = format!("{TCAM} follow table --format ip {flags}");
    host.run("ip -batch -", &run(&mut host.command(line.trim_end()), changes).ok());
}

#[test]
#[ignore = "needs root and iproute2"]
fn a_stream_from_an_empty_table_survives_a_restart() {
    for seed in 0..20 {
        let host = host_with_defaults();
        let mut source = Source::new(seed);
        // These two are not ours. One has a prefix that the stream may use too.
        let shared = source.prefix((0, 8));
        host.run(
            "ip -batch -",
            &format!(
                "route add {shared} {} metric 900\nroute add 10.0.0.0/8 dev t3 metric 10",
                source.way(3)
            ),
        );
        let listing = || host.run("ip route", "") + &host.run("ip -6 route", "");
        let before = listing();
        let flags = "--route-protocol 77 --route-metric 10";
        host.write("table", &source.table(|prefix, way| format!("{prefix}\t{way}\n")));
        follow(&host, flags, &source.changes(60));
        source.check(&host);

        // The source changes while nothing follows it.
        source.changes(20);
        host.write("table", &source.table(|prefix, way| format!("{prefix}\t{way}\n")));
        if seed % 4 < 2 {
            host.write("loaded", &listing());
            follow(&host, &format!("{flags} --loaded loaded"), &source.changes(60));
        } else {
            host.write("updates.txt", &source.changes(60));
            host.follow_recipe(
                "changes.md",
                "--loaded",
                &[("routes.txt --min-rows 1", "table"), (" -f ", " ")],
            );
        }
        source.check(&host);

        host.write("table", "");
        host.write("loaded", &listing());
        follow(&host, &format!("{flags} --loaded loaded"), "");
        assert_eq!(listing(), before);
    }
}

#[test]
#[ignore = "needs root and iproute2"]
fn a_stream_from_the_hosts_own_table_leaves_no_stale_route() {
    for seed in 0..60 {
        let host = host_with_defaults();
        let mut source = Source::new(seed);
        let metric = ["", "metric 50", "proto static"][seed as usize % 3];
        host.run(
            "ip -batch -",
            &source.table(|prefix, way| format!("route add {prefix} {way} {metric}\n")),
        );
        host.write("table", &host.run(if source.is_ipv6 { "ip -6 route" } else { "ip route" }, ""));
        follow(&host, "", &source.changes(40));
        source.check(&host);
    }
}

#[test]
#[ignore = "needs root and iproute2"]
fn removing_our_default_route_leaves_the_hosts() {
    let host = host_with_defaults();
    let before = host.run("ip -6 route", "");
    host.write("table", "");
    follow(&host, "", "+ ::/0 fe80::2%t1\n- ::/0\n");
    assert_eq!(host.run("ip -6 route", ""), before);
}

#[test]
#[ignore = "needs root and iproute2"]
fn among_foreign_routes_the_host_forwards_as_with_every_given_route() {
    for seed in 0..16 {
        let [host, twin] = [(); 2].map(|()| host_with_defaults());
        let mut source = Source::new(seed);
        let mut foreign = String::new();
        for metric in [5, 6, 900, 901] {
            let level = source.rng.u32(3..=8);
            let first = source.rng.u32(..256) >> level << level;
            let prefix = source.prefix((first, level));
            foreign +=
                &format!("route add {prefix} {} proto static metric {metric}\n", source.way(3));
        }
        host.run("ip -batch -", &foreign);
        host.write("loaded", &(host.run("ip route", "") + &host.run("ip -6 route", "")));
        host.write("table", &source.table(|prefix, way| format!("{prefix}\t{way}\n")));
        follow(&host, "--route-protocol 77 --route-metric 10 --loaded loaded", &source.changes(40));

        let given = source.table(|prefix, way| format!("route add {prefix} {way} metric 10\n"));
        twin.run("ip -batch -", &(foreign + &given));
        let addresses = Vec::from_iter((0..256).map(|offset| source.address(offset)));
        let devices = |host: &Namespace| {
            let device = |answer: &String| tally(answer, " dev ").into_keys().collect::<String>();
            Vec::from_iter(host.routes("", &addresses).iter().map(device))
        };
        assert_eq!(devices(&host), devices(&twin), "{seed}");
    }
}
