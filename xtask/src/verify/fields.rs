//! What one range of a field costs.

use anyhow::{Result, ensure};
use tcam_core::{AddressRange, RangeMap, Rule, Table, Width};
use tcam_models::leaves;
use tcam_ortc::{Holes, compress_ranges};

use super::check::{Domain, Method};
use super::{Check, Claim};

pub const BEYOND_ONE_RANGE: Claim = Claim {
    id: "beyond-one-range",
    statement: "Beyond the paper: for W ≥ 2, the worst range of a W-bit field takes 2W − 2 disjoint \
                prefixes, and with exceptions W rules besides the default.",
    subject: "AddressRange::prefixes",
    file: file!(),
    check: beyond_one_range,
};

/// A range, and the width of its field.
#[derive(Clone, Copy)]
struct Case(AddressRange<u32>, Width<u32>);

impl std::fmt::Display for Case {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} with W = {}", self.0, self.1)
    }
}

fn all_ranges(bits: u32) -> Vec<Case> {
    let width = Width::new(bits).expect("it is narrow");
    let ends = (0..1 << bits).flat_map(|last| (0..=last).map(move |first| first..=last));
    ends.flat_map(AddressRange::try_from).map(|range| Case(range, width)).collect()
}

/// The rules for a range as disjoint prefixes, and with exceptions. Both tables are checked to
/// match exactly the range.
fn rule_counts(Case(range, width): Case) -> Result<[u32; 2]> {
    let disjoint = Table::new(width, range.prefixes(width)?.map(|prefix| Rule::new(prefix, true)))?;
    let nested = compress_ranges(&RangeMap::new(width, [(range, true)])?, Holes::Drop(false));
    for table in [&disjoint, &nested] {
        for (address, label) in (0..).zip(leaves::evaluate(table)) {
            ensure!(
                range.contains(&address) == (label == Some(true)),
                "{address} is wrong in {table}"
            );
        }
    }
    Ok([disjoint.len() as u32, nested.len() as u32])
}

fn beyond_one_range(check: &mut Check) {
    let widest = check.size(7, 9);
    let description = format!("ranges with W = 2 to {widest}");
    let ranges = Domain::new(Method::Exhaustive, description, (2..=widest).flat_map(all_ranges));
    check.all(ranges, |&case| {
        let bits = case.1.bits();
        let [disjoint, nested] = rule_counts(case)?;
        ensure!(disjoint <= 2 * bits - 2 && nested <= bits, "it takes {disjoint} and {nested}");
        Ok(())
    });

    let description = "each of those widths, for a range that meets each bound";
    check.all(Domain::new(Method::Exhaustive, description, 2..=widest), |&bits| {
        let mut worst = [0, 0];
        for case in all_ranges(bits) {
            let [disjoint, nested] = rule_counts(case)?;
            worst = [worst[0].max(disjoint), worst[1].max(nested)];
        }
        ensure!(worst == [2 * bits - 2, bits], "the worst ranges take {worst:?}");
        Ok(())
    });
}
