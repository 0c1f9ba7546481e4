//! The rows of a graph file, and the queries that reading them stands for.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use super::page_queue::PageQueue;
use super::probes::{Scan, Scans};
use crate::csr::Graph;
use crate::degree_class::DegreeClass;
use crate::oracle::meter::Meter;
use crate::oracle::rows::Rows;
use crate::oracle::{MatrixOracle, Queries};
use crate::page::{PAGE_ARCS, PAGE_ENTRIES};
use crate::stop::{Halt, Step};

/// The work of finding a list, beside that of its entries.
const READ_WORK: u64 = 8;
const PROBES_PER_POLL: u32 = 1 << 14;

/// How [`FileRows`] obtains a list, and so what it is charged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reads {
    List,
    /// Charged the probes that a scan of the row would make.
    Matrix,
    /// Makes those probes.
    LiteralMatrix,
}

pub(crate) struct FileRows<'a> {
    graph: &'a Graph,
    reads: Reads,
    queue: PageQueue<'a>,
    pages_before: u64,
    scans: RefCell<Scans>,
    degree_queries: Cell<u64>,
    entry_queries: Cell<u64>,
}

impl<'a> FileRows<'a> {
    pub fn new(queue: PageQueue<'a>, reads: Reads) -> Self {
        let graph = queue.graph;
        Self {
            graph,
            reads,
            queue,
            pages_before: graph.pages_since_opening(),
            scans: RefCell::default(),
            // Each row of the degree table counts as one.
            degree_queries: (graph.classes().len() as u64).into(),
            entry_queries: 0.into(),
        }
    }

    pub fn queries(&self) -> Queries {
        let (degree, entries) = (self.degree_queries.get(), self.entry_queries.get());
        match self.reads {
            Reads::List => Queries { degree, neighbor: entries, matrix: 0 },
            Reads::Matrix | Reads::LiteralMatrix => Queries { degree, neighbor: 0, matrix: entries },
        }
    }

    /// Carries the scan of `row` on to its `wanted`-th neighbour, which is `last`, and returns the probes that took.
    fn scan_to(&self, row: u32, wanted: u32, last: u32, meter: &Meter) -> Step<u32> {
        let first_column = self.graph.split().filter(|&split| row < split).unwrap_or(0);
        let Some(from) = self.scans.borrow().short_of(row, wanted, first_column) else { return Ok(0) };
        let to = match self.reads {
            Reads::LiteralMatrix => self.probe_until(row, wanted, from, meter)?,
            _ => Scan { neighbors_found: wanted, next_column: last + 1 },
        };
        self.scans.borrow_mut().record(row, self.graph.degree_of(row), to);
        Ok(to.next_column.saturating_sub(from.next_column))
    }

    fn probe_until(&self, row: u32, wanted: u32, mut scan: Scan, meter: &Meter) -> Step<Scan> {
        while scan.neighbors_found < wanted && scan.next_column < self.graph.id_count() {
            if scan.next_column.is_multiple_of(PROBES_PER_POLL) {
                meter.poll()?;
            }
            scan.neighbors_found += u32::from(self.graph.has_edge(row, scan.next_column));
            scan.next_column += 1;
        }
        Ok(scan)
    }
}

impl Rows for FileRows<'_> {
    fn classes(&self) -> &[DegreeClass] {
        self.graph.classes()
    }

    fn bipartition(&self) -> Option<u32> {
        self.graph.split()
    }

    fn degree(&self, vertex: u32) -> u32 {
        self.degree_queries.set(self.degree_queries.get() + 1);
        self.graph.degree_of(vertex)
    }

    fn read(&self, vertex: u32, indices: Range<u32>, meter: &Meter) -> Step<&[u32]> {
        let row = self.graph.arcs_of(vertex);
        let start = row.start + u64::from(indices.start);
        let end = (row.start + u64::from(indices.end)).min(row.end).min((start / PAGE_ARCS + 1) * PAGE_ARCS);
        self.queue.await_arc(start, meter)?;
        meter.spend(READ_WORK + end - start)?;
        let entries = self.graph.arcs(start..end);
        let Some(&last) = entries.last() else {
            // A remote page that the run has given up waiting for is no damage.
            meter.poll()?;
            self.graph.pages.record_damage("a list names a vertex that has no edge".into());
            return Err(Halt::Stopped);
        };
        let charged = match self.reads {
            Reads::List => entries.len() as u32,
            Reads::Matrix | Reads::LiteralMatrix => self.scan_to(vertex, (end - row.start) as u32, last, meter)?,
        };
        self.entry_queries.set(self.entry_queries.get() + u64::from(charged));
        Ok(entries)
    }

    fn end_turn(&self) {
        self.queue.end_turn();
    }

    fn is_underused(&self) -> bool {
        self.queue.is_underused()
    }

    fn sharing_page(&self, vertex: u32) -> Range<u32> {
        let DegreeClass { vertices, degree, .. } = self.graph.class_of(vertex);
        let offset = (self.graph.arcs_of(vertex).start % PAGE_ARCS) as u32;
        let (before, from_here) = (offset / degree, (PAGE_ENTRIES - offset).div_ceil(*degree));
        vertex.saturating_sub(before).max(vertices.start)..vertex.saturating_add(from_here).min(vertices.end)
    }

    fn pages_touched(&self) -> u64 {
        self.graph.pages_touched() - self.pages_before
    }
}
