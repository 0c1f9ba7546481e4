//! Guessing which edges show at least cost that a vertex is matched.
//!
//! If an edge finds its far end still free, then its near end is matched by that time, through this edge or an earlier one.
//! Call such an edge a *witness*. The earliest edge is a poor candidate where degrees are skewed, because it mostly leads to
//! a hub. An edge to a light neighbour is a good one, and a file has those at the head of each list. A guess changes
//! only the order of the work, never the matching.

use super::arrivals::{Arrival, Ground, Hashed, UNIT};
use super::roles::{Role, VertexCopy};
use crate::stop::Step;

/// A head starts this long, and is made this many times longer while it may hold better candidates, up to a page.
const FIRST_HEAD: usize = 16;
const HEAD_GROWTH: usize = 4;
const LONGEST_HEAD: usize = 1024;
/// A longer head must promise a candidate that is this many times better than the worst that is kept.
const PROMISE: f64 = 4.0;
/// A copy tries at most so many, and none whose far end expects more than so many earlier edges.
const MOST_TRIED: usize = 12;
const MOST_RIVALS: f64 = 16.0;
/// No edge is judged as earlier than this, since even a very early one costs a read.
const LEAST_TIME: f64 = 0.02;
/// The work of judging one neighbour.
const NEIGHBOR_WORK: u64 = 4;

/// The likeliest witnesses of `copy`, the best last.
pub(super) fn likeliest(ground: &Ground, copy: VertexCopy, role: Role, hashed: Hashed) -> Step<Vec<Arrival>> {
    let (lists, copies, mut count) = (ground.setting.lists, f64::from(ground.setting.copies(role)), FIRST_HEAD);
    // A leaf has no other edge, but the earlier of two leaves is still the better.
    let rivals_in = |time: f64, degree: f64| (LEAST_TIME + time / UNIT) * (degree - 0.9) * copies;
    let to_beat = |best: &[(f64, Arrival)]| best.get(MOST_TRIED - 1).map_or(MOST_RIVALS, |worst| worst.0);
    let (mut best, mut judged) = (Vec::with_capacity(MOST_TRIED), 0);
    loop {
        let head = lists.head(copy.vertex, count, ground.meter)?;
        ground.meter.spend(NEIGHBOR_WORK * (head.len() - judged) as u64)?;
        let mut degree = 0.0;
        for &neighbor in head[judged..].iter().filter(|&&other| ground.roles.may_have(other, role.partner())) {
            degree = ground.setting.witnesses.degree(lists.slots, neighbor);
            let scored =
                hashed.arrivals(copy, neighbor).map(|arrival| (rivals_in(arrival.time as f64, degree), arrival));
            for (rivals, arrival) in scored {
                if rivals < to_beat(&best) {
                    best.truncate(MOST_TRIED - 1);
                    best.insert(best.partition_point(|better: &(f64, _)| better.0 <= rivals), (rivals, arrival));
                }
            }
        }
        // The earliest of the next edges, if their degrees are no lower.
        let next = hashed.start as f64 + UNIT / (count as f64 * f64::from(hashed.partner_copies));
        if head.len() < count || count >= LONGEST_HEAD || rivals_in(next, degree) * PROMISE >= to_beat(&best) {
            return Ok(best.iter().rev().map(|&(_, arrival)| arrival).collect());
        }
        (judged, count) = (count, count * HEAD_GROWTH);
    }
}
