//! The flags that place `ip` routes.

use anyhow::{Result, ensure};
use clap::Args;
use tcam_formats::IpOptions;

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
        (options.table, options.protocol) = (self.route_table.clone(), self.route_protocol.clone());
        options.metric = self.route_metric;
        ensure!(
            is_ip || options == IpOptions::default(),
            "--route-table, --route-protocol and --route-metric apply only to --format ip"
        );
        Ok(options)
    }
}
