//! An open graph, and its oracles for algorithms that are written in Python.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use mme::{Counted, Kind, ListOracle, MatrixOracle, Options, Queries, Report};
use pyo3::exceptions::{PyIndexError, PyKeyError, PyOSError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};

use crate::errors::exception;
use crate::labels::{Column, Decoder, SavedDecoder};
use crate::settings::duration;
use crate::values::{Dict, dict};
use crate::watch::{Watch, lock};

/// The location, whether it is read anonymously, and the folder for its cache.
type Origin<Location = OsString> = (Location, bool, Option<PathBuf>);

#[pyclass(frozen, module = "mme._native")]
pub struct Graph {
    /// The clone that made the last run, and the queries since its start. Lock it only with the GIL, which a fork holds too.
    latest: Mutex<(Arc<mme::Graph>, [u64; 3])>,
    pub decoder: Decoder,
    /// `None` if it has no file to open again.
    origin: Option<Origin>,
    process: u32,
}

impl Graph {
    pub fn new(graph: mme::Graph, decoder: Decoder) -> Self {
        Self { latest: (graph.into(), [0; 3]).into(), decoder, origin: None, process: std::process::id() }
    }

    fn about(&self) -> Arc<mme::Graph> {
        Arc::clone(&lock(&self.latest).0)
    }

    /// The graph, to read from. A forked process lacks the threads of a remote one, which may have held its locks.
    pub fn file(&self) -> PyResult<Arc<mme::Graph>> {
        let (graph, problem) =
            (self.about(), "this graph was opened before the process forked; open it again in this process");
        if graph.traffic().is_some() && self.process != std::process::id() {
            return Err(PyOSError::new_err(format!("{}: {problem}", graph.name().display())));
        }
        Ok(graph)
    }

    /// Runs on a clone, so that threads do not wait for each other, and then lets `gather` read more. `size` is as for
    /// [`Watch::run`].
    pub fn run<T: Send>(
        &self,
        (py, watch, size): (Python, &Watch, u64),
        options: &Options,
        gather: impl FnOnce(&mme::Graph, &Report) -> mme::Result<T> + Send,
    ) -> PyResult<(Report, T)> {
        let mut graph = mme::Graph::clone(&*self.file()?);
        let outcome = watch.run(py, size, || {
            let report = mme::run(&mut graph, options)?;
            gather(&graph, &report).map(|gathered| (report, gathered))
        });
        let queries = outcome.as_ref().map_or([0; 3], |(report, _)| counts(report.estimate.queries));
        *lock(&self.latest) = (graph.into(), queries);
        outcome
    }

    fn checked(&self, id: i64) -> PyResult<u32> {
        let count = ListOracle::vertex_count(&*self.about());
        let problem = || format!("there is no vertex with the id {id}; ids are in range({count})");
        u32::try_from(id).ok().filter(|&id| id < count).ok_or_else(|| PyIndexError::new_err(problem()))
    }

    /// Counts what `question` asks. An answer from a page that is damaged, or did not come, is an exception.
    fn ask<T: Send>(&self, py: Python, question: impl FnOnce(&Counted<mme::Graph>) -> T + Send) -> PyResult<T> {
        let graph = self.file()?;
        let counted = Counted::new(&*graph);
        let answer = py.detach(|| question(&counted));
        lock(&self.latest).1.iter_mut().zip(counts(counted.queries())).for_each(|(total, more)| *total += more);
        graph.intact().map(|()| answer).map_err(exception)
    }
}

pub fn counts(queries: Queries) -> [u64; 3] {
    [queries.degree, queries.neighbor, queries.matrix]
}

#[pymethods]
impl Graph {
    /// What never changes.
    fn facts<'py>(&self, py: Python<'py>) -> PyResult<Dict<'py>> {
        let graph = &*self.about();
        Ok(dict!(py,
            name: graph.name().as_os_str(), kind: graph.kind().to_string(), vertices: graph.vertices(), edges: graph.edges(),
            vertex_count: ListOracle::vertex_count(graph), bipartition: ListOracle::bipartition(graph),
            pages_total: graph.pages_total(),
        ))
    }

    /// The pages touched, and the queries.
    fn counts(&self) -> (u64, [u64; 3]) {
        let (graph, queries) = &*lock(&self.latest);
        (graph.pages_touched(), *queries)
    }

    fn degree(&self, py: Python, vertex: i64) -> PyResult<u32> {
        self.checked(vertex).and_then(|vertex| self.ask(py, |oracle| oracle.degree(vertex)))
    }

    fn neighbor(&self, py: Python, vertex: i64, index: i64) -> PyResult<u32> {
        let vertex = self.checked(vertex)?;
        let found = self.ask(py, |oracle| oracle.neighbor(vertex, u32::try_from(index).ok()?))?;
        found.ok_or_else(|| PyIndexError::new_err(format!("the list of vertex {vertex} has no entry {index}")))
    }

    fn neighbors(&self, py: Python, vertex: i64) -> PyResult<Vec<u32>> {
        self.checked(vertex).and_then(|vertex| self.ask(py, |oracle| oracle.neighbors(vertex)))
    }

    fn has_edge(&self, py: Python, row: i64, column: i64) -> PyResult<bool> {
        let (row, column) = (self.checked(row)?, self.checked(column)?);
        self.ask(py, |oracle| oracle.has_edge(row, column))
    }

    fn label<'py>(&self, py: Python<'py>, vertex: i64) -> PyResult<Bound<'py, PyAny>> {
        let (id, graph, mut column) = (self.checked(vertex)?, self.file()?, Column::default());
        py.detach(|| graph.label(id).map(|label| column.push(graph.side(id), label))).map_err(exception)?;
        self.decoder.values(py, &column)?.get_item(0)
    }

    /// With no `side`, the label must stand on only one.
    fn id(&self, label: &Bound<PyAny>, side: Option<usize>) -> PyResult<u32> {
        let sides = if self.about().kind() != Kind::Undirected { 0..2 } else { 0..1 };
        if side.is_some_and(|side| !sides.contains(&side)) {
            return Err(PyValueError::new_err("side must be 0, or 1 in a graph with two sides"));
        }
        let (graph, encoded) = (self.file()?, self.decoder.encode(label)?);
        let sides = sides.filter(|&each| side.is_none_or(|side| side == each));
        let ids = sides.filter_map(|side| graph.id(side, encoded.label()).transpose());
        match label.py().detach(|| ids.collect::<mme::Result<Vec<_>>>()).map_err(exception)?[..] {
            [] => Err(PyKeyError::new_err((label.clone().unbind(),))),
            [id] => Ok(id),
            _ => Err(PyValueError::new_err(format!("{} stands on both sides; give side=0 or side=1", label.repr()?))),
        }
    }

    /// A graph file is pickled as its location, and any other graph as its bytes.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let graph = self.about();
        let bytes = PyBytes::new(py, if self.origin.is_none() { graph.bytes() } else { &[] });
        let saved = (self.origin.clone(), bytes, graph.fingerprint(), self.decoder.save(py));
        (py.import("mme._native")?.getattr("restore")?, (saved,)).into_pyobject(py)
    }
}

#[pyfunction]
pub fn open(py: Python, origin: Origin<PathBuf>, timeout: Option<f64>, watch: Watch) -> PyResult<Graph> {
    let ((location, anonymous, temp_dir), mut options) = (origin, mme::OpenOptions::default());
    (options.anonymous, options.temp_dir) = (anonymous, temp_dir);
    (options.timeout, options.monitor) = (duration(timeout)?, watch.monitor.clone());
    // Only a server can make it long.
    let size = if location.is_file() { 0 } else { u64::MAX };
    let graph = watch.run(py, size, || mme::Graph::open_with(&location, &options))?;
    let location = if graph.traffic().is_some() { location } else { std::path::absolute(location)? };
    Ok(Graph { origin: Some((location.into(), anonymous, options.temp_dir)), ..Graph::new(graph, Decoder::PLAIN) })
}

#[pyfunction]
pub fn restore(py: Python, saved: (Option<Origin>, Bound<PyBytes>, [u64; 3], SavedDecoder)) -> PyResult<Graph> {
    let (origin, bytes, fingerprint, decoder) = saved;
    let graph = match origin {
        Some((location, anonymous, temp_dir)) => {
            open(py, (location.into(), anonymous, temp_dir), None, Watch::new(None))?
        }
        None => {
            Graph::new(mme::Graph::from_bytes(bytes.as_bytes()).map_err(exception)?, Decoder::restore(py, decoder)?)
        }
    };
    if graph.about().fingerprint() != fingerprint {
        let problem = "the file holds another graph than the one that was pickled; open it anew";
        return Err(PyValueError::new_err(format!("{}: {problem}", graph.about().name().display())));
    }
    Ok(graph)
}
