//! Whether another kind of rule would split the same traffic more closely.

use tcam_core::internal::readable::percent;

/// A kind is named if its estimate is below this part of the result's.
const NOTABLY_CLOSER: f64 = 0.9;
/// An error below the rounding of 16 bits is not worth other rules.
const ROUNDING: f64 = 1.0 / (1 << 17) as f64;
/// Beyond these sizes, two further searches would take too much time or memory.
const MOST_TARGETS: usize = 64;
const MOST_ROWS: usize = 8_000_000;

/// The rules that a split on traffic may have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    TopBits,
    LowBits,
    Ternary,
}

/// The estimate that each of some kinds has for one request.
pub type Estimates = Vec<(Kind, f64)>;

impl Kind {
    pub fn new(is_ternary: bool, has_low_bits: bool) -> Self {
        match (is_ternary, has_low_bits) {
            (true, _) => Self::Ternary,
            (false, true) => Self::LowBits,
            (false, false) => Self::TopBits,
        }
    }

    /// The other kinds, unless the request is too large to try them.
    pub fn rivals(self, targets: usize, rows: usize) -> Vec<Self> {
        let mut kinds = vec![Self::TopBits, Self::LowBits, Self::Ternary];
        kinds.retain(|&kind| kind != self && targets <= MOST_TARGETS && rows <= MOST_ROWS);
        kinds
    }

    fn flags(self) -> &'static str {
        match self {
            Self::TopBits => "without --low-bits and --ternary",
            Self::LowBits => "with --low-bits",
            Self::Ternary => "with --ternary",
        }
    }
}

/// What a summary says of the kinds whose `estimates` are notably below the `own` one, if any is.
pub fn advice(own: f64, estimates: &Estimates) -> Option<String> {
    let mut closer = Vec::new();
    for &(kind, estimate) in estimates {
        if estimate < NOTABLY_CLOSER * own && own > ROUNDING {
            closer.push(format!("{} {}", percent(estimate), kind.flags()));
        }
    }
    let closer = Some(closer.join(", and ")).filter(|text| !text.is_empty())?;
    Some(format!("note: other rules would be closer in a later period: expect about {closer}"))
}
