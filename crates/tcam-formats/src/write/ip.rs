//! Commands for `ip -batch`.

use std::io::Write;

use ipnet::IpNet;

use crate::Error;
use crate::action::{Action, is_device};
use crate::net::Family;

/// What a name may be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Names {
    GatewaysAndDevices,
    OrActions,
}

pub(super) fn write<'a>(
    mut out: impl Write,
    routes: impl Iterator<Item = (IpNet, &'a str)>,
    names: Names,
) -> Result<(), Error> {
    let mut actions = Vec::new();
    for (network, name) in routes {
        let action = action(name, Family::of(network.addr()), names);
        actions
            .push((network, action.map_err(|problem| Error::Name { name: name.into(), problem })?));
    }
    // The kernel takes a gateway only once a direct route reaches it.
    actions.sort_by_key(|(_, action)| action.hops().any(|hop| hop.gateway.is_some()));
    for (network, action) in actions {
        // Unlike `add`, `replace` also works where the kernel has made the route for an address.
        write!(out, "route replace ")?;
        action.kind.iter().try_for_each(|kind| write!(out, "{kind} "))?;
        write!(out, "{network}")?;
        action
            .words(Family::of(network.addr()))
            .iter()
            .flatten()
            .try_for_each(|word| write!(out, " {word}"))?;
        writeln!(out)?;
    }
    Ok(())
}

fn action(name: &str, family: Family, names: Names) -> Result<Action<'_>, &'static str> {
    match name.parse::<std::net::IpAddr>() {
        Ok(gateway) if gateway.is_ipv4() && family == Family::V6 => {
            Err("is an IPv4 gateway, which an IPv6 route cannot have")
        }
        Ok(gateway) => Ok(Action::forward(Some((name, gateway)), None, family)),
        Err(_) => match Action::from_label(name).filter(|_| names == Names::OrActions) {
            Some(action) => Ok(action),
            None if is_device(name) => Ok(Action::forward(None, Some(name), family)),
            None => Err(
                "is not a gateway address, nor a device name of up to 15 letters, digits, _, . and -",
            ),
        },
    }
}
