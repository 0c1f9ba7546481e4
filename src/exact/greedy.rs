//! A maximal matching in one scan: each free vertex, lowest degree first, takes its free neighbour of lowest degree.
//!
//! A turn is *forced* if the vertex is a leaf and all turns before it were forced, and otherwise it is a *guess*.

use std::mem;

use super::batch_size::BatchSize;
use super::cursor::Findings;
use super::leaves::Leaves;
use super::memory::filled;
use super::order::DegreeOrder;
use super::reader::Reader;
use super::sets::VertexSet;
use super::start::Start;
use super::{AHEAD, NONE};
use crate::csr::Graph;
use crate::degree_class::{connected, most_matched};
use crate::error::Result;
use crate::stop::Step;
use crate::sys;

pub(super) struct Greedy {
    pub start: Start,
    pub size: u64,
    pub finished: bool,
}

impl Greedy {
    /// With `leaves`, the scan steps aside for each vertex that is left with one free neighbour.
    pub fn run(graph: &Graph, reader: &mut Reader<Graph>, leaves: Option<Leaves>) -> Result<Self> {
        let mut scan = Scan::new(graph, leaves)?;
        reader.at_most(most_matched(connected(graph.classes(), graph.split()), graph.split().is_some()));
        reader.stage = "matching greedily";
        let finished = scan.run(graph, reader).is_ok();
        scan.end_forced_turns();
        scan.publish(reader);
        Ok(Self { start: scan.start, size: scan.size, finished })
    }
}

struct Scan {
    start: Start,
    /// The vertices that are matched, or *stranded*: left free because all their neighbours are matched.
    taken: VertexSet,
    size: u64,
    has_guessed: bool,
    /// The edges of the forced turns. One maximum matching holds them all.
    forced: u64,
    /// The vertices that are not taken.
    waiting: u64,
    /// The turns in rounds that found their vertex or its choice taken by an earlier turn of the round.
    clashes: u64,
    leaves: Option<Leaves>,
    /// Room for the vertices of a round whose lists are to be followed for new leaves.
    followed: Vec<u32>,
}

impl Scan {
    fn new(graph: &Graph, leaves: Option<Leaves>) -> Result<Self> {
        let vertices = graph.id_count() as usize;
        let mut taken = VertexSet::empty(vertices)?;
        for isolated in graph.classes().iter().filter(|class| class.degree == 0) {
            taken.insert_range(isolated.vertices.clone());
        }
        Ok(Self {
            start: Start::unsettled(filled(NONE, vertices)?)?,
            taken,
            size: 0,
            has_guessed: false,
            forced: 0,
            waiting: connected(graph.classes(), None)[0],
            clashes: 0,
            leaves,
            followed: Vec::new(),
        })
    }

    fn run(&mut self, graph: &Graph, reader: &mut Reader<Graph>) -> Step<()> {
        let (mut batch, mut findings) = (Vec::new(), Findings::default());
        let (mut forced, mut guesses) = (DegreeOrder::new(graph, 1..2), DegreeOrder::new(graph, 2..NONE));
        let mut batch_size = BatchSize::new(reader.tuning);
        while forced.take(reader.tuning.round_vertices, &self.taken, &mut batch) {
            self.take_batch(&batch, &batch_size, &mut findings, reader)?;
            self.follow_leaves(&mut batch, &mut findings, reader)?;
        }
        self.end_forced_turns();
        while guesses.take(batch_size.guesses(), &self.taken, &mut batch) {
            let (waiting, clashes) = (self.waiting, self.clashes);
            self.take_batch(&batch, &batch_size, &mut findings, reader)?;
            let clashes = self.clashes - clashes;
            self.follow_leaves(&mut batch, &mut findings, reader)?;
            batch_size.adjust(clashes, waiting - self.waiting);
        }
        Ok(())
    }

    fn take_batch(
        &mut self,
        batch: &[u32],
        batch_size: &BatchSize,
        findings: &mut Findings,
        reader: &mut Reader<Graph>,
    ) -> Step<()> {
        if !batch_size.is_one_by_one() {
            return self.take_turns(batch, findings, reader);
        }
        for &first in batch {
            let mut next = Some(first);
            while let Some(vertex) = next {
                self.take_turn(vertex, reader)?;
                next = self.leaves.as_mut().and_then(|leaves| leaves.waiting.pop());
            }
        }
        Ok(())
    }

    fn end_forced_turns(&mut self) {
        if !mem::replace(&mut self.has_guessed, true) {
            self.start.settled.insert_all(&self.taken);
        }
    }

    fn follow_leaves(&mut self, batch: &mut Vec<u32>, findings: &mut Findings, reader: &mut Reader<Graph>) -> Step<()> {
        while let Some(Leaves { waiting, .. }) = &mut self.leaves {
            if reader.is_round(waiting) {
                batch.clear();
                let newest = waiting.drain(waiting.len().saturating_sub(reader.tuning.round_vertices)..);
                batch.extend(newest.filter(|&leaf| !self.taken.contains(leaf)));
                self.take_turns(batch, findings, reader)?;
            } else {
                let Some(leaf) = waiting.pop() else { break };
                self.take_turn(leaf, reader)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn take_turns(&mut self, mut batch: &[u32], findings: &mut Findings, reader: &mut Reader<Graph>) -> Step<()> {
        while let Some(round) = reader.next_round(&mut batch) {
            if reader.is_round(round) {
                self.take_round(round, findings, reader)?;
            } else {
                round.iter().try_for_each(|&vertex| self.take_turn(vertex, reader))?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn take_turn(&mut self, vertex: u32, reader: &mut Reader<Graph>) -> Step<()> {
        if self.taken.contains(vertex) {
            return Ok(());
        }
        let mate = self.free_neighbor(vertex, 0, reader)?;
        let is_followed = self.settle(vertex, mate);
        self.publish(reader);
        for (end, is_followed) in [vertex, mate].into_iter().zip(is_followed) {
            if is_followed && let Some(leaves) = &mut self.leaves {
                reader.find(end, |neighbor| {
                    leaves.close_one(neighbor);
                    false
                })?;
            }
        }
        Ok(())
    }

    /// Matches as [`take_turn`](Self::take_turn) would for each vertex, but looks for new leaves only at the end.
    fn take_round(&mut self, round: &[u32], findings: &mut Findings, reader: &mut Reader<Graph>) -> Step<()> {
        reader.first_outside(round, &self.taken, findings)?;
        self.followed.resize(self.followed.len().max(2 * round.len()), NONE);
        let mut followed = 0;
        for (index, (&vertex, &[choice, passed])) in round.iter().zip(findings.iter()).enumerate() {
            if let Some((&coming, &[its_choice, _])) = round.get(index + AHEAD).zip(findings.get(index + AHEAD)) {
                self.prefetch(coming);
                self.prefetch(its_choice);
            }
            let (is_taken, is_lost) = (self.taken.contains(vertex), choice != NONE && self.taken.contains(choice));
            self.clashes += u64::from(is_taken | is_lost);
            if !is_taken {
                let mate = if is_lost { self.free_neighbor(vertex, passed, reader)? } else { choice };
                for (end, is_followed) in [vertex, mate].into_iter().zip(self.settle(vertex, mate)) {
                    self.followed[followed] = end;
                    followed += usize::from(is_followed);
                }
            }
        }
        self.publish(reader);
        if let Some(leaves) = &mut self.leaves {
            reader.all_outside(&self.followed[..followed], &self.taken, findings)?;
            leaves.close_heads(findings);
        }
        Ok(())
    }

    /// The first free neighbour after the `passed` entries, or `NONE`.
    #[inline(always)]
    fn free_neighbor(&self, vertex: u32, passed: u32, reader: &mut Reader<Graph>) -> Step<u32> {
        Ok(reader.find_after(vertex, passed, |other| !self.taken.contains(other) && other != vertex)?.unwrap_or(NONE))
    }

    #[inline]
    fn prefetch(&self, vertex: u32) {
        if vertex != NONE {
            self.taken.prefetch(vertex);
            sys::prefetch(&self.start.mates, vertex as usize);
            self.leaves.as_ref().inspect(|leaves| leaves.prefetch(vertex));
            if !self.has_guessed {
                self.start.barrier.prefetch(vertex);
            }
        }
    }

    /// Gives `vertex` its `mate`, which may be `NONE`. Returns for each whether its list may show new leaves.
    #[inline(always)]
    fn settle(&mut self, vertex: u32, mate: u32) -> [bool; 2] {
        self.taken.insert(vertex);
        if mate == NONE {
            self.waiting -= 1;
            return [false; 2];
        }
        self.taken.insert(mate);
        (self.start.mates[vertex as usize], self.start.mates[mate as usize]) = (mate, vertex);
        (self.size, self.waiting) = (self.size + 1, self.waiting - 2);
        if !self.has_guessed {
            self.start.barrier.insert(mate);
            self.forced += 1;
        }
        self.leaves.as_mut().map_or([false; 2], |leaves| [leaves.finish(vertex), leaves.finish(mate)])
    }

    /// Apart from the forced edges, an edge has a matched end or joins two vertices that have not had their turn.
    #[inline]
    fn publish(&self, reader: &mut Reader<Graph>) {
        reader.lower = self.size;
        reader.at_most(2 * self.size - self.forced + self.waiting / 2);
    }
}
