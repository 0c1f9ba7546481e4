//! The seam between a conversion and the disk, through which tests make writes fail.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use crate::error::{Error, Result};
use crate::sys::files::{self, Hint};
use crate::sys::lock;

/// The calls that depend on the disk's health and room.
pub(crate) trait Storage: Send + Sync {
    /// May write only the first part of `bytes`.
    fn write_at(&self, file: &File, bytes: &[u8], offset: u64) -> io::Result<usize>;
    fn sync(&self, file: &File) -> io::Result<()>;
    fn free_bytes(&self, folder: &Path) -> Option<u64>;

    fn shares_space(&self, folder: &Path, other: &Path) -> bool {
        files::same_disk(folder, other)
    }
}

/// The real thing.
pub(crate) struct Disk;

impl Storage for Disk {
    fn write_at(&self, file: &File, bytes: &[u8], offset: u64) -> io::Result<usize> {
        files::write_at(file, bytes, offset)
    }

    fn sync(&self, file: &File) -> io::Result<()> {
        file.sync_all()
    }

    fn free_bytes(&self, folder: &Path) -> Option<u64> {
        files::free_bytes(folder)
    }
}

/// Bytes that are read and written at offsets, from any thread.
pub(crate) trait RandomAccess: Sync {
    fn write(&self, offset: u64, bytes: &[u8]) -> Result<()>;
    fn read(&self, offset: u64, bytes: &mut [u8]) -> Result<()>;
    fn hint(&self, _bytes: Range<u64>, _hint: Hint) {}
}

impl RandomAccess for Mutex<&mut [u8]> {
    fn write(&self, offset: u64, bytes: &[u8]) -> Result<()> {
        lock(self)[offset as usize..][..bytes.len()].copy_from_slice(bytes);
        Ok(())
    }

    fn read(&self, offset: u64, bytes: &mut [u8]) -> Result<()> {
        bytes.copy_from_slice(&lock(self)[offset as usize..][..bytes.len()]);
        Ok(())
    }
}

pub(crate) struct StoredFile {
    pub file: File,
    pub storage: Arc<dyn Storage>,
    /// What errors call the file.
    pub path: PathBuf,
    /// What errors advise when the disk is full.
    pub remedy: &'static str,
}

impl RandomAccess for StoredFile {
    fn write(&self, offset: u64, bytes: &[u8]) -> Result<()> {
        self.transfer(bytes.len(), ErrorKind::WriteZero, |done| {
            self.storage.write_at(&self.file, &bytes[done..], offset + done as u64)
        })
    }

    fn read(&self, offset: u64, bytes: &mut [u8]) -> Result<()> {
        self.transfer(bytes.len(), ErrorKind::UnexpectedEof, |done| {
            files::read_at(&self.file, &mut bytes[done..], offset + done as u64)
        })
    }

    fn hint(&self, bytes: Range<u64>, hint: Hint) {
        files::hint(&self.file, bytes, hint);
    }
}

impl StoredFile {
    pub fn set_len(&self, bytes: u64) -> Result<()> {
        self.file.set_len(bytes).map_err(|error| self.explain(error))
    }

    pub fn sync(&self) -> Result<()> {
        self.storage.sync(&self.file).map_err(|error| self.explain(error))
    }

    /// Repeats `step` until it has moved `total` bytes.
    fn transfer(&self, total: usize, stall: ErrorKind, mut step: impl FnMut(usize) -> io::Result<usize>) -> Result<()> {
        let mut done = 0;
        while done < total {
            match step(done) {
                Ok(0) => return Err(self.explain(stall.into())),
                Ok(moved) => done += moved,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(self.explain(error)),
            }
        }
        Ok(())
    }

    fn explain(&self, error: io::Error) -> Error {
        Error::io(&self.path)(match error.kind() {
            kind @ (ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge) => {
                io::Error::new(kind, format!("{error}; {}", self.remedy))
            }
            _ => error,
        })
    }
}
