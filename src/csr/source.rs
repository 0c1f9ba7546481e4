//! The seam under the page reader: how pages get into the map.
//!
//! For a local file the system brings them. For a remote one the map is that of a cache, which range requests fill.

use std::fmt::Debug;
use std::io::ErrorKind;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Instant;

use memmap2::Mmap;

use crate::error::Result;
use crate::monitor::Monitor;
use crate::page::PAGE;
use crate::sys::{self, Access};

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

/// When to stop waiting for pages.
#[derive(Clone, Debug, Default)]
#[cfg_attr(not(feature = "remote"), allow(dead_code))]
pub(crate) struct Patience {
    pub monitor: Monitor,
    pub deadline: Option<Instant>,
}

impl Patience {
    #[cfg(feature = "remote")]
    pub fn is_spent(&self) -> bool {
        self.monitor.is_interrupted() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

/// Why a page did not come.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "remote"), allow(dead_code))]
pub(crate) enum Missing {
    /// The [`Patience`] ran out.
    GivenUp,
    /// With the problem and its remedy.
    Failed(ErrorKind, String),
}

/// Ranges are of page numbers. The defaults are those of a source that needs no cache.
pub(crate) trait Source: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn advise(&self, _map: &Mmap, _access: Access) {}

    /// Starts to bring `pages`, without waiting for them.
    fn request(&self, map: &Mmap, pages: Range<usize>);

    /// Returns once a page can be read from the map.
    fn wait(&self, _map: &Mmap, _page: usize, _patience: &Patience) -> Result<(), Missing> {
        Ok(())
    }

    /// Lets the pages that did not come be asked for again.
    fn forget_failures(&self) {}

    /// `Some` if the file is remote.
    fn traffic(&self) -> Option<Traffic> {
        None
    }

    /// Fails unless there is room for [`copy_whole`](Self::copy_whole).
    fn check_room(&self) -> Result<()> {
        Ok(())
    }

    /// Brings every page, for good.
    fn copy_whole(&self, _patience: &Patience) -> Result<(), Missing> {
        Ok(())
    }

    /// Whether a page is in the cache, or on its way there.
    fn holds(&self, _page: usize) -> bool {
        true
    }

    /// Whether the cache holds more than `limit` pages that it could drop.
    fn holds_over(&self, _limit: usize) -> bool {
        false
    }

    /// Drops all pages but those that are to be kept, and returns them. No one may be reading them.
    fn evict(&self, _is_kept: &dyn Fn(usize) -> bool) -> Vec<usize> {
        Vec::new()
    }

    /// Fails if the pages so far may be of two versions of the file.
    fn confirm(&self, _patience: &Patience) -> Result<(), Missing> {
        Ok(())
    }
}

/// A mapped file, or memory.
#[derive(Debug)]
pub(super) struct Local;

impl Source for Local {
    fn advise(&self, map: &Mmap, access: Access) {
        sys::advise(map, access);
    }

    fn request(&self, map: &Mmap, pages: Range<usize>) {
        sys::will_need(map, pages.start * PAGE..pages.end * PAGE);
    }
}

/// The runs of neighbours among `pages`, which must rise.
pub(crate) fn runs(pages: &[usize]) -> impl Iterator<Item = Range<usize>> {
    pages.chunk_by(|&one, &next| one + 1 == next).map(|run| run[0]..run[0] + run.len())
}
