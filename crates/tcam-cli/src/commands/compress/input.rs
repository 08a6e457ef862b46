//! The table of `tcam compress`, and the files to exclude from it.

use anyhow::{Result, bail, ensure};

use super::args::CompressArgs;
use super::request::{Device, Product, Request};
use crate::inputs::tables::{AnyTable, Reader};
use crate::stderr;

/// Reads the files, and refuses those that do not suit each other or the request.
pub fn read(args: &CompressArgs, request: &Request) -> Result<(AnyTable, Vec<AnyTable>)> {
    let paths = args.files.iter().chain(&args.exclude).chain(&args.limit.traffic);
    let reader = Reader::new(&args.read, args.holes.drop_label()?, paths)?.with_field(&args.field);
    let takes_ternary = request.ternary.is_some();
    let table = only(reader.table(&args.files, takes_ternary)?, &args.only)?;
    let mut excluded = Vec::new();
    for path in &args.exclude {
        excluded.push(reader.excluded(path, takes_ternary)?);
    }
    for other in excluded.iter().filter(|other| other.row_count() > 0 && table.row_count() > 0) {
        match (other.width(), table.width()) {
            (other, own) if other == own => {}
            (Some(other), Some(own)) => {
                bail!("the patterns to exclude have {other} bits, and not {own}")
            }
            _ => bail!("bit patterns and IP addresses cannot exclude each other"),
        }
    }

    args.holes.warn_if_all_matches(table.labels().is_list());
    let is_list = table.labels().is_list() || table.row_count() == 0;
    let is_set =
        matches!(request.product, Product::Device(Device::Ipset { .. } | Device::Nftables { .. }));
    ensure!(
        is_list || request.limit.is_none(),
        "--max-rules fits a list, and this table has labels; --no-labels takes all its addresses as one list, and --only LABEL some"
    );
    ensure!(
        is_list || !is_set,
        "a set holds no labels; --no-labels puts all addresses of the table into it, and --only LABEL some"
    );
    Ok((table, excluded))
}

/// The addresses of a table that have one of these `names`, if any is given.
fn only(table: AnyTable, names: &[String]) -> Result<AnyTable> {
    if names.is_empty() {
        return Ok(table);
    }
    let unknown = Vec::from_iter(names.iter().filter(|name| table.labels().find(name).is_none()));
    ensure!(unknown.len() < names.len(), "no row has the label {:?}", unknown[0]);
    for name in unknown {
        stderr::warning(format_args!("no row has the label {name:?}"));
    }
    Ok(match table {
        AnyTable::Prefixes(routes) => AnyTable::Prefixes(routes.only(names)),
        AnyTable::Ternary(rules) => AnyTable::Ternary(rules.only(names)),
    })
}
