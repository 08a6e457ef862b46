//! Opening inputs, and writing results whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::{Args, ValueHint};
use tcam_formats::{Error, Source};

#[derive(Debug, Args)]
pub struct OutputArgs {
    /// Write the result to this file, which is replaced only when the result is complete
    #[arg(help_heading = "Output", long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
}

pub type Output<'a> = BufWriter<&'a mut dyn Write>;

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

/// Runs `produce` on the file at `path`, or on standard output. Returns `None` if the reader of a
/// pipe has gone, which is no error.
pub fn write<T>(
    path: Option<&Path>,
    produce: impl FnOnce(&mut Output) -> Result<T, Error>,
) -> Result<Option<T>> {
    let buffered = |sink: &mut dyn Write| {
        let mut out = BufWriter::with_capacity(1 << 16, sink);
        let value = produce(&mut out)?;
        out.flush()?;
        Ok(value)
    };
    let path = path.filter(|path| !is_standard(path));
    let outcome = match path.map(destination) {
        None => buffered(&mut io::stdout().lock()),
        Some(Ok(Destination::Stream(mut stream))) => buffered(&mut stream),
        Some(Ok(Destination::Draft(mut draft, target))) => {
            buffered(draft.as_file_mut()).and_then(|value| {
                draft.as_file().sync_all()?;
                draft.persist(target).map_err(io::Error::from)?;
                Ok(value)
            })
        }
        Some(Err(error)) => Err(error.into()),
    };
    match outcome {
        Err(Error::Write(error)) if error.kind() == ErrorKind::BrokenPipe => Ok(None),
        Err(Error::Write(error)) => {
            let name = path.map_or("standard output".into(), |path| path.display().to_string());
            Err(error).context(format!("cannot write {name}"))
        }
        other => Ok(Some(other?)),
    }
}

enum Destination {
    /// A device or a pipe, which must not be replaced.
    Stream(File),
    /// A new file beside the one that it will replace.
    Draft(tempfile::NamedTempFile, PathBuf),
}

fn destination(path: &Path) -> io::Result<Destination> {
    let existing = fs::metadata(path).ok();
    // `/dev/stdout` can lead to a plain file that the shell has opened.
    let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"]
        .iter()
        .any(|name| path.starts_with(name));
    if is_descriptor || existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return File::options().append(true).open(path).map(Destination::Stream);
    }
    // A link stays, and the file behind it is replaced.
    let target =
        if existing.is_some() { fs::canonicalize(path)? } else { std::path::absolute(path)? };
    let folder = target.parent().unwrap_or(&target);
    let draft =
        tempfile::Builder::new().prefix(".tcam").make_in(folder, |name| File::create_new(name))?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    Ok(Destination::Draft(draft, target))
}
