//! Taking over the vertices of dead trees without scanning the live ones again.
//!
//! A live tree can have missed only vertices that were odd in a tree that has died. So each tree keeps a chain of its
//! *contested* vertices, those that other trees have met. At its death they become *orphans*, which look for a new parent
//! when growth pauses. This is the tree grafting of MS-BFS-Graft for bipartite graphs, carried over to general ones.

use std::{iter, mem};

use super::{Forest, Scratch};
use crate::exact::cursor::Findings;
use crate::exact::lists::Lists;
use crate::exact::reader::Reader;
use crate::exact::{AHEAD, NONE};
use crate::stop::Step;
use crate::sys;

/// A longer list is read alone and only as far as needed, since it usually has a parent near its start.
const WHOLE_LIST: u64 = 32;

impl Forest {
    /// Enters a vertex of a live tree in that tree's chain.
    #[inline]
    pub(super) fn contest(&mut self, vertex: u32) {
        let node = self.nodes[vertex];
        if self.contested.insert(vertex) {
            let first = &mut self.trees[node.tree as usize].first_contested;
            self.next_contested[vertex as usize] = mem::replace(first, vertex);
        }
        self.quiet.insert_if(vertex, node.is_odd());
    }

    pub(super) fn contested_in(&self, tree: u32) -> impl Iterator<Item = u32> {
        chain(self.trees[tree as usize].first_contested, &self.next_contested)
    }

    pub(super) fn orphan_contested(&mut self, tree: u32) {
        for orphan in chain(self.trees[tree as usize].first_contested, &self.next_contested) {
            self.contested.remove(orphan);
            self.quiet.remove(orphan);
            self.orphans.insert(orphan);
        }
    }

    pub(super) fn graft_orphans(&mut self, scratch: &mut Scratch, reader: &mut Reader<impl Lists>) -> Step<()> {
        let Scratch { batch, to_read, arcs } = scratch;
        while self.orphans.take(reader.tuning.round_vertices, batch) {
            to_read.clear();
            for (index, &orphan) in batch.iter().enumerate() {
                batch.get(index + 2 * AHEAD).inspect(|&&coming| self.nodes.prefetch(coming));
                if let Some(&coming) = batch.get(index + AHEAD) {
                    self.nodes.prefetch_blossom(coming);
                    sys::prefetch(&self.next_contested, coming as usize);
                }
                match self.nodes[orphan].witness().filter(|&witness| self.is_even(witness)) {
                    None if !self.is_live(orphan) => to_read.push(orphan),
                    witness => self.graft(orphan, witness),
                }
            }
            if let Err(stopped) = self.graft_by_lists(to_read, arcs, reader) {
                // The proof of the upper bound needs them.
                to_read.iter().for_each(|&orphan| self.orphans.insert(orphan));
                return Err(stopped);
            }
        }
        Ok(())
    }

    fn graft_by_lists(
        &mut self,
        mut orphans: &[u32],
        arcs: &mut Findings,
        reader: &mut Reader<impl Lists>,
    ) -> Step<()> {
        reader.read_ahead(orphans.iter().copied());
        while let Some(round) = reader.next_round(&mut orphans) {
            let short =
                round.iter().take_while(|&&orphan| reader.is_round(round) && reader.degree(orphan) <= WHOLE_LIST);
            let (together, alone) = round.split_at(short.count());
            reader.all_outside(together, &self.quiet, arcs)?;
            self.graft_round(together, arcs);
            for &orphan in alone {
                let parent = reader.find(orphan, |other| !self.quiet.contains(other) && self.can_adopt(other))?;
                self.graft(orphan, parent);
            }
        }
        Ok(())
    }

    fn graft_round(&mut self, round: &[u32], mut arcs: &[[u32; 2]]) {
        for &orphan in round {
            let mut parent = None;
            while let Some(&[_, other]) = arcs.first().filter(|arc| arc[0] == orphan) {
                arcs.get(2 * AHEAD).into_iter().flatten().for_each(|&end| self.nodes.prefetch(end));
                parent = parent.or_else(|| self.can_adopt(other).then_some(other));
                arcs = &arcs[1..];
            }
            self.graft(orphan, parent);
        }
    }

    /// Hangs `orphan` below `parent`, unless a tree has taken it already. It may still have neighbours in other trees.
    #[inline]
    fn graft(&mut self, orphan: u32, parent: Option<u32>) {
        if let Some(parent) = parent.filter(|_| !self.is_live(orphan)) {
            self.grow(parent, orphan);
        }
        if self.is_live(orphan) {
            self.contest(orphan);
        }
    }

    /// A queued neighbour will come by itself. Taking it now would let one tree swallow all the orphans.
    #[inline]
    fn can_adopt(&self, vertex: u32) -> bool {
        self.is_even(vertex) && !self.queued.contains(vertex)
    }
}

fn chain(first: u32, next: &[u32]) -> impl Iterator<Item = u32> {
    let link = |vertex: u32| (vertex != NONE).then_some(vertex);
    iter::successors(link(first), move |&vertex| link(next[vertex as usize]))
}
