//! The reduction that shows the best order to be hard even to approximate.

use tcam_core::{Partition, Word};

use crate::error::{self, Error};

/// A partition that has a cheap order of ranges if the `numbers` can be divided into two halves of
/// equal sum, and otherwise only costly ones. Deciding that is NP-hard, and the gap is so wide that
/// no polynomial algorithm is within k^(1 − ε) or W^(1 − ε) of the best order, unless P = NP.
///
/// The first L = 2^d targets are the vertices of the hypercube of this `dimension` d. Then come n
/// targets for each edge, one for each of the n numbers, and last as many as make k a power of two.
/// The edges are in the order of their lower ends, and then of their bits. All parts start equal.
/// Edge e has a window of b bits, 3 more than the numbers' sum S has, and in units of 2^(eb) each
/// of its ends gives S and each of its targets gets twice its number.
///
/// With halves, some order needs at most k(1 + db) rules. Without, every order needs at least k +
/// (L² − 1)/3. This goes past the paper, and is the Gap Theorem of this project's manual. It takes
/// O(k) word operations.
///
/// # Errors
/// If there is no number or one is zero, the dimension is not from 1 to 20, there would be too many
/// parts, or the word cannot hold lg k + bdL/2 + 1 bits.
///
/// ```
/// # use tcam_forcing::halving_gap;
/// // One edge, whose ends each give 3 addresses to targets for the numbers 1 and 2.
/// assert_eq!(halving_gap::<u32>(&[1, 2], 1)?.to_string(), "[61,61,66,68]");
/// # Ok::<(), tcam_forcing::Error>(())
/// ```
pub fn halving_gap<A: Word>(numbers: &[u32], dimension: u32) -> Result<Partition<A>, Error> {
    error::require(!numbers.is_empty(), "the count of numbers", 0, "positive")?;
    error::require(!numbers.contains(&0), "a number", 0, "positive")?;
    error::require(
        (1..=20).contains(&dimension),
        "the dimension",
        dimension as usize,
        "from 1 to 20",
    )?;
    let vertices = 1usize << dimension;
    let edges = vertices / 2 * dimension as usize;
    let targets = edges.saturating_mul(numbers.len()).saturating_add(vertices);
    error::check_parts(targets)?;
    let k = targets.next_power_of_two();
    let sum: u64 = numbers.iter().copied().map(u64::from).sum();
    let window = sum.ilog2() + 4;
    let width = error::width::<A>(u64::from(k.ilog2()) + edges as u64 * u64::from(window) + 1)?;

    let equal = A::pow2(width.bits() - k.ilog2());
    let mut parts = vec![equal.clone(); vertices];
    let mut unit = 0;
    for lower in 0..vertices {
        for upper in (0..dimension).map(|bit| lower | 1 << bit).filter(|upper| *upper != lower) {
            for &number in numbers {
                let given = A::from(number).up(unit);
                parts[lower] = parts[lower].minus(&given);
                parts[upper] = parts[upper].minus(&given);
                parts.push(equal.plus(&given.up(1)));
            }
            unit += window;
        }
    }
    parts.resize(k, equal);
    Ok(Partition::new(parts)?)
}
