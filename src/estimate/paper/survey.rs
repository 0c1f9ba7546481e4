//! A first look at the degrees. A list tells them all. Of a matrix, a few rows are probed.

use std::ops::Range;

use super::Context;
use crate::estimate::interval::Interval;
use crate::oracle::Random;
use crate::stop::Step;

/// A matrix is cut into this many ranges of ids, of at least so many rows each.
const RANGES: u32 = 256;
const LEAST_RANGE: u32 = 16;
/// One row of each is probed until it has shown so many neighbours, in at most half as many probes as it has cells.
const HITS: u32 = 4;

pub(super) struct Survey {
    /// The vertices whose degree may be above √n.
    pub heavy: Vec<Range<u32>>,
    /// Whether a quarter of the vertices seem to be.
    pub is_dense: bool,
    /// The mean slots of a vertex.
    pub mean_slots: f64,
    /// For a matrix, a guess at the degree in each of some equal ranges of ids.
    pub degrees: Vec<f64>,
}

pub(super) fn survey(context: &Context, random: &mut Random, interval: &mut Interval) -> Step<Survey> {
    if context.slots.all_full() || context.slots.vertex_count() == 0 {
        read_degrees(context, interval)
    } else {
        probe_rows(context, random)
    }
}

/// Also gives the bounds behind the multiplicative guarantee (Claim 6.1).
fn read_degrees(Context { slots, meter, .. }: &Context, interval: &mut Interval) -> Step<Survey> {
    let (vertices, split) = (slots.vertex_count(), slots.bipartition());
    let (mut arcs, mut largest, mut connected, mut heavy) = (0, 0, [0; 2], Vec::<Range<u32>>::new());
    slots.slot_counts(meter, &mut |run, degree| {
        arcs += run.len() as u64 * u64::from(degree);
        largest = largest.max(degree);
        if degree > 0 {
            connected[usize::from(split.is_some_and(|split| run.start >= split))] += run.len() as u64;
        }
        match heavy.last_mut() {
            _ if degree <= vertices.isqrt() => {}
            Some(last) if last.end == run.start => last.end = run.end,
            _ => heavy.push(run),
        }
    })?;
    interval.learn_degrees(arcs / 2, largest.into(), connected, split.is_some());
    let is_dense = 4 * heavy.iter().map(Range::len).sum::<usize>() > vertices as usize;
    Ok(Survey { heavy, is_dense, mean_slots: arcs as f64 / f64::from(vertices.max(1)), degrees: Vec::new() })
}

fn probe_rows(Context { slots, meter, .. }: &Context, random: &mut Random) -> Step<Survey> {
    let vertices = slots.vertex_count();
    let (ranges, limit) = (RANGES.min(vertices.div_ceil(LEAST_RANGE)), u64::from(vertices.div_ceil(2)));
    let start = |range: u32| (u64::from(range) * u64::from(vertices) / u64::from(ranges)) as u32;
    let guess = |range| {
        let row = slots.row(start(range) + random.below(start(range + 1) - start(range)));
        let (mut hits, mut probes) = (0, 0);
        while hits < HITS && probes < limit {
            let found = slots.draw(row, limit - probes, random, meter)?;
            (hits, probes) = found.map_or((hits, limit), |(_, taken)| (hits + 1, probes + taken));
        }
        Ok((f64::from(hits) * f64::from(vertices) / probes as f64).max(1.0))
    };
    let degrees: Vec<f64> = (0..ranges).map(guess).collect::<Step<_>>()?;
    let is_dense = 4 * degrees.iter().filter(|&&degree| degree > f64::from(vertices).sqrt()).count() > degrees.len();
    Ok(Survey { heavy: std::iter::once(0..vertices).collect(), is_dense, mean_slots: vertices.into(), degrees })
}
