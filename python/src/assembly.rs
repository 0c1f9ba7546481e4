//! What the Spark job needs on its driver and its executors.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Mutex;

use mme::assemble::{self, Chunk, Ticket, Written};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyCapsule;

use crate::errors::exception;
use crate::settings::parsed;
use crate::stream::stream;
use crate::values::numbers;
use crate::watch::lock;

/// The fields of a [`Ticket`], which Python can send to an executor.
type Fields = (OsString, String, Option<String>);

/// The keys of the first two columns of an Arrow stream.
#[pyfunction]
pub fn label_keys(capsule: &Bound<PyCapsule>, labels: Option<&str>) -> PyResult<[Vec<Vec<u8>>; 2]> {
    let (labels, mut keys) = (parsed("labels", labels.unwrap_or("text"))?, [Vec::new(), Vec::new()]);
    for batch in stream(capsule)? {
        let batch = batch.map_err(|error| PyValueError::new_err(error.to_string()))?;
        for (column, keys) in keys.iter_mut().enumerate() {
            keys.extend(assemble::label_keys(&batch, column, labels).map_err(exception)?);
        }
    }
    Ok(keys)
}

#[pyclass(frozen)]
pub struct Plan(assemble::Plan);

#[pymethods]
impl Plan {
    #[new]
    fn new(kind: &str, classes: Vec<(usize, u64, u64)>, text_bytes: Option<u64>, sizes: [u64; 2]) -> PyResult<Self> {
        assemble::Plan::new(parsed("kind", kind)?, classes, text_bytes, sizes).map(Self).map_err(exception)
    }

    #[getter]
    fn file_bytes(&self) -> u64 {
        self.0.file_bytes()
    }

    #[getter]
    fn lists_start(&self) -> u64 {
        self.0.lists_start()
    }

    #[getter]
    fn bounds(&self) -> Vec<u64> {
        self.0.bounds().to_vec()
    }

    /// Both hold `u32`. Returns the bytes, and the range of the offsets at which they can start.
    fn pack_arcs(&self, tails: &[u8], heads: &[u8]) -> PyResult<(Vec<u8>, u64, u64)> {
        let (bytes, starts) = self.0.pack_arcs(&numbers(tails), &numbers(heads)).map_err(exception)?;
        Ok((bytes, starts.start, starts.end))
    }

    /// `labels` holds `u64`.
    fn pack_numbers(&self, first: u64, labels: &[u8]) -> Chunk {
        self.0.pack_numbers(first, numbers(labels).iter().copied())
    }

    fn pack_keys(&self, first: u64, text_before: u64, keys: Vec<PyBackedBytes>) -> PyResult<Vec<Chunk>> {
        self.0.pack_keys(first, text_before, &keys).map_err(exception)
    }

    /// Takes the chunks one at a time, so that a part is held only once.
    fn write_part(&self, ticket: Fields, part: usize, chunks: &Bound<PyAny>) -> PyResult<Written> {
        let ((location, upload, region), mut failure) = (ticket, None);
        let chunks = chunks
            .try_iter()?
            .map_while(|chunk| chunk.and_then(|chunk| chunk.extract()).map_err(|error| failure = Some(error)).ok());
        let written = Ticket { location: location.into(), upload, region }.write_part(&self.0, part, chunks);
        failure.map_or_else(|| written.map_err(exception), Err)
    }
}

/// `None` once it is closed.
#[pyclass(frozen)]
pub struct Destination(Mutex<Option<assemble::Destination>>);

impl Destination {
    fn with<T>(&self, work: impl FnOnce(&assemble::Destination) -> T) -> PyResult<T> {
        lock(&self.0).as_ref().map(work).ok_or_else(closed)
    }
}

fn closed() -> PyErr {
    PyValueError::new_err("the destination is closed")
}

#[pymethods]
impl Destination {
    #[new]
    fn new(py: Python, location: PathBuf, force: bool, inputs: Vec<PathBuf>) -> PyResult<Self> {
        let destination = py.detach(|| assemble::Destination::begin(&location, force, &inputs)).map_err(exception)?;
        Ok(Self(Some(destination).into()))
    }

    #[getter]
    fn ticket(&self) -> PyResult<Fields> {
        let Ticket { location, upload, region } = self.with(|destination| destination.ticket().clone())?;
        Ok((location.into(), upload, region))
    }

    #[getter]
    fn least_part(&self) -> PyResult<u64> {
        self.with(assemble::Destination::least_part)
    }

    fn check_room(&self, plan: &Plan) -> PyResult<()> {
        self.with(|destination| destination.check_room(&plan.0))?.map_err(exception)
    }

    fn commit(&self, py: Python, plan: &Plan, first: Vec<Chunk>, later: Vec<Written>) -> PyResult<()> {
        let destination = lock(&self.0).take().ok_or_else(closed)?;
        py.detach(|| destination.commit(&plan.0, first, later)).map_err(exception)
    }

    /// Removes all that was written, unless it has been committed.
    fn close(&self, py: Python) {
        let destination = lock(&self.0).take();
        py.detach(|| drop(destination));
    }
}
