//! The subgraph that a random greedy oracle matches, given by the role of each vertex, and the copies in it.
//!
//! A b-matching is a matching between copies of vertices. The copies exist only once they are visited.

use std::cell::Cell;

use super::lists::Lists;
use crate::oracle::slots::Slots;
use crate::stop::Step;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Outside,
    /// Has one copy, and edges to other residual vertices.
    Residual,
    /// Has k copies, and edges to free vertices.
    Matched,
    /// Has K copies, and edges to matched vertices.
    Free,
}

impl Role {
    pub fn partner(self) -> Self {
        match self {
            Self::Matched => Self::Free,
            Self::Free => Self::Matched,
            same => same,
        }
    }
}

/// An oracle must be given the same roles in every call.
pub(super) trait Roles {
    /// It may have to ask another oracle.
    fn of(&mut self, vertex: u32) -> Step<Role>;

    /// False if `vertex` is known, without reading, to have another role.
    fn may_have(&self, vertex: u32, role: Role) -> bool;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct VertexCopy {
    pub vertex: u32,
    pub index: u32,
}

/// The graph and the settings that the oracles over it share.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub lists: &'a Lists<'a>,
    /// The copies of a matched vertex and of a free one: the paper's k and kb.
    pub capacities: (u32, u32),
    /// A vertex looks in up to this share of its slots at random. Past that, reading them all is cheaper.
    pub lazy_share: f64,
    pub witnesses: &'a Witnesses,
}

impl Setting<'_> {
    pub(super) fn copies(&self, role: Role) -> u32 {
        match role {
            Role::Outside => 0,
            Role::Residual => 1,
            Role::Matched => self.capacities.0,
            Role::Free => self.capacities.1,
        }
    }
}

/// What the search for [witnesses](super::witnesses) knows, and may spend.
#[derive(Default)]
pub(crate) struct Witnesses {
    /// Guesses at the degrees in equal ranges of ids, for slots that do not tell them.
    degrees: Vec<f64>,
    /// They are tried only while the looks in slots number fewer than this.
    allowance: Cell<u64>,
}

impl Witnesses {
    pub fn new(degrees: Vec<f64>) -> Self {
        Self { degrees, allowance: 0.into() }
    }

    pub fn allow(&self, slots: &dyn Slots, more_looks: u64) {
        self.allowance.update(|looks| looks.max(slots.queries().total()).saturating_add(more_looks));
    }

    pub(super) fn are_allowed(&self, slots: &dyn Slots) -> bool {
        slots.queries().total() < self.allowance.get()
    }

    pub(super) fn degree(&self, slots: &dyn Slots, vertex: u32) -> f64 {
        match self.degrees.len() as u64 {
            0 => slots.row(vertex).slot_count.into(),
            ranges => self.degrees[(u64::from(vertex) * ranges / u64::from(slots.vertex_count())) as usize],
        }
    }
}
