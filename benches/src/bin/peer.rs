//! The short program that `tcam compress` is measured beside: parse, run prefix-trie, print.

use std::collections::HashMap;
use std::error::Error;
use std::io::{BufWriter, Write};

use ipnet::{IpNet, Ipv4Net, Ipv6Net};
use prefix_trie::PrefixMap;

fn main() -> Result<(), Box<dyn Error>> {
    let text = std::fs::read_to_string(std::env::args().nth(1).ok_or("give a file")?)?;
    let mut ipv4 = PrefixMap::<Ipv4Net, u32>::new();
    let mut ipv6 = PrefixMap::<Ipv6Net, u32>::new();
    let mut names = Vec::new();
    let mut numbers = HashMap::new();
    for row in text.lines().filter(|line| !line.starts_with(';')) {
        let (prefix, name) = row.split_once('\t').ok_or("a row has no label")?;
        let label = *numbers.entry(name).or_insert_with(|| {
            names.push(name);
            names.len() as u32 - 1
        });
        match prefix.parse()? {
            IpNet::V4(net) => ipv4.insert(net, label),
            IpNet::V6(net) => ipv6.insert(net, label),
        };
    }
    ipv4.aggregate();
    ipv6.aggregate();

    let mut out = BufWriter::new(std::io::stdout().lock());
    ipv4.iter().try_for_each(|(net, &label)| writeln!(out, "{net}\t{}", names[label as usize]))?;
    ipv6.iter().try_for_each(|(net, &label)| writeln!(out, "{net}\t{}", names[label as usize]))?;
    Ok(out.flush()?)
}
