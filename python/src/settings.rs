//! Python's keywords as the library's options.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use mme::{ConvertOptions, Error, Graph, Kind, Monitor, Options};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::commands::run::arguments::{Choices, METHODS, MODELS, read_limit, set_model};
use crate::commands::run::shared::args;

#[derive(FromPyObject)]
pub struct Converting {
    directed: bool,
    bipartite: bool,
    format: Option<String>,
    delimiter: Option<String>,
    header: Option<bool>,
    skip: u64,
    columns: Option<String>,
    labels: Option<String>,
    drop_zeros: bool,
    memory: Option<String>,
    temp_dir: Option<PathBuf>,
    threads: Option<usize>,
    force: bool,
}

impl Converting {
    pub fn options(self, monitor: &Monitor) -> PyResult<ConvertOptions> {
        let mut options = ConvertOptions::default();
        let read = &mut options.read;
        read.kind = self.bipartite.then_some(Kind::Bipartite).or(self.directed.then_some(Kind::Directed));
        (read.format, read.delimiter) = (parsed("format", self.format)?, parsed("delimiter", self.delimiter)?);
        (read.columns, read.labels) = (parsed("columns", self.columns)?, parsed("labels", self.labels)?);
        (read.header, read.skip, read.drop_zeros) = (self.header, self.skip, self.drop_zeros);
        options.memory = self.memory.map(|size| args::size(&size)).transpose().map_err(invalid("memory"))?;
        (options.temp_dir, options.threads, options.force) = (self.temp_dir, self.threads, self.force);
        options.monitor = monitor.clone();
        Ok(options)
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Running {
    method: String,
    pub model: Option<String>,
    error: f64,
    confidence: f64,
    seed: u64,
    max_read: Option<String>,
    timeout: Option<f64>,
    capacities: (u32, u32),
    depth: Option<u32>,
    literal_probes: bool,
    threads: Option<usize>,
}

impl Running {
    /// A limit on reading applies only to a `graph`.
    pub fn options(self, graph: Option<&Graph>, monitor: &Monitor) -> PyResult<Options> {
        let mut options = Options::default();
        let method = chosen("method", METHODS, &self.method)?;
        options.method = method;
        set_model(&mut options, self.model.map(|model| chosen("model", MODELS, &model)).transpose()?, Some(method));
        (options.error, options.confidence, options.seed) = (self.error, self.confidence, self.seed);
        let max_read = self.max_read.map(|limit| read_limit(&limit)).transpose().map_err(invalid("max_read"))?;
        options.max_read = max_read.zip(graph).map(|(limit, graph)| limit.bytes(graph));
        (options.timeout, options.capacities, options.depth) = (duration(self.timeout)?, self.capacities, self.depth);
        (options.literal_probes, options.threads, options.monitor) =
            (self.literal_probes, self.threads, monitor.clone());
        Ok(options)
    }
}

pub fn duration(seconds: Option<f64>) -> PyResult<Option<Duration>> {
    let parse = |seconds: f64| crate::commands::run::arguments::seconds(&seconds.to_string());
    seconds.map(parse).transpose().map_err(invalid("timeout"))
}

fn invalid<E: ToString>(keyword: &str) -> impl Fn(E) -> PyErr {
    move |problem| PyValueError::new_err(format!("{keyword}: {}", problem.to_string()))
}

pub fn parsed<T: FromStr<Err = Error>>(keyword: &str, text: Option<String>) -> PyResult<Option<T>> {
    text.map(|text| text.parse()).transpose().map_err(invalid(keyword))
}

fn chosen<T: Copy>(keyword: &str, choices: &Choices<T>, name: &str) -> PyResult<T> {
    let expected = || format!("expected one of {}", Vec::from_iter(choices.iter().map(|choice| choice.1)).join(", "));
    choices.iter().find(|choice| choice.1 == name).map(|choice| choice.0).ok_or_else(expected).map_err(invalid(keyword))
}
