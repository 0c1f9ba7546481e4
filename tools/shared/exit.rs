//! From a command's result to its message and exit status.

use std::io::ErrorKind::BrokenPipe;
use std::io::{self, Write};

use super::signals::{INTERRUPTED, Watched};
use super::text::printable;
use crate::Error;

/// Why a command ends without its result.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Library(#[from] Error),
    #[error("standard output: {0}")]
    Stdout(#[from] io::Error),
}

/// The exit status, or why there is no result.
pub type Outcome = Result<u8, Failure>;

pub fn status(failure: Failure) -> u8 {
    let status = match &failure {
        // The reader has all that it wants.
        Failure::Stdout(source) | Failure::Library(Error::Io { source, .. }) if source.kind() == BrokenPipe => {
            return 0;
        }
        Failure::Library(Error::Options(_)) => 2,
        Failure::Library(Error::Interrupted) => INTERRUPTED,
        _ => 1,
    };
    tell(&format!("error: {failure}"));
    status
}

/// Writes one line to standard error, which may be closed.
pub fn tell(line: &str) {
    let _ = writeln!(Watched(io::stderr()), "{}", printable(line));
}
