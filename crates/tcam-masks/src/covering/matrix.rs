//! A sparse matrix of a covering problem, and the reductions that keep some best cover.

use alloc::vec;
use alloc::vec::Vec;

#[derive(Clone)]
pub(super) struct Matrix {
    /// The columns of each row and the rows of each column, in order.
    pub(super) rows: Vec<Vec<u32>>,
    pub(super) columns: Vec<Vec<u32>>,
    /// The caller's number for each column.
    pub(super) names: Vec<u32>,
    /// The Lagrange multiplier of each row. A smaller matrix inherits them as its starting point.
    pub(super) multipliers: Vec<i64>,
}

impl Matrix {
    pub(super) fn new(mut rows: Vec<Vec<u32>>) -> Self {
        for row in &mut rows {
            row.sort_unstable();
        }
        rows.sort_unstable();
        rows.dedup();
        let count = rows.iter().flatten().max().map_or(0, |last| last + 1);
        Self::of(vec![0; rows.len()], rows, (0..count).collect())
    }

    fn of(multipliers: Vec<i64>, rows: Vec<Vec<u32>>, names: Vec<u32>) -> Self {
        let mut columns = vec![Vec::new(); names.len()];
        for (row, own) in (0..).zip(&rows) {
            for &column in own {
                columns[column as usize].push(row);
            }
        }
        Self { rows, columns, names, multipliers }
    }

    /// Its entries, rows and columns together.
    pub(super) fn size(&self) -> usize {
        self.rows.iter().map(Vec::len).sum::<usize>() + self.rows.len() + self.columns.len()
    }

    /// The matrix of the rows and the columns that pass their tests.
    pub(super) fn filtered(
        &self,
        has_row: impl Fn(usize) -> bool,
        has_column: impl Fn(usize) -> bool,
    ) -> Self {
        let rows = Vec::from_iter((0..self.rows.len()).filter(|&row| has_row(row)));
        let columns = Vec::from_iter((0..self.columns.len()).filter(|&column| has_column(column)));
        self.part(&rows, &columns, &mut vec![None; self.columns.len()])
    }

    /// The matrix of these rows and columns, which are in order. It notes the columns' new
    /// `numbers`.
    fn part(&self, rows: &[usize], columns: &[usize], numbers: &mut [Option<u32>]) -> Self {
        for (number, &column) in (0..).zip(columns) {
            numbers[column] = Some(number);
        }
        let renumbered =
            |&row: &usize| self.rows[row].iter().filter_map(|&old| numbers[old as usize]).collect();
        Self::of(
            rows.iter().map(|&row| self.multipliers[row]).collect(),
            rows.iter().map(renumbered).collect(),
            columns.iter().map(|&column| self.names[column]).collect(),
        )
    }

    /// What is left when no reduction applies, unless a row has no column:
    ///
    /// - Essential columns: the only column of a row is added to those that are `chosen`.
    /// - Row dominance: a row that has all the columns of another is covered with that one.
    /// - Column dominance: a column is of no use beside another that has all of its rows.
    pub(super) fn reduced(mut self, chosen: &mut Vec<u32>, steps: &mut u64) -> Option<Self> {
        loop {
            *steps += 2000 + 25 * self.size() as u64;
            let mut has_row = vec![true; self.rows.len()];
            let mut has_column = vec![true; self.columns.len()];
            for columns in &self.rows {
                let first = *columns.first()? as usize;
                if columns.len() == 1 && core::mem::take(&mut has_column[first]) {
                    chosen.push(self.names[first]);
                    for &row in &self.columns[first] {
                        has_row[row as usize] = false;
                    }
                }
            }
            if !has_column.contains(&false) {
                for row in 0..self.rows.len() {
                    if has_row[row] {
                        for wider in supersets(row, &self.rows, &self.columns, steps) {
                            has_row[wider] = false;
                        }
                    }
                }
                for column in 0..self.columns.len() {
                    let mut wider = supersets(column, &self.columns, &self.rows, steps);
                    has_column[column] =
                        !self.columns[column].is_empty() && !wider.any(|other| has_column[other]);
                }
            }
            if !has_row.contains(&false) && !has_column.contains(&false) {
                return Some(self);
            }
            self = self.filtered(|row| has_row[row], |column| has_column[column]);
        }
    }

    /// The connected components of the matrix.
    pub(super) fn into_parts(self) -> Vec<Self> {
        let mut parts = Vec::new();
        let mut is_row_seen = vec![false; self.rows.len()];
        let mut is_column_seen = vec![false; self.columns.len()];
        let mut numbers = vec![None; self.columns.len()];
        for start in 0..self.rows.len() {
            let mut rows = Vec::new();
            let mut columns = Vec::new();
            let mut waiting = vec![start];
            while let Some(row) = waiting.pop() {
                if core::mem::replace(&mut is_row_seen[row], true) {
                    continue;
                }
                rows.push(row);
                for column in self.rows[row].iter().map(|&column| column as usize) {
                    if !core::mem::replace(&mut is_column_seen[column], true) {
                        columns.push(column);
                        waiting.extend(self.columns[column].iter().map(|&row| row as usize));
                    }
                }
            }
            columns.sort_unstable();
            parts.extend((!rows.is_empty()).then(|| self.part(&rows, &columns, &mut numbers)));
        }
        parts
    }
}

/// The other `sets` that have every member of set `own`. `holders` has the sets of each member.
fn supersets<'a>(
    own: usize,
    sets: &'a [Vec<u32>],
    holders: &'a [Vec<u32>],
    steps: &'a mut u64,
) -> impl Iterator<Item = usize> {
    let holders = sets[own].iter().map(|&member| &holders[member as usize]);
    let candidates = holders.min_by_key(|holders| holders.len()).into_iter().flatten();
    candidates.map(|&other| other as usize).filter(move |&other| {
        let mut rest = sets[other].iter();
        let is_superset = other != own
            && sets[other].len() >= sets[own].len()
            && sets[own].iter().all(|member| rest.find(|next| *next >= member) == Some(member));
        *steps += 8 + (sets[other].len() - rest.len()) as u64;
        is_superset
    })
}
