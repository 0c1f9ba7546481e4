//! The hidden names of unfinished files, on record so that a process that ends abruptly can still remove them.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use tempfile::TempPath;

use crate::sys::lock;

static NAMES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Removes what every unfinished conversion and [`OutputFile`](crate::OutputFile) has written, so that they fail.
///
/// They clean up when they are dropped, and on most file systems they have no name at all. So only a program that exits
/// while another thread is still writing needs this.
pub fn remove_unfinished_files() {
    lock(&NAMES).drain(..).for_each(|name| _ = std::fs::remove_file(name));
}

/// Dropping it removes the file.
#[derive(Debug)]
pub(crate) struct HiddenName {
    name: TempPath,
    // Last, so that the file is gone before its record is.
    _record: Record,
}

impl HiddenName {
    /// Calls `make` with an unused hidden name in `folder`.
    pub fn make<T>(folder: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, Self)> {
        let mut names = lock(&NAMES);
        let (made, name) = tempfile::Builder::new().prefix(".mme-").suffix(".tmp").make_in(folder, make)?.into_parts();
        names.push(name.to_path_buf());
        Ok((made, Self { _record: Record(name.to_path_buf()), name }))
    }

    #[cfg(all(feature = "arrow", feature = "remote"))]
    pub fn path(&self) -> PathBuf {
        self.name.to_path_buf()
    }

    pub fn rename(self, target: &Path) -> io::Result<()> {
        Ok(self.name.persist(target)?)
    }
}

#[derive(Debug)]
struct Record(PathBuf);

impl Drop for Record {
    fn drop(&mut self) {
        lock(&NAMES).retain(|name| *name != self.0);
    }
}
