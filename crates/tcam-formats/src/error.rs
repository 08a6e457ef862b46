use std::fmt;

/// Why text could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message names its fields")]
pub enum Error {
    /// The file could not be read, or not unzipped.
    #[error("cannot read {file}")]
    Read { file: String, source: std::io::Error },
    /// The file as a whole cannot be used.
    #[error("{file}: {problem}")]
    File { file: String, problem: String },
    /// One of the [`limits`](crate::limits) is exceeded.
    #[error("{subject}: over the limit of {limit} {unit}")]
    Limit { subject: String, limit: usize, unit: &'static str },
    /// A row or an argument is malformed.
    #[error("{place}: {problem}\n    {}", place.text)]
    Row { place: Place, problem: String },
    /// Two rows give some addresses different labels, and neither is narrower.
    #[error(
        "{first} and {second} give the same addresses different labels; \
         choose with --on-conflict first or last\n    {}\n    {}", first.text, second.text
    )]
    Conflict { first: Box<Place>, second: Box<Place> },
    /// A name cannot be written in the format.
    #[error("{name:?} {problem}")]
    Name { name: String, problem: &'static str },
    /// The values do not go together, or not in this format.
    #[error("{0}")]
    Unsuitable(String),
    /// The output could not be written.
    #[error(transparent)]
    Write(#[from] std::io::Error),
}

impl Error {
    pub(crate) fn limit(subject: impl ToString, limit: usize, unit: &'static str) -> Self {
        Self::Limit { subject: subject.to_string(), limit, unit }
    }
}

/// What is wrong with a row, and the way out. The reader adds the [`Place`].
pub(crate) type Problem = String;

/// A line of a file, which displays as `file:line`, or one of a list of arguments.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Place {
    file: Option<String>,
    line: u32,
    text: String,
}

impl Place {
    pub(crate) fn new(file: &str, line: u32, text: &str) -> Self {
        Self { file: Some(file.into()), line, text: printable(text) }
    }

    pub(crate) fn argument(number: u32, text: &str) -> Self {
        Self { file: None, line: number, text: printable(text) }
    }

    /// The name of the file, unless this is an argument.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// What stands there, shortened and without control characters.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The number of the line or argument, from 1.
    pub fn line(&self) -> u32 {
        self.line
    }

    pub(crate) fn error(self, problem: impl AsRef<str>) -> Error {
        Error::Row { place: self, problem: printable(problem.as_ref()) }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.file {
            Some(file) => write!(f, "{file}:{}", self.line),
            None => write!(f, "argument {}", self.line),
        }
    }
}

/// Text that is safe to show on a terminal: short, and without control characters.
fn printable(text: &str) -> String {
    const ENDS: usize = 120;
    let length = text.chars().count();
    let shown = text.chars().enumerate().filter_map(|(at, symbol)| match symbol {
        _ if at > ENDS && at + ENDS < length => (at == ENDS + 1).then_some('…'),
        '\t' => Some(symbol),
        _ if symbol.is_control() => Some('�'),
        _ => Some(symbol),
    });
    shown.collect()
}

/// Something that was read in one way and could have been meant in another.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Warning {
    message: &'static str,
    file: String,
    first: Option<Place>,
    others: usize,
}

impl Warning {
    /// The first place that drew it, unless it is about the whole file.
    pub fn place(&self) -> Option<&Place> {
        self.first.as_ref()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { message, file, first, others } = self;
        match (first, others) {
            (None, _) => write!(f, "{file}: {message}"),
            (Some(place), 0) => write!(f, "{place}: {message}\n    {}", place.text),
            (Some(place), _) => {
                write!(f, "{place} and {others} more: {message}\n    {}", place.text)
            }
        }
    }
}

/// One warning of each kind, at its first place.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Warnings(pub(crate) Vec<Warning>);

impl Warnings {
    pub(crate) fn at(&mut self, place: impl FnOnce() -> Place, message: &'static str) {
        match self.0.iter_mut().find(|warning| warning.message == message) {
            Some(known) => known.others += 1,
            None => {
                let place = place();
                self.0.push(Warning {
                    message,
                    file: String::new(),
                    first: Some(place),
                    others: 0,
                });
            }
        }
    }

    pub(crate) fn in_file(&mut self, file: &str, message: &'static str) {
        self.0.push(Warning { message, file: file.into(), first: None, others: 0 });
    }
}
