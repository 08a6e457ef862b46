//! Commands for `ip -batch`.

use std::io::Write;

use crate::Error;
use crate::action::{Action, is_device};
use crate::net::{Address, Family, Network};

/// What a name may be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Names {
    GatewaysAndDevices,
    OrActions,
}

pub(super) fn write<'a>(
    mut out: impl Write,
    routes: impl Iterator<Item = (Network, &'a str)>,
    names: Names,
) -> Result<(), Error> {
    let mut actions = Vec::new();
    for (network, name) in routes {
        let action = action(name, network.address.family, names);
        actions
            .push((network, action.map_err(|problem| Error::Name { name: name.into(), problem })?));
    }
    // The kernel takes a gateway only once a direct route reaches it.
    actions.sort_by_key(|(_, action)| action.words.contains(&"via"));
    for (network, Action { kind, words, .. }) in actions {
        // Unlike `add`, `replace` also works where the kernel has made the route for an address.
        write!(out, "route replace ")?;
        kind.iter().try_for_each(|kind| write!(out, "{kind} "))?;
        write!(out, "{network}")?;
        words.iter().try_for_each(|word| write!(out, " {word}"))?;
        writeln!(out)?;
    }
    Ok(())
}

fn action(name: &str, family: Family, names: Names) -> Result<Action<'_>, &'static str> {
    let words = match (Address::parse(name).map(|gateway| gateway.family), family) {
        (Some(Family::V6), Family::V4) => vec!["via", "inet6", name],
        (Some(Family::V4), Family::V6) => {
            return Err("is an IPv4 gateway, which an IPv6 route cannot have");
        }
        (Some(_), _) => vec!["via", name],
        (None, _) => match Action::from_label(name).filter(|_| names == Names::OrActions) {
            Some(action) => return Ok(action),
            None if is_device(name) => vec!["dev", name],
            None => {
                return Err(
                    "is not a gateway address, nor a device name of up to 15 letters, digits, _, . and -",
                );
            }
        },
    };
    Ok(Action::forward(words))
}
