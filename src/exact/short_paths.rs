//! A first try at matching a sparse matrix, on its rows as they are.
//!
//! Many matrices need only a greedy pass and a few short searches, which cost less than building their graph. The others
//! run out of budget here, and go to the solver.

use super::NONE;
use super::memory::filled;
use crate::convert::sparse::Matrix;
use crate::monitor::Monitor;

/// The steps allowed for each entry and row. They take about as long as building the graph.
const STEPS_PER_ITEM: u64 = 3;
/// A search jumps to each row, which costs as much as reading this many entries.
const STEPS_PER_JUMP: u64 = 4;

struct Rows<'a> {
    matrix: &'a Matrix<'a>,
    steps_left: u64,
    monitor: &'a Monitor,
}

impl Rows<'_> {
    fn spend(&mut self, steps: u64) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(steps)?;
        (!self.monitor.is_interrupted()).then_some(())
    }
}

/// The mates of the rows and of the columns in a maximum matching. `None` if it is not found within the budget.
pub(super) fn maximum_matching(matrix: &Matrix, monitor: &Monitor) -> Option<[Vec<u32>; 2]> {
    let (count, mut free_columns) = (matrix.rows(), matrix.columns);
    let mut rows = Rows { matrix, steps_left: STEPS_PER_ITEM * (count + 1 + matrix.entries.len()) as u64, monitor };
    let (mut of_rows, mut of_columns) = (filled(NONE, count).ok()?, filled(NONE, matrix.columns).ok()?);
    for (row, mate) in of_rows.iter_mut().enumerate() {
        rows.spend(1)?;
        if let Some(&column) = matrix.row(row).iter().find(|&&column| of_columns[column as usize] == NONE) {
            (*mate, of_columns[column as usize]) = (column, row as u32);
            free_columns -= 1;
        }
    }
    let mut search = Search { reached_from: filled(NONE, matrix.columns).ok()?, reached: Vec::new() };
    for row in 0..count {
        if free_columns > 0 && of_rows[row] == NONE {
            let mut column = search.free_column(&mut rows, &of_columns, row as u32)?;
            // No later path can leave the columns of a search that failed, so those stay marked.
            if column == NONE {
                continue;
            }
            while column != NONE {
                let row = search.reached_from[column as usize];
                of_columns[column as usize] = row;
                column = std::mem::replace(&mut of_rows[row as usize], column);
            }
            search.reached.iter().for_each(|&column| search.reached_from[column as usize] = NONE);
            free_columns -= 1;
        }
    }
    Some([of_rows, of_columns])
}

struct Search {
    /// A row, for each column that has been reached.
    reached_from: Vec<u32>,
    /// The columns of the latest search, in order.
    reached: Vec<u32>,
}

impl Search {
    /// The nearest free column along an alternating path from `row`, or `NONE`.
    fn free_column(&mut self, rows: &mut Rows, of_columns: &[u32], mut row: u32) -> Option<u32> {
        self.reached.clear();
        let mut followed = 0;
        loop {
            let entries = rows.matrix.row(row as usize);
            rows.spend(STEPS_PER_JUMP + entries.len() as u64)?;
            for &column in entries {
                if self.reached_from[column as usize] == NONE {
                    self.reached_from[column as usize] = row;
                    self.reached.push(column);
                    if of_columns[column as usize] == NONE {
                        return Some(column);
                    }
                }
            }
            let Some(&column) = self.reached.get(followed) else { return Some(NONE) };
            (row, followed) = (of_columns[column as usize], followed + 1);
        }
    }
}
