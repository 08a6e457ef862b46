//! Writing results whole or not at all.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::{Args, ValueHint};
use tcam_formats::Error;
use tempfile::NamedTempFile;

use crate::files;

#[derive(Debug, Default, Args)]
pub struct OutputArgs {
    /// Write the result to this file, which is replaced only when the result is complete
    #[arg(help_heading = "Output", long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
}

impl OutputArgs {
    /// Runs `produce` on the file of `--output`, or on standard output. Returns `None` if the
    /// reader of a pipe has gone, which is no error.
    pub fn write<T>(
        &self,
        produce: impl FnOnce(&mut dyn Write) -> Result<T, Error>,
    ) -> Result<Option<T>> {
        let mut value = None;
        let keep = |out: &mut dyn Write| produce(out).map(|own| value = Some(own));
        let is_read = write(self.output.as_deref(), Box::new(keep))?;
        Ok(value.filter(|_| is_read))
    }
}

type Producer<'a> = Box<dyn FnOnce(&mut dyn Write) -> Result<(), Error> + 'a>;

/// Returns whether anyone is still reading.
fn write(path: Option<&Path>, produce: Producer) -> Result<bool> {
    let buffered = |sink: &mut dyn Write| {
        let mut out = BufWriter::with_capacity(1 << 16, sink);
        produce(&mut out)?;
        Ok(out.flush()?)
    };
    let path = path.filter(|path| !files::is_standard(path));
    let failed = || format!("cannot write {}", path.map_or("standard output".into(), files::name));
    let outcome = match path.map(destination).transpose().with_context(failed)? {
        None => buffered(&mut io::stdout().lock()),
        Some(Destination::Stream(mut stream)) => buffered(&mut stream),
        Some(Destination::Draft(mut draft)) => {
            buffered(draft.file.as_file_mut()).and_then(|()| Ok(draft.finish()?))
        }
    };
    match outcome {
        Ok(()) => Ok(true),
        Err(Error::Write(error)) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        Err(Error::Write(error)) => Err(error).with_context(failed),
        Err(other) => Err(other.into()),
    }
}

enum Destination {
    /// A device or a pipe, which must not be replaced.
    Stream(File),
    Draft(Draft),
}

/// A new file beside the one that it will replace.
struct Draft {
    file: NamedTempFile,
    target: PathBuf,
    /// Whether it has the target's owner and group. Only root can give it another user's.
    is_alike: bool,
}

impl Draft {
    fn finish(mut self) -> io::Result<()> {
        if self.is_alike {
            self.file.as_file().sync_all()?;
            return Ok(self.file.persist(self.target).map(drop)?);
        }
        self.file.rewind()?;
        let mut target = File::options().write(true).open(self.target)?;
        let length = io::copy(&mut self.file, &mut target)?;
        target.set_len(length)?;
        target.sync_all()
    }
}

fn destination(path: &Path) -> Result<Destination> {
    let existing = fs::metadata(path).ok();
    // `/dev/stdout` can lead to a plain file that the shell has opened.
    let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"]
        .iter()
        .any(|name| path.starts_with(name));
    if is_descriptor || existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return Ok(Destination::Stream(File::options().append(true).open(path)?));
    }
    let target = behind_links(path)?;
    if let Some(existing) = &existing {
        // Renaming asks only the folder, and root may write anything.
        ensure!(!existing.permissions().readonly(), "it is read-only");
        if let Err(error) = File::options().write(true).open(&target)
            && error.kind() == ErrorKind::PermissionDenied
        {
            return Err(error.into());
        }
    }

    let folder = target.parent().unwrap_or(&target);
    let file =
        tempfile::Builder::new().prefix(".tcam").make_in(folder, |name| File::create_new(name));
    let file =
        file.with_context(|| format!("cannot make a file in the folder {}", folder.display()))?;
    let mut is_alike = true;
    if let Some(existing) = existing {
        is_alike = take_owner(file.as_file(), &existing);
        file.as_file().set_permissions(existing.permissions())?;
    }
    Ok(Destination::Draft(Draft { file, target, is_alike }))
}

/// The file that `path` leads to, which need not exist. The links stay.
fn behind_links(path: &Path) -> Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..=MOST_LINKS {
        match fs::read_link(&path) {
            Ok(next) => path = path.parent().unwrap_or(&path).join(next),
            Err(_) => return Ok(path),
        }
    }
    bail!("its links lead in a circle")
}

#[cfg(unix)]
fn take_owner(file: &File, of: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    fchown(file, Some(of.uid()), Some(of.gid())).is_ok()
}

#[cfg(not(unix))]
fn take_owner(_: &File, _: &Metadata) -> bool {
    true
}
