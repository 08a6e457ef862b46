//! A first load into a table that is not empty, and may be shared with other programs.

use std::collections::BTreeSet;

use super::batch::{Batch, Entry, Options, Verb};
use super::order::UpdateOrder;
use super::route::{Protocol, Rank, Route, effective_metric};
use crate::{Error, IpNet};

#[doc(hidden)]
#[allow(clippy::missing_errors_doc, reason = "only `tcam-formats` uses these")]
impl<'a> Batch<'a> {
    /// The routes that a load leaves behind.
    fn table(&self) -> Vec<Entry<'a>> {
        let lasting = self.steps.iter().filter(|(verb, _)| matches!(verb, Verb::Add | Verb::Leave));
        lasting.map(|(_, entry)| entry.clone()).collect()
    }

    /// Adds to a load the removal of those `listed` routes that it does not replace.
    pub fn clear(&mut self, listed: &[Route<&'a str>]) -> Result<(), Error> {
        let old = self.entries(listed)?;
        let new = self.table();
        let load = std::mem::take(&mut self.steps);
        self.plan(&old, &new, UpdateOrder::SetsFirst, |_| true);
        self.steps.retain(|(verb, _)| *verb == Verb::Delete);
        self.steps.splice(..0, load);
        Ok(())
    }

    /// Turns a load into the changes from the `loaded` routes, and returns how many of those are foreign.
    ///
    /// A route is foreign, and stays, if it has another protocol than the options give, or another metric
    /// where they give no protocol, and its prefix is not `adopted`.
    pub fn start_from(
        &mut self,
        loaded: &[Route<&'a str>],
        adopted: impl Fn(IpNet) -> bool,
    ) -> Result<usize, Error> {
        let Options { protocol, metric, .. } = self.options.clone();
        let own = Protocol::new(protocol.as_deref());
        // A listing of one protocol does not name it. Any other leaves out only the usual one.
        let names_protocols = loaded.iter().any(|route| route.rank.protocol.is_some());
        let has_own_protocol =
            |rank: Rank| !names_protocols || rank.protocol.unwrap_or(Protocol::new(None)) == own;
        let effective = |metric, network: IpNet| effective_metric(metric, network.addr().is_ipv6());
        let is_ours = |route: &Route<&str>| {
            let is_marked = protocol.is_some() && own != Protocol::new(None) || metric.is_none();
            let has_own_metric =
                effective(route.rank.metric, route.network) == effective(metric, route.network);
            route.rank.is_connected
                || adopted(route.network)
                || has_own_protocol(route.rank) && (is_marked || has_own_metric)
        };
        let (ours, foreign): (Vec<_>, Vec<_>) = loaded.iter().copied().partition(is_ours);

        let old = self.entries(&ours)?;
        let new = self.table();
        let taken = BTreeSet::from_iter(
            foreign
                .iter()
                .map(|route| (route.network, effective(route.rank.metric, route.network))),
        );
        if let Some(entry) =
            new.iter().find(|entry| taken.contains(&(entry.network, entry.metric())))
        {
            let network = entry.network;
            return Err(Error::Unsuitable(format!(
                "the route for {network} would replace a foreign one; give ours another metric"
            )));
        }
        self.plan(&old, &new, UpdateOrder::SetsFirst, |entry| has_own_protocol(entry.rank));
        // A foreign route can have the same prefix and metric as ours, so a removal names our protocol.
        for (verb, entry) in &mut self.steps {
            if *verb == Verb::Delete && has_own_protocol(entry.rank) {
                *verb = Verb::DeleteOwn;
            }
        }
        Ok(foreign.len())
    }
}
