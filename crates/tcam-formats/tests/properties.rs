//! Seeded properties: what is written reads back, no bytes cause a panic, and overlaps resolve as a
//! scan of the rows says.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tcam_formats::tcam_core::{Rule, Width};
use tcam_formats::*;
use tcam_models::Rng;
use tcam_models::inputs::random_table;

fn read(text: &[u8], on_conflict: OnConflict) -> Result<Routes, Error> {
    let mut options = RouteOptions::default();
    options.on_conflict = on_conflict;
    Routes::read(&Source::read("test", text)?, &options)
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> Result<(), Error>) -> Vec<u8> {
    let mut out = Vec::new();
    write(&mut out).unwrap();
    out
}

fn labels(names: &[String]) -> (Labels, Vec<Label>) {
    let labels: Labels = names.iter().collect();
    let ids = names.iter().map(|name| labels.find(name).unwrap()).collect();
    (labels, ids)
}

fn named<A: Word>(map: &RangeMap<A, Label>, labels: &Labels) -> RangeMap<A, String> {
    map.filter_map_labels(|&label| labels.name(label).map(String::from))
}

fn name() -> impl Strategy<Value = String> {
    let pieces = [
        "a", "é", "7", " ", "\t", "\n", "\"", "'", ",", ";", "#", "=", "-", "<", "dev x",
        "10.0.0.1", "*",
    ];
    vec(prop::sample::select(pieces.to_vec()), 1..4).prop_map(|pieces| pieces.concat())
}

/// Bytes that get far into the readers.
fn near_miss() -> impl Strategy<Value = Vec<u8>> {
    let words = "0 1 255 256 4294967296 . . / /0 /32 /129 :: ffff - – , ; \t \n \n \r \" # * = % e 1e9 : é \u{a0} \
                 \u{feff} 10.0.0.0 255.0.0.0 default via dev nexthop blackhole metric route add prefix label name \
                 weight sep= { } [ ] \"rules\": \"prefix\":";
    let pieces: Vec<_> =
        words.split(' ').chain([" "; 6]).map(|word| word.as_bytes().to_vec()).collect();
    vec(prop_oneof![30 => prop::sample::select(pieces), 1 => vec(any::<u8>(), 1)], 0..24)
        .prop_map(|pieces| pieces.concat())
}

/// Reads `bytes` in every way, and checks that a table that is accepted survives being written.
fn survive(bytes: &[u8]) {
    if let Ok(list) = Source::read("test", bytes).and_then(|source| WeightList::read(&source)) {
        assert_eq!(list.names().len(), list.weights().len());
    }
    _ = WeightList::from_args(&String::from_utf8_lossy(bytes).split('\n').collect::<Vec<_>>());
    if let Ok(routes) = read(bytes, OnConflict::Last) {
        assert_eq!(
            write_differences(Vec::new(), &routes, &routes, Compare::Everything).unwrap(),
            0
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_bytes_cause_a_panic(files in vec(prop_oneof![9 => near_miss(), 1 => vec(any::<u8>(), 0..40)], 10)) {
        files.iter().for_each(|bytes| survive(bytes));
    }

    #[test]
    fn route_tables_read_back(names in vec(name(), 3), seed: u64, bits in prop::option::of(0..140u32)) {
        let (labels, ids) = labels(&names);
        let mut rng = Rng::with_seed(seed);
        let ip_rules = if bits.is_some() { 0 } else { 6 };
        let label = |at: u32| ids[at as usize];
        let ipv4 = random_table(&mut rng, 32, ip_rules, 3).map_labels(label);
        let ipv6 = random_table(&mut rng, 128, ip_rules, 3).map_labels(label);
        let patterns = bits.map(|bits| random_table(&mut rng, bits, 6, 3).map_labels(label));
        let tables = RouteTables::new(&ipv4, &ipv6, patterns.as_ref(), &labels).unwrap();
        for text in [written(|out| tables.write_text(out)), written(|out| tables.write_csv(out)), written(|out| tables.write_json(out))] {
            let back = read(&text, OnConflict::Error).map_err(|error| TestCaseError::fail(error.to_string()))?;
            prop_assert_eq!(back.warnings(), []);
            prop_assert_eq!(named(back.ipv4(), back.labels()), named(&(&ipv4).into(), &labels));
            prop_assert_eq!(named(back.ipv6(), back.labels()), named(&(&ipv6).into(), &labels));
            let expected = patterns.as_ref().map(|table| named(&table.into(), &labels));
            prop_assert_eq!(back.patterns().map(|map| named(map, back.labels())), expected);
        }
    }

    #[test]
    fn ip_commands_read_back(seed: u64) {
        let actions = ["dev t1", "via fe80::1 dev t2 onlink", "blackhole", "nexthop dev t1 weight 1 nexthop dev t2 weight 3", "nexthop via ::2 weight 1 nexthop via ::3 weight 3"];
        let (labels, ids) = labels(&actions.map(String::from));
        let mut rng = Rng::with_seed(seed);
        let ipv4 = random_table(&mut rng, 32, 6, 3).map_labels(|at| ids[[0, 2, 3][at as usize]]);
        let ipv6 = random_table(&mut rng, 128, 6, 4).map_labels(|at| ids[[0, 1, 2, 4][at as usize]]);
        let back = read(&written(|out| RouteTables::new(&ipv4, &ipv6, None, &labels)?.write_ip(out)), OnConflict::Error).unwrap();
        prop_assert_eq!(named(back.ipv4(), back.labels()), named(&(&ipv4).into(), &labels));
        prop_assert_eq!(named(back.ipv6(), back.labels()), named(&(&ipv6).into(), &labels));
    }

    #[test]
    fn splits_read_back(names in vec(name(), 3), seed: u64, bits in 0..10u32) {
        let width = Width::<BigUint>::new(bits).unwrap();
        let mut rules = random_table(&mut Rng::with_seed(seed), bits, 5, 3).rules().to_vec();
        rules.retain(|rule| rule.prefix.length() > 0);
        rules.push(Rule::new(tcam_core::Prefix::root(width), 0));
        let table = Table::new(width, rules).unwrap().map_labels(|at| Target::new(at as usize));
        let split = Split::new(&table, &names).unwrap();
        let expected = RangeMap::from(&table).filter_map_labels(|target| Some(names[target.index()].clone()));
        for text in [written(|out| split.write_text(out)), written(|out| split.write_csv(out)), written(|out| split.write_json(out))] {
            let back = read(&text, OnConflict::Error).map_err(|error| TestCaseError::fail(error.to_string()))?;
            prop_assert_eq!(&named(back.patterns().unwrap(), back.labels()), &expected);
        }
    }

    #[test]
    fn the_narrowest_rows_decide(rows in vec((0..12u32, 0..8u32, 0..3u8), 1..7)) {
        let rows: Vec<_> = rows.into_iter().map(|(first, more, label)| (first, first + more, label.to_string())).collect();
        let text: String = rows.iter().map(|(first, last, label)| format!("{first},{last},{label}\n")).collect();
        let is_inside = |a: &(u32, u32, String), b: &(u32, u32, String)| b.0 <= a.0 && a.1 <= b.1 && (a.0, a.1) != (b.0, b.1);
        let conflict = rows.iter().any(|a| {
            rows.iter().any(|b| a.2 != b.2 && a.0 <= b.1 && b.0 <= a.1 && !is_inside(a, b) && !is_inside(b, a))
        });
        prop_assert_eq!(read(text.as_bytes(), OnConflict::Error).is_err(), conflict);
        for policy in [OnConflict::First, OnConflict::Last] {
            let routes = read(text.as_bytes(), policy).unwrap();
            for address in 0..20 {
                let covering = || rows.iter().filter(|row| (row.0..=row.1).contains(&address));
                let mut narrowest = covering().filter(|row| !covering().any(|other| is_inside(other, row)));
                let winner = if policy == OnConflict::First { narrowest.next() } else { narrowest.next_back() };
                let found = routes.ipv4().lookup(&address).and_then(|&label| routes.labels().name(label));
                prop_assert_eq!(found, winner.map(|row| &*row.2));
            }
        }
    }
}
