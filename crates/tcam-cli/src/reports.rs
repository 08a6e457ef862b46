//! What the command prints of trade-offs, as text, JSON, CSV and pictures.

pub mod curve;
pub mod fit;
pub mod range_curve;

use std::io::{self, Write};

use tcam_formats::write_json_list;

/// Writes `{"width": …, "curve": [...]}`.
fn write_json_curve(
    mut out: impl Write,
    width: u32,
    points: &[impl serde::Serialize],
) -> io::Result<()> {
    writeln!(out, "{{\n  \"width\": {width},")?;
    write_json_list(&mut out, "curve", points.iter())?;
    writeln!(out, "\n}}")
}
