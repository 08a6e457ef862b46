//! The promise to the programs that were written against the release.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;

use super::{cargo, command, metadata, output, root, target_folder};

/// The commit that later ones must stay compatible with.
const RELEASE: &str = "7fa8080";
/// The crates that promise no library interface.
const EXEMPT: [&str; 2] = ["tcam-cli", "tcam-models"];

/// Whether the working tree has every public item of the release, and builds its examples.
pub fn check() -> Result<bool> {
    ensure!(
        output(&mut cargo(&["--list"]))?.contains("semver-checks"),
        "this needs `cargo install --locked cargo-semver-checks`"
    );
    let folder = target_folder()?.join("semver");
    let release = folder.join(RELEASE);
    fs::create_dir_all(&release)?;
    let archive = folder.join("release.tar");
    output(command("git", &["archive", RELEASE, "--output"]).arg(&archive))
        .context("a shallow clone lacks the release")?;
    output(command("tar", &["-xf"]).arg(archive).current_dir(&release))?;

    let mut crates = Vec::new();
    for entry in fs::read_dir(release.join("crates"))? {
        crates.push(entry?.file_name().to_string_lossy().into_owned());
    }
    crates.retain(|name| !EXEMPT.contains(&&**name));
    crates.sort();

    let has_items = cargo(&["semver-checks", "--all-features", "--release-type=minor"])
        .args(crates.iter().map(|name| format!("--package={name}")))
        .arg("--baseline-root")
        .arg(&release)
        .status()?
        .success();
    let builds = examples_build(&release, &crates, &folder.join("examples"))?;
    if has_items && builds {
        println!("{} crates keep the interface of {RELEASE}, and build its examples", crates.len());
    }
    Ok(has_items && builds)
}

/// cargo-semver-checks does not compare the types in a signature, and a program does.
fn examples_build(release: &Path, crates: &[String], project: &Path) -> Result<bool> {
    let metadata = metadata()?;
    let mut manifest =
        String::from("[workspace]\n[package]\nname = \"released\"\nedition = \"2024\"\n");
    for name in crates {
        let mut packages = metadata["packages"].as_array().into_iter().flatten();
        let package = packages.find(|package| package["name"] == **name);
        let features = package.and_then(|package| package["features"].as_object());
        let features = features.with_context(|| format!("{name} is gone"))?.keys().collect_vec();
        let path = root().join("crates").join(name);
        manifest += &format!("[dependencies.{name}]\npath = {path:?}\nfeatures = {features:?}\n");
        for example in fs::read_dir(release.join("crates").join(name).join("examples"))? {
            let path = example?.path();
            let stem = path.file_stem().context("an example has a name")?;
            manifest += &format!("[[bin]]\nname = {stem:?}\npath = {path:?}\n");
        }
    }
    fs::create_dir_all(project)?;
    fs::write(project.join("Cargo.toml"), manifest)?;
    fs::copy(root().join("Cargo.lock"), project.join("Cargo.lock"))?;
    Ok(cargo(&["check", "--quiet"]).current_dir(project).status()?.success())
}
