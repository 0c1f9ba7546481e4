//! A graph's oracles, one query at a time, for algorithms that are written in Python.

use mme::{Counted, Queries};
use pyo3::exceptions::{PyIndexError, PyKeyError, PyValueError};
use pyo3::prelude::*;

use crate::errors::exception;
use crate::graph::Graph;
use crate::labels::Column;
use crate::watch::lock;

/// Degree, neighbour and matrix queries.
pub type Counts = [u64; 3];

pub fn counts(queries: Queries) -> Counts {
    [queries.degree, queries.neighbor, queries.matrix]
}

impl Graph {
    pub fn checked(&self, id: i64) -> PyResult<u32> {
        let problem = || format!("there is no vertex with the id {id}; ids are in range({})", self.vertex_count);
        u32::try_from(id).ok().filter(|&id| id < self.vertex_count).ok_or_else(|| PyIndexError::new_err(problem()))
    }

    /// Counts what `question` asks. An answer from a page that is damaged, or did not come, is an exception.
    pub fn ask<T: Send>(&self, py: Python, question: impl FnOnce(&Counted<mme::Graph>) -> T + Send) -> PyResult<T> {
        let answer = py.detach(|| {
            let graph = lock(&self.graph);
            let counted = Counted::new(&*graph);
            let answer = question(&counted);
            lock(&self.queries).iter_mut().zip(counts(counted.queries())).for_each(|(total, more)| *total += more);
            graph.intact().map(|()| answer)
        });
        answer.map_err(exception)
    }

    pub fn label_of<'py>(&self, py: Python<'py>, id: u32) -> PyResult<Bound<'py, PyAny>> {
        let mut column = Column::default();
        let read = py.detach(|| {
            let graph = lock(&self.graph);
            graph.label(id).map(|label| column.push(graph.side(id), label))
        });
        read.map_err(exception)?;
        self.decoder.values(py, &column)?.get_item(0)
    }

    /// With no `side`, the label must stand on only one.
    pub fn id_of(&self, label: &Bound<PyAny>, side: Option<usize>) -> PyResult<u32> {
        let sides = if self.bipartition.is_some() { 0..2 } else { 0..1 };
        if side.is_some_and(|side| !sides.contains(&side)) {
            return Err(PyValueError::new_err("side must be 0, or 1 in a graph with two sides"));
        }
        let encoded = self.decoder.encode(label)?;
        let found = label.py().detach(|| {
            let (graph, sides) = (lock(&self.graph), sides.filter(|&each| side.is_none_or(|side| side == each)));
            sides.filter_map(|side| graph.id(side, encoded.label()).transpose()).collect::<mme::Result<Vec<_>>>()
        });
        match found.map_err(exception)?[..] {
            [] => Err(PyKeyError::new_err((label.clone().unbind(),))),
            [id] => Ok(id),
            _ => Err(PyValueError::new_err(format!("{} stands on both sides; give side=0 or side=1", label.repr()?))),
        }
    }
}
