//! The rows of a table of vertices in text.

use super::in_order::for_each_row;
use super::separator::dialect;
use crate::error::Result;
use crate::input::base::job::Job;
use crate::input::base::number::{is_number, is_whole};
use crate::input::base::options::Delimiter;
use crate::input::base::reading::Reading;
use crate::input::base::spelling;
use crate::input::formats::cell::Cell;
use crate::input::formats::nodes::Nodes;
use crate::input::table::row::{Row, first_rows, nearly_all};
use crate::input::text::buffer::Text;
use crate::input::text::fields::Dialect;

/// `edges` is the reading of the graph that they belong to.
pub(crate) fn read(
    mut text: Text,
    delimiter: Option<Delimiter>,
    edges: &Reading,
    job: &Job,
    reading: &mut Reading,
) -> Result<()> {
    let head = text.head_with_line()?;
    let mut dialect = dialect(head, delimiter.as_ref());
    let rows = first_rows(head, &dialect);
    let is_end = |field: &[u8]| edges.first_edge.iter().flatten().any(|label| label.as_bytes() == field);
    // A number may stand in any column by chance.
    let known = |rows: &[Row]| {
        rows.iter().find_map(|row| row.fields.iter().position(|field| is_end(field) && !is_whole(field)))
    };
    // A lone label may hold blanks and commas.
    let is_numbered = nearly_all(&rows[rows.len().min(1)..], |row| is_whole(row.get(0)));
    let is_like_edges = edges.delimiter.as_ref() == Some(&dialect.delimiter) || known(&rows).is_some();
    if !is_numbered && !is_like_edges && (dialect.is_blanks() || !has_header(&rows)) {
        dialect = Dialect::new(b"\t");
    }
    let rows = first_rows(head, &dialect);
    let header =
        rows.first().filter(|row| has_header(&rows) && !row.fields.iter().any(|name| is_end(name) && !is_whole(name)));
    let header = header.map(|row| (row.names(), row.offset + row.text.len()));
    let mut nodes = Nodes::begin(header.as_ref().map(|header| &header.0), known(&rows), job, reading);
    if spelling::is_watched(job, reading) {
        spelling::record(rows.iter().map(|row| (0, row.get(nodes.columns[0]))), false, reading);
    }
    text.consume(header.map_or(0, |header| header.1));

    for_each_row(text, &dialect, reading, |fields, bad_row| {
        let cell = |&column: &usize| fields.get(column).map_or(Cell::Missing, |field| Cell::text(field));
        let cells = Vec::from_iter(nodes.columns.iter().map(cell));
        if fields.iter().all(|field| field.is_empty()) { Ok(()) } else { nodes.row(&cells, bad_row) }
    })?;
    nodes.finish()
}

/// Whether the first row has a word above numbers, a usual name of a column, or the empty name of an index.
fn has_header(rows: &[Row]) -> bool {
    let Some((first, body)) = rows.split_first() else { return false };
    let (names, has_number) = (first.names(), first.fields.iter().any(|name| is_number(name)));
    let is_usual = |at: usize| {
        let is_new = body.iter().all(|row| row.get(at) != first.get(at));
        (names.is_familiar(at) || names.has(at, "id side")) && is_new && !first.get(at).iter().any(u8::is_ascii_digit)
    };
    let is_over_numbers = |at: usize| nearly_all(body, |row| is_number(row.get(at)));
    first.get(0).is_empty() || !has_number && (0..names.len()).any(|at| is_usual(at) || is_over_numbers(at))
}
