//! Planning the next round: which bounds it is for, and how many samples of each sum they need.

use super::Context;
use super::bound::Bound;
use super::quantity::Quantity;
use super::sum::Sum;
use crate::estimate::confidence::{FINISHING_SHARE, Forecast, PLANNED_SHARE};
use crate::estimate::interval::Interval;

/// The first samples of |M′|, and of what a case adds. A later round has at least one part in so many of that.
const FIRST_ROUND: f64 = 256.0;
const FIRST_ROUND_OF_CASE: f64 = 64.0;
const LEAST_PARTS: f64 = 4.0;
/// Those need the work of reading about this many pages. With less left they are smaller, down to one part in so many.
const FIRST_ROUND_PAGES: f64 = 32_000.0;
const SMALLEST_PARTS: f64 = 16.0;
/// A round draws at most this many times the samples before it, since its plan rests on those.
const ROUND_GROWTH: f64 = 2.0;
const LARGEST_ROUND: f64 = 32_768.0;
/// A sum gets at most this many samples divided by the error. Only a tiny μ among millions of vertices needs more.
const SAMPLE_ALLOWANCE: f64 = 16_384.0;
/// Sampling ends here whatever the margin, because by now the exact method would have been cheaper.
const MOST_SAMPLES_PER_VERTEX: f64 = 4.0;
/// Counting every vertex shares all the work, so it is the cheaper way once the samples would pass this share of them.
const COUNTING_SHARE: f64 = 0.5;
/// A count may not forget. It takes up to about so many bytes for each vertex, and is made of at most so many.
const COUNT_BYTES: usize = 1024;
const MOST_COUNTED: u32 = 1 << 21;
/// The forecast of the samples that are needed is trusted once it rests on this many.
const TRUSTED_SAMPLES: f64 = 1024.0;

pub(super) struct Round {
    /// The best guess at μ, of which margins are a share.
    pub answer: f64,
    /// For each sum, for each of its strata.
    pub forecasts: Vec<Vec<Forecast>>,
    /// The same; `None` for a sum that is not sampled.
    pub counts: Vec<Option<Vec<f64>>>,
    /// The bounds that it is for, each with the margin that it is expected to reach.
    pub margins: Vec<(usize, f64)>,
}

impl Round {
    /// `None` if no bound needs one. Every bound gets a first, so that each part of the answer has a figure.
    pub fn plan(context: &Context, sums: &[Sum], bounds: &[Bound], interval: &Interval) -> Option<Self> {
        let means = bounds.iter().filter(|bound| bound.is_lower()).map(|bound| bound.mean(sums));
        let answer = means.fold(interval.lower().max(least_answer(context)), f64::max);
        let forecasts = sums.iter().map(Sum::forecasts).collect();
        let mut round = Self { answer, forecasts, counts: vec![None; sums.len()], margins: Vec::new() };
        // The maximal matching has the first round to itself, so that there soon is an interval.
        let is_first = !bounds.iter().any(|bound| bound.has_begun);
        for (index, bound) in bounds.iter().enumerate().filter(|(_, bound)| !is_first || bound.case.is_none()) {
            let has_had_enough = bound.terms.iter().any(|&(sum, _)| is_exhausted(context, &sums[sum]));
            if !bound.has_begun || bound.is_open(sums, answer, interval) && !has_had_enough {
                let margin = round.provide_for(bound, context, sums);
                round.margins.push((index, margin));
            }
        }
        (!round.margins.is_empty()).then_some(round)
    }

    /// Raises the counts to what `bound` needs, and returns the margin that it is expected to reach.
    fn provide_for(&mut self, bound: &Bound, context: &Context, sums: &[Sum]) -> f64 {
        let plan = bound.plan(&self.forecasts, self.answer, context.work_left());
        let mut samples = plan.samples.iter().copied();
        let of_term =
            |&(sum, _): &(usize, f64)| (sum, Vec::from_iter(samples.by_ref().take(self.forecasts[sum].len())));
        let terms = Vec::from_iter(bound.terms.iter().map(of_term).filter(|&(sum, _)| sums[sum].counted.is_none()));

        // A unit of work leaves up to about a byte in memory.
        let mut share = (context.memory() as f64).min(PLANNED_SHARE * context.work_left()) / plan.work;
        for (sum, samples) in &terms {
            let (planned, drawn) = (samples.iter().sum::<f64>(), sums[*sum].drawn);
            let wanted = if planned > drawn / 2.0 { PLANNED_SHARE } else { FINISHING_SHARE };
            share = share.min(wanted).min((ROUND_GROWTH * drawn).min(LARGEST_ROUND) / planned);
        }
        for (index, samples) in terms {
            let (sum, planned) = (&sums[index], samples.iter().sum::<f64>());
            let first = if sum.quantity == Quantity::Residual { FIRST_ROUND } else { FIRST_ROUND_OF_CASE };
            let first = first * (context.pages_left() / FIRST_ROUND_PAGES).clamp(1.0 / SMALLEST_PARTS, 1.0);
            let least = if sum.drawn == 0.0 { first } else { first / LEAST_PARTS };
            let expected = if sum.drawn < TRUSTED_SAMPLES { (share * planned).max(least) } else { planned };
            let is_counted = expected >= COUNTING_SHARE * sum.size() && can_count(context);
            let counts = self.counts[index].get_or_insert_with(|| vec![least / samples.len() as f64; samples.len()]);
            for (count, samples) in counts.iter_mut().zip(samples) {
                *count = if is_counted { f64::MAX } else { count.max(share * samples) };
            }
        }
        plan.margin
    }
}

fn can_count(Context { slots, room, .. }: &Context) -> bool {
    slots.vertex_count() <= MOST_COUNTED && slots.vertex_count() as usize * COUNT_BYTES <= *room
}

fn is_exhausted(context: &Context, sum: &Sum) -> bool {
    let most = (SAMPLE_ALLOWANCE / context.options.error).min(MOST_SAMPLES_PER_VERTEX * sum.size() + LARGEST_ROUND);
    sum.counted.is_none() && sum.drawn >= most
}

/// Margins are a share of at least this. In the matrix model it is the o(n) term of the guarantee.
fn least_answer(Context { slots, .. }: &Context) -> f64 {
    let vertices = f64::from(slots.vertex_count());
    if slots.all_full() { 1.0 } else { (vertices / vertices.max(3.0).ln().powi(2)).max(1.0) }
}
