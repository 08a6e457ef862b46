//! No bytes make a reader panic, and a table that is read survives being compressed and written.

#![no_main]

use tcam_formats::{Compare, Error, Form, OnConflict, RouteOptions, RouteTables, Routes, Source, WeightList, write_differences};
use tcam_ortc::{Holes, compress_ranges};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = WeightList::from_args(&String::from_utf8_lossy(bytes).split('\n').collect::<Vec<_>>());
    let Ok(source) = Source::read("fuzz", bytes) else { return };
    _ = WeightList::read(&source);

    let mut options = RouteOptions::default();
    options.on_conflict = OnConflict::Last;
    let choice = bytes.first().copied().unwrap_or(0);
    options.empty_is_hole = choice % 5 == 0;
    options.matching = (choice % 7 == 0).then(|| "a".into());
    options.address_column = (choice % 11 == 0).then_some(2);
    if choice % 13 == 0 {
        options.label_column = tcam_formats::LabelColumn::Number(2);
        options.more_label_columns = vec![3];
    }
    // The length picks the form, so that each is also tried on text that is not recognized as it.
    let given = Form::ALL.get(bytes.len() % (2 * Form::ALL.len()));
    let source = given.into_iter().copied().fold(source, Source::with_form);
    let Ok(routes) = Routes::read(&source, &options) else { return };
    let ipv4 = compress_ranges(routes.ipv4(), Holes::Keep);
    let ipv6 = compress_ranges(routes.ipv6(), Holes::Keep);
    let patterns = routes.patterns().map(|patterns| compress_ranges(patterns, Holes::Keep));
    let tables = RouteTables::new(&ipv4, &ipv6, patterns.as_ref(), routes.labels()).unwrap();

    let mut texts = [const { Vec::new() }; 3];
    let outcomes = [tables.write_text(&mut texts[0]), tables.write_csv(&mut texts[1]), tables.write_json(&mut texts[2])];
    _ = tables.write_ip(Vec::new());
    for (text, outcome) in texts.into_iter().zip(outcomes) {
        if let Err(error) = outcome {
            assert!(matches!(error, Error::Name { .. }) && text.is_empty());
            continue;
        }
        let back = Routes::read(&Source::read("written", &text[..]).unwrap(), &RouteOptions::default()).unwrap();
        assert_eq!(write_differences(Vec::new(), &routes, &back, Compare::Everything).unwrap(), 0);
    }
});
