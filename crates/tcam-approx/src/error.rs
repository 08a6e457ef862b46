use tcam_core::Fraction;

/// Why weights or a request for them were refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message names its fields")]
pub enum Error {
    /// A value of `tcam-core` could not be made.
    #[error(transparent)]
    Core(#[from] tcam_core::Error),
    /// There is no weight above zero.
    #[error("at least one weight must be positive")]
    NoPositiveWeight,
    /// The weights, over their common denominator, are too long to compute with.
    #[error(
        "over a common denominator these weights need {bits} bits, and the limit is {limit}; round them"
    )]
    TooPrecise { bits: u64, limit: u64 },
    /// The budget is zero rules.
    #[error("a table needs at least one rule")]
    NoRules,
    /// The budget does not give each service one rule.
    #[error("{rules} rules are too few: each service needs one, and there are {needed}")]
    TooFewRules { rules: usize, needed: usize },
    /// No table of this width is within the error.
    #[error("no table of {width} bits is that close; the least error is {:.2e}", least.to_f64())]
    Unreachable { width: u32, least: Box<Fraction> },
    /// The caller's function gave a table whose targets do not get the parts that it was asked for.
    #[error("the table that was given for the partition {partition} does not realize it")]
    WrongTable { partition: String },
    /// The caller's function gave a lower bound that its own table is below.
    #[error("a table of {rules} rules was given with a lower bound of {lower_bound}")]
    WrongBound { rules: usize, lower_bound: usize },
    /// None of the tables that the caller's function gave is within the budget.
    #[error("the budget is {budget}, but even the table for a single target has {rules} rules")]
    OverBudget { rules: usize, budget: usize },
}
