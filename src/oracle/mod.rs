//! How estimators see a graph: the two public oracles, and the views built on them.

mod counted;
mod implicit;
pub(crate) mod meter;
pub(crate) mod random;
pub(crate) mod rows;
pub(crate) mod slots;

pub use counted::{Counted, Queries};
pub use implicit::Implicit;
pub use random::Random;

use crate::error::Result;

/// A simple undirected graph on the vertices `0..vertex_count()`, given by adjacency lists.
///
/// Each edge is in the lists of both its ends, once, and answers never change.
pub trait ListOracle: Sync {
    /// The number of vertices.
    fn vertex_count(&self) -> u32;

    /// The length of the list of `vertex`.
    fn degree(&self, vertex: u32) -> u32;

    /// Entry `index` of the list of `vertex`, counted from 0, or `None` past its end.
    fn neighbor(&self, vertex: u32, index: u32) -> Option<u32>;

    /// The whole list of `vertex`. It counts as one query for each entry.
    fn neighbors(&self, vertex: u32) -> Vec<u32> {
        (0..self.degree(vertex)).map_while(|index| self.neighbor(vertex, index)).collect()
    }

    /// `Some(s)` promises that every edge joins a vertex below `s` to one that is not.
    fn bipartition(&self) -> Option<u32> {
        None
    }

    /// Fails if any answer so far may be wrong, as after a read that failed. It must not recover while an estimator runs.
    ///
    /// Ask it before you trust a result. The estimators ask it all the time, so it should be cheap.
    fn intact(&self) -> Result<()> {
        Ok(())
    }
}

/// A simple undirected graph on the vertices `0..vertex_count()`, given by its adjacency matrix.
///
/// [`has_edge`](Self::has_edge) is all that an estimator needs. A graph that can find the edges of a sparse row faster
/// may override the other two queries, provided that their results keep the same distribution. They are charged the
/// probes that the plain way would have made.
pub trait MatrixOracle: Sync {
    /// The number of vertices.
    fn vertex_count(&self) -> u32;

    /// Whether the two vertices are adjacent. It is symmetric, and false on the diagonal.
    fn has_edge(&self, row: u32, column: u32) -> bool;

    /// `Some(s)` promises that every edge joins a vertex below `s` to one that is not.
    fn bipartition(&self) -> Option<u32> {
        None
    }

    /// As [`ListOracle::intact`].
    fn intact(&self) -> Result<()> {
        Ok(())
    }

    /// The first neighbour of `row` at or after the column `from`.
    ///
    /// A run cannot stop inside this call. If a whole row takes long, set [`Options::literal_probes`](crate::Options::literal_probes).
    fn next_edge(&self, row: u32, from: u32) -> Option<u32> {
        (from..self.vertex_count()).find(|&column| self.has_edge(row, column))
    }

    /// Probes uniformly random columns of `row`, at most `limit` times, until one is a neighbour.
    ///
    /// Returns that neighbour and the probes made, the last included; `None` means that `limit` probes all missed.
    fn probe(&self, row: u32, limit: u64, random: &mut Random) -> Option<(u32, u64)> {
        let columns = self.vertex_count();
        (1..=limit).map(|probes| (random.below(columns), probes)).find(|&(column, _)| self.has_edge(row, column))
    }
}

/// A matrix oracle without its overrides: one `has_edge` for each probe.
pub(crate) struct Literal<'a, M: ?Sized>(pub &'a M);

impl<M: MatrixOracle + ?Sized> MatrixOracle for Literal<'_, M> {
    fn vertex_count(&self) -> u32 {
        self.0.vertex_count()
    }

    fn has_edge(&self, row: u32, column: u32) -> bool {
        self.0.has_edge(row, column)
    }

    fn bipartition(&self) -> Option<u32> {
        self.0.bipartition()
    }
}
