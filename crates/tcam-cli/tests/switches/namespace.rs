use std::io::{BufRead, BufReader, Write};
use std::net::IpAddr;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::common::{Run, TCAM, run};

/// The blocks of shell commands in a page of the manual.
pub fn recipes(page: &str) -> Vec<String> {
    let page = format!("{}/../../docs/{page}", env!("CARGO_MANIFEST_DIR"));
    let page = std::fs::read_to_string(page).unwrap();
    page.split("```").filter_map(|block| Some(block.strip_prefix("sh\n")?.to_owned())).collect()
}

/// A network namespace, which lives as long as the process that holds it.
pub struct Namespace {
    /// The holder first, then the daemons.
    processes: Vec<Child>,
    folder: TempDir,
}

impl Namespace {
    pub fn new() -> Self {
        let mut holder = Command::new("unshare");
        holder.args(["--net", "sh", "-c", "echo ready && exec cat"]);
        let mut holder = holder.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let greeting = BufReader::new(holder.stdout.take().unwrap()).lines().next();
        let namespace = Self { processes: vec![holder], folder: TempDir::new().unwrap() };
        assert!(greeting.is_some(), "making a network namespace needs root");
        namespace
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new("nsenter");
        command.arg(format!("--net=/proc/{}/ns/net", self.processes[0].id())).args(line.split(' '));
        let folders = ["OVS_RUNDIR", "OVS_DBDIR", "OVS_LOGDIR", "OVS_SYSCONFDIR"];
        command.envs(folders.map(|name| (name, self.folder.path()))).current_dir(&self.folder);
        command
    }

    #[track_caller]
    pub fn run(&self, line: &str, input: &str) -> String {
        let outcome = run(&mut self.command(line), input);
        assert_eq!(outcome.status, 0, "{line}\n{input}\n{}", outcome.stderr);
        outcome.stdout
    }

    /// Writes a file that the commands can read.
    pub fn write(&self, name: &str, content: &str) {
        std::fs::write(self.folder.path().join(name), content).unwrap();
    }

    /// Runs the block of shell commands in the manual's `page` that has the text `mark`, after
    /// making each of the `edits` to it. No option of the shell helps it.
    #[track_caller]
    pub fn try_recipe(&self, page: &str, mark: &str, edits: &[(&str, &str)]) -> Run {
        let mut recipe = recipes(page).into_iter().find(|block| block.contains(mark)).unwrap();
        for (old, new) in edits {
            assert!(recipe.contains(old), "{recipe}");
            recipe = recipe.replace(old, new);
        }
        let shell = if recipe.contains("pipefail") { "bash" } else { "sh" };
        let folder = Path::new(TCAM).parent().unwrap().display();
        self.write("recipe", &format!("PATH='{folder}':$PATH\n{recipe}"));
        run(&mut self.command(&format!("{shell} recipe")), "")
    }

    /// The same for a recipe that must succeed.
    #[track_caller]
    pub fn follow_recipe(&self, page: &str, mark: &str, edits: &[(&str, &str)]) {
        self.try_recipe(page, mark, edits).ok();
    }

    /// A bridge with the ports 1 to 3, named `p1`, `reg0` and `p.3`, and the ingress port 9.
    pub fn with_bridge() -> Self {
        let mut namespace = Self::new();
        namespace.run("ovsdb-tool create", "");
        for daemon in [
            "ovsdb-server --remote=punix:db.sock --pidfile",
            "ovs-vswitchd --enable-dummy=override --disable-system --disable-system-route --pidfile",
        ] {
            let daemon = namespace.command(daemon).stderr(Stdio::null()).spawn().unwrap();
            namespace.processes.push(daemon);
            namespace.run("ovs-vsctl --retry --timeout=60 --no-wait init", "");
        }
        let vsctl = |line: String| namespace.run(&format!("ovs-vsctl --timeout=60 {line}"), "");
        vsctl("add-br br0 -- set bridge br0 datapath_type=dummy fail-mode=secure".into());
        for (name, port) in [("p1", 1), ("reg0", 2), ("p.3", 3), ("in", 9)] {
            vsctl(format!(
                "add-port br0 {name} -- set interface {name} type=dummy ofport_request={port}"
            ));
        }
        namespace
    }

    /// What the bridge does with a packet from its ingress port. This asks as
    /// `ovs-appctl ofproto/trace` does, since starting that for each of many packets takes minutes.
    pub fn trace(&self, packet: &str) -> String {
        self.trace_from(9, packet)
    }

    /// The same for a packet from any `port`.
    pub fn trace_from(&self, port: u16, packet: &str) -> String {
        let daemon = self.processes.last().unwrap().id();
        let socket =
            UnixStream::connect(self.folder.path().join(format!("ovs-vswitchd.{daemon}.ctl")))
                .unwrap();
        let request = json!({"id": 0, "method": "ofproto/trace", "params": ["br0", format!("in_port={port},{packet}")]});
        (&socket).write_all(request.to_string().as_bytes()).unwrap();
        let mut answers =
            serde_json::Deserializer::from_reader(BufReader::new(socket)).into_iter::<Value>();
        let answer = answers.next().unwrap().unwrap();
        answer["result"].as_str().unwrap_or_else(|| panic!("{answer}")).into()
    }

    /// The devices `t1` to `t3`, each on a link of either family.
    pub fn with_devices() -> Self {
        let namespace = Self::new();
        let device = |n| {
            format!(
                "link add t{n} type veth peer name p{n}\nlink set p{n} addrgenmode none\nlink set p{n} up\nlink set t{n} addrgenmode none\nlink set t{n} up\naddr add fe80::9/64 dev t{n} nodad\n\
                 addr add 192.0.{n}.9/24 dev t{n}\naddr add fd00:{n}::9/64 dev t{n} nodad\n"
            )
        };
        namespace.run(
            "ip -batch -",
            &format!("link set lo up\n{}", (1..=3).map(device).collect::<String>()),
        );
        namespace
    }

    /// What `ip route get` says of each address, after the words of `flags`.
    pub fn routes(&self, flags: &str, addresses: &[IpAddr]) -> Vec<String> {
        let batch = String::from_iter(
            addresses.iter().map(|address| format!("route get {flags} {address}\n")),
        );
        let answers = run(&mut self.command("ip -oneline -force -batch -"), batch);
        let mut all = Vec::from_iter(answers.stdout.lines().map(String::from));
        for failure in Vec::from_iter(answers.stderr.lines()).chunks(2) {
            let line: usize =
                failure[1].strip_prefix("Command failed -:").unwrap().parse().unwrap();
            all.insert(line - 1, failure[0].into());
        }
        assert_eq!(all.len(), addresses.len());
        all
    }
}

impl Drop for Namespace {
    fn drop(&mut self) {
        for process in self.processes.iter_mut().rev() {
            _ = process.kill();
            _ = process.wait();
        }
    }
}
