//! Renumbering with one word of memory for each key: first its degree, then its id.

use super::lists::write_lists;
use super::sort::record::{Payload, Record, pair};
use super::sort::{Merge, Runs, Sorter};
use super::tape::Tape;
use super::vertices::{Census, Vertices};
use super::workspace::Workspace;
use crate::csr::layout::Section;
use crate::csr::writer::Writer;
use crate::error::Result;
use crate::monitor::Unit;
use crate::sys::{Buffer, prefetch};

/// Marks a vertex that was named apart from any edge. Degrees stay below it, because keys do.
const NAMED: u32 = 1 << 31;
/// With more keys than this for each edge, going through the table takes longer than doing without.
const MOST_KEYS_PER_EDGE: u64 = 64;

/// Whether a table for `span` keys is possible, and worth having.
pub(super) fn suits(space: &Workspace, span: u64, edges: u64) -> bool {
    let most_keys = (space.memory / 8 * 5 / size_of::<u32>()) as u64;
    span <= most_keys.min(NAMED.into()).min(edges.saturating_mul(MOST_KEYS_PER_EDGE))
}

pub(super) struct Table<P> {
    entries: Buffer<u32>,
    /// Each edge once.
    pub edges: Runs<P>,
}

impl<P: Payload> Table<P> {
    /// Drops the duplicates from `pairs` and gives every degree to `census`.
    pub fn count(space: &Workspace, span: u64, pairs: Runs<P>, census: &mut Census) -> Result<Self> {
        let mut entries = Buffer::<u32>::zeroed(span as usize)?;
        let degrees = &mut *entries;
        let merge = Merge { space, memory: spare_memory(space, degrees), stage: "counting degrees" };
        let edges = merge.rewrite(pairs, &mut |pairs| {
            for (index, &pair) in pairs.iter().enumerate() {
                look_ahead(pairs, index, degrees);
                let [lower, upper] = pair.ends().map(|key| key as usize);
                if lower == upper {
                    degrees[lower] |= NAMED;
                } else {
                    degrees[lower] += 1;
                    degrees[upper] += 1;
                }
            }
            Ok(())
        })?;
        for (key, &entry) in (0..).zip(&*degrees) {
            if entry != 0 {
                census.add(key, entry & !NAMED)?;
            }
            space.monitor.step("ordering vertices", key.into(), Some(span), Unit::Vertices)?;
        }
        Ok(Self { entries, edges })
    }

    pub fn write_lists(self, space: &Workspace, vertices: &Vertices, writer: &Writer) -> Result<()> {
        let arcs = self.renumber(space, vertices)?;
        // In the order of their ids, all lists go to one place.
        let all = vertices.header.bytes(Section::Neighbors);
        write_lists(space, writer, arcs, &[(all.start as u64, all.len() as u64)], |arcs| Ok((0, arcs.len())))
    }

    /// Both directions of each edge, in ids.
    fn renumber(mut self, space: &Workspace, vertices: &Vertices) -> Result<Runs<P>> {
        let (ids, mut walk) = (&mut *self.entries, vertices.walk(space));
        for done in 0..vertices.count() {
            let vertex = walk.step()?;
            ids[vertex.key as usize] = vertex.id;
            space.monitor.step("numbering vertices", done, Some(vertices.count()), Unit::Vertices)?;
        }
        let mut sorters = space.workers(|| Sorter::new(space, spare_memory(space, ids)))?;
        self.edges.scan(space, "sorting lists", Tape::drain, &mut sorters, |sorter, edges| {
            let arcs = to_ids(edges, ids);
            sorter.extend(arcs, |arc| arc)?;
            sorter.extend(arcs, Record::reversed)
        })?;
        Sorter::finish_all(sorters)
    }
}

/// Replaces keys by ids, and leaves out the pairs that only name a vertex.
fn to_ids<'a, P: Payload>(pairs: &'a mut [Record<P>], ids: &[u32]) -> &'a [Record<P>] {
    let mut kept = 0;
    for index in 0..pairs.len() {
        look_ahead(pairs, index, ids);
        let [lower, upper] = pairs[index].ends();
        pairs[kept] = pairs[index].with(pair(ids[lower as usize], ids[upper as usize]));
        kept += usize::from(lower != upper);
    }
    &pairs[..kept]
}

/// The lower keys of sorted pairs go through the table in order, but the upper keys jump about.
#[inline]
fn look_ahead<P: Payload>(pairs: &[Record<P>], index: usize, table: &[u32]) {
    const DISTANCE: usize = 48;
    if let Some(&later) = pairs.get(index + DISTANCE) {
        prefetch(table, later.ends()[1] as usize);
    }
}

fn spare_memory(space: &Workspace, table: &[u32]) -> usize {
    space.memory / 8 * 7 - size_of_val(table)
}
