//! Edmonds' search, grown breadth first from all free vertices at once, with trees that outlive augmentations.
//!
//! An edge between the even vertices of two trees gives an augmenting path. Those two trees die, at no cost, since a
//! vertex is in the forest only while its tree is live. The other trees keep what they have, and take over what they
//! missed by [`grafting`]. A [`quota`] keeps them at about the same size.
//!
//! Each level is taken in id order, which is file order. Every edge that is seen is treated as a true undirected edge, so
//! lists that disagree with each other can spoil the answer but not the structure.

mod blossom;
mod grafting;
mod proof;
mod quota;
mod whole;

use std::mem;
use std::ops::Range;

use self::blossom::{NO_TREE, Nodes};
use self::quota::{MOST_RESTARTS, Quota};
use super::cursor::Findings;
use super::lists::Lists;
use super::memory::reserved;
use super::reader::Reader;
use super::sets::{Agenda, VertexSet};
use super::start::Start;
use super::steps::in_steps;
use super::tuning::{Handover, Tuning};
use super::{AHEAD, NONE};
use crate::error::Result;
use crate::stop::{Step, Stop};
use crate::sys;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Ended {
    Maximum,
    HandedOver,
}

#[derive(Clone, Copy)]
struct Tree {
    scanned: u32,
    /// The start of the chain of its contested vertices.
    first_contested: u32,
}

impl Tree {
    fn new(scanned: u32) -> Self {
        Self { scanned, first_contested: NONE }
    }
}

/// Room for the vertices in hand, which is used again and again.
#[derive(Default)]
struct Scratch {
    batch: Vec<u32>,
    to_read: Vec<u32>,
    arcs: Findings,
}

pub(super) struct Forest {
    nodes: Nodes,
    /// Trees have numbers of their own, so that their tables are small.
    trees: Vec<Tree>,
    /// The trees whose roots are still free.
    live: VertexSet,
    live_count: u64,
    /// The vertices that wait to be scanned. Each is in one of the three agendas, and some have left the forest since.
    queued: VertexSet,
    level: Agenda,
    next_level: Agenda,
    over_quota: Agenda,
    /// The vertices that may have a scanned neighbour in another tree. Each is in the chain of its live tree.
    contested: VertexSet,
    next_contested: Vec<u32>,
    /// The vertices that were contested in a tree that has died.
    orphans: Agenda,
    /// The vertices to which an edge tells nothing new: the settled ones, and those that are odd and contested.
    quiet: VertexSet,
    settled: VertexSet,
    barrier: VertexSet,
    /// One side of a bipartite graph. Only its free vertices grow trees; the others wait to be found.
    growing_side: Option<Range<u32>>,
    quota: Quota,
    /// The vertices that were scanned by trees that have died.
    lost_scans: u64,
    gives_upper_bounds: bool,
}

impl Forest {
    /// At worst: 16 for a node, 4 for its bridge, 4 for a chain, 8 for a tree, and the rest for sets.
    pub const BYTES_PER_VERTEX: u64 = 35;

    /// Takes the tables of `start`, unless it is stopped [between two steps](in_steps).
    pub fn new(start: &mut Start, growing_side: Option<Range<u32>>, tuning: Tuning, stop: &Stop) -> Result<Self> {
        let count = start.mates.len();
        let (mut nodes, mut queued, mut next_level) =
            (Nodes::new(&start.mates, stop)?, VertexSet::empty(count)?, Agenda::empty(count)?);
        let mut trees = NO_TREE + 1..NO_TREE + 1;
        in_steps(count, stop, |step| {
            let is_root = |&vertex: &u32| (start.mates[vertex as usize] == NONE) & !start.settled.contains(vertex);
            for root in (step.start as u32..step.end as u32).filter(is_root) {
                nodes.plant(root, trees.end);
                trees.end += 1;
                if growing_side.as_ref().is_none_or(|side| side.contains(&root)) {
                    queued.insert(root);
                    next_level.insert(root);
                }
            }
        })?;
        let Start { mates, settled, barrier } = mem::take(start);
        let most_trees = trees.end as usize + MOST_RESTARTS;
        let (mut live, mut table) = (VertexSet::empty(most_trees)?, reserved(most_trees)?);
        table.resize(trees.end as usize, Tree::new(0));
        live.insert_range(trees.clone());
        Ok(Self {
            nodes,
            trees: table,
            live,
            live_count: trees.len() as u64,
            queued,
            level: Agenda::empty(count)?,
            next_level,
            over_quota: Agenda::empty(count)?,
            contested: VertexSet::empty(count)?,
            // An entry is written before it is read, so any table of this length will do.
            next_contested: mates,
            orphans: Agenda::empty(count)?,
            quiet: settled.copy()?,
            settled,
            barrier,
            growing_side,
            quota: Quota::new(tuning),
            lost_scans: 0,
            gives_upper_bounds: true,
        })
    }

    /// For a search of a subgraph, whose upper bounds say nothing about the whole.
    pub fn without_upper_bounds(self) -> Self {
        Self { gives_upper_bounds: false, ..self }
    }

    /// Augments until the matching is maximum, or until `handover` runs out.
    pub fn maximize(&mut self, reader: &mut Reader<impl Lists>, handover: Handover) -> Step<Ended> {
        let (mut scratch, first_work) = (Scratch::default(), reader.work());
        loop {
            self.publish(reader);
            if self.end_with_last_root() {
                return Ok(Ended::Maximum);
            } else if !self.level.is_empty() {
                if reader.work() - first_work >= handover.work && self.lost_scans >= handover.lost_scans {
                    return Ok(Ended::HandedOver);
                }
                self.scan_batch(&mut scratch, reader)?;
            } else if !self.next_level.is_empty() {
                mem::swap(&mut self.level, &mut self.next_level);
            } else if !self.orphans.is_empty() {
                self.graft_orphans(&mut scratch, reader)?;
            } else if !self.resume_waiting_trees() {
                return Ok(Ended::Maximum);
            }
        }
    }

    fn scan_batch(
        &mut self,
        Scratch { batch, to_read, arcs }: &mut Scratch,
        reader: &mut Reader<impl Lists>,
    ) -> Step<()> {
        self.level.take(reader.tuning.round_vertices, batch);
        let mut rest = &batch[..];
        while let Some(round) = reader.next_round(&mut rest) {
            if reader.is_round(round) {
                to_read.clear();
                for (index, &vertex) in round.iter().enumerate() {
                    round.get(index + 2 * AHEAD).inspect(|&&coming| self.nodes.prefetch(coming));
                    to_read.extend(self.admit(vertex).then_some(vertex));
                }
                reader.all_outside(to_read, &self.quiet, arcs)?;
                reader.lower += self.scan_round(to_read, arcs);
                continue;
            }
            reader.read_ahead(round.iter().copied().filter(|&vertex| self.is_even(vertex)));
            for &vertex in round {
                if self.admit(vertex) {
                    let tree = self.nodes[vertex].tree;
                    let ends_path = |other| !self.quiet.contains(other) && self.explore(tree, vertex, other);
                    if let Some(other) = reader.find(vertex, ends_path)? {
                        self.augment([vertex, other]);
                        reader.lower += 1;
                    }
                    self.queued.remove(vertex);
                }
            }
        }
        Ok(())
    }

    /// Follows the `arcs` of the vertices of a round, and returns the number of augmentations.
    ///
    /// The arcs to vertices that were quiet are missing. That does no harm even if one is quiet no more: it has then
    /// become an orphan, or turned even and been queued, and so will find the edge from its own end.
    fn scan_round(&mut self, round: &[u32], mut arcs: &[[u32; 2]]) -> u64 {
        let live_count = self.live_count;
        for &vertex in round {
            let (tree, mut is_even) = (self.nodes[vertex].tree, self.is_even(vertex));
            while let Some(&[_, other]) = arcs.first().filter(|arc| arc[0] == vertex) {
                self.prefetch_for(arcs);
                if is_even && self.explore(tree, vertex, other) {
                    self.augment([vertex, other]);
                    is_even = false;
                }
                arcs = &arcs[1..];
            }
            self.queued.remove(vertex);
        }
        (live_count - self.live_count) / 2
    }

    /// Starts loading the nodes of an arc that is some way off, and for a nearer arc, what its nodes lead to.
    #[inline(always)]
    fn prefetch_for(&self, coming: &[[u32; 2]]) {
        coming.get(2 * AHEAD).into_iter().flatten().for_each(|&end| self.nodes.prefetch(end));
        let Some(&[_, other]) = coming.get(AHEAD) else { return };
        let node = self.nodes[other];
        if !self.live.contains(node.tree) {
            self.nodes.prefetch(node.mate());
            self.queued.prefetch(node.mate());
            self.next_level.prefetch(node.mate());
        } else if node.is_odd() {
            sys::prefetch(&self.next_contested, other as usize);
            self.contested.prefetch(other);
        } else {
            self.nodes.prefetch_blossom(other);
        }
    }

    /// Follows the edge from the even `vertex` of `tree` to one that is not settled. True if it completes an augmenting
    /// path.
    #[inline(always)]
    fn explore(&mut self, tree: u32, vertex: u32, other: u32) -> bool {
        let node = self.nodes[other];
        if node.tree == tree {
            if !node.is_odd() {
                self.nodes.shrink([vertex, other], |turned| {
                    self.quiet.remove(turned);
                    self.queued.insert(turned);
                    self.next_level.insert(turned);
                });
            }
        } else if !self.live.contains(node.tree) {
            self.grow(vertex, other);
        } else if node.is_odd() {
            self.nodes.set_witness(other, vertex);
            self.contest(other);
        } else {
            return true;
        }
        false
    }

    #[inline(always)]
    fn grow(&mut self, parent: u32, child: u32) {
        let grandchild = self.nodes.attach(parent, child);
        self.queued.insert(grandchild);
        self.next_level.insert(grandchild);
    }

    fn augment(&mut self, edge: [u32; 2]) {
        for tree in edge.map(|end| self.nodes[end].tree) {
            self.live.remove(tree);
            self.orphan_contested(tree);
            self.note_death(tree);
        }
        self.live_count -= 2;
        self.nodes.augment(edge);
    }

    /// At least the queued vertices that are not in hand.
    fn waiting(&self) -> u64 {
        self.level.len() + self.next_level.len() + self.over_quota.len()
    }

    #[inline]
    fn is_live(&self, vertex: u32) -> bool {
        self.live.contains(self.nodes[vertex].tree)
    }

    #[inline]
    fn is_even(&self, vertex: u32) -> bool {
        !self.nodes[vertex].is_odd() && self.is_live(vertex)
    }

    /// Gives up the trees, for another method to go on from the matching.
    pub fn into_start(self) -> Start {
        let Self { nodes, settled, barrier, next_contested: mut mates, .. } = self;
        mates.iter_mut().zip(nodes.iter()).for_each(|(mate, node)| *mate = node.mate());
        Start { mates, settled, barrier }
    }
}
