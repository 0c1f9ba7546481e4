//! Writing a result without harming an input or leaving half a file.

mod hidden;
mod staged;
mod storage;

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

pub use hidden::remove_unfinished_files;
pub(crate) use staged::Staged;
pub(crate) use storage::{Disk, RandomAccess, Storage, StoredFile};

use crate::error::{Error, Result};
use crate::sys::files;

/// A result file that replaces its path whole on [`commit`](Self::commit), and leaves nothing if it is dropped.
///
/// Writes are buffered. Devices, pipes and open descriptors, such as `/dev/stdout` and `/dev/fd/3`, are written directly.
///
/// ```
/// use std::io::Write;
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("matching.tsv");
/// let mut output = mme::OutputFile::create(&path, &[])?;
/// output.write_all(b"1\t2\n")?;
/// assert!(!path.exists());
/// output.commit()?;
/// assert_eq!(std::fs::read(&path)?, b"1\t2\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct OutputFile {
    path: PathBuf,
    writer: BufWriter<File>,
    staged: Option<Staged>,
}

impl OutputFile {
    /// Checks that `path` can be written and is none of `inputs`, under any name.
    pub fn create(path: impl AsRef<Path>, inputs: &[&Path]) -> Result<Self> {
        let path = path.as_ref();
        refuse_inputs(path, inputs)?;
        let open = || {
            if let Some(stream) = staged::links(path).find_map(|name| files::open_descriptor(&name)) {
                Ok((stream?, None))
            } else if let Some(stream) = files::standard_stream(path) {
                Ok((stream, None))
            } else if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
                Ok((File::options().write(true).open(path)?, None))
            } else {
                let staged = Staged::create(path)?;
                Ok((staged.file.try_clone()?, Some(staged)))
            }
        };
        let (file, staged) = open().map_err(Error::io(path))?;
        if files::writes_over(io::stdout(), &file) || files::writes_over(io::stderr(), &file) {
            let problem = "standard output or standard error is open on this file too, and would write over it; \
                           give each its own file, or redirect both with >>";
            return Err(Error::Refused(format!("{}: {problem}", path.display())));
        }
        Ok(Self { path: path.to_owned(), writer: BufWriter::with_capacity(1 << 16, file), staged })
    }

    /// Whether it is written straight to a terminal.
    pub fn is_terminal(&self) -> bool {
        self.writer.get_ref().is_terminal()
    }

    /// Whether committing both would lose one, because they lead to one file under any names.
    pub fn clashes_with(&self, other: &Self) -> bool {
        let replaces = |one: &Self, other: &Self| match (&one.staged, &other.staged) {
            (Some(one), Some(other)) => one.has_place_of(other),
            (Some(one), None) => one.takes(other.writer.get_ref()),
            (None, _) => files::writes_over(one.writer.get_ref(), other.writer.get_ref()),
        };
        replaces(self, other) || replaces(other, self)
    }

    /// Makes the content durable and gives it its name.
    pub fn commit(mut self) -> Result<()> {
        self.writer.flush().and_then(|()| self.staged.map_or(Ok(()), Staged::commit)).map_err(Error::io(&self.path))
    }
}

impl Write for OutputFile {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Fails if `output` is a regular file that one of `inputs` also leads to. The input `-` is standard input.
pub(crate) fn refuse_inputs(output: &Path, inputs: &[impl AsRef<Path>]) -> Result<()> {
    let is_output = |input: &&Path| files::same_file(output, if *input == "-" { "/dev/stdin".as_ref() } else { input });
    match inputs.iter().map(AsRef::as_ref).find(is_output) {
        Some(input) if output.is_file() => Err(overwrites_input(output, input)),
        _ => Ok(()),
    }
}

pub(crate) fn overwrites_input(output: &Path, input: &Path) -> Error {
    let remedy = "choose another name for the output";
    Error::would_overwrite(output, &format!("writing here would overwrite the input {}; {remedy}", input.display()))
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    fn written(path: &Path, content: &str) -> OutputFile {
        let mut output = OutputFile::create(path, &[]).unwrap();
        output.write_all(content.as_bytes()).unwrap();
        output.flush().unwrap();
        output
    }

    #[test]
    fn only_a_commit_replaces_the_old_file_and_it_keeps_links_and_permissions() {
        let folder = tempfile::tempdir().unwrap();
        let (path, link) = (folder.path().join("out"), folder.path().join("link"));
        symlink("out", &link).unwrap();
        written(&link, "old").commit().unwrap();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
        drop(written(&link, "dropped"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        written(&link, "new").commit().unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"new");
        assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o640);
        assert!(link.is_symlink());
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
    }

    #[test]
    fn an_input_is_refused_under_every_name() {
        let folder = tempfile::tempdir().unwrap();
        let [input, soft, hard] = ["input", "soft", "hard"].map(|name| folder.path().join(name));
        fs::write(&input, "1 2").unwrap();
        symlink(&input, &soft).unwrap();
        fs::hard_link(&input, &hard).unwrap();
        for output in [&input, &soft, &hard] {
            assert!(matches!(OutputFile::create(output, &[&input]), Err(Error::Refused(_))));
        }
    }

    #[test]
    fn a_path_that_cannot_be_a_file_fails_at_once() {
        let folder = tempfile::tempdir().unwrap();
        for name in [".", "missing/out", "missing/", &"long".repeat(100)] {
            assert!(matches!(OutputFile::create(folder.path().join(name), &[]), Err(Error::Io { .. })), "{name}");
        }
    }
}
