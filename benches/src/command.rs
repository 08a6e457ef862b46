//! The pyasn table as files in several forms, and whole processes that compress them.

use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::net::Ipv4Addr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use ipnet::IpNet;
use tempfile::TempDir;
use wait4::Wait4;

use crate::tables::{self, PYASN};
use crate::timed;

/// A way to write the rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// `prefix<TAB>label`, as the table is published.
    Plain,
    /// The same with the line ends of Windows.
    Crlf,
    /// CSV with every field in quotes.
    Quoted,
    /// `first,last,label`.
    Ranges,
    /// What `ip route` prints, with a gateway for each AS.
    IpRoute,
    /// The plain form, packed.
    Gzip,
    /// Only the prefixes.
    List,
}

impl Form {
    /// Every form, with its name in the docs.
    pub const ALL: [(Self, &str); 7] = [
        (Self::Plain, "Plain"),
        (Self::Crlf, "With CRLF"),
        (Self::Quoted, "Quoted CSV"),
        (Self::Ranges, "As ranges"),
        (Self::IpRoute, "As `ip route`"),
        (Self::Gzip, "Gzipped"),
        (Self::List, "Without labels"),
    ];

    /// The line for a network and its AS number. Before packing, that of gzip is the plain one.
    pub fn line(self, network: IpNet, number: u32) -> String {
        match self {
            Self::Plain | Self::Gzip => format!("{network}\t{number}\n"),
            Self::Crlf => format!("{network}\t{number}\r\n"),
            Self::Quoted => format!("\"{network}\",\"{number}\"\n"),
            Self::Ranges => format!("{},{},{number}\n", network.network(), network.broadcast()),
            Self::IpRoute if network.addr().is_ipv4() => {
                let gateway = Ipv4Addr::from(number ^ 10 << 24);
                format!("{network} via {gateway} dev eth0 proto bgp metric 20\n")
            }
            Self::IpRoute => {
                let gateway = format!("fe80::{:x}:{:x}", number >> 16, number & 0xffff);
                format!("{network} via {gateway} dev eth0 proto bgp metric 20 pref medium\n")
            }
            Self::List => format!("{network}\n"),
        }
    }
}

/// The files, and the programs to run on them.
#[derive(Debug)]
pub struct Workshop {
    folder: TempDir,
    programs: PathBuf,
}

/// What a process took.
#[derive(Debug, Clone, Copy)]
pub struct Usage {
    /// From its start to its end.
    pub time: Duration,
    /// Its peak resident bytes.
    pub memory: u64,
}

impl Workshop {
    /// Writes the files. The folder `programs` has `tcam` and `peer`.
    ///
    /// It holds one line at a time, because a child's peak memory is never below its parent's.
    pub fn new(programs: &Path) -> Self {
        let workshop = Self {
            folder: tempfile::tempdir().expect("a scratch folder"),
            programs: programs.into(),
        };
        for (form, _) in Form::ALL.into_iter().filter(|(form, _)| *form != Form::Gzip) {
            let packed = File::open(tables::path(PYASN)).expect("run `cargo xtask data` first");
            let mut out =
                BufWriter::new(File::create(workshop.input(form)).expect("a scratch file"));
            for line in BufReader::new(flate2::read::GzDecoder::new(packed)).lines() {
                if let Some((network, number)) = line.expect("text").split_once('\t') {
                    let line = form.line(
                        network.parse().expect("a prefix"),
                        number.parse().expect("a number"),
                    );
                    out.write_all(line.as_bytes()).expect("room on the disk");
                }
            }
            out.flush().expect("room on the disk");
        }
        workshop
    }

    fn input(&self, form: Form) -> PathBuf {
        if form == Form::Gzip {
            tables::path(PYASN)
        } else {
            self.folder.path().join(format!("{form:?}"))
        }
    }

    /// The bytes of a form's text.
    pub fn size(&self, form: Form) -> u64 {
        let unpacked = if form == Form::Gzip { Form::Plain } else { form };
        self.input(unpacked).metadata().expect("it is written").len()
    }

    /// Where the last process wrote its result.
    pub fn result(&self) -> PathBuf {
        self.folder.path().join("result")
    }

    /// The number of lines of that result.
    pub fn result_lines(&self) -> usize {
        BufReader::new(File::open(self.result()).expect("a process has run")).split(b'\n').count()
    }

    /// Runs `tcam compress`. With zero `threads` it takes one for each core.
    pub fn ours(&self, form: Form, threads: usize) -> Usage {
        self.run(self.tcam(threads).arg("compress").arg(self.input(form)))
    }

    /// Runs the program on prefix-trie, which reads only the plain form.
    pub fn peers(&self) -> Usage {
        self.run(Command::new(self.programs.join("peer")).arg(self.input(Form::Plain)))
    }

    /// The `tcam` command, without arguments.
    pub fn tcam(&self, threads: usize) -> Command {
        let mut command = Command::new(self.programs.join("tcam"));
        command.env("RAYON_NUM_THREADS", threads.to_string());
        command
    }

    /// Runs a program with its output going to a new [`result`](Self::result).
    pub fn run(&self, command: &mut Command) -> Usage {
        // A file system may write a replaced file out at once, and a new one later.
        _ = std::fs::remove_file(self.result());
        command.stdout(File::create(self.result()).expect("a scratch file")).stderr(Stdio::null());
        let (used, time) = timed(|| command.spawn().and_then(|mut child| child.wait4()));
        let used = used.expect("run `cargo build --release` first");
        assert!(used.status.success(), "{command:?} failed");
        Usage { time, memory: used.rusage.maxrss }
    }
}
