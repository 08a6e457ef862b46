//! Lists of weights, from files and from arguments.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use tcam_core::Fraction;

use super::{decimal, list, weight_rows};
use crate::error::Warnings;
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
        let mut warnings = source.warnings();
        let entries = weight_rows::read(source, &mut warnings)?;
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
                place(line).error(format!("{error}; a weight is like 13, 0.5, 1/3 or 20%"))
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
