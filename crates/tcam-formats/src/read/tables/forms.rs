//! The forms of a table, one in each file, and the choice among them.
//!
//! A form says whether it `fits` the start of a file, and makes the `plan` by which every row is
//! then read. A new form is a new file, with a line in each function below.

mod bgpdump;
mod columns;
mod foreign;
mod ip_route;
mod json;
mod list;
mod masks;
mod pipes;
mod registry;
mod scan;

use super::plan::Plan;
use super::span::Span;
use super::start::Start;
use crate::{Error, Form, net};

pub(super) fn plan<'a>(start: &Start<'a>) -> Result<Plan<'a>, Error> {
    let form = match start.given {
        _ if start.is_mixed || start.options.address_column.is_some() && start.given.is_none() => {
            None
        }
        Some(form) => Some(form),
        None => recognize(start)?,
    };
    if start.options.width.is_some() {
        check_field_form(start, form)?;
    }
    let has_columns = !matches!(
        form,
        Some(
            Form::Json
                | Form::Registry
                | Form::Bgpdump
                | Form::IpRoute
                | Form::List
                | Form::Scan
                | Form::Masks
        )
    );
    if let Some(form) = form.filter(|_| !has_columns && start.options.address_column.is_some()) {
        let problem = format!("the form {form} has no columns to take the addresses from");
        return Err(Error::File { file: start.source.name().into(), problem });
    }
    match form {
        Some(Form::Json) => json::plan(start),
        Some(Form::Registry) => Ok(registry::plan(start)),
        Some(Form::Bgpdump) => bgpdump::plan(start),
        Some(Form::IpRoute) => Ok(ip_route::plan(start)),
        Some(Form::List) => Ok(list::plan(start)),
        Some(Form::Scan) => Ok(scan::plan(start)),
        Some(Form::Masks) => masks::plan(start),
        _ => columns::plan(start),
    }
}

/// Whether the file has routes of `ip route`, and also rows that start with addresses and are no
/// routes.
pub(super) fn is_mixed(start: &Start) -> bool {
    let mut lines = start.body.chunk;
    let mut kinds = [false; 2];
    while let Some(line) = lines.next_line().filter(|_| kinds != [true; 2]) {
        let is_route = ip_route::starts_route(line, &lines);
        let first = line
            .trim_start_matches('"')
            .split([' ', '\t', ',', ';', '"'])
            .next()
            .unwrap_or_default();
        kinds[usize::from(is_route)] |=
            is_route || first != line && Span::parse(first).is_ok() || net::is_digits(first);
    }
    kinds == [true; 2]
        && start.given.is_none()
        && start.options.width.is_none()
        && foreign::refuse(start).is_ok()
}

/// Refuses a form that can hold only IP addresses, for a file that should hold values.
fn check_field_form(start: &Start, form: Option<Form>) -> Result<(), Error> {
    match form {
        None
        | Some(
            Form::List | Form::Table | Form::Ranges | Form::Patterns | Form::Json | Form::Masks,
        ) => Ok(()),
        Some(form) => Err(Error::File {
            file: start.source.name().into(),
            problem: format!("the form {form} holds IP addresses, and not the values of a field"),
        }),
    }
}

/// The form of the file, unless it is one of those in columns, which share their survey.
fn recognize(start: &Start) -> Result<Option<Form>, Error> {
    foreign::refuse(start)?;
    type Fits = fn(&Start) -> bool;
    let tests: [(Form, Fits); 6] = [
        (Form::Json, json::fits),
        (Form::Masks, masks::fits),
        (Form::Registry, registry::fits),
        (Form::Bgpdump, bgpdump::fits),
        (Form::IpRoute, ip_route::fits),
        (Form::List, list::fits),
    ];
    Ok(tests.into_iter().find(|(_, fits)| fits(start)).map(|(form, _)| form))
}
