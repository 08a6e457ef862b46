//! Reading and writing n rows, in random order where a form has none.

use std::io::{self, Write};
use std::net::Ipv4Addr;

use ipnet::{IpNet, Ipv4Net};
use tcam_formats::{
    Error, Form, IpOptions, RouteOptions, RouteTables, Routes, Rules, Source, Update,
};
use tcam_models::Rng;

use super::{Scaled, scaled};
use crate::Work;
use crate::command::Form as Spelling;

const ROWS: usize = 1_000_000;

pub const ALL: &[Scaled] = &[
    scaled("Reading a table", ROWS, |n| reading(n, Form::Table, table_row)),
    scaled("Reading ranges", ROWS, |n| {
        reading(n, Form::Ranges, |net, at| Spelling::Ranges.line(net, at))
    }),
    scaled("Reading netmasks", ROWS, |n| {
        reading(n, Form::Netmasks, |net, at| format!("{} {} {at}\n", net.addr(), net.netmask()))
    }),
    scaled("Reading a list in one line", ROWS, |n| {
        reading(n, Form::List, |net, _| format!("{net}, "))
    }),
    scaled("Reading `ip route`", ROWS, |n| reading(n, Form::IpRoute, route_row)),
    scaled("Reading a registry", ROWS, |n| {
        reading(n, Form::Registry, |net, _| {
            format!("arin|AA|ipv4|{}|16|20200101|assigned\n", net.addr())
        })
    }),
    scaled("Reading a BGP dump", ROWS, |n| {
        reading(n, Form::Bgpdump, |net, at| {
            format!("TABLE_DUMP2|0|B|192.0.2.1|1|{net}|1|IGP|192.0.2.{at}|0\n")
        })
    }),
    scaled("Scanning a text", ROWS, |n| {
        reading(n, Form::Scan, |net, _| format!("add set {net} timeout 9\n"))
    }),
    scaled("Writing `ip` commands", ROWS, |n| {
        writing(n, route_row, |tables, out| tables.write_ip(out))
    }),
    scaled("Writing an ipset", ROWS, |n| {
        writing(n, |net, _| format!("{net}\n"), |tables, out| tables.write_ipset(out, "set"))
    }),
    scaled("Writing sets for nftables", ROWS, |n| {
        writing(n, |net, _| format!("{net}\n"), |tables, out| tables.write_nft(out, "tcam", "set"))
    }),
    scaled("An update as `ip` commands, of half the routes", ROWS, updating),
];

type Spell = fn(IpNet, u32) -> String;

fn table_row(network: IpNet, label: u32) -> String {
    Spelling::Plain.line(network, label)
}

fn route_row(network: IpNet, label: u32) -> String {
    Spelling::IpRoute.line(network, label + 1)
}

/// Different prefixes, of which no two touch, with 16 labels.
fn source(size: usize, spell: Spell) -> Source {
    let mut rng = Rng::with_seed(1);
    let mut blocks = Vec::from_iter(0..size as u32);
    rng.shuffle(&mut blocks);
    let network = |block: u32| Ipv4Net::new_assert(Ipv4Addr::from((64 << 24) + (block << 8)), 28);
    let text =
        String::from_iter(blocks.iter().map(|&block| spell(network(block).into(), rng.u32(..16))));
    Source::read("rows", text.as_bytes()).expect("it is text")
}

fn rules(size: usize, spell: Spell) -> Rules {
    Rules::read(&source(size, spell), &RouteOptions::default()).expect("the rows are valid")
}

fn reading(size: usize, form: Form, spell: Spell) -> Work {
    let source = source(size, spell).with_form(form);
    Box::new(move || {
        let routes = Routes::read(&source, &RouteOptions::default()).expect("the rows are valid");
        assert_eq!(routes.ipv4().len(), size);
        size
    })
}

fn writing(
    size: usize,
    spell: Spell,
    write: fn(&RouteTables, &mut LineCount) -> Result<(), Error>,
) -> Work {
    let rules = rules(size, spell);
    Box::new(move || {
        let tables = RouteTables::new(rules.ipv4(), rules.ipv6(), None, rules.labels());
        let mut lines = LineCount(0);
        write(&tables.expect("they are of one file"), &mut lines).expect("the labels fit");
        assert!((size..size + 20).contains(&lines.0));
        lines.0
    })
}

fn updating(size: usize) -> Work {
    let old = rules(size, route_row);
    let new = rules(size, |net, label| route_row(net, label | 1));
    Box::new(move || {
        let update = Update::new(&old, &new).expect("both are routes");
        let changes = update.write_ip(io::sink(), &IpOptions::default()).expect("the labels fit");
        assert!((size * 2 / 5..size * 11 / 10).contains(&changes));
        changes
    })
}

struct LineCount(usize);

impl Write for LineCount {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += bytes.iter().filter(|&&byte| byte == b'\n').count();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
