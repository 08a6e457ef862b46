//! What a form makes of a file's start.

use super::reading::LabelSource;
use super::rows::Rows;
use crate::read::text::records::Chunk;
use crate::route::Placement;
use crate::warning::Warnings;
use crate::{Error, Form, Remedy};

/// Reads the rows of one file. It has no state, so that chunks can be read in any order.
pub(super) trait Reader<'a>: Sync {
    /// Reads the rows that start in `chunk`, and leaves it at the start of the next line. Each
    /// row's offset must be among the bytes that it passes, since that tells whose labels the row
    /// has.
    fn read(&self, chunk: &mut Chunk<'a>, rows: &mut Rows<'a>) -> Result<(), Error>;

    /// The ways out if two rows of the file conflict.
    fn on_conflict(&self) -> Vec<Remedy> {
        vec![Remedy::OnConflict]
    }
}

pub(super) struct Plan<'a> {
    pub(super) form: Form,
    pub(super) labels: LabelSource,
    /// The text that holds the rows.
    pub(super) body: Chunk<'a>,
    /// Whether a row can be told from the start of its line, so that the body may be divided.
    pub(super) is_divisible: bool,
    pub(super) reader: Box<dyn Reader<'a> + 'a>,
    /// What the start leaves open.
    pub(super) warnings: Warnings,
    pub(super) placement: Option<Placement>,
    /// The text that is not read, besides that above the body.
    pub(super) passed_over: Vec<&'a str>,
}

impl<'a> Plan<'a> {
    pub(super) fn new(
        form: Form,
        labels: LabelSource,
        body: Chunk<'a>,
        reader: impl Reader<'a> + 'a,
    ) -> Self {
        Self {
            form,
            labels,
            body,
            is_divisible: true,
            reader: Box::new(reader),
            warnings: Warnings::default(),
            placement: None,
            passed_over: Vec::new(),
        }
    }
}
