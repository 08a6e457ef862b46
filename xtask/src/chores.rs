//! The tasks that run other programs.

pub mod data;
pub mod docs;
pub mod faults;
mod headlines;
pub mod package;
pub mod semver;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

/// The root of the workspace.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is inside the workspace")
}

/// A command that runs in the root.
fn command(program: impl AsRef<OsStr>, args: &[&str]) -> Command {
    let mut command = Command::new(program);
    command.args(args).current_dir(root()).stderr(Stdio::inherit());
    command
}

fn cargo(args: &[&str]) -> Command {
    command(std::env::var_os("CARGO").unwrap_or("cargo".into()), args)
}

/// Runs a command that must succeed, and returns its output.
fn output(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed");
    Ok(String::from_utf8(output.stdout)?)
}

fn metadata() -> Result<serde_json::Value> {
    Ok(serde_json::from_str(&output(&mut cargo(&[
        "metadata",
        "--no-deps",
        "--format-version=1",
    ]))?)?)
}

fn target_folder() -> Result<PathBuf> {
    Ok(metadata()?["target_directory"].as_str().context("cargo names no target folder")?.into())
}

/// Builds the optimized `tcam` command, and returns its path.
fn build_tcam() -> Result<PathBuf> {
    output(&mut cargo(&["build", "--quiet", "--release", "--package=tcam-cli"]))?;
    Ok(target_folder()?.join("release/tcam"))
}

/// The `tcam` command for a check: the one that `TCAM` names, which spares `.ci/run` a second
/// build, or else the optimized one.
fn tcam_to_check() -> Result<PathBuf> {
    std::env::var_os("TCAM").map_or_else(build_tcam, |path| Ok(path.into()))
}
