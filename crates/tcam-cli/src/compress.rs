//! `tcam compress` and `tcam diff`.

use std::path::Path;

use anyhow::{Result, ensure};
use tcam_formats::{Compare, LabelColumn, RouteOptions, RouteTables, Routes, write_differences};
use tcam_ortc::compress_ranges;

use crate::args::{CompressArgs, DiffArgs, Holes, TableArgs, TableFormat};
use crate::files;
use crate::stderr::{self, count};

pub fn run(args: &CompressArgs) -> Result<()> {
    let routes = read(&args.file, &args.table)?;
    let holes = match (routes.labels().drop_label(), args.table.holes) {
        (Some(drop), _) => tcam_ortc::Holes::Drop(drop),
        (None, Holes::Ignore) => tcam_ortc::Holes::Ignore,
        (None, _) => tcam_ortc::Holes::Keep,
    };
    let (ipv4, ipv6) =
        (compress_ranges(routes.ipv4(), holes), compress_ranges(routes.ipv6(), holes));
    let patterns = routes.patterns().map(|patterns| compress_ranges(patterns, holes));

    let tables = RouteTables::new(&ipv4, &ipv6, patterns.as_ref(), routes.labels())?;
    let written = files::write(args.output.output.as_deref(), |out| match args.format {
        TableFormat::Text => tables.write_text(out),
        TableFormat::Json => tables.write_json(out),
        TableFormat::Csv => tables.write_csv(out),
        TableFormat::Ip => tables.write_ip(out),
    })?;

    if written.is_some() {
        let rules =
            count(ipv4.len() + ipv6.len() + patterns.map_or(0, |table| table.len()), "rule");
        let is_mixed = !ipv4.is_empty() && !ipv6.is_empty();
        let families = if is_mixed {
            format!(" ({} IPv4, {} IPv6)", ipv4.len(), ipv6.len())
        } else {
            String::new()
        };
        stderr::note(format_args!(
            "{} in, {rules} out{families}",
            count(routes.row_count(), "row")
        ));
    }
    Ok(())
}

/// Prints the differences, and returns whether there are any.
pub fn differ(args: &DiffArgs) -> Result<bool> {
    let is_one_stream = files::is_standard(&args.first) && files::is_standard(&args.second);
    ensure!(!is_one_stream, "only one of the tables can be standard input");
    let (first, second) = (read(&args.first, &args.table)?, read(&args.second, &args.table)?);
    let compare = if args.table.holes == Holes::Ignore {
        Compare::MatchedByFirst
    } else {
        Compare::Everything
    };
    let found = files::write(args.output.output.as_deref(), |out| {
        write_differences(out, &first, &second, compare)
    })?;
    match found {
        Some(0) => stderr::note("no difference"),
        Some(ranges) => {
            stderr::note(format_args!("the tables differ on {}", count(ranges, "range")))
        }
        None => {}
    }
    // A pipe can break only on a difference, since nothing else is written.
    Ok(found != Some(0))
}

fn read(path: &Path, args: &TableArgs) -> Result<Routes> {
    ensure!(
        args.holes == Holes::Drop || args.drop_label.is_none(),
        "--drop-label applies only to --holes drop"
    );
    let mut options = RouteOptions::default();
    options.on_conflict = args.on_conflict.into();
    options.drop_label =
        (args.holes == Holes::Drop).then(|| args.drop_label.clone().unwrap_or("drop".into()));
    options.label_column = match args.label_column {
        Some(number) => LabelColumn::Number(number.get()),
        None if args.no_labels => LabelColumn::Ignore,
        None => LabelColumn::AfterAddresses,
    };
    let routes = Routes::read(&files::read(path)?, &options)?;
    routes.warnings().iter().for_each(stderr::warning);
    Ok(routes)
}
