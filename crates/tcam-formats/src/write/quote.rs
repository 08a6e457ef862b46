//! Keeping a name one piece of text in each format.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::Error;
use crate::read::text::is_altered;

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
pub(crate) fn needs_quotes(name: &str) -> bool {
    name.is_empty() || name.contains('#') || name.trim() != name
}

/// Writes `"key": [...]` with one item on each line.
///
/// # Errors
/// If writing fails.
pub fn write_json_list(
    out: &mut dyn Write,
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
