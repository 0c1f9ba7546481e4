//! Matching the rows of a sparse matrix, by short paths and by the solver behind them.

use rand::RngExt;

use super::{by_petgraph, seeded};
use crate::convert::sparse::Matrix;
use crate::error::Error;
use crate::exact::{NONE, match_sparse, short_paths};
use crate::monitor::Monitor;

#[test]
fn either_way_gives_a_maximum_matching() {
    let (mut by_short_paths, monitor) = (0, Monitor::default());
    for mut random in seeded(300) {
        let (rows, degree) = (random.random_range(0..300), random.random_range(1..5));
        let columns = if random.random() { rows } else { random.random_range(0..300) };
        let (mut starts, mut entries, mut edges) = (vec![0], Vec::new(), Vec::new());
        for row in 0..rows {
            for _ in 0..random.random_range(degree - 1..=degree).min(columns) {
                entries.push(random.random_range(0..columns));
                edges.push((row, rows + entries[entries.len() - 1]));
            }
            starts.push(entries.len() as u64);
        }
        let [of_rows, of_columns] = match_sparse(columns, &starts, &entries, &monitor).unwrap();
        let pairs = Vec::from_iter((0..).zip(of_rows.iter().copied()).filter(|pair| pair.1 != NONE));
        assert!(
            pairs
                .iter()
                .all(|&(row, column)| of_columns[column as usize] == row && edges.contains(&(row, rows + column)))
        );
        assert_eq!(
            [pairs.len(), of_columns.iter().filter(|&&row| row != NONE).count()],
            [by_petgraph(&edges) as usize; 2]
        );
        assert_eq!([of_rows.len(), of_columns.len()], [rows as usize, columns as usize]);
        let matrix = Matrix::new(columns, &starts, &entries).unwrap();
        by_short_paths += u32::from(short_paths::maximum_matching(&matrix, &monitor).is_some());
    }
    assert!((30..270).contains(&by_short_paths), "{by_short_paths}");
}

#[test]
fn a_bad_index_and_an_interrupt_are_errors() {
    let monitor = Monitor::default();
    assert!(matches!(match_sparse(1, &[0, 2], &[0, 1], &monitor), Err(Error::Options(_))));
    monitor.interrupt();
    assert!(matches!(match_sparse(1, &[0, 1], &[0], &monitor), Err(Error::Interrupted)));
}
