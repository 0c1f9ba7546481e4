//! Temporary files. Each starts in memory, and goes on in a file with no name once the memory for them all is used up.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

use crate::error::{Error, Result};
use crate::publish::{RandomAccess, Storage, StoredFile};
use crate::sys::files::Hint;
use crate::sys::{Buffer, lock};

/// Where spills go.
pub(super) struct SpillSpace {
    pub folder: PathBuf,
    pub storage: Arc<dyn Storage>,
    pub free_memory: AtomicUsize,
    /// Memory is taken in pieces of this size.
    pub segment_bytes: usize,
}

impl SpillSpace {
    /// Whether that much memory was still free.
    pub fn take_memory(&self, bytes: usize) -> bool {
        self.free_memory.fetch_update(Relaxed, Relaxed, |free| free.checked_sub(bytes)).is_ok()
    }

    /// A file without a name, so that it vanishes however the process ends.
    pub fn file(&self) -> Result<StoredFile> {
        Ok(StoredFile {
            file: tempfile::tempfile_in(&self.folder).map_err(Error::io(&self.folder))?,
            storage: Arc::clone(&self.storage),
            path: self.folder.clone(),
            remedy: "make room for temporary files, or pass --temp-dir with a folder that has more",
        })
    }
}

pub(super) struct SpillFile {
    space: Arc<SpillSpace>,
    segments: Mutex<Vec<Buffer<u8>>>,
    /// The offset from which bytes are in a file, and that file.
    rest: OnceLock<(u64, StoredFile)>,
}

impl SpillFile {
    pub fn new(space: &Arc<SpillSpace>) -> Arc<Self> {
        Arc::new(Self { space: Arc::clone(space), segments: Mutex::default(), rest: OnceLock::new() })
    }

    /// The file, and where in it those of `bytes` are that are not in memory.
    pub fn on_disk(&self, bytes: Range<u64>) -> Option<(&StoredFile, Range<u64>)> {
        let (start, file) = self.rest.get().filter(|(start, _)| bytes.end > *start)?;
        Some((file, bytes.start.saturating_sub(*start)..bytes.end - start))
    }

    /// Gives `copy` each piece in memory of the `length` bytes at `offset`, after its place among them. Returns their total.
    fn in_memory(&self, offset: u64, length: usize, mut copy: impl FnMut(usize, &mut [u8])) -> usize {
        let (mut segments, size, mut done) = (lock(&self.segments), self.space.segment_bytes, 0);
        while let Some(segment) = segments.get_mut((offset as usize + done) / size).filter(|_| done < length) {
            let start = (offset as usize + done) % size;
            let piece = &mut segment[start..size.min(start + length - done)];
            copy(done, piece);
            done += piece.len();
        }
        done
    }

    fn grow(&self, end: u64) -> Result<()> {
        let (mut segments, size) = (lock(&self.segments), self.space.segment_bytes);
        while self.rest.get().is_none() && segments.len() * size < end as usize {
            if self.space.take_memory(size) {
                segments.push(Buffer::zeroed(size)?);
            } else {
                let _ = self.rest.set(((segments.len() * size) as u64, self.space.file()?));
            }
        }
        Ok(())
    }
}

impl RandomAccess for SpillFile {
    fn write(&self, offset: u64, bytes: &[u8]) -> Result<()> {
        let end = offset + bytes.len() as u64;
        self.grow(end)?;
        let held = self.in_memory(offset, bytes.len(), |at, piece| piece.copy_from_slice(&bytes[at..at + piece.len()]));
        self.on_disk(offset..end).map_or(Ok(()), |(file, place)| file.write(place.start, &bytes[held..]))
    }

    fn read(&self, offset: u64, bytes: &mut [u8]) -> Result<()> {
        let end = offset + bytes.len() as u64;
        let held = self.in_memory(offset, bytes.len(), |at, piece| bytes[at..at + piece.len()].copy_from_slice(piece));
        self.on_disk(offset..end).map_or(Ok(()), |(file, place)| file.read(place.start, &mut bytes[held..]))
    }

    fn hint(&self, bytes: Range<u64>, hint: Hint) {
        self.on_disk(bytes).into_iter().for_each(|(file, place)| file.hint(place, hint));
    }
}

impl Drop for SpillFile {
    fn drop(&mut self) {
        self.space.free_memory.fetch_add(lock(&self.segments).len() * self.space.segment_bytes, Relaxed);
    }
}
