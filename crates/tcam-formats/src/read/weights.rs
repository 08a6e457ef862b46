//! Lists of weights, from files and from arguments.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use tcam_core::Fraction;

use super::header::{self, NAME_WORDS, WEIGHT_WORDS};
use super::records::{Dialect, Record, Records};
use super::{decimal, list};
use crate::error::{Problem, Warnings};
use crate::limits::{WEIGHT_BITS, WEIGHTS};
use crate::{Error, Place, Source, Warning};

/// Targets with their weights: at least one weight is positive, and no name comes twice. A target
/// without a name is named by its position, from 1.
///
/// ```
/// let list = tcam_formats::WeightList::from_args(&["east=1/3", "2/3"])?;
/// assert_eq!(list.names(), ["east", "2"]);
/// assert_eq!(list.weights()[1].to_string(), "2/3");
/// # Ok::<(), tcam_formats::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct WeightList {
    names: Vec<String>,
    weights: Vec<Fraction>,
    warnings: Warnings,
}

/// A weight as written.
pub(super) struct Entry<'a> {
    pub(super) line: u32,
    pub(super) name: Option<Cow<'a, str>>,
    pub(super) number: Cow<'a, str>,
}

impl WeightList {
    /// Reads command-line arguments such as `13`, `a=13`, `13:13:6` and `13,13,6`.
    ///
    /// # Errors
    /// If an argument is malformed or ambiguous, or the list is not as the type describes.
    pub fn from_args(args: &[impl AsRef<str>]) -> Result<Self, Error> {
        let place = |line: u32| Place::argument(line, args[line as usize - 1].as_ref());
        let (mut entries, mut warnings) = (Vec::new(), Warnings::default());
        for (line, arg) in (1..).zip(args) {
            let items = list::split(arg.as_ref(), line, args.len() == 1);
            let items = items.map_err(|problem| place(line).error(problem))?;
            if decimal::has_thousands(arg.as_ref()) {
                warnings.at(|| place(line), list::COMMAS_SEPARATE);
            }
            entries.extend(items);
        }
        Self::new("the arguments", entries, warnings, place)
    }

    /// Reads a file of `name,weight` rows, of one weight in each row, or of lists as in
    /// [`from_args`](Self::from_args).
    ///
    /// # Errors
    /// If a row is malformed or ambiguous, or the list is not as the type describes.
    pub fn read(source: &Source) -> Result<Self, Error> {
        let mut records = Records::new(source, Dialect::Strongest);
        let (mut entries, mut warnings) = (Vec::new(), source.warnings());
        let header = header::take(&mut records, |row| Columns::of(row).is_some(), is_data);
        let columns = header.as_ref().and_then(Columns::of);
        if let Some((header, columns)) = header.zip(columns.as_ref()) {
            records.dialect = Dialect::Known(header.separator);
            if !names_weight(&header.fields[columns.weight]) {
                warnings.at(|| records.place(&header), header::GUESSED);
            }
        }
        let is_alone = records.clone().nth(1).is_none();

        let mut named = None;
        while let Some(mut record) = records.next().transpose()? {
            if record.separator == '\t' {
                record.fields.retain(|field| !field.is_empty());
            }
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
            if entries.len() > WEIGHTS {
                break;
            }
        }
        if let [_, _, .., Entry { line, name: Some(name), .. }] = &entries[..]
            && is_plain(name)
            && header::is_named(name, "gesamt grand sum summe total totals")
        {
            return Err(source.place(*line).error(
                "this looks like the sum of the weights; delete the row, or rename the target",
            ));
        }
        Self::new(source.name(), entries, warnings, |line| source.place(line))
    }

    fn new(
        origin: &str,
        mut entries: Vec<Entry>,
        warnings: Warnings,
        place: impl Fn(u32) -> Place,
    ) -> Result<Self, Error> {
        if entries.len() > WEIGHTS {
            return Err(Error::limit(origin, WEIGHTS, "weights"));
        }
        decimal::normalize(&mut entries).map_err(|(line, problem)| place(line).error(problem))?;
        let mut list = Self { names: Vec::new(), weights: Vec::new(), warnings };
        let (mut lines, mut bits) = (FxHashMap::default(), 0);
        for (position, Entry { line, name, number }) in (1usize..).zip(entries) {
            let weight: Fraction = number.parse().map_err(|error| {
                place(line).error(format!(
                    "{error}; a weight is like 13, 0.5, 1/3 or 20%, and a comment starts with #"
                ))
            })?;
            bits += weight.numerator().bits() + weight.denominator().bits();
            if bits > WEIGHT_BITS as u64 {
                return Err(Error::limit(origin, WEIGHT_BITS, "bits in all weights"));
            }
            let name = name.unwrap_or_else(|| position.to_string().into());
            if name.is_empty() {
                return Err(place(line).error("the name is empty; give the target one"));
            }
            if let Some(first) = lines.insert(name.clone(), line) {
                let problem =
                    format!("the name {name:?} is repeated from {}; rename one", place(first));
                return Err(place(line).error(problem));
            }
            list.names.push(name.into_owned());
            list.weights.push(weight);
        }
        let problem = match &list.weights[..] {
            [] => "there are no weights; give some, such as 13 13 6",
            all if all.iter().all(Fraction::is_zero) => {
                "all weights are zero; one must be positive"
            }
            _ => return Ok(list),
        };
        Err(Error::File { file: origin.into(), problem: problem.into() })
    }

    /// The names of the targets, in order.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Their weights.
    pub fn weights(&self) -> &[Fraction] {
        &self.weights
    }

    /// What could have been meant otherwise.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings.0
    }
}

/// Where a header puts the name and the weight.
struct Columns {
    count: usize,
    name: Option<usize>,
    weight: usize,
}

impl Columns {
    fn of(header: &Record) -> Option<Self> {
        let fields = &header.fields;
        if fields.iter().any(|field| decimal::is_numeric(field) || field.contains('=')) {
            return None;
        }
        let find = |test: &dyn Fn(&str) -> bool| fields.iter().position(|field| test(field));

        let name = find(&|field| is_plain(field) && header::is_named(field, NAME_WORDS));
        let weight = find(&|field| header::is_named(field, "weight weights"))
            .or_else(|| find(&names_weight))
            .or((name == Some(0) && fields.len() == 2).then_some(1))?;
        let name =
            name.filter(|&name| name != weight).or((0..fields.len()).find(|&at| at != weight));
        Some(Self { count: fields.len(), name, weight })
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

fn is_plain(field: &str) -> bool {
    !field.contains(|symbol: char| symbol.is_ascii_digit())
}

fn names_weight(field: &str) -> bool {
    field == "%" || is_plain(field) && header::mentions(field, WEIGHT_WORDS)
}

/// Whether a row above a header is data. A title may hold a number, as in `Weights 2026`, but then
/// it is not in the header's columns.
fn is_data(row: &Record, header: &Record) -> bool {
    let is_prose = row.separator == ' ' && (header.separator != ' ' || row.fields.len() > 2);
    let numbers = row.fields.iter().filter(|field| decimal::is_numeric(field)).count();
    numbers == row.fields.len() || !is_prose && numbers > 0
}

fn without_header<'a>(
    record: &Record<'a>,
    is_alone: bool,
    mut warn: impl FnMut(&'static str),
) -> Result<Vec<Entry<'a>>, Problem> {
    let entry = |name: Option<&Cow<'a, str>>, number: &Cow<'a, str>| Entry {
        line: record.line,
        name: name.cloned(),
        number: number.clone(),
    };
    let all_numeric = record.fields.iter().all(|field| decimal::is_numeric(field));
    match &record.fields[..] {
        [number] if all_numeric => Ok(vec![entry(None, number)]),
        numbers if all_numeric && is_alone && record.separator != ',' => {
            Ok(numbers.iter().map(|number| entry(None, number)).collect())
        }
        [_, equals, _] if equals == "=" => list::split(record.text, record.line, is_alone),
        [name, number] if record.separator == ' ' && name.ends_with(':') && !name.ends_with("::") => {
            Ok(vec![entry(Some(&name.trim_end_matches(':').to_owned().into()), number)])
        }
        [name, number] if !(all_numeric && is_alone || number.contains('=')) => {
            let last_word = name.rsplit(' ').next().unwrap_or_default();
            if record.separator == ',' && decimal::is_numeric(last_word) && list::is_digits(number) {
                list::check_not_padded(number)?;
                warn("the comma is read as ending the name, not as a decimal comma; a name,weight header confirms that");
            } else if all_numeric {
                warn("the first number is read as the target's name; a name,weight header confirms that");
            }
            Ok(vec![entry(Some(name), number)])
        }
        fields if all_numeric && is_alone || fields.len() == 1 || fields.iter().all(|f| f.contains('=')) => {
            if decimal::has_thousands(record.text) {
                warn(list::COMMAS_SEPARATE);
            }
            if record.text.contains('"') && all_numeric {
                return Ok(fields.iter().map(|number| entry(None, number)).collect());
            }
            list::split(record.text, record.line, is_alone)
        }
        _ => Err("expected a name and a weight; with more columns, add a header such as name,weight,note".into()),
    }
}
