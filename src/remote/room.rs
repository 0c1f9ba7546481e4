//! How much may be under way at once, so that connections never take the memory that is left.

use crate::error::{Error, Result};
use crate::location::Url;
use crate::sys;

/// One small request for each sample of both bounds, within the usual limit of 1,024 open files.
const MOST_PLACES: u64 = 512;
/// The most that the buffers of a small request take, with those of TLS.
const PLACE_BYTES: u64 = 128 << 10;
/// Requests get one part in this many of the memory.
const MEMORY_PARTS: u64 = 3;
const PLACES_PER_LOOKUP: usize = 64;
/// The threads, the client and a few requests, with as much again for the method.
const LEAST_BYTES: u64 = 12 << 20;

#[derive(Clone, Copy, Debug)]
pub(super) struct Room {
    /// The small requests in flight.
    pub places: usize,
}

impl Room {
    pub fn now(url: Url) -> Result<Self> {
        let bytes = sys::available_memory().unwrap_or(u64::MAX);
        if bytes < LEAST_BYTES {
            return Err(Error::out_of_memory(format!(
                "{}: too little memory: a URL needs {} MiB free; raise this process's limit",
                url.shown().display(),
                LEAST_BYTES >> 20
            )));
        }
        Ok(Self { places: (bytes / MEMORY_PARTS / PLACE_BYTES).min(MOST_PLACES) as usize })
    }

    /// The threads that look up host names.
    pub fn lookups(self) -> usize {
        self.places.div_ceil(PLACES_PER_LOOKUP)
    }
}
