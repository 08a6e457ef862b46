//! The fast path for writing networks.

use std::io::Write;

use ipnet::IpNet;

/// Each number below 256 in decimal, and how many digits it has.
const DECIMALS: [([u8; 3], usize); 256] = {
    let (mut table, mut number) = ([([0; 3], 0); 256], 0);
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

/// Appends the network as `Display` would, without its cost for the millions of IPv4 rules.
#[inline]
pub(super) fn append(text: &mut Vec<u8>, network: IpNet) {
    let IpNet::V4(network) = network else {
        return write!(text, "{network}").expect("a vector takes any bytes");
    };
    let [a, b, c, d] = network.addr().octets();
    let (mut line, mut end) = ([0; 20], 0);
    for (number, after) in [a, b, c, d, network.prefix_len()].into_iter().zip(b".../ ") {
        let (digits, count) = DECIMALS[usize::from(number)];
        line[end..end + 3].copy_from_slice(&digits);
        line[end + count] = *after;
        end += count + 1;
    }
    // Copying a fixed length and cutting it back is faster than copying a varying one.
    text.extend_from_slice(&line);
    text.truncate(text.len() - line.len() + end - 1);
}
