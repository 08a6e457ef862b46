use std::fmt;

use crate::Form;
use crate::read::account::Subject;

/// How a file was read: its form, and what was taken as the label. It displays as one line, which
/// lets a person see a wrong guess that no rule of the reader could.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reading {
    pub(super) file: String,
    pub(super) form: Form,
    pub(super) rows: usize,
    pub(super) labels: LabelSource,
    /// The further columns that join the label.
    pub(super) more_labels: Vec<usize>,
    /// The label of the first row.
    pub(super) example: Option<String>,
    /// The first address or number that is passed over without a warning, since the options or a
    /// header say what its column is.
    pub(super) passed_over: Option<(Subject, String)>,
    /// How many rows are passed over because they have no addresses.
    pub(super) skipped: usize,
    /// Whether the first row that matches wins, and not the narrowest.
    pub(super) is_ternary: bool,
}

/// What a form takes as the label.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum LabelSource {
    /// The rows have none.
    Absent,
    /// They may have one, but the options say to pass over it.
    Ignored,
    /// The column with this number, from 1.
    Column(usize),
    /// A part of the row that the form names.
    Part(&'static str),
}

impl LabelSource {
    pub(super) fn is_present(self) -> bool {
        matches!(self, Self::Column(_) | Self::Part(_))
    }
}

impl Reading {
    /// The name of the file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// Its form.
    pub fn form(&self) -> Form {
        self.form
    }

    /// The number of its rows of data.
    pub fn row_count(&self) -> usize {
        self.rows
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: read as {}", self.file, self.form)?;
        match self.labels {
            LabelSource::Absent => write!(f, ", without labels")?,
            LabelSource::Ignored => write!(f, ", with any labels ignored")?,
            LabelSource::Column(number) => {
                write!(f, "; the label is column {number}")?;
                self.more_labels.iter().try_for_each(|number| write!(f, " and {number}"))?;
            }
            LabelSource::Part(part) => write!(f, "; the label is {part}")?,
        }
        if let Some(name) = &self.example {
            write!(f, ", such as {name:?}")?;
        }
        if let Some((subject, first)) = &self.passed_over {
            let noun = if *subject == Subject::Numbers { "numbers" } else { "addresses" };
            write!(f, "; {noun} in other columns, such as {first}, are not read")?;
        }
        match self.skipped {
            0 => {}
            1 => write!(f, "; 1 row with an empty cell is passed over")?,
            rows => write!(f, "; {rows} rows with an empty cell are passed over")?,
        }
        if self.is_ternary {
            write!(f, "; the rules are ternary, and the first that matches wins")?;
        }
        Ok(())
    }
}
