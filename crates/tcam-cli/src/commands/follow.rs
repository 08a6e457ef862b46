//! `tcam follow`.

mod tables;

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum, ValueHint};
use tcam_formats::{ChangeLines, ChangeWriter, Error, IpOptions, Order, Rules};

use self::tables::{AnyChange, Name, Tables};
use crate::inputs::tables::{HoleArgs, ReadArgs, Reader};
use crate::routing::{self, RoutingArgs};
use crate::stderr::{self, count};
use crate::{files, output};

const EXCEPTIONS: &str = "a list with exceptions needs --holes drop";

#[derive(Debug, Args)]
pub struct FollowArgs {
    /// The table of prefixes to start from; its changes come on standard input
    #[arg(value_hint = ValueHint::FilePath)]
    table: PathBuf,
    /// What the device holds now, so that the output starts with the changes from that
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    loaded: Option<PathBuf>,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    holes: HoleArgs,
    /// The format of the changes to the compressed table
    #[arg(help_heading = "Output", long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    routing: RoutingArgs,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// `+ PREFIX LABEL` and `- PREFIX`
    Text,
    /// Commands for `ip -batch`, around the host's connected routes
    Ip,
}

pub fn run(args: &FollowArgs) -> Result<()> {
    ensure!(
        !files::is_standard(&args.table) && !args.loaded.as_deref().is_some_and(files::is_standard),
        "standard input has the changes, so the table must be a file"
    );
    let options = args.routing.options(args.format == Format::Ip)?;
    let drop_label = args.holes.drop_label()?;
    let reader =
        Reader::new(&args.read, drop_label.clone(), [&args.table].into_iter().chain(&args.loaded))?;
    let (rules, host) = reader.rules_and_routes(&args.table, args.format == Format::Ip)?;
    let loaded = args.loaded.as_deref().map(|path| reader.loaded(path)).transpose()?;
    let is_list = rules.labels().is_list();
    ensure!(drop_label.is_some() || !is_list || !has_exceptions(&rules), EXCEPTIONS);
    args.holes.warn_if_all_matches(is_list);

    let mut tables = Tables::new(
        &rules,
        host.as_ref(),
        args.holes.policy(drop_label.as_deref().map(Name::from)),
    )?;
    let mut writer =
        ChangeWriter { routes: host.is_some().then_some(options), drop_label, is_list };
    let mut lines = ChangeLines::new("<stdin>", io::stdin().lock(), &rules);
    // An empty table is a list or not as its first rule is.
    let mut is_kind_known = tables.rule_count() > 0 || is_list;
    let followed = output::write(None, |out| {
        match host.as_ref().zip(writer.routes.as_ref()) {
            Some((host, options)) => {
                let foreign = tables.write_routes(out, host, options, &rules, loaded.as_ref())?;
                report_start(args, options, &rules, loaded.as_ref(), foreign);
            }
            None => write_all(out, &writer, &tables.changes_from(loaded.as_ref(), is_list)?)?,
        }
        drop((rules, host, loaded));

        let mut updates = 0;
        let mut changes = 0;
        let mut has_warned = false;
        while let Some((prefix, mut order)) = lines.next(|| out.flush())? {
            if let Order::Set(name) = &mut order
                && args.read.ignores_labels()
            {
                name.clear();
            }
            if order != Order::Remove && !std::mem::replace(&mut is_kind_known, true) {
                writer.is_list = !matches!(&order, Order::Set(name) if !name.is_empty());
            }
            let label = label(order, &writer).map_err(|problem| lines.refuse(problem))?;
            if !writer.is_list
                && label.is_some()
                && label.as_deref() == writer.drop_label.as_deref()
                && !std::mem::replace(&mut has_warned, true)
            {
                stderr::warning(
                    "an update has the drop label, and so counts as a hole; if it means something else, pick another with --drop-label",
                );
            }
            // A label that cannot be written is refused on its own line, and not when it first shows.
            writer
                .write(io::sink(), &prefix, label.as_deref())
                .map_err(|error| lines.refuse(error.to_string()))?;
            let made = tables.update(prefix, label).map_err(|problem| lines.refuse(problem))?;
            made.iter().try_for_each(|(prefix, label)| {
                writer.write(&mut *out, prefix, label.as_deref())
            })?;
            updates += 1;
            changes += made.len();
        }
        Ok((updates, changes))
    })?;

    let (updates, changes) =
        followed.context("the reader of the output is gone, so later updates would be lost")?;
    stderr::note(format_args!(
        "{} in, {} out, {} at the end",
        count(updates, "update"),
        count(changes, "change"),
        count(tables.rule_count(), "rule")
    ));
    Ok(())
}

/// Says what the first commands assume of the host.
fn report_start(
    args: &FollowArgs,
    options: &IpOptions,
    table: &Rules,
    loaded: Option<&Rules>,
    foreign: usize,
) {
    let listing = loaded.or(Some(table).filter(|table| table.is_listing_of(options)));
    match listing {
        Some(listing) => routing::warn_of_dead_routes(listing),
        None => stderr::note(
            "note: this removes no route that is loaded already; after a restart, give those with --loaded",
        ),
    }
    if foreign > 0 {
        stderr::note(format_args!(
            "note: {} of another protocol or metric will be left alone",
            count(foreign, "loaded route")
        ));
    }
    if !table.knows_host() {
        args.routing.warn_unless_metric();
    }
}

fn has_exceptions(rules: &Rules) -> bool {
    let networks = rules.networks().iter().map(|(_, label)| *label);
    let patterns = rules.patterns().into_iter().flatten().map(|rule| rule.label);
    networks.chain(patterns).any(|label| rules.labels().drop_label() == Some(label))
}

/// The label that a line sets, if it suits the table.
fn label(order: Order, writer: &ChangeWriter) -> Result<Option<Name>, &'static str> {
    match (order, writer.is_list) {
        (Order::Remove, _) => Ok(None),
        (Order::Except, true) => Ok(Some(writer.drop_label.as_deref().ok_or(EXCEPTIONS)?.into())),
        (Order::Set(name), is_list) if name.is_empty() == is_list => Ok(Some(name.into())),
        (_, true) => Err("the table is a list, and this line has a label"),
        (_, false) => Err("the table has labels, and this line has none"),
    }
}

/// Writes all of the changes, or none if one cannot be.
fn write_all(
    out: &mut impl Write,
    writer: &ChangeWriter,
    changes: &[AnyChange],
) -> Result<(), Error> {
    let mut text = Vec::new();
    changes
        .iter()
        .try_for_each(|(prefix, label)| writer.write(&mut text, prefix, label.as_deref()))?;
    Ok(out.write_all(&text)?)
}
