//! Tables that may not have one edge in each row.

use std::collections::HashSet;

use super::grid::is_edge;
use super::names::Names;
use super::profile::{Overlap, Profile};
use super::row::{CONVINCING_ROWS, Row, TELLING_ROWS, is_distinct, nearly_all};
use crate::error::Result;
use crate::input::base::number::{is_number, is_whole};

/// No edge list of one or two rows has more numbers in a row.
const WIDEST_ROW: usize = 8;
/// A lone row of this many numbers is several pairs sooner than an edge and its attributes.
const SEVERAL_PAIRS: usize = 6;

/// A doubt if two columns may misread `rows`, which have no header, and an error if they would. `in_words` says that blanks separate the
/// fields, so that a remark makes a row longer.
pub(crate) fn check(rows: &[Row], in_words: bool) -> Result<Option<&'static str>, &'static str> {
    let widths: HashSet<usize> = rows.iter().map(Row::filled).collect();
    let fields = || rows.iter().flat_map(|row| &row.fields).filter(|field| !field.is_empty());
    let (all_whole, all_text) = (fields().all(|field| is_whole(field)), !fields().any(|field| is_number(field)));
    let (narrowest, widest) =
        (widths.iter().min().map_or(0, |&width| width), widths.iter().max().map_or(0, |&width| width));
    // In a longer table the parser names the line. The first row may hold counts.
    let is_short_and_uneven =
        rows.len() <= TELLING_ROWS && rows.iter().skip(2).any(|row| row.filled() != rows[1].filled());
    let opens =
        |row: &Row| matches!(row.get(0), [b'(' | b'[', ..]) && !row.get(0).iter().any(|byte| b")]".contains(byte));
    if widths.len() >= 3 && (all_whole && widest > 4 || all_text && names_vertices_further_right(rows)) {
        Err(
            "the lines differ in length like lists of neighbours; pass --format adjlist if each starts with its vertex, \
             --format metis if the first holds counts, or --columns 1,2 for an edge list (hMETIS is not read)",
        )
    } else if all_whole && (rows.len() <= 2 && narrowest > WIDEST_ROW || rows.len() == 1 && widest >= SEVERAL_PAIRS) {
        Err("the edges seem to run along the rows; write one edge on each line, or pass --columns 1,2")
    } else if nearly_all(rows, opens) {
        Err("the rows are tuples, which are not read; remove the brackets, or pass --columns 1,2")
    } else if widths.len() >= 3 && (all_whole || all_text && !in_words) || all_whole && is_short_and_uneven {
        Ok(Some(
            "the lines differ in length; if each is a vertex and its neighbours, pass --format adjlist, and otherwise --columns 1,2",
        ))
    } else if all_whole && narrowest >= 4 && has_one_range(rows, narrowest) {
        Ok(Some(
            "all columns hold numbers of one range, but only two were read; write one edge on each line, \
             pass --format adjlist if each line is a vertex and its neighbours, --format matrix if each cell is an edge, \
             or --columns 1,2",
        ))
    } else {
        Ok(None)
    }
}

/// Whether a quarter of the labels after the second field also stand in the first two.
fn names_vertices_further_right(rows: &[Row]) -> bool {
    let vertices: HashSet<&[u8]> = rows.iter().flat_map(|row| [row.get(0), row.get(1)]).collect();
    let further: HashSet<&[u8]> =
        rows.iter().flat_map(|row| row.fields.iter().skip(2)).map(|field| &field[..]).collect();
    further.intersection(&vertices).count() * 4 >= further.len()
}

/// Whether the columns after the first, which may be sorted, are all alike.
fn has_one_range(rows: &[Row], width: usize) -> bool {
    let profiles: Vec<Profile> = (1..width.min(WIDEST_ROW)).map(|column| Profile::of(rows, column, None)).collect();
    let largest = |profile: &Profile| profile.range().map_or(0.0, |[_, high]| high + 1.0);
    profiles[1..].iter().all(|other| match rows.len() {
        CONVINCING_ROWS.. => Overlap::of([&profiles[0], other]).has_one_range,
        // A few rows show only the size of their numbers.
        _ => (0.5..=4.0).contains(&(largest(other) / largest(&profiles[0]))),
    })
}

/// A doubt if a table with `names` that was read as an edge list has only numbers beside the names of its rows.
pub(crate) fn matrix_note(names: &Names, rows: &[Row]) -> Option<&'static str> {
    let holds_values =
        |row: &Row| !is_number(row.get(0)) && row.fields.iter().skip(1).all(|cell| is_edge(cell).is_ok());
    let is_unnamed = names.len() > 3
        && (names.pair().is_none()
            || names.get(0).is_empty() && names.len() > SEVERAL_PAIRS && !names.has_plain_pair())
        && !(1..3).any(|column| names.is_familiar(column) || names.is_thing(column));
    (is_unnamed && nearly_all(rows, holds_values) && is_distinct(rows, 0))
        .then_some("the table was read as an edge list; confirm that with --columns, or pass --format matrix if each cell is an edge")
}
