//! The method that finds the fewest prefix rules.

use anyhow::{Result, anyhow, ensure};
use tcam_core::{BigUint, RangeMap, Table, Word};
use tcam_devices::ipset;
use tcam_formats::{IpOptions, Label, RouteTables, Routes};
use tcam_ortc::{Constraints, Error, par_compress_ranges};

use super::request::{Device, Product};
use super::{Job, Outcome};
use crate::inputs::tables::{AnyTable, Family};
use crate::{routing, stderr};

/// The rules of each family, and the input that they were made for.
pub struct Tables {
    ipv4: Table<u32, Label>,
    ipv6: Table<u128, Label>,
    patterns: Option<Table<BigUint, Label>>,
    routes: Routes,
}

pub fn solve(job: &mut Job, table: AnyTable, excluded: Vec<AnyTable>) -> Result<Outcome> {
    let routes = table.into_prefixes();
    let excluded = Vec::from_iter(excluded.into_iter().map(AnyTable::into_prefixes));
    let is_for_host = job.request.routes().is_some();

    let fixed = is_for_host.then(|| routes.fixed_ipv4());
    let ipv4 =
        compress(job, Family::Ipv4, routes.ipv4(), excluded.iter().map(Routes::ipv4), fixed)?;
    let fixed = is_for_host.then(|| routes.fixed_ipv6());
    let ipv6 =
        compress(job, Family::Ipv6, routes.ipv6(), excluded.iter().map(Routes::ipv6), fixed)?;
    let excluded = excluded.iter().filter_map(Routes::patterns);
    let patterns =
        routes.patterns().map(|map| compress(job, job.other_family, map, excluded, None));
    let patterns = patterns.transpose()?;

    if let (Product::Device(Device::Ipset { .. }), Some(limit)) =
        (&job.request.product, job.request.limit)
    {
        let entries = ipset::entry_count(&ipv4).max(ipset::entry_count(&ipv6));
        ensure!(
            entries <= limit.rules,
            "the result has a rule for /0, which an ipset holds as two entries, so it needs {entries}; change --max-rules, or use --format nft"
        );
    }
    Ok(Outcome::Prefixes(Tables { ipv4, ipv6, patterns, routes }))
}

/// The rules for one family's `map` without the `excluded` ones, around any `fixed` rules.
fn compress<'a, A: Word>(
    job: &mut Job,
    family: Family,
    map: &RangeMap<A, Label>,
    excluded: impl Iterator<Item = &'a RangeMap<A, Label>>,
    fixed: Option<Table<A, Label>>,
) -> Result<Table<A, Label>> {
    let sets = Vec::from_iter(excluded.map(|file| file.filter_map_labels(|_| Some(()))));
    let excluded = RangeMap::union(map.width(), &Vec::from_iter(&sets))?;
    let constraints = fixed.iter().fold(Constraints::new().exclude(&excluded), Constraints::keep);
    let exact = match fixed.is_none() && excluded.is_empty() {
        true => Ok(par_compress_ranges(map, job.holes)),
        false => constraints.compress(map, job.holes),
    };
    let exact = exact.map_err(|error| match error {
        Error::FixedRule { .. } => anyhow!(
            "excluded addresses lie in a connected route or on the way to a gateway, and that route must stay; \
             --holes drop can make a part of it unreachable"
        ),
        other => other.into(),
    })?;
    match &mut job.fitter {
        Some(fitter) => fitter.fit(family, map, &excluded, exact),
        None => Ok(exact),
    }
}

impl Tables {
    pub fn for_writing(&self) -> Result<RouteTables<'_>, tcam_formats::Error> {
        let Self { ipv4, ipv6, patterns, routes } = self;
        match patterns {
            None => RouteTables::for_host(ipv4, ipv6, routes),
            Some(patterns) => RouteTables::new(ipv4, ipv6, Some(patterns), routes.labels()),
        }
    }

    pub fn rule_counts(&self) -> [usize; 3] {
        [self.ipv4.len(), self.ipv6.len(), self.patterns.as_ref().map_or(0, Table::len)]
    }

    /// Says what loading the rules as routes with these `options` can do to a host.
    pub fn warn_of_host(&self, options: &IpOptions) {
        let is_changed = !self.routes.has_prefixes_of(&self.ipv4, &self.ipv6);
        if self.routes.knows_host() {
            routing::warn_of_own_table(&self.routes, is_changed);
        } else {
            routing::warn_unless_metric(options);
            if is_changed {
                routing::warn_of_new_prefixes();
            }
        }
        stderr::note(
            "note: this removes no route; to replace a loaded table, load what `tcam update` prints",
        );
    }
}
