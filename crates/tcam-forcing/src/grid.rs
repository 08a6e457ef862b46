//! The reduction that shows the best order to be NP-hard for narrow addresses too.

use std::iter::repeat_n;

use tcam_core::{Partition, Word};

use crate::error::{self, Error};

const COLORS: usize = 3;
/// The digits are in base 8, so that those of two gains never carry.
const DIGIT_BITS: u32 = 3;
/// The first digits of a row's number and of a column's. They alternate above those of the colors.
const ROW_DIGIT: u32 = 3;
const COLUMN_DIGIT: u32 = 4;

/// A partition with W = 8 lg k + 16 whose best order of ranges tells whether a grid can be colored.
/// Each of its `rows` and `columns` says how many of its cells need each of three colors. Deciding
/// that is NP-hard (Dürr, Guiñez and Matamala, "Reconstructing 3-colored grids from horizontal and
/// vertical projections is NP-hard", arXiv 0904.3169), so the best order is too.
///
/// All parts start equal. In base 8, the colors f are the digits 0 to 2, and F is their sum. The
/// bits of 2i + 1 fill every second digit of Rᵢ from the digit 3, and those of 2j + 1 fill Cⱼ from
/// the digit 4. First comes a target for each need of a row, which gains Rᵢ + f. Then comes one for
/// each need of a column, which gains Cⱼ + F − f, and one for each cell, which loses Rᵢ + Cⱼ + F.
/// Further targets make k a power of two.
///
/// With one range for each target, every order needs at least k rules, and one more for each digit
/// that a cell loses. Some order needs no more just if the grid can be colored. This goes past the
/// paper, and is the Narrow Hardness Theorem of this project's manual. It takes O(k log k) word
/// operations.
///
/// # Errors
/// If there is no cell, the needs of a row, a column or a color do not add up, there would be too
/// many parts, or the word cannot hold W bits.
///
/// ```
/// // The one cell loses five digits, and lies best between its row's target and its column's.
/// let partition = tcam_forcing::grid_coloring::<u32>(&[[0, 1, 0]], &[[0, 1, 0]])?;
/// let order = [0, 2, 1, 3].map(tcam_forcing::Target::new);
/// assert_eq!(tcam_segments::Layout::new(&partition, order)?.rule_count(), 4 + 5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn grid_coloring<A: Word>(
    rows: &[[usize; 3]],
    columns: &[[usize; 3]],
) -> Result<Partition<A>, Error> {
    let cells = rows.len().saturating_mul(columns.len());
    error::require(cells > 0, "the number of cells", cells, "positive")?;
    error::check_parts(cells.saturating_mul(3))?;
    check_needs(rows, columns)?;
    let k = (3 * cells).next_power_of_two();
    let width = error::width::<A>(8 * u64::from(k.ilog2()) + 16)?;

    let equal = A::pow2(width.bits() - k.ilog2());
    let color = |f: usize| A::pow2(DIGIT_BITS * f as u32);
    let all_colors = color(0).plus(&color(1)).plus(&color(2));
    let mut parts = Vec::with_capacity(k);
    for (i, needs) in rows.iter().enumerate() {
        let row = equal.plus(&number(ROW_DIGIT, i));
        for (f, &count) in needs.iter().enumerate() {
            parts.extend(repeat_n(row.plus(&color(f)), count));
        }
    }
    for (j, needs) in columns.iter().enumerate() {
        let column = equal.plus(&number(COLUMN_DIGIT, j)).plus(&all_colors);
        for (f, &count) in needs.iter().enumerate() {
            parts.extend(repeat_n(column.minus(&color(f)), count));
        }
    }
    for i in 0..rows.len() {
        let row = equal.minus(&number(ROW_DIGIT, i)).minus(&all_colors);
        parts.extend((0..columns.len()).map(|j| row.minus(&number(COLUMN_DIGIT, j))));
    }
    parts.resize(k, equal);
    Ok(Partition::new(parts)?)
}

/// The bits of 2·`index` + 1, in every second digit from `first` on.
fn number<A: Word>(first: u32, index: usize) -> A {
    let bits = 2 * index + 1;
    let ones = (0..=bits.ilog2()).filter(|bit| bits >> bit & 1 == 1);
    ones.fold(A::ZERO, |sum, bit| sum.plus(&A::pow2(DIGIT_BITS * (first + 2 * bit))))
}

fn check_needs(rows: &[[usize; 3]], columns: &[[usize; 3]]) -> Result<(), Error> {
    for (lines, cells) in [(rows, columns.len()), (columns, rows.len())] {
        for needs in lines {
            let sum = needs.iter().copied().fold(0, usize::saturating_add);
            let name = "the sum of the needs of a row or a column";
            error::require(sum == cells, name, sum, "the number of its cells")?;
        }
    }
    for f in 0..COLORS {
        let total = |lines: &[[usize; 3]]| lines.iter().map(|needs| needs[f]).sum::<usize>();
        let name = "the rows' need of a color";
        error::require(total(rows) == total(columns), name, total(rows), "that of the columns")?;
    }
    Ok(())
}
