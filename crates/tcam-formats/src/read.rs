//! The readers. Bytes become a `source`, its text becomes `records` below a `header`, and those
//! become `weights` or `routes`.

mod columns;
mod decimal;
mod header;
mod ip_route;
mod json;
mod list;
mod overlap;
mod plain;
mod records;
pub(crate) mod routes;
mod row;
mod rows;
pub(crate) mod source;
mod weight_rows;
pub(crate) mod weights;
