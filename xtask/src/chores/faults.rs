//! Faults that `verify` must notice. Each is put into a copy of the workspace, and its claim is run.

mod list;

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};

use self::list::FAULTS;
use super::{cargo, command, output, root, target_folder};

struct Fault {
    /// The claim that must fail.
    claim: &'static str,
    /// The file, below `crates/`, in which the one place that reads `right` is made to read `wrong`.
    file: &'static str,
    right: &'static str,
    wrong: &'static str,
}

impl Fault {
    fn apply(&self, source: &str) -> Result<String> {
        ensure!(
            source.matches(self.right).count() == 1,
            "{} must have `{}` once",
            self.file,
            self.right
        );
        Ok(source.replace(self.right, self.wrong))
    }
}

/// Returns whether each fault for these claims, or for all, makes its claim fail.
pub fn check(claims: &[String]) -> Result<bool> {
    let (copy, target) =
        (target_folder()?.join("faults/workspace"), target_folder()?.join("faults/target"));
    copy_workspace(&copy)?;
    let wanted = Vec::from_iter(
        FAULTS
            .iter()
            .filter(|fault| claims.is_empty() || claims.iter().any(|id| id == fault.claim)),
    );
    ensure!(!wanted.is_empty(), "no fault is for these claims");

    let mut missed = 0;
    for fault in &wanted {
        let path = copy.join("crates").join(fault.file);
        let source = fs::read_to_string(&path)?;
        fs::write(&path, fault.apply(&source)?)?;
        let mut build = cargo(&["build", "--quiet", "--package=xtask", "--profile=faults"]);
        let built = output(
            build
                .current_dir(&copy)
                .env("CARGO_TARGET_DIR", &target)
                .env("RUSTFLAGS", "-Awarnings"),
        );
        fs::write(&path, source)?;
        built?;

        let run = command(target.join("faults/xtask"), &["verify", fault.claim])
            .stderr(std::process::Stdio::null())
            .output()?;
        let is_caught = run.status.code() == Some(1);
        missed += usize::from(!is_caught);
        let verdict = if is_caught { "caught" } else { "MISSED" };
        println!(
            "{verdict}  {:19}  {}: {}",
            fault.claim,
            fault.file,
            fault.wrong.lines().next().unwrap_or("(removed)")
        );
    }
    println!("{} of {} faults were caught", wanted.len() - missed, wanted.len());
    Ok(missed == 0)
}

/// Copies the files that git knows or would add. Unchanged ones keep their times, and their builds.
fn copy_workspace(copy: &Path) -> Result<()> {
    let files =
        output(&mut command("git", &["ls-files", "--cached", "--others", "--exclude-standard"]))?;
    for name in files.lines() {
        let (Ok(content), path) = (fs::read(root().join(name)), copy.join(name)) else { continue };
        if fs::read(&path).ok().as_ref() != Some(&content) {
            fs::create_dir_all(path.parent().unwrap_or(copy))?;
            fs::write(path, content)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_fault_still_applies() {
        // The page lists every claim. `CLAIMS` itself would compile all of them a second time.
        let claims = fs::read_to_string(root().join("docs/paper.md")).unwrap();
        for fault in FAULTS {
            fault
                .apply(&fs::read_to_string(root().join("crates").join(fault.file)).unwrap())
                .unwrap();
            assert!(claims.contains(&format!("| [`{}`](", fault.claim)), "{}", fault.claim);
        }
    }
}
