//! Building M (Algorithm 2), whose one purpose is degree at most √n among the vertices that it leaves free.

use std::ops::Range;

use super::Context;
use crate::estimate::interval::Interval;
use crate::estimate::pipeline::interleave;
use crate::local::explicit::Explicit;
use crate::monitor::Unit;
use crate::oracle::Random;
use crate::oracle::slots::{Extent, Mark, Row};
use crate::stop::Step;

/// A vertex of degree √n expects 2 ln n neighbours in its looks, so it can spare this many.
const PASSED_OVER: u32 = 3;
/// In a file, a look goes on through the neighbours that follow, since they mostly share its page. It takes this many at
/// first, then this many times more, up to the last.
const FIRST_STRETCH: u32 = 8;
const STRETCH_GROWTH: u32 = 4;
const LAST_STRETCH: u32 = 128;
/// The heads of lists are tried until they have failed this much more often than they have served.
const HEAD_PATIENCE: i64 = 32;
/// A mate for every vertex may take one part in this many of the memory that is left.
const DENSE_PARTS: usize = 5;
/// And is kept only if one vertex in this many may be matched.
const DENSE_SHARE: u64 = 16;
const VERTICES_PER_REPORT: u64 = 1 << 12;

/// A vertex that is looking for a free neighbour.
struct Suitor {
    row: Row,
    looks: u64,
    hits: u32,
    /// The slots that it has read in order.
    scanned: u64,
    /// Where it reads next, and how many neighbours.
    stretch: Option<(Mark, u32)>,
    is_at_head: bool,
}

struct Sparsifier<'a> {
    context: &'a Context<'a>,
    explicit: Explicit,
    random: &'a mut Random,
    most_looks: u64,
    /// How much more often a head has had a free neighbour than not.
    head_score: i64,
    found: Vec<u32>,
}

/// Lets each free vertex of `heavy` look in up to 2√n ln n random slots for a free neighbour.
///
/// A vertex that stays free then has at most √n free neighbours, except with probability Õ(1/n²).
pub(super) fn sparsify(
    context: &Context,
    heavy: &[Range<u32>],
    random: &mut Random,
    interval: &mut Interval,
) -> Step<Explicit> {
    let (slots, vertices) = (context.slots, context.slots.vertex_count());
    let total: u64 = heavy.iter().map(|run| run.len() as u64).sum();
    let fits = vertices as usize * size_of::<u32>() <= context.room / DENSE_PARTS;
    let explicit =
        if fits && total * DENSE_SHARE >= vertices.into() { Explicit::dense(vertices) } else { Explicit::sparse() };
    let most_looks = (2.0 * f64::from(vertices).sqrt() * f64::from(vertices).ln()).ceil() as u64;
    let mut sparsifier = Sparsifier { context, explicit, random, most_looks, head_score: 0, found: Vec::new() };
    let mut done = 0_u64;
    let suitors = heavy.iter().cloned().flatten().map(|vertex| (vertex, None));
    let outcome = interleave(
        || slots.end_turn(),
        suitors,
        |(vertex, suitor)| {
            context.meter.spend(1)?;
            if sparsifier.explicit.mate(*vertex).is_none() {
                let suitor = suitor.get_or_insert_with(|| sparsifier.suitor(*vertex));
                sparsifier.advance(suitor)?;
            }
            if done.is_multiple_of(VERTICES_PER_REPORT) {
                interval.at_least(sparsifier.explicit.size());
                interval.publish("sparsifying", done, Some(total), Unit::Vertices);
            }
            done += 1;
            Ok(())
        },
    );
    interval.at_least(sparsifier.explicit.size());
    interval.part("explicit", sparsifier.explicit.size() as f64);
    outcome.map(|()| sparsifier.explicit)
}

impl Sparsifier<'_> {
    /// A list in a file starts with its lightest neighbours, which are the best to take.
    fn suitor(&self, vertex: u32) -> Suitor {
        let Context { slots, is_file, .. } = *self.context;
        let is_at_head = is_file && slots.all_full() && self.head_score > -HEAD_PATIENCE;
        let stretch = is_at_head.then_some((Mark::default(), FIRST_STRETCH));
        Suitor { row: slots.row(vertex), looks: 0, hits: 0, scanned: 0, stretch, is_at_head }
    }

    fn advance(&mut self, suitor: &mut Suitor) -> Step<()> {
        let Context { slots, meter, is_file, .. } = *self.context;
        loop {
            let Some((mut mark, neighbors)) = suitor.stretch else {
                let Some((mark, looks)) = slots.draw(suitor.row, self.most_looks - suitor.looks, self.random, meter)?
                else {
                    return Ok(());
                };
                (suitor.looks, suitor.hits) = (suitor.looks + looks, suitor.hits + 1);
                // One whose first neighbours are slow to turn up looks light, and has no need to be matched.
                let is_heavy = suitor.looks <= slots.vertex_count().isqrt().into() || suitor.hits > PASSED_OVER;
                suitor.stretch = is_heavy.then_some((mark, if is_file { FIRST_STRETCH } else { 1 }));
                continue;
            };
            // Reading in order may double the looks, but no more.
            let (spare, before) =
                (self.most_looks.saturating_sub(suitor.scanned).max(1) as u32, slots.queries().total());
            self.found.clear();
            let has_ended =
                slots.read(suitor.row, &mut mark, Extent { neighbors, slots: spare }, &mut self.found, meter)?;
            suitor.scanned += slots.queries().total() - before;
            let is_matched = self.found.iter().any(|&neighbor| self.explicit.try_match(suitor.row.vertex, neighbor));
            let goes_on = is_file && !has_ended && neighbors < LAST_STRETCH && suitor.scanned < self.most_looks;
            suitor.stretch = goes_on.then_some((mark, neighbors * STRETCH_GROWTH));
            if (is_matched || !goes_on) && std::mem::take(&mut suitor.is_at_head) {
                self.head_score += if is_matched { 1 } else { -1 };
            }
            if is_matched {
                return Ok(());
            }
        }
    }
}
