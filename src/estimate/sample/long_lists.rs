//! Matching the vertices with long lists in memory, so that no sample has to read such a list whole.
//!
//! Each of them, the lightest first, looks for a free neighbour in a page or so of its list. The size of that matching
//! is a certain lower bound, and on a dense graph it settles the question.

use super::Context;
use super::table::heaviest;
use crate::degree_class::DegreeClass;
use crate::estimate::interval::Interval;
use crate::estimate::pipeline::{WINDOW, interleave};
use crate::local::explicit::Explicit;
use crate::monitor::Unit;
use crate::oracle::rows::Rows;
use crate::page::PAGE_ENTRIES;
use crate::stop::Step;

/// The stage takes every list that is longer than a page if there are at most this many.
const FEW_LONG_LISTS: u64 = 16_384;
/// Otherwise it takes the lists from this length, in whole classes, up to this many.
const VERY_LONG: u32 = 16 * PAGE_ENTRIES;
const MOST_VERY_LONG: u64 = 2048;
/// A graph of this mean degree is dense: one sample would cost hundreds of pages. The stage then takes every vertex, if
/// that is at most this many, since only every other one has to read a page.
const DENSE_DEGREE: u64 = PAGE_ENTRIES as u64 / 2;
const MOST_DENSE_VERTICES: u64 = 200_000;
const REPORTS: usize = 64;

pub(super) fn matching(context: &Context, interval: &mut Interval) -> Step<Explicit> {
    let (classes, mut matching) = (chosen(context.rows), Explicit::sparse());
    if !classes.is_empty() {
        match_greedily(context, &classes, &mut matching, interval)?;
    }
    Ok(matching)
}

/// The classes to match, the lightest first.
fn chosen(rows: &dyn Rows) -> Vec<&DegreeClass> {
    let vertices = |classes: &[&DegreeClass]| classes.iter().map(|class| class.size()).sum::<u64>();
    let mut classes = heaviest(rows, u64::MAX);
    let arcs: u64 = classes.iter().map(|class| class.arcs()).sum();
    if arcs < DENSE_DEGREE * vertices(&classes) || vertices(&classes) > MOST_DENSE_VERTICES {
        classes.retain(|class| class.degree > PAGE_ENTRIES);
        if vertices(&classes) > FEW_LONG_LISTS {
            classes = heaviest(rows, MOST_VERY_LONG);
            classes.retain(|class| class.degree >= VERY_LONG);
        }
    }
    classes.reverse();
    classes
}

/// A vertex that is looking for a free neighbour.
struct Suitor {
    vertex: u32,
    degree: u32,
    /// The entry to look from, once chosen.
    place: Option<u32>,
    /// The entries that it skips after its next look.
    stride: u32,
}

/// Free vertices are the heavier ones that have not had their turn, so they lie towards the end of a long list. A suitor
/// starts where the last one succeeded, and gallops from there. The result need not be maximal.
fn match_greedily(
    context: &Context,
    classes: &[&DegreeClass],
    matching: &mut Explicit,
    interval: &mut Interval,
) -> Step<()> {
    let Context { rows, meter, .. } = *context;
    let total: u64 = classes.iter().map(|class| class.size()).sum();
    let suitors = classes.iter().flat_map(|class| {
        class.vertices.clone().map(|vertex| Suitor { vertex, degree: class.degree, place: None, stride: 0 })
    });
    let (mut done, mut last_success) = (0_u64, 0.0);
    let outcome = interleave(
        || rows.end_turn(),
        suitors,
        |suitor| {
            let Suitor { vertex, degree, .. } = *suitor;
            let is_long = degree > PAGE_ENTRIES;
            let place = suitor.place.get_or_insert(if is_long { (last_success * f64::from(degree)) as u32 } else { 0 });
            while matching.mate(vertex).is_none() && *place < degree {
                let entries = rows.read(vertex, *place..degree, meter)?;
                let free =
                    || (*place..).zip(entries.iter()).filter(|&(_, &neighbor)| matching.mate(neighbor).is_none());
                // The pages of the next few suitors are already on their way, and would be wasted if those were taken.
                let is_far = |&(_, &neighbor): &(u32, &u32)| !is_long || neighbor.abs_diff(vertex) > 2 * WINDOW as u32;
                if let Some((index, &neighbor)) = free().find(is_far).or_else(|| free().next()) {
                    if is_long {
                        last_success = f64::from(index.saturating_sub(PAGE_ENTRIES / 16)) / f64::from(degree);
                    }
                    matching.try_match(vertex, neighbor);
                }
                let next = *place + entries.len() as u32;
                *place = next.saturating_add(suitor.stride).min(degree.saturating_sub(PAGE_ENTRIES)).max(next);
                suitor.stride = suitor.stride.saturating_mul(2).max(PAGE_ENTRIES);
            }
            done += 1;
            if done.is_multiple_of(total.div_ceil(REPORTS as u64)) {
                interval.at_least(matching.size());
                interval.publish("matching greedily", done, Some(total), Unit::Vertices);
            }
            Ok(())
        },
    );
    interval.at_least(matching.size());
    interval.part("explicit", matching.size() as f64);
    outcome
}
