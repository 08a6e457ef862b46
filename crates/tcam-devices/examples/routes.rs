//! A controller loads two routes into the kernel's table 100, and later moves one. Pipe the output into
//! `ip -batch -`.

use tcam_devices::linux::{Batch, Options};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut options = Options::default();
    options.table = Some("100".into());

    let old = [("198.18.0.0/16".parse()?, "192.0.2.1"), ("198.18.0.0/18".parse()?, "eth1")];
    Batch::load(old, &options)?.write(std::io::stdout())?;

    let new = [("198.18.0.0/16".parse()?, "192.0.2.1"), ("198.18.64.0/18".parse()?, "eth1")];
    let update = Batch::update(old, new, &options)?;
    println!("# The table holds at most {} routes during this update.", update.peak());
    Ok(update.write(std::io::stdout())?)
}
