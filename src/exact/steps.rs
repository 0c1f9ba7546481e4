//! Long sweeps over a table, in steps between which the run can stop.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::stop::Stop;

/// A sweep over a table goes this far between two questions whether to stop: some milliseconds. Tests stop on small graphs.
const STEP: usize = if cfg!(test) { 32 } else { 1 << 18 };

/// Calls `sweep` on `0..length` piece by piece. Fails with [`Error::Interrupted`] if it should stop between two pieces.
pub(super) fn in_steps(length: usize, stop: &Stop, mut sweep: impl FnMut(Range<usize>)) -> Result<()> {
    for start in (0..length).step_by(STEP) {
        if start > 0 && stop.is_due() {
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
