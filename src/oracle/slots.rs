//! One view of both models: a vertex has slots, and a slot holds a neighbour or nothing.
//!
//! A list has one full slot for each entry. A matrix row has n slots. That is the paper's graph H with V₂ and the sets
//! Uᵢ taken as already matched, since a slot that leads into V₂ is then of no use.

use std::ops::Range;

use super::meter::Meter;
use super::{Counted, ListOracle, Literal, MatrixOracle, Queries, Random};
use crate::stop::Step;

/// Probes are made this many at a time, so that a long run of misses cannot outlast a limit.
const PROBES_PER_STEP: u32 = 1 << 12;

/// A vertex, and how many slots it has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub vertex: u32,
    pub slot_count: u32,
}

/// A place in a row, which means something only to the [`Slots`] that gave it. The default is the row's start.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mark {
    /// Among the columns of a matrix.
    pub column: u32,
    /// Among the entries of a list.
    pub index: u32,
    /// Whether a random probe has found the slot full, so that reading it takes no other.
    pub is_hit: bool,
}

/// How far to read: until either number is reached.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub neighbors: u32,
    pub slots: u32,
}

impl Extent {
    pub fn neighbors(neighbors: u32) -> Self {
        Self { neighbors, slots: u32::MAX }
    }
}

/// Slots that are stored in pages make their reader wait, as [`Rows`](super::rows::Rows) do. The methods that have a
/// default are about that waiting. They tell when a slot can be read, and never what it holds.
pub(crate) trait Slots {
    fn vertex_count(&self) -> u32;

    fn bipartition(&self) -> Option<u32>;

    /// Whether every slot holds a neighbour, so that slot counts are degrees.
    fn all_full(&self) -> bool;

    fn row(&self, vertex: u32) -> Row;

    /// Tells `each` of every vertex's slot count, for whole runs of vertices where that is quicker.
    fn slot_counts(&self, meter: &Meter, each: &mut dyn FnMut(Range<u32>, u32)) -> Step<()> {
        let tell = |vertex| meter.spend(1).map(|()| each(vertex..vertex + 1, self.row(vertex).slot_count));
        (0..self.vertex_count()).try_for_each(tell)
    }

    /// Looks in uniformly random slots, at most `limit`, until one is full. Gives its place and the looks taken. It never waits.
    fn draw(&self, row: Row, limit: u64, random: &mut Random, meter: &Meter) -> Step<Option<(Mark, u64)>>;

    /// Adds the neighbours from `mark` on to `found`, moves `mark` past them, and says whether the row has ended. If it
    /// has to wait, it changes nothing.
    fn read(&self, row: Row, mark: &mut Mark, extent: Extent, found: &mut Vec<u32>, meter: &Meter) -> Step<bool>;

    /// The neighbour that a draw has found. It never waits, so the slot should have been requested, or be at hand.
    fn reveal(&self, row: Row, mut mark: Mark, meter: &Meter) -> Step<Option<u32>> {
        let mut found = Vec::new();
        self.read(row, &mut mark, Extent::neighbors(1), &mut found, meter).map(|_| found.pop())
    }

    fn queries(&self) -> Queries;

    /// Makes sure that the slot at `mark` can be read in the next turn.
    fn request(&self, _row: Row, _mark: Mark, _meter: &Meter) -> Step<()> {
        Ok(())
    }

    /// Whether every slot of `vertex` can be read without waiting.
    fn is_at_hand(&self, _vertex: u32) -> bool {
        true
    }

    /// Whether so few pages are in flight that it pays to request some that may not be needed.
    fn is_underused(&self) -> bool {
        false
    }

    fn end_turn(&self) {}
}

/// The [`Slots::draw`] of a list, whose first look cannot miss.
pub(crate) fn draw_entry(row: Row, limit: u64, random: &mut Random) -> Option<(Mark, u64)> {
    (limit > 0 && row.slot_count > 0).then(|| (Mark { index: random.below(row.slot_count), ..Mark::default() }, 1))
}

pub(crate) struct ListSlots<'a, L: ?Sized>(Counted<'a, L>);

impl<'a, L: ListOracle + ?Sized> ListSlots<'a, L> {
    pub fn new(oracle: &'a L) -> Self {
        Self(Counted::new(oracle))
    }
}

impl<L: ListOracle + ?Sized> Slots for ListSlots<'_, L> {
    fn vertex_count(&self) -> u32 {
        self.0.vertex_count()
    }

    fn bipartition(&self) -> Option<u32> {
        self.0.bipartition()
    }

    fn all_full(&self) -> bool {
        true
    }

    fn row(&self, vertex: u32) -> Row {
        Row { vertex, slot_count: self.0.degree(vertex) }
    }

    fn draw(&self, row: Row, limit: u64, random: &mut Random, _: &Meter) -> Step<Option<(Mark, u64)>> {
        Ok(draw_entry(row, limit, random))
    }

    fn read(&self, row: Row, mark: &mut Mark, extent: Extent, found: &mut Vec<u32>, meter: &Meter) -> Step<bool> {
        let end = mark.index.saturating_add(extent.neighbors.min(extent.slots)).min(row.slot_count);
        let is_vertex = |&neighbor: &u32| neighbor != row.vertex && neighbor < self.vertex_count();
        for index in mark.index..end {
            meter.spend(1)?;
            found.extend(self.0.neighbor(row.vertex, index).filter(is_vertex));
            mark.index += 1;
        }
        Ok(end == row.slot_count)
    }

    fn queries(&self) -> Queries {
        self.0.queries()
    }
}

pub(crate) struct MatrixSlots<'a, M: ?Sized> {
    oracle: Counted<'a, M>,
    /// Whether to pass over the oracle's shortcuts.
    is_literal: bool,
}

impl<'a, M: MatrixOracle + ?Sized> MatrixSlots<'a, M> {
    pub fn new(oracle: &'a M, is_literal: bool) -> Self {
        Self { oracle: Counted::new(oracle), is_literal }
    }

    fn first_edge(&self, row: Row, mut columns: Range<u32>, meter: &Meter) -> Step<Option<u32>> {
        if !self.is_literal && columns.end == row.slot_count && !columns.is_empty() {
            let found = self.oracle.next_edge(row.vertex, columns.start).filter(|column| columns.contains(column));
            return meter.spend((found.unwrap_or(columns.end) - columns.start).into()).map(|()| found);
        }
        while !columns.is_empty() {
            let step = columns.start..columns.end.min(columns.start.saturating_add(PROBES_PER_STEP));
            let found = step.clone().find(|&column| self.oracle.has_edge(row.vertex, column));
            meter.spend((found.unwrap_or(step.end) - step.start).into())?;
            if found.is_some() {
                return Ok(found);
            }
            columns.start = step.end;
        }
        Ok(None)
    }
}

impl<M: MatrixOracle + ?Sized> Slots for MatrixSlots<'_, M> {
    fn vertex_count(&self) -> u32 {
        self.oracle.vertex_count()
    }

    fn bipartition(&self) -> Option<u32> {
        self.oracle.bipartition()
    }

    fn all_full(&self) -> bool {
        false
    }

    fn row(&self, vertex: u32) -> Row {
        Row { vertex, slot_count: self.vertex_count() }
    }

    fn draw(&self, row: Row, limit: u64, random: &mut Random, meter: &Meter) -> Step<Option<(Mark, u64)>> {
        let mut missed = 0;
        while missed < limit {
            let step = (limit - missed).min(PROBES_PER_STEP.into());
            let found = match self.is_literal {
                true => Literal(&self.oracle).probe(row.vertex, step, random),
                false => self.oracle.probe(row.vertex, step, random),
            };
            let found = found.filter(|&(column, probes)| column < row.slot_count && (1..=step).contains(&probes));
            meter.spend(found.map_or(step, |(_, probes)| probes))?;
            if let Some((column, probes)) = found {
                return Ok(Some((Mark { column, index: 0, is_hit: true }, missed + probes)));
            }
            missed += step;
        }
        Ok(None)
    }

    fn read(&self, row: Row, mark: &mut Mark, extent: Extent, found: &mut Vec<u32>, meter: &Meter) -> Step<bool> {
        let end = mark.column.saturating_add(extent.slots).min(row.slot_count);
        for _ in 0..extent.neighbors {
            let is_hit = std::mem::take(&mut mark.is_hit);
            let next = if is_hit { Some(mark.column) } else { self.first_edge(row, mark.column..end, meter)? };
            mark.column = next.map_or(end, |column| column + 1);
            let Some(neighbor) = next else { break };
            found.extend((neighbor != row.vertex).then_some(neighbor));
        }
        Ok(mark.column == row.slot_count)
    }

    fn queries(&self) -> Queries {
        self.oracle.queries()
    }
}
