//! Trade-offs as a table of columns, which is written as text, JSON or CSV, and as a picture.

pub mod curve;
pub mod fit;

use std::io::Write;

use clap::ValueEnum;
use serde::{Serialize, Serializer};
use tcam_core::internal::readable::percent;
use tcam_formats::Error;
use tcam_formats::internal::write_json_list;
use tcam_pictures::Plot;

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Csv,
    /// A picture
    Svg,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Cell {
    Count(usize),
    Share(f64),
    Flag(bool),
    Text(String),
}

struct Column {
    /// Its name in JSON and CSV. It is empty if only the text has the column.
    key: &'static str,
    /// Its heading in the text, where it sets the width. It is empty if the text has no such
    /// column.
    title: String,
    cells: Vec<Cell>,
}

/// Columns of the same length.
#[derive(Default)]
pub struct Columns(Vec<Column>);

impl Columns {
    pub fn add(&mut self, key: &'static str, title: &str, cells: impl IntoIterator<Item = Cell>) {
        self.0.push(Column { key, title: title.into(), cells: Vec::from_iter(cells) });
    }

    fn rows(&self) -> std::ops::Range<usize> {
        0..self.0[0].cells.len()
    }

    fn keyed(&self) -> impl Iterator<Item = &Column> {
        self.0.iter().filter(|column| !column.key.is_empty())
    }

    fn write_text(&self, out: &mut dyn Write) -> Result<(), Error> {
        let titled = || self.0.iter().filter(|column| !column.title.is_empty());
        writeln!(out, "{}", Vec::from_iter(titled().map(|column| &*column.title)).join("  "))?;
        for row in self.rows() {
            let cells = titled().map(|Column { title, cells, .. }| {
                format!("{:>1$}", cells[row].text(percent), title.len())
            });
            writeln!(out, "{}", Vec::from_iter(cells).join("  "))?;
        }
        Ok(())
    }

    fn write_csv(&self, out: &mut dyn Write) -> Result<(), Error> {
        writeln!(out, "{}", Vec::from_iter(self.keyed().map(|column| column.key)).join(","))?;
        for row in self.rows() {
            let cells = self.keyed().map(|own| own.cells[row].text(|share| format!("{share:?}")));
            writeln!(out, "{}", Vec::from_iter(cells).join(","))?;
        }
        Ok(())
    }

    /// Writes the last `key` of a JSON object, with an object for each row, and ends the whole.
    pub fn finish_json(&self, out: &mut dyn Write, key: &str) -> Result<(), Error> {
        struct Row<'a>(&'a Columns, usize);
        impl Serialize for Row<'_> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_map(self.0.keyed().map(|own| (own.key, &own.cells[self.1])))
            }
        }
        write_json_list(out, key, self.rows().map(|row| Row(self, row)))?;
        Ok(writeln!(out, "\n}}")?)
    }
}

impl Cell {
    fn text(&self, show_share: fn(f64) -> String) -> String {
        match self {
            Self::Count(count) => count.to_string(),
            Self::Share(share) => show_share(*share),
            Self::Flag(flag) => flag.to_string(),
            Self::Text(text) => text.clone(),
        }
    }
}

/// A trade-off, ready to be written.
pub struct Report {
    /// The bits of its tables, if all have the same.
    pub width: Option<u32>,
    pub columns: Columns,
    pub plot: Plot,
}

impl Report {
    pub fn write(&self, out: &mut dyn Write, format: Format) -> Result<(), Error> {
        match format {
            Format::Text => self.columns.write_text(out),
            Format::Csv => self.columns.write_csv(out),
            Format::Svg => Ok(self.plot.write(out)?),
            Format::Json => {
                writeln!(out, "{{")?;
                if let Some(width) = self.width {
                    writeln!(out, "  \"width\": {width},")?;
                }
                self.columns.finish_json(out, "curve")
            }
        }
    }
}
