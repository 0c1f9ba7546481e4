//! The seam under the page reader for a remote file, whose map is that of a cache that range requests fill.

use std::io::ErrorKind;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};

use memmap2::Mmap;

use crate::error::Result;
use crate::stop::Stop;

/// What has been asked of the server of a remote graph file, from [`Graph::traffic`](crate::Graph::traffic).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// The range requests, retries included.
    pub requests: u64,
    /// The bytes of the file that arrived.
    pub bytes: u64,
    /// The requests that repeated one that had failed.
    pub retries: u64,
}

/// Why a page did not come.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "remote"), allow(dead_code))]
pub(crate) enum Missing {
    /// The run must stop.
    Stopped,
    /// With the problem and its remedy.
    Failed(ErrorKind, String),
}

/// Ranges are of page numbers.
pub(crate) trait Source: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Starts to bring `pages`, without waiting for them.
    fn request(&self, map: &Mmap, pages: Range<usize>);

    /// Returns once a page can be read from the map.
    fn wait(&self, map: &Mmap, page: usize, stop: &Stop) -> Result<(), Missing>;

    /// Lets the pages that did not come be asked for again.
    fn forget_failures(&self);

    fn traffic(&self) -> Traffic;

    /// Fails unless there is room for [`copy_whole`](Self::copy_whole).
    fn check_room(&self) -> Result<()>;

    /// Brings every page, for good.
    fn copy_whole(&self, stop: &Stop) -> Result<(), Missing>;

    /// Whether a page is in the cache, or on its way there.
    fn holds(&self, page: usize) -> bool;

    /// Whether the cache holds more than `limit` pages that it could drop.
    fn holds_over(&self, limit: usize) -> bool;

    /// Drops all pages but those that are to be kept, and returns them. No one may be reading them.
    fn evict(&self, is_kept: &dyn Fn(usize) -> bool) -> Vec<usize>;

    /// Fails if the pages so far may be of two versions of the file.
    fn confirm(&self, stop: &Stop) -> Result<(), Missing>;
}

/// The runs of neighbours among `pages`, which must rise.
pub(crate) fn runs(pages: &[usize]) -> impl Iterator<Item = Range<usize>> {
    pages.chunk_by(|&one, &next| one + 1 == next).map(|run| run[0]..run[0] + run.len())
}
