//! `tcam follow`.

mod regions;
mod tables;

use std::io::{self, StdinLock, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum, ValueHint};
use tcam_formats::internal::{ChangeLines, ChangeWriter, Order};
use tcam_formats::{Error, IpOptions, Routes, Rules};

use self::tables::{AnyChange, Name, Tables};
use crate::files;
use crate::inputs::tables::{HoleArgs, ReadArgs, Reader};
use crate::output::OutputArgs;
use crate::routing::{self, RoutingArgs};
use crate::stderr::{self, count};

const EXCEPTIONS: &str = "a list with exceptions needs --holes drop";

#[derive(Debug, Args)]
pub struct FollowArgs {
    /// The table of prefixes to start from; its changes come on standard input
    #[arg(value_hint = ValueHint::FilePath)]
    table: PathBuf,
    /// What the device holds now: the output starts with the changes from that, and spares the
    /// routes of others
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    loaded: Option<PathBuf>,
    /// The first LINES of standard input are from before a restart: apply them before anything is
    /// written
    #[arg(long, value_name = "LINES")]
    replay: Option<u32>,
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

/// The files that a stream starts from.
struct Start {
    rules: Rules,
    /// The same as routes, if the output is commands.
    host: Option<Routes>,
    loaded: Option<Rules>,
}

/// The table, and the updates that are still to come.
struct Stream<'a> {
    args: &'a FollowArgs,
    lines: ChangeLines<StdinLock<'static>>,
    tables: Tables,
    writer: ChangeWriter,
    /// An empty table is a list or not as its first rule is.
    is_kind_known: bool,
    has_warned_of_drop: bool,
    updates: usize,
    changes: usize,
}

pub fn run(args: &FollowArgs) -> Result<()> {
    let options = args.routing.options(args.format == Format::Ip)?;
    let start = read(args)?;
    let mut stream = Stream::new(args, &start, options)?;
    stream.replay()?;
    let followed = OutputArgs::default().write(|out| {
        stream.write_start(out, start)?;
        stream.follow(out)
    })?;
    followed.context("the reader of the output is gone, so later updates would be lost")?;
    stderr::note(format_args!(
        "{} in, {} out, {} at the end",
        count(stream.updates, "update"),
        count(stream.changes, "change"),
        count(stream.tables.rule_count(), "rule")
    ));
    Ok(())
}

fn read(args: &FollowArgs) -> Result<Start> {
    ensure!(
        !files::is_standard(&args.table) && !args.loaded.as_deref().is_some_and(files::is_standard),
        "standard input has the changes, so the table must be a file"
    );
    let drop_label = args.holes.drop_label()?;
    let paths = [&args.table].into_iter().chain(&args.loaded);
    let reader = Reader::new(&args.read, drop_label.clone(), paths)?;
    let for_host = args.format == Format::Ip;
    let (rules, host) = reader.rules_and_routes(&args.table, for_host)?;
    let loaded = args.loaded.as_deref().map(|path| reader.loaded(path, for_host)).transpose()?;
    let is_list = rules.labels().is_list();
    ensure!(drop_label.is_some() || !is_list || !has_exceptions(&rules), EXCEPTIONS);
    args.holes.warn_if_all_matches(is_list);
    Ok(Start { rules, host, loaded })
}

impl<'a> Stream<'a> {
    fn new(args: &'a FollowArgs, start: &Start, options: IpOptions) -> Result<Self> {
        let Start { rules, host, loaded } = start;
        let drop_label = args.holes.drop_label()?;
        let holes = args.holes.policy(drop_label.as_deref().map(Name::from));
        let listing = loaded.as_ref().filter(|_| host.is_some());
        let foreign = listing.map(|loaded| loaded.foreign(&options, rules)).unwrap_or_default();
        let tables = Tables::new(rules, host.as_ref(), holes, foreign)?;
        let is_list = rules.labels().is_list();
        Ok(Self {
            args,
            lines: ChangeLines::new("<stdin>", io::stdin().lock(), rules),
            is_kind_known: tables.rule_count() > 0 || is_list,
            tables,
            writer: ChangeWriter { routes: host.is_some().then_some(options), drop_label, is_list },
            has_warned_of_drop: false,
            updates: 0,
            changes: 0,
        })
    }

    /// Applies the lines of `--replay`, whose changes are part of the start.
    fn replay(&mut self) -> Result<(), Error> {
        self.lines.end_after(Some(self.args.replay.unwrap_or(0)));
        while self.next(&mut io::sink())?.is_some() {}
        self.lines.end_after(None);
        Ok(())
    }

    /// Writes the changes from what is loaded to the table: all of them, or none if one cannot be
    /// written.
    fn write_start(&self, out: &mut dyn Write, start: Start) -> Result<(), Error> {
        let loaded = start.loaded.as_ref();
        if let Some((host, options)) = start.host.as_ref().zip(self.writer.routes.as_ref()) {
            let table = self.tables.networks()?;
            let foreign = self.writer.write_start(out, &table, (&start.rules, host), loaded)?;
            report_start(options, &start, foreign);
            return Ok(());
        }
        let mut text = Vec::new();
        for (prefix, label) in self.tables.changes_from(loaded, self.writer.is_list)? {
            self.writer.write(&mut text, &prefix, label.as_deref())?;
        }
        Ok(out.write_all(&text)?)
    }

    /// Answers each further update.
    fn follow(&mut self, out: &mut dyn Write) -> Result<(), Error> {
        while let Some(changes) = self.next(out)? {
            for (prefix, label) in &changes {
                self.writer.write(&mut *out, prefix, label.as_deref())?;
            }
            self.changes += changes.len();
        }
        Ok(())
    }

    /// Applies the next update, and returns its changes to the table. It flushes `out` before it
    /// waits for one.
    fn next(&mut self, out: &mut dyn Write) -> Result<Option<Vec<AnyChange>>, Error> {
        let Some((prefix, order)) = self.lines.next(|| out.flush())? else { return Ok(None) };
        let label = self.label(order).map_err(|problem| self.lines.refuse(problem))?;
        // A label that cannot be written is refused on its own line, and not when it first shows.
        let trial = self.writer.write(io::sink(), &prefix, label.as_deref());
        trial.map_err(|error| self.lines.refuse(error.to_string()))?;
        self.updates += 1;
        self.tables.update(prefix, label).map(Some).map_err(|problem| self.lines.refuse(problem))
    }

    /// The label that a line sets, if it suits the table.
    fn label(&mut self, order: Order) -> Result<Option<Name>, &'static str> {
        let name = match order {
            Order::Remove => return Ok(None),
            Order::Except => None,
            Order::Set(_) if self.args.read.ignores_labels() => Some(String::new()),
            Order::Set(name) => Some(name),
        };
        let has_label = name.as_ref().is_some_and(|name| !name.is_empty());
        if !std::mem::replace(&mut self.is_kind_known, true) {
            self.writer.is_list = !has_label;
        }
        if has_label && self.writer.is_list {
            return Err("the table is a list, and this line has a label");
        } else if !has_label && !self.writer.is_list {
            return Err("the table has labels, and this line has none");
        } else if has_label
            && name == self.writer.drop_label
            && !std::mem::replace(&mut self.has_warned_of_drop, true)
        {
            stderr::warning(
                "an update has the drop label, and so counts as a hole; if it means something else, pick another with --drop-label",
            );
        }
        Ok(Some(name.as_deref().or(self.writer.drop_label.as_deref()).ok_or(EXCEPTIONS)?.into()))
    }
}

/// Says what the first commands assume of the host.
fn report_start(options: &IpOptions, start: &Start, foreign: usize) {
    let own_table = start.host.as_ref().filter(|_| start.rules.is_listing_of(options));
    match start.loaded.as_ref().or(own_table.map(|_| &start.rules)) {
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
    // Only the main table has connected routes, which show that a listing is whole.
    let is_whole = |loaded: &Rules| loaded.has_connected_routes() || options.table.is_some();
    if let Some(host) = own_table {
        routing::warn_of_own_table(host, true);
    } else if !start.loaded.as_ref().is_some_and(is_whole) {
        if !start.rules.knows_host() {
            routing::warn_unless_metric(options);
        }
        routing::warn_of_new_prefixes();
    }
}

fn has_exceptions(rules: &Rules) -> bool {
    let networks = rules.networks().iter().map(|(_, label)| *label);
    let patterns = rules.patterns().into_iter().flatten().map(|rule| rule.label);
    networks.chain(patterns).any(|label| rules.labels().drop_label() == Some(label))
}
