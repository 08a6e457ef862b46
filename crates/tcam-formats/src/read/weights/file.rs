//! The rows of a file of weights, with a header or without.

use std::borrow::Cow;

use super::entry::{Entry, problem};
use super::line;
use crate::limits::WEIGHTS;
use crate::problem::Problem;
use crate::read::account::{self, Subject};
use crate::read::text::decimal::{self, is_numeric};
use crate::read::text::fields::Dialect;
use crate::read::text::header::{self, has_digit, is_named, mentions};
use crate::read::text::records::{
    COMMENT_FITS, CUT_BY_COMMENT, Filled, Record, Records, SLASHES_FIT,
};
use crate::warning::{Doubt, Warnings};
use crate::{Error, Source};

const COMMA_ENDS_NAME: Doubt = Doubt(
    "the comma is read as ending the name, not as part of a number; a name,weight header confirms that",
    &[],
);
const NUMBER_IS_NAME: Doubt =
    Doubt("the first number is read as the target's name; a name,weight header confirms that", &[]);

const UNREAD: Doubt =
    Doubt("a column beside the weights is not read, and could change what they mean", &[]);
const COULD_BE_TOTAL: Doubt =
    Doubt("this row is read as a target, and could be the sum of the weights", &[]);
const NOT_A_PAIR: &str =
    "expected a name and a weight; with more columns, add a header such as name,weight,note";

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
    let mut header = None;
    if let Some((record, columns)) = header::take(&mut records, Columns::of, is_data) {
        let columns = columns.map_err(|text| source.place(record.at).error(problem(text)))?;
        if columns.is_guessed {
            warnings.at(|| source.place(record.at), header::GUESSED);
        }
        if columns.count > 1 {
            records = records.with_dialect(Dialect::Known(record.separator));
        }
        Subject::Addresses.check(warnings, source, &source.text()[..record.at], None);
        header = Some((record, columns));
    }
    account::check_comments(warnings, source);
    let rows = || rows(records, header.as_ref());
    let mut filled = Filled::default();
    let mut count = 0;
    for row in rows().map_while(Result::ok).filter(|row| !row.is_comment).take(WEIGHTS) {
        filled.note(&row);
        count += 1;
    }
    let columns = header.as_ref().map(|(_, columns)| columns);
    let name =
        columns.and_then(|columns| columns.names.iter().copied().find(|&at| filled.contains(at)));

    if let Some((record, columns)) = &header {
        let unread = (0..columns.count)
            .filter(|&at| filled.contains(at) && at != columns.weight && Some(at) != name);
        let unread = Vec::from_iter(unread.map(|at| format!("`{}`", record.field(at))));
        if !unread.is_empty() {
            warnings.naming(
                || source.place(record.at),
                UNREAD,
                None,
                || format!(": {}", unread.join(", ")),
            );
        }
    }

    let mut entries = Vec::new();
    let mut named = None;
    for row in rows() {
        let mut row = row?;
        let place = move || source.place(row.at);
        if row.is_comment {
            warnings.at(place, COMMENT_FITS);
            continue;
        } else if entries.len() > WEIGHTS {
            break;
        } else if row.has_slashes() {
            warnings.at(place, SLASHES_FIT);
        }
        let items = if let Some(columns) = columns {
            if name.is_some_and(|name| name + 1 == row.fields.len()) && row.may_be_cut(true) {
                warnings.at(place, CUT_BY_COMMENT);
            }
            columns.entry(&row, name).map(|entry| vec![entry])
        } else {
            // In a list such as `13,,6` it is a weight that is missing, and not a column.
            if count > 1 || row.fields.iter().any(|field| !field.is_empty() && !is_numeric(field)) {
                let mut columns = 0..;
                row.fields.retain(|_| columns.next().is_some_and(|at| filled.contains(at)));
            }
            without_header(&row, count == 1, |doubt| warnings.at(place, doubt))
        };
        let items = items.map_err(|problem| place().error(problem))?;
        let has_names = items.iter().any(|item| item.name.is_some());
        if *named.get_or_insert(has_names) != has_names {
            let text = "some rows have a name and a weight, and some only one of them";
            return Err(place().error(problem(text)));
        }
        entries.extend(items);
    }
    if let Some(entry) = setting_among(&entries, source) {
        let text = "this looks like a server with a setting that is no weight; write name=weight for each target";
        return Err(source.place(entry.at).error(problem(text)));
    }
    let is_total =
        |entry: &&Entry| entry.name.as_ref().is_some_and(|name| is_named(name, TOTAL_WORDS));
    if let Some(total) = entries.iter().find(is_total).filter(|_| entries.len() > 2) {
        warnings.at(|| source.place(total.at), COULD_BE_TOTAL);
    }
    match &entries[..] {
        [_, _, .., Entry { at, name: Some(name), .. }] if is_named(name, TOTAL_WORDS) => {
            Err(source.place(*at).error(problem(
                "this looks like the sum of the weights; delete the row, or rename the target",
            )))
        }
        _ => Ok(entries),
    }
}

/// An entry such as `server 192.0.2.1:80 max_fails=3`, whose number belongs to the last word of its
/// name.
fn setting_among<'e, 'a>(entries: &'e [Entry<'a>], source: &Source) -> Option<&'e Entry<'a>> {
    let split = |entry: &'e Entry<'a>| {
        let name = entry.name.as_deref()?;
        let (target, key) = name.rsplit_once(' ')?;
        let line = source.text()[entry.at..].lines().next().unwrap_or_default();
        line.strip_prefix(name)?.starts_with('=').then_some((target, key))
    };
    let is_weight = |key: &str| is_named(key, WEIGHT_WORDS);
    let has_weight_key = entries.iter().filter_map(split).any(|(_, key)| is_weight(key));
    entries.iter().find(|entry| {
        split(entry).is_some_and(|(target, key)| {
            !is_weight(key)
                && (has_weight_key
                    || key.contains('_') && target.contains(['.', ':'])
                    || target.starts_with("server ") && account::first_address(target).is_some())
        })
    })
}

/// The rows in their columns, and the comment lines that would fit them.
fn rows<'a>(
    records: Records<'a>,
    header: Option<&(Record, Columns)>,
) -> impl Iterator<Item = Result<Record<'a>, Error>> {
    let (count, weight) = header.map_or((2, 1), |(_, columns)| (columns.count, columns.weight));
    let arrange = move |mut row: Record<'a>| {
        row.close_gaps(header.map(|_| count));
        if let Some((header, _)) = header {
            row.open_indent(header);
        }
        let fits = row.fields.len() <= count && is_numeric(row.field(weight));
        // `;a;5` under `note;name;weight` starts with an empty cell.
        row.is_comment &= !(fits && (count > 2 && row.field(0).is_empty() || row.has_slashes()));
        (fits || !row.is_comment).then_some(row)
    };
    records.with_comments().filter_map(move |row| row.map(arrange).transpose())
}

/// Where a header puts the name and the weight.
struct Columns {
    count: usize,
    /// The columns that could hold the name, the likeliest first.
    names: Vec<usize>,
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
        let names = names.into_iter().chain(0..fields.len()).filter(|&at| at != weight).collect();
        Some(Ok(Self { count: fields.len(), names, weight, is_guessed }))
    }

    fn entry<'a>(&self, record: &Record<'a>, name: Option<usize>) -> Result<Entry<'a>, Problem> {
        if record.fields.len() > self.count {
            return Err(problem(
                "the row has more columns than the header; quote a value that holds the separator",
            ));
        }
        let field = |at: usize| {
            record
                .fields
                .get(at)
                .cloned()
                .ok_or_else(|| problem("the row has fewer columns than the header"))
        };
        Ok(Entry { at: record.at, name: name.map(field).transpose()?, number: field(self.weight)? })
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
    mut warn: impl FnMut(Doubt),
) -> Result<Vec<Entry<'a>>, Problem> {
    let entry = |name, number: &Cow<'a, str>| Entry { at: record.at, name, number: number.clone() };
    let all_numeric = record.fields.iter().all(|field| is_numeric(field));
    let is_list = all_numeric && is_alone;
    match &record.fields[..] {
        [number] if all_numeric => Ok(vec![entry(None, number)]),
        numbers if is_list && (record.separator != ',' || record.text.contains('"')) => {
            Ok(numbers.iter().map(|number| entry(None, number)).collect())
        }
        [name, number]
            if record.separator == ' ' && name.ends_with(':') && !name.ends_with("::") =>
        {
            Ok(vec![entry(Some(name.trim_end_matches(':').to_owned().into()), number)])
        }
        [name, number] if !is_list && !number.contains('=') => {
            let last_word = name.rsplit(' ').next().unwrap_or_default();
            if record.separator == ',' && is_numeric(last_word) && is_numeric(number) {
                line::check_not_padded(number)?;
                warn(COMMA_ENDS_NAME);
            } else if all_numeric {
                warn(NUMBER_IS_NAME);
            }
            Ok(vec![entry(Some(name.clone()), number)])
        }
        [_, equals, _] if equals == "=" => line::split(record.text, record.at, is_alone),
        fields
            if is_list || fields.len() == 1 || fields.iter().all(|field| field.contains('=')) =>
        {
            if decimal::has_thousands(record.text) {
                warn(line::COMMAS_SEPARATE);
            }
            line::split(record.text, record.at, is_alone)
        }
        _ => Err(problem(NOT_A_PAIR)),
    }
}
