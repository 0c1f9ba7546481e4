//! Bytes to be read once, where they came from, and the errors that reading them can give.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use crate::error::{Error, Result};
use crate::input::base::job::Job;

/// Enough for every signature; that of tar lies deepest.
const START_BYTES: u64 = 512;
const COMPRESSED_EXTENSIONS: [&str; 6] = ["gz", "bgz", "zst", "zstd", "bz2", "xz"];

pub(crate) type Source<'a> = Box<dyn Read + Send + 'a>;
pub(crate) type Visit<'v> = dyn FnMut(Stream) -> Result<()> + 'v;

#[derive(Clone)]
pub(crate) struct Origin {
    /// The input, followed by the member of each folder or archive.
    pub name: String,
    pub containers: Vec<&'static str>,
    /// What was a close call in choosing this member.
    pub notes: Vec<String>,
}

impl Origin {
    pub fn new(name: String) -> Self {
        Self { name, containers: Vec::new(), notes: Vec::new() }
    }
}

/// A zip file whose members make one document.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Package {
    Workbook,
    SparseMatrix,
}

/// Bytes to be read once, of which the first can be looked at.
pub(crate) struct Stream<'a> {
    pub origin: Origin,
    pub package: Option<Package>,
    start: Vec<u8>,
    rest: Source<'a>,
    /// The same bytes, if they are a regular file.
    file: Option<File>,
}

impl<'a> Stream<'a> {
    pub fn open(path: &Path, origin: Origin, job: &'a Job) -> Result<Self> {
        if path == "-" {
            return Self::new(origin, Box::new(job.metered(io::stdin())));
        }
        let source = File::open(path).map_err(Error::io(path))?;
        let file = path.is_file().then(|| source.try_clone()).transpose().map_err(Error::io(path))?;
        Ok(Self { file, ..Self::new(origin, Box::new(job.metered(source)))? })
    }

    pub fn new(origin: Origin, mut rest: Source<'a>) -> Result<Self> {
        let mut start = Vec::new();
        rest.by_ref()
            .take(START_BYTES)
            .read_to_end(&mut start)
            .map_err(|error| read_error(&origin.name, None, error))?;
        Ok(Self { origin, package: None, start, rest, file: None })
    }

    /// It can be read only as a file.
    pub fn of_package(origin: Origin, package: Package, file: File) -> Self {
        Self { origin, package: Some(package), start: Vec::new(), rest: Box::new(io::empty()), file: Some(file) }
    }

    pub fn start(&self) -> &[u8] {
        &self.start
    }

    /// The extension of the name, in lower case and without those of compression.
    pub fn extension(&self) -> String {
        plain_name(&self.origin.name).rsplit_once('.').map(|(_, extension)| extension.to_owned()).unwrap_or_default()
    }

    /// Drops some of the bytes that can be looked at, such as a byte-order mark.
    pub fn without_first(mut self, bytes: usize) -> Self {
        self.start.drain(..bytes);
        self
    }

    pub fn into_source(self) -> Source<'a> {
        Box::new(Cursor::new(self.start).chain(self.rest))
    }

    /// For formats that are not read from start to end.
    pub fn into_file(mut self, job: &Job) -> Result<File> {
        let name = self.origin.name.clone();
        let failed = |error| read_error(&name, None, error);
        let mut file = match self.file.take() {
            Some(file) => file,
            None => {
                let file = job.spill_file()?;
                job.spill(self.into_source(), &file, failed)?;
                file
            }
        };
        file.rewind().map_err(failed)?;
        Ok(file)
    }
}

/// The last part of `path`, in lower case and without the extensions of compression.
pub(crate) fn plain_name(path: &str) -> String {
    let mut name = path.rsplit(['/', '\\']).next().unwrap_or(path).to_lowercase();
    while let Some((stem, _)) = name.rsplit_once('.').filter(|(_, last)| COMPRESSED_EXTENSIONS.contains(last)) {
        name.truncate(stem.len());
    }
    name
}

/// Tells a failure of the system from a fault in the data, which decoders report through the same type.
pub(crate) fn read_error(name: &str, line: Option<u64>, error: io::Error) -> Error {
    let problem = match error.kind() {
        _ if error.raw_os_error().is_some() => return Error::Io { path: name.into(), source: error },
        io::ErrorKind::Other if error.get_ref().is_some_and(|cause| cause.is::<Advice>()) => error.to_string(),
        io::ErrorKind::Unsupported => format!("this file cannot be read ({error}); unpack it first"),
        _ => format!("the file is cut short or damaged ({error}); download or copy it again"),
    };
    Error::Input { file: name.into(), line, problem }
}

pub(crate) fn refusal(name: &str, problem: impl Into<String>) -> Error {
    Error::Input { file: name.into(), line: None, problem: problem.into() }
}

pub(crate) fn damaged(name: &str, cause: impl Display) -> Error {
    refusal(name, format!("the file is cut short or damaged ({cause}); download or export it again"))
}

/// Runs a decoder of another crate that trusts some lengths in the file, and panics if they are wrong.
pub(crate) fn guard_decoder<T>(name: &str, decode: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(decode)).unwrap_or_else(|_| Err(damaged(name, "its parts do not agree")))
}

/// A fault in the data that already comes with its remedy.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Advice(pub String);
