//! Making graphs, in memory and in files.

use std::path::PathBuf;
use std::time::Instant;

use mme::commands::convert::reading;
use mme::{Conversion, Format, Kind, Reading};
use pyo3::exceptions::PyValueError;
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

/// The graph comes with whether its reading was a guess.
#[pyfunction]
pub fn build(parts: &Bound<PyAny>, keywords: &Dict, watch: Watch) -> Noted<(Graph, bool)> {
    let objects = PyDict::new(parts.py());
    let (options, encoder) = (converting(keywords, &watch.monitor)?, Encoder::new(Some(objects.clone())));
    let (graph, account) = feed(parts, &encoder, &options, &watch, |feed| mme::Graph::build(&options, feed))?;
    let Account { readings, types, incomplete, .. } = account;
    let is_text = |reading: &&Reading| !matches!(reading.format, Format::Parquet | Format::Arrow);
    if let Some(Reading { file, .. }) = readings.first().filter(is_text).filter(|_| graph.vertices() == 0) {
        return Err(PyValueError::new_err(format!(
            "{file}: no edges found; an edge list has two vertex labels on each line"
        )));
    }
    let decoder = match types {
        // One set of labels cannot have two types.
        Some([tails, heads]) if tails != heads && graph.kind() != Kind::Bipartite => Decoder::PLAIN,
        Some(types) => Decoder::Typed(types),
        None => Decoder::tagged(objects),
    };
    let (mut notes, incomplete) = (reading::notes(&readings), incomplete + reading::incomplete_rows(&readings));
    notes.extend(
        (incomplete > 0).then(|| format!("an endpoint is missing in {incomplete} of the rows, which were skipped")),
    );
    Ok(((Graph::new(graph, decoder), reading::is_guess(&readings)), notes))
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
    let encoder = Encoder::new(None);
    let (conversion, account) = match source.extract::<Vec<PathBuf>>().ok().filter(|inputs| !inputs.is_empty()) {
        Some(inputs) => (watch.run(py, u64::MAX, || mme::convert(&inputs, output, &options))?, Account::default()),
        None => feed(source, &encoder, &options, &watch, |feed| mme::convert_with(output, &options, feed))?,
    };
    let Conversion { kind, vertices, edges, loops, duplicates, bytes, readings, .. } = conversion;
    let values = dict!(py,
        vertices: vertices, edges: edges, loops: loops, duplicates: duplicates, bytes: bytes,
        bipartite: kind != Kind::Undirected, directed: kind == Kind::Directed,
        guess: reading::is_guess(&readings), incomplete: account.incomplete + reading::incomplete_rows(&readings),
        seconds: started.elapsed().as_secs_f64(), inputs: nested(py, &reading::json(&readings))?,
    );
    let is_mixed =
        account.has_two_types || encoder.met_digits.get() && encoder.met_number.get() && kind != Kind::Bipartite;
    let note =
        "a graph file keeps no types, so 7 and \"7\" are one vertex in it; mme.Graph.from_source keeps them apart";
    Ok((values, reading::notes(&readings).into_iter().chain(is_mixed.then(|| note.into())).collect()))
}

#[pyfunction]
pub fn preview<'py>(parts: &Bound<'py, PyAny>, keywords: &Dict, watch: Watch) -> Noted<Dict<'py>> {
    let (py, options) = (parts.py(), converting(keywords, &watch.monitor)?);
    let (readings, _) = feed(parts, &Encoder::new(None), &options, &watch, |feed| mme::preview_with(&options, feed))?;
    let values = dict!(py, guess: reading::is_guess(&readings), inputs: nested(py, &reading::json(&readings))?);
    Ok((values, reading::notes(&readings)))
}
