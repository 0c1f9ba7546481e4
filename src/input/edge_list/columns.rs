//! The endpoint columns of a table with no header, and tables that are no edge list at all.

use std::collections::HashSet;

use super::fields::Dialect;
use super::sample::{Row, counts_rows, nearly_all, usual_width};
use crate::input::names::Names;
use crate::input::number::{is_whole, real, whole, wholes};
use crate::input::text::Head;

/// What stands between the two ends in hand-written lists, and in SIF.
const CONNECTORS: [&[u8]; 10] = [b"->", b"--", b"-", b"-->", b"<->", b"=>", b"\xE2\x86\x92", b"|", b"pp", b"pd"];

/// The endpoint columns, and a note if others could be meant.
pub(super) fn guess(rows: &[Row], dialect: &Dialect) -> ([usize; 2], Option<String>) {
    let (width, _) = usual_width(rows);
    let mut used = (0..width).filter(|&column| rows.iter().any(|row| !row.get(column).is_empty()));
    let (Some(first), Some(second), third) = (used.next(), used.next(), used.next()) else {
        return ([0, 1], None);
    };
    let Some(third) = third else {
        return ([first, second], None);
    };
    let is_text =
        |column: usize| nearly_all(rows, |row| !row.get(column).is_empty() && real(row.get(column)).is_none());
    let is_numeric = |column: usize| nearly_all(rows, |row| is_whole(row.get(column)));
    let note = |why: &str, [tail, head]: [usize; 2]| {
        Some(format!("{why}; to read others, pass --columns {},{} or the like", tail + 1, head + 1))
    };
    let is_attributes = rows[0].get(third).starts_with(b"{");
    let is_index = rows.len() >= 3 && counts_rows(rows, first);
    if rows.iter().all(|row| CONNECTORS.contains(&row.get(second))) {
        ([first, third], None)
    } else if is_index && is_text(second) && is_text(third) {
        ([second, third], note("the first column counts the rows, so the next two were read", [first, second]))
    } else if is_index && is_numeric(third) {
        (
            [first, second],
            note("the first column counts the rows like an index, but was read as an endpoint", [second, third]),
        )
    } else if nearly_all(rows, |row| !is_whole(row.get(first))) && is_numeric(second) && is_numeric(third) {
        ([first, second], note("no header names the columns, so the first two were read", [second, third]))
    } else if is_text(third) && !is_attributes && !(is_numeric(first) && is_numeric(second)) {
        let spaces = if dialect.is_blanks() { " (a label with a space needs quotes)" } else { "" };
        (
            [first, second],
            note(&format!("no header names the columns, so the first two were read{spaces}"), [first, third]),
        )
    } else {
        ([first, second], None)
    }
}

/// Why taking two columns of `rows` would misread them, if it would.
pub(super) fn refusal(rows: &[Row], names: Option<&Names>, head: Head) -> Option<&'static str> {
    let widths: HashSet<usize> = rows.iter().map(Row::filled).collect();
    let all_whole = || rows.iter().flat_map(|row| &row.fields).all(|field| field.is_empty() || is_whole(field));
    let opens =
        |row: &Row| matches!(row.get(0), [b'(' | b'[', ..]) && !row.get(0).iter().any(|byte| b")]".contains(byte));
    if is_matrix(rows, names, head) {
        Some(
            "this looks like a dense adjacency matrix, which is read only as Matrix Market; \
             export the edges, or pass --columns 1,2 if it is an edge list",
        )
    } else if names.is_none() && widths.len() >= 3 && widths.iter().any(|&width| width > 4) && all_whole() {
        Some(
            "the lines differ in length like lists of neighbours; pass --format adjlist if each starts with its vertex, \
             --format metis if the first holds counts, or --columns 1,2 for an edge list",
        )
    } else if names.is_none() && rows.len() <= 2 && widths.iter().all(|&width| width > 8) && all_whole() {
        Some("the edges seem to run along the rows; write one edge on each line, or pass --columns 1,2")
    } else if nearly_all(rows, opens) {
        Some("the rows are tuples or JSON arrays, which are not read; remove the brackets, or pass --columns 1,2")
    } else {
        None
    }
}

fn is_matrix(rows: &[Row], names: Option<&Names>, head: Head) -> bool {
    let (width, even_rows) = usual_width(rows);
    if width < 3 || rows.len() < 2 || even_rows < rows.len() {
        return false;
    }
    let is_bit = |field: &[u8]| whole(field).is_some_and(|value| value <= 1);
    let has_labels = |names: &Names| (1..).zip(rows).all(|(column, row)| names.get(column) == row.get(0));
    let is_square = rows.len() == width || !head.is_all && rows.len() < width;
    let is_symmetric = || {
        let mirrored =
            |(i, row): (usize, &Row)| whole(row.get(i)) == Some(0) && (0..i).all(|j| row.get(j) == rows[j].get(i));
        rows.iter().enumerate().all(mirrored)
    };
    let all_bits = || rows.iter().flat_map(|row| &row.fields).all(|field| is_bit(field));
    // pandas numbers both the rows and the columns of an edge list with no names, too.
    names.is_some_and(has_labels)
        && (width > 4 || !is_whole(rows[0].get(0)))
        && (rows.len() + 1 == width || !head.is_all)
        || is_square && is_symmetric()
        || (is_square || width > 4) && all_bits()
}

/// The counts of edges that the first row may be giving, as in `5 3` or `5 5 3`, if its count of vertices is credible.
pub(super) fn possible_count(rows: &[Row]) -> Option<u64> {
    let (first, body) = rows.split_first()?;
    let numbers = first.spaced_numbers().or_else(|| wholes(first.fields.iter().map(|field| &field[..])))?;
    let (vertices, edges) = match numbers[..] {
        [vertices, edges] | [vertices, edges, 0 | 1] => (vertices, edges),
        [tails, heads, edges] => (tails.saturating_add(heads), edges),
        _ => return None,
    };
    let labels: HashSet<&[u8]> = body.iter().flat_map(|row| [row.get(0), row.get(1)]).collect();
    (!body.is_empty() && labels.len() as u64 <= vertices).then_some(edges)
}
