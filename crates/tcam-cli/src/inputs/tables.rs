//! The tables of `compress`, `diff` and `update`.

use std::net::IpAddr;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use clap::{Args, ValueEnum, value_parser};
use tcam_formats::{
    Block, Error, Form, LabelColumn, Labels, Reading, Remedy, RouteOptions, Routes, Rules, Source,
    TernaryRules, Warning, limits,
};

use super::{advice, positive};
use crate::{files, stderr};

#[derive(Debug, Args)]
pub struct ReadArgs {
    /// The form of the files, or as FORM=FILE of one [default: what each file's start shows]
    #[arg(help_heading = "Reading", long, value_name = "FORM", value_parser = given_form, long_help = forms_help())]
    input: Vec<GivenForm>,
    /// Take the label from column N, counted from 1, or join several [default: the first after the
    /// addresses]
    #[arg(help_heading = "Reading", long, value_name = "N[,M]", value_delimiter = ',', value_parser = positive)]
    label_column: Vec<NonZeroUsize>,
    /// Take the addresses from column N, and pass over the columns before it
    #[arg(help_heading = "Reading", long, value_name = "N", value_parser = positive)]
    address_column: Option<NonZeroUsize>,
    /// Leave the addresses of a row with an empty label unmatched
    #[arg(help_heading = "Reading", long, conflicts_with = "no_labels")]
    empty_is_hole: bool,
    /// Pass over the rows whose address or value is empty
    #[arg(help_heading = "Reading", long)]
    skip_empty: bool,
    /// Refuse a file that has fewer rows, as after a failed download
    #[arg(help_heading = "Reading", long, value_name = "N")]
    min_rows: Option<usize>,
    /// With --input scan: read only the lines that contain TEXT
    #[arg(
        help_heading = "Reading",
        long = "match",
        value_name = "TEXT",
        allow_hyphen_values = true
    )]
    matching: Option<String>,
    /// Ignore all labels, and treat the files as plain lists of addresses
    #[arg(help_heading = "Reading", long, conflicts_with = "label_column")]
    no_labels: bool,
    /// Which row wins where two give the same addresses different labels
    #[arg(help_heading = "Reading", long, default_value = "error")]
    on_conflict: OnConflict,
    /// In the output of `bgpdump -m`: read only the routes of this peer
    #[arg(help_heading = "Reading", long, value_name = "ADDRESS")]
    peer: Option<IpAddr>,
}

#[derive(Debug, Args)]
pub struct FieldArgs {
    /// The files hold values of a W-bit field, such as 443, 0x1bb or 1000-1999, and no IP addresses
    #[arg(help_heading = "Reading", long, short, value_name = "W", value_parser = value_parser!(u32).range(..=i64::from(limits::WIDTH)))]
    pub width: Option<u32>,
}

#[derive(Debug, Args)]
pub struct HoleArgs {
    /// What may become of the addresses that no input rule matches
    #[arg(help_heading = "Holes", long, default_value = "keep")]
    pub holes: Holes,
    /// With --holes drop: the label that stands for no match [default: drop]
    #[arg(help_heading = "Holes", long, value_name = "LABEL", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    drop_label: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Holes {
    /// They stay unmatched
    Keep,
    /// They stay unmatched or get the label `drop`, which in a list makes exceptions
    Drop,
    /// They may get any label
    Ignore,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum OnConflict {
    Error,
    First,
    Last,
}

#[derive(Debug, Clone)]
struct GivenForm {
    form: Form,
    file: Option<PathBuf>,
}

fn given_form(text: &str) -> Result<GivenForm, String> {
    let (name, file) =
        text.split_once('=').map_or((text, None), |(name, file)| (name, Some(file.into())));
    let form = Form::ALL.iter().find(|form| form.name() == name).copied();
    let names = || Vec::from_iter(Form::ALL.iter().map(|form| form.name())).join(", ");
    Ok(GivenForm { form: form.ok_or_else(|| format!("the forms are {}", names()))?, file })
}

fn forms_help() -> String {
    let forms = String::from_iter(
        Form::ALL.iter().map(|form| format!("\n- {form}: {}", form.description())),
    );
    format!(
        "The form of the files, or as FORM=FILE of one [default: what each file's start shows]\n{forms}"
    )
}

impl ReadArgs {
    pub fn ignores_labels(&self) -> bool {
        self.no_labels
    }
}

impl HoleArgs {
    pub fn warn_if_all_matches(&self, is_list: bool) {
        if self.holes == Holes::Ignore && is_list {
            stderr::warning(
                "--holes ignore lets a list without labels match every address that is not excluded; leave it out to match only the list",
            );
        }
    }

    /// The label that stands for no match, if there is one.
    pub fn drop_label(&self) -> Result<Option<String>> {
        let has_drop_rules = self.holes == Holes::Drop;
        ensure!(
            has_drop_rules || self.drop_label.is_none(),
            "--drop-label applies only to --holes drop"
        );
        Ok(has_drop_rules.then(|| self.drop_label.clone().unwrap_or("drop".into())))
    }

    pub fn policy<L>(&self, drop: Option<L>) -> tcam_ortc::Holes<L> {
        match (drop, self.holes) {
            (Some(drop), _) => tcam_ortc::Holes::Drop(drop),
            (None, Holes::Ignore) => tcam_ortc::Holes::Ignore,
            (None, _) => tcam_ortc::Holes::Keep,
        }
    }
}

/// A table in which the narrowest row wins, or a ternary list, in which the first does.
pub enum AnyTable {
    Prefixes(Routes),
    Ternary(TernaryRules),
}

impl AnyTable {
    pub fn labels(&self) -> &Labels {
        match self {
            Self::Prefixes(routes) => routes.labels(),
            Self::Ternary(rules) => rules.labels(),
        }
    }

    fn readings(&self) -> &[Reading] {
        match self {
            Self::Prefixes(routes) => routes.readings(),
            Self::Ternary(rules) => rules.readings(),
        }
    }

    pub fn row_count(&self) -> usize {
        self.readings().iter().map(Reading::row_count).sum()
    }

    /// The bits of its patterns or values, unless it has IP addresses.
    pub fn width(&self) -> Option<u32> {
        match self {
            Self::Prefixes(routes) => Some(routes.patterns()?.width().bits()),
            Self::Ternary(rules) => Some(rules.patterns()?.width().bits()),
        }
    }

    /// The table of a reader that took no ternary list.
    pub fn into_prefixes(self) -> Routes {
        let Self::Prefixes(routes) = self else { unreachable!("a ternary list was refused") };
        routes
    }

    pub fn into_ternary(self) -> TernaryRules {
        match self {
            Self::Prefixes(routes) => TernaryRules::from(&routes),
            Self::Ternary(rules) => rules,
        }
    }
}

/// One kind of address in a table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Ipv4,
    Ipv6,
    Patterns,
    /// The values of `--width`.
    Field,
}

impl Family {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ipv4 => "IPv4",
            Self::Ipv6 => "IPv6",
            Self::Patterns => "patterns",
            Self::Field => "field",
        }
    }

    /// All its addresses, if they are those of IP.
    pub fn block(self) -> Option<Block> {
        match self {
            Self::Ipv4 => Some(Block::IPV4),
            Self::Ipv6 => Some(Block::IPV6),
            Self::Patterns | Self::Field => None,
        }
    }
}

/// Reads the files of one command, and says what it finds in terms of the flags.
pub struct Reader<'a> {
    args: &'a ReadArgs,
    paths: Vec<&'a Path>,
    options: RouteOptions,
}

impl<'a> Reader<'a> {
    /// `paths` are all the files that the command will read.
    pub fn new(
        args: &'a ReadArgs,
        drop_label: Option<String>,
        paths: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<Self> {
        let paths = Vec::from_iter(paths);
        files::check_streams(paths.iter().copied())?;
        let paths = Vec::from_iter(paths.into_iter().map(PathBuf::as_path));
        let for_all = args.input.iter().filter(|given| given.file.is_none()).count();
        ensure!(
            for_all <= 1,
            "give one --input FORM for all files, and --input FORM=FILE for the others"
        );
        for file in args.input.iter().filter_map(|given| given.file.as_deref()) {
            ensure!(
                paths.contains(&file),
                "--input names {}, which is not among the files",
                file.display()
            );
        }

        let mut options = RouteOptions::default();
        options.drop_label = drop_label;
        options.peer = args.peer;
        options.on_conflict = match args.on_conflict {
            OnConflict::Error => tcam_formats::OnConflict::Error,
            OnConflict::First => tcam_formats::OnConflict::First,
            OnConflict::Last => tcam_formats::OnConflict::Last,
        };
        options.label_column = match args.label_column.first() {
            Some(number) => LabelColumn::Number(number.get()),
            None if args.no_labels => LabelColumn::Ignore,
            None => LabelColumn::AfterAddresses,
        };
        options.more_label_columns =
            args.label_column.iter().skip(1).map(|number| number.get()).collect();
        options.address_column = args.address_column.map(NonZeroUsize::get);
        options.empty_is_hole = args.empty_is_hole;
        options.skip_empty = args.skip_empty;
        options.matching.clone_from(&args.matching);
        ensure!(
            args.matching.is_none() || args.input.iter().any(|given| given.form == Form::Scan),
            "--match applies only to --input scan"
        );
        Ok(Self { args, paths, options })
    }

    /// Reads the files as the values of a field, if `args` say so.
    pub fn with_field(mut self, args: &FieldArgs) -> Self {
        self.options.width = args.width;
        self
    }

    fn form(&self, file: Option<&Path>) -> Option<Form> {
        self.args.input.iter().rfind(|given| given.file.as_deref() == file).map(|given| given.form)
    }

    fn source(&self, path: &Path) -> Result<Source> {
        let form = self.form(Some(path)).or(self.form(None));
        Ok(form.into_iter().fold(files::read(path)?, Source::with_form))
    }

    /// The files as one table or, if the command `takes_ternary`, one file as a ternary list.
    pub fn table(&self, paths: &[PathBuf], takes_ternary: bool) -> Result<AnyTable> {
        let sources = paths.iter().map(|path| self.source(path)).collect::<Result<Vec<_>>>()?;
        let outcome = Routes::read_merged(&sources, &self.options);
        let table = self.accept(outcome, &sources, &self.options, takes_ternary)?;
        self.check_rows(table.readings())?;
        Ok(table)
    }

    fn check_rows(&self, readings: &[Reading]) -> Result<()> {
        let fewest = self.args.min_rows.unwrap_or(0);
        for reading in readings {
            let rows = stderr::count(reading.row_count(), "row");
            ensure!(
                reading.row_count() >= fewest,
                "{} has {rows}, and --min-rows is {fewest}",
                reading.file()
            );
        }
        Ok(())
    }

    /// Reports on the `outcome` of reading the `sources` as prefixes. If they have ternary rules
    /// and the command `takes_ternary`, it reads them again.
    fn accept(
        &self,
        outcome: Result<Routes, Error>,
        sources: &[Source],
        options: &RouteOptions,
        takes_ternary: bool,
    ) -> Result<AnyTable> {
        match (outcome, sources) {
            (Ok(routes), _) => {
                self.report(routes.warnings(), routes.readings());
                Ok(AnyTable::Prefixes(routes))
            }
            (Err(error), _) if !takes_ternary || !error.remedies().contains(&Remedy::Ternary) => {
                Err(self.explain(error))
            }
            (Err(_), [source]) => {
                let rules =
                    TernaryRules::read(source, options).map_err(|error| self.explain(error))?;
                self.report(rules.warnings(), rules.readings());
                Ok(AnyTable::Ternary(rules))
            }
            (Err(error), _) => Err(anyhow!(
                "{error}\n  the order of a ternary list matters, so it must be the only file; join the files in the order that you mean"
            )),
        }
    }

    /// The rules of a file, as they are written.
    pub fn rules(&self, path: &Path) -> Result<Rules> {
        Ok(self.rules_and_routes(path, false)?.0)
    }

    /// The rules of a file and, if it is `for_host`, its routes.
    pub fn rules_and_routes(&self, path: &Path, for_host: bool) -> Result<(Rules, Option<Routes>)> {
        let source = self.source(path)?;
        let rules = Rules::read(&source, &self.options).map_err(|error| match error.remedies() {
            [Remedy::Ternary] => anyhow!(
                "{error}\n  changes are for prefixes, which have no order; load a ternary list as a whole"
            ),
            _ => self.explain(error),
        })?;
        self.report(rules.warnings(), std::slice::from_ref(rules.reading()));
        self.check_rows(std::slice::from_ref(rules.reading()))?;
        let routes = for_host.then(|| Routes::read(&source, &self.options)).transpose();
        Ok((rules, routes.map_err(|error| self.explain(error))?))
    }

    /// The rules that a device holds. They are as `tcam` or `ip` wrote them, so the flags that say
    /// how to read a table do not apply.
    pub fn loaded(&self, path: &Path, for_host: bool) -> Result<Rules> {
        let mut options = RouteOptions::default();
        options.drop_label.clone_from(&self.options.drop_label);
        // A host may have several routes at one metric, and commands take account of them all.
        options.on_conflict = match self.options.on_conflict {
            tcam_formats::OnConflict::Error if for_host => tcam_formats::OnConflict::First,
            given => given,
        };
        let source = self.form(Some(path)).into_iter().fold(files::read(path)?, Source::with_form);
        let rules = Rules::read(&source, &options).map_err(|error| self.explain(error))?;
        // An empty device is no surprise, and that is the one warning without a place.
        let warnings = Vec::from_iter(
            rules.warnings().iter().filter(|warning| warning.place().is_some()).cloned(),
        );
        self.report(&warnings, &[]);
        Ok(rules)
    }

    /// The addresses of a file to exclude.
    ///
    /// Such a file is seldom of the table's kind. So the form for all files applies to it only if
    /// its own start leaves that form open.
    pub fn excluded(&self, path: &Path, takes_ternary: bool) -> Result<AnyTable> {
        let mut options = self.options.clone();
        options.label_column = LabelColumn::Ignore;
        options.drop_label = None;
        // What picks a part of the table must not make an exclusion smaller.
        options.matching = None;
        options.address_column = None;
        options.empty_is_hole = false;
        let mut source =
            self.form(Some(path)).into_iter().fold(files::read(path)?, Source::with_form);
        let mut outcome = Routes::read(&source, &options);
        if let Some(form) = self.form(None).filter(|_| self.form(Some(path)).is_none()) {
            let offers = |remedies: &[Remedy]| remedies.contains(&Remedy::Form(form));
            let is_open = match &outcome {
                Ok(routes) => routes.warnings().iter().any(|warning| offers(warning.remedies())),
                Err(error) => offers(error.remedies()),
            };
            if is_open {
                source = source.with_form(form);
                outcome = Routes::read(&source, &options);
            }
        }
        self.accept(outcome, &[source], &options, takes_ternary)
    }

    fn report(&self, warnings: &[Warning], readings: &[Reading]) {
        for warning in warnings {
            stderr::warning(format_args!(
                "{warning}{}",
                self.advice(warning.remedies(), warning.file())
            ));
        }
        readings.iter().for_each(stderr::note);
    }

    fn explain(&self, error: Error) -> anyhow::Error {
        match error.place() {
            Some(place) => anyhow!("{error}{}", self.advice(error.remedies(), place.file())),
            None => error.into(),
        }
    }

    fn advice(&self, remedies: &[Remedy], name: Option<&str>) -> String {
        let path = self.paths.iter().find(|path| Some(&*files::name(path)) == name);
        let path = path.filter(|_| self.paths.len() > 1).map(|path| path.display().to_string());
        advice::lines(remedies, path.as_deref())
    }
}
