//! Renumbering with no table in memory, by reading sorted arcs side by side with the vertices.

use super::lists::write_lists;
use super::sort::record::{Pair, Payload, Record, pair};
use super::sort::{Merge, Runs, Sorter};
use super::tape::Tape;
use super::vertices::{Census, Vertices};
use super::workspace::Workspace;
use crate::csr::layout::Section;
use crate::csr::writer::Writer;
use crate::error::Result;

/// Takes the place of a pair that only named a vertex. No arc looks like it, since no id is `u32::MAX`.
const NO_ARC: Pair = Pair::MAX;

pub(super) struct Join<P> {
    /// Both directions of each edge, once.
    pub arcs: Runs<P>,
}

impl<P: Payload> Join<P> {
    /// Drops the duplicates from `pairs` and gives every degree to `census`.
    pub fn count(space: &Workspace, pairs: Runs<P>, census: &mut Census) -> Result<Self> {
        let memory = space.memory / 8 * 7;
        let mut sorters = space.workers(|| Sorter::new(space, memory))?;
        pairs.scan(space, "reversing edges", Tape::read, &mut sorters, |sorter, pairs| {
            sorter.extend(pairs, Record::reversed)
        })?;
        let arcs = [pairs, Sorter::finish_all(sorters)?].into_iter().collect();

        // A list may go on in the next chunk, so its degree is known only when the next list begins.
        let mut open: Option<(u32, u32)> = None;
        let arcs = Merge { space, memory, stage: "counting degrees" }.rewrite(arcs, &mut |arcs| {
            for [from, to] in arcs.iter().map(|arc| arc.ends()) {
                if let Some((key, degree)) = open.take_if(|(key, _)| *key != from) {
                    census.add(key, degree)?;
                }
                open.get_or_insert((from, 0)).1 += u32::from(from != to);
            }
            Ok(())
        })?;
        open.map_or(Ok(()), |(key, degree)| census.add(key, degree))?;
        Ok(Self { arcs })
    }

    /// Each arc from u to v becomes (v, id of u). Sorted, these are the finished lists, though in key order.
    pub fn write_lists(self, space: &Workspace, vertices: &Vertices, writer: &Writer) -> Result<()> {
        let mut sorters = space.workers(|| Sorter::new(space, space.memory / 4 * 3))?;
        let mut walk = vertices.walk(space);
        let turn_round = &mut |arcs: &mut [Record<P>]| {
            for arc in arcs {
                let [from, to] = arc.ends();
                arc.pair = if from == to { NO_ARC } else { pair(to, walk.seek(from)?.id) };
            }
            Ok(())
        };
        let merge = Merge { space, memory: space.memory / 8, stage: "sorting lists" };
        merge.pipe(self.arcs, &mut sorters, turn_round, |sorter, arcs| {
            arcs.split(|arc| arc.pair == NO_ARC).try_for_each(|arcs| sorter.extend(arcs, |arc| arc))
        })?;
        let arcs = Sorter::finish_all(sorters)?;

        let mut walk = vertices.walk(space);
        write_lists(space, writer, arcs, &vertices.places(Section::Neighbors), |arcs| {
            let [key, _] = arcs[0].ends();
            Ok((walk.seek(key)?.class, arcs.iter().take_while(|arc| arc.ends()[0] == key).count()))
        })
    }
}
