//! The promise to the programs that were written against the releases.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;

use super::{cargo, command, metadata, output, root, target_folder};

/// The commits that later ones must stay compatible with.
const RELEASES: [&str; 4] = ["7fa8080", "df891c3", "4c7caf7", "ca691cf"];
/// The crates that promise no library interface.
const EXEMPT: [&str; 3] = ["tcam-cli", "tcam-models", "tcam-pictures"];

/// Whether the working tree has every public item of each release, and builds its examples.
pub fn check() -> Result<bool> {
    ensure!(
        output(&mut cargo(&["--list"]))?.contains("semver-checks"),
        "this needs `cargo install --locked cargo-semver-checks`"
    );
    let mut is_compatible = true;
    for commit in RELEASES {
        is_compatible &= check_release(commit)?;
    }
    Ok(is_compatible)
}

fn check_release(commit: &str) -> Result<bool> {
    let folder = target_folder()?.join("semver");
    let release = folder.join(commit);
    fs::create_dir_all(&release)?;
    let archive = folder.join("release.tar");
    output(command("git", &["archive", commit, "--output"]).arg(&archive))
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
    let builds = programs_build(&release, &crates, &folder.join("programs"))?;
    if has_items && builds {
        println!("{} crates keep the interface of {commit}, and build its examples", crates.len());
    }
    Ok(has_items && builds)
}

/// cargo-semver-checks sees neither the types in a signature, nor the items that one crate passes
/// on from another. So this builds the release's examples, and a program that imports those items.
fn programs_build(release: &Path, crates: &[String], project: &Path) -> Result<bool> {
    let metadata = metadata()?;
    let mut manifest =
        String::from("[workspace]\n[package]\nname = \"released\"\nedition = \"2024\"\n");
    // An example of a release has this dependency of its own.
    manifest += "[dependencies]\nipnet = \"2\"\n";
    let mut imports = String::from("#![allow(unused_imports)]\nfn main() {}\n");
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
        let source = fs::read_to_string(release.join("crates").join(name).join("src/lib.rs"))?;
        for item in reexports(&source) {
            imports += &format!("use {}::{item} as _;\n", name.replace('-', "_"));
        }
    }
    fs::create_dir_all(project.join("src"))?;
    fs::write(project.join("src/main.rs"), imports)?;
    fs::write(project.join("Cargo.toml"), manifest)?;
    fs::copy(root().join("Cargo.lock"), project.join("Cargo.lock"))?;
    Ok(cargo(&["check", "--quiet"]).current_dir(project).status()?.success())
}

/// The names that the `pub use` statements of `source` bring in. Hidden ones are no part of the
/// promise.
fn reexports(source: &str) -> Vec<String> {
    let mut names = Vec::new();
    let documented = source.replace("#[doc(hidden)]\npub use ", "use ");
    for rest in documented.split("\npub use ").skip(1) {
        let statement = rest.split(';').next().unwrap_or(rest);
        let (path, items) = statement.rsplit_once("::").unwrap_or((statement, "self"));
        for item in items.split(['{', ',', '}']).map(str::trim).filter(|item| !item.is_empty()) {
            names.push(if item == "self" { path } else { item }.to_owned());
        }
    }
    names
}

#[cfg(test)]
mod tests {
    #[test]
    fn reexports_are_named() {
        let source = "mod a;\npub use a::b::C;\npub use ipnet;\n#[doc(hidden)]\npub use a::E;\npub use core::{\n self, D,\n};";
        assert_eq!(super::reexports(source), ["C", "ipnet", "core", "D"]);
    }
}
