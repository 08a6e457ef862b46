//! The addresses of some countries, covered with few rules by us and by cidr-optimizer.

use cidr_optimizer::{OptimizerConfig, OverCoverageCap, TargetSpec};
use ipnet::IpNet;
use tcam_core::{Prefix, RangeMap, Width, Word};
use tcam_fit::Fit;

use crate::tables::{self, Prefixes};

/// The rules of a security group, a switch and a web firewall.
pub const LIMITS: [usize; 3] = [60, 1000, 10_000];

/// Merged lists of one family each.
pub fn real() -> Vec<(&'static str, Vec<IpNet>)> {
    let list = |(name, file, country)| {
        let text = tables::text(file);
        let (prefixes, names) = Prefixes::parse(&text);
        let ipv4 = prefixes.ipv4.iter().map(|&(net, label)| (IpNet::V4(net), label));
        let all = ipv4.chain(prefixes.ipv6.iter().map(|&(net, label)| (IpNet::V6(net), label)));
        let own = all.filter(|&(_, label)| names[label as usize] == country).map(|(net, _)| net);
        (name, IpNet::aggregate(&own.collect()))
    };
    [
        ("Germany, IPv4", "geoip", "DE"),
        ("USA, IPv4", "geoip", "US"),
        ("Germany, IPv6", "geoip6", "DE"),
    ]
    .map(list)
    .into()
}

/// The addresses that our cover adds.
pub fn ours(list: &[IpNet], limit: usize, has_exceptions: bool) -> u128 {
    fn added<A: Word + Into<u128>>(
        width: Width<A>,
        list: impl Iterator<Item = Prefix<A>>,
        limit: usize,
        has_exceptions: bool,
    ) -> u128 {
        let list =
            RangeMap::new(width, list.map(|prefix| (prefix.range(), ()))).expect("it is merged");
        let fit = if has_exceptions { Fit::cover().with_exceptions() } else { Fit::cover() };
        fit.solve(&list, limit)
            .expect("nothing is excluded")
            .cost()
            .to_word()
            .expect("something is listed")
            .into()
    }
    let ipv4 = list
        .iter()
        .filter_map(|net| if let IpNet::V4(net) = *net { Some(net.into()) } else { None });
    let ipv6 = list
        .iter()
        .filter_map(|net| if let IpNet::V6(net) = *net { Some(net.into()) } else { None });
    added(Width::IPV4, ipv4, limit, has_exceptions)
        + added(Width::IPV6, ipv6, limit, has_exceptions)
}

/// The addresses that the peer's cover adds, counted from its rules.
pub fn peers(list: &[IpNet], limit: usize) -> u128 {
    let config = OptimizerConfig {
        ipv4_target: Some(TargetSpec::EntryCount(limit)),
        ipv6_target: Some(TargetSpec::EntryCount(limit)),
        max_over_coverage_ratio: OverCoverageCap::Disabled,
        ..OptimizerConfig::default()
    };
    let rules = cidr_optimizer::optimize(list, &config).expect("the list is valid").entries;
    assert!(rules.len() <= limit);
    let size = |net: &IpNet| 1u128 << (net.max_prefix_len() - net.prefix_len());
    rules.iter().map(|rule| size(&rule.prefix)).sum::<u128>() - list.iter().map(size).sum::<u128>()
}
