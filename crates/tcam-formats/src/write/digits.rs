//! Networks as `Display` writes them, without its cost for millions of rules.

use std::io::Write;
use std::net::Ipv6Addr;

use tcam_core::Prefix;

/// Each number below 256 in decimal, and how many digits it has.
const DECIMALS: [([u8; 3], u8); 256] = {
    let mut table = [([0; 3], 0); 256];
    let mut number = 0;
    while number < 256 {
        let [a, b, c] = [
            b'0' + (number / 100) as u8,
            b'0' + (number / 10 % 10) as u8,
            b'0' + (number % 10) as u8,
        ];
        table[number] = match number {
            0..10 => ([c, 0, 0], 1),
            10..100 => ([b, c, 0], 2),
            _ => ([a, b, c], 3),
        };
        number += 1;
    }
    table
};

/// Appends the first `length` of `bytes`. Copying all and cutting back is faster than copying a
/// varying number.
#[inline(always)]
pub(super) fn append_start<const N: usize>(text: &mut Vec<u8>, bytes: &[u8; N], length: usize) {
    let end = text.len() + length;
    text.extend_from_slice(bytes);
    text.truncate(end);
}

#[inline(always)]
pub(super) fn append_ipv4(text: &mut Vec<u8>, prefix: &Prefix<u32>) {
    let [a, b, c, d] = prefix.first().to_be_bytes();
    let (digits, count) = &DECIMALS[usize::from(a)];
    append_start(text, digits, usize::from(*count));
    append_decimal(text, b'.', b);
    append_decimal(text, b'.', c);
    append_decimal(text, b'.', d);
    append_decimal(text, b'/', prefix.length() as u8);
}

#[inline(always)]
fn append_decimal(text: &mut Vec<u8>, before: u8, number: u8) {
    let ([a, b, c], count) = DECIMALS[usize::from(number)];
    append_start(text, &[before, a, b, c], usize::from(count) + 1);
}

pub(super) fn append_ipv6(text: &mut Vec<u8>, prefix: &Prefix<u128>) {
    let address = Ipv6Addr::from(prefix.first());
    let groups = address.segments();
    // The first of the longest runs of zeros becomes `::`, unless it is a single group.
    let mut gap = 0..0;
    let mut start = 0;
    for (at, &group) in groups.iter().enumerate() {
        if group != 0 {
            start = at + 1;
        } else if at + 1 - start > gap.len().max(1) {
            gap = start..at + 1;
        }
    }
    if address.to_ipv4_mapped().is_some() {
        write!(text, "{address}").expect("a vector takes any bytes");
    } else if gap.is_empty() {
        append_groups(text, &groups);
    } else {
        append_groups(text, &groups[..gap.start]);
        text.extend_from_slice(b"::");
        append_groups(text, &groups[gap.end..]);
    }
    append_decimal(text, b'/', prefix.length() as u8);
}

fn append_groups(text: &mut Vec<u8>, groups: &[u16]) {
    for (at, &group) in groups.iter().enumerate() {
        if at > 0 {
            text.push(b':');
        }
        let zeros = (group | 1).leading_zeros() / 4;
        let digit =
            |shift: u32| b"0123456789abcdef"[usize::from(group << (4 * zeros) >> shift & 15)];
        append_start(text, &[digit(12), digit(8), digit(4), digit(0)], 4 - zeros as usize);
    }
}

#[cfg(test)]
mod tests {
    use ipnet::{Ipv4Net, Ipv6Net};
    use tcam_models::Rng;

    use super::*;

    #[test]
    fn networks_are_written_as_ipnet_writes_them() {
        let mut rng = Rng::with_seed(1);
        for _ in 0..50_000 {
            let groups = [(); 8]
                .map(|()| [0, 0, 0, 0xffff, rng.u32(..) as u16 >> rng.u32(..16)][rng.usize(..5)]);
            let ipv6 = Ipv6Net::new_assert(groups.into(), rng.u8(..=200).min(128)).trunc();
            let ipv4 = Ipv4Net::new_assert(rng.u32(..).into(), rng.u8(..=32)).trunc();
            let mut text = Vec::new();
            append_ipv4(&mut text, &ipv4.into());
            text.push(b' ');
            append_ipv6(&mut text, &ipv6.into());
            assert_eq!(String::from_utf8(text).unwrap(), format!("{ipv4} {ipv6}"));
        }
    }
}
