//! From a maximal matching to a maximum one, by the cheapest means that will do.

use std::ops::Range;

use super::forest::{Ended, Forest};
use super::push_relabel::{general, two_sides};
use super::reader::Reader;
use super::sets::VertexSet;
use super::start::{Answer, Start};
use super::steps::unless_stopped;
use crate::csr::Graph;
use crate::error::Result;

/// The search is one-sided if one side has this many times fewer free vertices. Otherwise both ends of a path help.
const SCARCITY: u64 = 3;

/// `reader` holds the size of the matching in `start`, and is left with the bounds that the answer proves.
pub(super) fn maximize(graph: &Graph, start: Start, reader: &mut Reader<Graph>) -> Result<Answer> {
    let (all, guessed_edges) = (0..graph.id_count(), reader.lower - start.barrier.len());
    if start.unsettled_among(&all) <= 2 * guessed_edges + 1 {
        reader.at_most(reader.lower);
        return Ok(Answer { mates: start.mates, barrier: start.barrier, finished: true });
    }
    let Some(split) = graph.split() else { return search(graph, start, None, reader) };

    let with_free = |side| (start.unsettled_among(&side).saturating_sub(guessed_edges), side);
    let mut sides = [0..split, split..all.end].map(with_free);
    sides.sort_by_key(|(free, _)| *free);
    let [(scarce_free, scarce), (plentiful_free, _)] = sides;
    reader.at_most(reader.lower + scarce_free);
    if scarce_free == 0 {
        return cover_with_side(start, scarce);
    }
    search(graph, start, (scarce_free * SCARCITY <= plentiful_free).then_some(scarce), reader)
}

/// A side whose unsettled vertices are all matched is itself the proof.
fn cover_with_side(Start { mates, settled, barrier }: Start, side: Range<u32>) -> Result<Answer> {
    let mut cover = VertexSet::empty(mates.len())?;
    cover.insert_range(side);
    cover.remove_all(&settled);
    cover.insert_all(&barrier);
    Ok(Answer { mates, barrier: cover, finished: true })
}

/// Edmonds' search reads little where paths are short. Where they are long and compete, it grows the same trees again
/// and again, and push-relabel takes over: for good with two sides, and otherwise for as long as it gains.
fn search(
    graph: &Graph,
    mut start: Start,
    growing_side: Option<Range<u32>>,
    reader: &mut Reader<Graph>,
) -> Result<Answer> {
    reader.stage = "augmenting";
    let mut handover = reader.tuning.handover;
    loop {
        let forest = Forest::new(&mut start, growing_side.clone(), reader.tuning, reader.stop);
        let Some(mut forest) = unless_stopped(forest)? else {
            return Ok(Answer { mates: start.mates, barrier: start.barrier, finished: false });
        };
        let ended = forest.maximize(reader, handover);
        if !matches!(ended, Ok(Ended::HandedOver)) {
            let (mates, barrier, upper) = forest.into_answer()?;
            reader.at_most(upper);
            return Ok(Answer { mates, barrier, finished: ended.is_ok() });
        }
        if let Some(split) = graph.split() {
            return two_sides::solve(forest.into_start(), split, reader);
        }
        let was_stopped;
        (start, was_stopped) = general::improve(forest.into_start(), reader)?;
        if was_stopped {
            return Ok(Answer { mates: start.mates, barrier: start.barrier, finished: false });
        }
        handover = handover.doubled();
    }
}
