//! The slots of a graph file, in either model. They answer as its public oracles do, and are charged the same, but a
//! read waits for its pages in place of blocking.

use std::cell::Cell;
use std::ops::Range;

use super::page_queue::{PageQueue, by_page};
use crate::csr::Graph;
use crate::oracle::meter::{Meter, unless_waiting};
use crate::oracle::slots::{Extent, Mark, Row, Slots, draw_entry};
use crate::oracle::{Queries, Random};
use crate::page::PAGE_ARCS;
use crate::stop::{Halt, Step};

/// The work of finding a list, and how many entries are copied for one more.
const READ_WORK: u64 = 8;
const ENTRIES_PER_WORK: u64 = 8;
/// Only a list of up to so many pages is looked over to see whether it is at hand.
const FEW_PAGES: u64 = 4;

pub(crate) struct FileSlots<'a> {
    graph: &'a Graph,
    queue: PageQueue<'a>,
    is_matrix: bool,
    degree_queries: Cell<u64>,
    slot_queries: Cell<u64>,
}

impl<'a> FileSlots<'a> {
    pub fn new(queue: PageQueue<'a>, is_matrix: bool) -> Self {
        Self { graph: queue.graph, queue, is_matrix, degree_queries: 0.into(), slot_queries: 0.into() }
    }

    fn charge(&self, slots: u64) {
        self.slot_queries.update(|queries| queries.saturating_add(slots));
    }

    fn copy(&self, arcs: Range<u64>, found: &mut Vec<u32>, meter: &Meter) -> Step<()> {
        for piece in by_page(arcs) {
            meter.spend(READ_WORK + (piece.end - piece.start) / ENTRIES_PER_WORK)?;
            let copy = |entries: &[u32]| (!entries.is_empty()).then(|| found.extend_from_slice(entries));
            if self.graph.glance_at_arcs(piece, copy).is_none() {
                // The page is damaged, or the run has given up waiting for it. The poll notes which.
                return meter.poll().and(Err(Halt::Stopped));
            }
        }
        Ok(())
    }
}

impl Slots for FileSlots<'_> {
    fn vertex_count(&self) -> u32 {
        self.graph.id_count()
    }

    fn bipartition(&self) -> Option<u32> {
        self.graph.split()
    }

    fn all_full(&self) -> bool {
        !self.is_matrix
    }

    fn row(&self, vertex: u32) -> Row {
        if self.is_matrix {
            return Row { vertex, slot_count: self.vertex_count() };
        }
        self.degree_queries.update(|queries| queries + 1);
        Row { vertex, slot_count: self.graph.degree_of(vertex) }
    }

    fn slot_counts(&self, meter: &Meter, each: &mut dyn FnMut(Range<u32>, u32)) -> Step<()> {
        if self.is_matrix {
            each(0..self.vertex_count(), self.vertex_count());
        } else {
            self.degree_queries.update(|queries| queries + u64::from(self.vertex_count()));
            self.graph.classes().iter().for_each(|class| each(class.vertices.clone(), class.degree));
        }
        meter.poll()
    }

    fn draw(&self, row: Row, limit: u64, random: &mut Random, meter: &Meter) -> Step<Option<(Mark, u64)>> {
        meter.spend(READ_WORK)?;
        if !self.is_matrix {
            return Ok(draw_entry(row, limit, random));
        }
        let hit = self.graph.draw_hit(row.vertex, limit, random);
        self.charge(hit.map_or(limit, |(_, probes)| probes));
        Ok(hit.map(|(index, probes)| (Mark { column: 0, index, is_hit: true }, probes)))
    }

    fn read(&self, row: Row, mark: &mut Mark, extent: Extent, found: &mut Vec<u32>, meter: &Meter) -> Step<bool> {
        let (arcs, before) = (self.graph.arcs_of(row.vertex), found.len());
        let start = arcs.start + u64::from(mark.index);
        let arcs = start..arcs.end.min(start + u64::from(extent.neighbors.min(extent.slots)));
        self.queue.await_arcs(arcs.clone(), meter)?;
        self.copy(arcs, found, meter).inspect_err(|_| found.truncate(before))?;
        if self.is_matrix {
            let first = found.get(before).copied().filter(|_| mark.is_hit).unwrap_or(mark.column);
            let limit = first.saturating_add(extent.slots).min(row.slot_count);
            found.truncate(before + found[before..].partition_point(|&column| column < limit));
            let is_enough = found.len() - before == extent.neighbors as usize;
            mark.column = found[before..].last().filter(|_| is_enough).map_or(limit, |last| last + 1);
            self.charge(mark.column.saturating_sub(first + u32::from(mark.is_hit)).into());
        } else {
            self.charge((found.len() - before) as u64);
        }
        (mark.index, mark.is_hit) = (mark.index + (found.len() - before) as u32, false);
        Ok(row.slot_count == if self.is_matrix { mark.column } else { mark.index })
    }

    fn reveal(&self, row: Row, mark: Mark, meter: &Meter) -> Step<Option<u32>> {
        let (arc, mut found) = (self.graph.arcs_of(row.vertex).start + u64::from(mark.index), Vec::new());
        self.charge((!self.is_matrix).into());
        self.copy(arc..arc + 1, &mut found, meter).map(|()| found.pop())
    }

    fn queries(&self) -> Queries {
        let (degree, slots) = (self.degree_queries.get(), self.slot_queries.get());
        let [neighbor, matrix] = if self.is_matrix { [0, slots] } else { [slots, 0] };
        Queries { degree, neighbor, matrix }
    }

    fn request(&self, row: Row, mark: Mark, meter: &Meter) -> Step<()> {
        let arc = self.graph.arcs_of(row.vertex).start + u64::from(mark.index);
        unless_waiting(self.queue.await_arc(arc, meter)).map(drop)
    }

    fn is_at_hand(&self, vertex: u32) -> bool {
        let arcs = self.graph.arcs_of(vertex);
        arcs.end - arcs.start <= FEW_PAGES * PAGE_ARCS
            && by_page(arcs).all(|piece| self.graph.pages.is_checked(self.graph.page_of_arc(piece.start)))
    }

    fn is_underused(&self) -> bool {
        self.queue.is_underused()
    }

    fn end_turn(&self) {
        self.queue.end_turn();
    }
}
