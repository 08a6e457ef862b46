//! Files as people save them, files that are too large, and files that are written.

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use crate::common::{TCAM, run, tcam, transcript};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The ways to save a file of two columns, which has these rows under this header.
fn saved_forms(header: [&str; 2], rows: &[[&str; 2]]) -> Vec<Vec<u8>> {
    let join = |row: &dyn Fn(&str, &str) -> String| {
        rows.iter().map(|[a, b]| row(a, b) + "\n").collect::<String>()
    };
    let mut texts = Vec::new();
    for separator in [",", ";", "\t", " "] {
        let body = join(&|a, b| format!("{a}{separator}{b}"));
        let header = header.join(separator);
        texts.extend([
            format!("{header}\n{body}"),
            format!("Export of 2026\n\n{}\n{body}", header.to_uppercase()),
            format!(
                "\n# a comment, \"odd\n  ; another\n{}{separator}{separator}\n",
                body.replace('\n', "\n \n")
            ),
            join(&|a, b| format!("{a}{separator}{b} # it's a note; really, \"yes")),
            join(&|a, b| format!("  {a} {separator}\u{a0}{b}\u{a0}\t")),
            join(&|a, b| format!("\"{a}\"{separator}\"{b}\"")),
            join(&|a, b| format!("{a}{separator}{b}{separator}{separator}")),
            body.replace('\n', "\r\n"),
            body.replace('\n', "\r"),
            body.trim_end().to_owned(),
            body,
        ]);
    }
    let encode = |text: &String| {
        let utf16 =
            |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
        let marked = format!("\u{feff}{text}");
        [
            text.clone().into_bytes(),
            text.chars().map(|symbol| u8::try_from(symbol).unwrap()).collect(),
            utf16(text, u16::to_le_bytes),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            gzip(marked.as_bytes()),
            [gzip(text.as_bytes()), vec![0; 512]].concat(),
        ]
    };
    texts.iter().flat_map(encode).collect()
}

#[test]
fn however_weights_are_saved_they_are_the_same() {
    let clean = tcam("split Zürich=13 b=13 c=6", "");
    for file in saved_forms(["name", "weight"], &[["Zürich", "13"], ["b", "13"], ["c", "6"]]) {
        assert_eq!(tcam("split --file -", &file), clean, "{}", file.escape_ascii());
    }
}

#[test]
fn however_a_table_is_saved_it_is_the_same() {
    let rows = [["10.0.0.0/8", "Zürich"], ["10.1.0.0/16", "b"], ["2001:db8::/32", "b"]];
    let clean = tcam("compress -", rows.map(|row| row.join("\t") + "\n").concat());
    assert_eq!(clean.stdout.lines().count(), 3);
    for file in saved_forms(["prefix", "label"], &rows) {
        assert_eq!(tcam("compress -", &file), clean, "{}", file.escape_ascii());
    }
}

#[test]
fn another_code_page_draws_a_warning() {
    for (args, file) in
        [("compress -", &b"::/0 \xc4\xf3\xf0"[..]), ("split --file -", b"\xc4\xf3\xf0,1")]
    {
        assert!(tcam(args, file).stderr.contains("read as Windows-1252"));
    }
}

#[test]
fn lists_of_weights_have_many_spellings() {
    let unnamed = tcam("split 13 13 6", "");
    let named = tcam("split a=13 b=13 c=6", "");
    assert_eq!(unnamed.stdout.matches('\t').count(), 5);
    for args in ["13:13:6", "13,13,6", "13, 13, 6", "13:13 6"] {
        assert_eq!(tcam(&format!("split {args}"), ""), unnamed, "{args}");
    }
    for file in [
        "13 13 6",
        "13:13:6\n",
        "13,13,6",
        "13;13;6",
        "13\n13\n6",
        "weight\n13\n13\n6",
        "name,weight\n1,13\n2,13\n3,6",
    ] {
        assert_eq!(tcam("split --file -", file), unnamed, "{file}");
    }
    assert_eq!(tcam("split a=13,b=13,c=6", ""), named);
    for file in [
        "a=13 b=13 c=6",
        "a=13\nb = 13\nc=6",
        "a: 13\nb: 13\nc: 6",
        "Weights 2026\nNext hop   Weight\na 13\nb 13\nc 6",
    ] {
        assert_eq!(tcam("split --file -", file), named, "{file}");
    }
    for file in [
        "name\tnote\tweight\tmax\na\t\t13\t1\nb\t\t13\t1\nc\t\t6\t1",
        "Traffic class,Link bandwidth,Share (%)\na,1,13\nb,1,13\nc,1,6",
        "weight,note,name\n13,x,a\n13,,b\n6,z,c",
    ] {
        let run = tcam("split --file -", file);
        assert!(run.stderr.contains("a column beside the weights is not read"), "{file}");
        assert_eq!(run.ok(), named.stdout, "{file}");
    }
    for file in [
        "a;0,5\nb;1,5",
        "a\t0,5\nb\t1,5",
        "a,\"0,5\"\nb,\"1,5\"",
        "a;1,000\nb;3,000",
        "a;25 %\nb;75 %",
    ] {
        assert_eq!(tcam("split --file - --width 2", file), tcam("split a=1 b=3", ""), "{file}");
    }
}

#[test]
fn doubtful_and_bad_weight_files() {
    let refused = [
        "",
        "a,abc\nb,2",
        "a,1O\nb,2",
        "a,1\nb",
        "a,1\na,2",
        "east 5\nname,weight\nb,3",
        "a=5\nname,weight\nb,3",
        "server,10G\nb,3",
        "web,abc\nserver,n/a\nb,3",
        "name,capacity,percent\na,1,2",
        "name\tweight\tpriority\na\t\t10",
        "a,1\nb,2\nTotal,3",
        "a,1,000\nb,2",
        "a;1,000\nb;500",
        "1,000\n2,000",
        "a,1\nname,weight\nb,2",
        "name,weight\na,0,5",
    ];
    refused.iter().for_each(|file| drop(tcam("split --file -", file).refused()));
    let files = refused.into_iter().chain(["0,5\n1,3", "100,200,300", "server,wieght\na,1"]);
    insta::assert_snapshot!(transcript(
        &files.map(|file| ("split --file - --width 3 --format csv", file)).collect::<Vec<_>>()
    ));
}

#[cfg(target_os = "linux")]
#[test]
fn limits_are_refused_under_a_memory_cap() {
    let repeated = |piece: &[u8], megabytes: usize| {
        gzip(&piece.repeat(1_000_000 / piece.len())).repeat(megabytes)
    };
    let nested: String = (0..1001).map(|n| format!("{n},{},a\n", 5000 - n)).collect();
    let cases = [
        ("compress -", repeated(b" ", 3000), "250000000 bytes"),
        ("compress -", repeated(b"\x80", 200), "250000000 bytes"),
        ("compress -", repeated(b"::1\n", 40), "8000000 lines"),
        ("compress -", repeated(b"1,", 100), "1048576 bytes in a line"),
        ("compress -", [gzip(b"{\"rules\":["), repeated(b"1,", 100)].concat(), "8000000 rules"),
        ("compress -", [gzip(b"::/0,"), repeated(b"::/0,", 45)].concat(), "8000000 rules"),
        ("compress -", [gzip(b"::1\n"), b"more".into()].concat(), "cannot read <stdin>"),
        ("compress -", "*".repeat(4097).into(), "4096 bits"),
        ("compress -", nested.into(), "1000 rows that cover one address"),
        ("compress -", gzip(b"10.0.0.0/8 a\n")[..20].into(), "<stdin>"),
        ("compress -", b"PK\x03\x04\x14\x00\x06\x00binary data".into(), "not a text file"),
        ("split --file -", repeated(b"1\n", 10), "1048576 weights"),
        ("split --file -", repeated(b"1e19000\n", 4), "bits in all weights"),
        ("split --file - --width 4096", "1\n".repeat(300).into(), "limit of 256 at 4096 bits"),
    ];
    tcam_models::in_parallel(&cases, |(args, input, message)| {
        let capped = format!("ulimit -v 1048576 && exec \"$0\" {args}");
        let refusal = run(Command::new("sh").args(["-c", &capped, TCAM]), input).refused();
        assert!(refusal.contains(message) && refusal.len() < 1000, "{refusal}");
    });
}

#[test]
fn an_output_file_is_replaced_whole_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let table = folder.path().join("table");
    let in_place = |format| {
        run(
            Command::new(TCAM)
                .args(["compress", "table", "-o", "table", "--format", format])
                .current_dir(&folder),
            "",
        )
    };
    let original = "10.0.0.0/9,two words\n10.128.0.0/9,two words\n";
    fs::write(&table, original).unwrap();
    in_place("ip").refused();
    assert_eq!(fs::read_to_string(&table).unwrap(), original);
    assert_eq!(in_place("text").ok(), "");
    assert_eq!(fs::read_to_string(&table).unwrap(), "10.0.0.0/8\ttwo words\n");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

/// The files are large enough to be read, flattened, compressed and written in parts.
#[test]
fn threads_do_not_change_a_large_result() {
    let mut rng = tcam_models::Rng::with_seed(1);
    let mut rows = String::from("64.0.0.0/9\t7\n");
    for block in 0..130_000u32 {
        let address = std::net::Ipv4Addr::from(64 << 24 | block << 8);
        let label = rng.u32(..1 << 20);
        if rng.u8(..20) > 0 {
            rows += &format!("{address}/24\t{}\n", label >> (4 * rng.u32(..6)));
        }
    }
    let on = |threads, text: &str| {
        run(Command::new(TCAM).args(["compress", "-"]).env("RAYON_NUM_THREADS", threads), text).ok()
    };
    // Padding takes every row off the fast paths.
    let expected = on("1", &rows.replace('\n', " \n"));
    assert!(expected.lines().count() > 100_000);
    assert!(
        on("1", &format!("{rows}# Zürich\r\n")) == expected,
        "a file may be ASCII only at first"
    );
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, &rows).unwrap();
    for threads in ["1", "3"] {
        let mut command = Command::new(TCAM);
        command.arg("compress").arg(file.path()).env("RAYON_NUM_THREADS", threads);
        assert!(run(&mut command, "").ok() == expected, "{threads}");
    }
    assert!(on("3", &rows) == expected);
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    for format in ["text", "json", "csv"] {
        let mut command = Command::new(TCAM);
        command.args(["split", "1/7:2/11:1", "--width", "2000", "--format", format]);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
    }
}

#[cfg(unix)]
#[test]
fn an_output_file_keeps_its_owner_mode_and_links() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    let write =
        |name| run(Command::new(TCAM).args(["split", "1", "-o", name]).current_dir(&folder), "");
    symlink("target", path("link")).unwrap();
    write("link").ok();
    assert!(path("link").is_symlink() && path("target").is_file());

    // Only root can give a file away; for others the owner stays their own.
    _ = chown(path("target"), Some(1234), Some(4321));
    fs::set_permissions(path("target"), fs::Permissions::from_mode(0o640)).unwrap();
    let identity =
        || fs::metadata(path("target")).map(|file| (file.uid(), file.gid(), file.mode())).unwrap();
    let before = identity();
    write("link").ok();
    assert_eq!(identity(), before);

    fs::write(path("target"), "kept").unwrap();
    fs::set_permissions(path("target"), fs::Permissions::from_mode(0o444)).unwrap();
    assert!(write("target").refused().contains("read-only"));
    assert_eq!(fs::read_to_string(path("target")).unwrap(), "kept");
    assert!(write("missing/file").refused().contains("in the folder"));
    symlink("circle", path("circle")).unwrap();
    assert!(write("circle").refused().contains("in a circle"));
}
