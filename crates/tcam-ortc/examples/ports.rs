//! Compiles port ranges into the fewest TCAM entries.

use tcam_ortc::{Error, Holes, RangeMap, TcamEntry, Width, compress_ranges};

fn main() -> Result<(), Error> {
    let policy = [(22..=22, "admin"), (80..=81, "web"), (1024..=65535, "user")];
    let ports = RangeMap::from_ranges(Width::PORT, policy)?;

    let table = compress_ranges(&ports, Holes::Drop("deny"));
    for TcamEntry { priority, value, mask, label } in table.entries() {
        println!("{priority:2}  {value:#06x}/{mask:#06x}  {label}");
    }
    Ok(())
}
