//! The map, checked page by page, with a record of the pages touched.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{OnceLock, RwLock};

use memmap2::Mmap;

use super::layout::{CHECKSUMS_PER_PAGE, Header, is_sealed};
use super::source::{Missing, Patience, Source};
use crate::page::PAGE;
use crate::sys::Access;

/// The pages that the cache of a remote file may hold, unless more are reserved: 1 GiB.
const CACHE_PAGES: usize = 1 << 18;

#[derive(Debug)]
struct PageSet(Vec<AtomicU64>);

impl PageSet {
    fn new(pages: usize) -> Option<Self> {
        let mut words = Vec::new();
        words.try_reserve_exact(pages.div_ceil(64)).ok()?;
        words.resize_with(pages.div_ceil(64), AtomicU64::default);
        Some(Self(words))
    }

    fn clear(&mut self) {
        self.0.fill_with(AtomicU64::default);
    }

    #[inline]
    fn contains(&self, page: usize) -> bool {
        self.0[page / 64].load(Relaxed) >> (page % 64) & 1 == 1
    }

    /// Whether `page` is new to the set.
    fn insert(&self, page: usize) -> bool {
        let bit = 1 << (page % 64);
        self.0[page / 64].fetch_or(bit, Relaxed) & bit == 0
    }

    fn remove(&self, page: usize) {
        self.0[page / 64].fetch_and(!(1 << (page % 64)), Relaxed);
    }
}

/// Why the pages cannot be trusted.
#[derive(Debug)]
pub(super) enum Fault {
    Damage(String),
    /// A source has failed, with this problem and remedy.
    Unreadable(std::io::ErrorKind, String),
}

#[derive(Debug)]
pub(super) struct Pages {
    pub map: Mmap,
    pub source: Box<dyn Source>,
    pub is_remote: bool,
    pub patience: Patience,
    header: Header,
    checked: PageSet,
    /// The checked pages, and those that were requested ahead of use.
    touched: PageSet,
    touched_count: AtomicU64,
    fault: OnceLock<Fault>,
    is_scanning: AtomicBool,
    cache_pages: AtomicUsize,
    /// The pages of text that have been read since the last run. The cache keeps them, because labels borrow from them.
    text_pages: AtomicUsize,
    /// Shared by glances at a remote file, and held alone to empty its cache.
    glances: RwLock<()>,
}

impl Pages {
    /// `header` is the first page of `map`, already checked, and gives the map's length. `None` without the memory
    /// for two bits a page.
    pub fn new(map: Mmap, source: Box<dyn Source>, header: Header) -> Option<Self> {
        let (checked, touched) = (PageSet::new(map.len() / PAGE)?, PageSet::new(map.len() / PAGE)?);
        let (patience, touched_count, fault, is_scanning, cache_pages, text_pages, glances) = Default::default();
        let is_remote = source.traffic().is_some();
        let mut pages = Self {
            map,
            source,
            is_remote,
            patience,
            header,
            checked,
            touched,
            touched_count,
            fault,
            is_scanning,
            cache_pages,
            text_pages,
            glances,
        };
        pages.forget();
        Some(pages)
    }

    /// Leaves only the header as touched. Damage stays on record, but a source may have recovered.
    pub fn forget(&mut self) {
        self.checked.clear();
        self.touched.clear();
        (self.touched_count, self.cache_pages, self.text_pages) = (0.into(), CACHE_PAGES.into(), 0.into());
        self.touch(0);
        self.checked.insert(0);
        self.source.forget_failures();
        if matches!(self.fault(), Some(Fault::Unreadable(..))) {
            self.fault.take();
        }
    }

    pub fn advise(&self, access: Access) {
        self.is_scanning.store(access == Access::Sequential, Relaxed);
        self.source.advise(&self.map, access);
    }

    /// Starts to bring `pages`, without waiting for them.
    pub fn request(&self, pages: Range<usize>) {
        self.source.request(&self.map, pages);
    }

    /// Starts to bring some data pages and their checksums, unless they have been read. That touches none.
    fn foresee(&self, pages: Range<usize>) {
        if pages.clone().any(|page| !self.checked.contains(page)) {
            self.request(self.checksum_offset(pages.start) / PAGE..self.checksum_offset(pages.end - 1) / PAGE + 1);
            self.request(pages);
        }
    }

    /// Lets the next `pages` pages stay in the cache. What was read before may be dropped, so no one may hold it.
    pub fn reserve(&self, pages: usize) {
        self.trim_cache(CACHE_PAGES.saturating_sub(pages));
        self.cache_pages.store(pages.max(CACHE_PAGES), Relaxed);
    }

    #[cfg(test)]
    pub fn limit_cache(&self, pages: usize) {
        self.cache_pages.store(pages, Relaxed);
    }

    /// [`read`](Self::read) for a caller that keeps nothing, which lets the cache of a remote file stay bounded.
    #[inline]
    pub fn glance<T>(&self, range: Range<usize>, look: impl FnOnce(&[u8]) -> T) -> Option<T> {
        let _glancing = self.is_remote.then(|| {
            self.trim_cache(self.cache_pages.load(Relaxed));
            self.glances.read()
        });
        self.read(range).map(look)
    }

    fn trim_cache(&self, limit: usize) {
        let limit = limit.saturating_add(self.text_pages.load(Relaxed));
        if self.source.holds_over(limit) {
            let _alone = self.glances.write();
            // Another thread may have come first.
            if self.source.holds_over(limit) {
                self.source
                    .evict(&|page| self.is_text(page) && self.touched.contains(page))
                    .into_iter()
                    .for_each(|page| self.checked.remove(page));
            }
        }
    }

    /// The bytes in `range`, or `None` if one of their pages is damaged or did not come.
    #[inline(always)]
    pub fn read(&self, range: Range<usize>) -> Option<&[u8]> {
        if range.is_empty() {
            return Some(&self.map[..0]);
        }
        let (first, last) = (range.start / PAGE, (range.end - 1) / PAGE);
        let intact = (first == last && self.checked.contains(first)) || self.check_all(first..last + 1);
        intact.then(|| &self.map[range])
    }

    #[inline]
    pub fn is_touched(&self, page: usize) -> bool {
        self.touched.contains(page)
    }

    #[inline]
    pub fn is_checked(&self, page: usize) -> bool {
        self.checked.contains(page)
    }

    pub fn touched(&self) -> u64 {
        self.touched_count.load(Relaxed)
    }

    /// Counts a data page and the page of its checksum as touched, and returns those that are new.
    pub fn claim(&self, page: usize) -> impl Iterator<Item = usize> {
        [self.checksum_offset(page) / PAGE, page].into_iter().filter(|&page| self.touch(page))
    }

    #[inline]
    pub fn fault(&self) -> Option<&Fault> {
        self.fault.get()
    }

    /// Keeps the first fault found.
    pub fn record_damage(&self, what: String) {
        let _ = self.fault.set(Fault::Damage(what));
    }

    /// Whether a call of the source succeeded. A failure goes on record.
    pub fn came(&self, outcome: Result<(), Missing>) -> bool {
        let came = outcome.is_ok();
        if let Err(Missing::Failed(kind, problem)) = outcome {
            let _ = self.fault.set(Fault::Unreadable(kind, problem));
        }
        came
    }

    #[inline(never)]
    fn check_all(&self, mut pages: Range<usize>) -> bool {
        if pages.clone().all(|page| self.checked.contains(page)) {
            return true;
        }
        if self.is_remote {
            // After a failure, no read starts another round of retries.
            if self.fault().is_some() {
                return false;
            }
            if pages.end * PAGE <= self.header.checksums.bytes().start {
                self.foresee(pages.clone());
            }
        } else if pages.len() > 1 && !self.is_scanning.load(Relaxed) {
            // One request for the run, where faults would wait for each page in turn. In a scan the system reads far
            // ahead, but only if it is faults that find the missing pages.
            self.request(pages.clone());
        }
        pages.all(|page| self.check(page))
    }

    fn check(&self, page: usize) -> bool {
        if self.checked.contains(page) {
            return true;
        }
        let start = page * PAGE;
        let entry = (start < self.header.checksums.bytes().start).then(|| self.checksum_offset(page));
        // Both pages count before any wait, so that other threads see a limit on reading in time.
        self.touch(page);
        if entry.is_some_and(|entry| !self.check(entry / PAGE))
            || !self.came(self.source.wait(&self.map, page, &self.patience))
        {
            return false;
        }
        let bytes = &self.map[start..start + PAGE];
        let matches = match entry {
            Some(entry) => self.map[entry..entry + 4] == crc32fast::hash(bytes).to_le_bytes(),
            None => is_sealed(bytes),
        };
        if !matches {
            // A file that was replaced is the likelier cause, and comes first.
            self.came(self.source.confirm(&self.patience));
            self.record_damage(format!("page {page} ({}) fails its checksum", self.section_name(start)));
            return false;
        }
        if self.header.neighbors.bytes().contains(&start) && !self.ids_in_range(bytes) {
            self.record_damage(format!("page {page} holds a neighbour id that is out of range"));
            return false;
        }
        self.checked.insert(page);
        true
    }

    fn checksum_offset(&self, page: usize) -> usize {
        let (checksum_page, entry) = ((page - 1) / CHECKSUMS_PER_PAGE, (page - 1) % CHECKSUMS_PER_PAGE);
        self.header.checksums.bytes().start + checksum_page * PAGE + entry * 4
    }

    fn ids_in_range(&self, bytes: &[u8]) -> bool {
        let ids = (self.header.stored[0].get() + self.header.stored[1].get()) as u32;
        // With no early exit, the compiler checks several at a time.
        !bytemuck::cast_slice::<u8, u32>(bytes).iter().fold(false, |is_out, &id| is_out | (id >= ids))
    }

    /// Whether `page` is newly touched.
    fn touch(&self, page: usize) -> bool {
        let is_new = self.touched.insert(page);
        self.touched_count.fetch_add(is_new.into(), Relaxed);
        if is_new && self.is_text(page) {
            self.text_pages.fetch_add(1, Relaxed);
        }
        is_new
    }

    fn is_text(&self, page: usize) -> bool {
        self.header.text.bytes().contains(&(page * PAGE))
    }

    fn section_name(&self, offset: usize) -> &'static str {
        let Header { neighbors, labels, checksums, .. } = self.header;
        [(checksums, "checksums"), (labels, "labels"), (neighbors, "neighbours")]
            .into_iter()
            .find(|(section, _)| offset >= section.bytes().start)
            .map_or("degrees", |(_, name)| name)
    }
}
