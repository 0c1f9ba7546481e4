//! The labels of alternating trees: growing a tree, shrinking a blossom and flipping a path.
//!
//! Blossoms are sets in a union-find structure whose representative is the base. Paths through them are recovered from
//! Gabow's labels (*An efficient implementation of Edmonds' algorithm for maximum matching on graphs*, 1976): an even
//! vertex keeps either the even vertex above it or the *bridge*, the edge that made it even.

use std::mem;
use std::ops::Index;

use super::NONE;
use super::memory::{VertexSet, collected, filled, reserved};
use crate::{Result, sys};

/// Apart from `mate`, the fields say something only while `root` is free.
#[derive(Clone, Copy)]
pub(super) struct Node {
    mate: u32,
    pub root: u32,
    /// The next vertex towards the base of the blossom; `NONE` for an odd vertex.
    toward_base: u32,
    /// For an odd vertex, its witness. For an even one, the even vertex above it or one end of its bridge.
    link: u32,
}

impl Node {
    pub fn mate(&self) -> u32 {
        self.mate
    }

    #[inline]
    pub fn is_odd(&self) -> bool {
        self.toward_base == NONE
    }

    pub fn is_base(&self, own_id: u32) -> bool {
        self.toward_base == own_id
    }

    /// The neighbour that last met this vertex as an odd one. It is a likely new parent, and costs no read.
    pub fn witness(&self) -> Option<u32> {
        self.is_odd().then_some(self.link)
    }
}

pub(super) struct Nodes {
    nodes: Vec<Node>,
    bridged: VertexSet,
    /// The other end of the bridge of each bridged vertex.
    bridge_ends: Vec<u32>,
    /// Empty between calls.
    marked: VertexSet,
    /// The bridged vertices whose second half-path is still to be flipped; empty between calls.
    postponed: Vec<u32>,
}

impl Index<u32> for Nodes {
    type Output = Node;

    #[inline]
    fn index(&self, vertex: u32) -> &Node {
        &self.nodes[vertex as usize]
    }
}

impl Nodes {
    /// Makes each vertex the root of its own tree, which is live if the vertex is free.
    pub fn new(mates: Vec<u32>) -> Result<Self> {
        let count = mates.len();
        let node = |(mate, vertex)| Node { mate, root: vertex, toward_base: vertex, link: NONE };
        Ok(Self {
            nodes: collected(mates.into_iter().zip(0..count as u32).map(node))?,
            bridged: VertexSet::empty(count)?,
            bridge_ends: filled(NONE, count)?,
            marked: VertexSet::empty(count)?,
            postponed: reserved(count / 2)?,
        })
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Node> {
        self.nodes.iter()
    }

    #[inline]
    pub fn prefetch(&self, vertex: u32) {
        sys::prefetch(&self.nodes, vertex as usize);
    }

    pub fn was_attached_as_odd(&self, vertex: u32) -> bool {
        self[vertex].is_odd() || self.bridged.contains(vertex)
    }

    #[inline]
    pub fn set_witness(&mut self, odd: u32, witness: u32) {
        self.nodes[odd as usize].link = witness;
    }

    /// Hangs the matched vertex `child` below the even `parent`, and returns its mate, which becomes even.
    #[inline]
    pub fn attach(&mut self, parent: u32, child: u32) -> u32 {
        let (root, mate) = (self[parent].root, self[child].mate);
        self.nodes[child as usize] = Node { mate, root, toward_base: NONE, link: parent };
        self.nodes[mate as usize] = Node { mate: child, root, toward_base: mate, link: parent };
        self.bridged.remove(mate);
        mate
    }

    /// The base of the blossom of an even vertex.
    #[inline]
    pub fn base(&mut self, mut vertex: u32) -> u32 {
        while !self[vertex].is_base(vertex) {
            let skip = self[self[vertex].toward_base].toward_base;
            self.nodes[vertex as usize].toward_base = skip;
            vertex = skip;
        }
        vertex
    }

    /// Shrinks the cycle that `bridge` closes between two even vertices of one tree, and reports each odd vertex that
    /// turns even.
    #[inline]
    pub fn shrink(&mut self, bridge: [u32; 2], mut turned_even: impl FnMut(u32)) {
        let bases = [self.base(bridge[0]), self.base(bridge[1])];
        if bases[0] == bases[1] {
            return;
        }
        let top = self.common_ancestor(bases);
        for mut base in bases {
            while base != top {
                let Node { mate: odd, link: above, .. } = self[base];
                self.nodes[base as usize].toward_base = top;
                self.nodes[odd as usize] = Node { toward_base: top, link: bridge[0], ..self[odd] };
                self.bridge_ends[odd as usize] = bridge[1];
                self.bridged.insert(odd);
                turned_even(odd);
                base = self.base(above);
            }
        }
    }

    /// Climbs from both bases in turn, so that the cost is bounded by the size of the new blossom.
    fn common_ancestor(&mut self, bases: [u32; 2]) -> u32 {
        let [mut climber, mut other] = bases;
        while climber == NONE || self.marked.insert(climber) {
            (climber, other) = (other, self.base_above(climber));
        }
        for mut base in bases {
            while base != NONE && self.marked.contains(base) {
                self.marked.remove(base);
                base = self.base_above(base);
            }
        }
        climber
    }

    fn base_above(&mut self, base: u32) -> u32 {
        if base == NONE || self[base].mate == NONE { NONE } else { self.base(self[base].link) }
    }

    /// Flips the path from root to root through `edge`, which joins even vertices of two trees.
    pub fn augment(&mut self, [u, v]: [u32; 2]) {
        self.rematch(u, v);
        self.rematch(v, u);
    }

    /// Gives the even `vertex` the mate `partner`, and flips the path from it to its root.
    fn rematch(&mut self, mut vertex: u32, mut partner: u32) {
        loop {
            let former = mem::replace(&mut self.nodes[vertex as usize].mate, partner);
            let link = self[vertex].link;
            (vertex, partner) = if former == NONE || self[former].mate != vertex {
                let Some(bridged) = self.postponed.pop() else { return };
                (self.bridge_ends[bridged as usize], self[bridged].link)
            } else if self.bridged.contains(vertex) {
                self.postponed.push(vertex);
                (link, self.bridge_ends[vertex as usize])
            } else {
                self.nodes[former as usize].mate = link;
                (link, former)
            };
        }
    }
}
