//! Tables in which each cell with a value is an edge between its row and its column.
//!
//! In an *adjacency* table the rows and the columns are one set of vertices. In an *incidence* table they are two.

use super::cell::{Cell, CellEdges};
use crate::csr::layout::Kind;
use crate::error::{Error, Result};
use crate::input::base::job::Job;
use crate::input::base::options::{Format, ReadOptions};
use crate::input::base::reading::Reading;
use crate::input::table::grid::{Axes, Entry, Grid};
use crate::input::table::row::Row;
use crate::input::text::fields::MAX_COLUMNS;

/// Starts the variant in the account of such a reading.
pub(crate) const DENSE: &str = "dense";

pub(crate) struct Dense {
    /// The rows before the first row of values.
    pub opening_rows: usize,
    /// The place in a row of its first value.
    pub first_value: usize,
    pub columns: usize,
    has_row_names: bool,
    column_names: Option<Vec<Cell>>,
    axes: Axes,
    /// Whether the rows and the columns have names that show a matrix.
    is_plain: bool,
    /// As far as the first rows show.
    is_symmetric: bool,
    has_zero_costs: bool,
}

impl Dense {
    /// `None` unless `rows` are such a table, or the user says so and they can be. `is_all` says that no row follows.
    pub fn recognise(rows: &[Row], is_all: bool, header: Option<bool>, options: &ReadOptions) -> Option<Self> {
        let is_asked = options.format == Some(Format::Matrix);
        if options.columns.is_some() || options.format == Some(Format::EdgeList) {
            return None;
        }
        let grid = Grid::find(rows, is_all, header)?;
        (is_asked || grid.is_likely()).then(|| Self {
            opening_rows: rows.len() - grid.body.len(),
            first_value: grid.first_value,
            columns: grid.columns,
            has_row_names: grid.has_row_names,
            axes: grid.axes,
            is_plain: grid.names.is_some() && (grid.axes != Axes::TwoSets || grid.has_corner && grid.columns > 3),
            is_symmetric: matches!(grid.axes, Axes::Same | Axes::SameByPlace) && grid.is_symmetric(),
            has_zero_costs: !options.drop_zeros && grid.has_zero_costs(),
            column_names: grid.names.map(|names| names.into_iter().map(Cell::text).collect()),
        })
    }

    /// The place in a row of its name.
    pub fn label_column(&self) -> Option<usize> {
        self.has_row_names.then(|| self.first_value - 1)
    }

    pub fn begin<'a>(&'a self, job: &'a Job<'a>, reading: &mut Reading) -> Result<DenseEdges<'a>> {
        if self.first_value + self.columns >= MAX_COLUMNS {
            let problem =
                format!("a dense matrix must have fewer than {MAX_COLUMNS} columns; write it as Matrix Market");
            return Err(reading.error(None, problem));
        }
        let sort = if self.axes == Axes::TwoSets { "incidence" } else { "adjacency" };
        reading.variant = Some(format!("{DENSE} {sort} table"));
        let is_open = job.options.kind.is_none();
        let doubts = [
            (!self.is_plain, &*format!("the table was read as an {sort} matrix, and --columns 1,2 reads an edge list")),
            (
                self.axes == Axes::SameByPlace,
                "a few rows are not named like their columns, and took the columns' names",
            ),
            (
                self.axes == Axes::Overlapping && is_open,
                "a name of both a row and a column was read as one vertex, and --bipartite keeps the two apart",
            ),
            (
                self.has_zero_costs,
                "an infinite cell was read as no edge and a zero as an edge, which --drop-zeros drops",
            ),
        ];
        for (_, doubt) in doubts.iter().filter(|doubt| doubt.0 && job.options.format != Some(Format::Matrix)) {
            reading.guess(format!("{doubt}; --format matrix confirms this reading"));
        }
        let kind = job.begin((self.axes == Axes::TwoSets).then_some(Kind::Bipartite), reading)?;
        if !self.is_symmetric {
            job.note_directed("the matrix is not symmetric", reading);
        }
        let mut edges = CellEdges::new(job, job.options.labels.unwrap_or_default());
        for name in self.column_names.iter().flatten() {
            let bad_name = |problem| reading.error(None, format!("in the names of the columns, {problem}"));
            edges.vertex(usize::from(kind == Kind::Bipartite), name, bad_name)?;
        }
        Ok(DenseEdges { dense: self, edges })
    }
}

pub(crate) struct DenseEdges<'a> {
    dense: &'a Dense,
    edges: CellEdges<'a>,
}

impl DenseEdges<'_> {
    /// Takes row `number`, from 1: its `name`, and its cells from column `first` on.
    pub fn row(
        &mut self,
        number: u64,
        name: Option<Cell>,
        first: usize,
        cells: impl Iterator<Item = Result<Entry, String>>,
        bad_row: impl Fn(String) -> Error,
    ) -> Result<()> {
        let names = self.dense.column_names.as_deref();
        let column_name = |column: usize| names.and_then(|names| names.get(column).cloned());
        let (&Dense { axes, has_zero_costs, .. }, own) = (self.dense, number as usize - 1);
        let tail =
            name.filter(|_| axes != Axes::SameByPlace).or_else(|| column_name(own).filter(|_| axes != Axes::TwoSets));
        let tail = tail.unwrap_or(Cell::Number(number));
        self.edges.vertex(0, &tail, &bad_row)?;
        for (column, cell) in (first..).zip(cells) {
            let cell = cell.map_err(&bad_row)?;
            // A vertex is at no distance from itself.
            if cell == Entry::Value || cell == Entry::Zero && has_zero_costs && (column != own || axes == Axes::TwoSets)
            {
                self.edges.edge([&tail, &column_name(column).unwrap_or(Cell::Number(column as u64 + 1))], &bad_row)?;
            }
        }
        Ok(())
    }

    pub fn finish(mut self, rows: u64, job: &Job, reading: &mut Reading) -> Result<()> {
        let Dense { columns, axes, has_row_names, ref column_names, .. } = *self.dense;
        if matches!(axes, Axes::Same | Axes::SameByPlace)
            && rows != columns as u64
            && job.options.kind != Some(Kind::Bipartite)
        {
            let problem = format!(
                "the matrix has {columns} columns but {rows} rows; it is cut short, or it is not square and needs --bipartite"
            );
            return Err(reading.error(None, problem));
        }
        if column_names.is_none() {
            let numbered = [if has_row_names { 0 } else { rows }, columns as u64];
            job.declare(numbered).map_err(|problem| reading.error(None, problem))?;
        }
        reading.first_edge = self.edges.out.finish()?;
        Ok(())
    }
}
