//! Measured traffic: `columns` says where a file has its addresses and volumes, `file` reads its
//! rows, `unread` accounts for its other columns, and `periods` is the checked result.

mod columns;
mod file;
mod periods;
mod unread;

pub use periods::Periods;
