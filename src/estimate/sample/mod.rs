//! The `sample` method: both bounds from a fixed budget of pages and work, however large the file.
//!
//! Each stage runs only while it can still narrow the interval. `docs/estimator.md` describes them.

mod budget;
mod choices;
mod control;
mod draw;
mod layers;
mod long_lists;
mod lower;
mod rounds;
mod series;
mod strata;
mod table;
mod tally;
#[cfg(test)]
mod tests;
mod upper;

use self::budget::Budget;
pub(crate) use self::budget::effort;
pub(crate) use self::table::free_bounds;
use super::interval::Interval;
use super::options::Options;
use crate::oracle::meter::Meter;
use crate::oracle::rows::Rows;
use crate::stop::{Step, Stop};

/// What one sample may spend on one question. Past that, the answer counts against the bound.
const QUESTION_WORK: u64 = 4 << 20;
/// Past this many bytes, or one part in so many of the memory that is left, the oracles of a bound forget what they have
/// learnt. With 256 MiB it is the first.
const MEMORY: usize = 48 << 20;
const MEMORY_PARTS: usize = 4;
/// Sampling stops once it has this share of that memory. It is spread over many tables, so the rest lets any one double.
const MEMORY_SHARE: f64 = 0.65;

/// What all stages share.
struct Context<'a> {
    rows: &'a dyn Rows,
    options: &'a Options,
    meter: &'a Meter<'a>,
    budget: Budget,
    question_work: u64,
    memory: usize,
}

impl<'a> Context<'a> {
    fn new(rows: &'a dyn Rows, options: &'a Options, meter: &'a Meter<'a>, budget: Budget) -> Self {
        Self { rows, options, meter, budget, question_work: QUESTION_WORK, memory: MEMORY }
    }

    fn total_work(&self) -> f64 {
        self.budget.total(self.rows, self.meter)
    }

    fn is_done(&self, interval: &Interval) -> bool {
        interval.is_within(self.options.error)
    }
}

/// The most pages that [`run`] should be let touch.
pub(crate) fn page_budget(rows: &dyn Rows, options: &Options) -> u64 {
    Budget::new(rows, options).pages
}

/// Narrows `interval` with bounds that miss with probability at most `miss`, until done or stopped.
pub(crate) fn run(rows: &dyn Rows, options: &Options, miss: f64, stop: &Stop, interval: &mut Interval) {
    let (budget, stop) = (Budget::new(rows, options), stop.within_memory(MEMORY_SHARE));
    let meter = Meter::with_page_work(&stop, budget.page_work);
    let context =
        Context { memory: MEMORY.min(stop.room() / MEMORY_PARTS), ..Context::new(rows, options, &meter, budget) };
    // After a halt the bounds so far stand.
    let _ = stages(&context, miss, interval);
}

fn stages(context: &Context, miss: f64, interval: &mut Interval) -> Step<()> {
    table::free_bounds(context.rows, interval);
    if context.is_done(interval) {
        return Ok(());
    }
    let explicit = long_lists::matching(context, interval)?;
    table::hub_cover(context, interval)?;
    rounds::run(context, &explicit, miss, interval)
}
