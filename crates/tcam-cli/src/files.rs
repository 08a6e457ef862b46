//! Opening inputs.

use std::fs::File;
use std::io;
use std::path::Path;

use anyhow::{Context, Result};
use tcam_formats::Source;

pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call the file at `path`.
pub fn name(path: &Path) -> String {
    if is_standard(path) { "<stdin>".into() } else { path.display().to_string() }
}

pub fn read(path: &Path) -> Result<Source> {
    if is_standard(path) {
        return Ok(Source::read(name(path), io::stdin().lock())?);
    }
    let file = File::open(path).with_context(|| format!("cannot open {}", path.display()))?;
    Ok(Source::read(name(path), file)?)
}
