//! The commands in the README and the manual do what those pages show.

use std::path::Path;
use std::process::Command;

use crate::common::{TCAM, run, tcam};

fn page(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(name)).unwrap()
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    page.split("```").filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

#[cfg(unix)]
#[test]
fn console_blocks_show_the_real_output() {
    let path = format!(
        "{}:{}",
        Path::new(TCAM).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    for name in [
        "README.md",
        "docs/walk-through.md",
        "docs/command.md",
        "docs/split.md",
        "docs/ternary.md",
        "docs/compress.md",
        "docs/changes.md",
        "docs/fields.md",
        "docs/formats.md",
    ] {
        let page = page(name);
        let folder = tempfile::tempdir().unwrap();
        let shown = blocks(&page, "console").concat();
        let replay = |line: &str| {
            let mut shell = Command::new("sh");
            shell.args(["-c", &format!("({line}) 2>&1")]).env("PATH", &path).current_dir(&folder);
            format!("$ {line}\n{}", run(&mut shell, "").stdout)
        };
        let actual: String =
            shown.lines().filter_map(|line| line.strip_prefix("$ ")).map(replay).collect();
        assert!(!actual.is_empty() && actual == shown, "{name} should show\n{actual}");
    }
}

/// The split runs here. The tests and `verify` would take minutes, so CI must have them.
#[test]
fn the_first_screen_is_run() {
    let readme = page("README.md");
    let ci = page(".ci/run");
    let commands = blocks(&readme, "sh")[0].lines().map(|line| line.split(" #").next().unwrap());
    let [install, split, verify, test] = Vec::from_iter(commands.map(str::trim))[..] else {
        panic!("{readme}")
    };
    let rules = tcam(split.strip_prefix("tcam ").unwrap(), "").ok();
    assert_eq!(rules.matches('\t').count(), 5);

    let starts = readme.lines().filter_map(|row| row.strip_suffix("` |")?.rsplit('`').next());
    let starts = Vec::from_iter(starts.filter(|start| start.starts_with("cargo ")));
    let [add, _] = starts[..] else { panic!("{starts:?}") };
    assert!([test, verify].iter().all(|command| ci.contains(&format!("step {command}"))));
    for (command, name) in [(install, "tcam"), (add, "tcam-bitmatcher")] {
        let manifest =
            page(&format!("crates/{}/Cargo.toml", command.split_once("crates/").unwrap().1));
        assert!(manifest.contains(&format!("name = {name:?}")), "{command}");
    }
}

#[test]
fn the_examples_in_the_help_are_accepted() {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in [
        ("weights.csv", "a,1\nb,2"),
        ("routes.txt", "::/0 a"),
        ("ranges.csv.gz", "1,2,a,b"),
        ("old.txt", "::/0 a"),
        ("loaded.txt", "* east"),
        ("allow.txt", "::4"),
        ("new.txt", "::/1 a"),
        ("all.txt", "::/0"),
        ("own.txt", "::1"),
        ("drop.txt", "::2"),
        ("clients.txt", "192.0.2.1 5\n192.0.2.2 7"),
        ("ports.txt", "1024-65535"),
        ("cloud.json", "[\"::3\"]"),
    ] {
        std::fs::write(folder.path().join(name), content).unwrap();
    }
    let help = ["-h", "split -h", "curve -h", "compress -h", "update -h"]
        .map(|args| tcam(args, "").ok())
        .concat();
    let examples: Vec<_> =
        help.lines().filter_map(|line| line.strip_prefix("  tcam ")?.split("  ").next()).collect();
    assert!(examples.len() > 10);
    for example in examples {
        run(Command::new(TCAM).args(example.split(' ')).current_dir(&folder), "").ok();
    }
}

#[test]
fn the_example_of_each_form_is_read_as_that_form() {
    let page = page("docs/formats.md");
    for form in tcam_formats::Form::ALL {
        let row = page.split_once(&format!("| `{form}` | `")).unwrap().1;
        let example = row.split_once("` |").unwrap().0.replace("\\|", "|");
        let args = match form.name() {
            "scan" => "compress - --input scan",
            "masks" => "compress - --ternary",
            _ => "compress -",
        };
        let run = tcam(args, example);
        assert!(run.stderr.contains(&format!("read as {form}")) && !run.ok().is_empty(), "{form}");
    }
}
