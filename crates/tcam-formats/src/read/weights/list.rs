//! Lists of weights, from files and from arguments.

use rustc_hash::FxHashMap;
use tcam_core::Fraction;

use super::entry::{Entry, problem};
use super::{file, line};
use crate::limits::{WEIGHT_BITS, WEIGHTS};
use crate::read::text::decimal;
use crate::warning::{Doubt, Warnings};
use crate::{Error, Place, Source, Warning};

const LONE_FRACTION: Doubt = Doubt(
    "the only weight is a fraction, so one target gets everything; write two weights as in 70:30",
    &[],
);
const MIXED_PERCENT: Doubt = Doubt(
    "this weight is a plain number among percentages, so that 1 counts as 100%; give all weights a %, or none",
    &[],
);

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

impl WeightList {
    /// Reads command-line arguments such as `13`, `a=13`, `13:13:6` and `13,13,6`.
    ///
    /// # Errors
    /// If an argument is malformed or ambiguous, or the list is not as the type describes.
    pub fn from_args(args: &[impl AsRef<str>]) -> Result<Self, Error> {
        let place = |at: usize| Place::argument(at as u32 + 1, args[at].as_ref());
        let mut entries = Vec::new();
        let mut warnings = Warnings::default();
        for (at, arg) in args.iter().enumerate() {
            let items = line::split(arg.as_ref(), at, args.len() == 1);
            let items = items.map_err(|problem| place(at).error(problem))?;
            if decimal::has_thousands(arg.as_ref()) {
                warnings.at(|| place(at), line::COMMAS_SEPARATE);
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
        let mut warnings = source.warnings();
        let entries = file::read(source, &mut warnings)?;
        Self::new(source.name(), entries, warnings, |at| source.place(at))
    }

    fn new(
        origin: &str,
        mut entries: Vec<Entry>,
        warnings: Warnings,
        place: impl Fn(usize) -> Place,
    ) -> Result<Self, Error> {
        if entries.len() > WEIGHTS {
            return Err(Error::limit(origin, WEIGHTS, "weights"));
        }
        let outcome = decimal::normalize(&mut Vec::from_iter(
            entries.iter_mut().map(|entry| &mut entry.number),
        ));
        outcome.map_err(|(index, text)| place(entries[index].at).error(problem(text)))?;
        let mut list = Self { names: Vec::new(), weights: Vec::new(), warnings };
        let mut seen = FxHashMap::default();
        let mut bits = 0;
        check_slashes(&entries, &mut list.warnings, &place)?;
        let has_percent = entries.iter().any(|entry| entry.number.ends_with('%'));
        let mut plain = None;
        for (position, Entry { at, name, number }) in (1usize..).zip(entries) {
            let weight: Fraction = number.parse().map_err(|error| {
                place(at).error(problem(format!("{error}; a weight is like 13, 0.5, 1/3 or 20%")))
            })?;
            if has_percent && !number.ends_with('%') && !weight.is_zero() {
                plain.get_or_insert(at);
            }
            bits += weight.numerator().bits() + weight.denominator().bits();
            if bits > WEIGHT_BITS as u64 {
                return Err(Error::limit(origin, WEIGHT_BITS, "bits in all weights"));
            }
            let name = name.unwrap_or_else(|| position.to_string().into());
            if name.is_empty() {
                return Err(place(at).error(problem("the name is empty; give the target one")));
            }
            if let Some(first) = seen.insert(name.clone(), at) {
                let text =
                    format!("the name {name:?} is repeated from {}; rename one", place(first));
                return Err(place(at).error(problem(text)));
            }
            list.names.push(name.into_owned());
            list.weights.push(weight);
        }
        // `20% 0.8` is plainly meant so, as it makes a whole.
        let total: f64 = list.weights.iter().map(Fraction::to_f64).sum();
        if let Some(at) = plain.filter(|_| (total - 1.0).abs() > 0.01) {
            list.warnings.at(|| place(at), MIXED_PERCENT);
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

/// Refuses `70/30` and `50/30/20`, which are meant as several weights. With a name, one fraction
/// only draws a warning.
fn check_slashes(
    entries: &[Entry],
    warnings: &mut Warnings,
    place: impl Fn(usize) -> Place,
) -> Result<(), Error> {
    let [Entry { at, name, number }] = entries else { return Ok(()) };
    if !number.contains('/') || number == "1/1" || !number.split('/').all(decimal::is_numeric) {
        return Ok(());
    } else if name.is_some() {
        warnings.at(|| place(*at), LONE_FRACTION);
        return Ok(());
    }
    let several = number.replace('/', ":");
    let text =
        format!("`{number}` would be the one weight of one target; write {several} for a split");
    Err(place(*at).error(problem(text)))
}
