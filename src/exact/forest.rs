//! Edmonds' search, grown breadth first from all free vertices at once, with trees that outlive augmentations.
//!
//! An edge between the even vertices of two trees gives an augmenting path. Those two trees die, at no cost, since a
//! vertex is in the forest only while its root is free. The other trees keep what they have and are never scanned
//! again. They can have missed only vertices that were odd in a dead tree, so each tree lists its odd vertices that
//! other trees have met, and those *orphans* look for a new parent when growth ends. This is the tree grafting that is
//! known from bipartite matching (MS-BFS-Graft), carried over to general graphs.
//!
//! Each level is taken in id order, which is file order. Every edge that is seen is treated as a true undirected edge, so
//! lists that disagree with each other can spoil the answer but not the structure.

use std::mem;
use std::ops::Range;

use super::NONE;
use super::blossom::{Node, Nodes};
use super::lists::Lists;
use super::memory::{VertexSet, collected, filled, reserved};
use super::reader::{Reader, Stopped};
use crate::{Result, sys};

/// The vertices whose neighbours are fetched into the processor's cache together.
const BATCH: usize = 16;
/// The nodes of a graph this small stay in that cache anyway.
const CACHED_VERTICES: usize = 1 << 16;

/// What the search can leave out.
pub(super) struct Shortcuts {
    /// The mates of leaves, and the free vertices that have no other neighbours. No augmenting path passes them.
    pub settled: VertexSet,
    /// One side of a bipartite graph. Only its free vertices grow trees; the others wait to be found.
    pub growing_side: Option<Range<u32>>,
}

impl Shortcuts {
    pub fn none(vertices: usize) -> Result<Self> {
        Ok(Self { settled: VertexSet::empty(vertices)?, growing_side: None })
    }
}

pub(super) struct Forest {
    nodes: Nodes,
    matching_size: u64,
    /// The free vertices: the roots of the live trees.
    roots: VertexSet,
    /// The vertices that wait to be scanned, in this level or the next. Some have left the forest since.
    queued: VertexSet,
    next_level: Vec<u32>,
    spare_level: Vec<u32>,
    /// The vertices that may have a scanned neighbour in another tree. Each is in the chain of a root, or an orphan.
    contested: VertexSet,
    chain: Vec<u32>,
    first_orphan: u32,
    shortcuts: Shortcuts,
}

impl Forest {
    /// The nodes with their bridges and stack, two levels, the chain and a few sets.
    pub const BYTES_PER_VERTEX: u64 = 35;

    pub fn new(mates: Vec<u32>, shortcuts: Shortcuts) -> Result<Self> {
        let count = mates.len();
        let (mut roots, mut queued) = (VertexSet::empty(count)?, VertexSet::empty(count)?);
        let mut next_level = reserved(count)?;
        for (_, root) in mates.iter().zip(0..).filter(|&(&mate, _)| mate == NONE) {
            roots.insert(root);
            if !shortcuts.settled.contains(root)
                && shortcuts.growing_side.as_ref().is_none_or(|side| side.contains(&root))
            {
                enqueue(&mut queued, &mut next_level, root);
            }
        }
        Ok(Self {
            nodes: Nodes::new(mates)?,
            matching_size: (count as u64 - roots.len()) / 2,
            roots,
            queued,
            next_level,
            spare_level: reserved(count)?,
            contested: VertexSet::empty(count)?,
            chain: filled(NONE, count)?,
            first_orphan: NONE,
            shortcuts,
        })
    }

    pub fn matching_size(&self) -> u64 {
        self.matching_size
    }

    /// Augments until the matching is maximum.
    pub fn maximize(&mut self, reader: &mut Reader<impl Lists>) -> Result<(), Stopped> {
        reader.stage = "augmenting";
        let mut level = mem::take(&mut self.spare_level);
        while !self.next_level.is_empty() {
            while !self.next_level.is_empty() {
                mem::swap(&mut level, &mut self.next_level);
                self.next_level.clear();
                self.scan_level(&mut level, reader)?;
            }
            self.graft_orphans(&mut level, reader)?;
        }
        Ok(())
    }

    fn scan_level(&mut self, level: &mut Vec<u32>, reader: &mut Reader<impl Lists>) -> Result<(), Stopped> {
        // For a large level, reading the set is quicker than sorting.
        if level.len() > self.chain.len() / 512 {
            level.clear();
            self.queued.iter().for_each(|vertex| level.push(vertex));
        } else {
            level.sort_unstable();
        }
        for (index, &vertex) in level.iter().enumerate() {
            reader.read_ahead(level, index, |vertex| self.is_even(vertex));
            if self.chain.len() > CACHED_VERTICES && index.is_multiple_of(BATCH) {
                self.warm_up(&level[index..], reader);
            }
            if self.is_even(vertex) {
                let root = self.nodes[vertex].root;
                if let Some(other) = reader.find(vertex, |other| self.explore(root, vertex, other))? {
                    self.augment([vertex, other]);
                    reader.interval.0 += 1;
                }
            }
            self.queued.remove(vertex);
        }
        Ok(())
    }

    /// Starts loading the nodes that the next scans will need, so that they do not wait for memory one by one.
    fn warm_up(&self, upcoming: &[u32], reader: &Reader<impl Lists>) {
        let mut lists = [&[][..]; BATCH];
        for (list, &vertex) in lists.iter_mut().zip(upcoming).filter(|&(_, &vertex)| self.is_even(vertex)) {
            *list = reader.peek(vertex);
            sys::prefetch(list, 0);
        }
        lists.into_iter().flatten().for_each(|&neighbor| self.nodes.prefetch(neighbor));
    }

    /// Follows the edge from the even `vertex` of the tree of `root`. True if it completes an augmenting path.
    #[inline(always)]
    fn explore(&mut self, root: u32, vertex: u32, other: u32) -> bool {
        if self.shortcuts.settled.contains(other) {
            return false;
        }
        let node = self.nodes[other];
        if node.root == root {
            if !node.is_odd() {
                self.nodes.shrink([vertex, other], |turned| enqueue(&mut self.queued, &mut self.next_level, turned));
            }
        } else if !self.roots.contains(node.root) {
            self.grow(vertex, other);
        } else if node.is_odd() {
            self.nodes.set_witness(other, vertex);
            if self.contested.insert(other) {
                self.chain_to_root(other);
            }
        } else {
            return true;
        }
        false
    }

    #[inline]
    fn grow(&mut self, parent: u32, child: u32) {
        let grandchild = self.nodes.attach(parent, child);
        enqueue(&mut self.queued, &mut self.next_level, grandchild);
    }

    fn augment(&mut self, edge: [u32; 2]) {
        for root in edge.map(|end| self.nodes[end].root) {
            self.roots.remove(root);
            let mut orphan = self.chain[root as usize];
            while orphan != NONE {
                let next = mem::replace(&mut self.chain[orphan as usize], self.first_orphan);
                self.first_orphan = mem::replace(&mut orphan, next);
            }
        }
        self.nodes.augment(edge);
        self.matching_size += 1;
    }

    fn graft_orphans(&mut self, orphans: &mut Vec<u32>, reader: &mut Reader<impl Lists>) -> Result<(), Stopped> {
        orphans.clear();
        while self.first_orphan != NONE {
            orphans.push(self.first_orphan);
            self.first_orphan = self.chain[self.first_orphan as usize];
        }
        orphans.sort_unstable();
        for (index, &orphan) in orphans.iter().enumerate() {
            reader.read_ahead(orphans, index, |orphan| !self.is_live(orphan) && self.even_witness(orphan).is_none());
            if !self.is_live(orphan) {
                let parent = match self.even_witness(orphan) {
                    // A queued neighbour will come by itself. Taking it now would let one tree swallow all the orphans.
                    None => reader.find(orphan, |other| self.is_even(other) && !self.queued.contains(other))?,
                    witness => witness,
                };
                let Some(parent) = parent else {
                    self.contested.remove(orphan);
                    continue;
                };
                self.grow(parent, orphan);
            }
            self.chain_to_root(orphan);
        }
        Ok(())
    }

    fn chain_to_root(&mut self, vertex: u32) {
        let root = self.nodes[vertex].root;
        self.chain[vertex as usize] = mem::replace(&mut self.chain[root as usize], vertex);
    }

    fn even_witness(&self, vertex: u32) -> Option<u32> {
        self.nodes[vertex].witness().filter(|&witness| self.is_even(witness))
    }

    #[inline]
    fn is_live(&self, vertex: u32) -> bool {
        self.roots.contains(self.nodes[vertex].root)
    }

    #[inline]
    fn is_even(&self, vertex: u32) -> bool {
        !self.nodes[vertex].is_odd() && self.is_live(vertex)
    }

    /// The mates, a Tutte–Berge set, and the upper bound on μ that it proves, wherever the search ended.
    ///
    /// The set holds every vertex that can be next to a fully scanned blossom, so each of those is an odd component
    /// without it. Once the search is complete it is the odd vertices and the mates of leaves, and the bound is the size of the matching.
    /// A one-sided search adds the rest of its growing side, which makes the set a vertex cover (Kőnig).
    pub fn into_answer(mut self) -> Result<(Vec<u32>, VertexSet, u64)> {
        self.next_level = Vec::new();
        let count = self.chain.len();
        let (mut barrier, mut unfinished) = (VertexSet::empty(count)?, VertexSet::empty(count)?);
        let mut blossoms = 0;
        for vertex in 0..count as u32 {
            let mate = self.nodes[vertex].mate();
            if mate != NONE && self.shortcuts.settled.contains(vertex) {
                barrier.insert(vertex);
                continue;
            }
            if mate != NONE && self.shortcuts.settled.contains(mate) {
                // A leaf, which the set cuts off.
                blossoms += 1;
                continue;
            }
            let (is_live, is_even) = (self.is_live(vertex), self.is_even(vertex));
            blossoms += u64::from(is_even && self.nodes[vertex].is_base(vertex));
            if is_even && !self.queued.contains(vertex) {
                continue;
            }
            if is_even {
                unfinished.insert(self.nodes.base(vertex));
            }
            let is_unexplored = self.shortcuts.growing_side.as_ref().is_some_and(|side| side.contains(&vertex));
            if is_unexplored || self.contested.contains(vertex) || (is_live && self.nodes.was_attached_as_odd(vertex)) {
                barrier.insert(vertex);
            }
        }
        let odd_components = match self.shortcuts.growing_side {
            Some(_) => count as u64 - barrier.len(),
            None => blossoms - unfinished.len(),
        };
        let upper = (count as u64 + barrier.len() - odd_components) / 2;
        Ok((collected(self.nodes.iter().map(Node::mate))?, barrier, upper))
    }
}

#[inline]
fn enqueue(queued: &mut VertexSet, level: &mut Vec<u32>, vertex: u32) {
    if queued.insert(vertex) {
        level.push(vertex);
    }
}
