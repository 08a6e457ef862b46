//! Three services share the 12 entries of one TCAM, so that the least traffic goes astray.

use tcam_approx::{Error, Metric, Service, Weights, Width, share_budget};

fn main() -> Result<(), Error> {
    let names = ["video", "search", "mail"];
    let services = [
        Service::new(Weights::new([47, 31, 22])?, 800)?,
        Service::new(Weights::new([1, 1, 1, 1, 1])?, 150)?,
        Service::new(Weights::new([2, 1])?, 5)?,
    ];
    let tables = share_budget(&services, Width::IPV4, Metric::Total, 12)?;
    for (name, table) in names.into_iter().zip(tables) {
        let astray = 50.0 * table.error(Metric::Total).to_f64();
        println!(
            "{name}: {} entries, and {astray:.2}% of its traffic goes astray",
            table.rule_count()
        );
    }
    Ok(())
}
