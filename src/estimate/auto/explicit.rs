//! The stage that holds a matching in memory, for graphs where that costs less than sampling: small or dense ones.
//!
//! Each free vertex, the lightest first, looks for a free neighbour in a page or so of its list. Then Edmonds' search
//! runs from the vertices that are still free, until the bounds are close. Both bounds are certain.

use super::Context;
use super::pipeline::{WINDOW, finish, interleave};
use super::table::heaviest;
use crate::Unit;
use crate::estimate::interval::Interval;
use crate::local::explicit::Explicit;
use crate::local::search::{Outcome, Search, Status};
use crate::oracle::meter::{Halt, PAGE_WORK, Step};
use crate::oracle::rows::{Class, PAGE_ENTRIES, Rows};

/// These two keep the stage's memory below 200 MB.
const MOST_VERTICES: u32 = 1 << 23;
const MOST_IN_TREE: usize = 900_000;
/// The stage comes first if it needs no more pages than this, or has no more vertices than sampling would visit.
const FEW_PAGES: u64 = 4096;
const FEW_VERTICES: u32 = 1 << 16;
/// Hubs from this degree are matched before sampling, in whole classes up to this many, so that no sample has to read one whole.
const HUB_DEGREE: u32 = 16 * PAGE_ENTRIES;
const MOST_HUBS: u64 = 4096;
/// The work that one search may take in each pass. Short searches settle most vertices, and shrink the long ones.
const SEARCH_BUDGETS: [u64; 3] = [4 * PAGE_WORK, 64 * PAGE_WORK, u64::MAX];
/// Searches may read as many new pages as were read before them, or this many.
const SEARCH_PAGES: u64 = 40_000;
/// The work for each vertex, searches included, beside that of the pages.
const VERTEX_WORK: u64 = 256;
/// A pass is given up once its failed searches have taken this share of the allowance, or this much for each arc.
const MOST_WASTED: (f64, u64) = (0.1, 16);
const REPORTS: usize = 64;

/// The pages that it takes to look at every vertex once.
fn pages(rows: &dyn Rows) -> u64 {
    let entries = rows.classes().iter().map(|class| class.size() * u64::from(class.degree.min(PAGE_ENTRIES)));
    entries.sum::<u64>().div_ceil(PAGE_ENTRIES.into())
}

/// What the stage is expected to cost. `None` if there are too many vertices to hold.
pub(super) fn work(rows: &dyn Rows) -> Option<f64> {
    let vertices = rows.vertex_count();
    (vertices <= MOST_VERTICES).then(|| (pages(rows) * PAGE_WORK + u64::from(vertices) * VERTEX_WORK) as f64)
}

pub(super) fn is_cheap(rows: &dyn Rows) -> bool {
    work(rows).is_some() && (pages(rows) <= FEW_PAGES || rows.vertex_count() <= FEW_VERTICES)
}

pub(super) fn match_hubs(context: &Context, matching: &mut Explicit, interval: &mut Interval) -> Step<()> {
    let mut hubs = heaviest(context.rows, MOST_HUBS);
    hubs.retain(|class| class.degree >= HUB_DEGREE);
    hubs.reverse();
    match_greedily(context, &hubs, matching, interval)
}

pub(super) fn match_all(context: &Context, interval: &mut Interval) -> Step<Explicit> {
    let mut classes: Vec<_> = context.rows.classes().iter().filter(|class| class.degree > 0).collect();
    classes.sort_by_key(|class| class.degree);
    let mut matching = Explicit::dense(context.rows.vertex_count());
    match_greedily(context, &classes, &mut matching, interval)?;
    let searched = search_from_free(context, &classes, &mut matching, interval);
    context.meter.allow(u64::MAX);
    searched.map(|()| matching)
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
fn match_greedily(context: &Context, classes: &[&Class], matching: &mut Explicit, interval: &mut Interval) -> Step<()> {
    let Context { rows, meter, .. } = *context;
    let total: u64 = classes.iter().map(|class| class.size()).sum();
    let suitors = classes.iter().flat_map(|class| {
        class.vertices.clone().map(|vertex| Suitor { vertex, degree: class.degree, place: None, stride: 0 })
    });
    let (mut done, mut last_success) = (0_u64, 0.0);
    let outcome = interleave(suitors, |suitor| {
        let Suitor { vertex, degree, .. } = *suitor;
        let is_long = degree > PAGE_ENTRIES;
        let place = suitor.place.get_or_insert(if is_long { (last_success * f64::from(degree)) as u32 } else { 0 });
        while matching.mate(vertex).is_none() && *place < degree {
            let entries = rows.read(vertex, *place..degree, meter)?;
            let free = || (*place..).zip(entries.iter()).filter(|&(_, &neighbor)| matching.mate(neighbor).is_none());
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
    });
    interval.at_least(matching.size());
    interval.part("explicit", matching.size() as f64);
    outcome
}

/// Every augmenting path joins two free vertices whose searches have not closed, one on each side if there are sides.
fn search_from_free(
    context: &Context,
    classes: &[&Class],
    matching: &mut Explicit,
    interval: &mut Interval,
) -> Step<()> {
    let Context { rows, meter, .. } = *context;
    let mut roots = [Vec::new(), Vec::new()];
    for vertex in
        classes.iter().flat_map(|class| class.vertices.clone()).filter(|&vertex| matching.mate(vertex).is_none())
    {
        roots[rows.side(vertex)].push(vertex);
    }
    let (roots, roots_per_path) = match (roots, rows.bipartition()) {
        ([first, second], Some(_)) => (if first.len() <= second.len() { first } else { second }, 1),
        ([all, _], None) => (all, 2),
    };
    let mut open = roots.len() as u64;
    let mut removed = vec![false; rows.vertex_count() as usize];
    let work_limit = meter.spent().saturating_add(context.allowance() as u64);
    let new_pages = rows.pages_touched().max(SEARCH_PAGES) as f64 * context.effort().max(1.0);
    let page_limit = rows.pages_touched().saturating_add(new_pages as u64);
    interval.at_most(matching.size() + open / roots_per_path);

    let arcs: u64 = classes.iter().map(|class| class.arcs()).sum();
    let most_wasted = (MOST_WASTED.0 * context.allowance()).min((MOST_WASTED.1 * arcs) as f64);
    for budget in SEARCH_BUDGETS {
        let mut wasted = 0.0;
        for (index, &root) in roots.iter().enumerate() {
            let work_left = work_limit.saturating_sub(meter.spent());
            if work_left == 0 || rows.pages_touched() >= page_limit || context.is_done(interval) {
                return Ok(());
            }
            if matching.mate(root).is_some() || removed[root as usize] {
                continue;
            }
            meter.allow(budget.min(work_left));
            let mut search = Search::new(root);
            let mut in_tree = 0;
            let status = &mut |vertex: u32| match matching.mate(vertex) {
                _ if removed[vertex as usize] => Ok(Status::Removed),
                None => Ok(Status::Free),
                Some(mate) => {
                    in_tree += 2;
                    if in_tree <= MOST_IN_TREE { Ok(Status::MatchedTo(mate)) } else { Err(Halt::OverBudget) }
                }
            };
            let within_pages = || if rows.pages_touched() < page_limit { Ok(()) } else { Err(Halt::OverBudget) };
            match finish(|| within_pages().and_then(|()| search.run(rows, status, meter))) {
                Ok(Outcome::Path(path)) => {
                    matching.augment(&path);
                    open = open.saturating_sub(roots_per_path);
                }
                Ok(Outcome::Closed) => {
                    search.vertices().for_each(|vertex| removed[vertex as usize] = true);
                    open = open.saturating_sub(1);
                }
                Err(Halt::OverBudget) => wasted += budget as f64,
                Err(halt) => return Err(halt),
            }
            interval.at_least(matching.size());
            interval.at_most(matching.size() + open / roots_per_path);
            interval.part("explicit", matching.size() as f64);
            if index.is_multiple_of(roots.len().div_ceil(REPORTS)) {
                interval.publish("augmenting", index as u64, Some(roots.len() as u64), Unit::Vertices);
            }
            if wasted > most_wasted {
                break;
            }
        }
    }
    Ok(())
}
