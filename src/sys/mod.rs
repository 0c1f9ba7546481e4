//! The mapping and the system calls: the only module with `unsafe`.
#![allow(unsafe_code)]

mod buffer;
mod bus_error;
pub(crate) mod files;
#[cfg_attr(target_os = "linux", path = "memory/linux.rs")]
#[cfg_attr(not(target_os = "linux"), path = "memory/portable.rs")]
mod memory;
mod thread_pool;
mod threads;

use std::fs::File;
use std::io;
use std::ops::Range;

use memmap2::Mmap;

pub(crate) use buffer::{Buffer, Plain, freeze, prefer_huge_pages, prefetch, zeroed_map};
pub use bus_error::exit_on_bus_error;
pub(crate) use memory::{allocated_memory, available_memory};
pub(crate) use thread_pool::ThreadPool;
pub(crate) use threads::{cores, in_parallel, lock};

/// How a map is about to be read, which decides how far the system reads ahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Random,
    Sequential,
}

pub(crate) fn map(file: &File) -> io::Result<Mmap> {
    // SAFETY: graph files are immutable and replaced only by rename, so the bytes do not change under the map. The cache
    // of a remote file changes only in pages that no one is reading.
    unsafe { Mmap::map(file) }
}

/// Advice affects only speed, so a refusal is ignored.
pub(crate) fn advise(map: &Mmap, access: Access) {
    #[cfg(unix)]
    let _ = map.advise(match access {
        Access::Random => memmap2::Advice::Random,
        Access::Sequential => memmap2::Advice::Sequential,
    });
    #[cfg(not(unix))]
    let _ = (map, access);
}

/// Starts reading `bytes` of the map without waiting for them.
pub(crate) fn will_need(map: &Mmap, bytes: Range<usize>) {
    #[cfg(unix)]
    let _ = map.advise_range(memmap2::Advice::WillNeed, bytes.start, bytes.len());
    #[cfg(not(unix))]
    let _ = (map, bytes);
}

/// Takes the pages of a mapped file out of this process's resident memory. The next read finds them again.
#[cfg(feature = "remote")]
pub(crate) fn release(map: &Mmap) {
    #[cfg(unix)]
    // SAFETY: the map is a shared one of a file, whose content this advice does not change.
    let _ = unsafe { map.unchecked_advise(memmap2::UncheckedAdvice::DontNeed) };
    #[cfg(not(unix))]
    let _ = map;
}

/// The bytes that this process has had read from storage, where the system tells.
pub(crate) fn disk_bytes_read() -> Option<u64> {
    let counters = std::fs::read_to_string("/proc/self/io").ok()?;
    counters.lines().find_map(|line| line.strip_prefix("read_bytes: ")?.parse().ok())
}
