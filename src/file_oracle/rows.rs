//! The rows of a graph file: fetching their pages ahead of use, and counting the queries that they stand for.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::sync::mpsc::{self, Sender};
use std::thread::{self, Scope};

use rustc_hash::FxHashSet;

use super::probes::{Scan, Scans};
use crate::csr::Graph;
use crate::degree_class::DegreeClass;
use crate::oracle::meter::{Halt, Meter, Step};
use crate::oracle::rows::Rows;
use crate::oracle::{MatrixOracle, Queries};
use crate::page::{PAGE_ARCS, PAGE_ENTRIES};

/// The work of finding a list, beside that of its entries.
const READ_WORK: u64 = 8;
const FETCHER_STACK_BYTES: usize = 64 << 10;
const PROBES_PER_POLL: u32 = 1 << 14;
/// Pages are requested this many at a time, so that neighbours can be joined and the first need not wait for the last.
const PAGES_PER_BATCH: usize = 64;
/// A turn that waits for fewer pages than this leaves most of a disk's queue, or of a network's connections, idle.
const FEW_PAGES: usize = 64;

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
    /// Where pages to be fetched go, if another thread does that.
    fetcher: Option<Sender<Vec<usize>>>,
    /// The pages of lists that were first wanted in this turn.
    awaited: RefCell<FxHashSet<usize>>,
    /// How many were in the last turn.
    awaited_before: Cell<usize>,
    batch: RefCell<Vec<usize>>,
    scans: RefCell<Scans>,
    degree_queries: Cell<u64>,
    entry_queries: Cell<u64>,
}

impl<'a> FileRows<'a> {
    pub fn new(graph: &'a Graph, reads: Reads) -> Self {
        Self {
            graph,
            reads,
            fetcher: None,
            awaited: RefCell::default(),
            awaited_before: 0.into(),
            batch: RefCell::default(),
            scans: RefCell::default(),
            // Each row of the degree table counts as one.
            degree_queries: (graph.classes().len() as u64).into(),
            entry_queries: 0.into(),
        }
    }

    /// Moves the requests to the disk, which are half the work of a cold run, to a second thread if one can start.
    pub fn fetch_in<'scope>(&mut self, scope: &'scope Scope<'scope, 'a>) {
        let (graph, (sender, batches)) = (self.graph, mpsc::channel());
        let fetch = move || batches.into_iter().for_each(|pages| graph.request(pages));
        self.fetcher =
            thread::Builder::new().stack_size(FETCHER_STACK_BYTES).spawn_scoped(scope, fetch).ok().map(|_| sender);
    }

    pub fn queries(&self) -> Queries {
        let (degree, entries) = (self.degree_queries.get(), self.entry_queries.get());
        match self.reads {
            Reads::List => Queries { degree, neighbor: entries, matrix: 0 },
            Reads::Matrix | Reads::LiteralMatrix => Queries { degree, neighbor: 0, matrix: entries },
        }
    }

    /// Halts with `Waiting` unless the page of `arc` was requested in an earlier turn.
    #[inline(never)]
    fn await_page(&self, arc: u64, meter: &Meter) -> Step<()> {
        let page = self.graph.page_of_arc(arc);
        if !self.graph.is_arc_touched(arc) {
            meter.spend_on_page()?;
            self.awaited.borrow_mut().insert(page);
            self.batch.borrow_mut().extend(self.graph.claim(page));
            if self.batch.borrow().len() >= PAGES_PER_BATCH {
                self.send_batch();
            }
        }
        if self.awaited.borrow().contains(&page) { Err(Halt::Waiting) } else { Ok(()) }
    }

    fn send_batch(&self) {
        let pages = self.batch.take();
        match &self.fetcher {
            _ if pages.is_empty() => {}
            Some(fetcher) => _ = fetcher.send(pages),
            None => self.graph.request(pages),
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
        if !self.graph.has_read(self.graph.page_of_arc(start)) {
            self.await_page(start, meter)?;
        }
        meter.spend(READ_WORK + end - start)?;
        let entries = self.graph.arcs(start..end);
        let Some(&last) = entries.last() else {
            // A remote page that the run has given up waiting for is no damage.
            meter.poll()?;
            self.graph.record_damage("a list names a vertex that has no edge");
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
        self.send_batch();
        self.awaited_before.set(self.awaited.borrow().len());
        self.awaited.borrow_mut().clear();
    }

    fn is_underused(&self) -> bool {
        self.awaited_before.get().max(self.awaited.borrow().len()) < FEW_PAGES
    }

    fn sharing_page(&self, vertex: u32) -> Range<u32> {
        let DegreeClass { vertices, degree, .. } = self.graph.class_of(vertex);
        let offset = (self.graph.arcs_of(vertex).start % PAGE_ARCS) as u32;
        let (before, from_here) = (offset / degree, (PAGE_ENTRIES - offset).div_ceil(*degree));
        vertex.saturating_sub(before).max(vertices.start)..vertex.saturating_add(from_here).min(vertices.end)
    }

    fn pages_touched(&self) -> u64 {
        self.graph.pages_touched()
    }
}
