use crate::place::{Place, printable};
use crate::problem::{ErrorKind, Problem, Remedy};

/// Why text could not be read or written.
///
/// A message says how to mend the file. The settings that would read it as it is are the error's
/// [`remedies`](Self::remedies), for the caller to put into its own words.
///
/// ```
/// use tcam_formats::{ErrorKind, Form, Remedy, RouteOptions, Routes, Source};
///
/// let source = Source::read("saved", "add blocked 192.0.2.0/24".as_bytes())?;
/// let error = Routes::read(&source, &RouteOptions::default()).unwrap_err();
/// assert_eq!((error.kind(), error.remedies()), (ErrorKind::Form, &[Remedy::Form(Form::Scan)][..]));
/// assert_eq!(Routes::read(&source.with_form(Form::Scan), &RouteOptions::default())?.row_count(), 1);
/// # Ok::<(), tcam_formats::Error>(())
/// ```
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
    #[error("{place}: {problem}\n    {}", place.text())]
    Row { place: Place, problem: String },
    /// Two rows give some addresses different labels, and neither is narrower.
    #[error(
        "{first} and {second} give the same addresses different labels\n    {}\n    {}",
        first.text(), second.text()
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
    /// What it is about.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Read { .. } | Self::Write(_) => ErrorKind::Io,
            Self::File { .. } => ErrorKind::File,
            Self::Limit { .. } => ErrorKind::Limit,
            Self::Row { place, .. } => {
                place.fault.as_ref().map_or(ErrorKind::Syntax, |fault| fault.0)
            }
            Self::Conflict { .. } => ErrorKind::Conflict,
            Self::Name { .. } | Self::Unsuitable(_) => ErrorKind::Unsuitable,
        }
    }

    /// The row that it is about, or the first of two.
    pub fn place(&self) -> Option<&Place> {
        match self {
            Self::Row { place, .. } => Some(place),
            Self::Conflict { first, .. } => Some(first),
            _ => None,
        }
    }

    /// The settings that get past it, one for each thing that the text can mean.
    pub fn remedies(&self) -> &[Remedy] {
        self.place().and_then(|place| place.fault.as_ref()).map_or(&[], |fault| &fault.1)
    }

    pub(crate) fn limit(subject: impl ToString, limit: usize, unit: &'static str) -> Self {
        Self::Limit { subject: subject.to_string(), limit, unit }
    }

    pub(crate) fn conflict(mut first: Place, second: Place, remedies: Vec<Remedy>) -> Self {
        first.fault = Some(Box::new((ErrorKind::Conflict, remedies)));
        Self::Conflict { first: Box::new(first), second: Box::new(second) }
    }

    pub(crate) fn retain_remedies(&mut self, works: impl FnMut(&Remedy) -> bool) {
        if let Self::Row { place: Place { fault: Some(fault), .. }, .. } = self {
            fault.1.retain(works);
        }
    }
}

impl From<tcam_devices::Error> for Error {
    fn from(error: tcam_devices::Error) -> Self {
        match error {
            tcam_devices::Error::Name { name, problem } => Self::Name { name, problem },
            tcam_devices::Error::Write(error) => Self::Write(error),
            other => Self::Unsuitable(other.to_string()),
        }
    }
}

impl Place {
    pub(crate) fn error(mut self, problem: Problem) -> Error {
        self.fault = Some(Box::new((problem.kind, problem.remedies)));
        Error::Row { place: self, problem: printable(&problem.text) }
    }
}
