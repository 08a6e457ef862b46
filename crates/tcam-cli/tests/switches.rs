//! Exported rules in real Open vSwitch and in the real kernel. Run them with `cargo xtask switches`.
//!
//! Each test works in a network namespace of its own, and sends no traffic.

mod common;

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::process::{Child, Command, Stdio};

use common::{run, tcam};
use tcam_models::Rng;
use tempfile::TempDir;

/// A network namespace, which lives as long as the process that holds it.
struct Namespace {
    /// The holder first, then the daemons.
    processes: Vec<Child>,
    folder: TempDir,
}

impl Namespace {
    fn new() -> Self {
        let mut holder = Command::new("unshare");
        holder.args(["--net", "sh", "-c", "echo ready && exec cat"]);
        let mut holder = holder.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let greeting = BufReader::new(holder.stdout.take().unwrap()).lines().next();
        let namespace = Self { processes: vec![holder], folder: TempDir::new().unwrap() };
        assert!(greeting.is_some(), "making a network namespace needs root");
        namespace
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new("nsenter");
        command.arg(format!("--net=/proc/{}/ns/net", self.processes[0].id())).args(line.split(' '));
        let folders = ["OVS_RUNDIR", "OVS_DBDIR", "OVS_LOGDIR", "OVS_SYSCONFDIR"];
        command.envs(folders.map(|name| (name, self.folder.path()))).current_dir(&self.folder);
        command
    }

    #[track_caller]
    fn run(&self, line: &str, input: &str) -> String {
        run(&mut self.command(line), input).ok()
    }

    /// A bridge with the ports 1 to 3, named `p1`, `reg0` and `p.3`, and the ingress port 9.
    fn with_bridge() -> Self {
        let mut namespace = Self::new();
        namespace.run("ovsdb-tool create", "");
        for daemon in [
            "ovsdb-server --remote=punix:db.sock --pidfile",
            "ovs-vswitchd --enable-dummy=override --disable-system --disable-system-route --pidfile",
        ] {
            let daemon = namespace.command(daemon).stderr(Stdio::null()).spawn().unwrap();
            namespace.processes.push(daemon);
            namespace.run("ovs-vsctl --retry --timeout=60 --no-wait init", "");
        }
        let vsctl = |line: String| namespace.run(&format!("ovs-vsctl --timeout=60 {line}"), "");
        vsctl("add-br br0 -- set bridge br0 datapath_type=dummy fail-mode=secure".into());
        for (name, port) in [("p1", 1), ("reg0", 2), ("p.3", 3), ("in", 9)] {
            vsctl(format!(
                "add-port br0 {name} -- set interface {name} type=dummy ofport_request={port}"
            ));
        }
        namespace
    }

    /// The devices `t1` to `t3`, each on a link of either family.
    fn with_devices() -> Self {
        let namespace = Self::new();
        let device = |n| {
            format!(
                "tuntap add t{n} mode tun\nlink set t{n} up\n\
                 addr add 192.0.{n}.9/24 dev t{n}\naddr add fd00:{n}::9/64 dev t{n} nodad\n"
            )
        };
        namespace.run(
            "ip -batch -",
            &format!("link set lo up\n{}", (1..=3).map(device).collect::<String>()),
        );
        namespace
    }

    /// What `ip route get` says of the addresses, with its errors in place.
    fn routes(&self, addresses: &[IpAddr]) -> String {
        let batch: String =
            addresses.iter().map(|address| format!("route get {address}\n")).collect();
        let answers = run(&mut self.command("ip -oneline -force -batch -"), batch);
        answers.stdout + &answers.stderr
    }
}

impl Drop for Namespace {
    fn drop(&mut self) {
        for process in self.processes.iter_mut().rev() {
            _ = process.kill();
            _ = process.wait();
        }
    }
}

/// The word after `key` in each line that has it, counted.
fn tally<'a>(text: &'a str, key: &str) -> BTreeMap<&'a str, usize> {
    let mut counts = BTreeMap::new();
    let values = text.lines().filter_map(|line| line.split_once(key)?.1.split(' ').next());
    values.for_each(|value| *counts.entry(value).or_default() += 1);
    counts
}

#[test]
#[ignore = "needs root and Open vSwitch"]
fn open_vswitch_gives_each_port_its_share() {
    let switch = Namespace::with_bridge();
    // Each source runs through the five bits that the rules should match, and sets some others.
    type Source = fn(u8) -> String;
    let cases: [(&str, Source); 6] = [
        ("1=13 2=13 3=6", |n| format!("ip,nw_src={}.1.2.3", n << 3 | 5)),
        ("p1=13 reg0=13 p.3=6 --ranges best --base 198.18.0.0/16", |n| {
            format!("ip,nw_src=198.18.{}.7", n << 3)
        }),
        ("13 13 6 --low-bits", |n| format!("ip,nw_src=203.0.113.{}", 96 + n)),
        ("40.6 40.6 18.8 --max-rules 5 --low-bits --base 198.18.0.0/16", |n| {
            format!("ip,nw_src=198.18.3.{n}")
        }),
        ("13 13 6 --base 2001:db8::/32", |n| format!("ipv6,ipv6_src=2001:db8:{:02x}00::1", n << 3)),
        ("13 13 6 --family ipv6 --low-bits", |n| format!("ipv6,ipv6_src=2001:db8::{n:x}")),
    ];
    for (args, source) in cases {
        switch.run("ovs-ofctl del-flows br0", "");
        switch.run(
            "ovs-ofctl add-flows br0 -",
            &tcam(&format!("split {args} --format ovs"), "").ok(),
        );
        let trace = |packet: String| {
            switch.run(&format!("ovs-appctl ofproto/trace br0 in_port=9,{packet}"), "")
        };
        let traces: String = (0..32).map(source).map(trace).collect();
        assert_eq!(tally(&traces, " output:"), [("1", 13), ("2", 13), ("3", 6)].into(), "{args}");
        assert!(tally(&trace("arp".into()), " output:").is_empty(), "only IP is matched");
        if args.contains("--base") {
            let outside =
                ["ip,nw_src=10.0.0.1", "ipv6,ipv6_src=fd00::1"].map(|packet| trace(packet.into()));
            assert!(tally(&outside.concat(), " output:").is_empty(), "only the base is matched");
        }
    }
}

#[test]
#[ignore = "needs root and iproute2"]
fn the_kernel_gives_each_next_hop_its_share() {
    let ipv4 = (0..=u16::MAX).map(|n| Ipv4Addr::from(0xc612_0000 | u32::from(n)).into()).collect();
    let ipv6 =
        (0..=u16::MAX).map(|n| Ipv6Addr::new(0x2001, 0xdb8, 0, 0, 0, 0, 0, n).into()).collect();
    let cases: [(&str, Vec<IpAddr>); 2] = [
        ("t1=50 192.0.2.1=30 fd00:3::1=20 --base 198.18.0.0/16", ipv4),
        ("t1=50 fd00:2::1=30 t3=20 --base 2001:db8::/112 --ranges given", ipv6),
    ];
    for (args, addresses) in cases {
        let host = Namespace::with_devices();
        host.run("ip -batch -", &tcam(&format!("split {args} --format ip"), "").ok());
        let shares = [("t1", 32768), ("t2", 19661), ("t3", 13107)];
        assert_eq!(tally(&host.routes(&addresses), " dev "), shares.into(), "{args}");
    }
}

/// A random table for `ip -batch`, and the addresses on both sides of each of its boundaries.
fn random_routes(is_ipv6: bool) -> (String, Vec<IpAddr>) {
    let address = |offset: u32| match is_ipv6 {
        true => IpAddr::from(Ipv6Addr::from((0x2001_0db8 << 96) + u128::from(offset))),
        false => IpAddr::from(Ipv4Addr::from(0xc611_0000 + offset)),
    };
    let gateway = |n| if is_ipv6 { format!("via fd00:{n}::1") } else { format!("via 192.0.{n}.1") };
    let (mut rng, mut batch, mut edges) = (Rng::with_seed(24), String::new(), Vec::new());
    for metric in 1..1500 {
        let level = rng.u32(2..12);
        let first = 0x1_0000 + (rng.u32(..1 << 17) >> level << level);
        let prefix = format!(
            "{}/{} metric {}",
            address(first),
            if is_ipv6 { 128 } else { 32 } - level,
            metric * 7 % 1500 + 1
        );
        batch += &match rng.u32(..12) {
            n @ 0..3 => format!(
                "route add {} {prefix}\n",
                ["blackhole", "unreachable", "throw"][n as usize]
            ),
            3 => format!("route add {prefix} dev t3\n"),
            n => format!("route add {prefix} {}\n", gateway(n % 2 + 1)),
        };
        edges.extend(
            [first - 1, first, first + (1 << level) - 1, first + (1 << level)].map(address),
        );
    }
    // Which of several next hops an address takes is not repeatable, so this one is only loaded.
    let (multipath, hops) =
        (address(0x10_0000), [1, 2].map(|n| format!("nexthop {} weight {n}", gateway(n))));
    (batch + &format!("route add {multipath} {}\n", hops.join(" ")), edges)
}

#[test]
#[ignore = "needs root and iproute2"]
fn a_compressed_table_routes_as_the_original() {
    for (is_ipv6, holes, has_default) in [
        (false, "keep", true),
        (false, "keep", false),
        (false, "drop", false),
        (true, "keep", true),
        (true, "keep", false),
    ] {
        let ((batch, edges), original) = (random_routes(is_ipv6), Namespace::with_devices());
        original.run("ip -batch -", &batch);
        if has_default {
            original.run(
                &format!(
                    "ip route add default via {}",
                    if is_ipv6 { "fd00:1::1" } else { "192.0.1.1" }
                ),
                "",
            );
        }
        let listing = original.run(if is_ipv6 { "ip -6 route" } else { "ip route" }, "");
        let smaller =
            tcam(&format!("compress - --format ip --holes {holes} --on-conflict first"), &listing)
                .ok();
        assert!(smaller.lines().count() < listing.lines().count() && smaller.contains("weight 2"));

        let copy = Namespace::with_devices();
        copy.run("ip -batch -", &smaller);
        let [before, after] = [original, copy].map(|host| {
            let answers = host.routes(&edges);
            // An IPv6 answer repeats the route's metric. A drop rule fails with another message.
            let answers = answers.lines().map(|line| line.split(" metric ").next().unwrap_or(line));
            answers
                .filter(|line| holes == "keep" || !line.starts_with("RTNETLINK"))
                .map(String::from)
                .collect::<Vec<_>>()
        });
        assert!(before.len() >= edges.len() && before.iter().any(|line| line.contains("dev t2")));
        assert_eq!(before.iter().zip(&after).find(|(a, b)| a != b), None);
        assert_eq!(before.len(), after.len());
    }
}
