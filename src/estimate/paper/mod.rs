//! The estimator of Mahabadi, Roghani and Tarnawski (Algorithm 3), and Behnezhad's, which is its middle stage alone.
//!
//! An explicit matching M leaves a graph of degree at most √n, in which an oracle gives a maximal matching M′. The lower
//! bound is the best of |M| + |M′|, of M′ improved by a b-matching (μ₁), and of M improved by another (μ₂). The upper
//! bound is 2(|M| + |M′|). `docs/paper.md` says where this differs from the paper, and why.

mod bound;
mod quantity;
mod round;
mod sampler;
mod sparsify;
mod sum;
mod survey;
#[cfg(test)]
mod tests;

use std::ops::Range;

use self::sampler::{LooksPerSample, Sampler};
use super::interval::Interval;
use super::options::{Method, Options};
use crate::local::explicit::Explicit;
use crate::local::lists::Lists;
use crate::local::roles::{Setting, Witnesses};
use crate::oracle::meter::Meter;
use crate::oracle::slots::Slots;
use crate::oracle::{Queries, Random};
use crate::page::PAGE_ENTRIES;
use crate::stop::{Halt, Step, Stop};

/// What a new page counts as. It is several times its cost in time, so that plans spare pages first.
const PAGE_WORK: u64 = 2048;
/// A vertex reads all its slots in order once it has looked in this share of them at random. In a file that is far sooner,
/// because each look costs a page.
const LAZY_SHARE: f64 = 1.0 / 8.0;
const LAZY_SHARE_IN_FILE: f64 = 1.0 / 256.0;
/// Past this many bytes, or one part in so many of the memory that is left, the oracles forget their answers. The lists
/// that they have read may take half as much.
const MEMORY: usize = 192 << 20;
const MEMORY_PARTS: usize = 8;
/// The run stops once it has this share of the memory that was left. One table can be half of that, and must be able to double.
const MEMORY_SHARE: f64 = 0.6;
/// This share of a limited budget is too little for another round.
const SPARE_SHARE: f64 = 0.1;
/// The share of the miss probability that is kept for a second attempt, which is seldom made.
const SECOND_MISS_SHARE: f64 = 0.1;

/// What a run may use up.
#[derive(Clone, Copy)]
pub(crate) struct Terms {
    /// The probability that a bound misses.
    pub miss: f64,
    /// It plans to end within the work of reading so many pages. With none, it goes on until it has its margins.
    pub pages: Option<u64>,
}

/// What all stages share.
struct Context<'a> {
    slots: &'a dyn Slots,
    /// Whether the slots are those of a graph file, where a page costs as much as one entry, and ids rise with degree.
    /// That steers guesses and the order of work, on which no bound depends.
    is_file: bool,
    options: &'a Options,
    meter: &'a Meter<'a>,
    most_work: u64,
    /// The bytes of memory that were left at the start.
    room: usize,
}

impl Context<'_> {
    fn memory(&self) -> usize {
        MEMORY.min(self.room / MEMORY_PARTS)
    }

    fn work_left(&self) -> f64 {
        self.most_work.saturating_sub(self.meter.spent()) as f64
    }

    fn is_spent(&self) -> bool {
        self.work_left() <= SPARE_SHARE * self.most_work as f64
    }

    fn pages_left(&self) -> f64 {
        self.work_left() / PAGE_WORK as f64
    }

    /// Lets `work` more be spent, if that much is left.
    fn allow(&self, work: u64) {
        self.meter.allow(work.min(self.work_left() as u64));
    }
}

/// What a run has used.
pub(crate) struct Used {
    pub queries: Queries,
    /// Whether its budget ended it before it had its margins.
    pub is_cut_short: bool,
}

/// Narrows `interval` until done or stopped. [`Context`] explains `is_file`.
pub(crate) fn run(
    slots: &dyn Slots,
    is_file: bool,
    options: &Options,
    terms: Terms,
    stop: &Stop,
    interval: &mut Interval,
) -> Used {
    let stop = &stop.within_memory(MEMORY_SHARE);
    let most_work = terms.pages.map_or(u64::MAX, |pages| pages.saturating_mul(PAGE_WORK));
    let meter = &Meter::with_page_work(stop, PAGE_WORK);
    // After a halt the bounds so far stand.
    let outcome =
        stages(&Context { slots, is_file, options, meter, most_work, room: stop.room() }, terms.miss, interval);
    slots.end_turn();
    Used { queries: slots.queries(), is_cut_short: outcome == Err(Halt::OverBudget) }
}

fn stages(context: &Context, mut miss: f64, interval: &mut Interval) -> Step<()> {
    let Context { slots, options, is_file, .. } = *context;
    let random = &mut Random::new(options.seed);
    context.allow(u64::MAX);
    let survey = survey::survey(context, random, interval)?;
    let (lists, witnesses) = (Lists::new(slots, context.memory() / 2), Witnesses::new(survey.degrees));
    let lazy_share = if is_file { LAZY_SHARE_IN_FILE } else { LAZY_SHARE };
    let setting = Setting { lists: &lists, capacities: options.capacities, lazy_share, witnesses: &witnesses };

    // Both limits are within the paper's bounds on a sample: Õ(d̄) or Õ(n) looks, and √n times that for case 1.
    let vertices = f64::from(slots.vertex_count());
    let with_witnesses =
        if is_file { (survey.mean_slots + f64::from(PAGE_ENTRIES)) * vertices.ln().powi(2) } else { 0.0 };
    let sample = |explicit: &Explicit, most: f64, miss, random: &mut Random, interval: &mut Interval| {
        let looks = LooksPerSample { with_witnesses: with_witnesses as u64, most: most as u64 };
        Sampler::new(context, setting, explicit, looks, miss, random).run(interval)
    };
    if options.method == Method::Greedy {
        return sample(&Explicit::sparse(), f64::MAX, miss, random, interval);
    }
    // On a sparse graph M would take a page for each of its edges, or n√n probes, and may not be needed.
    let heavy = survey.heavy.iter().map(Range::len).sum::<usize>() as f64;
    if !survey.is_dense && (!slots.all_full() || heavy > context.pages_left() / 2.0) {
        let most_looks = (vertices.powf(1.5) * vertices.ln()).max(PAGE_WORK as f64);
        let outcome = sample(&Explicit::sparse(), most_looks, miss * (1.0 - SECOND_MISS_SHARE), random, interval);
        if outcome != Err(Halt::OverBudget) || context.is_spent() {
            return outcome;
        }
        miss *= SECOND_MISS_SHARE;
        context.allow(u64::MAX);
    }
    let explicit = sparsify::sparsify(context, &survey.heavy, random, interval)?;
    sample(&explicit, f64::MAX, miss, random, interval)
}
