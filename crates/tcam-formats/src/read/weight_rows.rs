//! The rows of a file of weights, with a header or without.

use std::borrow::Cow;

use super::decimal::{self, is_numeric};
use super::header::{self, has_digit, is_named, mentions};
use super::list;
use super::records::{Dialect, Record, Records};
use super::weights::Entry;
use crate::error::{Problem, Warnings};
use crate::limits::WEIGHTS;
use crate::{Error, Source};

const NAME_WORDS: &str = "address backend dest destination endpoint gateway hop host id instance \
    interface ip key label link name next nexthop node nom nombre path pool port provider region \
    server service site target upstream ziel";
const WEIGHT_WORDS: &str = "amount anteil bandwidth capacity count fraction gbps gewicht gewichtung \
    load mbps pct percent percentage peso poids proportion quota rate ratio share size speed split \
    traffic value weight wt";
const TOTAL_WORDS: &str = "gesamt grand sum summe total";

/// The weights as written. It stops soon after their limit.
pub(super) fn read<'a>(
    source: &'a Source,
    warnings: &mut Warnings,
) -> Result<Vec<Entry<'a>>, Error> {
    let mut records = Records::new(source, Dialect::Strongest);
    let mut columns = None;
    if let Some((header, found)) = header::take(&mut records, Columns::of, is_data) {
        let found = found.map_err(|problem| records.place(&header).error(problem))?;
        if found.is_guessed {
            warnings.at(|| records.place(&header), header::GUESSED);
        }
        if found.count > 1 {
            records = records.with_dialect(Dialect::Known(header.separator));
        }
        columns = Some(found);
    }
    let is_alone = records.clone().nth(1).is_none();

    let (mut entries, mut named) = (Vec::new(), None);
    while entries.len() <= WEIGHTS
        && let Some(mut record) = records.next().transpose()?
    {
        record.close_gaps(columns.as_ref().map(|columns| columns.count));
        let place = || records.place(&record);
        let items = match &columns {
            Some(columns) => columns.entry(&record).map(|entry| vec![entry]),
            None => without_header(&record, is_alone, |doubt| warnings.at(place, doubt)),
        };
        let items = items.map_err(|problem| place().error(problem))?;
        let has_names = items.iter().any(|item| item.name.is_some());
        if *named.get_or_insert(has_names) != has_names {
            return Err(
                place().error("some rows have a name and a weight, and some only one of them")
            );
        }
        entries.extend(items);
    }
    match &entries[..] {
        [_, _, .., Entry { line, name: Some(name), .. }] if is_named(name, TOTAL_WORDS) => {
            Err(source.place(*line).error(
                "this looks like the sum of the weights; delete the row, or rename the target",
            ))
        }
        _ => Ok(entries),
    }
}

/// Where a header puts the name and the weight.
struct Columns {
    count: usize,
    name: Option<usize>,
    weight: usize,
    /// Whether only the name's column has a known word.
    is_guessed: bool,
}

impl Columns {
    /// The columns, if `header` is one.
    fn of(header: &Record) -> Option<Result<Self, &'static str>> {
        let fields = &header.fields;
        if is_data(header) || fields.iter().any(|field| is_numeric(field)) {
            return None;
        }
        let all = |test: &dyn Fn(&str) -> bool| {
            Vec::from_iter((0..fields.len()).filter(|&at| test(&fields[at])))
        };
        let names = all(&|field| is_named(field, NAME_WORDS));
        let candidates = [
            all(&|field| is_named(field, "weight")),
            all(&|field| field == "%" || is_named(field, WEIGHT_WORDS)),
            all(&|field| mentions(field, WEIGHT_WORDS)),
        ];
        let (weight, is_guessed) =
            match candidates.iter().find(|columns| !columns.is_empty()).map(Vec::as_slice) {
                Some(&[only]) => (only, false),
                Some(_) => {
                    return Some(Err(
                        "several columns could hold the weights; name just one of them `weight`",
                    ));
                }
                None if names == [0] && fields.len() == 2 && !has_digit(&fields[1]) => (1, true),
                None => return None,
            };
        let name = names.into_iter().chain(0..fields.len()).find(|&at| at != weight);
        Some(Ok(Self { count: fields.len(), name, weight, is_guessed }))
    }

    fn entry<'a>(&self, record: &Record<'a>) -> Result<Entry<'a>, Problem> {
        if record.fields.len() > self.count {
            return Err(
                "the row has more columns than the header; quote a value that holds the separator"
                    .into(),
            );
        }
        let field = |at: usize| {
            record.fields.get(at).cloned().ok_or("the row has fewer columns than the header")
        };
        Ok(Entry {
            line: record.line,
            name: self.name.map(field).transpose()?,
            number: field(self.weight)?,
        })
    }
}

/// Whether a row is data and cannot be a title, which may hold a number as `Weights 2026` does.
fn is_data(row: &Record) -> bool {
    match &row.fields[..] {
        fields if fields.iter().all(|field| is_numeric(field)) => true,
        [word, number] if row.separator == ' ' && is_numeric(number) => {
            !mentions(word, WEIGHT_WORDS)
        }
        fields if fields.iter().any(|f| f.rsplit_once('=').is_some_and(|(_, n)| is_numeric(n))) => {
            true
        }
        fields => row.separator != ' ' && fields.iter().any(|field| is_numeric(field)),
    }
}

fn without_header<'a>(
    record: &Record<'a>,
    is_alone: bool,
    mut warn: impl FnMut(&'static str),
) -> Result<Vec<Entry<'a>>, Problem> {
    let entry =
        |name, number: &Cow<'a, str>| Entry { line: record.line, name, number: number.clone() };
    let all_numeric = record.fields.iter().all(|field| is_numeric(field));
    let is_list = all_numeric && is_alone;
    match &record.fields[..] {
        [number] if all_numeric => Ok(vec![entry(None, number)]),
        numbers if is_list && (record.separator != ',' || record.text.contains('"')) => {
            Ok(numbers.iter().map(|number| entry(None, number)).collect())
        }
        [name, number] if record.separator == ' ' && name.ends_with(':') && !name.ends_with("::") => {
            Ok(vec![entry(Some(name.trim_end_matches(':').to_owned().into()), number)])
        }
        [name, number] if !is_list && !number.contains('=') => {
            let last_word = name.rsplit(' ').next().unwrap_or_default();
            if record.separator == ',' && is_numeric(last_word) && list::is_digits(number) {
                list::check_not_padded(number)?;
                warn("the comma is read as ending the name, not as a decimal comma; a name,weight header confirms that");
            } else if all_numeric {
                warn("the first number is read as the target's name; a name,weight header confirms that");
            }
            Ok(vec![entry(Some(name.clone()), number)])
        }
        [_, equals, _] if equals == "=" => list::split(record.text, record.line, is_alone),
        fields if is_list || fields.len() == 1 || fields.iter().all(|field| field.contains('=')) => {
            if decimal::has_thousands(record.text) {
                warn(list::COMMAS_SEPARATE);
            }
            list::split(record.text, record.line, is_alone)
        }
        _ => Err("expected a name and a weight; with more columns, add a header such as name,weight,note".into()),
    }
}
