//! Making graphs, in memory and in files.

use std::path::PathBuf;
use std::time::Instant;

use mme::commands::convert::reading;
use mme::{Conversion, Kind};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::graph::Graph;
use crate::labels::{Decoder, Encoder};
use crate::pieces::{Account, feed};
use crate::settings::converting;
use crate::values::{Dict, dict, nested, numbers};
use crate::watch::Watch;

/// A result, and its notes.
pub type Noted<T> = PyResult<(T, Vec<String>)>;

#[pyfunction]
pub fn build(parts: &Bound<PyAny>, keywords: &Dict, watch: Watch) -> Noted<Graph> {
    let objects = PyDict::new(parts.py());
    let (options, encoder) = (converting(keywords, &watch.monitor)?, Encoder::tagging(objects.clone()));
    let (graph, Account { readings, types }) = feed(parts, &encoder, &watch, |feed| mme::Graph::build(&options, feed))?;
    let decoder = match types {
        // One set of labels cannot have two types.
        Some([tails, heads]) if tails != heads && graph.kind() != Kind::Bipartite => Decoder::PLAIN,
        Some(types) => Decoder::Typed(types),
        None => Decoder::tagged(objects),
    };
    Ok((Graph::new(graph, decoder), reading::notes(&readings)))
}

/// `starts` holds `u64` and `entries` holds `u32`.
#[pyfunction]
pub fn from_sparse(columns: u32, starts: &[u8], entries: &[u8], keywords: &Dict, watch: Watch) -> PyResult<Graph> {
    let (starts, entries) = (numbers(starts), numbers(entries));
    let (options, size) = (converting(keywords, &watch.monitor)?, starts.len() + entries.len() + columns as usize);
    let graph = watch.run(keywords.py(), size as u64, || mme::Graph::from_sparse(columns, &starts, &entries, &options));
    Ok(Graph::new(graph?, Decoder::PLAIN))
}

/// `source` is a list of paths, or else the parts of any other source.
#[pyfunction]
pub fn convert<'py>(source: &Bound<'py, PyAny>, output: PathBuf, keywords: &Dict, watch: Watch) -> Noted<Dict<'py>> {
    let (py, started, options) = (source.py(), Instant::now(), converting(keywords, &watch.monitor)?);
    let conversion = match source.extract::<Vec<PathBuf>>().ok().filter(|inputs| !inputs.is_empty()) {
        Some(inputs) => watch.run(py, u64::MAX, || mme::convert(&inputs, output, &options))?,
        None => feed(source, &Encoder::PLAIN, &watch, |feed| mme::convert_with(output, &options, feed))?.0,
    };
    let Conversion { kind, vertices, edges, loops, duplicates, bytes, readings, .. } = conversion;
    let values = dict!(py,
        vertices: vertices, edges: edges, loops: loops, duplicates: duplicates, bytes: bytes,
        bipartite: kind != Kind::Undirected, directed: kind == Kind::Directed,
        seconds: started.elapsed().as_secs_f64(), inputs: nested(py, &reading::json(&readings))?,
    );
    Ok((values, reading::notes(&readings)))
}
