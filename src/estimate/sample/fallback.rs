//! The last stage: the paper's estimator, where the interval is so wide that it may help.

use super::budget::effort;
use crate::csr::Graph;
use crate::estimate::interval::Interval;
use crate::estimate::options::Options;
use crate::estimate::paper::{self, Terms};
use crate::oracle::Queries;
use crate::stop::Stop;

/// Below this ratio of the bounds, margins aside, the paper's b-matchings may still help.
const WIDE: f64 = 0.7;
/// At the default error.
const MOST_PAGES: f64 = 20_000.0;
const MOST_VERTICES: f64 = 4e6;

/// Narrows `interval` with bounds that miss with probability at most `miss`. `None` if the stage does not run.
pub(crate) fn run(
    graph: &Graph,
    options: &Options,
    miss: f64,
    stop: &Stop,
    interval: &mut Interval,
) -> Option<Queries> {
    let is_wide = interval.lower() < WIDE * (1.0 - options.error) / (1.0 + options.error) * interval.upper();
    if !is_wide || f64::from(graph.id_count()) > MOST_VERTICES * effort(options) || stop.is_due() {
        return None;
    }
    let pages = Some((MOST_PAGES * effort(options)) as u64);
    Some(paper::on_file(graph, options, Terms { miss, pages }, stop, interval).queries)
}
