//! Tables that are stored by column, with types: a first look at all columns, then a scan of the chosen ones.

use std::collections::HashSet;

use super::cell::{Cell, CellEdges, incomplete};
use super::dense::Dense;
use super::nodes::Nodes;
use crate::csr::layout::Kind;
use crate::error::Result;
use crate::input::base::job::Job;
use crate::input::base::reading::{Reading, describe};
use crate::input::table::choice::{Ends, Part};
use crate::input::table::grid::{Entry, entry};
use crate::input::table::names::{NAMES_SHOWN, Names, Pairing};
use crate::input::table::profile::Content;
use crate::input::table::row::{Row, SAMPLE_ROWS};
use crate::input::table::sample::Sample;
use crate::input::table::shapes;
use crate::input::text::fields::{Field, MAX_COLUMNS};
use crate::monitor::{Progress, Unit};

/// The cells that a first look may hold, which shortens it for a wide table.
const SAMPLE_CELLS: usize = 64 << 10;
/// The rows in a batch, unless the table is wide.
const BATCH_ROWS: usize = 4096;

/// In nanoseconds.
pub(crate) const DAY: u64 = 86_400_000_000_000;

/// Takes a batch, a list of cells for each column, and says whether it wants more.
pub(crate) type Batches<'v> = dyn FnMut(&[Vec<Cell>]) -> Result<bool> + 'v;

pub(crate) trait Columnar {
    /// How many columns it can scan side by side in little memory.
    const COLUMNS_AT_ONCE: usize = usize::MAX;

    /// Gives `columns`, which are distinct, to `visit` from the first row on, in batches of at most `rows`.
    fn scan(&mut self, columns: &[usize], rows: usize, visit: &mut Batches) -> Result<()>;

    /// What to put before the labels of each of two columns, to keep values of unlike types apart.
    fn tags(&self, _columns: [usize; 2]) -> Option<[u8; 2]> {
        None
    }
}

/// What the file's schema says of a column.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stored {
    Number,
    Text,
    /// Dates or times, as counts of a unit of so many nanoseconds.
    Time(u64),
    /// Truth values, as 0 and 1.
    Flag,
    /// Anything else, which is never scanned.
    Other,
}

pub(crate) struct Schema {
    pub names: Option<Vec<String>>,
    pub columns: Vec<Stored>,
    /// What pandas wrote about the table, as JSON.
    pub pandas: Option<String>,
    pub rows: Option<u64>,
}

pub(crate) fn read<T: Columnar>(
    table: &mut T,
    schema: &Schema,
    part: &Part,
    job: &Job,
    reading: &mut Reading,
) -> Result<()> {
    let width = schema.columns.len().min(MAX_COLUMNS);
    let stored_names = schema.names.as_ref().map(|names| Names::new(names.iter().take(width).map(String::as_bytes)));
    if job.edges.is_some() {
        return read_nodes(table, schema, stored_names.as_ref(), job, reading);
    }
    reading.has_schema = schema.names.is_some();
    let is_plain = stored_names.as_ref().and_then(Names::pair) == Some((Pairing::Plain, [0, 1]));
    let is_settled = (job.options.columns.is_some() || is_plain) && !job.sink.is_preview();
    let (cells, is_all) =
        if is_settled { (vec![Vec::new(); width], false) } else { first_cells(table, &schema.columns[..width])? };
    let index = schema.index().into_iter().filter(|&column| column < width).collect::<Vec<_>>();
    // A first look at text shows the index on the left, so it is put there.
    let with_first = |first: &[usize]| -> Vec<usize> {
        first.iter().copied().chain((0..width).filter(|column| !first.contains(column))).collect()
    };
    let as_matrix = with_first(&index);
    let header = schema.header(&as_matrix, index.len());
    let all: Vec<Row> = header.into_iter().chain(rows_of(&cells, &as_matrix)).collect();
    let says_header = Some(schema.names.is_some());
    if let Some(dense) = Dense::recognise(&all, is_all, says_header, job.options).filter(|_| !is_plain) {
        return read_dense(table, schema, &dense, &as_matrix, job, reading);
    }

    let leads = stored_names.as_ref().is_some_and(|names| index_leads(&index, names, &cells));
    let order = with_first(if leads && job.options.columns.is_none() && !is_plain { &index } else { &[] });
    let (names, rows) = (schema.header(&order, index.len()).map(|header| header.names()), rows_of(&cells, &order));
    let declared = |&column: &usize| match schema.columns[column] {
        Stored::Number | Stored::Text => None,
        Stored::Time(_) => Some(Content::Moment),
        Stored::Flag | Stored::Other => Some(Content::Nothing),
    };
    let declared = order.iter().map(declared).collect();
    let sample = Sample { declared, positions: order, ..Sample::new(names.as_ref(), &rows, job.options) };
    let doubt = match &names {
        _ if job.options.columns.is_some() => None,
        Some(names) => shapes::matrix_note(names, &rows),
        None if job.options.skip_incomplete => None,
        None => shapes::check(&rows, false).map_err(|problem| reading.error(None, problem))?,
    };
    doubt.into_iter().for_each(|doubt| reading.guess(doubt));
    let ends = part.settle(&sample, job, reading).map_err(|problem| reading.error(None, problem))?;
    read_edges(table, schema, &ends, job, reading)
}

impl Schema {
    /// The columns that pandas made of an index.
    fn index(&self) -> Vec<usize> {
        let about: serde_json::Value =
            self.pandas.as_deref().and_then(|json| serde_json::from_str(json).ok()).unwrap_or_default();
        let position = |name: &str| self.names.as_ref()?.iter().position(|known| known == name);
        let mut index: Vec<usize> = Vec::new();
        for column in
            about["index_columns"].as_array().into_iter().flatten().filter_map(|name| position(name.as_str()?))
        {
            index.extend((!index.contains(&column)).then_some(column));
        }
        index
    }

    /// The names in this `order`. A lone index that had no name has none here, as in CSV.
    fn header(&self, order: &[usize], index_levels: usize) -> Option<Row<'_>> {
        let names = self.names.as_ref()?;
        let name = |&column: &usize| match &names[column][..] {
            "__index_level_0__" if index_levels == 1 => Field::Borrowed(b""),
            name => Field::Borrowed(name.as_bytes()),
        };
        Some(Row::new(order.iter().map(name).collect()))
    }

    fn describe(&self, column: usize) -> String {
        describe(column, self.names.as_ref().map_or(&[], |names| names[column].as_bytes()))
    }

    fn check_labels(&self, columns: &[usize], reading: &Reading) -> Result<()> {
        let holds_labels =
            |&column: &usize| !matches!(self.columns.get(column), None | Some(Stored::Flag | Stored::Other));
        if !columns.is_empty() && columns.iter().all(holds_labels) {
            return Ok(());
        }
        let names =
            Vec::from_iter((0..self.columns.len().min(NAMES_SHOWN)).map(|column| self.describe(column))).join(", ");
        Err(reading.error(None, format!("expected two columns of numbers or text among {names}; pass --columns")))
    }

    fn progress(&self, rows_done: u64, job: &Job) -> Result<()> {
        job.monitor.checkpoint(Progress::new("reading", rows_done, self.rows, Unit::Edges))
    }
}

/// Whether an index holds endpoints, as after grouping by them, and does not merely name the rows.
fn index_leads(index: &[usize], names: &Names, cells: &[Vec<Field>]) -> bool {
    let others: Vec<usize> = (0..names.len()).filter(|at| !index.contains(at) && !names.is_attribute(*at)).collect();
    let repeats = |&column: &usize| cells[column].iter().collect::<HashSet<_>>().len() < cells[column].len();
    others.first_chunk().is_none_or(|&pair| !names.are_things(pair) && (index.len() > 1 || index.iter().any(repeats)))
}

/// The first cells of each column, and whether they are all.
fn first_cells<T: Columnar>(table: &mut T, stored: &[Stored]) -> Result<(Vec<Vec<Field<'static>>>, bool)> {
    let wanted = (SAMPLE_CELLS / stored.len().max(1)).min(SAMPLE_ROWS);
    let (mut cells, mut is_all) = (vec![Vec::new(); stored.len()], true);
    let readable: Vec<usize> = (0..stored.len()).filter(|&column| stored[column] != Stored::Other).collect();
    for columns in readable.chunks(T::COLUMNS_AT_ONCE) {
        table.scan(columns, wanted + 1, &mut |batch| {
            columns.iter().zip(batch).for_each(|(&column, new)| cells[column].extend(new.iter().map(Cell::to_field)));
            Ok(cells[columns[0]].len() <= wanted)
        })?;
        is_all &= cells[columns[0]].len() <= wanted;
    }
    cells.iter_mut().for_each(|column| column.truncate(wanted));
    Ok((cells, is_all))
}

fn rows_of<'a>(cells: &'a [Vec<Field>], order: &[usize]) -> Vec<Row<'a>> {
    let field = |row: usize, column: usize| Field::Borrowed(cells[column].get(row).map_or(&[], |field| field));
    let rows = 0..cells.iter().map(Vec::len).max().unwrap_or(0);
    rows.map(|row| Row::new(order.iter().map(|&column| field(row, column)).collect())).collect()
}

fn read_nodes(
    table: &mut impl Columnar,
    schema: &Schema,
    names: Option<&Names>,
    job: &Job,
    reading: &mut Reading,
) -> Result<()> {
    let (mut nodes, mut row) = (Nodes::begin(names, None, job, reading), 0);
    schema.check_labels(&nodes.columns, reading)?;
    table.scan(&nodes.columns.clone(), BATCH_ROWS, &mut |batch| {
        for at in 0..batch[0].len() {
            row += 1;
            let cells = Vec::from_iter(batch.iter().map(|column| column[at].clone()));
            nodes.row(&cells, |problem| reading.error(None, format!("row {row}: {problem}")))?;
        }
        Ok(true)
    })?;
    nodes.finish()
}

fn read_edges(table: &mut impl Columnar, schema: &Schema, ends: &Ends, job: &Job, reading: &mut Reading) -> Result<()> {
    let mut columns = Vec::from_iter(ends.parts(0).chain(ends.parts(1)));
    columns.sort_unstable();
    columns.dedup();
    schema.check_labels(&columns, reading)?;
    job.begin(None, reading)?;
    let (keys, is_one_set) =
        (ends.keys.each_ref().map(|key| key.as_deref().map(Cell::text)), reading.kind != Some(Kind::Bipartite));
    let place = |column: usize| columns.binary_search(&column).unwrap_or(0);
    let places = ends.columns.map(place);
    // One moment is one vertex, in whatever unit each column counts.
    let factors = match ends.columns.map(|column| schema.columns.get(column)) {
        [Some(&Stored::Time(first)), Some(&Stored::Time(second))] if is_one_set => {
            [first, second].map(|unit| unit / first.min(second))
        }
        _ => [1; 2],
    };
    let tags = table.tags(ends.columns).filter(|_| is_one_set && reading.has_tuples == [false; 2]);
    let is_plain = factors == [1; 2] && tags.is_none() && reading.has_tuples == [false; 2];
    let (mut edges, mut row) = (CellEdges::new(job, job.labels(reading)), 0);
    table.scan(&columns, BATCH_ROWS, &mut |batch| {
        schema.progress(row, job)?;
        for (at, _) in batch[0].iter().enumerate() {
            row += 1;
            let bad_row = |problem| reading.error(None, format!("row {row}: {problem}"));
            let first = [0, 1].map(|end| keys[end].as_ref().unwrap_or(&batch[places[end]][at]));
            if let Some(lacking) = (0..columns.len()).find(|&place| batch[place][at].is_missing()) {
                job.skips_incomplete()
                    .then_some(())
                    .ok_or_else(|| bad_row(incomplete(&schema.describe(columns[lacking]))))?;
            } else if is_plain {
                edges.edge(first, bad_row)?;
            } else {
                let cells = [0, 1].map(|end| {
                    let is_text =
                        |column: usize| schema.columns.get(column).is_none_or(|&stored| stored == Stored::Text);
                    let more = ends.more[end].iter().map(|&column| (batch[place(column)][at].clone(), is_text(column)));
                    match reading.has_tuples[end] {
                        true => Cell::tuple([(first[end].clone(), is_text(ends.columns[end]))].into_iter().chain(more)),
                        false => {
                            first[end].adapted(factors[end], tags.map(|tags| tags[end]), is_text(ends.columns[end]))
                        }
                    }
                });
                edges.edge(cells.each_ref(), bad_row)?;
            }
        }
        Ok(true)
    })?;
    reading.first_edge = edges.out.finish()?;
    Ok(())
}

/// `order` gives the stored column for each place in a row as `dense` saw it.
fn read_dense<T: Columnar>(
    table: &mut T,
    schema: &Schema,
    dense: &Dense,
    order: &[usize],
    job: &Job,
    reading: &mut Reading,
) -> Result<()> {
    if order.iter().any(|&column| schema.columns[column] == Stored::Other) {
        return Err(reading.error(None, "a matrix must hold only numbers; drop the other columns, or pass --columns"));
    }
    let mut matrix = dense.begin(job, reading)?;
    let (labels, values) = (dense.label_column().map(|place| order[place]), &order[dense.first_value..]);
    let (mut first, mut rows) = (0, 0);
    for group in values.chunks(T::COLUMNS_AT_ONCE) {
        let columns: Vec<usize> = group.iter().copied().chain(labels).collect();
        rows = 0;
        table.scan(&columns, (SAMPLE_CELLS / columns.len()).clamp(1, BATCH_ROWS), &mut |batch| {
            schema.progress(rows, job)?;
            for at in 0..batch[0].len() {
                rows += 1;
                let name = labels.map(|_| batch[group.len()][at].clone());
                let values = batch[..group.len()].iter().map(|column| match &column[at] {
                    Cell::Missing => Ok(Entry::Empty),
                    Cell::Number(number) => Ok(if *number == 0 { Entry::Zero } else { Entry::Value }),
                    Cell::Text(text) => entry(text),
                });
                matrix
                    .row(rows, name, first, values, |problem| reading.error(None, format!("row {rows}: {problem}")))?;
            }
            Ok(true)
        })?;
        first += group.len();
    }
    matrix.finish(rows, job, reading)
}
