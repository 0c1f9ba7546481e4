//! Getting a graph's pages to hand before they are read: ahead of use, or all at once.

use std::ops::Range;

use super::Graph;
use super::source::{Patience, Traffic, runs};
use crate::error::{Error, Result};
use crate::monitor::Monitor;

impl Graph {
    /// What has been asked of the server since opening, if the file is remote.
    pub fn traffic(&self) -> Option<Traffic> {
        self.pages.source.traffic()
    }

    #[inline]
    pub(crate) fn is_remote(&self) -> bool {
        self.pages.is_remote
    }

    /// A read that outlasts `patience` gives nothing, and leaves no fault on record.
    pub(crate) fn set_patience(&mut self, patience: Patience) {
        self.pages.patience = patience;
    }

    /// Whether a page has been read, and not only requested.
    #[inline]
    pub(crate) fn has_read(&self, page: usize) -> bool {
        self.pages.is_checked(page)
    }

    /// Counts a page and that of its checksum as touched, and returns those that are new, to be requested.
    pub(crate) fn claim(&self, page: usize) -> impl Iterator<Item = usize> {
        self.pages.claim(page)
    }

    /// Starts reading `pages` without waiting for them, with one request for each run of neighbours.
    pub(crate) fn request(&self, mut pages: Vec<usize>) {
        pages.sort_unstable();
        runs(&pages).for_each(|run| self.pages.request(run));
    }

    /// Whether a page that was requested has since left the cache of a remote file.
    pub(crate) fn is_evicted(&self, page: usize) -> bool {
        !self.pages.source.holds(page)
    }

    /// Looks at some arcs, as [`arcs`](Self::arcs) gives them, and keeps none. That needs no reservation.
    #[inline]
    pub(crate) fn glance_at_arcs<T>(&self, positions: Range<u64>, look: impl FnOnce(&[u32]) -> Option<T>) -> Option<T> {
        self.pages.glance(self.arc_bytes(positions), |bytes| look(bytemuck::cast_slice(bytes)))?
    }

    /// Lets the next `pages` pages be kept once read. Nothing that was read before may still be held.
    pub(crate) fn reserve(&self, pages: u64) {
        self.pages.reserve(pages as usize);
    }

    /// Copies a remote file to the local disk, as every scan needs. False if that failed, or the run's patience ran out.
    pub(crate) fn try_copy_whole(&self) -> Result<bool> {
        self.copy_within(&self.pages.patience)
    }

    /// The same for work that has no partial result.
    pub(crate) fn copy_whole(&self, monitor: &Monitor) -> Result<()> {
        let is_copied = self.copy_within(&Patience { monitor: monitor.clone(), deadline: None })?;
        if is_copied { Ok(()) } else { self.intact().and(Err(Error::Interrupted)) }
    }

    pub(crate) fn has_room_for_copy(&self) -> bool {
        self.pages.source.check_room().is_ok()
    }

    fn copy_within(&self, patience: &Patience) -> Result<bool> {
        self.pages.source.check_room()?;
        Ok(self.pages.came(self.pages.source.copy_whole(patience)))
    }

    /// [`intact`](Self::intact), once it is sure that all pages so far were of one version of the file.
    pub(crate) fn confirmed(&self) -> Result<()> {
        self.intact()?;
        self.pages.came(self.pages.source.confirm(&self.pages.patience));
        self.intact()
    }

    #[cfg(test)]
    pub(crate) fn limit_cache(&self, pages: usize) {
        self.pages.limit_cache(pages);
    }
}
