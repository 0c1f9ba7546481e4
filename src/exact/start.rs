//! What one stage of the solver hands to the next.

use std::ops::Range;

use super::sets::VertexSet;
use crate::error::Result;

/// A matching to improve, and the part of it that needs no search.
#[derive(Default)]
pub(super) struct Start {
    pub mates: Vec<u32>,
    /// The vertices that no augmenting path passes: those of the forced turns, their mates, and those with no edge.
    pub settled: VertexSet,
    /// The mates of the forced turns. They meet every edge at a settled vertex.
    pub barrier: VertexSet,
}

impl Start {
    pub fn unsettled(mates: Vec<u32>) -> Result<Self> {
        Ok(Self { settled: VertexSet::empty(mates.len())?, barrier: VertexSet::empty(mates.len())?, mates })
    }

    pub fn unsettled_among(&self, ids: &Range<u32>) -> u64 {
        ids.len() as u64 - (self.settled.len_below(ids.end) - self.settled.len_below(ids.start))
    }
}

/// A matching, and a Tutte–Berge set that proves it maximum if the search has `finished`.
pub(super) struct Answer {
    pub mates: Vec<u32>,
    pub barrier: VertexSet,
    pub finished: bool,
}
