//! A controller loads two routes into the kernel's table 100, and later moves one. Pipe the output
//! into `ip -batch -`.

use std::io::stdout;

use tcam_devices::{IpTable, linux};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut options = linux::Options::default();
    options.table = Some("100".into());

    let block = ("198.18.0.0/16".parse()?, "192.0.2.1");
    let old = IpTable::new([block, ("198.18.0.0/18".parse()?, "eth1")])?;
    linux::write_table(stdout(), &old, &options)?;

    let new = IpTable::new([block, ("198.18.64.0/18".parse()?, "eth1")])?;
    Ok(linux::write_update(stdout(), &old, &new, &options)?)
}
