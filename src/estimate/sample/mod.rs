//! The `sample` method: both bounds from a fixed budget of pages and work, however large the file.
//!
//! Each stage runs only while it can still narrow the interval. `docs/estimator.md` describes them.

mod budget;
mod choices;
mod control;
mod draw;
mod fallback;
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

use std::thread;

use self::budget::Budget;
pub(crate) use self::budget::effort;
use super::interval::Interval;
use super::options::{Method, Model, Options};
use crate::csr::Graph;
use crate::file_oracle::{FileRows, PageQueue, Reads};
use crate::oracle::Queries;
use crate::oracle::meter::{Meter, Step};
use crate::oracle::rows::Rows;
use crate::stop::Stop;

/// The share of the miss probability that is kept for the fallback.
const FALLBACK_MISS_SHARE: f64 = 0.04;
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

/// Narrows `interval` with bounds that miss with probability at most `miss`, until done or stopped. Returns the methods
/// that ran, and their queries.
pub(crate) fn run(
    graph: &Graph,
    options: &Options,
    miss: f64,
    stop: &Stop,
    interval: &mut Interval,
) -> (Vec<Method>, Queries) {
    let reads = match (options.model, options.literal_probes) {
        (Model::List, _) => Reads::List,
        (Model::Matrix, false) => Reads::Matrix,
        (Model::Matrix, true) => Reads::LiteralMatrix,
    };
    let queries = thread::scope(|scope| {
        let rows = FileRows::new(PageQueue::with_fetcher(graph, options.threads, scope), reads);
        let budget = Budget::new(&rows, options);
        let most_pages = budget.pages.saturating_add(graph.pages_since_opening());
        // Some pages are cached already, and the last step may take two.
        graph.reserve(budget.pages.saturating_add(graph.pages_touched() + 2));
        let is_out_of_pages = || graph.pages_touched() >= most_pages;
        let watched = stop.within_memory(MEMORY_SHARE);
        let stop = watched.or_at(&is_out_of_pages);
        let meter = Meter::with_page_work(&stop, budget.page_work);
        let context =
            Context { memory: MEMORY.min(stop.room() / MEMORY_PARTS), ..Context::new(&rows, options, &meter, budget) };
        // After a halt the bounds so far stand.
        let _ = stages(&context, miss * (1.0 - FALLBACK_MISS_SHARE), interval);
        rows.queries()
    });
    match fallback::run(graph, options, miss * FALLBACK_MISS_SHARE, stop, interval) {
        Some(more) => (vec![Method::Sample, Method::Mrt], queries.plus(more)),
        None => (vec![Method::Sample], queries),
    }
}

/// The certain bounds that follow from the degree table, and the queries that it stands for.
pub(crate) fn read_degrees(graph: &Graph, interval: &mut Interval) -> Queries {
    let rows = FileRows::new(PageQueue::new(graph), Reads::List);
    table::free_bounds(&rows, interval);
    rows.queries()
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
