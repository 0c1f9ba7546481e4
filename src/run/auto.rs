//! The default method: one plan over sampling and the exact solver.
//!
//! Every choice rests on counted work, never on the clock, so that one seed gives one result.

use std::io::ErrorKind;

use super::methods::Run;
use super::report::Obstacle;
use crate::csr::Graph;
use crate::error::Result;
use crate::estimate::Options;
use crate::estimate::sample::effort;
use crate::exact;

/// In a scan, a vertex takes about as long as this many list entries.
const VERTEX_WORK: u64 = 16;
/// An interval is wide if it spans more than this many times the error.
const WIDE: f64 = 3.5;

/// Amounts of work at which the plan changes, in list entries.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    /// A graph whose scan takes no more is always solved to the end.
    pub small: f64,
    /// A scan that takes no more is about as cheap as sampling.
    pub cheap: f64,
    /// A scan that takes more is never started unasked.
    pub huge: f64,
    /// After this much the solver may stop at an interval within the error, and after [`WIDE`] times as much, at any
    /// interval that is not wide.
    pub enough: f64,
}

impl Limits {
    /// About 100 MiB, 2 GiB and 16 GiB of lists, and a few seconds. A smaller error makes sampling dearer, so it moves
    /// the limits up. To scan a remote file is to download it, which is cheap only if it is small, and huge from 1 GiB.
    pub fn new(options: &Options, is_remote: bool) -> Self {
        let (small, effort): (f64, f64) = (25e6, effort(options));
        let (cheap, huge): (f64, f64) = if is_remote { (small, 250e6) } else { (500e6 * effort, 4e9) };
        Self { small, cheap: cheap.max(small), huge: huge.max(cheap), enough: 500e6 * effort }
    }
}

fn scan_work(graph: &Graph) -> f64 {
    (2 * graph.edges() + VERTEX_WORK * u64::from(graph.id_count())) as f64
}

/// Returns what kept it from the exact solver, if anything did.
pub(super) fn follow(run: &mut Run, limits: Limits) -> Result<Option<Obstacle>> {
    run.read_degrees();
    let [lower, upper] = run.interval.certain();
    if lower >= upper {
        return Ok(None);
    }
    if scan_work(run.graph) <= limits.cheap {
        let obstacle = try_to_solve(run, limits)?;
        if obstacle.is_some() {
            run.sample();
        }
        return Ok(obstacle);
    }
    run.sample();
    if run.interval.is_within(WIDE * run.options.error) || run.stop.is_due() {
        return Ok(None);
    }
    try_to_solve(run, limits)
}

fn try_to_solve(run: &mut Run, limits: Limits) -> Result<Option<Obstacle>> {
    let Run { graph, options, .. } = *run;
    let scan = scan_work(graph);
    if scan > limits.huge {
        return Ok(Some(Obstacle::Size));
    }
    if !run.may_read_all() {
        return Ok(Some(Obstacle::MaxRead));
    }
    if !exact::fits_in_memory(graph) {
        return Ok(Some(Obstacle::Memory));
    }
    if graph.check_room_for_copy().is_err() {
        return Ok(Some(Obstacle::Disk));
    }
    let enough = if scan <= limits.small { f64::INFINITY } else { limits.enough };
    let solved = run.solve(|work, interval| {
        [1.0, WIDE].iter().any(|factor| work as f64 >= factor * enough && interval.is_within(factor * options.error))
    });
    match solved {
        // The system can refuse memory that it had reported as free.
        Err(error) if error.kind() == ErrorKind::OutOfMemory => Ok(Some(Obstacle::Memory)),
        solved => solved.map(|_| None),
    }
}
