//! Exact answers as columns of values.

use mme::commands::run::structure;
use mme::{Error, Kind, Method, Monitor, Solution, StructureSummary, Vertex};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::graph::Graph;
use crate::labels::Column;
use crate::settings::running;
use crate::values::{Dict, dict, nested, numbers};
use crate::watch::Watch;

/// The fields that were not asked for stay empty.
#[derive(Default)]
struct Answer {
    labels: Column,
    /// A free vertex stands as its own mate.
    mates: Column,
    is_matched: Vec<u8>,
    classes: Vec<u8>,
    blocks: Vec<u64>,
    summary: Option<StructureSummary>,
}

/// Runs the exact method, and gathers the `pairs`, `cover`, `drivers` or `structure` that is `wanted`.
#[pyfunction]
pub fn solve<'py>(graph: &Graph, wanted: &str, keywords: &Dict<'py>, watch: Watch) -> PyResult<Dict<'py>> {
    let (py, file, (mut options, _)) = (keywords.py(), graph.file()?, running(keywords, None, &watch.monitor)?);
    options.method = Method::Exact;
    // A server can make any scan long.
    let size = file.traffic().map_or(file.vertices() + file.edges(), |_| u64::MAX);
    let (report, answer) = graph.run((py, &watch, size), &options, |graph, report| {
        let mut answer = Answer::default();
        report.solution.iter().try_for_each(|solution| answer.gather(wanted, graph, solution, &options.monitor))?;
        Ok(answer)
    })?;
    let bytes = |bytes: &[u8]| PyByteArray::new(py, bytes);
    let summary = answer.summary.map(|summary| {
        PyResult::Ok(dict!(py,
            optional: summary.optional, barrier: summary.barrier, core: summary.core,
            blocks: summary.matrix.as_ref().map(|parts| parts.blocks),
            summary: nested(py, &structure::json(&summary))?, _lines: structure::lines(&summary),
        ))
    });
    Ok(dict!(py,
        upper: report.estimate.upper, sides: bytes(&answer.labels.sides), labels: graph.decoder.decode(py, answer.labels)?,
        mates: graph.decoder.decode(py, answer.mates)?, is_matched: bytes(&answer.is_matched), classes: bytes(&answer.classes),
        blocks: bytes(bytemuck::cast_slice(&answer.blocks)), summary: summary.transpose()?,
    ))
}

/// Those of the rows and of the columns. As `int32`, none is SciPy's −1.
type Mates = [Py<PyByteArray>; 2];

/// `starts` holds `u64` and `entries` holds `u32`.
#[pyfunction]
pub fn match_sparse(py: Python, columns: u32, starts: &[u8], entries: &[u8], watch: Watch) -> PyResult<Mates> {
    let (starts, entries) = (numbers(starts), numbers(entries));
    let (size, monitor) = (starts.len() + entries.len() + columns as usize, &watch.monitor);
    let mates = watch.run(py, size as u64, || mme::match_sparse(columns, &starts, &entries, monitor))?;
    Ok(mates.map(|mates| PyByteArray::new(py, bytemuck::cast_slice(&mates)).unbind()))
}

impl Answer {
    fn gather(&mut self, wanted: &str, graph: &mme::Graph, solution: &Solution, monitor: &Monitor) -> mme::Result<()> {
        let (far_side, interrupted) = (usize::from(graph.kind() != Kind::Undirected), monitor.interrupt_flag());
        let go_on =
            || if interrupted.load(std::sync::atomic::Ordering::Relaxed) { Err(Error::Interrupted) } else { Ok(()) };
        match wanted {
            "pairs" => solution.pairs(graph)?.try_for_each(|pair| {
                let [label, mate] = pair?;
                self.labels.push(0, label);
                self.mates.push(far_side, mate);
                go_on()
            }),
            "cover" => solution
                .cover(graph)?
                .try_for_each(|vertex| vertex.map(|(side, label)| self.labels.push(side, label)).and(go_on())),
            "drivers" => solution
                .drivers(graph)?
                .try_for_each(|label| label.map(|label| self.labels.push(1, label)).and(go_on())),
            _ => {
                let structure = solution.structure(graph)?;
                self.summary = Some(structure.summary());
                structure
                    .vertices()?
                    .try_for_each(|vertex| vertex.map(|vertex| self.push(vertex, far_side)).and(go_on()))
            }
        }
    }

    fn push(&mut self, vertex: Vertex, far_side: usize) {
        let side = vertex.side.unwrap_or(0);
        self.labels.push(side, vertex.label);
        let (mate_side, mate) = vertex.mate.map_or((side, vertex.label), |mate| (side ^ far_side, mate));
        self.mates.push(mate_side, mate);
        self.is_matched.push(vertex.mate.is_some().into());
        self.classes.push(vertex.class as u8);
        self.blocks.extend(vertex.block);
    }
}
