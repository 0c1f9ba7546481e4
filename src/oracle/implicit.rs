//! A graph that is never stored.

use super::MatrixOracle;

/// A matrix oracle that asks a closure. The [crate documentation](crate) has an example.
#[derive(Clone, Copy, Debug)]
pub struct Implicit<F> {
    vertex_count: u32,
    adjacent: F,
}

impl<F: Fn(u32, u32) -> bool + Sync> Implicit<F> {
    /// The graph on `0..vertex_count` with an edge wherever `adjacent(u, v)`, which is only asked for `u < v`.
    pub fn new(vertex_count: u32, adjacent: F) -> Self {
        Self { vertex_count, adjacent }
    }
}

impl<F: Fn(u32, u32) -> bool + Sync> MatrixOracle for Implicit<F> {
    fn vertex_count(&self) -> u32 {
        self.vertex_count
    }

    fn has_edge(&self, row: u32, column: u32) -> bool {
        row != column && (self.adjacent)(row.min(column), row.max(column))
    }
}
