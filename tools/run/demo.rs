//! `--demo`: a graph to try the estimator on, with nothing to download.

use crate::{ConvertOptions, Error, Generator, Graph, Method, Monitor, Options, Report};

pub const NAME: &str = "R-MAT, scale 20";
const SCALE: u32 = 20;
const EDGE_FACTOR: u32 = 16;

/// Generates and converts a graph in a temporary folder. The map keeps the file alive once the folder is gone.
pub fn graph(seed: u64, monitor: &Monitor) -> crate::Result<Graph> {
    let folder = tempfile::tempdir()
        .map_err(|error| Error::Refused(format!("cannot make a temporary folder: {error}; set TMPDIR")))?;
    let path = folder.path().join("demo.csr");
    let options = ConvertOptions { monitor: monitor.clone(), ..ConvertOptions::default() };
    Generator::rmat(SCALE, EDGE_FACTOR)?.seed(seed).write_graph(&path, &options)?;
    Graph::open(path)
}

/// The exact answer, to show beside the interval of `report`. `None` if that is exact already, or after an interrupt.
pub fn exact_answer(graph: &mut Graph, report: &Report, monitor: &Monitor) -> crate::Result<Option<u64>> {
    if report.estimate.method == Method::Exact {
        return Ok(None);
    }
    let options = Options { method: Method::Exact, monitor: monitor.clone(), ..Options::default() };
    let exact = crate::run(graph, &options)?.estimate;
    Ok((exact.lower == exact.upper).then_some(exact.lower))
}
