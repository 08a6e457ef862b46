//! Set cover: the fewest columns of a matrix that cover all of its rows, by branch and bound.
//!
//! The bound is the Lagrangian relaxation. Each row has a *multiplier*, and a column's *reduced
//! cost* is 1 less the multipliers of its rows. For any multipliers that are not negative, every
//! cover has at least as many columns as the sum of all multipliers and of all negative reduced
//! costs. Subgradient steps raise that sum. The reduced costs also guide a greedy cover, and show
//! which columns no better cover can have. Multipliers are fixed-point numbers, so the bound is
//! exact.

mod matrix;

use alloc::vec;
use alloc::vec::Vec;

use tcam_core::internal::SharedSort;

use self::matrix::Matrix;
use crate::work::Work;

/// The cost of a column, in the fixed-point units of a multiplier.
const ONE: i64 = 1 << 24;
/// The subgradient steps at the root of the search tree, and at each other node.
const ROOT_ITERATIONS: usize = 300;
const NODE_ITERATIONS: usize = 40;
/// However small a part of the matrix is, it gets this share of the steps that are left.
const LEAST_SHARE: f64 = 0.125;

/// Some columns that cover every row.
#[derive(Debug)]
pub struct Covering {
    /// Their numbers.
    pub columns: Vec<u32>,
    /// No cover has fewer columns.
    pub lower_bound: usize,
}

/// A smallest cover of the `rows`, each of which lists its columns and has at least one. This is
/// the branch and bound by itself, without a limit on its steps.
pub fn smallest_cover(rows: Vec<Vec<u32>>) -> Covering {
    solve(rows, u64::MAX, &mut Work::new(&mut |_| core::ops::ControlFlow::Continue(())))
}

/// A cover of the `rows`, each of which lists its columns, in about `effort` further steps.
pub(crate) fn solve(rows: Vec<Vec<u32>>, effort: u64, work: &mut Work) -> Covering {
    let end = work.steps.saturating_add(effort);
    let mut columns = Vec::new();
    let core = Matrix::new(rows).reduced(&mut columns, &mut work.steps);
    let mut parts = core.expect("each row has a column").into_parts();
    let mut lower_bound = columns.len();
    // The small parts come first. Those that are proved early leave their steps to the larger ones.
    parts.shared_sort_by_key(Matrix::size);
    let mut size_left: usize = parts.iter().map(Matrix::size).sum();
    for part in parts {
        let share = (part.size() as f64 / size_left as f64).max(LEAST_SHARE);
        size_left -= part.size();
        let found =
            branch_and_bound(part, (end.saturating_sub(work.steps) as f64 * share) as u64, work);
        columns.extend(found.columns);
        lower_bound += found.lower_bound;
    }
    Covering { columns, lower_bound }
}

/// A node of the search tree: the columns that it has chosen, and what is left to cover.
struct Node {
    chosen: Vec<u32>,
    matrix: Matrix,
}

/// A depth-first search. If the `effort` ends it early, the lower bound is that of the root.
fn branch_and_bound(whole: Matrix, effort: u64, work: &mut Work) -> Covering {
    let end = work.steps.saturating_add(effort);
    let mut best = whole.names.clone();
    let mut root_bound = None;
    let mut waiting = vec![Node { chosen: Vec::new(), matrix: whole }];
    while let Some(Node { mut chosen, matrix }) = waiting.pop() {
        let is_out_of_steps = work.steps > end || work.is_halted();
        if let Some(lower_bound) =
            root_bound.filter(|&bound| bound == best.len() || is_out_of_steps)
        {
            return Covering { columns: best, lower_bound };
        }
        let Some(mut matrix) = matrix.reduced(&mut chosen, &mut work.steps) else { continue };
        let iterations = if root_bound.is_none() { ROOT_ITERATIONS } else { NODE_ITERATIONS };
        let to_beat = best.len().saturating_sub(chosen.len());
        let bound = subgradient_ascent(&mut matrix, to_beat, iterations, work);
        root_bound.get_or_insert(chosen.len() + ((bound + ONE - 1) / ONE) as usize);

        let costs = reduced_costs(&matrix);
        let rest = greedy_cover(&matrix, &costs, &mut work.steps);
        if chosen.len() + rest.len() < best.len() {
            best = [&chosen[..], &rest].concat();
        }

        // A better cover has at most `best.len() - 1` columns. The gap is how far that is above the
        // bound, and taking a column raises the bound by its reduced cost.
        let gap = (best.len() as i64 - 1 - chosen.len() as i64) * ONE - bound;
        let Some(column) = (0..costs.len()).min_by_key(|&column| costs[column]) else { continue };
        if gap < 0 {
            continue;
        }
        let is_useful = |other: usize| other != column && costs[other] <= gap;
        let is_uncovered = |row: usize| matrix.rows[row].binary_search(&(column as u32)).is_err();
        waiting.push(Node { chosen: chosen.clone(), matrix: matrix.filtered(|_| true, is_useful) });
        chosen.push(matrix.names[column]);
        waiting.push(Node { chosen, matrix: matrix.filtered(is_uncovered, is_useful) });
    }
    Covering { lower_bound: best.len(), columns: best }
}

fn reduced_costs(matrix: &Matrix) -> Vec<i64> {
    let multiplier = |&row: &u32| matrix.multipliers[row as usize];
    matrix.columns.iter().map(|rows| ONE - rows.iter().map(multiplier).sum::<i64>()).collect()
}

/// Leaves the matrix with the best multipliers of some subgradient steps, and returns their bound.
/// It stops once that shows that no cover has fewer than `to_beat` columns.
fn subgradient_ascent(
    matrix: &mut Matrix,
    to_beat: usize,
    iterations: usize,
    work: &mut Work,
) -> i64 {
    let mut best_bound = 0;
    let mut best_multipliers = vec![0; matrix.rows.len()];
    let mut step_scale = 1.0;
    for _ in 0..iterations {
        work.steps += 100 + 2 * matrix.size() as u64;
        let (bound, subgradient) = relaxation(matrix);
        if bound > best_bound {
            best_bound = bound;
            best_multipliers.clone_from(&matrix.multipliers);
        }
        let squared_norm: i64 = subgradient.iter().map(|slope| slope * slope).sum();
        if squared_norm == 0 || best_bound > (to_beat as i64 - 1) * ONE || work.is_halted() {
            break;
        }
        // This is Polyak's step, towards a bound that is somewhat above the best so far.
        let aim = (to_beat as i64 * ONE).min(best_bound + best_bound / 8 + ONE);
        let step = step_scale * (aim - bound) as f64 / squared_norm as f64;
        for (multiplier, slope) in matrix.multipliers.iter_mut().zip(subgradient) {
            *multiplier = (*multiplier + (step * slope as f64) as i64).clamp(0, ONE);
        }
        step_scale *= 1.0 - 5.0 / iterations as f64;
    }
    matrix.multipliers = best_multipliers;
    best_bound
}

/// The Lagrangian bound for the present multipliers, and its projected subgradient.
///
/// The relaxation takes every column with a negative reduced cost. A row's slope is one less the
/// number of those that cover it, but it cannot lower a multiplier that is zero.
fn relaxation(matrix: &Matrix) -> (i64, Vec<i64>) {
    let mut bound: i64 = matrix.multipliers.iter().sum();
    let mut subgradient = vec![1; matrix.rows.len()];
    for (rows, cost) in matrix.columns.iter().zip(reduced_costs(matrix)) {
        if cost < 0 {
            bound += cost;
            for &row in rows {
                subgradient[row as usize] -= 1;
            }
        }
    }
    for (slope, &multiplier) in subgradient.iter_mut().zip(&matrix.multipliers) {
        if multiplier == 0 {
            *slope = (*slope).max(0);
        }
    }
    (bound, subgradient)
}

/// The names of the columns of a cover. From the row with the largest multiplier on, each uncovered
/// row takes its column of the least reduced cost. Columns that have become redundant are then
/// dropped.
fn greedy_cover(matrix: &Matrix, costs: &[i64], steps: &mut u64) -> Vec<u32> {
    *steps += 10 * matrix.size() as u64;
    let mut costs = costs.to_vec();
    let mut times_covered = vec![0; matrix.rows.len()];
    let mut order = Vec::from_iter(0..matrix.rows.len());
    order.sort_by_key(|&row| -matrix.multipliers[row]);
    let mut cover = Vec::new();
    for row in order {
        if times_covered[row] > 0 {
            continue;
        }
        let columns = matrix.rows[row].iter().map(|&column| column as usize);
        let column = columns.min_by_key(|&column| costs[column]).expect("each row has a column");
        cover.push(column);
        for &covered in &matrix.columns[column] {
            times_covered[covered as usize] += 1;
            // A row that has just been covered no longer makes its other columns cheap.
            if times_covered[covered as usize] == 1 {
                for &other in &matrix.rows[covered as usize] {
                    costs[other as usize] += matrix.multipliers[covered as usize] + 1;
                }
            }
        }
    }

    let mut names = Vec::new();
    for column in cover {
        let rows = &matrix.columns[column];
        if rows.iter().any(|&row| times_covered[row as usize] == 1) {
            names.push(matrix.names[column]);
        } else {
            for &row in rows {
                times_covered[row as usize] -= 1;
            }
        }
    }
    names
}

#[cfg(test)]
mod tests {
    use tcam_models::inputs::random_matrix;
    use tcam_models::{Rng, search};

    use super::*;

    #[test]
    fn branching_closes_the_gap_that_the_root_leaves() {
        const COLUMNS: u32 = 14;
        let mut rng = Rng::with_seed(1);
        let mut low_bounds = 0;
        let mut long_covers = 0;
        for _ in 0..1500 {
            let rows = random_matrix(&mut rng, COLUMNS);
            let fewest = search::smallest_cover(&rows, COLUMNS);
            let mut go_on = |_| core::ops::ControlFlow::Continue(());
            let root = solve(rows.clone(), 0, &mut Work::new(&mut go_on));
            assert!((root.lower_bound..=root.columns.len()).contains(&fewest), "{rows:?}");
            low_bounds += usize::from(root.lower_bound < fewest);
            long_covers += usize::from(root.columns.len() > fewest);

            let Covering { columns, lower_bound } = smallest_cover(rows.clone());
            assert!(rows.iter().all(|row| row.iter().any(|column| columns.contains(column))));
            assert_eq!((columns.len(), lower_bound), (fewest, fewest), "{rows:?}");
        }
        // Only such matrices make the search branch, and discard columns.
        assert!(low_bounds > 100 && long_covers > 100, "{low_bounds} {long_covers}");
    }
}
