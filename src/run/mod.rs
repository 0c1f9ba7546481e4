//! Running any method on a graph file.

mod auto;
pub(crate) mod estimators;
mod methods;
mod report;
#[cfg(test)]
mod tests;

use std::time::Instant;

use self::methods::Run;
pub use self::report::{Obstacle, OracleReport, Report};
use crate::csr::Graph;
use crate::error::Result;
use crate::estimate::interval::Interval;
use crate::estimate::{Method, Model, Options};
use crate::page::PAGE;
use crate::stop::{Stop, Stopped};

/// One step of an estimator can touch a page and the page of its checksum.
const PAGES_PER_STEP: u64 = 2;

/// Bounds the size μ of a maximum matching in a graph file, by the method and in the model that `options` name.
///
/// **Guarantee.** `lower ≤ μ ≤ upper` with the stated confidence, even if the run is stopped early. [`Method`] gives the
/// width and the cost of each method. The [crate documentation](crate) has an example.
///
/// The graph is borrowed exclusively because each run counts its pages afresh. To run on several threads, give each a
/// clone, which shares the open file.
///
/// # Errors
/// If an option is out of range, a page that was read is damaged, a remote file cannot be read or has been replaced, or
/// a scanning method cannot have the memory or the disk that it needs.
pub fn run(graph: &mut Graph, options: &Options) -> Result<Report> {
    let limits = auto::Limits::new(options, graph.is_remote());
    run_with(graph, options, limits)
}

fn run_with(graph: &mut Graph, options: &Options, limits: auto::Limits) -> Result<Report> {
    options.check()?;
    // One run's reads must not steer the next.
    *graph = graph.clone();
    graph.pages.stop = Stop::new(&options.monitor, options.timeout);
    let report = run_method(graph, options, limits);
    graph.pages.stop = Stop::default();
    report
}

fn run_method(graph: &Graph, options: &Options, limits: auto::Limits) -> Result<Report> {
    let started = Instant::now();
    let page_limit = options.max_read.map_or(u64::MAX, |bytes| bytes / PAGE as u64);
    // No limit binds a run that may read everything.
    let page_limit = if page_limit >= graph.pages_total() { u64::MAX } else { page_limit };
    let out_of_reads = || graph.pages_touched() + PAGES_PER_STEP > page_limit || graph.is_damaged();
    let stop = graph.pages.stop.or_at(&out_of_reads);
    let pages_touched = || graph.pages_touched();
    let interval = Interval::new(graph.id_count(), graph.split(), &options.monitor, &pages_touched);

    let mut run = Run::new(graph, options, &stop, interval);
    let (mut solution, mut obstacle, mut oracle) = (None, None, None);
    let is_estimator = matches!(options.method, Method::Sample | Method::Mrt | Method::Greedy);
    if options.oracle_first && !is_estimator || (options.method, options.model) == (Method::Auto, Model::Matrix) {
        oracle = Some(run.begin_with_oracle()?);
    }
    match options.method {
        Method::Auto => obstacle = auto::follow(&mut run, limits)?,
        Method::Sample => run.sample(),
        Method::Mrt | Method::Greedy => run.paper()?,
        Method::TwoPass => run.two_pass()?,
        Method::Exact => solution = run.solve(|_, _| false)?,
    }
    if options.oracle_first && is_estimator {
        oracle = Some(run.oracle_report(options, stop.reason()));
    }
    graph.confirmed()?;
    let Run { interval, queries, route, is_finished, .. } = run;
    let stopped = if is_finished { Stopped::Done } else { stop.reason() };
    Ok(Report {
        estimate: interval.into_estimate(options, stopped, queries),
        solution,
        oracle,
        route,
        obstacle,
        pages_touched: graph.pages_touched(),
        pages_total: graph.pages_total(),
        page_size: PAGE as u64,
        disk_bytes: graph.disk_bytes(),
        seconds: started.elapsed().as_secs_f64(),
    })
}
