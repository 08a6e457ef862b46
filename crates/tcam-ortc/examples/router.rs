//! A dual-stack router keeps its hardware table smallest while routes come and go.
//!
//! It needs the `ipnet` feature.

use tcam_ortc::{Holes, IpIncremental, IpTable, compress_ip};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let routes = IpTable::new([
        ("10.0.0.0/24".parse()?, "east"),
        ("10.0.1.0/24".parse()?, "west"),
        ("10.0.2.0/23".parse()?, "east"),
        ("2001:db8::/33".parse()?, "east"),
        ("2001:db8:8000::/33".parse()?, "east"),
    ])?;
    print!("{}", compress_ip(&routes, Holes::Keep));

    let mut hardware = IpIncremental::new(&routes, Holes::Keep);
    for change in hardware.insert("10.0.1.0/24".parse()?, "east")? {
        println!("{change}");
    }
    for change in hardware.remove("2001:db8::/33".parse()?)? {
        println!("{change}");
    }
    println!("10.0.1.7 goes to {:?}", hardware.lookup("10.0.1.7".parse()?));
    Ok(())
}
