//! A first load into a table that is not empty, and may be shared with other programs.

use std::collections::BTreeSet;

use super::batch::{Batch, Entry, Verb};
use super::order::UpdateOrder;
use super::owner::Owner;
use super::route::{Route, effective_metric};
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

    /// Turns a load into the changes from the `loaded` routes, and returns how many of those are
    /// foreign.
    ///
    /// A route is foreign, and stays, if it has another protocol than the options give, or another
    /// metric where they give no protocol, and its prefix is not `adopted`.
    pub fn start_from(
        &mut self,
        loaded: &[Route<&'a str>],
        adopted: impl Fn(IpNet) -> bool,
    ) -> Result<usize, Error> {
        let owner = Owner::new(&self.options, loaded);
        let is_ours = |route: &Route<&str>| {
            route.rank.is_connected || adopted(route.network) || owner.owns(route)
        };
        let effective = |metric, network: IpNet| effective_metric(metric, network.addr().is_ipv6());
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
        self.plan(&old, &new, UpdateOrder::SetsFirst, |entry| owner.has_protocol_of(entry.rank));
        self.mark_own_removals(owner);
        Ok(foreign.len())
    }
}
