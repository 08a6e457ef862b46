//! The largest inputs that the readers take. Past a limit they refuse before they allocate.

/// Bytes in a file, both after gzip and after decoding to UTF-8.
pub const FILE_BYTES: usize = 250_000_000;
/// Lines in a file, and rules or addresses where a line may hold many.
pub const LINES: usize = 8_000_000;
/// Bytes in a line, except in JSON, a list and a scan.
pub const LINE_BYTES: usize = 1 << 20;
/// Weights in a list.
pub const WEIGHTS: usize = 1 << 20;
/// Bits in all the weights of a list together.
pub const WEIGHT_BITS: usize = 1 << 28;
/// Bits in a pattern.
pub const WIDTH: u32 = 4096;
/// Different rows of a table that cover one address.
pub const NESTING: usize = 1000;
/// Nodes in a picture.
pub const PICTURE_NODES: usize = 4000;
/// Rows in all periods of traffic together.
pub const TRAFFIC_ROWS: usize = 32_000_000;
