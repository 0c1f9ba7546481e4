//! A maximum matching of the rows of a sparse matrix to its columns.

use super::memory::filled;
use super::{NONE, short_paths, solve};
use crate::convert::ConvertOptions;
use crate::convert::sparse::Matrix;
use crate::error::{Error, Result};
use crate::label::Label;
use crate::monitor::Monitor;
use crate::stop::Stop;

/// A maximum matching in the matrix that [`Graph::from_sparse`](crate::Graph::from_sparse) would take: the column of
/// each row, and then the row of each column. One with no mate has `u32::MAX`.
///
/// A matrix that needs only short augmenting paths is matched as it is, in less time than building its graph would take.
///
/// ```
/// let [columns, rows] = mme::match_sparse(3, &[0, 2, 3], &[2, 0, 2], &Default::default())?;
/// assert_eq!((columns, rows), (vec![0, 2], vec![0, u32::MAX, 1]));
/// # Ok::<(), mme::Error>(())
/// ```
///
/// # Errors
/// As for [`Graph::from_sparse`](crate::Graph::from_sparse), or if the solver's memory is not available.
pub fn match_sparse(columns: u32, starts: &[u64], entries: &[u32], monitor: &Monitor) -> Result<[Vec<u32>; 2]> {
    let matrix = Matrix::new(columns, starts, entries)?;
    if let Some(mates) = short_paths::maximum_matching(&matrix, monitor) {
        return Ok(mates);
    }
    let graph = matrix.graph(&ConvertOptions { monitor: monitor.clone(), ..ConvertOptions::default() })?;
    let solution = solve(&graph, &Stop::new(monitor, None), None, &|_| false)?;
    let [mut of_rows, mut of_columns] = [filled(NONE, matrix.rows())?, filled(NONE, matrix.columns)?];
    for pair in solution.is_maximum().then_some(&solution).ok_or(Error::Interrupted)?.pairs(&graph)? {
        if let [Label::Number(row), Label::Number(column)] = pair? {
            (of_rows[row as usize], of_columns[column as usize]) = (column as u32, row as u32);
        }
    }
    Ok([of_rows, of_columns])
}
