//! The first rows of a table seen as a matrix: where its names and values would be, and whether it looks like one.

use std::collections::HashSet;

use super::header::numbers_columns;
use super::names::{Names, Pairing};
use super::row::{OPENING_ROWS, Row, is_distinct};
use crate::error::Result;
use crate::input::base::number::{is_missing, is_whole, real, whole};
use crate::input::base::reading::excerpt;

/// Up to this many columns, an edge list with attributes is the likelier reading of a table with no names.
const NARROW: usize = 4;
/// The shares of empty cells that show a matrix. The more its names show, the less it takes.
const HALF: usize = 2;
const THIRD: usize = 3;
const FIFTH: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Entry {
    Empty,
    Zero,
    /// The distance or the cost between vertices that have no edge.
    Infinite,
    Value,
}

pub(crate) fn entry(cell: &[u8]) -> Result<Entry, String> {
    match cell {
        b"0" => Ok(Entry::Zero),
        b"" | b"-" | b"." | b"False" | b"FALSE" | b"false" => Ok(Entry::Empty),
        b"1" | b"True" | b"TRUE" | b"true" => Ok(Entry::Value),
        _ if is_missing(cell) => Ok(Entry::Empty),
        _ => match real(cell) {
            Some(0.0) => Ok(Entry::Zero),
            Some(value) if value.is_nan() => Ok(Entry::Empty),
            Some(value) => Ok(if value.is_finite() { Entry::Value } else { Entry::Infinite }),
            None => Err(format!(
                "expected a number in the matrix, found \"{}\"; correct it, or pass --columns 1,2",
                excerpt(cell)
            )),
        },
    }
}

pub(crate) fn is_edge(cell: &[u8]) -> Result<bool, String> {
    entry(cell).map(|entry| entry == Entry::Value)
}

/// What the rows and the columns of a dense table stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Axes {
    /// The same vertices.
    Same,
    /// The same vertices in the same order, though a few are spelt in two ways.
    SameByPlace,
    /// One set of vertices, of which each has a part.
    Overlapping,
    TwoSets,
}

pub(crate) struct Grid<'a> {
    /// The rows of values.
    pub body: &'a [Row<'a>],
    /// The place in a row of its first value.
    pub first_value: usize,
    pub columns: usize,
    pub has_row_names: bool,
    /// Of the columns.
    pub names: Option<Vec<&'a [u8]>>,
    pub axes: Axes,
    header: Option<&'a Row<'a>>,
    /// Whether the header shows that the first column holds the names of the rows.
    pub has_corner: bool,
    /// As far as the first rows show.
    is_square: bool,
}

impl<'a> Grid<'a> {
    /// `header` is whether there is one, if that is known.
    pub fn find(rows: &'a [Row<'a>], is_all: bool, header: Option<bool>) -> Option<Self> {
        let is_word = |field: &[u8]| is_edge(field).is_err();
        let is_title =
            |row: &&Row| row.filled() == 1 && (row.fields.len() == 1 || row.fields.iter().any(|field| is_word(field)));
        let titles = if header == Some(true) { 0 } else { rows.iter().take(OPENING_ROWS).take_while(is_title).count() };
        let (first, later) = rows[titles..].split_first()?;
        let width = later.first().unwrap_or(first).fields.len();
        // A sheet may have empty columns on the left, and a writer may end each row with a separator.
        let margin = (0..width).find(|&column| rows[titles..].iter().any(|row| !row.get(column).is_empty()))?;
        let is_short = first.fields.len() + 1 == width;
        let is_spare = |column: usize| {
            first.get(column - usize::from(is_short)).is_empty() && later.iter().all(|row| row.get(column).is_empty())
        };
        let width = width - (margin + 1..width).rev().take_while(|&column| is_spare(column)).count();
        let has_corner =
            is_short || first.get(margin).is_empty() && later.iter().all(|row| !row.get(margin).is_empty());
        let has_corner = has_corner || has_ids_below_a_name(first, later, margin..width);
        let counts_from_one =
            width > NARROW && (1..).zip(&first.fields).all(|(number, name)| whole(name) == Some(number));
        let is_numbered = (numbers_columns(first, 0) || counts_from_one) && (later.len() == width || !is_all);
        let has_header = header
            .unwrap_or(has_corner || is_numbered || first.fields.iter().skip(margin + 1).any(|name| is_word(name)));
        let body = if has_header { later } else { &rows[titles..] };
        let has_row_names = has_header && has_corner || body.iter().any(|row| is_word(row.get(margin)));
        let first_value = margin + usize::from(has_row_names);
        let columns = width.checked_sub(first_value).filter(|&columns| columns > 0)?;
        let row_names: Vec<&[u8]> = body.iter().map(|row| row.get(margin)).collect();
        let is_square = if is_all { body.len() == columns } else { body.len() < columns };
        let names: Option<Vec<&[u8]>> = if has_header {
            Some(
                (first_value..width).map(|column| first.get(column - usize::from(is_short && has_row_names))).collect(),
            )
        } else {
            (has_row_names && is_all && is_square).then(|| row_names.clone())
        };
        let names = names
            .map(|names| without_r_prefix(&names, &row_names).filter(|_| has_row_names && is_square).unwrap_or(names));
        let axes = match &names {
            Some(names) if has_row_names => {
                let known: HashSet<_> = names.iter().collect();
                let shared = row_names.iter().filter(|name| known.contains(name)).count();
                let in_place = row_names.iter().zip(names).filter(|(row, column)| row == column).count();
                // Numbers are shared by chance.
                let are_words = !row_names.iter().any(|name| is_whole(name));
                match () {
                    _ if is_square && shared == body.len() => Axes::Same,
                    _ if are_words && is_square && shared == in_place && in_place * 4 >= body.len() * 3 => {
                        Axes::SameByPlace
                    }
                    _ if are_words && shared * 2 >= body.len().min(columns).max(3) => Axes::Overlapping,
                    _ => Axes::TwoSets,
                }
            }
            _ if is_square && !has_row_names => Axes::Same,
            _ => Axes::TwoSets,
        };
        let header = has_header.then_some(first);
        Some(Self { body, first_value, columns, has_row_names, names, axes, header, has_corner, is_square })
    }

    /// Whether a matrix is a likelier reading than an edge list.
    pub fn is_likely(&self) -> bool {
        let &Self { body, first_value, columns, has_row_names, is_square, .. } = self;
        if body.len() < 2 || columns < 2 || !self.holds_values(self.header.is_some() && has_row_names) {
            return false;
        }
        let names = self.header.map(Row::names);
        let is_edge_list = names
            .as_ref()
            .and_then(Names::pair)
            .is_some_and(|(pairing, _)| pairing < Pairing::Numbered || columns == 2);
        let has_words = has_row_names && body.iter().any(|row| !is_whole(row.get(first_value - 1)));
        let is_plain_matrix = || {
            is_square && self.has_empty_diagonal() && (self.is_symmetric() || self.is_sparse(HALF, 2))
                || (is_square || columns > NARROW) && self.is_bits()
        };
        match names {
            Some(_) if has_row_names && self.axes != Axes::TwoSets && (has_words || columns >= NARROW) => true,
            _ if is_edge_list || has_row_names && !is_distinct(body, first_value - 1) => false,
            Some(_) if has_words && self.has_corner => self.is_sparse(FIFTH, 1),
            Some(names) if has_words => columns > 2 && !names.is_familiar(first_value) && self.is_sparse(THIRD, 1),
            _ => columns > 2 && (is_plain_matrix() || columns > NARROW && self.is_sparse(HALF, 2)),
        }
    }

    fn get(&self, row: usize, column: usize) -> &[u8] {
        self.body[row].get(self.first_value + column)
    }

    fn cells(&self, columns: std::ops::Range<usize>) -> impl Iterator<Item = &[u8]> {
        (0..self.body.len()).flat_map(move |row| columns.clone().map(move |column| self.get(row, column)))
    }

    /// Where names show a matrix, a few other cells are faults in it, to be reported.
    fn holds_values(&self, is_named: bool) -> bool {
        let others = self.cells(0..self.columns).filter(|cell| is_edge(cell).is_err()).count();
        self.body.iter().all(|row| row.fields.len() == self.body[0].fields.len())
            && (others == 0
                || is_named && others * 10 <= self.body.len() * self.columns && others < self.body.len() / 2)
    }

    fn is_bits(&self) -> bool {
        self.cells(0..self.columns).all(|cell| real(cell).is_none_or(|value| value == 0.0 || value == 1.0))
    }

    /// Whether at least one cell in `share` is no edge, in the whole table and in each of the `first` columns, where an
    /// edge list would have its endpoints.
    fn is_sparse(&self, share: usize, first: usize) -> bool {
        let holds = |columns: std::ops::Range<usize>, share: usize| {
            let all = columns.len() * self.body.len();
            self.cells(columns).filter(|cell| is_edge(cell) == Ok(false)).count() * share >= all
        };
        holds(0..self.columns, share) && (0..first).all(|column| holds(column..column + 1, 2 * share))
    }

    pub fn is_symmetric(&self) -> bool {
        (0..self.body.len()).all(|row| (0..row).all(|column| self.get(row, column) == self.get(column, row)))
    }

    /// Whether infinity marks what is no edge, so that the zeros beside it are costs.
    pub fn has_zero_costs(&self) -> bool {
        let cells = || (0..self.body.len()).flat_map(|row| (0..self.columns).map(move |column| (row, column)));
        let has = |wanted: Entry| {
            cells().any(|(row, column)| {
                (row != column || self.axes == Axes::TwoSets) && entry(self.get(row, column)) == Ok(wanted)
            })
        };
        has(Entry::Infinite) && has(Entry::Zero)
    }

    fn has_empty_diagonal(&self) -> bool {
        (0..self.body.len()).all(|row| is_edge(self.get(row, row)) == Ok(false))
    }
}

/// Whether the first of some `columns` holds numbers that name the rows, as in a pivot table of users and films.
fn has_ids_below_a_name(header: &Row, rows: &[Row], columns: std::ops::Range<usize>) -> bool {
    let first = columns.start;
    // A square table has no column to spare.
    if columns.len() <= NARROW + 1 || rows.len() == columns.len() || is_edge(header.get(first)).is_ok() {
        return false;
    }
    let is_named_so =
        || (first + 1..columns.end).all(|column| is_whole(header.get(column))) || header.names().is_familiar(first);
    rows.iter().all(|row| is_whole(row.get(first))) && is_distinct(rows, first) && is_named_so()
}

/// R writes `V1` or `X1` above the column whose row is `1`.
fn without_r_prefix<'a>(names: &[&'a [u8]], row_names: &[&[u8]]) -> Option<Vec<&'a [u8]>> {
    let bare = |name: &&'a [u8]| name.strip_prefix(b"V").or(name.strip_prefix(b"X")).filter(|rest| is_whole(rest));
    names.iter().map(bare).collect::<Option<Vec<_>>>().filter(|bare| bare.starts_with(row_names))
}
