/// Why a table could not be made or changed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A rule that must stay matches an address that it may not, and no longer rule can help.
    #[error("the fixed rule for {prefix} matches addresses that may not have its label")]
    FixedRule {
        /// Its pattern.
        prefix: String,
    },
    /// An update would change or remove a rule that must stay.
    #[error("the rule for {prefix} is fixed")]
    FixedPrefix {
        /// Its pattern.
        prefix: String,
    },
    /// The values are of different widths.
    #[error(transparent)]
    Core(#[from] tcam_core::Error),
}
