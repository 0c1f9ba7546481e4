//! The solver's access to the lists, with the counting and reporting that go with it.
//!
//! Waiting for memory is the solver's main cost. So it reads the lists of many vertices in a *round*, which changes
//! nothing and can be shared between threads, and then acts on the arcs in order, knowing what it will need next.

use std::cell::LazyCell;

use super::cursor::{Cursor, Findings};
use super::lists::Lists;
use super::sets::VertexSet;
use super::team::Team;
use super::tuning::{Tuning, VISIT_WORK};
use crate::csr::Graph;
use crate::monitor::{Progress, Unit};
use crate::stop::{Halt, Step, Stop};
use crate::sys;

/// The work between two questions to the caller.
const CHECKPOINT_WORK: u64 = 1 << 10;
const REPORT_WORK: u64 = 1 << 20;

/// Where the solver stands: `lower` ≤ μ ≤ `upper`, for certain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Standing {
    /// Counted, never timed: a unit for each list entry that was handled, and a few for each visit to a vertex.
    pub work: u64,
    pub lower: u64,
    pub upper: u64,
}

pub(super) struct Reader<'a, L> {
    cursor: Cursor<'a, L>,
    /// Asked every few pages, from any thread.
    pub stop: &'a Stop<'a>,
    /// Asked on the calling thread, at moments that depend only on the graph. So an end that it asks for leaves the same
    /// result on every run.
    pub is_enough: &'a dyn Fn(Standing) -> bool,
    pub tuning: Tuning,
    pub stage: &'static str,
    /// The bounds on μ, which the stages keep up to date.
    pub lower: u64,
    pub least_upper: u64,
    /// Whether the system reads ahead by itself, as it does in a scan.
    is_scanning: bool,
    visits: u64,
    next_checkpoint: u64,
    next_report: u64,
    /// Started for the first round that is worth sharing.
    team: Option<Team>,
    /// How much of the file is likely to stay cached. Asked for late, once the tables have taken their share of the memory.
    cache_bytes: LazyCell<u64>,
}

impl Reader<'_, Graph> {
    /// Runs a `stage` that goes through the file in order.
    pub fn scan<T>(&mut self, stage: impl FnOnce(&mut Self) -> T) -> T {
        let _scanning = self.cursor.lists.scanning();
        self.is_scanning = true;
        let result = stage(self);
        self.is_scanning = false;
        result
    }
}

impl<'a, L: Lists> Reader<'a, L> {
    pub fn new(lists: &'a L, stop: &'a Stop<'a>, tuning: Tuning) -> Self {
        Self {
            cursor: Cursor::new(lists, stop),
            stop,
            is_enough: &|_| false,
            tuning,
            stage: "",
            lower: 0,
            least_upper: u64::MAX,
            is_scanning: false,
            visits: 0,
            next_checkpoint: 0,
            next_report: 0,
            team: None,
            cache_bytes: LazyCell::new(|| sys::available_memory().map_or(u64::MAX, |bytes| bytes / 2)),
        }
    }

    pub fn entries(&self) -> u64 {
        self.cursor.entries
    }

    pub fn work(&self) -> u64 {
        self.entries() + VISIT_WORK * self.visits
    }

    /// Only a file with a broken structure can make the bounds cross.
    pub fn upper(&self) -> u64 {
        self.least_upper.max(self.lower)
    }

    #[inline]
    pub fn at_most(&mut self, upper: u64) {
        self.least_upper = self.least_upper.min(upper);
    }

    #[inline]
    pub fn degree(&self, vertex: u32) -> u64 {
        self.cursor.lists.degree_run(vertex).0
    }

    /// The first neighbour of `vertex` that `accept` takes.
    #[inline(always)]
    pub fn find(&mut self, vertex: u32, accept: impl FnMut(u32) -> bool) -> Step<Option<u32>> {
        self.find_after(vertex, 0, accept)
    }

    /// The same, without the first `passed` entries of the list.
    #[inline(always)]
    pub fn find_after(&mut self, vertex: u32, passed: u32, accept: impl FnMut(u32) -> bool) -> Step<Option<u32>> {
        self.checkpoint()?;
        self.visits += 1;
        let span = self.cursor.lists.span(vertex);
        self.cursor.find(span.start + u64::from(passed)..span.end, accept)
    }

    /// Splits off as many of `vertices` as make a round, and at least one. `None` if there are none.
    #[inline]
    pub fn next_round<'v>(&self, vertices: &mut &'v [u32]) -> Option<&'v [u32]> {
        let length = if self.is_round(vertices) { self.round_length(vertices).max(1) } else { vertices.len() };
        vertices.split_off(..length).filter(|round| !round.is_empty())
    }

    fn round_length(&self, vertices: &[u32]) -> usize {
        let (mut length, mut room) = (0, self.tuning.round_entries);
        while let Some(&vertex) = vertices.get(length) {
            let (degree, run) = self.cursor.lists.degree_run(vertex);
            let fitting = vertices[length..].iter().take((room / degree.max(1)) as usize);
            let taken = fitting.take_while(|vertex| run.contains(vertex)).count();
            if taken == 0 {
                break;
            }
            (length, room) = (length + taken, room - taken as u64 * degree);
        }
        length
    }

    /// Whether `vertices` are enough to be worth reading together.
    #[inline]
    pub fn is_round(&self, vertices: &[u32]) -> bool {
        vertices.len() >= self.tuning.least_round
    }

    /// Sets `arcs` to `[vertex, neighbour]` for each neighbour outside `skipped` of each vertex of `round`, in order.
    pub fn all_outside(&mut self, round: &[u32], skipped: &VertexSet, arcs: &mut Findings) -> Step<()> {
        self.read_round(round, arcs, |cursor, share, out| cursor.all_outside(share, skipped, out))
    }

    /// Sets `firsts` to a pair for each vertex of `round`: its first neighbour outside `skipped` or `NONE`, and how many
    /// entries of its list were passed.
    pub fn first_outside(&mut self, round: &[u32], skipped: &VertexSet, firsts: &mut Findings) -> Step<()> {
        self.read_round(round, firsts, |cursor, share, out| cursor.first_outside(share, skipped, out))
    }

    fn read_round(
        &mut self,
        round: &[u32],
        out: &mut Findings,
        read: impl Fn(&mut Cursor<L>, &[u32], &mut Findings) -> Step<()> + Sync,
    ) -> Step<()> {
        self.checkpoint()?;
        self.visits += round.len() as u64;
        out.clear();
        self.read_ahead(round.iter().copied());
        if round.len() < self.tuning.least_shared_round {
            return read(&mut self.cursor, round, out);
        }
        let (lists, stop, threads) = (self.cursor.lists, self.stop, self.tuning.threads);
        self.cursor.entries += self.team.get_or_insert_with(|| Team::new(threads)).read(round, out, |share, out| {
            let mut cursor = Cursor::new(lists, stop);
            read(&mut cursor, share, out).map(|()| cursor.entries)
        })?;
        Ok(())
    }

    /// Asks the disk for the lists of the sorted `vertices`, which are about to be read.
    #[inline]
    pub fn read_ahead(&self, vertices: impl Iterator<Item = u32>) {
        if !self.is_scanning && !self.cursor.lists.is_small() {
            self.cursor.read_ahead(vertices, *self.cache_bytes);
        }
    }

    #[inline(always)]
    fn checkpoint(&mut self) -> Step<()> {
        if self.work() < self.next_checkpoint { Ok(()) } else { self.ask_caller() }
    }

    #[cold]
    fn ask_caller(&mut self) -> Step<()> {
        let standing = Standing { work: self.work(), lower: self.lower, upper: self.upper() };
        self.next_checkpoint = standing.work + CHECKPOINT_WORK;
        if standing.work >= self.next_report {
            self.next_report = standing.work + REPORT_WORK;
            let progress = Progress::new(self.stage, self.entries(), None, Unit::Edges);
            self.stop.monitor.report(Progress { interval: Some((standing.lower, standing.upper)), ..progress });
        }
        if (self.is_enough)(standing) { Err(Halt::Stopped) } else { Ok(()) }
    }
}
