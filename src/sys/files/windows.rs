//! Files on Windows. `unix.rs` says what each function is for.

use std::fs::{File, Metadata};
use std::io;
use std::os::windows::fs::FileExt;
use std::path::Path;

pub(super) fn identity(path: &Path) -> Option<(u64, u64)> {
    // Opening a named pipe would take its one connection.
    let is_pipe = path.to_string_lossy().starts_with(r"\\.\");
    let handle = (!is_pipe).then(|| winapi_util::Handle::from_path_any(path))?.ok()?;
    let about = winapi_util::file::information(handle).ok()?;
    Some((about.volume_serial_number(), about.file_index()))
}

pub(crate) fn free_bytes(folder: &Path) -> Option<u64> {
    fs4::available_space(folder).ok()
}

pub(crate) fn inherit(file: &File, old: &Metadata) {
    let _ = file.set_permissions(old.permissions());
}

pub(crate) fn read_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<usize> {
    file.seek_read(bytes, offset)
}

pub(crate) fn write_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<usize> {
    file.seek_write(bytes, offset)
}

// No folder is sticky, and no path names an open file, so the rest never apply.

pub(crate) fn may_replace(_: &Metadata, _: &Path) -> bool {
    true
}

pub(crate) fn open_descriptor(_: &Path) -> Option<io::Result<File>> {
    None
}

pub(crate) fn standard_stream(_: &Path) -> Option<File> {
    None
}

pub(crate) fn same_identity(_: io::Result<Metadata>, _: io::Result<Metadata>) -> bool {
    false
}

pub(crate) fn writes_over<T>(_: T, _: &File) -> bool {
    false
}
