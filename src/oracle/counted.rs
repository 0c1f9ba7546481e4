//! Counting the queries made to an oracle.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::{ListOracle, MatrixOracle, Random};
use crate::error::Result;

/// Numbers of oracle queries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Queries {
    /// Calls of [`ListOracle::degree`].
    pub degree: u64,
    /// List entries read.
    pub neighbor: u64,
    /// Matrix entries probed, or charged for a shortcut.
    pub matrix: u64,
}

/// An oracle that counts the queries that it passes on to another.
#[derive(Debug)]
pub struct Counted<'a, O: ?Sized> {
    oracle: &'a O,
    degree: AtomicU64,
    neighbor: AtomicU64,
    matrix: AtomicU64,
}

impl<'a, O: ?Sized> Counted<'a, O> {
    /// Wraps `oracle`, with every count at zero.
    pub fn new(oracle: &'a O) -> Self {
        Self { oracle, degree: 0.into(), neighbor: 0.into(), matrix: 0.into() }
    }

    /// The counts so far.
    pub fn queries(&self) -> Queries {
        let [degree, neighbor, matrix] = [&self.degree, &self.neighbor, &self.matrix].map(|count| count.load(Relaxed));
        Queries { degree, neighbor, matrix }
    }
}

impl Queries {
    pub(crate) fn total(self) -> u64 {
        self.degree.saturating_add(self.neighbor).saturating_add(self.matrix)
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            degree: self.degree + other.degree,
            neighbor: self.neighbor + other.neighbor,
            matrix: self.matrix + other.matrix,
        }
    }
}

impl<O: ListOracle + ?Sized> ListOracle for Counted<'_, O> {
    fn vertex_count(&self) -> u32 {
        self.oracle.vertex_count()
    }

    fn degree(&self, vertex: u32) -> u32 {
        self.degree.fetch_add(1, Relaxed);
        self.oracle.degree(vertex)
    }

    fn neighbor(&self, vertex: u32, index: u32) -> Option<u32> {
        self.neighbor.fetch_add(1, Relaxed);
        self.oracle.neighbor(vertex, index)
    }

    fn neighbors(&self, vertex: u32) -> Vec<u32> {
        let neighbors = self.oracle.neighbors(vertex);
        self.neighbor.fetch_add(neighbors.len() as u64, Relaxed);
        neighbors
    }

    fn bipartition(&self) -> Option<u32> {
        self.oracle.bipartition()
    }

    fn intact(&self) -> Result<()> {
        self.oracle.intact()
    }
}

impl<O: MatrixOracle + ?Sized> MatrixOracle for Counted<'_, O> {
    fn vertex_count(&self) -> u32 {
        self.oracle.vertex_count()
    }

    fn has_edge(&self, row: u32, column: u32) -> bool {
        self.matrix.fetch_add(1, Relaxed);
        self.oracle.has_edge(row, column)
    }

    fn bipartition(&self) -> Option<u32> {
        self.oracle.bipartition()
    }

    fn intact(&self) -> Result<()> {
        self.oracle.intact()
    }

    fn next_edge(&self, row: u32, from: u32) -> Option<u32> {
        let found = self.oracle.next_edge(row, from);
        let end = found.map_or(self.oracle.vertex_count(), |column| column.saturating_add(1));
        self.matrix.fetch_add(end.saturating_sub(from).into(), Relaxed);
        found
    }

    fn probe(&self, row: u32, limit: u64, random: &mut Random) -> Option<(u32, u64)> {
        let found = self.oracle.probe(row, limit, random);
        self.matrix.fetch_add(found.map_or(limit, |(_, probes)| probes), Relaxed);
        found
    }
}
