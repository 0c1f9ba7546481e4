//! The default method: the paper's stages with a better maximal matching, upper bounds, and an early exit.
//!
//! Each stage runs only while it can still narrow the interval, and the paper's estimator is the last, so its guarantee
//! is the floor. `docs/estimator.md` describes the stages.

mod control;
mod explicit;
mod pipeline;
mod probe;
mod sampling;
mod series;
mod table;
#[cfg(test)]
mod tests;

use super::interval::Interval;
use super::options::Options;
use crate::local::explicit::Explicit;
use crate::oracle::meter::{Meter, PAGE_WORK, Step};
use crate::oracle::rows::Rows;
use crate::stop::Stop;
use probe::Work;
use sampling::Ending;

/// The shares of the miss probability that are kept for the paper's estimator, and for a second sampled stage.
const PAPER_MISS_SHARE: f64 = 0.04;
const SECOND_MISS_SHARE: f64 = 0.04;
/// Below this ratio of the bounds, margins aside, the paper's b-matchings may still help.
const WIDE: f64 = 0.7;
/// The pages that a stage aims to stay within at an error of 1%.
const ALLOWANCE_PAGES: f64 = 100_000.0;
/// The budget of one sample for each question, in pages. A search that has not closed early seldom closes at all.
const QUESTION_PAGES: Work = [1000, 32, 1000, 64];

/// What all stages share.
struct Context<'a> {
    rows: &'a dyn Rows,
    options: &'a Options,
    meter: &'a Meter<'a>,
    /// What one sample may spend on each question.
    budgets: Work,
    /// Past this many bytes, the oracles forget what they have learnt.
    memory: usize,
}

impl<'a> Context<'a> {
    fn new(rows: &'a dyn Rows, options: &'a Options, meter: &'a Meter<'a>) -> Self {
        Self { rows, options, meter, budgets: QUESTION_PAGES.map(|pages| pages * PAGE_WORK), memory: 64 << 20 }
    }

    /// How much more than the default effort the error asks for. It grows as the samples do.
    fn effort(&self) -> f64 {
        let precision = 0.01 / self.options.error;
        precision.max(precision * precision)
    }

    /// The work that a stage aims to stay within.
    fn allowance(&self) -> f64 {
        ALLOWANCE_PAGES * PAGE_WORK as f64 * self.effort()
    }

    fn is_done(&self, interval: &Interval) -> bool {
        interval.is_within(self.options.error)
    }
}

/// Narrows `interval` until done or stopped. `run_paper` runs the paper's estimator with a given miss probability.
pub(crate) fn run(
    rows: &dyn Rows,
    options: &Options,
    stop: &Stop,
    interval: &mut Interval,
    run_paper: &mut dyn FnMut(f64, &mut Interval),
) {
    let miss = 1.0 - options.confidence;
    let meter = Meter::new(stop);
    let context = Context::new(rows, options, &meter);
    let finished = cheap_stages(&context, miss * (1.0 - PAPER_MISS_SHARE), interval).is_ok();
    let wide = WIDE * (1.0 - options.error) / (1.0 + options.error);
    if finished && interval.lower() < wide * interval.upper() {
        run_paper(miss * PAPER_MISS_SHARE, interval);
    }
}

fn cheap_stages(context: &Context, mut miss: f64, interval: &mut Interval) -> Step<()> {
    table::free_bounds(context.rows, interval);
    if context.is_done(interval) {
        return Ok(());
    }
    if !explicit::is_cheap(context.rows) {
        let mut hubs = Explicit::sparse();
        explicit::match_hubs(context, &mut hubs, interval)?;
        table::hub_cover(context, interval)?;
        let explicit_work =
            |allowances: f64| explicit::work(context.rows).filter(|&work| work <= allowances * context.allowance());
        let ending = sampling::run(context, &hubs, miss * (1.0 - SECOND_MISS_SHARE), explicit_work(2.0), interval)?;
        let worth_more = !interval.is_within(10.0 * context.options.error) && explicit_work(4.0).is_some();
        if ending == Ending::Finished && !worth_more {
            return Ok(());
        }
        miss *= SECOND_MISS_SHARE;
    }
    let matching = explicit::match_all(context, interval)?;
    // Sampling has its own two margins to pay for.
    if !interval.is_within(4.0 * context.options.error) {
        sampling::run(context, &matching, miss, None, interval)?;
    }
    Ok(())
}
