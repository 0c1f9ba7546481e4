//! Certain bounds from the degree table, and little or nothing else.

use super::Context;
use crate::degree_class::{DegreeClass, connected};
use crate::estimate::interval::Interval;
use crate::estimate::pipeline::interleave;
use crate::monitor::Unit;
use crate::oracle::rows::Rows;
use crate::stop::Step;

/// The most vertices in a cover by hubs, which bounds the pages that it reads.
const MOST_HUBS: u64 = 2048;

fn edges(rows: &dyn Rows) -> u64 {
    rows.classes().iter().map(DegreeClass::arcs).sum::<u64>() / 2
}

pub(crate) fn free_bounds(rows: &dyn Rows, interval: &mut Interval) {
    let connected = connected(rows.classes(), rows.bipartition());
    let largest = rows.classes().iter().map(|class| class.degree).max().unwrap_or(0);
    interval.learn_degrees(edges(rows), largest.into(), connected, rows.bipartition().is_some());
    interval.publish("reading the degrees", 0, None, Unit::Vertices);
}

/// The classes of highest degree, the highest first, that have at most `most` vertices together.
pub(super) fn heaviest(rows: &dyn Rows, most: u64) -> Vec<&DegreeClass> {
    let mut classes: Vec<_> = rows.classes().iter().filter(|class| class.degree > 0).collect();
    classes.sort_by_key(|class| std::cmp::Reverse(class.degree));
    let mut vertices = 0;
    classes.retain(|class| {
        vertices += class.size();
        vertices <= most
    });
    classes
}

/// A matching has at most one edge at each hub, and at most all of the edges that avoid the hubs.
///
/// That settles a graph in which a few vertices meet nearly every edge, where sampling would have to find a tiny μ among
/// many vertices. The hubs' edges to one another, which their degrees count twice, are at the ends of their lists.
pub(super) fn hub_cover(context: &Context, interval: &mut Interval) -> Step<()> {
    let Context { rows, meter, .. } = *context;
    let (edges, candidates) = (edges(rows), heaviest(rows, MOST_HUBS));
    let totals = candidates.iter().scan((0, 0), |(hubs, arcs), class| {
        (*hubs, *arcs) = (*hubs + class.size(), *arcs + class.arcs());
        Some((*hubs, *arcs))
    });
    let at_best = |&(_, (hubs, arcs)): &(usize, (u64, u64))| hubs + edges.saturating_sub(arcs);
    let best = totals.enumerate().min_by_key(at_best).filter(|best| (at_best(best) as f64) < interval.upper());
    let Some((last, (hubs, arcs))) = best else { return Ok(()) };

    let classes = &candidates[..=last];
    let mut first_hub = [u32::MAX; 2];
    for class in classes {
        let first = &mut first_hub[rows.side(class.vertices.start)];
        *first = class.vertices.start.min(*first);
    }
    let tails = classes.iter().flat_map(|class| {
        class.vertices.clone().map(|hub| (hub, class.degree.saturating_sub(hubs as u32)..class.degree))
    });
    let mut inner_arcs = 0;
    interleave(
        || rows.end_turn(),
        tails,
        |(hub, tail)| {
            while tail.start < tail.end {
                let entries = rows.read(*hub, tail.clone(), meter)?;
                inner_arcs +=
                    entries.iter().filter(|&&neighbor| neighbor >= first_hub[rows.side(neighbor)]).count() as u64;
                tail.start += entries.len() as u32;
            }
            Ok(())
        },
    )?;
    let cover = hubs + (edges + inner_arcs / 2).saturating_sub(arcs);
    if (cover as f64) < interval.upper() {
        interval.part("hub_cover", cover as f64);
        interval.at_most(cover);
    }
    Ok(())
}
