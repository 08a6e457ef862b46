//! The JSON that this crate writes.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::rows::{Rows, Span};
use crate::Error;
use crate::error::Problem;
use crate::limits::LINES;

#[derive(Deserialize)]
struct Document<'a> {
    #[serde(borrow)]
    rules: Vec<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Rule {
    prefix: Option<String>,
    pattern: Option<String>,
    #[serde(default, alias = "target")]
    label: String,
}

pub(super) fn read(rows: &mut Rows) -> Result<(), Error> {
    let (name, text) = (rows.source.name(), rows.source.text());
    // A rule has at most two commas of its own, so this bounds the list before it is built.
    let too_many = || Error::limit(name, LINES, "rules");
    if memchr::memchr_iter(b',', text.as_bytes()).count() > 2 * LINES {
        return Err(too_many());
    }
    let document: Document = serde_json::from_str(text).map_err(|error| Error::File {
        file: name.into(),
        problem: format!("this is not the JSON that tcam writes ({error}); give the table as text"),
    })?;
    if document.rules.len() > LINES {
        return Err(too_many());
    }

    let (mut line, mut counted) = (1, 0);
    for rule in document.rules {
        let offset = rule.get().as_ptr().addr() - text.as_ptr().addr();
        line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..offset]).count() as u32;
        counted = offset;
        push(rows, line, rule.get())
            .map_err(|problem| crate::Place::new(name, line, rule.get()).error(problem))?;
    }
    Ok(())
}

fn push(rows: &mut Rows, line: u32, text: &str) -> Result<(), Problem> {
    let Rule { prefix, pattern, label } =
        serde_json::from_str(text).map_err(|error| error.to_string())?;
    let addresses = prefix.or(pattern).ok_or("the rule has no \"prefix\" and no \"pattern\"")?;
    rows.push(line, Span::parse(&addresses)?, label.into())
}
