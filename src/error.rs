//! The library's one error type.

use std::io::ErrorKind::{AlreadyExists, OutOfMemory, StorageFull};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::location;

/// The result of anything here that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation failed. The message names the place and the remedy; its wording is not stable.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system or a server refused to read or write a file.
    #[error("{}: {source}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// An input file is malformed, or is not what it was taken for.
    #[error("{file}{}: {problem}", line.map(|line| format!(", line {line}")).unwrap_or_default())]
    #[non_exhaustive]
    Input {
        /// The name of the input.
        file: String,
        /// The line, from 1, if the fault has one.
        line: Option<u64>,
        /// What is wrong and what to do about it.
        problem: String,
    },
    /// A graph file is damaged, too new, or no graph file at all.
    #[error("{}: {problem}", path.display())]
    #[non_exhaustive]
    GraphFile {
        /// The file.
        path: PathBuf,
        /// What is wrong and what to do about it.
        problem: String,
    },
    /// An option is out of range or contradicts another.
    #[error("{0}")]
    Options(String),
    /// The work would pass a limit, or would destroy something. [`kind`](Self::kind) tells which.
    #[error("{}", untagged(.0).0)]
    Refused(String),
    /// [`Monitor::interrupt`](crate::Monitor::interrupt) ended work that has no partial result.
    #[error("interrupted")]
    Interrupted,
}

// A refusal holds only text, so its kind is a tag at the end, where no name of the user's can stand.
const MEMORY_TAG: &str = " [memory]";
const SPACE_TAG: &str = " [disk]";
const OVERWRITE_TAG: &str = " [exists]";

fn untagged(text: &str) -> (&str, ErrorKind) {
    let tags = [(OutOfMemory, MEMORY_TAG), (StorageFull, SPACE_TAG), (AlreadyExists, OVERWRITE_TAG)];
    tags.iter().find_map(|&(kind, tag)| Some((text.strip_suffix(tag)?, kind))).unwrap_or((text, ErrorKind::Other))
}

impl Error {
    /// What went wrong, for a program to act on.
    ///
    /// A refusal is `OutOfMemory`, `StorageFull`, `AlreadyExists` if it would overwrite a file, or `Other`. A bad file is
    /// `InvalidData`, and a bad option `InvalidInput`.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Io { source, .. } => source.kind(),
            Self::Input { .. } | Self::GraphFile { .. } => ErrorKind::InvalidData,
            Self::Options(_) => ErrorKind::InvalidInput,
            Self::Refused(text) => untagged(text).1,
            Self::Interrupted => ErrorKind::Interrupted,
        }
    }

    pub(crate) fn out_of_memory(problem: String) -> Self {
        Self::Refused(problem + MEMORY_TAG)
    }

    pub(crate) fn out_of_space(path: &Path, problem: &str) -> Self {
        Self::Refused(format!("{}: not enough space: {problem}{SPACE_TAG}", path.display()))
    }

    pub(crate) fn would_overwrite(path: &Path, problem: &str) -> Self {
        Self::Refused(format!("{}: {problem}{OVERWRITE_TAG}", path.display()))
    }

    /// For `map_err`: attaches `path` to a system error.
    pub(crate) fn io(path: &Path) -> impl Fn(io::Error) -> Self {
        |source| Self::Io { path: location::shown(path), source }
    }
}
