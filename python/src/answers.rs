//! Exact answers as columns of values.

use mme::{Error, Kind, Method, Monitor, Options, Solution, Structure};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyDict};

use crate::commands::run::structure;
use crate::graph::Graph;
use crate::labels::Column;
use crate::settings::duration;
use crate::watch::{Watch, lock};

/// The fields that were not asked for stay empty.
#[derive(Default)]
struct Answer {
    bounds: [u64; 2],
    labels: Column,
    /// A free vertex stands as its own mate.
    mates: Column,
    is_matched: Vec<u8>,
    classes: Vec<u8>,
    blocks: Vec<u64>,
    summary: String,
    report: Vec<(&'static str, String)>,
}

/// Runs the exact method, and gathers the `size`, `pairs`, `cover`, `drivers` or `structure` that is `wanted`.
pub fn solve<'py>(
    py: Python<'py>,
    graph: &Graph,
    wanted: &str,
    (timeout, threads): (Option<f64>, Option<usize>),
    show: Py<PyAny>,
) -> PyResult<Bound<'py, PyDict>> {
    let (watch, mut options) = (Watch::new(show), Options::default());
    (options.method, options.timeout, options.threads) = (Method::Exact, duration(timeout)?, threads);
    options.monitor = watch.monitor.clone();
    let answer = watch.run(py, graph.size(), || {
        let file = &mut *lock(&graph.graph);
        let (report, graph) = (graph.run(file, &options)?, &*file);
        let mut answer = Answer { bounds: [report.estimate.lower, report.estimate.upper], ..Answer::default() };
        report
            .solution
            .map_or(Ok(()), |solution| answer.gather(wanted, graph, &solution, &options.monitor))
            .map(|()| answer)
    })?;

    let (fields, bytes) = (PyDict::new(py), |bytes: &[u8]| PyByteArray::new(py, bytes));
    fields.set_item("bounds", answer.bounds)?;
    fields.set_item("sides", bytes(&answer.labels.sides))?;
    fields.set_item("labels", graph.decoder.decode(py, answer.labels)?)?;
    fields.set_item("mates", graph.decoder.decode(py, answer.mates)?)?;
    fields.set_item("is_matched", bytes(&answer.is_matched))?;
    fields.set_item("classes", bytes(&answer.classes))?;
    fields.set_item("blocks", bytes(bytemuck::cast_slice(&answer.blocks)))?;
    fields.set_item("summary", answer.summary)?;
    fields.set_item("report", answer.report)?;
    Ok(fields)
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
            "structure" => self.gather_structure(&solution.structure(graph)?, far_side, go_on),
            _ => Ok(()),
        }
    }

    fn gather_structure(
        &mut self,
        structure: &Structure,
        far_side: usize,
        go_on: impl Fn() -> mme::Result<()>,
    ) -> mme::Result<()> {
        let summary = structure.summary();
        (self.summary, self.report) = (structure::json(&summary).to_string(), structure::lines(&summary));
        structure.vertices()?.try_for_each(|vertex| {
            let vertex = vertex?;
            let side = vertex.side.unwrap_or(0);
            self.labels.push(side, vertex.label);
            let (mate_side, mate) = vertex.mate.map_or((side, vertex.label), |mate| (side ^ far_side, mate));
            self.mates.push(mate_side, mate);
            self.is_matched.push(vertex.mate.is_some().into());
            self.classes.push(vertex.class as u8);
            self.blocks.extend(vertex.block);
            go_on()
        })
    }
}
