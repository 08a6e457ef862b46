//! The flags that place `ip` routes.

use anyhow::{Result, ensure};
use clap::Args;
use tcam_formats::{IpOptions, Routes, Rules};

use crate::stderr;

#[derive(Debug, Args)]
pub struct RoutingArgs {
    /// The routing table, by number or name
    #[arg(help_heading = "With --format ip", long, value_name = "TABLE")]
    route_table: Option<String>,
    /// The protocol that marks the routes, by number or name
    #[arg(help_heading = "With --format ip", long, value_name = "PROTOCOL")]
    route_protocol: Option<String>,
    /// The metric; it must be below that of any other route for the same prefix
    #[arg(help_heading = "With --format ip", long, value_name = "N")]
    route_metric: Option<u32>,
}

impl RoutingArgs {
    pub fn options(&self, is_ip: bool) -> Result<IpOptions> {
        let mut options = IpOptions::default();
        options.table = self.route_table.clone();
        options.protocol = self.route_protocol.clone();
        options.metric = self.route_metric;
        ensure!(
            is_ip || options == IpOptions::default(),
            "--route-table, --route-protocol and --route-metric apply only to --format ip"
        );
        Ok(options)
    }
}

/// Warns if routes without a metric go to a host whose own routes are not known.
pub fn warn_unless_metric(options: &IpOptions) {
    if options.metric.is_none() {
        stderr::warning(
            "without --route-metric, a route replaces any that the host has for the same prefix, even a connected one",
        );
    }
}

/// Warns if a listing that commands will change has dead routes.
pub fn warn_of_dead_routes(loaded: &Rules) {
    if loaded.has_dead_routes() {
        stderr::warning(
            "the loaded table has dead routes or next hops, and these commands take no account of them; \
             when their link is back, traffic can go wrong, so list the table again once it is",
        );
    }
}

/// Warns that other prefixes than the given ones go to a host whose own routes are not known.
pub fn warn_of_new_prefixes() {
    stderr::warning(
        "the host's own routes are not known, so a new prefix can shadow one of them, or lose to one; \
         `tcam follow --loaded` takes what `ip route` prints, and works around them",
    );
}

/// Warns of what a host loses when its own table is loaded again, compressed if `is_changed`.
pub fn warn_of_own_table(host: &Routes, is_changed: bool) {
    if is_changed && host.has_several_devices() {
        stderr::warning(
            "the result forwards alike only while every device is up; it need not keep a wider route, \
             such as the default, that takes over when one goes down",
        );
    }
    if host.has_learnt_routes() {
        stderr::warning(
            "routes from DHCP or router advertisements become permanent ones, which do not follow a new gateway",
        );
    }
}
