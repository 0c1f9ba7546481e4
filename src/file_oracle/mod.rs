//! The oracles of a graph file, served from its map.

mod page_queue;
mod probes;
mod rows;
mod slots;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub(crate) use self::page_queue::PageQueue;
pub(crate) use self::rows::{FileRows, Reads};
pub(crate) use self::slots::FileSlots;
use crate::csr::Graph;
use crate::error::Result;
use crate::oracle::{ListOracle, MatrixOracle, Random};
use crate::page::PAGE_ARCS;

/// Vertices are the file's ids, in which isolated vertices that the input never names have no place.
impl ListOracle for Graph {
    fn vertex_count(&self) -> u32 {
        self.id_count()
    }

    fn degree(&self, vertex: u32) -> u32 {
        if vertex < self.id_count() { self.degree_of(vertex) } else { 0 }
    }

    fn neighbor(&self, vertex: u32, index: u32) -> Option<u32> {
        let position = self.row(vertex).nth(index as usize)?;
        self.glance_at_arcs(position..position + 1, |entries| entries.first().copied())
    }

    fn neighbors(&self, vertex: u32) -> Vec<u32> {
        self.glance_at_arcs(self.row(vertex), |entries| Some(entries.to_vec())).unwrap_or_default()
    }

    fn bipartition(&self) -> Option<u32> {
        self.split()
    }

    fn intact(&self) -> Result<()> {
        Graph::intact(self)
    }
}

/// Vertices are the same as for the list oracle.
impl MatrixOracle for Graph {
    fn vertex_count(&self) -> u32 {
        self.id_count()
    }

    fn has_edge(&self, row: u32, column: u32) -> bool {
        self.next_edge(row, column) == Some(column)
    }

    fn bipartition(&self) -> Option<u32> {
        self.split()
    }

    fn intact(&self) -> Result<()> {
        Graph::intact(self)
    }

    /// Searches page by page, by interpolation, which touches fewer pages of a long row than bisection does.
    fn next_edge(&self, row: u32, from: u32) -> Option<u32> {
        let mut arcs = self.row(row);
        let mut ids = 0..self.id_count();
        let (mut found, mut bisect) = (None, false);
        while !arcs.is_empty() && from < ids.end {
            let length = arcs.end - arcs.start;
            let ahead = u64::from(from.saturating_sub(ids.start));
            let guess = arcs.start + if bisect { length / 2 } else { length * ahead / ids.len().max(1) as u64 };
            let page_start = guess / PAGE_ARCS * PAGE_ARCS;
            let page = page_start.max(arcs.start)..(page_start + PAGE_ARCS).min(arcs.end);
            let (first, last, next) = self.glance_at_arcs(page.clone(), |entries| {
                let next = entries.get(entries.partition_point(|&id| id < from)).copied();
                Some((*entries.first()?, *entries.last()?, next))
            })?;
            if last < from {
                (arcs.start, ids.start) = (page.end, last + 1);
            } else if first > from {
                (arcs.end, ids.end, found) = (page.start, first, Some(first));
            } else {
                return next;
            }
            bisect = !bisect && arcs.end - arcs.start > length / 2;
        }
        found
    }

    fn probe(&self, row: u32, limit: u64, random: &mut Random) -> Option<(u32, u64)> {
        let (index, probes) = self.draw_hit(row, limit, random)?;
        Some((self.neighbor(row, index)?, probes))
    }
}

impl Graph {
    /// The index of the neighbour that random probes of `row` find first, and the probes that takes.
    fn draw_hit(&self, row: u32, limit: u64, random: &mut Random) -> Option<(u32, u64)> {
        let degree = self.degree(row);
        let probes = random.trials(f64::from(degree) / f64::from(self.id_count()), limit)?;
        Some((random.below(degree), probes))
    }

    fn row(&self, vertex: u32) -> Range<u64> {
        if vertex < self.id_count() { self.arcs_of(vertex) } else { 0..0 }
    }
}
