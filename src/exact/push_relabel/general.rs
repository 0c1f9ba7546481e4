//! Push-relabel as a shortcut on a general graph: the free vertices are dealt out as bidders and targets.
//!
//! The distances take no account of blossoms, so they may mislead, and prove nothing. But a bid always leaves a valid
//! matching, and the graphs on which Edmonds' search is slow tend to be those with few blossoms.

use super::{PushRelabel, UNREACHABLE};
use crate::error::Result;
use crate::exact::NONE;
use crate::exact::lists::Lists;
use crate::exact::reader::Reader;
use crate::exact::sets::VertexSet;
use crate::exact::start::Start;
use crate::stop::Step;

/// Edmonds' search finds this many paths in about the time of a phase, even at its slowest.
const LEAST_GAIN: u64 = 3;

/// Runs phases for as long as they pay. Returns the matching, and whether the caller stopped them.
pub(in crate::exact) fn improve(start: Start, reader: &mut Reader<impl Lists>) -> Result<(Start, bool)> {
    let Start { mates, settled, barrier } = start;
    let mut core = PushRelabel::new(mates)?;
    let was_stopped = run_phases(&mut core, &settled, reader).is_err();
    Ok((Start { mates: core.into_mates()?, settled, barrier }, was_stopped))
}

fn run_phases(core: &mut PushRelabel, settled: &VertexSet, reader: &mut Reader<impl Lists>) -> Step<()> {
    for run_length in [1, 2, 3].into_iter().cycle() {
        deal(core, settled, run_length);
        core.skipped.set_to(settled);
        let survey = core.measure_distances(reader)?;
        core.skipped.set_to(settled);
        if core.bid(survey, reader)? < LEAST_GAIN {
            break;
        }
    }
    Ok(())
}

/// Forgets the distances, and makes the free vertices bidders and targets in turn, `run_length` at a time. That length
/// varies, so that two vertices which need each other do not always get the same part.
fn deal(core: &mut PushRelabel, settled: &VertexSet, run_length: usize) {
    core.bidders.clear();
    core.targets.clear();
    let mut dealt = 0;
    for (slot, vertex) in core.slots.iter_mut().zip(0..) {
        slot.distance = UNREACHABLE;
        if slot.mate == NONE && !settled.contains(vertex) {
            [&mut core.bidders, &mut core.targets][dealt / run_length % 2].insert(vertex);
            dealt += 1;
        }
    }
}
