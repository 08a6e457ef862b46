//! Lists under a rule limit, beside the greedy cidr-optimizer.

use tcam_benches::lists::{self, LIMITS};
use tcam_benches::timed;

use crate::medians;
use crate::show::{ratio, table, time};

pub fn compare() -> String {
    let mut rows = Vec::new();
    for (name, list) in lists::real() {
        for limit in LIMITS.into_iter().filter(|&limit| limit < list.len()) {
            let ours = lists::ours(&list, limit, false);
            let peers = lists::peers(&list, limit);
            assert!(ours <= peers, "{name}");
            let [our_time, peer_time] = medians(|| {
                [
                    timed(|| lists::ours(&list, limit, false)).1,
                    timed(|| lists::peers(&list, limit)).1,
                ]
            });
            let beside =
                |other: u128| format!("{:+.2}%", 100.0 * (other as f64 / ours as f64 - 1.0));
            rows.push(vec![
                format!("{name}, {} prefixes", list.len()),
                limit.to_string(),
                format!("{:.3e}", ours as f64),
                beside(peers),
                beside(lists::ours(&list, limit, true)),
                time(our_time),
                time(peer_time),
                ratio(peer_time, our_time),
            ]);
        }
    }
    table(
        &[
            "List",
            "n",
            "We add",
            "The peer adds",
            "With exceptions we add",
            "Our time",
            "Its time",
            "Times faster",
        ],
        rows,
    )
}
