//! File operations that differ between systems.

use std::fs::{File, Metadata};
use std::io;
use std::ops::Range;
#[cfg(unix)]
use std::os::unix::fs::{FileTypeExt, MetadataExt, fchown};
use std::path::Path;

/// Whether two paths lead to one file, through links of either kind.
pub(crate) fn same_file(first: &Path, second: &Path) -> bool {
    if cfg!(unix) {
        return same_identity(first.metadata(), second.metadata());
    }
    first.canonicalize().is_ok_and(|first| second.canonicalize().is_ok_and(|second| first == second))
}

/// Whether both are of one file, where the system tells.
pub(crate) fn same_identity(first: io::Result<Metadata>, second: io::Result<Metadata>) -> bool {
    identity(first).is_some_and(|first| Some(first) == identity(second))
}

/// Whether two folders share their free space, as far as the system tells.
pub(crate) fn same_disk(first: &Path, second: &Path) -> bool {
    let [first, second] = [first, second].map(|folder| identity(folder.metadata()).map(|(device, _)| device));
    first == second
}

/// The device, and the file on it.
fn identity(metadata: io::Result<Metadata>) -> Option<(u64, u64)> {
    #[cfg(unix)]
    return metadata.ok().map(|metadata| (metadata.dev(), metadata.ino()));
    #[cfg(not(unix))]
    metadata.ok().and(None)
}

/// Gives `file` the owner, the group and the permissions of the `old` one, as far as this user may.
pub(crate) fn inherit(file: &File, old: &Metadata) {
    #[cfg(unix)]
    let _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
    // Some file systems have no permissions to set.
    let _ = file.set_permissions(old.permissions());
}

/// False if `folder` is sticky, as `/tmp` is, and neither it nor the `old` file in it is this user's.
pub(crate) fn may_replace(old: &Metadata, folder: &Path) -> bool {
    #[cfg(unix)]
    {
        const STICKY: u32 = 0o1000;
        let user = rustix::process::geteuid().as_raw();
        folder
            .metadata()
            .ok()
            .is_none_or(|folder| folder.mode() & STICKY == 0 || [0, old.uid(), folder.uid()].contains(&user))
    }
    #[cfg(not(unix))]
    {
        let _ = (old, folder);
        true
    }
}

/// The descriptor that `path` names, as `/dev/fd/3` does. Opening the path anew would lose its position and whether it
/// appends. That of another process cannot be shared, so it is opened to append.
pub(crate) fn open_descriptor(path: &Path) -> Option<io::Result<File>> {
    #[cfg(unix)]
    {
        let number: i32 = path.file_name()?.to_str()?.parse().ok()?;
        let duplicate = || {
            // SAFETY: the call takes no pointer and fails on a number that is not open. Nothing else owns its result.
            let file = unsafe {
                match libc::fcntl(number, libc::F_DUPFD_CLOEXEC, 0) {
                    -1 => return Err(io::Error::last_os_error()),
                    copy => <File as std::os::fd::FromRawFd>::from_raw_fd(copy),
                }
            };
            // Where the caller has opened none, the number may be that of a socket that this process keeps for itself.
            // SAFETY: as above.
            let is_inherited = unsafe { libc::fcntl(number, libc::F_GETFD) } & libc::FD_CLOEXEC == 0;
            if !is_inherited && file.metadata()?.file_type().is_socket() {
                return Err(io::Error::from_raw_os_error(libc::EBADF));
            }
            let is_writable =
                rustix::fs::fcntl_getfl(&file)?.intersects(rustix::fs::OFlags::WRONLY | rustix::fs::OFlags::RDWR);
            if is_writable { Ok(file) } else { Err(io::Error::other("this descriptor is open only for reading")) }
        };
        let folder = path.parent()?.canonicalize().ok()?;
        let is_folder = |own: &&str| Path::new(own).canonicalize().is_ok_and(|own| own == folder);
        if ["/dev/fd", "/proc/thread-self/fd"].iter().any(is_folder) {
            return Some(duplicate());
        }
        (folder.starts_with("/proc") && folder.ends_with("fd")).then(|| File::options().append(true).open(path))
    }
    #[cfg(not(unix))]
    {
        let _ = path;
        None
    }
}

/// Standard output or standard error, if `path` leads to it. Opening the path anew would lose the stream's position.
pub(crate) fn standard_stream(path: &Path) -> Option<File> {
    #[cfg(unix)]
    {
        use std::os::fd::AsFd;
        let (stdout, stderr) = (io::stdout(), io::stderr());
        let streams = [("/dev/stdout", stdout.as_fd()), ("/dev/stderr", stderr.as_fd())];
        let (_, stream) = streams.into_iter().find(|(name, _)| same_file(path, name.as_ref()))?;
        stream.try_clone_to_owned().ok().map(File::from)
    }
    #[cfg(not(unix))]
    {
        let _ = path;
        None
    }
}

/// Whether `writer` can write over what goes through `other`: they are open on one file, each at a position of its own,
/// and `writer` does not append.
#[cfg(unix)]
pub(crate) fn writes_over(writer: impl std::os::fd::AsFd, other: &File) -> bool {
    use rustix::fs::{OFlags, fcntl_getfl, fcntl_setfl};
    let check = || -> io::Result<bool> {
        let (writer, flags) = (File::from(writer.as_fd().try_clone_to_owned()?), fcntl_getfl(&writer)?);
        let is_one_file = other.metadata()?.is_file() && same_identity(writer.metadata(), other.metadata());
        if !is_one_file || flags.contains(OFlags::APPEND) {
            return Ok(false);
        }
        // Descriptors that share a position share their flags, and this one means nothing for a regular file.
        let before = fcntl_getfl(other)?;
        fcntl_setfl(&writer, flags ^ OFlags::NONBLOCK)?;
        let after = fcntl_getfl(other);
        fcntl_setfl(&writer, flags)?;
        Ok(before == after?)
    };
    check().unwrap_or(false)
}

#[cfg(not(unix))]
pub(crate) fn writes_over<T>(_writer: T, _other: &File) -> bool {
    false
}

/// Makes the names in `folder` durable, where the file system has such a notion.
pub(crate) fn sync_folder(folder: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => Ok(()),
        result => result,
    }
}

/// The bytes that an ordinary user may still write to the file system of `folder`, where the system tells.
pub(crate) fn free_bytes(folder: &Path) -> Option<u64> {
    #[cfg(unix)]
    {
        let counts = rustix::fs::statvfs(folder).ok().filter(|counts| counts.f_blocks > 0)?;
        Some(counts.f_bavail.saturating_mul(counts.f_frsize))
    }
    #[cfg(not(unix))]
    {
        let _ = folder;
        None
    }
}

pub(crate) fn read_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<usize> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::read_at(file, bytes, offset);
    #[cfg(windows)]
    return std::os::windows::fs::FileExt::seek_read(file, bytes, offset);
}

pub(crate) fn write_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<usize> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::write_at(file, bytes, offset);
    #[cfg(windows)]
    return std::os::windows::fs::FileExt::seek_write(file, bytes, offset);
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

/// A file that lives in memory, where the system has such files.
pub(crate) fn in_memory() -> Option<File> {
    #[cfg(target_os = "linux")]
    return rustix::fs::memfd_create("mme", rustix::fs::MemfdFlags::CLOEXEC).ok().map(File::from);
    #[cfg(not(target_os = "linux"))]
    None
}
