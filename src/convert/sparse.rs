//! A graph in memory straight from the rows of a sparse matrix.
//!
//! Its labels are already dense numbers, so nothing has to be sorted. Transposing the matrix, with the rows taken in id
//! order, gives the columns sorted lists; transposing that again gives the rows theirs.

use std::ops::Range;
use std::sync::Mutex;

use super::ConvertOptions;
use crate::csr::layout::{Header, MAX_VERTICES, Section, Shape, too_many_vertices};
use crate::csr::writer::Writer;
use crate::csr::{Graph, Kind};
use crate::error::{Error, Result};
use crate::monitor::{Monitor, Unit};
use crate::sys::{self, Buffer};

/// The graph and the tables that build it take this much for each entry, and for each row or column.
const BYTES_PER_ENTRY: u64 = 8;
const BYTES_PER_VERTEX: u64 = 32;
/// So few bytes that asking the system about them would take longer than the build.
const TRIFLE: u64 = 8 << 20;
/// A loop asks for a table entry this many items before it needs it.
const AHEAD: usize = 16;

pub(crate) struct Matrix<'a> {
    starts: &'a [u64],
    pub entries: &'a [u32],
    pub columns: usize,
}

impl Graph {
    /// The graph of a sparse matrix with `columns` columns, in which row r has the entries
    /// `entries[starts[r]..starts[r + 1]]`. Those may be repeated and in any order.
    ///
    /// Every row and column is a vertex, labelled by its index from 0. The default kind is bipartite, and the others need a
    /// square matrix. With two sides, and room in `options.memory`, it is several times as fast as [`build`](Self::build),
    /// which gives the same graph.
    ///
    /// ```
    /// let mut graph = mme::Graph::from_sparse(3, &[0, 2, 3], &[2, 0, 2], &Default::default())?;
    /// assert_eq!(mme::run(&mut graph, &Default::default())?.estimate.lower, 2);
    /// # Ok::<(), mme::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the arrays contradict each other, there are more than 2³² − 2 rows and columns, or the monitor is interrupted.
    pub fn from_sparse(columns: u32, starts: &[u64], entries: &[u32], options: &ConvertOptions) -> Result<Self> {
        Matrix::new(columns, starts, entries)?.graph(options)
    }
}

impl<'a> Matrix<'a> {
    pub fn graph(&self, options: &ConvertOptions) -> Result<Graph> {
        let kind = options.read.kind.unwrap_or(Kind::Bipartite);
        if kind != Kind::Bipartite && self.rows() != self.columns {
            return Err(Error::Options("a matrix that is not square can only be a bipartite graph".into()));
        }
        let bytes =
            BYTES_PER_ENTRY * self.entries.len() as u64 + BYTES_PER_VERTEX * (self.rows() + self.columns) as u64;
        if kind != Kind::Undirected
            && (bytes <= TRIFLE || bytes <= options.budget().map(|budget| budget.working + budget.spills)? as u64)
        {
            return self.transpose_twice(kind, &options.monitor);
        }
        let mut options = options.clone();
        options.read.kind = Some(kind);
        Graph::build(&options, |edges| {
            (0..self.columns).try_for_each(|column| edges.add_vertex(1, column))?;
            (0..self.rows()).try_for_each(|row| {
                edges.add_vertex(0, row)?;
                self.row(row).iter().try_for_each(|&column| edges.add(row, column))
            })
        })
    }

    pub fn new(columns: u32, starts: &'a [u64], entries: &'a [u32]) -> Result<Self> {
        let ends = starts.first().zip(starts.last());
        let problem = if ends != Some((&0, &(entries.len() as u64))) || !starts.is_sorted() {
            "the row starts of a sparse matrix must rise from 0 to the number of its entries"
        } else if entries.iter().fold(false, |is_out, &column| is_out | (column >= columns)) {
            "a sparse matrix has an index outside its shape"
        } else if starts.len() as u64 - 1 + u64::from(columns) > MAX_VERTICES {
            "a sparse matrix can have at most 2³² − 2 rows and columns together"
        } else {
            return Ok(Self { starts, entries, columns: columns as usize });
        };
        Err(Error::Options(problem.into()))
    }

    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    fn span(&self, row: usize) -> Range<usize> {
        self.starts[row] as usize..self.starts[row + 1] as usize
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[u32] {
        &self.entries[self.span(row)]
    }

    /// The distinct entries of a row. Most rows are sorted already, and then `scratch` is not needed.
    #[inline]
    fn distinct<'b>(&'b self, row: usize, scratch: &'b mut Vec<u32>) -> &'b [u32] {
        let entries = self.row(row);
        if entries.is_sorted_by(|one, other| one < other) {
            return entries;
        }
        entries.clone_into(scratch);
        scratch.sort_unstable();
        scratch.dedup();
        scratch
    }

    fn transpose_twice(&self, kind: Kind, monitor: &Monitor) -> Result<Graph> {
        let rows = self.rows();
        let (mut degrees, mut scratch) = (Buffer::<u32>::zeroed(rows + self.columns)?, Vec::new());
        for row in 0..rows {
            let entries = self.distinct(row, &mut scratch);
            degrees[row] = entries.len() as u32;
            entries.iter().for_each(|&column| degrees[rows + column as usize] += 1);
            monitor.step("counting degrees", row as u64, Some(rows as u64), Unit::Vertices)?;
        }
        let order = Order::new(&degrees, rows)?;
        drop(degrees);

        let (shape, table) = Shape::of_classes(kind, order.classes.iter().copied());
        let header = shape.header().ok_or_else(too_many_vertices)?;
        let mut map = sys::zeroed_map(header.file_bytes() as usize)?;
        self.fill(&header, order, &mut map, monitor)?;
        Writer::new(&Mutex::new(&mut map[..]), header, &table)?.finish(monitor)?;
        Graph::of_map(sys::freeze(map)?)
    }

    fn fill(&self, header: &Header, order: Order, file: &mut [u8], monitor: &Monitor) -> Result<()> {
        let (Order { labels, mut ends, arcs, .. }, rows, mut scratch) = (order, self.rows(), Vec::new());
        let stored_labels: &mut [u64] = bytemuck::cast_slice_mut(&mut file[header.bytes(Section::Labels)]);
        stored_labels.iter_mut().zip(&*labels).for_each(|(stored, &label)| *stored = label.into());
        let lists: &mut [u32] = bytemuck::cast_slice_mut(&mut file[header.bytes(Section::Neighbors)]);

        // Each place in `ends` moves from the start of its list to the end as the list fills.
        let (row_ends, column_ends) = ends.split_at_mut(rows);
        for (id, &row) in labels[..rows].iter().enumerate() {
            labels[..rows].get(id + 2 * AHEAD).inspect(|&&row| sys::prefetch(self.starts, row as usize));
            labels[..rows].get(id + AHEAD).inspect(|&&row| sys::prefetch(self.entries, self.span(row as usize).start));
            let near = labels[..rows].get(id + AHEAD / 2).map_or(&[][..], |&row| self.row(row as usize));
            near.iter().take(AHEAD).for_each(|&column| sys::prefetch(column_ends, column as usize));
            let entries = self.distinct(row as usize, &mut scratch);
            entries.iter().for_each(|&column| append(lists, &mut column_ends[column as usize], id as u32));
            monitor.step("building", id as u64, Some(labels.len() as u64), Unit::Vertices)?;
        }
        let (row_lists, column_lists) = lists.split_at_mut(arcs as usize / 2);
        let mut position = 0;
        for (id, &column) in (rows as u32..).zip(&labels[rows..]) {
            let end = column_ends[column as usize] as usize - row_lists.len();
            for position in position..end {
                column_lists.get(position + 2 * AHEAD).inspect(|&&row| sys::prefetch(row_ends, row as usize));
                column_lists
                    .get(position + AHEAD)
                    .inspect(|&&row| sys::prefetch(row_lists, row_ends[row as usize] as usize));
                append(row_lists, &mut row_ends[column_lists[position] as usize], id);
            }
            monitor.step("building", id.into(), Some(labels.len() as u64), Unit::Vertices)?;
            position = end;
        }
        Ok(())
    }
}

#[inline(always)]
fn append(lists: &mut [u32], end: &mut u64, id: u32) {
    lists[*end as usize] = id;
    *end += 1;
}

/// The vertices by side, then degree, then label.
struct Order {
    /// For each id.
    labels: Buffer<u32>,
    /// The start of the list of each row by its id, then of each column by its label.
    ends: Buffer<u64>,
    /// Each side and degree that occurs, with its count of vertices.
    classes: Vec<(usize, u32, u64)>,
    arcs: u64,
}

impl Order {
    /// `degrees` are those of the rows, then of the columns.
    fn new(degrees: &[u32], rows: usize) -> Result<Self> {
        let (labels, ends) = (Buffer::zeroed(degrees.len())?, Buffer::zeroed(degrees.len())?);
        let mut order = Self { labels, ends, classes: Vec::new(), arcs: 0 };
        for (side, (first, degrees)) in [(0, &degrees[..rows]), (rows, &degrees[rows..])].into_iter().enumerate() {
            // For each degree, first how many have it, then the next id and the start of its list.
            let mut next = Buffer::<[u64; 2]>::zeroed(degrees.iter().max().map_or(0, |&most| most as usize + 1))?;
            degrees.iter().for_each(|&degree| next[degree as usize][0] += 1);
            let mut id = first as u64;
            for (degree, class) in next.iter_mut().enumerate().filter(|(_, class)| class[0] > 0) {
                let [size, _] = std::mem::replace(class, [id, order.arcs]);
                order.classes.push((side, degree as u32, size));
                (id, order.arcs) = (id + size, order.arcs + size * degree as u64);
            }
            for (label, &degree) in degrees.iter().enumerate() {
                let [id, start] = next[degree as usize];
                order.labels[id as usize] = label as u32;
                order.ends[if side == 0 { id as usize } else { first + label }] = start;
                next[degree as usize] = [id + 1, start + u64::from(degree)];
            }
        }
        Ok(order)
    }
}
