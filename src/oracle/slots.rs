//! One view of both models: a vertex has slots, and a slot holds a neighbour or nothing.
//!
//! A list has one full slot for each entry. A matrix row has n slots. That is the paper's graph H with V₂ and the sets
//! Uᵢ taken as already matched, since a slot that leads into V₂ is then of no use.

use super::{ListOracle, MatrixOracle, Random};

pub(crate) trait Slots: Sync {
    fn vertex_count(&self) -> u32;

    fn bipartition(&self) -> Option<u32>;

    /// Whether every slot holds a neighbour, so that slot counts are degrees.
    fn all_full(&self) -> bool;

    fn slot_count(&self, vertex: u32) -> u32;

    /// Looks in uniformly random slots, at most `limit`, until one is full. Gives its neighbour and the looks taken.
    fn draw(&self, vertex: u32, slot_count: u32, limit: u64, random: &mut Random) -> Option<(u32, u64)>;

    /// The first full slot at or after `from`, and its neighbour.
    fn next(&self, vertex: u32, slot_count: u32, from: u32) -> Option<(u32, u32)>;
}

pub(crate) struct ListSlots<'a, L>(pub &'a L);

impl<L: ListOracle> ListSlots<'_, L> {
    fn slot(&self, vertex: u32, slot: u32) -> Option<u32> {
        self.0.neighbor(vertex, slot).filter(|&neighbor| neighbor != vertex && neighbor < self.0.vertex_count())
    }
}

impl<L: ListOracle> Slots for ListSlots<'_, L> {
    fn vertex_count(&self) -> u32 {
        self.0.vertex_count()
    }

    fn bipartition(&self) -> Option<u32> {
        self.0.bipartition()
    }

    fn all_full(&self) -> bool {
        true
    }

    fn slot_count(&self, vertex: u32) -> u32 {
        self.0.degree(vertex)
    }

    fn draw(&self, vertex: u32, slot_count: u32, limit: u64, random: &mut Random) -> Option<(u32, u64)> {
        (1..=limit).find_map(|looks| Some((self.slot(vertex, random.below(slot_count))?, looks)))
    }

    fn next(&self, vertex: u32, slot_count: u32, from: u32) -> Option<(u32, u32)> {
        (from..slot_count).find_map(|slot| Some((slot, self.slot(vertex, slot)?)))
    }
}

pub(crate) struct MatrixSlots<'a, M>(pub &'a M);

impl<M: MatrixOracle> Slots for MatrixSlots<'_, M> {
    fn vertex_count(&self) -> u32 {
        self.0.vertex_count()
    }

    fn bipartition(&self) -> Option<u32> {
        self.0.bipartition()
    }

    fn all_full(&self) -> bool {
        false
    }

    fn slot_count(&self, _: u32) -> u32 {
        self.0.vertex_count()
    }

    fn draw(&self, vertex: u32, _: u32, limit: u64, random: &mut Random) -> Option<(u32, u64)> {
        self.0.probe(vertex, limit, random).filter(|&(_, probes)| (1..=limit).contains(&probes))
    }

    fn next(&self, vertex: u32, slot_count: u32, from: u32) -> Option<(u32, u32)> {
        let column = self.0.next_edge(vertex, from).filter(|column| (from..slot_count).contains(column))?;
        Some((column, column))
    }
}
