//! The subgraph that a random greedy oracle matches, given by the role of each vertex, and the copies in it.
//!
//! A b-matching is a matching between copies of vertices. The copies exist only once they are visited.

use super::lists::Lists;
use super::witnesses::Witnesses;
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
