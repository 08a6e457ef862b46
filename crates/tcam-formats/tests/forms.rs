//! Random tables in each form read back the same, and stray text never changes one unnoticed.

use std::net::{IpAddr, Ipv4Addr};

use ipnet::{IpNet, Ipv4Net, Ipv6Net};
use tcam_formats::*;
use tcam_models::{Rng, in_parallel};

type Row = (IpNet, &'static str);
type Write = fn(Row) -> String;

fn number(address: IpAddr) -> u128 {
    match address {
        IpAddr::V4(address) => address.to_bits().into(),
        IpAddr::V6(address) => address.to_bits(),
    }
}

/// Each form, whether it has labels, its families as 4, 6 or both, and a way to write a row of it.
const WRITERS: [(Form, bool, u8, Write); 16] = [
    (Form::List, false, 10, |(net, _)| format!("{net}\n")),
    (Form::List, false, 10, |(net, _)| format!("{net}, ")),
    (Form::List, false, 10, |(net, _)| {
        format!("{} - {} // note\n", net.network(), net.broadcast())
    }),
    (Form::List, false, 10, |(net, label)| format!("; title\n{net} ; {label}\n")),
    (Form::Table, true, 10, |(net, label)| format!("{net}\t{label}\n")),
    (Form::Table, true, 10, |(net, label)| format!("\"{net}\",\"{label}\",more\r\n")),
    (Form::Ranges, true, 10, |(net, label)| {
        format!("{},{},{label}\n", net.network(), net.broadcast())
    }),
    (Form::Ranges, true, 4, |(net, label)| {
        format!("{};{};{label}\n", number(net.network()), number(net.broadcast()))
    }),
    (Form::Netmasks, true, 4, |(net, label)| {
        format!("{} {} {label}\n", net.network(), net.netmask())
    }),
    (Form::Wildcards, true, 4, |(net, label)| {
        format!("{} {} {label}\n", net.network(), net.hostmask())
    }),
    (Form::Lengths, true, 10, |(net, label)| {
        format!("{}\t{}\t{label}\n", net.network(), net.prefix_len())
    }),
    (Form::Ipv6Integers, true, 6, |(net, label)| {
        format!("{},{},{label}\n", number(net.network()), number(net.broadcast()))
    }),
    (Form::IpRoute, true, 10, |(net, label)| format!("{net} dev {label} proto static\n")),
    (Form::Registry, true, 10, |(net, label)| match net {
        IpNet::V4(_) => format!(
            "arin|{label}|ipv4|{}|{}|0|assigned\n",
            net.network(),
            number(net.hostmask()) + 1
        ),
        IpNet::V6(_) => {
            format!("arin|{label}|ipv6|{}|{}|0|assigned\n", net.network(), net.prefix_len())
        }
    }),
    (Form::Bgpdump, true, 10, |(net, label)| {
        format!("TABLE_DUMP2|0|B|192.0.2.1|1|{net}|1 2|IGP|{label}|0|0||NAG||\n")
    }),
    (Form::Scan, false, 10, |(net, label)| {
        format!("{{\"at\": \"{net}\",\n\"region\": \"{label}\"}},\n")
    }),
];

fn random_rows(rng: &mut Rng, families: u8) -> Vec<Row> {
    let mut rows = Vec::from_iter((0..rng.usize(3..30)).map(|_| {
        let network: IpNet = if families == 4 || families == 10 && rng.bool() {
            Ipv4Net::new_assert(rng.u32(10 << 24..12 << 24).into(), rng.u8(8..=30)).into()
        } else {
            Ipv6Net::new_assert(
                (0x2001 << 112 | tcam_models::inputs::random_u128(rng) >> 28).into(),
                rng.u8(24..=128),
            )
            .into()
        };
        (network.trunc(), ["east", "west", "AA"][rng.usize(..3)])
    }));
    rows.sort_unstable();
    rows.dedup_by_key(|row| row.0);
    rng.shuffle(&mut rows);
    rows
}

fn read(text: &str, form: Option<Form>) -> Result<Routes, Error> {
    let source = form.into_iter().fold(Source::read("test", text.as_bytes())?, Source::with_form);
    Routes::read(&source, &RouteOptions::default())
}

/// Whether `routes` gives the addresses on both sides of each row's ends their longest match.
fn agrees(routes: &Routes, rows: &[Row], has_labels: bool) -> bool {
    let beside = |address: IpAddr, step: i8| match address {
        IpAddr::V4(address) => {
            IpAddr::V4(address.to_bits().wrapping_add_signed(step.into()).into())
        }
        IpAddr::V6(address) => {
            IpAddr::V6(address.to_bits().wrapping_add_signed(step.into()).into())
        }
    };
    let edges = rows.iter().flat_map(|(net, _)| [net.network(), net.broadcast()]);
    routes.row_count() == rows.len()
        && edges.flat_map(|edge| [-1, 0, 1].map(|step| beside(edge, step))).all(|address| {
            let matching = rows.iter().filter(|(net, _)| net.contains(&address));
            let expected = matching.max_by_key(|(net, _)| net.prefix_len());
            let found = routes.lookup(address).map(|name| name.trim_start_matches("dev "));
            found == expected.map(|(_, label)| if has_labels { label } else { "" })
        })
}

#[test]
fn random_tables_read_back_in_each_form() {
    let mut rng = Rng::with_seed(1);
    for (form, has_labels, families, write) in WRITERS.into_iter().cycle().take(3200) {
        let rows = random_rows(&mut rng, families);
        let text = String::from_iter(rows.iter().copied().map(write));
        for given in [Some(form), (form == Form::Scan).then_some(form)] {
            let routes = read(&text, given).unwrap_or_else(|error| panic!("{error}\n{text}"));
            assert_eq!(routes.readings()[0].form(), form, "{text}");
            assert!(agrees(&routes, &rows, has_labels), "{text}");
            // A scan says that the regions differ.
            let expected = usize::from(form == Form::Scan);
            assert!(given.is_none() || routes.warnings().len() <= expected, "{text}");
        }
    }
}

#[test]
fn stray_text_changes_nothing_or_is_reported() {
    in_parallel(&[2, 3], |&seed| add_stray_text(seed));
}

fn add_stray_text(seed: u64) {
    let words = ["note", "see also", "le 24", "42", "\"", "-", "# note", ";", "\\", "<br>", "end"];
    let addresses = ["198.51.100.0/24", "198.51.100.7", "198.51.100.1-198.51.100.9"];
    let mut rng = Rng::with_seed(seed);
    let mut outcomes = [0; 3];
    for (form, has_labels, families, write) in WRITERS.into_iter().cycle().take(16_000) {
        let mut rows = random_rows(&mut rng, families);
        let clean = String::from_iter(rows.iter().copied().map(write));
        let given = (form == Form::Scan).then_some(form);
        let doubts = read(&clean, given).unwrap().warnings().len();

        // It goes behind a row, after the row's own separator, or on a line of its own.
        let is_address = rng.bool();
        let stray =
            if is_address { addresses[rng.usize(..3)] } else { words[rng.usize(..words.len())] };
        let mut lines = Vec::from_iter(clean.lines().map(String::from));
        let at = rng.usize(..lines.len());
        let has_remark = lines[at].contains(" // ") || lines[at].contains("; ");
        if rng.bool() && !has_remark && form != Form::Registry && form != Form::Bgpdump {
            let separator =
                lines[at].chars().find(|symbol| "\t,; ".contains(*symbol)).unwrap_or(' ');
            lines[at] += &format!("{separator}{stray}");
        } else {
            lines.insert(at, stray.into());
        }
        let text = lines.join("\n") + "\n";
        outcomes[match read(&text, given) {
            Err(_) => 0,
            Ok(routes) if routes.warnings().len() > doubts => 1,
            Ok(routes) => {
                // An address that draws no message has been read as one more entry.
                let is_listed = routes.lookup(Ipv4Addr::new(198, 51, 100, 7).into()).is_some();
                rows.extend(is_listed.then(|| ("198.51.100.7/32".parse().unwrap(), "")));
                assert_eq!(is_listed, is_address, "{text}");
                assert!(
                    is_address && routes.row_count() == rows.len()
                        || agrees(&routes, &rows, has_labels),
                    "{text}"
                );
                2
            }
        }] += 1;
    }
    assert!(outcomes.iter().all(|count| *count > 1000), "{outcomes:?}");
}

#[test]
fn a_line_may_hold_a_whole_list() {
    let line =
        String::from_iter((0..100_000u32).map(|at| format!("{}/24, ", Ipv4Addr::from(at << 9))));
    let routes = read(&line, None).unwrap();
    assert_eq!((routes.ipv4().len(), routes.warnings()), (100_000, &[][..]));
}

#[test]
fn files_that_are_read_together_share_their_labels() {
    let sources = ["10.0.0.0/8 b\n11.0.0.0/8 long-name", "10.0.0.0/8 a\n11.0.0.0/8 long-name"];
    let sources = sources.map(|text| Source::read("test", text.as_bytes()).unwrap());
    let both = Routes::read_each(&sources, &RouteOptions::default()).unwrap();
    let name = |label: Option<&Label>| both[0].labels().name(*label.unwrap()).unwrap();
    let differences = both[0].ipv4().differences(both[1].ipv4()).unwrap();
    assert_eq!(Vec::from_iter(differences.map(|it| (name(it.left), name(it.right)))), [("b", "a")]);
    assert_eq!(both[0].labels(), both[1].labels());
}

#[test]
fn errors_are_typed_and_name_no_flag() {
    for (text, kind, remedies) in [
        ("10.0.0.0/33", ErrorKind::Address, &[][..]),
        ("10.0.0.0/8,\"a", ErrorKind::Syntax, &[]),
        ("10.0.0.0/8 le 24", ErrorKind::Form, &[]),
        ("10.0.0.0/8 a\n11.0.0.0/8", ErrorKind::Label, &[Remedy::IgnoreLabels]),
        ("::/0 dev a\n::/0 dev b", ErrorKind::Conflict, &[Remedy::OnConflict]),
        ("\0\0\0\0\0", ErrorKind::File, &[]),
    ] {
        let error = read(text, None).unwrap_err();
        assert_eq!((error.kind(), error.remedies()), (kind, remedies), "{text}");
        assert!(!error.to_string().contains("--"));
    }
}
