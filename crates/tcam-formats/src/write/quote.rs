//! Keeping a name one piece of text in each format.

use std::borrow::Cow;
use std::io::{self, Write};

use csv::{QuoteStyle, WriterBuilder};

use crate::Error;
use crate::read::text::is_altered;
use crate::spreadsheet::guard;

/// Refuses a name that text and CSV would not give back as it is.
pub(crate) fn check_name(name: &str) -> Result<(), Error> {
    let problem = if name.is_empty() {
        "is empty, which reads back as no name"
    } else if name.contains(is_altered) {
        "has a character that only JSON keeps, such as a no-break space or a carriage return"
    } else {
        return Ok(());
    };
    Err(Error::Name { name: name.into(), problem })
}

/// A name as a field after a tab, quoted if the reader would otherwise change it.
pub(crate) fn field(name: &str) -> Cow<'_, str> {
    if needs_quotes(name) || name.contains(['"', '\t', '\n', '\r']) || name.starts_with([',', ';'])
    {
        format!("\"{}\"", name.replace('"', "\"\"")).into()
    } else {
        name.into()
    }
}

/// Whether a name could pass for padding or a comment.
fn needs_quotes(name: &str) -> bool {
    name.is_empty() || name.contains('#') || name.trim() != name
}

/// Writes CSV under a header of one or two columns.
pub(crate) fn write_csv<'a>(
    out: impl Write,
    header: &[&str],
    rows: impl Iterator<Item = (String, &'a str)> + Clone,
) -> io::Result<()> {
    let is_delicate = |(addresses, name): (String, &str)| {
        addresses.is_empty() || header.len() > 1 && needs_quotes(name)
    };
    let style =
        if rows.clone().any(is_delicate) { QuoteStyle::Always } else { QuoteStyle::Necessary };
    let mut csv = WriterBuilder::new().quote_style(style).from_writer(out);
    let keep_kind = |error: csv::Error| match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    };
    csv.write_record(header).map_err(keep_kind)?;
    for (addresses, name) in rows {
        csv.write_record(&[&addresses, &*guard(name)][..header.len()]).map_err(keep_kind)?;
    }
    csv.flush()
}

/// Writes `"key": [...]` with one item on each line.
///
/// # Errors
/// If writing fails.
pub fn write_json_list(
    out: &mut impl Write,
    key: &str,
    items: impl Iterator<Item = impl serde::Serialize>,
) -> io::Result<()> {
    write!(out, "  \"{key}\": [")?;
    for (index, item) in items.enumerate() {
        out.write_all(if index == 0 { b"\n    " } else { b",\n    " })?;
        serde_json::to_writer(&mut *out, &item)?;
    }
    out.write_all(b"\n  ]")
}
