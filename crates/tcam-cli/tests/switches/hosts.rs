//! A host's own table, compressed and loaded into a twin, and into the host itself.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use tcam_models::Rng;

use crate::common::{run, tcam, tcam_among};
use crate::namespace::Namespace;

/// A random host. All its prefixes lie in one small block, so that they nest and cover its
/// gateways.
struct Host {
    is_ipv6: bool,
    /// The commands that give it its addresses, and those that try to give it its routes.
    addresses: String,
    routes: String,
    /// The addresses on both sides of every boundary.
    edges: Vec<IpAddr>,
}

impl Host {
    fn random(rng: &mut Rng, is_ipv6: bool) -> Self {
        let mut host =
            Self { is_ipv6, addresses: String::new(), routes: String::new(), edges: Vec::new() };
        // The device and the first address of each subnet. One may be on two devices.
        let mut links = Vec::new();
        for device in 1..=3 {
            let first = links
                .last()
                .filter(|_| rng.u8(..3) == 0)
                .map_or(rng.u32(..16) << 8, |&(_, first)| first);
            let metric = ["", "metric 100", "metric 600"][rng.usize(..3)];
            let own = host.prefix(first + 200 + device, 8);
            let flag = if is_ipv6 { "nodad" } else { "" };
            host.addresses += &format!("addr add {own} dev t{device} {metric} {flag}\n");
            links.push((device, first));
        }
        for _ in 0..2 {
            let device = rng.u32(1..=3);
            let first = rng.u32(..16) << 8;
            let link = host.prefix(first, 8);
            let metric = rng.u32(1..900);
            host.routes += &format!("route add {link} dev t{device} metric {metric}\n");
            links.push((device, first));
        }

        for _ in 0..rng.usize(10..120) {
            let level = rng.u32(1..=12);
            let prefix = host.prefix(rng.u32(..1 << 12) >> level << level, level);
            let prefix = if rng.u8(..30) == 0 {
                ["0.0.0.0/0", "::/0"][usize::from(is_ipv6)].into()
            } else {
                prefix
            };
            let [first, second] = [(); 2].map(|()| {
                let (device, first) = links[rng.usize(..links.len())];
                format!("via {} dev t{device}", host.address(first + 1))
            });
            let way = match rng.u8(..16) {
                0 => format!("dev t{}", rng.u8(1..=3)),
                1 if !is_ipv6 => "dev t1 scope global".into(),
                2 => format!("{first} mtu lock 1400 rto_min 200ms cwnd lock 10"),
                3 | 4 => format!("nexthop {first} weight 2 nexthop {second}"),
                5 => String::new(),
                _ => first,
            };
            let kind = if way.is_empty() {
                ["blackhole", "unreachable", "throw"][rng.usize(..3)]
            } else {
                ""
            };
            host.routes +=
                &format!("route add {kind} {prefix} metric {} {way}\n", 2 * rng.u32(1..500) + 1);
        }
        host
    }

    fn address(&self, offset: u32) -> IpAddr {
        match self.is_ipv6 {
            true => Ipv6Addr::from((0x2001_0db8 << 96) + 0x1_0000 + u128::from(offset)).into(),
            false => Ipv4Addr::from(0xc612_1000 + offset).into(),
        }
    }

    fn prefix(&mut self, offset: u32, level: u32) -> String {
        let first = offset >> level << level;
        let size = 1 << level;
        let edges = [first.saturating_sub(1), first, first + 1, first + size - 1, first + size];
        self.edges.extend(edges.map(|edge| self.address(edge)));
        format!("{}/{}", self.address(offset), if self.is_ipv6 { 128 } else { 32 } - level)
    }

    fn bare(&self) -> Namespace {
        let namespace = Namespace::with_devices();
        namespace.run("ip -batch -", &self.addresses);
        namespace
    }

    /// How each edge is forwarded, without what only describes the route.
    fn behavior(&self, namespace: &Namespace) -> Vec<String> {
        let answers = namespace
            .routes("", &self.edges)
            .into_iter()
            .zip(namespace.routes("fibmatch", &self.edges));
        let essence = |(chosen, route): (String, String)| {
            // Which of several hops an address takes differs between hosts.
            let answer = route.find("nexthop").map_or(&*chosen, |hops| &route[hops..]);
            let mut words = answer.split_whitespace();
            let mut kept = Vec::new();
            while let Some(word) = words.next() {
                match word {
                    "metric" | "proto" => _ = words.next(),
                    _ => kept.push(word),
                }
            }
            kept.join(" ")
        };
        answers.map(essence).collect()
    }
}

#[test]
#[ignore = "needs root and iproute2"]
fn a_compressed_table_routes_as_the_original() {
    let mut rng = Rng::with_seed(24);
    let mut sizes = [0, 0];
    let mut scaffolds = 0;
    for round in 0..80 {
        let host = Host::random(&mut rng, round % 2 == 1);
        let original = host.bare();
        // The kernel refuses some routes, such as those whose gateway an earlier one hides.
        run(&mut original.command("ip -force -batch -"), &host.routes);
        let list = format!(
            "ip {} {} route",
            ["-4", "-6"][round % 2],
            ["-4", "-oneline", "-details"][round % 3]
        )
        .replace("-6 -4", "-6");
        let listing = original.run(&list, "");
        let expected = host.behavior(&original);
        let batch = tcam("compress - --format ip", &listing).ok();
        let check = |namespace: &Namespace, expected: &[String]| {
            let found = host.behavior(namespace);
            assert_eq!(
                expected.iter().zip(&found).find(|(a, b)| a != b),
                None,
                "{listing}\n{batch}"
            );
        };

        let twin = host.bare();
        let connected = twin.run(&format!("{list} show proto kernel"), "");
        twin.run("ip -batch -", &batch);
        check(&twin, &expected);
        assert_eq!(twin.run(&format!("{list} show proto kernel"), ""), connected);

        // On the host itself, the batch changes nothing, and an update leaves the twin's routes.
        if round % 4 < 2 {
            original.run("ip -batch -", &batch);
            check(&original, &expected);
        }
        let files = [("old", &*original.run(&list, "")), ("new", &batch)];
        let order = ["", " --capacity 1000"][round / 4 % 2];
        original.run(
            "ip -batch -",
            &tcam_among(&files, &format!("update old new --format ip{order}")).ok(),
        );
        check(&original, &expected);
        assert_eq!(
            original.run(&list, "").lines().count(),
            twin.run(&list, "").lines().count(),
            "{listing}"
        );

        sizes = [sizes[0] + listing.matches('/').count(), sizes[1] + batch.matches('/').count()];
        scaffolds += usize::from(batch.contains("temporary"));
    }
    assert!(sizes[1] < sizes[0] && scaffolds > 0, "{sizes:?} {scaffolds}");
}

#[test]
#[ignore = "needs root and iproute2"]
fn holes_dead_hops_and_nexthop_objects_load() {
    let objects = "nexthop add id 2 dev t1\nnexthop add id 3 dev t2\n";
    let [original, twin] = [(); 2].map(|()| Namespace::with_devices());
    for host in [&original, &twin] {
        host.run("ip -6 -batch -", objects);
        host.run("ip nexthop add id 4 group 2/3", "");
    }
    original.run(
        "ip -batch -",
        "route add 2001:db8::/32 nhid 4\nroute add 10.0.0.0/9 dev t1\nroute add 10.192.0.0/10 dev t1\nroute add 10.128.0.0/11 dev t1\n\
         route add 11.0.0.0/8 nexthop via 192.0.1.1 nexthop via 192.0.3.1",
    );
    [&original, &twin].iter().for_each(|host| _ = host.run("ip link set t3 down", ""));
    let listing = original.run("ip -details route", "") + &original.run("ip -6 -details route", "");
    assert!(listing.contains("dead") && listing.contains("nh_info"));
    twin.run("ip -batch -", &tcam("compress - --format ip --holes drop", listing).ok());

    let addresses =
        ["10.0.0.1", "10.160.0.1", "11.0.0.1", "2001:db8::1"].map(|text| text.parse().unwrap());
    let answers = twin.routes("fibmatch", &addresses);
    for (answer, word) in
        answers.iter().zip(["dev t1 scope link", "No route to host", "via 192.0.1.1", "nhid 4"])
    {
        assert!(answer.contains(word), "{answers:?}");
    }
}
