//! One thread's reading of lists: piece by piece, counted, and stopped on request.

use std::mem;
use std::ops::{Deref, Range};

use super::NONE;
use super::lists::Lists;
use super::sets::VertexSet;
use crate::page::PAGE_ARCS;
use crate::stop::{Halt, Step, Stop};

/// Pieces of a list double from one page to this, since a search often ends on the first.
const LARGEST_PIECE: u64 = 16 * PAGE_ARCS;
/// A piece may touch a page however short it is, so it counts as this many more entries towards the next poll.
const PIECE_COST: u64 = PAGE_ARCS / 8;
const POLL_COST: u64 = 2 * PAGE_ARCS;
/// Reading through a gap this short is quicker than a second request to the disk.
const BRIDGED_GAP: u64 = 4 * PAGE_ARCS;
const LARGEST_REQUEST: u64 = 16 * LARGEST_PIECE;
/// The lists that are on their way into the processor's cache: about the loads that it can have in flight.
const LISTS_AHEAD: usize = 16;
/// The entries in a line of that cache.
const LINE_ENTRIES: u64 = 16;
/// A search for one neighbour seldom goes past these.
const LIKELY_ENTRIES: u64 = 4;

/// The pairs of numbers that a round gives: a list whose spare room can be written before its length is known.
#[derive(Default)]
pub(super) struct Findings {
    pairs: Vec<[u32; 2]>,
    len: usize,
}

impl Findings {
    pub fn clear(&mut self) {
        self.len = 0;
    }

    #[inline(always)]
    pub fn extend(&mut self, pairs: &[[u32; 2]]) {
        self.room(pairs.len()).copy_from_slice(pairs);
        self.len += pairs.len();
    }

    #[inline(always)]
    fn room(&mut self, pairs: usize) -> &mut [[u32; 2]] {
        if self.pairs.len() < self.len + pairs {
            self.pairs.resize((self.len + pairs).next_multiple_of(PAGE_ARCS as usize), [NONE; 2]);
        }
        &mut self.pairs[self.len..self.len + pairs]
    }
}

impl Deref for Findings {
    type Target = [[u32; 2]];

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.pairs[..self.len]
    }
}

pub(super) struct Cursor<'a, L> {
    pub lists: &'a L,
    stop: &'a Stop<'a>,
    pub entries: u64,
    cost_since_poll: u64,
}

impl<'a, L: Lists> Cursor<'a, L> {
    pub fn new(lists: &'a L, stop: &'a Stop<'a>) -> Self {
        Self { lists, stop, entries: 0, cost_since_poll: POLL_COST }
    }

    /// The first entry in `span` that `accept` takes.
    #[inline(always)]
    pub fn find(&mut self, mut span: Range<u64>, mut accept: impl FnMut(u32) -> bool) -> Step<Option<u32>> {
        let mut most = PAGE_ARCS;
        loop {
            let piece = self.next_piece(&mut span, most)?;
            let found = piece.iter().position(|&neighbor| accept(neighbor));
            self.count(found.map_or(piece.len(), |index| index + 1));
            if found.is_some() || span.is_empty() {
                return Ok(found.map(|index| piece[index]));
            }
            most = LARGEST_PIECE.min(2 * most);
        }
    }

    /// Adds `[vertex, neighbour]` to `out` for each neighbour outside `skipped` of each of `vertices`.
    pub fn all_outside(&mut self, vertices: &[u32], skipped: &VertexSet, out: &mut Findings) -> Step<()> {
        let mut spans = SpansAhead::new(self.lists, vertices);
        for (index, &vertex) in vertices.iter().enumerate() {
            let mut span = spans.take(index);
            while !span.is_empty() {
                let piece = self.next_piece(&mut span, LARGEST_PIECE)?;
                let (room, mut kept) = (out.room(piece.len()), 0);
                // Without a branch on the filter, its loads overlap.
                for &neighbor in piece {
                    room[kept] = [vertex, neighbor];
                    kept += usize::from(!skipped.contains(neighbor));
                }
                out.len += kept;
                self.count(piece.len());
            }
        }
        Ok(())
    }

    /// Adds a pair to `out` for each of `vertices`: its first neighbour outside `skipped` or `NONE`, and the entries read.
    pub fn first_outside(&mut self, vertices: &[u32], skipped: &VertexSet, out: &mut Findings) -> Step<()> {
        let mut spans = SpansAhead::new(self.lists, vertices);
        for (index, &vertex) in vertices.iter().enumerate() {
            let (span, before) = (spans.take(index), self.entries);
            let soon = spans.peek(index + LISTS_AHEAD / 2);
            // Only on a page that will be read anyway, so that the pages touched do not depend on the shares.
            let likely = LIKELY_ENTRIES.min(PAGE_ARCS - soon.start % PAGE_ARCS);
            let likely = self.lists.entries(soon.start..soon.end.min(soon.start + likely));
            likely.iter().for_each(|&neighbor| skipped.prefetch(neighbor));
            let first = self.find(span, |neighbor| !skipped.contains(neighbor) && neighbor != vertex)?;
            out.extend(&[[first.unwrap_or(NONE), (self.entries - before) as u32]]);
        }
        Ok(())
    }

    /// Asks the disk for the lists of the sorted `vertices`, unless they are among the `cache_bytes` that stay cached.
    pub fn read_ahead(&self, vertices: impl Iterator<Item = u32>, cache_bytes: u64) {
        let mut run: Option<Range<u64>> = None;
        for span in vertices.map(|vertex| self.lists.span(vertex)) {
            if span.is_empty() || !self.lists.is_cold(span.start, cache_bytes) {
                continue;
            }
            let end = span.end.min(span.start + LARGEST_PIECE);
            match &mut run {
                Some(run) if span.start <= run.end + BRIDGED_GAP && end - run.start <= LARGEST_REQUEST => run.end = end,
                _ => run.replace(span.start..end).into_iter().for_each(|run| self.lists.read_ahead(run)),
            }
        }
        run.into_iter().for_each(|run| self.lists.read_ahead(run));
    }

    /// Cuts up to `most` entries off the front of `span`, ending with a page.
    #[inline(always)]
    fn next_piece(&mut self, span: &mut Range<u64>, most: u64) -> Step<&'a [u32]> {
        if self.cost_since_poll >= POLL_COST {
            self.cost_since_poll = 0;
            if self.stop.is_due() {
                return Err(Halt::Stopped);
            }
        }
        let end = span.end.min(span.start - span.start % PAGE_ARCS + most);
        Ok(self.lists.entries(mem::replace(&mut span.start, end)..end))
    }

    #[inline(always)]
    fn count(&mut self, entries: usize) {
        self.entries += entries as u64;
        self.cost_since_poll += PIECE_COST + entries as u64;
    }
}

/// The places of the lists of `vertices`, each found and its start loaded some time before it is needed.
struct SpansAhead<'a, L> {
    lists: &'a L,
    vertices: &'a [u32],
    spans: [Range<u64>; LISTS_AHEAD],
}

impl<'a, L: Lists> SpansAhead<'a, L> {
    #[inline(always)]
    fn new(lists: &'a L, vertices: &'a [u32]) -> Self {
        let mut ahead = Self { lists, vertices, spans: [const { 0..0 }; LISTS_AHEAD] };
        (0..vertices.len().min(LISTS_AHEAD)).for_each(|index| ahead.spans[index] = ahead.load(index));
        ahead
    }

    /// Call with each index in turn.
    #[inline(always)]
    fn take(&mut self, index: usize) -> Range<u64> {
        let coming = self.load(index + LISTS_AHEAD);
        mem::replace(&mut self.spans[index % LISTS_AHEAD], coming)
    }

    #[inline(always)]
    fn peek(&self, index: usize) -> &Range<u64> {
        &self.spans[index % LISTS_AHEAD]
    }

    #[inline(always)]
    fn load(&self, index: usize) -> Range<u64> {
        let Some(&vertex) = self.vertices.get(index) else { return 0..0 };
        let span = self.lists.span(vertex);
        self.lists.prefetch(span.start);
        self.lists.prefetch(span.end.saturating_sub(1).min(span.start + LINE_ENTRIES));
        span
    }
}
