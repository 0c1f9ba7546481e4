//! Tables with an entry for each vertex, which are refused with a message when they do not fit.

use super::steps::in_steps;
use crate::error::{Error, Result};
use crate::stop::Stop;
use crate::sys;

/// So few bytes that asking the system about them, or to read them ahead, is not worth the calls.
pub(super) const TRIFLE: u64 = 8 << 20;
const REMEDY: &str = "free some, or use --method sample, which needs little";

/// Fails if the system says that `bytes` are not available.
pub(super) fn require(bytes: u64) -> Result<()> {
    match (bytes > TRIFLE).then(sys::available_memory).flatten() {
        Some(available) if available < bytes => Err(Error::out_of_memory(format!(
            "this method needs {} MiB of memory and only {} MiB is available; {REMEDY}",
            bytes.div_ceil(1 << 20),
            available >> 20
        ))),
        _ => Ok(()),
    }
}

pub(super) fn reserved<T>(capacity: usize) -> Result<Vec<T>> {
    let mut table = Vec::new();
    let refused = |_| Error::out_of_memory(format!("the system refused the memory that this method needs; {REMEDY}"));
    table.try_reserve_exact(capacity).map_err(refused)?;
    sys::prefer_huge_pages(&table);
    Ok(table)
}

pub(super) fn collected<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut table = reserved(items.len())?;
    table.extend(items);
    Ok(table)
}

pub(super) fn filled<T: Clone>(value: T, length: usize) -> Result<Vec<T>> {
    collected(std::iter::repeat_n(value, length))
}

/// The same [in steps](in_steps), for a large table, since the system can take seconds to provide its pages.
pub(super) fn filled_in_steps<T: Clone>(value: T, length: usize, stop: &Stop) -> Result<Vec<T>> {
    let mut table = reserved(length)?;
    in_steps(length, stop, |step| table.resize(step.end, value.clone())).map(|()| table)
}
