//! Files on Linux and macOS.

use std::fs::{File, Metadata};
use std::io;
use std::os::fd::{AsFd, FromRawFd};
use std::os::unix::fs::{FileExt, FileTypeExt, MetadataExt, fchown};
use std::path::Path;

use rustix::fs::{OFlags, fcntl_getfl, fcntl_setfl};

use super::same_file;

/// Whether both are of one file.
pub(crate) fn same_identity(first: io::Result<Metadata>, second: io::Result<Metadata>) -> bool {
    first.is_ok_and(|one| second.is_ok_and(|other| (one.dev(), one.ino()) == (other.dev(), other.ino())))
}

/// The device, and the file on it.
pub(super) fn identity(path: &Path) -> Option<(u64, u64)> {
    path.metadata().ok().map(|metadata| (metadata.dev(), metadata.ino()))
}

/// Gives `file` the owner, the group and the permissions of the `old` one, as far as this user may.
pub(crate) fn inherit(file: &File, old: &Metadata) {
    let _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
    // Some file systems have no permissions to set.
    let _ = file.set_permissions(old.permissions());
}

/// False if `folder` is sticky, as `/tmp` is, and neither it nor the `old` file in it is this user's.
pub(crate) fn may_replace(old: &Metadata, folder: &Path) -> bool {
    const STICKY: u32 = 0o1000;
    let user = rustix::process::geteuid().as_raw();
    let folder = folder.metadata().ok();
    folder.is_none_or(|folder| folder.mode() & STICKY == 0 || [0, old.uid(), folder.uid()].contains(&user))
}

/// The descriptor that `path` names, as `/dev/fd/3` does. Opening the path anew would lose its position and whether it
/// appends. That of another process cannot be shared, so it is opened to append.
pub(crate) fn open_descriptor(path: &Path) -> Option<io::Result<File>> {
    let number: i32 = path.file_name()?.to_str()?.parse().ok()?;
    let duplicate = || {
        // SAFETY: the call takes no pointer and fails on a number that is not open. Nothing else owns its result.
        let file = unsafe {
            match libc::fcntl(number, libc::F_DUPFD_CLOEXEC, 0) {
                -1 => return Err(io::Error::last_os_error()),
                copy => File::from_raw_fd(copy),
            }
        };
        // Where the caller has opened none, the number may be that of a socket that this process keeps for itself.
        // SAFETY: as above.
        let is_inherited = unsafe { libc::fcntl(number, libc::F_GETFD) } & libc::FD_CLOEXEC == 0;
        if !is_inherited && file.metadata()?.file_type().is_socket() {
            return Err(io::Error::from_raw_os_error(libc::EBADF));
        }
        let is_writable = fcntl_getfl(&file)?.intersects(OFlags::WRONLY | OFlags::RDWR);
        if is_writable { Ok(file) } else { Err(io::Error::other("this descriptor is open only for reading")) }
    };
    let folder = path.parent()?.canonicalize().ok()?;
    let is_folder = |own: &&str| Path::new(own).canonicalize().is_ok_and(|own| own == folder);
    if ["/dev/fd", "/proc/thread-self/fd"].iter().any(is_folder) {
        return Some(duplicate());
    }
    (folder.starts_with("/proc") && folder.ends_with("fd")).then(|| File::options().append(true).open(path))
}

/// Standard output or standard error, if `path` leads to it. Opening the path anew would lose the stream's position.
pub(crate) fn standard_stream(path: &Path) -> Option<File> {
    let (stdout, stderr) = (io::stdout(), io::stderr());
    let streams = [("/dev/stdout", stdout.as_fd()), ("/dev/stderr", stderr.as_fd())];
    let (_, stream) = streams.into_iter().find(|(name, _)| same_file(path, name.as_ref()))?;
    stream.try_clone_to_owned().ok().map(File::from)
}

/// Whether `writer` can write over what goes through `other`: they are open on one file, each at a position of its own,
/// and `writer` does not append.
pub(crate) fn writes_over(writer: impl AsFd, other: &File) -> bool {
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

/// The bytes that an ordinary user may still write to the file system of `folder`, where the system tells.
pub(crate) fn free_bytes(folder: &Path) -> Option<u64> {
    let counts = rustix::fs::statvfs(folder).ok().filter(|counts| counts.f_blocks > 0)?;
    Some(counts.f_bavail.saturating_mul(counts.f_frsize))
}

pub(crate) fn read_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<usize> {
    file.read_at(bytes, offset)
}

pub(crate) fn write_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<usize> {
    file.write_at(bytes, offset)
}
