/// How far a table is from the weights.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Metric {
    /// The largest difference between a target's wanted share and its real one.
    #[default]
    Max,
    /// The sum of those differences over all targets: twice the traffic that goes astray.
    Total,
    /// The largest ratio of a target's real share to its wanted one, less one. That decides when
    /// the first server saturates. A tiny target may get nothing: see
    /// [`starved`](crate::Approximation::starved).
    ///
    /// A target without a weight has no such ratio. If a loaded table gives it a share, that whole
    /// share counts as its overload.
    Overload,
}

impl Metric {
    /// The `error` of some targets with that of one more, which has a `surplus` over its `wanted`
    /// share. The searches compare their drafts by this.
    #[doc(hidden)]
    #[inline]
    pub fn combine(self, error: f64, surplus: f64, wanted: f64) -> f64 {
        match self {
            Self::Max => error.max(surplus.abs()),
            Self::Total => error + surplus.abs(),
            Self::Overload if surplus > 0.0 && wanted > 0.0 => error.max(surplus / wanted),
            Self::Overload => error.max(surplus),
        }
    }
}
