//! Intervals, for a graph or for an oracle that Python answers.

use std::sync::Mutex;
use std::time::Instant;

use mme::{ListOracle, MatrixOracle, Model};
use pyo3::prelude::*;

use crate::commands::run::summary::{self, Extras};
use crate::commands::run::{json, notes, plot};
use crate::errors::exception;
use crate::graph::Graph;
use crate::settings::Running;
use crate::watch::{Watch, lock};

/// The report as JSON and as text, the plot, and the notes.
pub type Estimated = (String, String, Option<String>, Vec<String>);

pub fn of_graph(py: Python, graph: &Graph, name: &str, settings: Running, show: Py<PyAny>) -> PyResult<Estimated> {
    let (watch, names_model) = (Watch::new(show), settings.model.is_some());
    let options = py.detach(|| settings.options(Some(&lock(&graph.graph)), &watch.monitor))?;
    // Even a small graph can take long, at some settings.
    watch.run(py, u64::MAX, || {
        let (file, extras) = (&mut *lock(&graph.graph), Extras { exact: None, structure: None });
        let (report, graph) = (graph.run(file, &options)?, &*file);
        let text = summary::of_run(graph, &report, &options, name, &extras);
        let (fields, plot) = (json::report(graph, &report, &options, &extras), plot::svg(graph, &report, name));
        let mut notes = notes::warnings(&report, &options);
        notes.extend(notes::unused_model(&report).filter(|_| names_model));
        Ok((fields.to_string(), text, Some(plot), notes))
    })
}

/// The model says which of the oracle's methods are called. It runs on the calling thread, with the GIL.
#[pyfunction]
pub fn estimate_oracle(
    oracle: Bound<PyAny>,
    vertices: u32,
    bipartition: Option<u32>,
    settings: Running,
    show: Py<PyAny>,
) -> PyResult<Estimated> {
    let (started, watch) = (Instant::now(), Watch::new(show));
    let mut options = settings.options(None, &watch.monitor)?;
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
    let mut fields = json::estimate(&estimate, &options);
    (fields["vertices"], fields["seconds"]) = (vertices.into(), started.elapsed().as_secs_f64().into());
    Ok((
        fields.to_string(),
        summary::of_oracle(&estimate, &options),
        None,
        Vec::from_iter(notes::early_stop(&estimate)),
    ))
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
