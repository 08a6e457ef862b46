//! One file: its plan, and then its rows in chunks.

use super::forms;
use super::further::Further;
use super::options::{LabelColumn, RouteOptions};
use super::plan::Plan;
use super::reading::Reading;
use super::rows::Rows;
use super::start::Start;
use crate::limits::LINES;
use crate::place::printable;
use crate::read::account::{self, Subject};
use crate::read::text::records::Chunk;
use crate::warning::{Doubt, Warnings};
use crate::{Error, ErrorKind, Form, Remedy, Source, Warning, threads};

const NO_ROWS: Doubt = Doubt("there are no rows, so the table is empty", &[]);

pub(super) struct File<'a> {
    pub(super) source: &'a Source,
    /// The origin of its first byte.
    pub(super) base: u32,
    pub(super) plan: Plan<'a>,
    /// The rows of each chunk, with the origin at which it starts.
    pub(super) parts: Vec<(u32, Rows<'a>)>,
    pub(super) rows: usize,
    pub(super) reading: Reading,
    pub(super) warnings: Warnings,
}

impl<'a> File<'a> {
    /// Reads `source`. An error offers only the remedies that have been tried, get through the
    /// file, and lose no number in it.
    pub(super) fn read(
        source: &'a Source,
        base: u32,
        options: &'a RouteOptions,
    ) -> Result<Self, Error> {
        let chunks = threads::tasks(source.text().len(), threads::LARGE_FILE / 2);
        Self::read_in(Start::of(source, options), base, chunks)
            .or_else(|error| {
                let mixed = Start { is_mixed: true, ..Start::of(source, options) };
                if forms::is_mixed(&mixed) { Self::read_in(mixed, base, 1) } else { Err(error) }
            })
            .map_err(|mut error| {
                error.retain_remedies(|remedy| {
                    let mut options = options.clone();
                    let mut form = source.form();
                    match *remedy {
                        Remedy::Form(other) => form = Some(other),
                        Remedy::IgnoreLabels => options.label_column = LabelColumn::Ignore,
                        Remedy::LabelColumn(number) => {
                            options.label_column = LabelColumn::Number(number)
                        }
                        Remedy::AddressColumn(number) => options.address_column = Some(number),
                        _ => return true,
                    }
                    let start = Start { given: form, ..Start::of(source, &options) };
                    File::read_in(start, 0, 1).is_ok_and(|file| {
                        let losses = [account::NUMBER_NOT_READ, account::WORD_NOT_READ];
                        file.rows > 0
                            && losses.iter().all(|&loss| file.warnings.find(loss).is_none())
                    })
                });
                error
            })
    }

    fn read_in(start: Start<'a>, base: u32, chunks: usize) -> Result<Self, Error> {
        let source = start.source;
        let mut plan = forms::plan(&start)?;
        let mut parts = read_chunks(&plan, base, if plan.is_divisible { chunks } else { 1 })?;

        let mut warnings = source.warnings();
        account::check_comments(&mut warnings, source);
        let titles = &source.text()[..plan.body.at];
        let scan = (start.options.width.is_none()).then_some(Remedy::Form(Form::Scan));
        for text in plan.passed_over.iter().chain([&titles]) {
            Subject::Addresses.check(&mut warnings, source, text, scan);
        }
        if start.options.width.is_some() {
            Subject::Numbers.check(&mut warnings, source, titles, None);
        }
        warnings.append(std::mem::take(&mut plan.warnings));
        for (_, part) in &mut parts {
            warnings.append(std::mem::take(&mut part.warnings));
        }
        let further = parts.iter_mut().map(|(_, part)| std::mem::take(&mut part.further));
        further.fold(Further::default(), Further::append).warn(&mut warnings, source, plan.labels);
        let rows = parts.iter().map(|(_, part)| part.len()).sum();
        if rows > LINES {
            return Err(Error::limit(source.name(), LINES, "rules"));
        } else if rows == 0 {
            if let Some(place) = warnings.find(account::NOT_READ).and_then(Warning::place) {
                let text = "this looks like an address or a part of one, but the file has no row";
                return Err(place
                    .clone()
                    .error(ErrorKind::Form.because(text).or_as(&[Form::Scan])));
            }
            warnings.in_file(source.name(), NO_ROWS, String::new());
        }
        let example = parts.iter().find_map(|(_, part)| part.example.as_deref()).map(printable);
        let passed_over =
            parts.iter().find_map(|(_, part)| part.passed_over.as_deref()).map(printable);
        let reading = Reading {
            file: source.name().into(),
            form: plan.form,
            rows,
            labels: plan.labels,
            more_labels: start.options.more_label_columns.clone(),
            example,
            passed_over: passed_over.map(|first| (start.options.subject(), first)),
            skipped: parts.iter().map(|(_, part)| part.skipped).sum(),
            is_ternary: false,
        };
        Ok(Self { source, base, plan, parts, rows, reading, warnings })
    }
}

/// Divides the body at line ends, and reads each chunk on its own.
///
/// A row of several lines can reach into the next chunk, which then began in the middle of it. That
/// shows as a reader that stops elsewhere than the next began, and that chunk is read again.
fn read_chunks<'a>(
    plan: &Plan<'a>,
    base: u32,
    count: usize,
) -> Result<Vec<(u32, Rows<'a>)>, Error> {
    let Chunk { source, at: first, end } = plan.body;
    let line_after = |offset: usize| {
        memchr::memchr(b'\n', &source.text().as_bytes()[offset..]).map_or(end, |at| offset + at + 1)
    };
    let mut bounds = vec![first];
    bounds.extend((1..count).map(|index| line_after(first + (end - first) * index / count)));
    bounds.push(end);
    let read = |at: usize, end: usize| {
        let mut chunk = Chunk { source, at, end };
        let mut rows = Rows::new(source, base, plan.labels);
        plan.reader.read(&mut chunk, &mut rows).map(|()| (chunk.at, rows))
    };
    let guesses = threads::map(bounds.windows(2).collect(), |bound| read(bound[0], bound[1]));

    let mut parts = Vec::new();
    let mut at = first;
    for (bound, guess) in bounds.windows(2).zip(guesses) {
        let (stop, rows) = if bound[0] == at { guess } else { read(at, bound[1]) }?;
        parts.push((base + at as u32, rows));
        at = stop;
    }
    Ok(parts)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_number_of_chunks_gives_the_same_rows_and_messages() {
        let texts = [
            "10.0.0.1/8,\"a\n11.0.0.0/8,b\n\"\n# note\n12.0.0.1/8,c\n::/0,\"\n\nd\"",
            "10.0.0.0/8\n\tnexthop dev a\n\tnexthop dev b\n11.0.0.0/8 dev a dead\ndefault dev c metric 5\n",
            "10.0.0.0/8, 11.0.0.0/8,\n12.0.0.0/8, 13.0.0.1/8\n::1\n",
            "10.0.0.0/8,a,x\n11.0.0.0/8,b,y\n12.0.0.0/8,a,x,1\n13.0.0.0/8,b,z\n14.0.0.0/8,a,y\n",
            "10.0.0.0/8 a\n11.0.0.0/8 b\n12.0.0.0/33 c\n13.0.0.0/34 d\n",
        ];
        let options = RouteOptions::default();
        for text in texts {
            let source = Source::read("file", text.as_bytes()).unwrap();
            let outcome = |chunks| {
                let file = File::read_in(Start::of(&source, &options), 0, chunks);
                file.map_err(|error| error.to_string()).map(|file| {
                    let ipv4 = file.parts.iter().flat_map(|(_, part)| &part.ipv4);
                    let ipv4 = Vec::from_iter(ipv4.map(|row| (row.first, row.last, row.origin)));
                    (ipv4, file.rows, file.reading, file.warnings)
                })
            };
            assert_eq!(outcome(1).is_ok(), !text.contains("/33"));
            for chunks in 2..=text.len() {
                assert_eq!(outcome(chunks), outcome(1), "{chunks}: {text}");
            }
        }
    }
}
