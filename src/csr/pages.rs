//! The map, checked page by page. The record of which pages were checked is also the count of pages touched.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use memmap2::Mmap;

use super::layout::{CHECKSUMS_PER_PAGE, Header, PAGE, is_sealed};
use crate::sys;

#[derive(Debug)]
pub(super) struct Pages {
    pub map: Mmap,
    header: Header,
    checked: Vec<AtomicU64>,
    touched: AtomicU64,
    damage: OnceLock<String>,
}

impl Pages {
    /// `header` is the first page of `map`, already checked, and gives the map's length.
    pub fn new(map: Mmap, header: Header) -> Self {
        let checked = (0..(map.len() / PAGE).div_ceil(64)).map(|_| AtomicU64::new(0)).collect();
        let pages = Self { map, header, checked, touched: AtomicU64::new(0), damage: OnceLock::new() };
        pages.mark(0);
        pages
    }

    /// The bytes in `range`, or `None` if one of their pages is damaged.
    #[inline]
    pub fn read(&self, range: Range<usize>) -> Option<&[u8]> {
        if range.is_empty() {
            return Some(&self.map[..0]);
        }
        let pages = range.start / PAGE..(range.end - 1) / PAGE + 1;
        let intact = pages.clone().all(|page| self.is_touched(page)) || self.check_all(pages);
        intact.then(|| &self.map[range])
    }

    #[inline]
    pub fn is_touched(&self, page: usize) -> bool {
        self.checked[page / 64].load(Relaxed) >> (page % 64) & 1 == 1
    }

    pub fn touched(&self) -> u64 {
        self.touched.load(Relaxed)
    }

    pub fn damage(&self) -> Option<&str> {
        self.damage.get().map(String::as_str)
    }

    /// Keeps the first damage found.
    pub fn record_damage(&self, what: String) {
        let _ = self.damage.set(what);
    }

    #[cold]
    fn check_all(&self, mut pages: Range<usize>) -> bool {
        if pages.len() > 1 {
            // One request for the run, where faults would wait for each page in turn.
            sys::will_need(&self.map, pages.start * PAGE..pages.end * PAGE);
        }
        pages.all(|page| self.check(page))
    }

    fn check(&self, page: usize) -> bool {
        if self.is_touched(page) {
            return true;
        }
        let start = page * PAGE;
        let bytes = &self.map[start..start + PAGE];
        let checksums = self.header.checksums.bytes().start;
        let matches = if start >= checksums {
            is_sealed(bytes)
        } else {
            let entry = checksums + (page - 1) / CHECKSUMS_PER_PAGE * PAGE + (page - 1) % CHECKSUMS_PER_PAGE * 4;
            self.check(entry / PAGE) && self.map[entry..entry + 4] == crc32fast::hash(bytes).to_le_bytes()
        };
        if !matches {
            self.record_damage(format!("page {page} ({}) fails its checksum", self.section_name(start)));
            return false;
        }
        if self.header.neighbors.bytes().contains(&start) && !self.ids_in_range(bytes) {
            self.record_damage(format!("page {page} holds a neighbour id that is out of range"));
            return false;
        }
        self.mark(page);
        true
    }

    fn ids_in_range(&self, bytes: &[u8]) -> bool {
        let largest = bytemuck::cast_slice::<u8, u32>(bytes).iter().fold(0, |largest, &id| id.max(largest));
        u64::from(largest) < self.header.stored[0].get() + self.header.stored[1].get()
    }

    fn mark(&self, page: usize) {
        let bit = 1 << (page % 64);
        if self.checked[page / 64].fetch_or(bit, Relaxed) & bit == 0 {
            self.touched.fetch_add(1, Relaxed);
        }
    }

    fn section_name(&self, offset: usize) -> &'static str {
        let Header { neighbors, labels, checksums, .. } = self.header;
        [(checksums, "checksums"), (labels, "labels"), (neighbors, "neighbours")]
            .into_iter()
            .find(|(section, _)| offset >= section.bytes().start)
            .map_or("degrees", |(_, name)| name)
    }
}
