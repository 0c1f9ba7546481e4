//! The pages of a remote file, in a sparse temporary file of the same length.
//!
//! Samples return to pages that they read long before, and fetching those again would wait for each in turn. So the cache
//! is a file, which the system keeps in memory as far as there is room, and which is mapped like a local graph.

use std::collections::VecDeque;
use std::io::ErrorKind;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use memmap2::Mmap;
use rustc_hash::FxHashMap;

use super::background::{Background, Pending};
use super::failure::Failure;
use super::object::Object;
use crate::csr::layout::Header;
use crate::csr::source::{Missing, Source, Traffic, runs};
use crate::error::{Error, Result};
use crate::monitor::{Monitor, Progress, Unit};
use crate::page::PAGE;
use crate::publish::{Disk, RandomAccess, StoredFile};
use crate::stop::Stop;
use crate::sys::{self, files::Hint, lock};

/// The largest request, of 4 MiB, and how many of them a copy keeps under way.
const RANGE_PAGES: usize = 1024;
const COPY_RANGES: usize = 32;
/// After this many new pages, those that were read leave the process's resident memory.
const RELEASE_PAGES: usize = 4096;
/// What a run that must stop still waits, to learn whether a file that shows no version has stayed the same.
const GRACE: Duration = Duration::from_secs(2);
const REMEDY: &str = "make room there, or name another folder with --temp-dir";

pub(super) struct Cache {
    object: Arc<Object>,
    background: Background,
    file: Arc<StoredFile>,
    header: Vec<u8>,
    /// The request that brings or has brought each page.
    requests: Mutex<FxHashMap<usize, Pending<()>>>,
    held: AtomicUsize,
    waits: AtomicUsize,
    /// Set when a copy starts, and when it has ended.
    keeps_all: AtomicBool,
    whole: OnceLock<()>,
}

impl Cache {
    pub fn new(
        object: Arc<Object>,
        background: Background,
        first_page: &[u8],
        folder: PathBuf,
    ) -> Result<(Self, Mmap)> {
        let unusable = |error: std::io::Error| {
            let problem = format!("cannot keep a cache here: {error}; name another folder with --temp-dir");
            Error::io(&folder)(std::io::Error::new(error.kind(), problem))
        };
        // The folder is tried first, because the error of making a file may give the name that it would have had.
        let file = folder.metadata().and_then(|_| tempfile::tempfile_in(&folder)).map_err(unusable)?;
        let file = Arc::new(StoredFile { file, storage: Arc::new(Disk), path: folder.clone(), remedy: REMEDY });
        file.set_len(object.size())?;
        file.write(0, first_page)?;
        let (map, header) = (sys::map(&file.file).map_err(unusable)?, first_page[..size_of::<Header>()].to_vec());
        let (requests, held, waits, keeps_all, whole) = Default::default();
        Ok((Self { object, background, file, header, requests, held, waits, keeps_all, whole }, map))
    }

    fn fetch(&self, pages: Range<usize>) -> Pending<()> {
        let (object, file) = (Arc::clone(&self.object), Arc::clone(&self.file));
        let store = move |offset: u64, bytes: &[u8]| {
            let unwritten =
                |error| Failure::last(ErrorKind::StorageFull, format!("the cache failed: {error}"), "then run again");
            file.write(offset, bytes).map_err(unwritten)
        };
        self.background.start(async move { object.read(bytes_of(pages), store).await })
    }

    /// Requests those of `pages` that have not been. Returns the request of the first.
    fn ask(&self, pages: Range<usize>) -> Option<Pending<()>> {
        let mut requests = lock(&self.requests);
        let absent: Vec<_> = pages.clone().filter(|page| !requests.contains_key(page)).collect();
        for run in runs(&absent).flat_map(in_ranges) {
            let request = self.fetch(run.clone());
            requests.extend(run.map(|page| (page, request.clone())));
        }
        self.held.store(requests.len(), Relaxed);
        requests.get(&pages.start).cloned()
    }

    fn is_whole(&self) -> bool {
        self.whole.get().is_some()
    }
}

// A page enters the cache whole or not at all.
impl std::panic::UnwindSafe for Cache {}
impl std::panic::RefUnwindSafe for Cache {}

impl Source for Cache {
    fn request(&self, map: &Mmap, pages: Range<usize>) {
        if self.is_whole() {
            sys::will_need(map, pages.start * PAGE..pages.end * PAGE);
        } else {
            self.ask(pages);
        }
    }

    fn wait(&self, map: &Mmap, page: usize, stop: &Stop) -> Result<(), Missing> {
        if self.is_whole() {
            return Ok(());
        }
        if self.waits.fetch_add(1, Relaxed).is_multiple_of(RELEASE_PAGES) {
            sys::release(map);
        }
        self.ask(page..page + 1).map_or(Ok(()), |request| request.wait(stop))
    }

    fn forget_failures(&self) {
        lock(&self.requests).retain(|_, request| !matches!(request.outcome(), Some(Err(_))));
    }

    fn traffic(&self) -> Traffic {
        self.object.traffic()
    }

    fn check_room(&self) -> Result<()> {
        let needed = self.object.size().saturating_sub((self.held.load(Relaxed) * PAGE) as u64);
        let free = self.file.storage.free_bytes(&self.file.path).filter(|&free| free < needed && !self.is_whole());
        let Some([needed, free]) = free.map(|free| [needed.div_ceil(1 << 20), free >> 20]) else { return Ok(()) };
        let problem = format!("a scan needs a local copy of {needed} MiB, and {free} MiB is free");
        Err(Error::out_of_space(&self.file.path, &format!("{problem}; {REMEDY}, or use --method sample")))
    }

    fn copy_whole(&self, stop: &Stop) -> Result<(), Missing> {
        if self.is_whole() {
            return Ok(());
        }
        // Under the lock, so that an eviction that has begun ends first.
        let requests = lock(&self.requests);
        self.keeps_all.store(true, Relaxed);
        drop(requests);
        let size = self.object.size();
        let (mut ranges, mut under_way) = (in_ranges(1..size as usize / PAGE), VecDeque::new());
        loop {
            let more = ranges.by_ref().take(COPY_RANGES - under_way.len());
            under_way.extend(more.map(|pages| (pages.start, self.fetch(pages))));
            let Some((first, request)) = under_way.pop_front() else { break };
            let progress = Progress::new("making a local copy", (first * PAGE) as u64, Some(size), Unit::Bytes);
            stop.monitor.report(progress);
            if stop.is_due() {
                return Err(Missing::Stopped);
            }
            request.wait(stop)?;
        }
        self.confirm(stop)?;
        let _ = self.whole.set(());
        Ok(())
    }

    fn holds(&self, page: usize) -> bool {
        self.is_whole() || lock(&self.requests).contains_key(&page)
    }

    fn holds_over(&self, limit: usize) -> bool {
        self.held.load(Relaxed) > limit && !self.keeps_all.load(Relaxed)
    }

    fn evict(&self, is_kept: &dyn Fn(usize) -> bool) -> Vec<usize> {
        let mut requests = lock(&self.requests);
        let is_idle = |&page: &usize, request: &mut Pending<()>| {
            request.outcome().is_some() && !self.keeps_all.load(Relaxed) && !is_kept(page)
        };
        let mut pages: Vec<_> = requests.extract_if(is_idle).map(|(page, _)| page).collect();
        pages.sort_unstable();
        runs(&pages).for_each(|run| self.file.hint(bytes_of(run), Hint::Discard));
        self.held.store(requests.len(), Relaxed);
        pages
    }

    /// Reads the header again. It holds a checksum of all the content, so this also finds what a server's tags hide.
    fn confirm(&self, stop: &Stop) -> Result<(), Missing> {
        let shows_version = self.object.shows_version();
        if self.is_whole() || shows_version && stop.is_due() {
            return Ok(());
        }
        let request = self.background.start(Arc::clone(&self.object).bytes(0..self.header.len() as u64));
        let header = match request.wait(stop) {
            Err(Missing::Stopped) if shows_version => return Ok(()),
            Err(Missing::Stopped) => request.wait(&Stop::new(&Monitor::default(), Some(GRACE))),
            header => header,
        };
        let unknown = "the run was stopped before the server could confirm that the file is unchanged";
        match header {
            Ok(header) if header == self.header => Ok(()),
            Ok(_) => Err(Failure::replaced().after(1)),
            Err(Missing::Stopped) => {
                Err(Failure::last(ErrorKind::TimedOut, unknown, "use one that sends an ETag").after(1))
            }
            Err(failed) => Err(failed),
        }
    }
}

fn in_ranges(pages: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    pages.clone().step_by(RANGE_PAGES).map(move |start| start..pages.end.min(start + RANGE_PAGES))
}

fn bytes_of(pages: Range<usize>) -> Range<u64> {
    (pages.start * PAGE) as u64..(pages.end * PAGE) as u64
}
