//! The state of one run, and each method as a step that narrows its interval.

use std::cell::{Cell, RefCell};

use super::estimators;
use super::report::OracleReport;
use crate::csr::Graph;
use crate::error::{Error, Result};
use crate::estimate::interval::Interval;
use crate::estimate::paper::{Terms, Used};
use crate::estimate::{Method, Options, sample};
use crate::exact::{self, Outcome, Solution, Standing};
use crate::oracle::Queries;
use crate::page::PAGE;
use crate::stop::{Stop, Stopped};

/// The solver's bounds move all the time, so the trace notes them whenever its work has grown by one part in this many.
const SNAPSHOT_SPACING: u64 = 32;
/// The paper's oracles read most of a remote file up to this size, which a few large requests bring sooner.
const SMALL_REMOTE_BYTES: u64 = 128 << 20;
/// When the paper's estimator goes before another method, it has the work of reading this many pages, or more for a small
/// error, and this share of the miss probability.
const OPENING_PAGES: f64 = 64_000.0;
const OPENING_MISS_SHARE: f64 = 0.1;
/// The share that sampling keeps for its fallback.
const FALLBACK_MISS_SHARE: f64 = 0.04;

pub(super) struct Run<'a> {
    pub graph: &'a Graph,
    pub options: &'a Options,
    pub stop: &'a Stop<'a>,
    pub interval: Interval<'a>,
    pub queries: Queries,
    pub route: Vec<Method>,
    /// The probability of a miss that no stage has used yet.
    miss: f64,
    /// Whether a scanning method ran to its end, so that no limit can have cut the run short.
    pub is_finished: bool,
}

impl<'a> Run<'a> {
    pub fn new(graph: &'a Graph, options: &'a Options, stop: &'a Stop<'a>, interval: Interval<'a>) -> Self {
        let (miss, queries, route) = (1.0 - options.confidence, Queries::default(), Vec::new());
        Self { graph, options, stop, interval, queries, route, miss, is_finished: false }
    }

    pub fn read_degrees(&mut self) {
        self.queries = self.queries.plus(estimators::read_degrees(self.graph, &mut self.interval));
    }

    pub fn sample(&mut self) {
        let Self { graph, options, stop, miss, .. } = *self;
        let queries = estimators::sample(graph, options, miss * (1.0 - FALLBACK_MISS_SHARE), stop, &mut self.interval);
        self.record(Method::Sample, queries);
        if let Some(queries) =
            estimators::fall_back(graph, options, miss * FALLBACK_MISS_SHARE, stop, &mut self.interval)
        {
            self.record(Method::Mrt, queries);
        }
    }

    /// `mrt` or `greedy`, as the options say.
    pub fn paper(&mut self) -> Result<()> {
        self.run_paper(self.options, Terms { miss: self.miss, pages: None }, self.stop).map(drop)
    }

    /// `mrt` before another method, to which it leaves about half of any limit on reading or on time.
    pub fn begin_with_oracle(&mut self) -> Result<OracleReport> {
        let options = &Options { method: Method::Mrt, ..self.options.clone() };
        let limit = options.max_read.filter(|_| !self.may_read_all()).map_or(u64::MAX, |bytes| bytes / PAGE as u64 / 2);
        let pages = limit.min((OPENING_PAGES * sample::effort(options).max(1.0)) as u64);
        let (stop, miss) = (self.stop.for_half_the_time(), self.miss * OPENING_MISS_SHARE);
        self.miss -= miss;
        let is_cut_short = self.run_paper(options, Terms { miss, pages: Some(pages) }, &stop)?;
        Ok(self.oracle_report(options, if is_cut_short { Stopped::MaxRead } else { stop.reason() }))
    }

    /// Returns whether the budget of `terms` ended it.
    fn run_paper(&mut self, options: &Options, terms: Terms, stop: &Stop) -> Result<bool> {
        let graph = self.graph;
        if graph.file_bytes() <= SMALL_REMOTE_BYTES && self.may_read_all() && graph.check_room_for_copy().is_ok() {
            graph.try_copy_whole(&graph.pages.stop)?;
        }
        let Used { queries, is_cut_short } = estimators::paper(graph, options, terms, stop, &mut self.interval);
        self.record(options.method, queries);
        Ok(is_cut_short)
    }

    /// The run so far, as that of the method of `options`.
    pub fn oracle_report(&self, options: &Options, stopped: Stopped) -> OracleReport {
        let estimate = self.interval.clone().into_estimate(options, stopped, self.queries);
        OracleReport { estimate, pages_touched: self.graph.pages_touched() }
    }

    pub fn may_read_all(&self) -> bool {
        self.options.max_read.is_none_or(|bytes| bytes >= self.graph.file_bytes())
    }

    /// Copies a remote file for the scanning `method`. False if the run must stop first, with what the degrees tell.
    fn prepare_scan(&mut self, method: Method) -> Result<bool> {
        if self.graph.is_remote() && !self.may_read_all() {
            let problem = "a scan copies the whole of a remote file; leave out --max-read, or use --method sample";
            return Err(Error::Options(problem.into()));
        }
        let is_ready = self.graph.try_copy_whole(&self.graph.pages.stop)?;
        if !is_ready {
            self.stop.is_due();
            self.read_degrees();
            self.route.push(method);
        }
        Ok(is_ready)
    }

    pub fn two_pass(&mut self) -> Result<()> {
        if !self.prepare_scan(Method::TwoPass)? {
            return Ok(());
        }
        let outcome = exact::two_pass(self.graph, self.options.capacities, self.stop)?;
        self.take_in(Method::TwoPass, &outcome);
        Ok(())
    }

    /// Runs the exact solver to its end, or until `is_enough` accepts the work done and the interval reached. `None` if
    /// the run was stopped before the solver could start.
    pub fn solve(&mut self, is_enough: impl Fn(u64, &Interval) -> bool) -> Result<Option<Solution>> {
        if !self.prepare_scan(Method::Exact)? {
            return Ok(None);
        }
        let interval = RefCell::new(&mut self.interval);
        let next_snapshot = Cell::new(0);
        let is_enough = |Standing { work, lower, upper }| {
            let mut interval = interval.borrow_mut();
            interval.at_least(lower);
            interval.at_most(upper.max(lower));
            if work >= next_snapshot.get() {
                interval.trace_change();
                next_snapshot.set(work + work / SNAPSHOT_SPACING);
            }
            is_enough(work, &interval)
        };
        let solution = exact::solve(self.graph, self.stop, self.options.threads, &is_enough)?;
        self.take_in(Method::Exact, &solution.outcome);
        Ok(Some(solution))
    }

    fn take_in(&mut self, method: Method, outcome: &Outcome) {
        self.interval.at_least(outcome.lower);
        self.interval.at_most(outcome.upper);
        outcome.parts.iter().for_each(|&(name, size)| self.interval.part(name, size as f64));
        self.record(method, Queries { neighbor: outcome.entries, ..Queries::default() });
        self.is_finished = outcome.finished;
    }

    fn record(&mut self, method: Method, queries: Queries) {
        self.route.push(method);
        self.queries = self.queries.plus(queries);
    }
}
