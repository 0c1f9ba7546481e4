//! Requesting pages in one turn and reading them in the next, so that many are in flight at once.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::sync::mpsc::{self, Sender};
use std::thread::{self, Scope};

use rustc_hash::FxHashSet;

use crate::csr::Graph;
use crate::csr::source::runs;
use crate::oracle::meter::{Meter, step_each};
use crate::page::PAGE_ARCS;
use crate::stop::{Halt, Step};

const FETCHER_STACK_BYTES: usize = 64 << 10;
/// Pages are requested this many at a time, so that neighbours can be joined and the first need not wait for the last.
const PAGES_PER_BATCH: usize = 64;
/// A turn that waits for fewer pages than this leaves most of a disk's queue, or of a network's connections, idle.
const FEW_PAGES: usize = 64;

pub(crate) struct PageQueue<'a> {
    pub(super) graph: &'a Graph,
    /// Where pages to be fetched go, if another thread does that.
    fetcher: Option<Sender<Vec<usize>>>,
    /// The pages of lists that were requested in this turn.
    awaited: RefCell<FxHashSet<usize>>,
    /// How many were in the last turn.
    awaited_before: Cell<usize>,
    batch: RefCell<Vec<usize>>,
}

impl<'a> PageQueue<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self { graph, fetcher: None, awaited: RefCell::default(), awaited_before: 0.into(), batch: RefCell::default() }
    }

    /// Leaves the requests to a disk, which are half the work of a cold run, to a second thread, if `threads` allow one
    /// and it can start.
    pub fn with_fetcher<'scope>(graph: &'a Graph, threads: Option<usize>, scope: &'scope Scope<'scope, 'a>) -> Self {
        let start = || {
            let (sender, batches) = mpsc::channel();
            let fetch = move || batches.into_iter().for_each(|pages| request(graph, pages));
            thread::Builder::new().stack_size(FETCHER_STACK_BYTES).spawn_scoped(scope, fetch).ok().map(|_| sender)
        };
        Self { fetcher: (threads != Some(1) && !graph.is_remote()).then(start).flatten(), ..Self::new(graph) }
    }

    /// Halts with `Waiting` unless the page of `arc` was requested in an earlier turn.
    #[inline]
    pub(super) fn await_arc(&self, arc: u64, meter: &Meter) -> Step<()> {
        if self.graph.pages.is_checked(self.graph.page_of_arc(arc)) { Ok(()) } else { self.await_unread(arc, meter) }
    }

    /// The same for all the pages of `arcs` together.
    pub(super) fn await_arcs(&self, arcs: Range<u64>, meter: &Meter) -> Step<()> {
        step_each(by_page(arcs), |piece| self.await_arc(piece.start, meter))
    }

    #[inline(never)]
    fn await_unread(&self, arc: u64, meter: &Meter) -> Step<()> {
        let page = self.graph.page_of_arc(arc);
        if self.awaited.borrow().contains(&page) {
            return Err(Halt::Waiting);
        }
        if !self.graph.is_arc_touched(arc) {
            meter.spend_on_page()?;
            self.batch.borrow_mut().extend(self.graph.pages.claim(page));
        } else if self.graph.pages.is_evicted(page) {
            self.batch.borrow_mut().push(page);
        } else {
            return Ok(());
        }
        self.awaited.borrow_mut().insert(page);
        if self.batch.borrow().len() >= PAGES_PER_BATCH {
            self.send_batch();
        }
        Err(Halt::Waiting)
    }

    fn send_batch(&self) {
        let pages = self.batch.take();
        match &self.fetcher {
            _ if pages.is_empty() => {}
            Some(fetcher) => _ = fetcher.send(pages),
            None => request(self.graph, pages),
        }
    }

    pub(super) fn end_turn(&self) {
        self.send_batch();
        self.awaited_before.set(self.awaited.borrow().len());
        self.awaited.borrow_mut().clear();
    }

    pub(super) fn is_underused(&self) -> bool {
        self.awaited_before.get().max(self.awaited.borrow().len()) < FEW_PAGES
    }
}

/// One request for each run of neighbours.
fn request(graph: &Graph, mut pages: Vec<usize>) {
    pages.sort_unstable();
    runs(&pages).for_each(|run| graph.pages.request(run));
}

/// Cuts `arcs` at the ends of pages.
pub(super) fn by_page(mut arcs: Range<u64>) -> impl Iterator<Item = Range<u64>> {
    std::iter::from_fn(move || {
        let piece = arcs.start..arcs.end.min((arcs.start / PAGE_ARCS + 1) * PAGE_ARCS);
        arcs.start = piece.end;
        (!piece.is_empty()).then_some(piece)
    })
}
