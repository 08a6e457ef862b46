use std::fmt;

use crate::place::{Place, printable};
use crate::problem::Remedy;

/// Something that was read in one way and could have been meant in another.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Warning {
    doubt: Doubt,
    /// What follows the message, for the first place.
    detail: String,
    remedies: Vec<Remedy>,
    file: String,
    first: Option<Place>,
    others: usize,
}

/// A kind of warning: its message, and the settings that settle it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Doubt(pub(crate) &'static str, pub(crate) &'static [Remedy]);

impl Warning {
    /// The first place that drew it, unless it is about the whole file.
    pub fn place(&self) -> Option<&Place> {
        self.first.as_ref()
    }

    /// The name of the file that drew it, unless arguments did.
    pub fn file(&self) -> Option<&str> {
        self.first.as_ref().map_or(Some(&self.file), Place::file)
    }

    /// The settings that settle it, one for each thing that the text can mean.
    pub fn remedies(&self) -> &[Remedy] {
        &self.remedies
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { doubt: Doubt(message, _), detail, file, first, others, .. } = self;
        let message = format!("{message}{detail}");
        match (first, others) {
            (None, _) => write!(f, "{file}: {message}"),
            (Some(place), 0) => write!(f, "{place}: {message}\n    {}", place.text()),
            (Some(place), _) => {
                write!(f, "{place} and {others} more: {message}\n    {}", place.text())
            }
        }
    }
}

/// One warning of each kind, at its first place.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Warnings(pub(crate) Vec<Warning>);

impl Warnings {
    pub(crate) fn at(&mut self, place: impl FnOnce() -> Place, doubt: Doubt) {
        self.offering(place, doubt, None);
    }

    /// Like [`at`](Self::at), with a remedy that depends on the file.
    pub(crate) fn offering(
        &mut self,
        place: impl FnOnce() -> Place,
        doubt: Doubt,
        own: Option<Remedy>,
    ) {
        self.naming(place, doubt, own, String::new);
    }

    /// Like [`at`](Self::at), with remedies and an end of the message that depend on the file.
    pub(crate) fn naming(
        &mut self,
        place: impl FnOnce() -> Place,
        doubt: Doubt,
        own: impl IntoIterator<Item = Remedy>,
        detail: impl FnOnce() -> String,
    ) {
        match self.0.iter_mut().find(|warning| warning.doubt == doubt) {
            Some(known) => known.others += 1,
            None => {
                let remedies = own.into_iter().chain(doubt.1.iter().copied()).collect();
                self.0.push(Warning {
                    doubt,
                    detail: printable(&detail()),
                    remedies,
                    file: String::new(),
                    first: Some(place()),
                    others: 0,
                })
            }
        }
    }

    /// The first warning of this kind.
    pub(crate) fn find(&self, doubt: Doubt) -> Option<&Warning> {
        self.0.iter().find(|warning| warning.doubt == doubt)
    }

    /// Adds a warning about a whole file. The `detail` must be printable, and may have several
    /// lines.
    pub(crate) fn in_file(&mut self, file: &str, doubt: Doubt, detail: String) {
        self.0.push(Warning {
            doubt,
            detail,
            remedies: doubt.1.into(),
            file: file.into(),
            first: None,
            others: 0,
        });
    }

    /// Adds the warnings of a later part of the same file, or of another file.
    pub(crate) fn append(&mut self, later: Self) {
        for warning in later.0 {
            let is_same = |known: &&mut Warning| {
                (known.doubt, known.file()) == (warning.doubt, warning.file())
            };
            match self.0.iter_mut().find(is_same) {
                Some(known) => known.others += warning.others + 1,
                None => self.0.push(warning),
            }
        }
    }
}
