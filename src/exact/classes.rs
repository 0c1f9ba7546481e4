//! The Gallai–Edmonds class of each vertex.
//!
//! Edmonds' search from all the free vertices of a maximum matching finds no path. Its even vertices are then the optional
//! ones, its odd vertices the barrier, and those that it never reaches the core. The solver's own last search will not
//! do, because it leaves out all that it can.

use super::forest::Forest;
use super::memory::collected;
use super::reader::Reader;
use super::sets::VertexSet;
use super::start::Start;
use super::tuning::Tuning;
use super::{NONE, require_memory};
use crate::csr::Graph;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::stop::Stop;

/// What all maximum matchings have in common at one vertex, after Gallai and Edmonds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// Some maximum matching leaves it free: the set D.
    Optional,
    /// It is next to an optional vertex, and always matched to one: A.
    Barrier,
    /// It is always matched, to another core vertex: C.
    Core,
}

impl Class {
    /// Its name in lower case, as the table of a [`Structure`](super::Structure) has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optional => "optional",
            Self::Barrier => "barrier",
            Self::Core => "core",
        }
    }
}

#[derive(Debug)]
pub(super) struct Classes {
    pub barrier: VertexSet,
    pub core: VertexSet,
}

impl Classes {
    /// `mates` is a maximum matching.
    pub fn find(graph: &Graph, mates: &[u32], monitor: &Monitor, threads: Option<usize>) -> Result<Self> {
        require_memory(graph)?;
        let (whole, is_damaged) = (Stop::new(monitor, None), || graph.is_damaged());
        let stop = &whole.or_at(&is_damaged);
        let tuning = Tuning { first_quota: u32::MAX, threads, ..Tuning::for_graph(graph) };
        let mut reader = Reader::new(graph, stop, tuning);
        let size = mates.iter().filter(|&&mate| mate != NONE).count() as u64 / 2;
        (reader.stage, reader.lower) = ("finding the classes", size);
        reader.at_most(size);

        let mut forest = Forest::new(&mut Start::unsettled(collected(mates.iter().copied())?)?, None, tuning, &whole)?;
        let grown = forest.grow_whole(&mut reader);
        graph.intact()?;
        grown.map_err(|_| Error::Interrupted)?;
        if reader.lower > size {
            return Err(graph.damage_error("its lists disagree with each other"));
        }
        let barrier = VertexSet::of((0..graph.id_count()).map(|vertex| forest.is_odd(vertex)))?;
        Ok(Self { barrier, core: VertexSet::of((0..graph.id_count()).map(|vertex| !forest.is_reached(vertex)))? })
    }

    #[inline]
    pub fn of(&self, vertex: u32) -> Class {
        match (self.barrier.contains(vertex), self.core.contains(vertex)) {
            (true, _) => Class::Barrier,
            (_, true) => Class::Core,
            _ => Class::Optional,
        }
    }

    /// The vertices in the barrier and in the core.
    pub fn counts(&self) -> [u64; 2] {
        [self.barrier.len(), self.core.len()]
    }
}
