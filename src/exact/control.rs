//! How a caller watches the solver and ends it early.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::monitor::Monitor;

/// A sweep over a table goes this far between two questions whether to stop: some milliseconds. Tests stop on small graphs.
const STEP: usize = if cfg!(test) { 32 } else { 1 << 18 };

pub(super) type ShouldStop<'a> = &'a (dyn Fn() -> bool + Sync);

/// Where the solver stands: `lower` ≤ μ ≤ `upper`, for certain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Standing {
    /// Counted, never timed: a unit for each list entry that was handled, and a few for each visit to a vertex.
    pub work: u64,
    pub lower: u64,
    pub upper: u64,
}

#[derive(Clone, Copy)]
pub(crate) struct Control<'a> {
    pub monitor: &'a Monitor,
    /// Asked every few pages, from any thread.
    pub should_stop: ShouldStop<'a>,
    /// The most threads to use. The result does not depend on it.
    pub threads: Option<usize>,
    /// Asked regularly, on the calling thread, at moments that depend only on the graph. So a stop that it asks for
    /// leaves the same result on every run.
    pub is_enough: &'a dyn Fn(Standing) -> bool,
}

impl<'a> Control<'a> {
    /// Runs on one thread until `should_stop` says so.
    pub fn until(monitor: &'a Monitor, should_stop: ShouldStop<'a>) -> Self {
        Self { monitor, should_stop, threads: Some(1), is_enough: &|_| false }
    }
}

/// Calls `sweep` on `0..length` piece by piece. Fails with [`Error::Interrupted`] if it should stop between two pieces.
pub(super) fn in_steps(length: usize, should_stop: ShouldStop, mut sweep: impl FnMut(Range<usize>)) -> Result<()> {
    for start in (0..length).step_by(STEP) {
        if start > 0 && should_stop() {
            return Err(Error::Interrupted);
        }
        sweep(start..length.min(start + STEP));
    }
    Ok(())
}

/// `None` if the work was stopped [between two steps](in_steps).
pub(super) fn unless_stopped<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(Error::Interrupted) => Ok(None),
        outcome => outcome.map(Some),
    }
}
