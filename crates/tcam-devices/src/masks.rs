//! Rules as a priority, a value and a mask, of which the highest priority that matches wins.
//!
//! No device loads these lines as they are, and in some the lowest priority wins.

use std::fmt::Display;
use std::io::Write;

use crate::bits::{check_width, hex};
use crate::names::check_label;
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
/// If an entry has more bits than `width`, a label has a tab, a line break or another control
/// character, or writing fails.
pub fn write<A: Word>(
    mut out: impl Write,
    width: Width<A>,
    entries: impl IntoIterator<Item = TcamEntry<A, impl Display>>,
) -> Result<(), Error> {
    let mut lines = String::new();
    for entry in entries {
        check_width(&entry, width)?;
        let TcamEntry { value, mask, priority, label } = entry;
        let name = label.to_string();
        check_label(&name)?;
        lines += &format!("{priority}\t{}/{}\t{name}\n", hex(&value, width), hex(&mask, width));
    }
    Ok(out.write_all(lines.as_bytes())?)
}
