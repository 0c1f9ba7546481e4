//! One reader's record of the pages of a map: which it has touched, and which it has checked.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, RwLock, Weak};

use memmap2::Mmap;

use super::layout::{CHECKSUMS_PER_PAGE, Header, Section, is_sealed};
use super::source::{Missing, Source};
use crate::page::PAGE;
use crate::stop::Stop;
use crate::sys::{self, Access, lock};

pub(super) struct PageSet(Vec<AtomicU64>);

impl PageSet {
    fn new(pages: usize) -> Option<Self> {
        let mut words = Vec::new();
        words.try_reserve_exact(pages.div_ceil(64)).ok()?;
        words.resize_with(pages.div_ceil(64), AtomicU64::default);
        Some(Self(words))
    }

    #[inline]
    pub fn contains(&self, page: usize) -> bool {
        self.0[page / 64].load(Relaxed) >> (page % 64) & 1 == 1
    }

    /// Whether `page` is new to the set.
    fn insert(&self, page: usize) -> bool {
        let bit = 1 << (page % 64);
        self.0[page / 64].fetch_or(bit, Relaxed) & bit == 0
    }

    pub fn remove(&self, page: usize) {
        self.0[page / 64].fetch_and(!(1 << (page % 64)), Relaxed);
    }
}

/// Why the pages cannot be trusted.
pub(super) enum Fault {
    Damage(String),
    /// A source has failed, with this problem and remedy.
    Unreadable(std::io::ErrorKind, String),
}

/// What all readers of a file share.
pub(super) struct MappedFile {
    pub map: Mmap,
    /// `None` if the system brings the pages.
    pub source: Option<Box<dyn Source>>,
    /// Of a remote file only. One reader never drops from the cache what another may hold.
    pub readers: Mutex<Vec<Weak<Touched>>>,
}

/// The checked pages, and those that were requested ahead of use.
pub(super) struct Touched {
    pub pages: PageSet,
    pub count: AtomicU64,
}

/// One reader's part in the cache of a remote file.
#[derive(Default)]
pub(super) struct CacheShare {
    /// The pages that it may hold, if that has been set.
    pub most_pages: AtomicUsize,
    /// The pages of text that have been read. The cache keeps them, because labels borrow from them.
    pub text_pages: AtomicUsize,
    /// Shared by glances, and held alone to empty the cache.
    pub glances: RwLock<()>,
}

pub(crate) struct Pages {
    pub(super) file: Arc<MappedFile>,
    /// A wait for a page that outlasts it gives nothing, and leaves no fault on record.
    pub stop: Stop<'static>,
    header: Header,
    pub(super) checked: PageSet,
    pub(super) touched: Arc<Touched>,
    fault: OnceLock<Fault>,
    is_scanning: AtomicBool,
    pub(super) cache: CacheShare,
}

impl Pages {
    /// A reader that has touched only what opening reads. `header` is the first page of the map, already checked, and
    /// gives its length. `None` without the memory for two bits a page.
    pub(super) fn new(file: Arc<MappedFile>, header: Header) -> Option<Self> {
        let (checked, pages) = (PageSet::new(file.map.len() / PAGE)?, PageSet::new(file.map.len() / PAGE)?);
        let (touched, (stop, fault, is_scanning, cache)) =
            (Arc::new(Touched { pages, count: 0.into() }), Default::default());
        if let Some(source) = &file.source {
            source.forget_failures();
            lock(&file.readers).retain(|reader| reader.strong_count() > 0);
            lock(&file.readers).push(Arc::downgrade(&touched));
        }
        let pages = Self { file, stop, header, checked, touched, fault, is_scanning, cache };
        pages.touch(0);
        pages.checked.insert(0);
        (1..header.start(Section::Neighbors) as usize / PAGE).for_each(|page| pages.claim(page).for_each(drop));
        Some(pages)
    }

    #[inline]
    pub(super) fn source(&self) -> Option<&dyn Source> {
        self.file.source.as_deref()
    }

    pub(super) fn advise(&self, access: Access) {
        self.is_scanning.store(access == Access::Sequential, Relaxed);
        sys::advise(&self.file.map, access);
    }

    /// Starts to bring `pages`, without waiting for them.
    pub fn request(&self, pages: Range<usize>) {
        match self.source() {
            Some(source) => source.request(&self.file.map, pages),
            None => sys::will_need(&self.file.map, pages.start * PAGE..pages.end * PAGE),
        }
    }

    /// The bytes in `range`, or `None` if one of their pages is damaged or did not come.
    #[inline(always)]
    pub fn read(&self, range: Range<usize>) -> Option<&[u8]> {
        if range.is_empty() {
            return Some(&self.file.map[..0]);
        }
        let (first, last) = (range.start / PAGE, (range.end - 1) / PAGE);
        let intact = (first == last && self.checked.contains(first)) || self.check_all(first..last + 1);
        intact.then(|| &self.file.map[range])
    }

    #[inline]
    pub fn is_touched(&self, page: usize) -> bool {
        self.touched.pages.contains(page)
    }

    /// Whether a page has been read, and not only requested.
    #[inline]
    pub fn is_checked(&self, page: usize) -> bool {
        self.checked.contains(page)
    }

    pub fn touched(&self) -> u64 {
        self.touched.count.load(Relaxed)
    }

    /// Counts a data page and the page of its checksum as touched, and returns those that are new.
    pub fn claim(&self, page: usize) -> impl Iterator<Item = usize> {
        [self.checksum_offset(page) / PAGE, page].into_iter().filter(|&page| self.touch(page))
    }

    #[inline]
    pub(super) fn fault(&self) -> Option<&Fault> {
        self.fault.get()
    }

    /// Keeps the first fault found.
    pub fn record_damage(&self, what: String) {
        let _ = self.fault.set(Fault::Damage(what));
    }

    /// Whether a call of the source, if there is one, succeeded. A failure goes on record.
    pub(super) fn came(&self, call: impl FnOnce(&dyn Source) -> Result<(), Missing>) -> bool {
        let outcome = self.source().map_or(Ok(()), call);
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
        if self.source().is_some() {
            // After a failure, no read starts another round of retries.
            if self.fault().is_some() {
                return false;
            }
            if pages.end * PAGE <= self.header.bytes(Section::Checksums).start {
                // The pages and their checksums come together.
                self.request(self.checksum_offset(pages.start) / PAGE..self.checksum_offset(pages.end - 1) / PAGE + 1);
                self.request(pages.clone());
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
        let entry = (start < self.header.bytes(Section::Checksums).start).then(|| self.checksum_offset(page));
        // Both pages count before any wait, so that other threads see a limit on reading in time.
        self.touch(page);
        if entry.is_some_and(|entry| !self.check(entry / PAGE))
            || !self.came(|source| source.wait(&self.file.map, page, &self.stop))
        {
            return false;
        }
        let bytes = &self.file.map[start..start + PAGE];
        let matches = match entry {
            Some(entry) => self.file.map[entry..entry + 4] == crc32fast::hash(bytes).to_le_bytes(),
            None => is_sealed(bytes),
        };
        if !matches {
            // A file that was replaced is the likelier cause, and comes first.
            self.came(|source| source.confirm(&self.stop));
            self.record_damage(format!("page {page} ({}) fails its checksum", self.section_name(start)));
            return false;
        }
        if self.header.bytes(Section::Neighbors).contains(&start) && !self.ids_in_range(bytes) {
            self.record_damage(format!("page {page} holds a neighbour id that is out of range"));
            return false;
        }
        self.checked.insert(page);
        true
    }

    fn checksum_offset(&self, page: usize) -> usize {
        let (checksum_page, entry) = ((page - 1) / CHECKSUMS_PER_PAGE, (page - 1) % CHECKSUMS_PER_PAGE);
        self.header.bytes(Section::Checksums).start + checksum_page * PAGE + entry * 4
    }

    fn ids_in_range(&self, bytes: &[u8]) -> bool {
        let ids = (self.header.stored[0].get() + self.header.stored[1].get()) as u32;
        // With no early exit, the compiler checks several at a time.
        !bytemuck::cast_slice::<u8, u32>(bytes).iter().fold(false, |is_out, &id| is_out | (id >= ids))
    }

    /// Whether `page` is newly touched.
    fn touch(&self, page: usize) -> bool {
        let is_new = self.touched.pages.insert(page);
        self.touched.count.fetch_add(is_new.into(), Relaxed);
        if is_new && self.is_text(page) {
            self.cache.text_pages.fetch_add(1, Relaxed);
        }
        is_new
    }

    pub(super) fn is_text(&self, page: usize) -> bool {
        self.header.bytes(Section::Text).contains(&(page * PAGE))
    }

    fn section_name(&self, offset: usize) -> &'static str {
        let before = self.header.sections().take_while(|&(section, _)| self.header.bytes(section).start <= offset);
        before
            .last()
            .map_or("header", |(section, name)| if section == Section::Neighbors { "neighbours" } else { name })
    }
}
