//! The two places that neighbour lists come from: the file, and a small graph in memory.

use std::ops::Range;

use super::memory::{TRIFLE, filled_in_steps};
use super::steps::in_steps;
use crate::csr::Graph;
use crate::error::Result;
use crate::page::PAGE;
use crate::stop::Stop;
use crate::sys;

/// Neighbour lists that lie back to back in id order.
pub(super) trait Lists: Sync {
    fn span(&self, vertex: u32) -> Range<u64>;

    /// The degree of `vertex`, and a run of vertices around it that have the same.
    fn degree_run(&self, vertex: u32) -> (u64, Range<u32>);

    fn entries(&self, positions: Range<u64>) -> &[u32];

    /// Starts loading an entry into the processor's cache.
    fn prefetch(&self, position: u64);

    /// Whether reading ahead would cost more than it can save.
    fn is_small(&self) -> bool {
        true
    }

    /// Whether the entry at `position` is likely to need the disk, given how many bytes of the file stay cached.
    fn is_cold(&self, _position: u64, _cache_bytes: u64) -> bool {
        false
    }

    fn read_ahead(&self, _positions: Range<u64>) {}
}

impl Lists for Graph {
    #[inline(always)]
    fn span(&self, vertex: u32) -> Range<u64> {
        self.arcs_of(vertex)
    }

    #[inline]
    fn degree_run(&self, vertex: u32) -> (u64, Range<u32>) {
        let class = self.class_of(vertex);
        (class.degree.into(), class.vertices.clone())
    }

    #[inline(always)]
    fn entries(&self, positions: Range<u64>) -> &[u32] {
        self.arcs(positions)
    }

    #[inline]
    fn prefetch(&self, position: u64) {
        self.prefetch_arc(position);
    }

    fn is_small(&self) -> bool {
        self.file_bytes() <= TRIFLE
    }

    #[inline]
    fn is_cold(&self, position: u64, cache_bytes: u64) -> bool {
        !self.is_arc_touched(position) || self.pages_touched() * PAGE as u64 > cache_bytes
    }

    fn read_ahead(&self, positions: Range<u64>) {
        self.will_need(positions);
    }
}

pub(super) struct StoredLists {
    starts: Vec<u64>,
    neighbors: Vec<u32>,
}

impl StoredLists {
    pub fn new(vertices: usize, edges: &[[u32; 2]], stop: &Stop) -> Result<Self> {
        let mut starts = filled_in_steps(0, vertices + 1, stop)?;
        let mut neighbors = filled_in_steps(0, 2 * edges.len(), stop)?;
        in_steps(edges.len(), stop, |step| {
            edges[step].as_flattened().iter().for_each(|&end| starts[end as usize] += 1)
        })?;
        for vertex in 0..vertices {
            starts[vertex + 1] += starts[vertex];
        }
        // Each entry now holds the end of its list, and moves to the start as the list fills.
        in_steps(edges.len(), stop, |step| {
            for [from, to] in edges[step].iter().flat_map(|&[u, v]| [[u, v], [v, u]]) {
                starts[from as usize] -= 1;
                neighbors[starts[from as usize] as usize] = to;
            }
        })?;
        Ok(Self { starts, neighbors })
    }
}

impl Lists for StoredLists {
    fn span(&self, vertex: u32) -> Range<u64> {
        self.starts[vertex as usize]..self.starts[vertex as usize + 1]
    }

    fn degree_run(&self, vertex: u32) -> (u64, Range<u32>) {
        let span = self.span(vertex);
        (span.end - span.start, vertex..vertex + 1)
    }

    fn entries(&self, positions: Range<u64>) -> &[u32] {
        &self.neighbors[positions.start as usize..positions.end as usize]
    }

    fn prefetch(&self, position: u64) {
        sys::prefetch(&self.neighbors, position as usize);
    }
}
