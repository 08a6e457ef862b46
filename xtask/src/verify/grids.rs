//! The theorem that the best order is hard for narrow addresses, which `docs/theorems.md` states.

use std::fmt;

use anyhow::{Result, ensure};
use itertools::{Itertools, iproduct};
use tcam_core::{BigUint, Partition, Target};
use tcam_forcing::grid_coloring;
use tcam_models::Rng;
use tcam_order::{Layout, Search};

use super::check::{Domain, Method};
use super::{Check, Claim};

pub const BEYOND_NARROW_HARDNESS: Claim = Claim {
    id: "beyond-narrow-hardness",
    statement: "Beyond the paper: the best order is NP-hard for W = O(log k) too. For the \
                partition of a grid, it meets a lower bound just if the grid can be colored.",
    subject: "grid_coloring",
    file: file!(),
    check: beyond_narrow_hardness,
};

/// How many cells of each row and of each column need each color.
#[derive(PartialEq)]
pub struct Grid {
    pub rows: Vec<[usize; 3]>,
    pub columns: Vec<[usize; 3]>,
}

impl fmt::Display for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the rows {:?} and the columns {:?}", self.rows, self.columns)
    }
}

impl Grid {
    /// Every grid of this size whose needs add up.
    pub fn all(rows: usize, columns: usize) -> Vec<Self> {
        let lines = |count: usize, cells: usize| {
            let needs =
                (0..=cells).flat_map(|a| (0..=cells - a).map(move |b| [a, b, cells - a - b]));
            vec![needs.collect_vec(); count].into_iter().multi_cartesian_product().collect_vec()
        };
        let total = |lines: &[[usize; 3]], f: usize| lines.iter().map(|it| it[f]).sum::<usize>();
        iproduct!(lines(rows, columns), lines(columns, rows))
            .filter(|(rows, columns)| (0..3).all(|f| total(rows, f) == total(columns, f)))
            .map(|(rows, columns)| Self { rows, columns })
            .collect()
    }

    /// The needs that these `colors` of the cells meet, row by row.
    pub fn of(colors: &[usize], columns: usize) -> Self {
        let mut grid =
            Self { rows: vec![[0; 3]; colors.len() / columns], columns: vec![[0; 3]; columns] };
        for (cell, &color) in colors.iter().enumerate() {
            grid.rows[cell / columns][color] += 1;
            grid.columns[cell % columns][color] += 1;
        }
        grid
    }

    fn cells(&self) -> usize {
        self.rows.len() * self.columns.len()
    }

    fn can_be_colored(&self) -> bool {
        let mut colorings = vec![0..3; self.cells()].into_iter().multi_cartesian_product();
        colorings.any(|colors| Self::of(&colors, self.columns.len()) == *self)
    }

    /// The rules that every order of k targets needs: k, and the digits that the cells lose.
    fn bound(&self, k: usize) -> usize {
        let cells = iproduct!(0..self.rows.len(), 0..self.columns.len());
        k + cells.map(|(i, j)| (5 + i.count_ones() + j.count_ones()) as usize).sum::<usize>()
    }

    /// Each cell between a target of its row and one of its column, both for its color.
    fn order_for(&self, colors: &[usize], k: usize) -> Vec<Target> {
        let mut next = Vec::new();
        let mut first_cell = 0;
        for count in self.rows.iter().chain(&self.columns).flatten() {
            next.push(first_cell);
            first_cell += count;
        }
        let mut order = Vec::new();
        for (cell, color) in colors.iter().enumerate() {
            let row = 3 * (cell / self.columns.len()) + color;
            let column = 3 * (self.rows.len() + cell % self.columns.len()) + color;
            order.extend([next[row], first_cell + cell, next[column]]);
            next[row] += 1;
            next[column] += 1;
        }
        order.into_iter().chain(3 * self.cells()..k).map(Target::new).collect()
    }
}

fn beyond_narrow_hardness(check: &mut Check) {
    let most = check.size(2, 3);
    let sizes = [(1, 1), (1, 2), (2, 1), (1, 3), (2, 2), (2, 3)];
    let small = sizes.into_iter().filter(|&(rows, columns)| rows * columns <= 2 * most);
    let grids = small.flat_map(|(rows, columns)| Grid::all(rows, columns));
    let description = format!("the best order for every grid up to 1 × 3 and 2 × {most}");
    check.bound(Domain::new(Method::Exhaustive, description, grids), best_order_decides);

    let mut rng = check.rng();
    let seeds = (0..check.size(100, 2000)).map(|_| rng.u64(..));
    let description = "the order of a coloring, and a shuffled one, for grids up to 12 × 12";
    check.all(Domain::new(Method::Sampled, description, seeds), |&seed| {
        let mut rng = Rng::with_seed(seed);
        let columns = rng.usize(1..=12);
        let colors = (0..columns * rng.usize(1..=12)).map(|_| rng.usize(..3)).collect_vec();
        let grid = Grid::of(&colors, columns);
        let partition = grid_coloring::<BigUint>(&grid.rows, &grid.columns)?;
        let k = partition.targets().len();
        ensure!(k < 6 * grid.cells() && partition.width().bits() == 8 * k.ilog2() + 16);

        let mut order = grid.order_for(&colors, k);
        let rules = Layout::new(&partition, order.iter().copied())?.rule_count();
        ensure!(rules == grid.bound(k), "a coloring of {grid} takes {rules} rules");
        rng.shuffle(&mut order);
        let rules = Layout::new(&partition, order.iter().copied())?.rule_count();
        ensure!(rules >= grid.bound(k), "an order for {grid} takes only {rules} rules");
        Ok(())
    });
}

/// Returns whether the best order meets the bound.
fn best_order_decides(grid: &Grid) -> Result<bool> {
    let partition: Partition<u128> = grid_coloring(&grid.rows, &grid.columns)?;
    let bound = grid.bound(partition.targets().len());
    let best = Search::new().run(&partition);
    let rules = best.rule_count();
    ensure!(rules >= bound, "an order takes {rules} rules, below {bound}");
    if grid.can_be_colored() {
        ensure!(rules == bound, "it can be colored, but takes {rules} rules against {bound}");
    } else {
        ensure!(best.lower_bound() > bound, "it cannot be colored, but {bound} rules may suffice");
    }
    Ok(rules == bound)
}
