//! The output's path: what may be replaced there, and whether there is room.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;
use std::sync::Arc;

use crate::csr::layout::MAGIC;
use crate::error::{Error, Result};
use crate::publish::{Staged, Storage, StoredFile};

pub(crate) struct Target {
    pub file: StoredFile,
    staged: Staged,
    force: bool,
}

impl Target {
    pub fn create(path: &Path, force: bool, storage: Arc<dyn Storage>) -> Result<Self> {
        check_replaceable(path, force)?;
        Self::of(path, Staged::create(path).map_err(Error::io(path))?, force, storage)
    }

    /// A target that other processes can write, under the hidden name that it returns too.
    #[cfg(all(feature = "arrow", feature = "remote"))]
    pub fn create_shared(path: &Path, force: bool) -> Result<(Self, std::path::PathBuf)> {
        check_replaceable(path, force)?;
        let staged = Staged::create_with(path, |_| None).map_err(Error::io(path))?;
        let hidden_name = staged.hidden_name.as_ref().map(|name| name.path()).unwrap_or_default();
        Ok((Self::of(path, staged, force, Arc::new(crate::publish::Disk))?, hidden_name))
    }

    fn of(path: &Path, staged: Staged, force: bool, storage: Arc<dyn Storage>) -> Result<Self> {
        let file = staged.file.try_clone().map_err(Error::io(path))?;
        let remedy = "make room, or write the output to another disk";
        Ok(Self { file: StoredFile { file, storage, path: path.to_owned(), remedy }, staged, force })
    }

    pub fn folder(&self) -> &Path {
        self.staged.folder()
    }

    /// Fails unless the disk has room for a file of this size, once spills of `spilled` bytes are gone.
    pub fn check_room(&self, bytes: u64, spilled: u64) -> Result<()> {
        let free = self.file.storage.free_bytes(self.folder()).unwrap_or(u64::MAX);
        let problem = format!("the graph file needs {bytes} bytes, and {free} are free; {}", self.file.remedy);
        if free.saturating_add(spilled) < bytes { Err(Error::out_of_space(&self.file.path, &problem)) } else { Ok(()) }
    }

    pub fn commit(self) -> Result<()> {
        // Something else may have taken the name in the meantime.
        check_replaceable(&self.file.path, self.force)?;
        self.staged.commit().map_err(Error::io(&self.file.path))
    }
}

fn check_replaceable(path: &Path, force: bool) -> Result<()> {
    let refuse = |problem| Err(Error::Refused(format!("{}: {problem}", path.display())));
    match path.metadata() {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        Err(error) => Err(Error::io(path)(error)),
        Ok(found) if found.is_dir() => refuse("this is a folder; the last argument names the graph file to write"),
        Ok(found) if !found.is_file() => refuse("a graph file cannot be written to a device or a pipe; name a file"),
        Ok(_) if force => Ok(()),
        Ok(_) => {
            let mut start = Vec::new();
            File::open(path)
                .and_then(|file| file.take(MAGIC.len() as u64).read_to_end(&mut start))
                .map_err(Error::io(path))?;
            check_content(path, &start)
        }
    }
}

/// Fails unless a file that starts with these bytes may be replaced. An empty one, as `mktemp` leaves, has nothing to lose.
pub(crate) fn check_content(path: &Path, start: &[u8]) -> Result<()> {
    let problem = "this file exists and is not a graph file; if it is an input, add the name of the output after it, \
                   or pass --force to replace it";
    if start.is_empty() || start.starts_with(&MAGIC) { Ok(()) } else { Err(Error::would_overwrite(path, problem)) }
}
