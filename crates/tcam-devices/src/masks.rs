//! Rules as a priority, a value and a mask: the notation that Open vSwitch, P4 and `tc` share.

use std::fmt::Display;
use std::io::Write;

use crate::{Error, TcamEntry, Width, Word};

/// Writes one `priority<TAB>0xvalue/0xmask<TAB>label` line for each entry. A label is written as it
/// displays.
///
/// ```
/// use tcam_devices::{TcamEntry, Width, masks};
///
/// let mut out = Vec::new();
/// masks::write(&mut out, Width::PORT, [TcamEntry { value: 0, mask: 0xfc00, priority: 6, label: "low" }])?;
/// assert_eq!(out, b"6\t0x0000/0xfc00\tlow\n");
/// # Ok::<(), tcam_devices::Error>(())
/// ```
///
/// # Errors
/// If writing fails.
pub fn write<A: Word>(
    mut out: impl Write,
    width: Width<A>,
    entries: impl IntoIterator<Item = TcamEntry<A, impl Display>>,
) -> Result<(), Error> {
    for TcamEntry { value, mask, priority, label } in entries {
        writeln!(out, "{priority}\t{}/{}\t{label}", hex(&value, width), hex(&mask, width))?;
    }
    Ok(())
}

/// A word after `0x`, with a digit for every four bits of `width`.
#[doc(hidden)]
pub fn hex<A: Word>(word: &A, width: Width<A>) -> String {
    let digit = |at: u32| char::from(b"0123456789abcdef"[word.down(4 * at).limb(0) as usize & 15]);
    "0x".chars().chain((0..width.bits().div_ceil(4).max(1)).rev().map(digit)).collect()
}
