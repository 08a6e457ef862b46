//! An address or a number that is planted anywhere in a file of any form is found again: in the
//! table, or in a message.

use std::net::IpAddr;

use tcam_formats::{Form, LabelColumn, RouteOptions, Routes, Source};
use tcam_models::Rng;

const FILES: [(&str, Option<Form>); 17] = [
    ("10.0.0.0/8, 11.0.0.1 12.0.0.1-9\n13.0.0.0/8\n", None),
    ("AllowedIPs = 10.0.0.0/8, ::1\n", None),
    ("10.0.0.0/8,east\n11.0.0.0/8,west\n", None),
    ("10.0.0.0/8 east\n11.0.0.0/8 west\n", None),
    ("Our sites\nnote;prefix;label;gateway\nx;10.0.0.0/8;east;a\ny;11.0.0.0/8;west;b\n", None),
    ("10.0.0.0,10.0.0.255,east,one\n11.0.0.0,11.0.0.255,west,two\n", None),
    ("10.0.0.0 255.0.0.0 east\n", None),
    ("10.0.0.0 0.0.0.255 east\n", Some(Form::Wildcards)),
    ("10.0.0.0\t8\t64496\n", Some(Form::Lengths)),
    ("281470681743360,281470698520575,AA\n", None),
    ("01** east\n1*** west\n", None),
    ("10.0.0.0/8 via 11.0.0.1 dev eth0 proto bgp\n12.0.0.0/8 dev eth1\n", None),
    (
        "2|arin|20200101|1|19700101|20200101|-0500\narin|AA|ipv4|10.0.0.0|256|20200101|assigned\n",
        None,
    ),
    ("TABLE_DUMP2|0|B|11.0.0.1|64496|10.0.0.0/8|64496|IGP|11.0.0.1|0|0||NAG||\n", None),
    (
        "{\"title\": \"ours\", \"rules\": [{\"prefix\": \"10.0.0.0/8\", \"label\": \"east\"}], \"end\": \"x\"}",
        None,
    ),
    ("create s hash:net\nadd s 10.0.0.0/8 timeout 5\nadd s 11.0.0.1 timeout 5\n", Some(Form::Scan)),
    ("{\"a\": [\"10.0.0.0/8\"], \"b\": {\"c\": \"d\"}}", Some(Form::Scan)),
];

/// What is planted, and an address of it.
const PLANTS: [(&str, &str); 6] = [
    ("203.0.113.77", "203.0.113.77"),
    ("203.0.113.0/24", "203.0.113.77"),
    ("203.0.113.*", "203.0.113.77"),
    ("203.0.113.", "203.0.113.77"),
    ("203.0.113", "203.0.113.77"),
    ("2001:db8:77::1", "2001:db8:77::1"),
];

/// The `file` with `plant` at the edge of a word, between two of the `gaps`.
fn planted(rng: &mut Rng, file: &str, plant: &str, gaps: &[&str]) -> String {
    let is_edge = |at: &usize| {
        *at == 0
            || !file.as_bytes()[at - 1].is_ascii_alphanumeric()
            || !file[*at..].starts_with(char::is_alphanumeric)
    };
    let edges = Vec::from_iter((0..=file.len()).filter(is_edge));
    let (before, after) = file.split_at(edges[rng.usize(..edges.len())]);
    let [left, right] = [(); 2].map(|()| gaps[rng.usize(..gaps.len())]);
    format!("{before}{left}{plant}{right}{after}")
}

/// The labels of a table, and the messages about it.
fn said(routes: &Routes) -> String {
    let ipv4 = routes.ipv4().iter().map(|(_, label)| label);
    let ipv6 = routes.ipv6().iter().map(|(_, label)| label);
    let patterns = routes.patterns().into_iter().flat_map(|map| map.iter().map(|(_, label)| label));
    let labels = ipv4.chain(ipv6).chain(patterns);
    let mut said = String::from_iter(labels.filter_map(|label| routes.labels().name(*label)));
    said.extend(routes.warnings().iter().map(ToString::to_string));
    said.extend(routes.readings().iter().map(ToString::to_string));
    said
}

/// A semicolon starts a comment at the start of a line.
fn is_comment(text: &str, plant: &str) -> bool {
    text.lines().any(|line| line.trim_start().starts_with(';') && line.contains(plant))
}

#[test]
fn a_planted_address_is_never_lost() {
    let mut rng = Rng::with_seed(1);
    let mut lost = Vec::new();
    let mut outcomes = [0; 3];
    for _ in 0..30_000 {
        let (file, form) = FILES[rng.usize(..FILES.len())];
        let (plant, address) = PLANTS[rng.usize(..PLANTS.len())];
        let text = planted(&mut rng, file, plant, &[" ", " ", ",", "\t", "\n", "|", "=", " see "]);
        let source = form
            .into_iter()
            .fold(Source::read("file", text.as_bytes()).unwrap(), Source::with_form);
        let Ok(routes) = Routes::read(&source, &RouteOptions::default()) else {
            outcomes[0] += 1;
            continue;
        };
        let is_in_table = routes.lookup(address.parse::<IpAddr>().unwrap()).is_some();
        if !(is_in_table || is_comment(&text, plant) || said(&routes).contains(&plant[..9])) {
            lost.push(text);
        }
        outcomes[1 + usize::from(is_in_table)] += 1;
    }
    assert!(lost.is_empty(), "{} are lost: {:#?}", lost.len(), &lost[..lost.len().min(30)]);
    assert!(outcomes.iter().all(|count| *count > 1000), "{outcomes:?}");
}

const FIELDS: [&str; 14] = [
    "22\n80\n1000-1999\n",
    "22, 80, 443\n",
    "Ports = 80 81\n",
    "{ 80, 100 to 105 }\n",
    "0-1023\n!22\n",
    "22 ssh\n80 web\n",
    "22,ssh\n\"80,443\",web\n",
    "22\t1\n80,443\t2\n",
    "1000,1999,web\n",
    "22;ssh;old\n",
    "port,label\n22,ssh\n",
    "Our ports\nid,port,action,note\n1,80,allow,x\n",
    "first,last,label\n1000,1999,web\n",
    "0000000001010000\tweb\n",
];

#[test]
fn a_planted_number_is_never_lost() {
    let mut rng = Rng::with_seed(2);
    let mut lost = Vec::new();
    let mut outcomes = [0; 3];
    for round in 0..30_000 {
        let plant = ["31337", "0x7a69", "31337-31340"][rng.usize(..3)];
        let file = FIELDS[rng.usize(..FIELDS.len())];
        let text =
            planted(&mut rng, file, plant, &[" ", " ", ",", "\t", "\n", ";", " ; ", "=", " see "]);
        let mut options = RouteOptions::default();
        options.width = Some(16);
        match round % 5 {
            0 => options.label_column = LabelColumn::Ignore,
            1 => options.skip_empty = true,
            2 => options.address_column = Some(1),
            _ => {}
        }
        let Ok(routes) = Routes::read(&Source::read("file", text.as_bytes()).unwrap(), &options)
        else {
            outcomes[0] += 1;
            continue;
        };
        let is_in_table = routes.patterns().unwrap().lookup(&31337u32.into()).is_some();
        let said = said(&routes);
        // A header explains its columns, and the summary then names the first number in them.
        let is_explained = file.contains("id,") && said.contains("numbers in other columns");
        let is_exception = text.contains('!') && text.split('!').nth(1).unwrap().starts_with(plant);
        if !(is_in_table
            || is_comment(&text, plant)
            || is_explained
            || is_exception
            || said.contains(&plant[..5]))
        {
            lost.push((text, round % 5));
        }
        outcomes[1 + usize::from(is_in_table)] += 1;
    }
    assert!(lost.is_empty(), "{} are lost: {:?}", lost.len(), &lost[..lost.len().min(30)]);
    assert!(outcomes.iter().all(|count| *count > 1000), "{outcomes:?}");
}

/// A file whose reader gives nothing after its first read, as those under `/proc/sys` do.
#[test]
fn the_first_read_takes_a_small_file_whole() {
    struct Once(Option<&'static [u8]>);
    impl std::io::Read for Once {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            self.0.take().unwrap_or_default().read(buffer)
        }
    }
    let text = b"32768\t60999\n";
    assert_eq!(
        Source::read("file", Once(Some(text))).unwrap(),
        Source::read("file", &text[..]).unwrap()
    );
}
