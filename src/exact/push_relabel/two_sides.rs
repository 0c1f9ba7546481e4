//! Push-relabel to the end: the free vertices of one side bid, and those of the other are the targets.
//!
//! A matched pair that the search from the targets does not reach is on no augmenting path, now or later. So it
//! *retires*: it is not read again, and one of its ends joins the vertex cover that proves the answer. The sides swap
//! their parts in each phase, which retires the pairs that only one of them reaches.

use std::mem;

use super::PushRelabel;
use crate::error::Result;
use crate::exact::NONE;
use crate::exact::lists::Lists;
use crate::exact::reader::Reader;
use crate::exact::sets::VertexSet;
use crate::exact::start::{Answer, Start};
use crate::stop::Step;

/// The ids below `split` are one side. Wherever the search ends, the set of its answer is a vertex cover.
pub(in crate::exact) fn solve(start: Start, split: u32, reader: &mut Reader<impl Lists>) -> Result<Answer> {
    let mut search = TwoSides::new(start, split)?;
    let finished = search.maximize(reader).is_ok();
    search.publish(reader);
    if search.core.bidders.len() < search.core.targets.len() {
        search.swap_sides();
    }
    search.cover.insert_all(&search.target_side);
    Ok(Answer { mates: search.core.into_mates()?, barrier: search.cover, finished })
}

struct TwoSides {
    core: PushRelabel,
    /// The vertices of each side that have not retired.
    bidder_side: VertexSet,
    target_side: VertexSet,
    /// Meets every edge at a retired vertex, with one end of each retired pair.
    cover: VertexSet,
}

impl TwoSides {
    fn new(Start { mates, settled, barrier }: Start, split: u32) -> Result<Self> {
        let mut core = PushRelabel::new(mates)?;
        let count = core.slots.len();
        let side = |ids, free: &mut VertexSet| -> Result<VertexSet> {
            let mut side = VertexSet::empty(count)?;
            side.insert_range(ids);
            side.remove_all(&settled);
            side.iter().for_each(|vertex| free.insert_if(vertex, core.slots[vertex as usize].mate == NONE));
            Ok(side)
        };
        let (bidder_side, target_side) =
            (side(0..split, &mut core.bidders)?, side(split..count as u32, &mut core.targets)?);
        let mut search = Self { core, bidder_side, target_side, cover: barrier };
        // The first search starts from the side with fewer free vertices, which is likely to reach less.
        if search.core.bidders.len() < search.core.targets.len() {
            search.swap_sides();
        }
        Ok(search)
    }

    fn maximize(&mut self, reader: &mut Reader<impl Lists>) -> Step<()> {
        let count = self.core.slots.len();
        while self.publish(reader) > 0 {
            self.core.skipped.set_to_complement(&self.bidder_side, count);
            let survey = self.core.measure_distances(reader)?;
            self.retire_unreached();
            self.publish(reader);
            self.core.skipped.set_to_complement(&self.target_side, count);
            // Only if all the bidders have retired, or if the lists disagree with each other, does none arrive.
            if self.core.bid(survey, reader)? == 0 {
                break;
            }
            self.swap_sides();
        }
        Ok(())
    }

    /// Gives `reader` the upper bound, and returns the most augmentations that are left.
    fn publish(&self, reader: &mut Reader<impl Lists>) -> u64 {
        let most = self.core.bidders.len().min(self.core.targets.len());
        reader.at_most(reader.lower + most);
        most
    }

    fn retire_unreached(&mut self) {
        for vertex in self.core.skipped.absent(0..self.core.slots.len() as u32) {
            self.bidder_side.remove(vertex);
            match self.core.slots[vertex as usize].mate {
                NONE => self.core.bidders.remove(vertex),
                mate => {
                    self.target_side.remove(mate);
                    self.cover.insert(mate);
                }
            }
        }
    }

    fn swap_sides(&mut self) {
        mem::swap(&mut self.bidder_side, &mut self.target_side);
        mem::swap(&mut self.core.bidders, &mut self.core.targets);
    }
}
