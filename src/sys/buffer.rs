//! Large working arrays.

use std::ops::{Deref, DerefMut};

use memmap2::{Mmap, MmapMut};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::error::{Error, Result};

/// Below this, mapping would take longer than the work.
const LEAST_MAPPED_BYTES: usize = 128 << 10;

/// A value for which any bytes will do.
pub(crate) trait Plain: Copy + FromBytes + IntoBytes + Immutable + Send + Sync + 'static {}
impl<T: Copy + FromBytes + IntoBytes + Immutable + Send + Sync + 'static> Plain for T {}

/// A zeroed array that, unless it is small, has a map of its own.
///
/// Unlike a `Vec`, it fails with an error, goes back to the system as soon as it is dropped, and can use huge pages,
/// which matter when access is random.
pub(crate) enum Buffer<T> {
    Small(Vec<T>),
    Mapped(MmapMut),
}

impl<T: Plain> Buffer<T> {
    pub fn zeroed(len: usize) -> Result<Self> {
        match len * size_of::<T>() {
            ..LEAST_MAPPED_BYTES => Ok(Self::Small(vec![T::new_zeroed(); len])),
            bytes => zeroed_map(bytes).map(Self::Mapped),
        }
    }

    /// Replaces the content with `len` zeros, without holding both at once.
    pub fn reset(&mut self, len: usize) -> Result<()> {
        *self = Self::Small(Vec::new());
        Self::zeroed(len).map(|buffer| *self = buffer)
    }
}

impl<T: Plain> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Self::Small(items) => items,
            Self::Mapped(map) => <[T]>::ref_from_bytes(map).unwrap_or_default(),
        }
    }
}

impl<T: Plain> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Self::Small(items) => items,
            Self::Mapped(map) => <[T]>::mut_from_bytes(map).unwrap_or_default(),
        }
    }
}

pub(crate) fn zeroed_map(bytes: usize) -> Result<MmapMut> {
    let map = MmapMut::map_anon(bytes).map_err(|error| {
        Error::out_of_memory(format!("cannot get {bytes} more bytes of memory: {error}; pass a smaller --memory"))
    })?;
    #[cfg(target_os = "linux")]
    let _ = map.advise(memmap2::Advice::HugePage);
    Ok(map)
}

/// Makes `map` read-only for good.
pub(crate) fn freeze(map: MmapMut) -> Result<Mmap> {
    map.make_read_only().map_err(|error| Error::out_of_memory(format!("cannot protect some memory: {error}")))
}

/// Asks for huge pages behind the capacity of `table`, which is about to be filled and then read in random order.
pub(crate) fn prefer_huge_pages<T>(table: &Vec<T>) {
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        let start = table.as_ptr().cast::<u8>();
        let skipped = start.addr().next_multiple_of(HUGE_PAGE) - start.addr();
        let bytes = (table.capacity() * size_of::<T>()).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
        if bytes > 0 {
            // SAFETY: the range lies inside the table, and this advice changes no content.
            unsafe { libc::madvise(start.add(skipped).cast_mut().cast(), bytes, libc::MADV_HUGEPAGE) };
        }
    }
    #[cfg(not(target_os = "linux"))]
    let _ = table;
}

/// Starts loading an item into the processor's cache. An index past the end does no harm.
#[inline]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let item = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has the instruction, and it neither faults nor changes memory.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(item.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = item;
}
