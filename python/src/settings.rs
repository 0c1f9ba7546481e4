//! Python's keywords as the library's options. One that is `None` keeps its default.

use std::str::FromStr;
use std::time::Duration;

use mme::commands::run::arguments::{read_limit, seconds, set_model};
use mme::commands::shared::args;
use mme::{ConvertOptions, Error, Graph, Monitor, Options};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

pub fn converting(keywords: &Bound<PyDict>, monitor: &Monitor) -> PyResult<ConvertOptions> {
    let mut options = ConvertOptions::default();
    options.monitor = monitor.clone();
    for (name, value) in keywords.iter().filter(|(_, value)| !value.is_none()) {
        let read = &mut options.read;
        match name.extract()? {
            kind @ ("directed" | "bipartite" | "undirected") if value.extract()? => read.kind = kind.parse().ok(),
            "format" => read.format = Some(parsed("format", value.extract()?)?),
            "delimiter" => read.delimiter = Some(parsed("delimiter", value.extract()?)?),
            "header" => read.header = value.extract()?,
            "skip" => read.skip = value.extract()?,
            "columns" => read.columns = Some(parsed("columns", value.extract()?)?),
            "labels" => read.labels = Some(parsed("labels", value.extract()?)?),
            "drop_zeros" => read.drop_zeros = value.extract()?,
            "skip_incomplete" => read.skip_incomplete = value.extract()?,
            "strict" => read.strict = value.extract()?,
            // Any other value holds labels, and is a part of the source.
            "nodes" => read.nodes = value.extract().ok(),
            "memory" => options.memory = Some(args::size(&value.to_string()).map_err(invalid("memory"))?),
            "temp_dir" => options.temp_dir = value.extract()?,
            "threads" => options.threads = value.extract()?,
            "force" => options.force = value.extract()?,
            _ => {}
        }
    }
    Ok(options)
}

/// The options, and whether a model was named. A limit on reading applies only to a `graph`.
pub fn running(keywords: &Bound<PyDict>, graph: Option<&Graph>, monitor: &Monitor) -> PyResult<(Options, bool)> {
    let (mut options, mut model) = (Options::default(), None);
    options.monitor = monitor.clone();
    for (name, value) in keywords.iter().filter(|(_, value)| !value.is_none()) {
        match name.extract()? {
            "method" => options.method = parsed("method", value.extract()?)?,
            "model" => model = Some(parsed("model", value.extract()?)?),
            "error" => options.error = value.extract()?,
            "confidence" => options.confidence = value.extract()?,
            "seed" => options.seed = value.extract()?,
            "max_read" => {
                let limit = read_limit(&value.to_string()).map_err(invalid("max_read"))?;
                options.max_read = graph.map(|graph| limit.bytes(graph));
            }
            "timeout" => options.timeout = duration(value.extract()?)?,
            "capacities" => options.capacities = value.extract()?,
            "depth" => options.depth = value.extract()?,
            "literal_probes" => options.literal_probes = value.extract()?,
            "threads" => options.threads = value.extract()?,
            _ => {}
        }
    }
    let method = options.method;
    set_model(&mut options, model, Some(method));
    Ok((options, model.is_some()))
}

pub fn duration(timeout: Option<f64>) -> PyResult<Option<Duration>> {
    timeout.map(|timeout| seconds(&timeout.to_string())).transpose().map_err(invalid("timeout"))
}

fn invalid<E: ToString>(keyword: &str) -> impl Fn(E) -> PyErr {
    move |problem| PyValueError::new_err(format!("{keyword}: {}", problem.to_string()))
}

pub fn parsed<T: FromStr<Err = Error>>(keyword: &str, text: &str) -> PyResult<T> {
    text.parse().map_err(invalid(keyword))
}
