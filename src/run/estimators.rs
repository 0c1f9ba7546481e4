//! The estimators on a graph file: their oracles, and their limits on its pages.

use std::thread;

use crate::csr::Graph;
use crate::estimate::interval::Interval;
use crate::estimate::paper::{self, Terms, Used};
use crate::estimate::{Model, Options, sample};
use crate::file_oracle::{FileRows, FileSlots, PageQueue, Reads};
use crate::oracle::Queries;
use crate::oracle::slots::MatrixSlots;
use crate::stop::Stop;

/// Below this ratio of the bounds, margins aside, the paper's b-matchings may still help after sampling.
const WIDE: f64 = 0.7;
/// The limits of that fallback, at the default error.
const FALLBACK_PAGES: f64 = 20_000.0;
const FALLBACK_VERTICES: f64 = 4e6;

/// The certain bounds that follow from the degree table, and the queries that it stands for.
pub(super) fn read_degrees(graph: &Graph, interval: &mut Interval) -> Queries {
    let rows = FileRows::new(PageQueue::new(graph), Reads::List);
    sample::free_bounds(&rows, interval);
    rows.queries()
}

pub(super) fn sample(graph: &Graph, options: &Options, miss: f64, stop: &Stop, interval: &mut Interval) -> Queries {
    let reads = match (options.model, options.literal_probes) {
        (Model::List, _) => Reads::List,
        (Model::Matrix, false) => Reads::Matrix,
        (Model::Matrix, true) => Reads::LiteralMatrix,
    };
    thread::scope(|scope| {
        let rows = FileRows::new(PageQueue::with_fetcher(graph, options.threads, scope), reads);
        let pages = sample::page_budget(&rows, options);
        let most_pages = pages.saturating_add(graph.pages_since_opening());
        // Some pages are cached already, and the last step may take two.
        graph.pages.reserve(pages.saturating_add(graph.pages_touched() + 2) as usize);
        sample::run(&rows, options, miss, &stop.or_at(&|| graph.pages_touched() >= most_pages), interval);
        rows.queries()
    })
}

/// `mrt` or `greedy`, through the oracle that `options` name.
pub(super) fn paper(graph: &Graph, options: &Options, terms: Terms, stop: &Stop, interval: &mut Interval) -> Used {
    // The work leaves out the pages of checksums, and those of literal probes.
    let most_pages = terms.pages.map_or(u64::MAX, |pages| pages.saturating_add(graph.pages_touched()));
    let is_out_of_pages = || graph.pages_touched() >= most_pages;
    let (stop, is_matrix) = (&stop.or_at(&is_out_of_pages), options.model == Model::Matrix);
    let used = if is_matrix && options.literal_probes {
        paper::run(&MatrixSlots::new(graph, true), true, options, terms, stop, interval)
    } else {
        thread::scope(|scope| {
            let slots = FileSlots::new(PageQueue::with_fetcher(graph, options.threads, scope), is_matrix);
            paper::run(&slots, true, options, terms, stop, interval)
        })
    };
    Used { is_cut_short: used.is_cut_short || is_out_of_pages(), ..used }
}

/// The last stage of `sample`: the paper's estimator, if the interval is so wide that it may help.
pub(crate) fn fall_back(
    graph: &Graph,
    options: &Options,
    miss: f64,
    stop: &Stop,
    interval: &mut Interval,
) -> Option<Queries> {
    let is_wide = interval.lower() < WIDE * (1.0 - options.error) / (1.0 + options.error) * interval.upper();
    let may_help = is_wide && f64::from(graph.id_count()) <= FALLBACK_VERTICES * sample::effort(options);
    let pages = Some((FALLBACK_PAGES * sample::effort(options)) as u64);
    (may_help && !stop.is_due()).then(|| paper(graph, options, Terms { miss, pages }, stop, interval).queries)
}
