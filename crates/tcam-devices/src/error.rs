/// Why a table could not be written for a device.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message names its fields")]
pub enum Error {
    /// The device would not take this name.
    #[error("{name:?} {problem}")]
    Name { name: String, problem: &'static str },
    /// The device cannot hold the table as it is asked for.
    #[error("{0}")]
    Unsuitable(String),
    /// The output could not be written.
    #[error(transparent)]
    Write(#[from] std::io::Error),
}
