use tcam_core::internal::floats::{floor_log2, power_of_two};
use tcam_core::internal::words::narrow;
use tcam_core::{Prefix, Traffic, Width, Word};

use super::file::{File, ONE, Row};
use crate::warning::Warnings;
use crate::{Block, Error, Source, Warning};

/// Measured traffic, in one file for each period.
///
/// A row is an address, a prefix or the value of a field, and then its volume. Without one it
/// counts 1. A header may put the columns in any order, and the output of `uniq -c` is read too.
///
/// ```
/// use tcam_formats::{Block, Periods, Source};
///
/// let source = Source::read("monday", "192.0.2.1 30\n192.0.2.9 10\n2001:db8::1 10".as_bytes())?;
/// let periods = Periods::read([&source], None)?;
/// assert_eq!(periods.within::<u32>(Block::IPV4)?[0].volume(), 40);
/// assert_eq!(periods.outside(Block::IPV4), (1, 0.2));
/// # Ok::<(), tcam_formats::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Periods {
    files: Vec<File>,
    width: Option<u32>,
    warnings: Warnings,
}

impl Periods {
    /// Reads IP addresses, or with a `width` the values of a field, in O(n) time. Volumes with
    /// decimals are all multiplied by the power of ten that makes them whole, down to twelve
    /// places.
    ///
    /// # Errors
    /// If a row is malformed, a volume is missing or negative, a file has no traffic, the width
    /// exceeds 128, or the files together exceed the [`limits`](crate::limits).
    pub fn read<'a>(
        sources: impl IntoIterator<Item = &'a Source>,
        width: Option<u32>,
    ) -> Result<Self, Error> {
        let mut periods = Self::none(width)?;
        for source in sources {
            periods.add(source)?;
        }
        Ok(periods)
    }

    /// The traffic of each period within `block`, on the block's free bits. A period that has none
    /// there is left out. Of a network that is wider than the block, an even part counts. All
    /// volumes are then multiplied by a power of two, so that such parts are whole numbers.
    ///
    /// # Errors
    /// If the word is too narrow for the block.
    pub fn within<A: Word>(&self, block: Block) -> Result<Vec<Traffic<A>>, Error> {
        let conversion = Conversion::new(self, Some(block))?;
        Ok(self.files.iter().filter_map(|file| conversion.traffic(file)).collect())
    }

    /// The traffic of each period, if the files hold the values of a field. They are
    /// [totals](Traffic::into_totals).
    ///
    /// # Errors
    /// If the word is too narrow for the field.
    pub fn values<A: Word>(&self) -> Result<Vec<Traffic<A>>, Error> {
        let conversion = Conversion::new(self, None)?;
        Ok(self.files.iter().filter_map(|file| conversion.traffic(file)).collect())
    }

    /// How many rows have traffic outside `block`, and what share of all traffic that is.
    pub fn outside(&self, block: Block) -> (usize, f64) {
        let mut rows = 0;
        let mut outside = 0.0;
        let mut all = 0.0;
        for row in self.rows() {
            let inside = clip(row, Some(block)).map_or(0.0, |clipped| clipped.part);
            rows += usize::from(inside < 1.0 && row.volume > 0);
            outside += (1.0 - inside) * row.volume as f64;
            all += row.volume as f64;
        }
        (rows, outside / all)
    }

    fn rows(&self) -> impl Iterator<Item = &Row> + Clone {
        self.files.iter().flat_map(|file| &file.rows)
    }

    /// The name of the first file that has no traffic within `block`.
    pub fn first_without(&self, block: Block) -> Option<&str> {
        let is_inside = |row: &Row| row.volume > 0 && clip(row, Some(block)).is_some();
        self.files.iter().find(|file| !file.rows.iter().any(is_inside)).map(|file| &*file.name)
    }

    /// What could have been meant otherwise.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings.0
    }

    /// For each file, a line that says how it was read.
    pub fn readings(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|file| &*file.reading)
    }
}

/// These let the command hold only one file's text, and only one copy of the rows.
#[doc(hidden)]
#[allow(clippy::missing_errors_doc, reason = "they fail as `read` and `within` do")]
impl Periods {
    /// No period yet.
    pub fn none(width: Option<u32>) -> Result<Self, Error> {
        if width.is_some_and(|bits| bits > u128::BITS) {
            return Err(Error::limit("a field with traffic", u128::BITS as usize, "bits"));
        }
        Ok(Self { files: Vec::new(), width, warnings: Warnings::default() })
    }

    /// Reads one more period.
    pub fn add(&mut self, source: &Source) -> Result<(), Error> {
        let field = self.width.map(|bits| Width::new(bits).expect("it is small"));
        let earlier_rows = self.files.iter().map(|file| file.rows.len()).sum();
        self.files.push(File::read(source, field, earlier_rows, &mut self.warnings)?);
        Ok(())
    }

    /// The traffic [`within`](Self::within) a block or, without one, the [`values`](Self::values).
    /// The rows of that family are then forgotten.
    pub fn take<A: Word>(&mut self, block: Option<Block>) -> Result<Vec<Traffic<A>>, Error> {
        let conversion = Conversion::new(self, block)?;
        let mut periods = Vec::new();
        for file in &mut self.files {
            periods.extend(conversion.traffic(file));
            file.rows.retain(|row| row.family != block.map(|block| block.family()));
            file.rows.shrink_to_fit();
        }
        Ok(periods)
    }
}

/// How rows become the [`Traffic`] of a block or, without one, of a field.
struct Conversion<A> {
    block: Option<Block>,
    width: Width<A>,
    scale: Scale,
}

/// How the volumes of the rows become whole numbers whose sum fits a `u64`.
#[derive(Clone, Copy)]
enum Scale {
    /// They are divided by this power of ten, which leaves them exact unless their sum is huge.
    Divided(u128),
    /// Some rows count only in part, so all are multiplied by this, and rounded.
    Multiplied(f64),
}

impl<A: Word> Conversion<A> {
    fn new(periods: &Periods, block: Option<Block>) -> Result<Self, Error> {
        let bits = block.map_or(periods.width.unwrap_or(0), |block| block.free_bits());
        let width = Width::new(bits).map_err(|error| Error::Unsuitable(error.to_string()))?;
        Ok(Self { block, width, scale: Scale::new(periods, block) })
    }

    /// The traffic of one file, unless it has none here.
    fn traffic(&self, file: &File) -> Option<Traffic<A>> {
        let rows = file.rows.iter().filter_map(|row| {
            let Clipped { first, level, part } = clip(row, self.block)?;
            let volume = match self.scale {
                Scale::Divided(unit) => row.volume.div_ceil(unit) as u64,
                Scale::Multiplied(factor) => (row.volume as f64 * part * factor).ceil() as u64,
            };
            Some((Prefix::at_level(self.width, &narrow(first), level), volume))
        });
        let traffic = Traffic::new(self.width, rows).ok()?;
        Some(if self.block.is_some() { traffic } else { traffic.into_totals() })
    }
}

impl Scale {
    fn new(periods: &Periods, block: Option<Block>) -> Self {
        /// The sum of all volumes is brought below 2^62, which leaves room for rounding each up.
        const TOTAL_BITS: i64 = 62;
        let mut unit = ONE;
        let mut total: u128 = 0;
        let mut total_inside = 0.0;
        let mut has_parts = false;
        for row in periods.rows().filter(|row| row.volume > 0) {
            while !row.volume.is_multiple_of(unit) {
                unit /= 10;
            }
            total = total.saturating_add(row.volume);
            if let Some(Clipped { part, .. }) = clip(row, block) {
                total_inside += row.volume as f64 * part;
                has_parts |= part < 1.0;
            }
        }
        if has_parts {
            let room = TOTAL_BITS - 1 - floor_log2(total_inside / unit as f64);
            return Self::Multiplied(power_of_two(room) / unit as f64);
        }
        while total / unit > u128::from(u64::MAX / 2) {
            unit *= 10;
        }
        Self::Divided(unit)
    }
}

/// The addresses of a row within a block, on the block's free bits.
struct Clipped {
    first: u128,
    level: u32,
    /// The part of the row that they are.
    part: f64,
}

/// What `row` has within a `block`. Without a block, that is all of a row of values.
fn clip(row: &Row, block: Option<Block>) -> Option<Clipped> {
    let Some(block) = block else {
        return row.family.is_none().then_some(Clipped {
            first: row.first,
            level: row.level,
            part: 1.0,
        });
    };
    let level = row.level.min(block.free_bits());
    // A wider row is narrowed to the bits that the block has between the two levels.
    let between = !u128::MAX.unbounded_shl(row.level) & u128::MAX.unbounded_shl(level);
    let first = row.first | block.first() & between;
    let (first, _) = block.offsets(row.family?.bits(), first, u128::MAX)?;
    Some(Clipped { first, level, part: power_of_two(-i64::from(row.level - level)) })
}
