//! The real tables as parsed prefixes, read without the crates that are measured.

use std::collections::HashMap;
use std::io::Read;
use std::net::{IpAddr, Ipv4Addr};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use ipnet::{IpNet, Ipv4Net, Ipv4Subnets, Ipv6Net, Ipv6Subnets};
use tcam_core::{Prefix, Rule, Table, Width, Word};
use tcam_models::Rng;

/// Prefixes with numbered labels.
#[derive(Debug, Clone, Default)]
pub struct Prefixes {
    /// The IPv4 rows.
    pub ipv4: Vec<(Ipv4Net, u32)>,
    /// The IPv6 rows.
    pub ipv6: Vec<(Ipv6Net, u32)>,
}

/// The pyasn table, as it comes.
pub const PYASN: &str = "ipasn6_20151101.dat.gz";

/// The same table a year and a half earlier.
pub const PYASN_2014: &str = "ipasn_20140513.dat.gz";

/// Where a real table is.
pub fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../.data").join(name)
}

/// The text of a real table.
pub fn text(name: &str) -> String {
    let mut file = std::fs::File::open(path(name)).expect("run `cargo xtask data` first");
    let mut text = String::new();
    let read = match name {
        PYASN | PYASN_2014 => flate2::read::GzDecoder::new(file).read_to_string(&mut text),
        _ => file.read_to_string(&mut text),
    };
    read.expect("the table is text");
    text
}

/// The three tables of the races, with their names.
pub fn real() -> [(&'static str, Rc<Prefixes>); 3] {
    [("pyasn", PYASN), ("Tor IPv4", "geoip"), ("Tor IPv6", "geoip6")]
        .map(|(name, file)| (name, Rc::new(Prefixes::parse(&text(file)).0)))
}

/// Our table of some rows.
pub fn table<A: Word, N: Copy + Into<Prefix<A>>>(
    width: Width<A>,
    rows: &[(N, u32)],
) -> Table<A, u32> {
    Table::new(width, rows.iter().map(|&(net, label)| Rule::new(net.into(), label)))
        .expect("no conflict")
}

impl Prefixes {
    /// Parses `prefix<TAB>label` or `first,last,label` rows. A range becomes its fewest prefixes.
    pub fn parse(text: &str) -> (Self, Vec<&str>) {
        let address = |text: &str| match text.parse::<u32>() {
            Ok(number) => Ipv4Addr::from(number).into(),
            Err(_) => text.parse::<IpAddr>().expect("an address"),
        };
        let mut prefixes = Self::default();
        let mut names = Vec::new();
        let mut numbers = HashMap::new();
        for row in text.lines().filter(|line| !line.starts_with(['#', ';'])) {
            let (addresses, name) = row.rsplit_once(['\t', ',']).expect("a label");
            let label = *numbers.entry(name).or_insert_with(|| {
                names.push(name);
                names.len() as u32 - 1
            });
            let Self { ipv4, ipv6 } = &mut prefixes;
            match addresses.split_once(',').map(|(first, last)| (address(first), address(last))) {
                Some((IpAddr::V4(a), IpAddr::V4(b))) => {
                    ipv4.extend(Ipv4Subnets::new(a, b, 0).map(|n| (n, label)))
                }
                Some((IpAddr::V6(a), IpAddr::V6(b))) => {
                    ipv6.extend(Ipv6Subnets::new(a, b, 0).map(|n| (n, label)))
                }
                _ => match addresses.parse().expect("a prefix") {
                    IpNet::V4(net) => ipv4.push((net, label)),
                    IpNet::V6(net) => ipv6.push((net, label)),
                },
            }
        }
        (prefixes, names)
    }

    /// The same rows in a seeded random order.
    pub fn shuffled(mut self) -> Self {
        let mut rng = Rng::with_seed(1);
        rng.shuffle(&mut self.ipv4);
        rng.shuffle(&mut self.ipv6);
        self
    }
}
