//! From the library's errors to Python's exceptions.

use std::io::{self, ErrorKind};

use mme::Error;
use pyo3::exceptions::{PyKeyboardInterrupt, PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pub fn exception(error: Error) -> PyErr {
    let (kind, message) = (error.kind(), error.to_string());
    match error {
        // Given the number, Python picks the subclass.
        Error::Io { path, source, .. } if source.raw_os_error().is_some() => {
            PyOSError::new_err((source.raw_os_error(), kind.to_string(), path.into_os_string()))
        }
        Error::Input { .. } | Error::GraphFile { .. } | Error::Options(_) => PyValueError::new_err(message),
        Error::Interrupted => PyKeyboardInterrupt::new_err(()),
        Error::Refused(_) if kind == ErrorKind::Other => PyRuntimeError::new_err(message),
        _ => io::Error::new(kind, message).into(),
    }
}
