//! Which of a graph's pages are at hand: reading ahead, bounding the cache of a remote file, and copying it whole.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};

use super::Graph;
use super::pages::Pages;
use super::source::{Source, Traffic};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::stop::Stop;
use crate::sys::{Access, lock};

/// The pages that the cache of a remote file may hold for a reader, unless more are reserved: 1 GiB.
const CACHE_PAGES: usize = 1 << 18;

impl Pages {
    /// Lets the next `pages` pages stay in the cache. What was read before may be dropped, so no one may hold it.
    pub fn reserve(&self, pages: usize) {
        self.source().inspect(|&source| self.trim_cache(source, CACHE_PAGES.saturating_sub(pages)));
        self.cache.most_pages.store(pages.max(CACHE_PAGES), Relaxed);
    }

    /// Whether a page that was requested has since left the cache.
    pub fn is_evicted(&self, page: usize) -> bool {
        self.source().is_some_and(|source| !source.holds(page))
    }

    /// [`read`](Self::read) for a caller that keeps nothing, which needs no reservation and lets the cache stay bounded.
    #[inline]
    pub fn glance<T>(&self, range: Range<usize>, look: impl FnOnce(&[u8]) -> T) -> Option<T> {
        let _glancing = self.source().map(|source| {
            let limit = self.cache.most_pages.load(Relaxed);
            self.trim_cache(source, if limit == 0 { CACHE_PAGES } else { limit });
            self.cache.glances.read()
        });
        self.read(range).map(look)
    }

    fn trim_cache(&self, source: &dyn Source, limit: usize) {
        let limit = limit.saturating_add(self.cache.text_pages.load(Relaxed));
        if source.holds_over(limit) {
            let (_alone, readers) = (self.cache.glances.write(), lock(&self.file.readers));
            let mut others = Vec::from_iter(readers.iter().filter_map(Weak::upgrade));
            others.retain(|other| !Arc::ptr_eq(other, &self.touched));
            let is_lent = |page| self.is_text(page) && self.is_touched(page);
            let is_kept = |page| is_lent(page) || others.iter().any(|other| other.pages.contains(page));
            // Another thread may have come first.
            if source.holds_over(
                others.iter().fold(limit, |limit, other| limit.saturating_add(other.count.load(Relaxed) as usize)),
            ) {
                source.evict(&is_kept).into_iter().for_each(|page| self.checked.remove(page));
            }
        }
    }
}

impl Graph {
    /// What has been asked of the server since opening, if the file is remote.
    pub fn traffic(&self) -> Option<Traffic> {
        self.pages.source().map(Source::traffic)
    }

    pub(crate) fn is_remote(&self) -> bool {
        self.pages.source().is_some()
    }

    /// Lets the system read ahead, for as long as the result lives.
    pub(crate) fn scanning(&self) -> impl Drop {
        struct Scanning<'a>(&'a Pages);
        impl Drop for Scanning<'_> {
            fn drop(&mut self) {
                self.0.advise(Access::Random);
            }
        }
        self.pages.advise(Access::Sequential);
        Scanning(&self.pages)
    }

    /// A [glance](Pages::glance) at some arcs, as [`arcs`](Self::arcs) gives them.
    #[inline]
    pub(crate) fn glance_at_arcs<T>(&self, positions: Range<u64>, look: impl FnOnce(&[u32]) -> Option<T>) -> Option<T> {
        self.pages.glance(self.arc_bytes(positions), |bytes| look(bytemuck::cast_slice(bytes)))?
    }

    /// Copies a remote file to the local disk, as every scan needs. False if that failed, or was stopped.
    pub(crate) fn try_copy_whole(&self, stop: &Stop) -> Result<bool> {
        self.check_room_for_copy().map(|()| self.pages.came(|source| source.copy_whole(stop)))
    }

    /// The same for work that has no partial result.
    pub(crate) fn copy_whole(&self, monitor: &Monitor) -> Result<()> {
        if self.try_copy_whole(&Stop::new(monitor, None))? {
            Ok(())
        } else {
            self.intact().and(Err(Error::Interrupted))
        }
    }

    pub(crate) fn check_room_for_copy(&self) -> Result<()> {
        self.pages.source().map_or(Ok(()), Source::check_room)
    }

    /// [`intact`](Self::intact), once it is sure that all pages so far were of one version of the file.
    pub(crate) fn confirmed(&self) -> Result<()> {
        self.intact()?;
        self.pages.came(|source| source.confirm(&self.pages.stop));
        self.intact()
    }
}
