//! The block of one column, by a search forwards and one backwards (Fleischer, Hendrickson and Pınar, 2000).
//!
//! A large core usually has one giant block. A depth-first search waits for memory at each of its columns, while these
//! breadth-first ones know many lists ahead.

use crate::csr::Graph;
use crate::error::Result;
use crate::exact::AHEAD;
use crate::exact::memory::reserved;
use crate::exact::sets::VertexSet;
use crate::monitor::{Monitor, Unit};
use crate::sys;

pub(super) struct Giant {
    /// The columns that the chosen one leads to, itself included.
    pub reached: VertexSet,
    /// The rows of the columns in its block.
    pub rows: VertexSet,
}

impl Giant {
    /// Chooses the column of the `core` with the highest degree. `None` if there is none.
    pub fn find(graph: &Graph, mates: &[u32], core: &VertexSet, monitor: &Monitor) -> Result<Option<Self>> {
        let Some(column) = graph.ids_of_side(1).rev().find(|&column| core.contains(column)) else { return Ok(None) };
        let reached = spread(graph, mates, column, core, monitor)?;
        let mut their_rows = VertexSet::empty(mates.len())?;
        reached.iter().for_each(|column| _ = their_rows.insert(mates[column as usize]));
        Ok(Some(Self { rows: spread(graph, mates, mates[column as usize], &their_rows, monitor)?, reached }))
    }
}

/// The vertices `within` a set that `start` leads to, if each leads to the neighbours of its mate.
fn spread(graph: &Graph, mates: &[u32], start: u32, within: &VertexSet, monitor: &Monitor) -> Result<VertexSet> {
    let (mut unseen, mut queue) = (within.copy()?, reserved(within.len() as usize)?);
    unseen.remove(start);
    queue.push(start);
    let mut done = 0;
    while let Some(&vertex) = queue.get(done) {
        monitor.step("finding the largest block", done as u64, None, Unit::Vertices)?;
        queue.get(done + 2 * AHEAD).inspect(|&&later| sys::prefetch(mates, later as usize));
        queue.get(done + AHEAD).inspect(|&&soon| graph.prefetch_arc(graph.arcs_of(mates[soon as usize]).start));
        for &neighbor in graph.list(mates[vertex as usize]) {
            if unseen.contains(neighbor) {
                unseen.remove(neighbor);
                queue.push(neighbor);
            }
        }
        done += 1;
    }
    let mut seen = within.copy()?;
    seen.remove_all(&unseen);
    Ok(seen)
}
