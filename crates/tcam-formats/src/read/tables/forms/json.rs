//! The JSON that this crate writes.

use serde::Deserialize;
use serde_json::value::RawValue;

use tcam_core::internal::SharedSort;

use crate::limits::LINES;
use crate::problem::{ErrorKind, Problem};
use crate::read::tables::plan::{Plan, Reader};
use crate::read::tables::reading::LabelSource;
use crate::read::tables::rows::Rows;
use crate::read::tables::span::{Span, is_pattern};
use crate::read::tables::start::Start;
use crate::read::text::records::Chunk;
use crate::{Error, Form};

#[derive(Deserialize)]
struct Document<'a> {
    #[serde(borrow)]
    rules: Vec<&'a RawValue>,
    /// The targets of a split, whose names may be addresses.
    targets: Option<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Rule<'a> {
    prefix: Option<String>,
    pattern: Option<String>,
    #[serde(default, alias = "target")]
    label: String,
    #[serde(default)]
    exception: bool,
    // These three say again what the pattern does.
    #[serde(borrow)]
    value: Option<&'a RawValue>,
    mask: Option<&'a RawValue>,
    priority: Option<&'a RawValue>,
}

/// Any JSON is taken for this form, so that its refusal can say what it is.
pub(super) fn fits(start: &Start) -> bool {
    let text = start.source.text().trim_start();
    // `{ 80, 443 }` is a list.
    let is_key = |rest: &str| {
        !rest.trim_start().starts_with(|next: char| next.is_ascii_hexdigit() || ":!".contains(next))
    };
    text.strip_prefix('{').is_some_and(is_key)
        || text.strip_prefix('[').is_some_and(|list| list.trim_start().starts_with(['{', '"']))
}

pub(super) fn plan<'a>(start: &Start<'a>) -> Result<Plan<'a>, Error> {
    let source = start.source;
    let text = start.source.text();
    // This bounds the list before it is built. A rule of IP addresses has at most two commas, and
    // one with more is so long that the limit on a file's bytes comes first.
    if memchr::memchr_iter(b',', text.as_bytes()).count() > 2 * LINES {
        return Err(Error::limit(source.name(), LINES, "rules"));
    }
    let Document { rules, targets } = serde_json::from_str(text).map_err(|error| {
        let problem = format!("this is not the JSON that tcam writes ({error})");
        // A scan of a damaged table would lose its labels and its missing rules.
        if error.is_data() && !text.contains("\"rules\"") {
            let place = source.place(source.offset(text.trim_start()));
            place.error(ErrorKind::Form.because(problem).or_as(&[Form::Scan]))
        } else {
            Error::File { file: source.name().into(), problem }
        }
    })?;
    let first = rules.first().and_then(|rule| serde_json::from_str::<Rule>(rule.get()).ok());
    let labels = match first.is_some_and(|rule| !rule.label.is_empty()) {
        true => LabelSource::Part("that of each rule"),
        false => LabelSource::Absent,
    };
    let span = |value: &RawValue| {
        source.offset(value.get())..source.offset(value.get()) + value.get().len()
    };
    let mut known = Vec::from_iter(
        targets.filter(|targets| targets.get().contains("\"wanted_share\"")).map(span),
    );
    known.extend(
        rules.first().zip(rules.last()).map(|(first, last)| span(first).start..span(last).end),
    );
    known.shared_sort_by_key(|part| part.start);
    let starts = [0].into_iter().chain(known.iter().map(|part| part.end));
    let ends = known.iter().map(|part| part.start).chain([text.len()]);
    let passed_over = starts.zip(ends).map(|(start, end)| &text[start..end]).collect();
    let plan = Plan::new(Form::Json, start.labels(labels), Chunk::whole(source), Rules(rules));
    Ok(Plan { is_divisible: false, passed_over, ..plan })
}

struct Rules<'a>(Vec<&'a RawValue>);

impl<'a> Reader<'a> for Rules<'a> {
    fn read(&self, chunk: &mut Chunk<'a>, rows: &mut Rows<'a>) -> Result<(), Error> {
        for rule in &self.0 {
            rows.check_room()?;
            let at = chunk.source.offset(rule.get());
            push(rows, at, rule.get()).map_err(|problem| rows.error(at, problem))?;
        }
        Ok(())
    }
}

fn push(rows: &mut Rows, at: usize, text: &str) -> Result<(), Problem> {
    let Rule { prefix, pattern, label, exception, value, mask, priority } =
        serde_json::from_str(text).map_err(|error| ErrorKind::Syntax.because(error.to_string()))?;
    for repeated in [value, mask, priority].into_iter().flatten() {
        rows.pass_over(repeated.get());
    }
    if prefix.is_some() && pattern.as_deref().is_some_and(|pattern| !is_pattern(pattern)) {
        return Err(
            ErrorKind::Address.because("the rule has a \"prefix\", and a \"pattern\" that is none")
        );
    }
    let span = match prefix.or(pattern) {
        Some(text) if is_pattern(&text) => Span::pattern(&text)?,
        Some(text) => Span::parse_rule(&text)?,
        None => {
            return Err(ErrorKind::Address.because("the rule has no \"prefix\" and no \"pattern\""));
        }
    };
    let label = rows.label(label.into())?;
    let label = if exception { rows.exception()? } else { label };
    rows.push(at, span, label);
    Ok(())
}
