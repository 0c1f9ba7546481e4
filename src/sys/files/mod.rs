//! File operations that differ between systems.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod family;

use std::fs::File;
use std::io;
use std::ops::Range;
use std::path::Path;

pub(crate) use family::*;

/// Whether two paths lead to one file, through links of either kind.
pub(crate) fn same_file(first: &Path, second: &Path) -> bool {
    identity(first).is_some_and(|first| Some(first) == identity(second))
}

/// Whether two folders share their free space, as far as the system tells.
pub(crate) fn same_disk(first: &Path, second: &Path) -> bool {
    identity(first).map(|(device, _)| device) == identity(second).map(|(device, _)| device)
}

/// Makes the names in `folder` durable, where the file system has such a notion.
pub(crate) fn sync_folder(folder: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => Ok(()),
        result => result,
    }
}

/// What is about to happen to a part of a file.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Hint {
    /// It will be read soon.
    ReadSoon,
    /// It is complete, and can go to the disk now.
    WriteBack,
    /// It will never be read again, so its space can be freed.
    Discard,
}

#[cfg(target_os = "linux")]
pub(crate) use linux::*;
#[cfg(not(target_os = "linux"))]
pub(crate) use portable::*;

#[cfg(target_os = "linux")]
mod linux {
    use std::os::fd::AsRawFd;
    use std::path::PathBuf;

    use rustix::fs::{Advice, AtFlags, CWD, FallocateFlags, Mode, OFlags};

    use super::{File, Hint, Path, Range, io};

    /// A file in `folder` that has no name until [`link`] gives it one; `None` where that cannot be done.
    pub fn create_unnamed(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::openat(CWD, folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        descriptor_path(&file).exists().then_some(file)
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, descriptor_path(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }

    /// Hints affect only speed and space, so a refusal is ignored.
    pub fn hint(file: &File, bytes: Range<u64>, hint: Hint) {
        let Some(length) = std::num::NonZero::new(bytes.end.saturating_sub(bytes.start)) else { return };
        match hint {
            Hint::ReadSoon => _ = rustix::fs::fadvise(file, bytes.start, Some(length), Advice::WillNeed),
            // SAFETY: the call takes no pointer, and the descriptor is open.
            Hint::WriteBack => unsafe {
                libc::sync_file_range(
                    file.as_raw_fd(),
                    bytes.start as _,
                    length.get() as _,
                    libc::SYNC_FILE_RANGE_WRITE,
                );
            },
            Hint::Discard => {
                let flags = FallocateFlags::PUNCH_HOLE | FallocateFlags::KEEP_SIZE;
                _ = rustix::fs::fallocate(file, flags, bytes.start, length.get());
            }
        }
    }

    fn descriptor_path(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod portable {
    use super::{File, Hint, Path, Range, io};

    pub fn create_unnamed(_folder: &Path) -> Option<File> {
        None
    }

    pub fn link(_file: &File, _path: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn hint(_file: &File, _bytes: Range<u64>, _hint: Hint) {}
}
