//! A table of vertices: a label in each row, after its side if the graph is bipartite.

use super::cell::{Cell, CellEdges};
use crate::csr::layout::Kind;
use crate::error::{Error, Result};
use crate::input::base::job::Job;
use crate::input::base::reading::{Reading, describe, excerpt};
use crate::input::table::names::Names;

pub(crate) struct Nodes<'a> {
    /// That of the label, then that of the side if there is one.
    pub columns: Vec<usize>,
    job: &'a Job<'a>,
    out: CellEdges<'a>,
}

impl<'a> Nodes<'a> {
    /// `known` is a column in which a vertex of the graph was seen.
    pub fn begin(names: Option<&Names>, known: Option<usize>, job: &'a Job<'a>, reading: &mut Reading) -> Self {
        let named =
            |test: &dyn Fn(&Names, usize) -> bool| names.and_then(|names| (0..names.len()).find(|&at| test(names, at)));
        let has_sides = job.edges.is_some_and(|edges| edges.kind == Some(Kind::Bipartite));
        // Ids that start with 0 and 1 are no sides.
        let first = names.filter(|names| names.has(0, "id")).map_or(0, Names::len);
        let side = has_sides.then(|| named(&|names, at| names.has(at, "side bipartite")).unwrap_or(first));
        let is_open =
            |names: &Names, at: usize| side != Some(at) && !names.get(at).is_empty() && !names.has(at, "unnamed");
        let by_name = named(&|names, at| is_open(names, at) && names.has(at, "id")).or(named(&is_open));
        let label = known.filter(|&known| Some(known) != side).or(by_name).unwrap_or(usize::from(side == Some(0)));
        let column = describe(label, names.map_or(&[], |names| names.get(label)));
        reading.variant = Some(format!("vertices in column {column}"));
        let out = CellEdges::new(job, job.labels(reading));
        Self { columns: [label].into_iter().chain(side).collect(), job, out }
    }

    /// Takes the cells of one row in the order of the `columns`.
    pub fn row(&mut self, cells: &[Cell], bad_row: impl Fn(String) -> Error) -> Result<()> {
        let side = match cells.get(1).map(Cell::to_field).as_deref() {
            None | Some(b"0") => 0,
            Some(b"1") => 1,
            Some(other) => {
                let found = excerpt(other);
                return Err(bad_row(format!(
                    "expected the side, 0 or 1, and then a label, but found \"{found}\"; add the sides"
                )));
            }
        };
        match &cells[0] {
            label if !label.is_missing() => self.out.vertex(side, label, bad_row),
            _ if self.job.skips_incomplete() => Ok(()),
            _ => Err(bad_row("this row has no label; pass --skip-incomplete to pass over such rows".into())),
        }
    }

    pub fn finish(mut self) -> Result<()> {
        self.out.out.flush()
    }
}
