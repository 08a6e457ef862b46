//! Real routing tables, from Debian's packages. They are unpacked, never installed or committed.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

use super::{command, output, root, tcam_to_check};

struct Table {
    package: &'static str,
    file: &'static str,
    /// The package versions that have the table to which `rules` applies.
    version: &'static str,
    /// For a hole policy, the IPv4 and IPv6 rules that an independent ORTC found.
    rules: &'static [(&'static str, [usize; 2])],
}

const TABLES: [Table; 4] = [
    Table {
        package: "python3-pyasn",
        file: "usr/lib/python3/dist-packages/data/ipasn_20140513.dat.gz",
        version: "",
        rules: &[],
    },
    Table {
        package: "python3-pyasn",
        file: "usr/lib/python3/dist-packages/data/ipasn6_20151101.dat.gz",
        version: "",
        rules: &[
            ("keep", [213_953, 17_263]),
            ("drop", [204_496, 17_116]),
            ("ignore", [176_732, 14_439]),
        ],
    },
    Table {
        package: "tor-geoipdb",
        file: "usr/share/tor/geoip",
        version: "0.4.9.11-",
        rules: &[("keep", [290_017, 0])],
    },
    Table {
        package: "tor-geoipdb",
        file: "usr/share/tor/geoip6",
        version: "0.4.9.11-",
        rules: &[("keep", [0, 198_421])],
    },
];

impl Table {
    /// Unpacks the table into `.data` if it is not there. Returns its path and its package's
    /// version.
    fn fetch(&self) -> Result<(PathBuf, String)> {
        let folder = root().join(".data");
        let name = self.file.rsplit('/').next().unwrap_or(self.file);
        let path = folder.join(name);
        let version = folder.join(format!("{name}.version"));
        if !path.exists() || !version.exists() {
            fs::create_dir_all(&folder)?;
            let scratch = tempfile::tempdir_in(&folder)?;
            let run = |program, args: &[&str]| output(command(program, args).current_dir(&scratch));
            run("apt-get", &["download", "-qq", "-oAPT::Sandbox::User=root", self.package])
                .context("this needs Debian's apt-get, after `apt-get update`")?;
            let archive =
                fs::read_dir(&scratch)?.next().context("apt-get fetched nothing")??.file_name();
            let archive = archive.to_string_lossy();
            run("dpkg-deb", &["--extract", &archive, "."])?;
            fs::rename(scratch.path().join(self.file), &path)?;
            fs::write(&version, run("dpkg-deb", &["--field", &archive, "Version"])?)?;
        }
        Ok((path, fs::read_to_string(version)?.trim().into()))
    }
}

pub fn fetch() -> Result<()> {
    TABLES.iter().try_for_each(|table| table.fetch().map(drop))
}

/// Returns whether each table compresses to the known size, and to the same function.
pub fn check() -> Result<bool> {
    let tcam = tcam_to_check()?;
    let result = tempfile::NamedTempFile::new()?;
    let mut all_agree = true;
    for table in &TABLES {
        let (path, version) = table.fetch()?;
        for &(holes, expected) in table.rules {
            let run = |task| {
                let mut command = command(&tcam, &[task, "--holes", holes]);
                command.arg(&path).stderr(std::process::Stdio::piped());
                command
            };
            let rules = output(&mut run("compress"))?;
            fs::write(&result, &rules)?;
            let ipv6 = rules.lines().filter(|rule| rule.contains(':')).count();
            let found = [rules.lines().count() - ipv6, ipv6];
            let is_same = run("diff").arg(result.path()).output()?.status.success();

            let is_known = version.starts_with(table.version);
            let verdict = match (is_same, is_known) {
                (false, _) => "FAILED: the function has changed".into(),
                (true, true) if found != expected => format!("FAILED: expected {expected:?}"),
                (true, true) => "as expected, and the same function".into(),
                (true, false) => {
                    format!("the same function; no count is known for version {version}")
                }
            };
            all_agree &= is_same && (found == expected || !is_known);
            let name = path.file_name().unwrap_or_default().display();
            println!(
                "{name}, holes {holes}: {} IPv4 and {} IPv6 rules, {verdict}",
                found[0], found[1]
            );
        }
    }
    Ok(all_agree)
}

/// Runs the tests in real switches, some of which load the real tables.
pub fn switches() -> Result<bool> {
    fetch()?;
    let test = ["test", "--workspace", "--all-features", "--test=switches", "--", "--ignored"];
    Ok(super::cargo(&test).status()?.success())
}
