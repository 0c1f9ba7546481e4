//! The labels of alternating trees: growing a tree, shrinking a blossom and flipping a path.
//!
//! Blossoms are sets in a union-find structure whose representative is the base. Paths through them are recovered from
//! Gabow's labels (*An efficient implementation of Edmonds' algorithm for maximum matching on graphs*, 1976): an even
//! vertex keeps either the even vertex above it or the *bridge*, the edge that made it even.

use std::mem;
use std::ops::Index;

use crate::error::Result;
use crate::exact::NONE;
use crate::exact::memory::{filled_in_steps, reserved};
use crate::exact::sets::VertexSet;
use crate::exact::steps::in_steps;
use crate::stop::Stop;
use crate::sys;

/// The tree of a vertex that has not been in one. It is never live.
pub(super) const NO_TREE: u32 = 0;

/// Apart from `mate`, the fields say something only while `tree` is live.
#[derive(Clone, Copy)]
#[repr(align(16))]
pub(super) struct Node {
    mate: u32,
    pub tree: u32,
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
    /// Leaves every vertex outside the forest.
    pub fn new(mates: &[u32], stop: &Stop) -> Result<Self> {
        let (count, mut nodes, mut matched) = (mates.len(), reserved(mates.len())?, 0);
        let node = |(&mate, vertex)| Node { mate, tree: NO_TREE, toward_base: vertex as u32, link: NONE };
        in_steps(count, stop, |step| {
            matched += mates[step.clone()].iter().filter(|&&mate| mate != NONE).count();
            nodes.extend(mates[step.clone()].iter().zip(step).map(node));
        })?;
        Ok(Self {
            nodes,
            bridged: VertexSet::empty(count)?,
            bridge_ends: filled_in_steps(NONE, count, stop)?,
            marked: VertexSet::empty(count)?,
            // One for each matched edge at most, and a maximal matching can only double.
            postponed: reserved((count / 2).min(matched))?,
        })
    }

    pub fn plant(&mut self, root: u32, tree: u32) {
        self.nodes[root as usize].tree = tree;
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Node> {
        self.nodes.iter()
    }

    #[inline]
    pub fn prefetch(&self, vertex: u32) {
        sys::prefetch(&self.nodes, vertex as usize);
    }

    /// Starts loading what an arc to the even `vertex` needs after its node.
    #[inline]
    pub fn prefetch_blossom(&self, vertex: u32) {
        let Node { toward_base, link, mate, .. } = self[vertex];
        if toward_base == vertex {
            [link, mate].into_iter().for_each(|next| self.prefetch(next));
        } else {
            self.prefetch(toward_base);
        }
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
        let (tree, mate) = (self[parent].tree, self[child].mate);
        for end in [child, mate] {
            // Only a vertex inside a blossom can be bridged, and asking the node saves a trip to memory.
            if !self[end].is_base(end) && !self[end].is_odd() {
                self.bridged.remove(end);
            }
        }
        self.nodes[child as usize] = Node { mate, tree, toward_base: NONE, link: parent };
        self.nodes[mate as usize] = Node { mate: child, tree, toward_base: mate, link: parent };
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

    /// The root of the tree of an even vertex.
    pub fn root(&mut self, vertex: u32) -> u32 {
        let mut base = self.base(vertex);
        while self[base].mate != NONE {
            base = self.base_above(base);
        }
        base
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
