//! The Dulmage–Mendelsohn blocks of a graph with two sides, in block upper triangular order.
//!
//! Side 0 is the rows and side 1 the columns. The optional columns and their rows form the first block, and the optional
//! rows and their columns the last. Between them lie the strong components of the core, in which a column leads to every
//! column that its matched row has an entry in. They are found by Pearce's form of Tarjan's search (*A space-efficient
//! algorithm for finding strongly connected components*, 2016), with a stack of its own, apart from one that [`Giant`] finds.

use std::ops::Range;

use super::giant::Giant;
use crate::csr::Graph;
use crate::error::Result;
use crate::exact::NONE;
use crate::exact::classes::{Class, Classes};
use crate::exact::memory::{collected, filled, reserved};
use crate::monitor::{Monitor, Unit};

/// A list is taken this many entries at a time, so that coming back to a long one costs no more than to a short one.
const PIECE: u64 = 256;
const UNVISITED: u32 = 0;
/// Above every other mark, so that the search passes such a column by.
const OUTSIDE_CORE: u32 = u32::MAX;

/// The matched columns, divided into *parts*: the one with spare columns, each block of the core, and the one with spare
/// rows. The first and last may be empty.
#[derive(Debug)]
pub(super) struct Blocks {
    pub columns: Vec<u32>,
    /// Where each part ends in `columns`.
    ends: Vec<u32>,
}

impl Blocks {
    pub fn find(graph: &Graph, split: u32, mates: &[u32], classes: &Classes, monitor: &Monitor) -> Result<Self> {
        read_lists_in_order(graph, classes, monitor)?;
        let giant = Giant::find(graph, mates, &classes.core, monitor)?;
        let mut search = Search::new(graph, split, mates, classes, monitor)?;
        if let Some(Giant { reached, rows }) = giant {
            // What the block leads to never leads back to it, and is closed before it.
            let (is_member, columns) =
                (|column: &u32| rows.contains(mates[*column as usize]), || reached.iter().filter(|&id| id >= split));
            columns().filter(|column| !is_member(column)).try_for_each(|column| search.run_from(column - split))?;
            search.last_component -= 1;
            columns()
                .filter(is_member)
                .for_each(|column| search.columns[(column - split) as usize].mark = search.last_component);
        }
        (0..search.columns.len() as u32).try_for_each(|start| search.run_from(start))?;
        let Search { columns, last_component, .. } = search;

        let core_blocks = OUTSIDE_CORE - last_component;
        let matched = || (split..).zip(&columns).filter(|(_, column)| column.row != NONE);
        let part = |id: u32, column: &Column| match classes.of(id) {
            Class::Optional => 0,
            Class::Core => (column.mark - last_component) as usize + 1,
            Class::Barrier => core_blocks as usize + 1,
        };
        let (mut ends, mut start) = (filled(0, core_blocks as usize + 2)?, 0);
        matched().for_each(|(id, column)| ends[part(id, column)] += 1);
        ends.iter_mut().for_each(|end| start += std::mem::replace(end, start));
        // Each entry now holds the start of its part, and moves to the end as the part fills.
        let mut ordered = filled(0, start as usize)?;
        for (id, column) in matched() {
            let end = &mut ends[part(id, column)];
            (ordered[*end as usize], *end) = (id, *end + 1);
        }
        Ok(Self { columns: ordered, ends })
    }

    pub fn part_count(&self) -> usize {
        self.ends.len()
    }

    pub fn part(&self, index: usize) -> &[u32] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.columns[start as usize..self.ends[index] as usize]
    }
}

/// The searches jump from list to list, so they would otherwise wait for the disk at every page.
fn read_lists_in_order(graph: &Graph, classes: &Classes, monitor: &Monitor) -> Result<()> {
    let _scanning = graph.scanning();
    classes.core.iter().zip(0..).try_for_each(|(vertex, done)| {
        graph.list(vertex);
        monitor.step("reading the core", done, None, Unit::Vertices)
    })
}

#[derive(Clone, Copy)]
struct Column {
    row: u32,
    /// While it is open, the least visit number that it is known to reach. Then its component, counted down from the top.
    mark: u32,
}

/// A column on the search's path.
struct Visit {
    column: u32,
    number: u32,
    unread: Range<u64>,
}

/// Columns are counted from 0 here.
struct Search<'a> {
    graph: &'a Graph,
    monitor: &'a Monitor,
    split: u32,
    columns: Vec<Column>,
    path: Vec<Visit>,
    /// The columns that have left the path, and wait for the first of their component to leave it too.
    waiting: Vec<u32>,
    open_count: u32,
    last_component: u32,
    steps: u64,
}

impl<'a> Search<'a> {
    fn new(graph: &'a Graph, split: u32, mates: &[u32], classes: &Classes, monitor: &'a Monitor) -> Result<Self> {
        let column = |id: u32| {
            let mark = if classes.of(id) == Class::Core { UNVISITED } else { OUTSIDE_CORE };
            Column { row: mates[id as usize], mark }
        };
        let columns = collected((split..graph.id_count()).map(column))?;
        let core = columns.iter().filter(|column| column.mark == UNVISITED).count();
        let (path, waiting) = (reserved(core)?, reserved(core)?);
        Ok(Self {
            graph,
            monitor,
            split,
            columns,
            path,
            waiting,
            open_count: 0,
            last_component: OUTSIDE_CORE,
            steps: 0,
        })
    }

    fn step(&mut self) -> Result<()> {
        self.steps += 1;
        self.monitor.step("finding the blocks", self.steps, None, Unit::Vertices)
    }

    fn run_from(&mut self, start: u32) -> Result<()> {
        if self.columns[start as usize].mark == UNVISITED {
            self.enter(start);
        }
        while !self.path.is_empty() {
            self.step()?;
            match self.next_unvisited() {
                Some(column) => self.enter(column),
                None => self.leave(),
            }
        }
        Ok(())
    }

    fn enter(&mut self, column: u32) {
        self.open_count += 1;
        let Column { row, mark } = &mut self.columns[column as usize];
        *mark = self.open_count;
        self.path.push(Visit { column, number: self.open_count, unread: self.graph.arcs_of(*row) });
    }

    /// Reads on in the list of the last visit. The entry that it returns is read again afterwards, for its mark.
    fn next_unvisited(&mut self) -> Option<u32> {
        let Visit { column, unread, .. } = self.path.last_mut()?;
        while !unread.is_empty() {
            let piece = unread.start..unread.end.min(unread.start + PIECE);
            for (position, &id) in piece.clone().zip(self.graph.arcs(piece.clone())) {
                let other = id.wrapping_sub(self.split);
                // Only a file with a broken structure has a row next to a row.
                let mark = self.columns.get(other as usize).map_or(OUTSIDE_CORE, |other| other.mark);
                if mark == UNVISITED {
                    unread.start = position;
                    return Some(other);
                }
                let own = &mut self.columns[*column as usize].mark;
                *own = mark.min(*own);
            }
            unread.start = piece.end;
        }
        None
    }

    fn leave(&mut self) {
        let Some(Visit { column, number, .. }) = self.path.pop() else { return };
        self.waiting.push(column);
        if self.columns[column as usize].mark == number {
            // A component is closed only after all that it leads to, so counting down gives the triangular order.
            self.last_component -= 1;
            let members = self.waiting.len() - (self.open_count - number + 1) as usize;
            self.waiting.drain(members..).for_each(|member| self.columns[member as usize].mark = self.last_component);
            self.open_count = number - 1;
        }
    }
}
