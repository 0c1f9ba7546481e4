//! Making graphs, in memory and in files.

use std::borrow::Cow;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Mutex;
use std::time::Instant;

use bytemuck::Pod;
use mme::{Conversion, Kind, ListOracle, MatrixOracle, Options, Report};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::answers;
use crate::commands::convert::{reading, summary};
use crate::estimates::{self, Estimated};
use crate::labels::{Decoder, Encoder, Type};
use crate::oracle::{Counts, counts};
use crate::pieces::{Account, feed};
use crate::settings::{Converting, Running, duration};
use crate::watch::{Watch, lock};

const PLAIN: Decoder = Decoder::Typed([Type::Plain; 2]);

/// The summary as JSON, and the notes.
type Converted = (String, Vec<String>);

#[pyclass(frozen)]
pub struct Graph {
    /// A run counts its pages afresh, so runs take turns. Lock it only without the GIL.
    pub graph: Mutex<mme::Graph>,
    /// Since opening, or the start of the last run.
    pub queries: Mutex<Counts>,
    pub decoder: Decoder,
    #[pyo3(get)]
    pub vertex_count: u32,
    #[pyo3(get)]
    pub bipartition: Option<u32>,
    #[pyo3(get)]
    pages_total: u64,
    #[pyo3(get)]
    kind: &'static str,
    #[pyo3(get)]
    vertices: u64,
    #[pyo3(get)]
    pub edges: u64,
    #[pyo3(get)]
    name: OsString,
    is_remote: bool,
}

impl Graph {
    fn new(graph: mme::Graph, decoder: Decoder) -> Self {
        let kind = match graph.kind() {
            Kind::Undirected => "undirected",
            Kind::Directed => "directed",
            _ => "bipartite",
        };
        Self {
            kind,
            vertices: graph.vertices(),
            edges: graph.edges(),
            vertex_count: ListOracle::vertex_count(&graph),
            bipartition: ListOracle::bipartition(&graph),
            pages_total: graph.pages_total(),
            name: graph.name().into(),
            is_remote: graph.traffic().is_some(),
            graph: graph.into(),
            queries: Mutex::default(),
            decoder,
        }
    }

    /// Runs on its `file`, which the caller has locked. The queries are counted afresh, as the pages are.
    pub fn run(&self, file: &mut mme::Graph, options: &Options) -> mme::Result<Report> {
        mme::run(file, options).inspect(|report| *lock(&self.queries) = counts(report.estimate.queries))
    }

    /// What a scan has to go through. A server can make any scan long.
    pub fn size(&self) -> u64 {
        if self.is_remote { u64::MAX } else { self.vertices + self.edges }
    }
}

#[pymethods]
impl Graph {
    #[staticmethod]
    fn open(
        py: Python,
        location: PathBuf,
        anonymous: bool,
        temp_dir: Option<PathBuf>,
        timeout: Option<f64>,
        show: Py<PyAny>,
    ) -> PyResult<Self> {
        let (watch, mut options) = (Watch::new(show), mme::OpenOptions::default());
        (options.anonymous, options.temp_dir) = (anonymous, temp_dir);
        (options.timeout, options.monitor) = (duration(timeout)?, watch.monitor.clone());
        Ok(Self::new(watch.run(py, u64::MAX, || mme::Graph::open_with(location, &options))?, PLAIN))
    }

    #[staticmethod]
    fn build(parts: &Bound<PyAny>, settings: Converting, show: Py<PyAny>) -> PyResult<(Self, Vec<String>)> {
        let (watch, objects) = (Watch::new(show), PyDict::new(parts.py()));
        let (options, encoder) = (settings.options(&watch.monitor)?, Encoder::tagging(objects.clone()));
        let (graph, Account { readings, types }) =
            feed(parts, &encoder, &watch, |feed| mme::Graph::build(&options, feed))?;
        let decoder = match types {
            // One set of labels cannot have two types.
            Some([tails, heads]) if tails != heads && graph.kind() != Kind::Bipartite => PLAIN,
            Some(types) => Decoder::Typed(types),
            None => Decoder::Tagged { values: objects.keys().unbind(), indices: objects.unbind() },
        };
        Ok((Self::new(graph, decoder), reading::notes(&readings)))
    }

    /// `starts` holds `u64` and `entries` holds `u32`.
    #[staticmethod]
    fn from_sparse(
        py: Python,
        columns: u32,
        starts: &[u8],
        entries: &[u8],
        settings: Converting,
        show: Py<PyAny>,
    ) -> PyResult<Self> {
        let (watch, starts, entries) = (Watch::new(show), numbers(starts), numbers(entries));
        let (options, size) =
            (settings.options(&watch.monitor)?, (starts.len() + entries.len()) as u64 + u64::from(columns));
        Ok(Self::new(watch.run(py, size, || mme::Graph::from_sparse(columns, &starts, &entries, &options))?, PLAIN))
    }

    fn degree(&self, py: Python, vertex: i64) -> PyResult<u32> {
        let vertex = self.checked(vertex)?;
        self.ask(py, |oracle| oracle.degree(vertex))
    }

    fn neighbor(&self, py: Python, vertex: i64, index: i64) -> PyResult<u32> {
        let vertex = self.checked(vertex)?;
        let found = self.ask(py, |oracle| oracle.neighbor(vertex, u32::try_from(index).ok()?))?;
        found.ok_or_else(|| PyIndexError::new_err(format!("the list of vertex {vertex} has no entry {index}")))
    }

    fn neighbors(&self, py: Python, vertex: i64) -> PyResult<Vec<u32>> {
        let vertex = self.checked(vertex)?;
        self.ask(py, |oracle| oracle.neighbors(vertex))
    }

    fn has_edge(&self, py: Python, row: i64, column: i64) -> PyResult<bool> {
        let (row, column) = (self.checked(row)?, self.checked(column)?);
        self.ask(py, |oracle| oracle.has_edge(row, column))
    }

    fn label<'py>(&self, py: Python<'py>, vertex: i64) -> PyResult<Bound<'py, PyAny>> {
        self.label_of(py, self.checked(vertex)?)
    }

    fn id(&self, label: &Bound<PyAny>, side: Option<usize>) -> PyResult<u32> {
        self.id_of(label, side)
    }

    fn pages_touched(&self, py: Python) -> u64 {
        py.detach(|| lock(&self.graph).pages_touched())
    }

    fn queries(&self) -> Counts {
        *lock(&self.queries)
    }

    fn estimate(&self, py: Python, name: &str, settings: Running, show: Py<PyAny>) -> PyResult<Estimated> {
        estimates::of_graph(py, self, name, settings, show)
    }

    fn solve<'py>(
        &self,
        py: Python<'py>,
        wanted: &str,
        timeout: Option<f64>,
        threads: Option<usize>,
        show: Py<PyAny>,
    ) -> PyResult<Bound<'py, PyDict>> {
        answers::solve(py, self, wanted, (timeout, threads), show)
    }
}

pub fn numbers<T: Pod>(bytes: &[u8]) -> Cow<'_, [T]> {
    bytemuck::try_cast_slice(bytes).map_or_else(|_| bytemuck::pod_collect_to_vec(bytes).into(), Cow::Borrowed)
}

#[pyfunction]
pub fn convert(parts: &Bound<PyAny>, output: PathBuf, settings: Converting, show: Py<PyAny>) -> PyResult<Converted> {
    let (started, watch) = (Instant::now(), Watch::new(show));
    let options = settings.options(&watch.monitor)?;
    let (conversion, _) = feed(parts, &Encoder::PLAIN, &watch, |feed| mme::convert_with(output, &options, feed))?;
    Ok(converted(&conversion, started))
}

#[pyfunction]
pub fn convert_files(
    py: Python,
    inputs: Vec<PathBuf>,
    output: PathBuf,
    settings: Converting,
    show: Py<PyAny>,
) -> PyResult<Converted> {
    let (started, watch) = (Instant::now(), Watch::new(show));
    let options = settings.options(&watch.monitor)?;
    Ok(converted(&watch.run(py, u64::MAX, || mme::convert(&inputs, output, &options))?, started))
}

fn converted(conversion: &Conversion, started: Instant) -> Converted {
    (summary::json(conversion, started.elapsed().as_secs_f64()).to_string(), reading::notes(&conversion.readings))
}
