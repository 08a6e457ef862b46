//! A BGP table as `bgpdump -m` prints it.
//!
//! ```text
//! TABLE_DUMP2|time|B|peer|its AS|prefix|AS path|origin|next hop|…
//! ```

use std::net::IpAddr;

use super::pipes;
use crate::net;
use crate::problem::{ErrorKind, Problem};
use crate::read::account::first_address;
use crate::read::tables::plan::{Plan, Reader};
use crate::read::tables::rows::Rows;
use crate::read::tables::span::Span;
use crate::read::tables::start::Start;
use crate::read::text::records::Chunk;
use crate::warning::Doubt;
use crate::{Error, Form, Remedy, RouteOptions};

const SEVERAL_PEERS: Doubt = Doubt(
    "this route is from a second peer, and the routes of all peers are read as one table",
    &[],
);

pub(super) fn fits(start: &Start) -> bool {
    let line = start.first_line();
    line.contains('|') && (line.starts_with("TABLE_DUMP") || line.starts_with("BGP4MP"))
}

pub(super) fn plan<'a>(start: &Start<'a>) -> Result<Plan<'a>, Error> {
    if let Some(peer) = start.options.peer {
        let mut body = Chunk::whole(start.source);
        let mut lines = std::iter::from_fn(|| body.next_line());
        if !lines.any(|line| line.split('|').nth(3).and_then(net::address) == Some(peer)) {
            let problem = format!(
                "no route is from the peer {peer}; the fourth field of a row names its peer"
            );
            return Err(Error::File { file: start.source.name().into(), problem });
        }
    }
    let routes = start.lines.iter().filter_map(|line| Route::of(&pipes::fields(line)).ok());
    let mut first_peers = [None; 2];
    for route in routes {
        first_peers[route.family()].get_or_insert(route.peer);
    }
    let dump = Dump { options: start.options, wanted: start.options.peer, first_peers };
    Ok(Plan::new(
        Form::Bgpdump,
        pipes::labels(start, "the next hop"),
        Chunk::whole(start.source),
        dump,
    ))
}

struct Route<'a> {
    peer: IpAddr,
    prefix: &'a str,
    next_hop: &'a str,
}

impl<'a> Route<'a> {
    fn of(fields: &[&'a str]) -> Result<Self, Problem> {
        match *fields {
            ["TABLE_DUMP" | "TABLE_DUMP2", _, "B", peer, _, prefix, _, _, next_hop, _, ..]
            | ["TABLE_DUMP2_AP", _, "B", peer, _, prefix, _, _, _, next_hop, _, ..] => {
                Ok(Self { peer: net::require_address(peer)?, prefix, next_hop })
            }
            [kind, ..] if kind.starts_with("BGP4MP") => Err(ErrorKind::Form
                .because("this is a BGP update and not a table; give a dump of the RIB")),
            _ => Err(ErrorKind::Form.because("this is not a route as `bgpdump -m` prints it")),
        }
    }

    fn family(&self) -> usize {
        self.prefix.contains(':').into()
    }
}

struct Dump<'a> {
    options: &'a RouteOptions,
    wanted: Option<IpAddr>,
    /// The first peer for each family, as one router often has an address in each.
    first_peers: [Option<IpAddr>; 2],
}

impl<'a> Reader<'a> for Dump<'a> {
    fn read(&self, chunk: &mut Chunk<'a>, rows: &mut Rows<'a>) -> Result<(), Error> {
        pipes::each_row(chunk, rows, |rows, at, fields| {
            let route = Route::of(fields)?;
            let span = Span::Network(net::network(route.prefix)?);
            let expected =
                self.first_peers[route.family()].or(self.first_peers[1 - route.family()]);
            match self.wanted {
                Some(wanted) if wanted != route.peer => return Ok(()),
                None if expected != Some(route.peer) && rows.labels.is_present() => {
                    rows.warn_offering(at, SEVERAL_PEERS, expected.map(Remedy::Peer))
                }
                _ => {}
            }
            // The form says what these four addresses are.
            let shift = usize::from(fields[0].ends_with("_AP"));
            let [next_hop, aggregator] = [8 + shift, 13 + shift];
            for (column, field) in fields.iter().enumerate() {
                if column == aggregator && rows.passed_over.is_none() {
                    rows.passed_over = first_address(field).map(String::from);
                } else if ![3, 5, next_hop, aggregator].contains(&column) {
                    rows.pass_over(field);
                }
            }
            let label = rows.label(pipes::label(rows, self.options, fields, route.next_hop))?;
            rows.push(at, span, label);
            Ok(())
        })
    }

    fn on_conflict(&self) -> Vec<Remedy> {
        // With ADD-PATH, one peer has several routes for a prefix.
        match self.wanted {
            None => Vec::from_iter(self.first_peers[0].or(self.first_peers[1]).map(Remedy::Peer)),
            Some(_) => vec![Remedy::OnConflict],
        }
    }
}
