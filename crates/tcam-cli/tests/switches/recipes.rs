//! The manual's recipes as the pages have them, and with a failure in the middle.

use crate::namespace::{Namespace, recipes};
use crate::tally;

/// A page of the manual, and a text that only one of its recipes has.
#[derive(Clone, Copy)]
struct Recipe(&'static str, &'static str);

const FLOWS: Recipe = Recipe("command.md", "--cookie 7");
const BOTH_WAYS: Recipe = Recipe("command.md", "both.txt");
const ROUTES: Recipe = Recipe("command.md", "load new.ip");
const OWN_TABLE: Recipe = Recipe("command.md", "small.ip");
const NFT: Recipe = Recipe("command.md", "nft -f");
const NFT_RULES: Recipe = Recipe("command.md", "add chain");
const IPSET: Recipe = Recipe("command.md", "ipset restore");
const IPSET_RULES: Recipe = Recipe("command.md", "iptables");
const FOLLOW: Recipe = Recipe("changes.md", "--replay");
const PORTS: Recipe = Recipe("fields.md", "ovs-ofctl");
const FILTERS: Recipe = Recipe("fields.md", "tc -batch");
const LOG: Recipe = Recipe("traffic.md", "access.log");
const WALK: Recipe = Recipe("walk-through.md", "ovs-ofctl");

impl Recipe {
    #[track_caller]
    fn succeeds(self, host: &Namespace, edits: &[(&str, &str)]) {
        host.follow_recipe(self.0, self.1, edits);
    }

    /// Requires a failure that leaves the output of the command `state` as it was.
    #[track_caller]
    fn fails(self, host: &Namespace, edits: &[(&str, &str)], state: &str) {
        let before = host.run(state, "");
        let outcome = host.try_recipe(self.0, self.1, edits);
        assert!(outcome.status != 0 && !outcome.stderr.is_empty(), "{outcome:?}");
        assert_eq!(host.run(state, ""), before, "{outcome:?}");
    }
}

#[test]
fn every_recipe_has_a_test() {
    let tested = [
        FLOWS,
        BOTH_WAYS,
        ROUTES,
        OWN_TABLE,
        NFT,
        NFT_RULES,
        IPSET,
        IPSET_RULES,
        FOLLOW,
        PORTS,
        FILTERS,
        LOG,
        WALK,
    ];
    for page in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs")).unwrap() {
        let page = page.unwrap().file_name().into_string().unwrap();
        for block in recipes(&page).iter().filter(|block| !block.starts_with("cargo ")) {
            let is_this = |recipe: &&Recipe| recipe.0 == page && block.contains(recipe.1);
            assert_eq!(tested.iter().filter(is_this).count(), 1, "{page}: {block}");
        }
    }
}

#[test]
#[ignore = "needs root and Open vSwitch"]
fn flows_are_replaced_or_stay() {
    const STATE: &str = "ovs-ofctl --no-stats --sort dump-flows br0";
    let switch = Namespace::with_bridge();
    switch.run("ovs-vsctl add-port br0 p2 -- set interface p2 type=dummy", "");
    FLOWS.succeeds(&switch, &[]);
    assert_eq!(switch.run(STATE, "").lines().count(), 3);
    FLOWS.fails(&switch, &[("p2=3", "p2=x")], STATE);
    FLOWS.fails(&switch, &[("p2=3", "gone=3")], STATE);
    WALK.fails(&switch, &[], STATE);
    switch.write("flows.txt", "delete cookie=0x7/-1\ncookie=0x7,ip,actions=output:1\n");
    WALK.succeeds(&switch, &[]);
    assert_eq!(switch.run(STATE, "").lines().count(), 1);

    switch.write("ports.txt", "80\t1\n1024-\t2\n");
    PORTS.succeeds(&switch, &[]);
    assert!(switch.run(STATE, "").contains("tp_dst=80 actions=output:1"));
    for ports in ["22\t1\n80\t2,mod_nw_dst:192.0.2.9\n", "", "70000\t1\n", "22\t1\n80\t99999\n"] {
        switch.write("ports.txt", ports);
        PORTS.fails(&switch, &[], STATE);
    }
}

#[test]
#[ignore = "needs root and Open vSwitch"]
fn replies_leave_by_the_port_of_their_client() {
    const STATE: &str = "ovs-ofctl --no-stats --sort dump-flows br0";
    let switch = Namespace::with_bridge();
    switch
        .run("ovs-vsctl add-port br0 back -- set interface back type=dummy ofport_request=10", "");
    BOTH_WAYS.succeeds(&switch, &[("1=5 2=3", "1=1 3=15")]);
    BOTH_WAYS.succeeds(&switch, &[]);
    let mut traces = String::new();
    for host in 0..8 {
        let there = switch.trace_from(9, &format!("ip,nw_src=192.0.2.{host},nw_dst=203.0.113.1"));
        let back = switch.trace_from(10, &format!("ip,nw_src=203.0.113.1,nw_dst=192.0.2.{host}"));
        assert_eq!(tally(&there, " output:"), tally(&back, " output:"));
        traces += &there;
    }
    assert_eq!(tally(&traces, " output:"), [("1", 5), ("2", 3)].into());
    BOTH_WAYS.fails(&switch, &[("2=3", "2=x")], STATE);
    BOTH_WAYS.fails(&switch, &[("2=3", "gone=3")], STATE);

    // A cookie belongs to no family.
    BOTH_WAYS.succeeds(&switch, &[("--low-bits", "--family ipv6")]);
    assert!(!switch.run(STATE, "").contains("nw_src"));
}

/// A host with `eth1`, and the gateway 192.0.2.1 behind `t2`.
fn router() -> Namespace {
    let host = Namespace::with_devices();
    host.run(
        "ip -batch -",
        "link add eth1 type veth peer name peer\nlink set peer up\nlink set eth1 up",
    );
    host
}

/// How many of the 256 networks in 198.18.0.0/16 go through each device, by their names.
fn shares(host: &Namespace) -> Vec<(String, usize)> {
    let addresses = Vec::from_iter((0..=255).map(|n| [198, 18, n, 1].into()));
    let answers = host.routes("", &addresses).join("\n");
    tally(&answers, " dev ").into_iter().map(|(name, count)| (name.into(), count)).collect()
}

#[test]
#[ignore = "needs root and iproute2"]
fn routes_are_replaced_or_come_back() {
    const STATE: &str = "ip route";
    let host = router();
    ROUTES.succeeds(&host, &[]);
    assert_eq!(shares(&host), [("eth1".into(), 160), ("t2".into(), 96)]);
    ROUTES.fails(&host, &[("eth1=5", "eth1=x")], STATE);
    ROUTES.fails(&host, &[("tcam update", "tcam update --capacity 0")], STATE);
    // The longest routes are set before the kernel refuses the one through `t3`.
    host.run("ip link set t3 down", "");
    ROUTES.fails(&host, &[("eth1=5 192.0.2.1=3", "eth1=1 192.0.2.1=2 t3=13")], STATE);

    // The kernel drops the routes through a device that goes down, and later changes leave no stale
    // one.
    host.run("ip link set t2 down", "");
    ROUTES.succeeds(&host, &[("192.0.2.1=3", "t1=11")]);
    host.run("ip link set t2 up", "");
    ROUTES.succeeds(&host, &[("eth1=5", "eth1=1")]);
    assert_eq!(shares(&host), [("eth1".into(), 64), ("t2".into(), 192)]);
    assert_eq!(host.run("ip route show proto 77", "").lines().count(), 2);
}

#[test]
#[ignore = "needs root and iproute2"]
fn a_hosts_own_table_is_compressed_or_stays() {
    let host = router();
    let routes = (0..4).map(|n| format!("route add 198.18.{}.0/18 dev t{}\n", 64 * n, 1 + n / 3));
    host.run("ip -batch -", &String::from_iter(routes));
    let before = shares(&host);
    OWN_TABLE.fails(&host, &[("tcam update", "tcam update --capacity 0")], "ip route");
    OWN_TABLE.fails(&host, &[("tcam compress", "tcam compress --min-rows 99")], "ip route");
    OWN_TABLE.succeeds(&host, &[]);
    assert_eq!(shares(&host), before);
    assert_eq!(host.run("ip route", "").matches("198.18.").count(), 2);
}

#[test]
#[ignore = "needs root and iproute2"]
fn a_restart_of_follow_ends_right_and_touches_no_right_route() {
    const STATE: &str = "ip route";
    // Without `-f`, the stream ends as it does when the process is stopped.
    let stops = (" -f ", " ");
    let logs = ("ip -force", "tee commands.txt | ip -force");
    let host = router();
    host.write("routes.txt", "198.18.0.0/16 t1\n198.18.255.0/24 t3\n");
    let mut updates = String::from("- 198.18.255.0/24\n");
    updates.extend((0..20).map(|n| format!("+ 198.18.{}.0/24 t2\n", 3 * n)));
    host.write("updates.txt", &updates);
    FOLLOW.succeeds(&host, &[stops]);
    assert_eq!(shares(&host), [("t1".into(), 236), ("t2".into(), 20)]);
    FOLLOW.succeeds(&host, &[stops, logs]);
    assert_eq!(host.run("cat commands.txt", ""), "");

    // A device is down at one restart, and back at the next.
    host.run("ip link set t2 down", "");
    FOLLOW.fails(&host, &[stops], STATE);
    host.run("ip link set t2 up", "");
    updates += "- 198.18.0.0/24\n";
    host.write("updates.txt", &updates);
    FOLLOW.succeeds(&host, &[stops]);
    assert_eq!(shares(&host), [("t1".into(), 237), ("t2".into(), 19)]);

    // These two end by themselves, as the page has them.
    host.write("updates.txt", &(updates.clone() + "+ 192.0.1.0/24 t2\n"));
    FOLLOW.fails(&host, &[], STATE);
    host.write("updates.txt", &updates);
    host.write("routes.txt", "");
    FOLLOW.fails(&host, &[], STATE);
}

#[test]
#[ignore = "needs root, nftables, ipset and iptables"]
fn sets_are_replaced_or_stay() {
    let lock = [("/run/", "")];
    for (load, edits, rules, state) in
        [(NFT, &[][..], NFT_RULES, "nft list ruleset"), (IPSET, &lock, IPSET_RULES, "ipset save")]
    {
        let host = Namespace::new();
        rules.fails(&host, &[], "ipset save");
        host.write("list.txt", "192.0.2.0/24\n");
        load.succeeds(&host, edits);
        rules.succeeds(&host, &[]);
        host.write("list.txt", "198.51.100.0/24\n");
        load.succeeds(&host, edits);
        let loaded = host.run(state, "");
        assert!(loaded.contains("198.51.100.0/24") && !loaded.contains("192.0.2.0"));
        for download in
            ["", "# The list moved\n", "<html>Not found</html>\n", "192.0.2.0/24\n198.51.\n"]
        {
            host.write("list.txt", download);
            load.fails(&host, edits, state);
        }
    }
}

#[test]
#[ignore = "needs root"]
fn a_log_gives_a_split_or_an_error() {
    let host = Namespace::new();
    LOG.fails(&host, &[], "true");
    host.write(
        "access.log",
        &String::from_iter((0..200).map(|n| format!("192.0.2.{n} - - GET\n"))),
    );
    let rules = host.try_recipe(LOG.0, LOG.1, &[]).ok();
    assert!((3..=6).contains(&rules.matches('\t').count()), "{rules}");
}

/// Sends a packet to each port through `eth0`, whose other end is in the same namespace. Returns
/// the class of each.
fn classes(host: &Namespace, ports: &[u16]) -> Vec<usize> {
    let counts = "tc -s class show dev eth0 | awk '/^class/ { id = substr($3, 3) } /Sent/ { n[id] = $4 } END { print n[1], n[2], n[3], n[9] }'";
    let send = |port| format!("echo > /dev/udp/192.0.2.1/{port}; {counts}\n");
    let script = format!("{counts}\n{}", String::from_iter(ports.iter().map(send)));
    let output = host.run("bash", &script);
    let states = Vec::from_iter(output.lines().map(|line| Vec::from_iter(line.split(' '))));
    let grown =
        |two: &[Vec<&str>]| [1, 2, 3, 9][(0..4).find(|&at| two[0][at] != two[1][at]).unwrap()];
    states.windows(2).map(grown).collect()
}

#[test]
#[ignore = "needs root and iproute2"]
fn real_packets_get_their_classes_in_tc() {
    const STATE: &str = "tc filter show dev eth0 prio 1";
    let host = Namespace::new();
    host.run(
        "ip -batch -",
        "link add eth0 type veth peer name peer\nlink set eth0 addrgenmode none\nlink set peer up\nlink set eth0 up\n\
         addr add 192.0.2.9/24 dev eth0\nneigh add 192.0.2.1 lladdr 02:00:00:00:00:01 dev eth0",
    );
    let class = |n| format!("class add dev eth0 parent 1: classid 1:{n} htb rate 1gbit\n");
    let classes_of_queue = String::from_iter([1, 2, 3, 9].map(class));
    host.run(
        "tc -batch -",
        &format!("qdisc add dev eth0 root handle 1: htb default 9\n{classes_of_queue}"),
    );

    let ternary = [("--width 16", "--width 16 --ternary --effort 0.1")];
    for (ranges, edits) in [
        ([(80, 80, 1), (443, 443, 1), (1024, 4999, 2), (5000, 65534, 3)], &[][..]),
        ([(2, 1000, 3), (1001, 1001, 1), (1002, 2047, 3), (33768, 33769, 1)], &ternary),
    ] {
        let rows = ranges.map(|(first, last, class)| format!("{first}-{last}\t{class}\n"));
        host.write("ports.txt", &rows.concat());
        FILTERS.succeeds(&host, edits);
        let ports = ranges.map(|(first, last, _)| [first - 1, first, last, last + 1]).concat();
        let wanted = |port: &u16| {
            ranges
                .iter()
                .find(|range| (range.0..=range.1).contains(port))
                .map_or(9, |range| range.2)
        };
        assert_eq!(classes(&host, &ports), Vec::from_iter(ports.iter().map(wanted)));
    }
    // The last of these is refused only by `tc`, after the first filter.
    for ports in ["", "80\tweb\n", "80\t1 action drop\n", "80\t1\n1024-2047\tfffff\n"] {
        host.write("ports.txt", ports);
        FILTERS.fails(&host, &[], STATE);
        assert!(!host.run("tc filter show dev eth0", "").contains("pref 2"));
    }

    // The manual's conversion for a source address.
    host.run("tc filter del dev eth0 parent 1: prio 1", "");
    host.run("tc filter add dev eth0 parent 1: prio 1 protocol ip u32 match u32 0xc0000200 0xffffff00 at 12 flowid 1:2", "");
    assert_eq!(classes(&host, &[80]), [2]);
}
