//! From a command's result to its message and exit status.

use std::io::{self, Write};
use std::process::ExitCode;

use mme::Error;

use super::signals::Watched;
use super::text::printable;

pub const INTERRUPTED: u8 = 130;

/// Why a command ends without its result.
#[derive(Debug)]
pub enum Failure {
    Library(Error),
    Stdout(io::Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Stdout(error)
    }
}

pub fn status(result: Result<ExitCode, Failure>) -> ExitCode {
    let (message, status) = match result {
        Ok(status) => return status,
        // The reader has all that it wants.
        Err(Failure::Stdout(source) | Failure::Library(Error::Io { source, .. }))
            if source.kind() == io::ErrorKind::BrokenPipe =>
        {
            return ExitCode::SUCCESS;
        }
        Err(Failure::Stdout(error)) => (format!("standard output: {error}"), 1),
        Err(Failure::Library(error @ Error::Options(_))) => (error.to_string(), 2),
        Err(Failure::Library(error @ Error::Interrupted)) => (error.to_string(), INTERRUPTED),
        Err(Failure::Library(error)) => (error.to_string(), 1),
    };
    tell(&format!("error: {message}"));
    ExitCode::from(status)
}

/// Writes one line to standard error, which may be closed.
pub fn tell(line: &str) {
    let _ = writeln!(Watched(io::stderr()), "{}", printable(line));
}
