//! Push-relabel, after Kaya, Langguth, Manne and Uçar (*Push-relabel based algorithms for the maximum transversal
//! problem*, 2013).
//!
//! Some free vertices are *bidders*, and the others *targets*. A phase has two steps:
//!
//! 1. A breadth-first search from the targets gives the vertices their distance from one.
//! 2. Each bidder takes its nearest neighbour, whose former mate becomes a bidder in its place. So all the augmenting
//!    paths advance together, and paths that cross push each other aside where a search would have to start again.
//!
//! With [`two_sides`] this finds a maximum matching and proves it. On a [`general`] graph it only improves the matching.

pub(super) mod general;
pub(super) mod two_sides;

use std::mem;

use super::cursor::Findings;
use super::lists::Lists;
use super::memory::collected;
use super::reader::Reader;
use super::sets::{Agenda, VertexSet};
use super::{AHEAD, NONE};
use crate::error::Result;
use crate::stop::Step;
use crate::sys;

/// Bidding makes the distances stale, so they are measured again after a share of the work that measuring took.
const SEARCH_WORK_PER_BID_WORK: u64 = 3;
/// The distance of a vertex from which no target can be reached.
const UNREACHABLE: u32 = u32::MAX;

#[derive(Clone, Copy)]
#[repr(align(8))]
struct Slot {
    mate: u32,
    /// How many more bids it takes to reach a target, at least, after a bid for this vertex.
    distance: u32,
}

/// What a search from the targets found and cost.
#[derive(Clone, Copy)]
struct Survey {
    levels: u32,
    work: u64,
}

struct PushRelabel {
    slots: Vec<Slot>,
    bidders: VertexSet,
    targets: VertexSet,
    /// The vertices that the next step passes over.
    skipped: VertexSet,
    level: Agenda,
    next_level: Agenda,
}

impl PushRelabel {
    /// All its sets start empty.
    fn new(mates: Vec<u32>) -> Result<Self> {
        let count = mates.len();
        Ok(Self {
            slots: collected(mates.into_iter().map(|mate| Slot { mate, distance: UNREACHABLE }))?,
            bidders: VertexSet::empty(count)?,
            targets: VertexSet::empty(count)?,
            skipped: VertexSet::empty(count)?,
            level: Agenda::empty(count)?,
            next_level: Agenda::empty(count)?,
        })
    }

    fn into_mates(self) -> Result<Vec<u32>> {
        collected(self.slots.iter().map(|slot| slot.mate))
    }

    /// Searches from the targets. Each vertex that it reaches by an unmatched edge joins `skipped`.
    fn measure_distances(&mut self, reader: &mut Reader<impl Lists>) -> Step<Survey> {
        let (mut batch, mut arcs, work) = (Vec::new(), Findings::default(), reader.work());
        self.targets.iter().for_each(|target| self.next_level.insert(target));
        let mut distance = 0;
        while !self.next_level.is_empty() {
            mem::swap(&mut self.level, &mut self.next_level);
            while self.level.take(reader.tuning.round_vertices, &mut batch) {
                for (index, &vertex) in batch.iter().enumerate() {
                    batch.get(index + 2 * AHEAD).inspect(|&&coming| sys::prefetch(&self.slots, coming as usize));
                    self.slots[vertex as usize].distance = distance;
                }
                let mut rest = &batch[..];
                while let Some(round) = reader.next_round(&mut rest) {
                    reader.all_outside(round, &self.skipped, &mut arcs)?;
                    self.reach(&arcs);
                }
            }
            distance += 1;
        }
        Ok(Survey { levels: distance, work: reader.work() - work })
    }

    /// Puts the mates of the heads of `arcs` in the next level.
    fn reach(&mut self, arcs: &[[u32; 2]]) {
        for (index, &[_, other]) in arcs.iter().enumerate() {
            if let Some(&[_, coming]) = arcs.get(index + 2 * AHEAD) {
                sys::prefetch(&self.slots, coming as usize);
                self.skipped.prefetch(coming);
            }
            arcs.get(index + AHEAD).inspect(|arc| self.next_level.prefetch(self.slots[arc[1] as usize].mate));
            let mate = self.slots[other as usize].mate;
            if self.skipped.insert(other) && mate != NONE {
                self.next_level.insert(mate);
            }
        }
    }

    /// Gives turns to the bidders until the distances are stale, and returns the number of augmentations.
    ///
    /// With two sides the nearest bidder comes a level nearer in each turn, so if one can arrive, one does.
    fn bid(&mut self, survey: Survey, reader: &mut Reader<impl Lists>) -> Step<u64> {
        let (mut batch, mut arcs) = (Vec::new(), Findings::default());
        let (size, last_work) = (reader.lower, reader.work() + survey.work / SEARCH_WORK_PER_BID_WORK);
        self.bidders.iter().for_each(|bidder| self.next_level.insert(bidder));
        let mut turns = 0;
        while !self.next_level.is_empty()
            && (reader.work() < last_work || (reader.lower == size && turns < survey.levels))
        {
            mem::swap(&mut self.level, &mut self.next_level);
            while self.level.take(reader.tuning.round_vertices, &mut batch) {
                let mut rest = &batch[..];
                while let Some(round) = reader.next_round(&mut rest) {
                    reader.all_outside(round, &self.skipped, &mut arcs)?;
                    reader.lower += self.take_nearest(&arcs);
                }
            }
            turns = turns.saturating_add(1);
        }
        self.next_level.clear();
        Ok(reader.lower - size)
    }

    /// Gives each bidder in `arcs` its nearest neighbour, and returns how many of those were targets.
    fn take_nearest(&mut self, arcs: &[[u32; 2]]) -> u64 {
        arcs.iter().take(2 * AHEAD).flatten().for_each(|&end| sys::prefetch(&self.slots, end as usize));
        let (mut gained, mut index) = (0, 0);
        while let Some(&[bidder, _]) = arcs.get(index) {
            let (mut nearest, mut least, mut second_least) = (NONE, UNREACHABLE, UNREACHABLE);
            while let Some(&[_, other]) = arcs.get(index).filter(|arc| arc[0] == bidder) {
                arcs.get(index + 2 * AHEAD)
                    .into_iter()
                    .flatten()
                    .for_each(|&end| sys::prefetch(&self.slots, end as usize));
                let distance = self.slots[other as usize].distance;
                second_least = second_least.min(least.max(distance));
                nearest = if distance < least { other } else { nearest };
                least = least.min(distance);
                index += 1;
            }
            // Without two sides, or with a broken file, a bidder may have been taken since it was listed.
            if nearest == NONE || nearest == bidder || self.slots[bidder as usize].mate != NONE {
                continue;
            }
            // From here a path now leads through the bidder to its next best neighbour.
            let taken = Slot { mate: bidder, distance: second_least.saturating_add(1) };
            let ousted = mem::replace(&mut self.slots[nearest as usize], taken).mate;
            self.slots[bidder as usize].mate = nearest;
            self.bidders.remove(bidder);
            if ousted == NONE {
                self.targets.remove(nearest);
                gained += 1;
            } else {
                self.slots[ousted as usize].mate = NONE;
                self.bidders.insert(ousted);
                self.next_level.insert(ousted);
            }
        }
        gained
    }
}
