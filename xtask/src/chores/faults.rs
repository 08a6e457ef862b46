//! Faults that `verify` or `prove` must notice. Each is put into a copy of the workspace, and its
//! claim is run.

mod list;

use std::fs;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use self::list::{FAULTS, Fault, PROVE};
use super::{cargo, command, output, root, target_folder};

/// A fault can make a claim run for ever. After this long, it counts as missed.
const PATIENCE: Duration = Duration::from_secs(300);
/// The file that lists the claims.
const CLAIMS_FILE: &str = "xtask/src/verify.rs";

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

    /// The `source` of the list of claims, with only its own left in it. The others take most of a
    /// build's time.
    fn with_own_claim(&self, source: &str) -> Result<String> {
        const START: &str = "const CLAIMS: &[Claim] = &[";
        let (before, rest) = source.split_once(START).context("there is no list of claims")?;
        let (claims, after) = rest.split_once("];").context("the list of claims has no end")?;
        if self.claim == PROVE {
            return Ok(format!("{before}{START}];{after}"));
        }
        let name = format!("::{}", self.claim.to_uppercase().replace('-', "_"));
        let own = claims.split(',').find(|claim| claim.ends_with(&name));
        let own = own.with_context(|| format!("the list of claims has no {name}"))?;
        Ok(format!("{before}{START}{own}];{after}"))
    }
}

/// Returns whether each fault for these claims, or for all, makes its claim fail.
pub fn check(claims: &[String]) -> Result<bool> {
    let copy = target_folder()?.join("faults/workspace");
    let target = target_folder()?.join("faults/target");
    copy_workspace(&copy)?;
    let mut wanted = Vec::from_iter(
        FAULTS
            .iter()
            .filter(|fault| claims.is_empty() || claims.iter().any(|id| id == fault.claim)),
    );
    ensure!(!wanted.is_empty(), "no fault is for these claims");
    if wanted.iter().any(|fault| fault.claim == PROVE) {
        crate::prove::require_lean()?;
    }
    // Faults in the same file rebuild the same crates.
    wanted.sort_by_key(|fault| fault.file);
    let all_claims = fs::read_to_string(root().join(CLAIMS_FILE))?;

    let mut missed = 0;
    for fault in &wanted {
        let path = copy.join("crates").join(fault.file);
        let source = fs::read_to_string(&path)?;
        fs::write(&path, fault.apply(&source)?)?;
        fs::write(copy.join(CLAIMS_FILE), fault.with_own_claim(&all_claims)?)?;
        let mut build = cargo(&["build", "--quiet", "--package=xtask", "--profile=faults"]);
        let built = output(
            build
                .current_dir(&copy)
                .env("CARGO_TARGET_DIR", &target)
                .env("RUSTFLAGS", "-Awarnings"),
        );
        let task: &[_] = if fault.claim == PROVE { &[PROVE] } else { &["verify", fault.claim] };
        let status =
            built.and_then(|_| run_briefly(&mut command(target.join("faults/xtask"), task)));
        fs::write(&path, source)?;

        let status = status?;
        let is_caught = status.is_some_and(|status| status.code() == Some(1));
        missed += usize::from(!is_caught);
        let verdict = match status {
            Some(_) if is_caught => "caught",
            Some(_) => "MISSED",
            None => "HUNG  ",
        };
        println!(
            "{verdict}  {:23}  {}: {}",
            fault.claim,
            fault.file,
            fault.wrong.lines().next().unwrap_or("(removed)")
        );
    }
    println!("{} of {} faults were caught", wanted.len() - missed, wanted.len());
    Ok(missed == 0)
}

/// Runs a command without its output. There is no status if it had to be stopped.
fn run_briefly(command: &mut Command) -> Result<Option<ExitStatus>> {
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    let start = Instant::now();
    while start.elapsed() < PATIENCE {
        if let Some(status) = child.try_wait()? {
            return Ok(Some(status));
        }
        std::thread::sleep(Duration::from_millis(50));
    }
    child.kill()?;
    child.wait()?;
    Ok(None)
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
        // `CLAIMS` itself would compile all of them a second time.
        let claims = fs::read_to_string(root().join(CLAIMS_FILE)).unwrap();
        for fault in FAULTS {
            fault
                .apply(&fs::read_to_string(root().join("crates").join(fault.file)).unwrap())
                .unwrap();
            fault.with_own_claim(&claims).unwrap();
        }
    }
}
