//! The oracles and the rows of a graph file, served from its map.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;
use std::sync::mpsc::{self, Sender};
use std::thread::{self, Scope};

use super::meter::{Halt, Meter, PAGE_WORK, Step};
use super::rows::{Class, PAGE_ENTRIES, Rows};
use super::{ListOracle, MatrixOracle, Queries, Random};
use crate::Graph;

const PAGE_ARCS: u64 = PAGE_ENTRIES as u64;

/// Vertices are the file's ids, in which isolated vertices that the input never names have no place.
impl ListOracle for Graph {
    fn vertex_count(&self) -> u32 {
        self.id_count()
    }

    fn degree(&self, vertex: u32) -> u32 {
        if vertex < self.id_count() { self.degree_of(vertex) } else { 0 }
    }

    fn neighbor(&self, vertex: u32, index: u32) -> Option<u32> {
        let position = self.row(vertex).nth(index as usize)?;
        self.arcs(position..position + 1).first().copied()
    }

    fn bipartition(&self) -> Option<u32> {
        self.split()
    }
}

/// Vertices are the same as for the list oracle.
impl MatrixOracle for Graph {
    fn vertex_count(&self) -> u32 {
        self.id_count()
    }

    fn has_edge(&self, row: u32, column: u32) -> bool {
        self.next_edge(row, column) == Some(column)
    }

    fn bipartition(&self) -> Option<u32> {
        self.split()
    }

    /// Searches page by page, by interpolation, which touches fewer pages of a long row than bisection does.
    fn next_edge(&self, row: u32, from: u32) -> Option<u32> {
        let mut arcs = self.row(row);
        let mut ids = 0..self.id_count();
        let (mut found, mut bisect) = (None, false);
        while !arcs.is_empty() && from < ids.end {
            let length = arcs.end - arcs.start;
            let ahead = u64::from(from.saturating_sub(ids.start));
            let guess = arcs.start + if bisect { length / 2 } else { length * ahead / ids.len().max(1) as u64 };
            let page_start = guess / PAGE_ARCS * PAGE_ARCS;
            let page = page_start.max(arcs.start)..(page_start + PAGE_ARCS).min(arcs.end);
            let entries = self.arcs(page.clone());
            let (&first, &last) = entries.first().zip(entries.last())?;
            if last < from {
                (arcs.start, ids.start) = (page.end, last + 1);
            } else if first > from {
                (arcs.end, ids.end, found) = (page.start, first, Some(first));
            } else {
                return entries.get(entries.partition_point(|&id| id < from)).copied();
            }
            bisect = !bisect && arcs.end - arcs.start > length / 2;
        }
        found
    }

    fn probe(&self, row: u32, limit: u64, random: &mut Random) -> Option<(u32, u64)> {
        let degree = self.degree(row);
        let probes = random.trials(f64::from(degree) / f64::from(self.id_count()), limit)?;
        Some((self.neighbor(row, random.below(degree))?, probes))
    }
}

impl Graph {
    fn row(&self, vertex: u32) -> Range<u64> {
        if vertex < self.id_count() { self.arcs_of(vertex) } else { 0..0 }
    }
}

/// How [`FileRows`] obtains a list, and so what it is charged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reads {
    List,
    /// Charged a probe for every column that the entries span.
    Matrix,
    /// Makes those probes.
    LiteralMatrix,
}

pub(crate) struct FileRows<'a> {
    graph: &'a Graph,
    reads: Reads,
    /// Where pages to be fetched go, if another thread does that.
    fetcher: Option<Sender<usize>>,
    classes: Vec<Class>,
    degree_queries: Cell<u64>,
    entry_queries: Cell<u64>,
}

impl<'a> FileRows<'a> {
    pub fn new(graph: &'a Graph, reads: Reads) -> Self {
        let classes =
            graph.classes().iter().map(|class| Class { vertices: class.vertices.clone(), degree: class.degree });
        Self {
            graph,
            reads,
            fetcher: None,
            classes: classes.collect(),
            degree_queries: 0.into(),
            entry_queries: 0.into(),
        }
    }

    /// Moves the requests to the disk, which are half the work of a cold run, to a second thread if one can start.
    pub fn fetch_in<'scope>(&mut self, scope: &'scope Scope<'scope, 'a>) {
        let (graph, (sender, pages)) = (self.graph, mpsc::channel());
        let fetch = move || pages.into_iter().for_each(|page| graph.fetch_page(page));
        self.fetcher = thread::Builder::new().spawn_scoped(scope, fetch).ok().map(|_| sender);
    }

    pub fn queries(&self) -> Queries {
        let (degree, entries) = (self.degree_queries.get(), self.entry_queries.get());
        match self.reads {
            Reads::List => Queries { degree, neighbor: entries, matrix: 0 },
            // Degrees come from the file's table, which is no query of this model.
            Reads::Matrix | Reads::LiteralMatrix => Queries { degree: 0, neighbor: 0, matrix: entries },
        }
    }

    /// The columns that a scan of the row passes to find the entries at `arcs`, which lie in one page.
    fn columns_spanned(&self, row: &Range<u64>, arcs: &Range<u64>, entries: &[u32]) -> Range<u32> {
        let before = arcs.start.saturating_sub(1);
        let start = match entries.first() {
            _ if arcs.start == row.start => 0,
            Some(&first) if !self.graph.is_arc_touched(before) => first,
            _ => self.graph.arcs(before..arcs.start).first().map_or(0, |id| id + 1),
        };
        start..entries.last().map_or(start, |id| id + 1)
    }
}

impl Rows for FileRows<'_> {
    fn classes(&self) -> &[Class] {
        &self.classes
    }

    fn bipartition(&self) -> Option<u32> {
        self.graph.split()
    }

    fn degree(&self, vertex: u32) -> u32 {
        self.degree_queries.set(self.degree_queries.get() + 1);
        self.graph.degree_of(vertex)
    }

    fn read(&self, vertex: u32, indices: Range<u32>, meter: &Meter) -> Step<Cow<'_, [u32]>> {
        let row = self.graph.arcs_of(vertex);
        let start = row.start + u64::from(indices.start);
        let arcs = start..(row.start + u64::from(indices.end)).min(row.end).min((start / PAGE_ARCS + 1) * PAGE_ARCS);
        if !self.graph.is_arc_touched(start) {
            meter.spend(PAGE_WORK)?;
            for page in self.graph.claim_arc(start) {
                match &self.fetcher {
                    Some(fetcher) => _ = fetcher.send(page),
                    None => self.graph.fetch_page(page),
                }
            }
            return Err(Halt::Waiting);
        }
        meter.spend(arcs.end - arcs.start)?;
        let entries = self.graph.arcs(arcs.clone());
        let columns = (self.reads != Reads::List).then(|| self.columns_spanned(&row, &arcs, entries));
        let charged = columns.as_ref().map_or(entries.len(), Range::len);
        self.entry_queries.set(self.entry_queries.get() + charged as u64);
        let entries = match columns.filter(|_| self.reads == Reads::LiteralMatrix) {
            Some(columns) => {
                meter.poll()?;
                Cow::Owned(columns.filter(|&column| self.graph.has_edge(vertex, column)).collect())
            }
            None => Cow::Borrowed(entries),
        };
        if entries.is_empty() {
            self.graph.record_damage("a list is out of order");
            return Err(Halt::Stopped);
        }
        Ok(entries)
    }

    fn sharing_page(&self, vertex: u32) -> Range<u32> {
        let Class { vertices, degree } =
            &self.classes[self.classes.partition_point(|class| class.vertices.end <= vertex)];
        let offset = (self.graph.arcs_of(vertex).start % PAGE_ARCS) as u32;
        let (before, from_here) = (offset / degree, (PAGE_ENTRIES - offset).div_ceil(*degree));
        vertex.saturating_sub(before).max(vertices.start)..vertex.saturating_add(from_here).min(vertices.end)
    }

    fn pages_touched(&self) -> u64 {
        self.graph.pages_touched()
    }
}
