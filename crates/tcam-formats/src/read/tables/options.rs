use std::borrow::Cow;
use std::net::IpAddr;

use tcam_core::{BigUint, Width};

use crate::read::account::Subject;

/// Which row wins where two give the same addresses different labels and neither is narrower.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OnConflict {
    /// Neither: reading fails.
    #[default]
    Error,
    /// The one that comes first in the file.
    First,
    /// The one that comes last.
    Last,
}

/// The column that holds a row's label.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LabelColumn {
    /// The first one after the addresses.
    #[default]
    AfterAddresses,
    /// The one with this number, counted from 1 at the start of the row.
    Number(usize),
    /// None: the file is a plain list of addresses.
    Ignore,
}

/// How [`Routes::read`](crate::Routes::read) reads. Start from the default and set fields.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct RouteOptions {
    /// Which of two conflicting rows wins.
    pub on_conflict: OnConflict,
    /// Where the label is.
    pub label_column: LabelColumn,
    /// With [`LabelColumn::Number`], further columns that join the label, each after a space.
    pub more_label_columns: Vec<usize>,
    /// A row whose label is empty takes its addresses out of the table, and is no error.
    pub empty_is_hole: bool,
    /// The addresses are in the column with this number, from 1, and the columns before it are not
    /// read.
    pub address_column: Option<usize>,
    /// In a [scan](crate::Form::Scan), only the lines that contain this text are read. A line that
    /// starts with an address goes with the last line above it that starts with a word.
    pub matching: Option<String>,
    /// A label that means no match, for [`Labels::drop_label`](crate::Labels::drop_label). A row
    /// that has it draws a warning. In a list, it marks the exceptions.
    pub drop_label: Option<String>,
    /// In a [BGP dump](crate::Form::Bgpdump), the one peer whose routes are read.
    pub peer: Option<IpAddr>,
    /// The files hold the values of a field of this many bits, such as ports, and no IP addresses.
    /// They are read into [`Routes::patterns`](crate::Routes::patterns).
    pub width: Option<u32>,
    /// A row whose cell for the addresses or the values is empty is passed over, and is no error.
    pub skip_empty: bool,
}

impl RouteOptions {
    /// The label of a row: its `first` part, and the `cell` in each of the further columns that is
    /// not empty.
    pub(super) fn joined<'a, 'c>(
        &self,
        mut first: Cow<'a, str>,
        cell: impl Fn(usize) -> &'c str,
    ) -> Cow<'a, str> {
        for more in self
            .more_label_columns
            .iter()
            .map(|&number| cell(number))
            .filter(|more| !more.is_empty())
        {
            let gap = if first.is_empty() { "" } else { " " };
            first.to_mut().extend([gap, more]);
        }
        first
    }

    /// What must not get lost in the files.
    pub(super) fn subject(&self) -> Subject {
        if self.width.is_some() { Subject::Numbers } else { Subject::Addresses }
    }

    /// The width of the field, if the files hold values.
    pub(super) fn field(&self) -> Option<Width<BigUint>> {
        Width::new(self.width?).ok()
    }
}
