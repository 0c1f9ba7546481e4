//! Intervals, for a graph or for an oracle that Python answers.

use std::sync::Mutex;
use std::time::Instant;

use mme::commands::run::summary::{self, Extras, Implied};
use mme::commands::run::{json, notes, plot};
use mme::{Estimate, ListOracle, MatrixOracle, Method, Model};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

use crate::building::Noted;
use crate::errors::exception;
use crate::graph::{Graph, counts};
use crate::settings::running;
use crate::values::{Dict, dict, nested};
use crate::watch::{Watch, lock};

/// The attributes of Python's `Estimate` that need no graph file.
fn attributes<'py>(py: Python<'py>, estimate: &Estimate, route: &[Method]) -> PyResult<Dict<'py>> {
    let [degree, neighbor, matrix] = counts(estimate.queries);
    Ok(dict!(py,
        lower: estimate.lower, upper: estimate.upper, confidence: estimate.confidence, samples: estimate.samples,
        certain: (estimate.certain_lower, estimate.certain_upper), stopped: estimate.stopped.to_string(),
        method: estimate.method.to_string(), route: Vec::from_iter(route.iter().map(Method::to_string)),
        queries: dict!(py, degree: degree, neighbor: neighbor, matrix: matrix),
        parts: estimate.parts.iter().map(|part| (part.name, part.size)).into_py_dict(py)?,
    ))
}

#[pyfunction]
pub fn estimate_graph<'py>(graph: &Graph, name: &str, keywords: &Dict<'py>, watch: Watch) -> Noted<Dict<'py>> {
    let (py, extras) = (keywords.py(), Extras { exact: None, structure: None });
    let (options, names_model) = running(keywords, Some(&*graph.file()?), &watch.monitor)?;
    // Even a small graph can take long, at some settings.
    let (report, (text, fields, svg, implied)) = graph.run((py, &watch, u64::MAX), &options, |graph, report| {
        let (text, fields) =
            (summary::of_run(graph, report, &options, name, &extras), json::report(graph, report, &options, &extras));
        Ok((text, fields, plot::svg(graph, report, name), Implied::all(graph, &report.estimate)))
    })?;
    let values = dict!(py,
        implied: implied.iter().map(|range| (range.key, range.bounds)).into_py_dict(py)?, seconds: report.seconds,
        pages_touched: report.pages_touched, pages_total: report.pages_total, report: nested(py, &fields)?, svg: svg, _text: text,
    );
    values.update(attributes(py, &report.estimate, &report.route)?.as_mapping())?;
    let unused_model = notes::unused_model(&report).filter(|_| names_model);
    Ok((values, notes::warnings(&report, &options).into_iter().chain(unused_model).collect()))
}

/// The model says which of the oracle's methods are called. It runs on the calling thread, with the GIL.
#[pyfunction]
pub fn estimate_oracle<'py>(
    oracle: Bound<PyAny>,
    vertices: u32,
    bipartition: Option<u32>,
    keywords: &Dict<'py>,
    watch: Watch,
) -> Noted<Dict<'py>> {
    let (py, started) = (keywords.py(), Instant::now());
    let (mut options, _) = running(keywords, None, &watch.monitor)?;
    // It has no shortcuts, and one probe at a time lets a limit end a long row.
    options.literal_probes = true;
    let oracle = Oracle { object: oracle.unbind(), vertices, bipartition, watch, failure: Mutex::default() };
    let estimate = match options.model {
        Model::Matrix => mme::estimate_matrix(&oracle, &options),
        _ => mme::estimate_list(&oracle, &options),
    };
    if let Some(failure) = lock(&oracle.failure).take() {
        return Err(failure);
    }
    let estimate = estimate.map_err(exception)?;
    let (mut fields, seconds) = (json::estimate(&estimate, &options), started.elapsed().as_secs_f64());
    (fields["vertices"], fields["seconds"]) = (vertices.into(), seconds.into());
    let values = dict!(py,
        implied: PyDict::new(py), seconds: seconds, pages_touched: 0, pages_total: 0, report: nested(py, &fields)?,
        svg: py.None(), _text: summary::of_oracle(&estimate, &options),
    );
    values.update(attributes(py, &estimate, &[estimate.method])?.as_mapping())?;
    Ok((values, Vec::from_iter(notes::early_stop(&estimate))))
}

struct Oracle {
    object: Py<PyAny>,
    vertices: u32,
    bipartition: Option<u32>,
    watch: Watch,
    /// The first exception, which ends the run.
    failure: Mutex<Option<PyErr>>,
}

impl Oracle {
    fn ask<T: Default>(&self, question: impl FnOnce(&Bound<PyAny>) -> PyResult<T>) -> T {
        if lock(&self.failure).is_some() {
            return T::default();
        }
        Python::attach(|py| self.watch.tick(py).and_then(|()| question(self.object.bind(py)))).unwrap_or_else(
            |failure| {
                *lock(&self.failure) = Some(failure);
                self.watch.monitor.interrupt();
                T::default()
            },
        )
    }
}

impl MatrixOracle for Oracle {
    fn vertex_count(&self) -> u32 {
        self.vertices
    }

    fn has_edge(&self, row: u32, column: u32) -> bool {
        let ends = (row.min(column), row.max(column));
        row != column
            && self.ask(|oracle| oracle.call_method1(pyo3::intern!(oracle.py(), "has_edge"), ends)?.is_truthy())
    }

    fn bipartition(&self) -> Option<u32> {
        self.bipartition
    }
}

impl ListOracle for Oracle {
    fn vertex_count(&self) -> u32 {
        self.vertices
    }

    fn degree(&self, vertex: u32) -> u32 {
        self.ask(|oracle| oracle.call_method1(pyo3::intern!(oracle.py(), "degree"), (vertex,))?.extract())
    }

    fn neighbor(&self, vertex: u32, index: u32) -> Option<u32> {
        self.ask(|oracle| {
            let neighbor: u32 =
                oracle.call_method1(pyo3::intern!(oracle.py(), "neighbor"), (vertex, index))?.extract()?;
            if neighbor >= self.vertices {
                let problem = format!("neighbor({vertex}, {index}) gave {neighbor}, which is not below vertex_count");
                return Err(pyo3::exceptions::PyValueError::new_err(problem));
            }
            Ok(Some(neighbor))
        })
    }

    fn bipartition(&self) -> Option<u32> {
        self.bipartition
    }
}
