//! No bytes make a reader panic, and a table that is read survives being compressed and written.

#![no_main]

use tcam_formats::{Compare, OnConflict, RouteOptions, RouteTables, Routes, Source, WeightList, write_differences};
use tcam_ortc::{Holes, compress_ranges};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = WeightList::from_args(&String::from_utf8_lossy(bytes).split('\n').collect::<Vec<_>>());
    let Ok(source) = Source::read("fuzz", bytes) else { return };
    _ = WeightList::read(&source);

    let mut options = RouteOptions::default();
    options.on_conflict = OnConflict::Last;
    let Ok(routes) = Routes::read(&source, &options) else { return };
    let (ipv4, ipv6) = (compress_ranges(routes.ipv4(), Holes::Keep), compress_ranges(routes.ipv6(), Holes::Keep));
    let patterns = routes.patterns().map(|patterns| compress_ranges(patterns, Holes::Keep));
    let tables = RouteTables::new(&ipv4, &ipv6, patterns.as_ref(), routes.labels()).unwrap();

    let mut texts = [const { Vec::new() }; 3];
    tables.write_text(&mut texts[0]).unwrap();
    tables.write_csv(&mut texts[1]).unwrap();
    tables.write_json(&mut texts[2]).unwrap();
    _ = tables.write_ip(Vec::new());
    for text in texts {
        let back = Routes::read(&Source::read("written", &text[..]).unwrap(), &RouteOptions::default()).unwrap();
        assert_eq!(write_differences(Vec::new(), &routes, &back, Compare::Everything).unwrap(), 0);
    }
});
