//! Where the edges start: past a title and a header, if there are any.

use std::collections::HashMap;

use super::fields::Dialect;
use super::sample::{OPENING_ROWS, Row, counts_rows, is_distinct, nearly_all, usual_width};
use crate::input::ReadOptions;
use crate::input::lines::first_line;
use crate::input::names::{Names, Pairing, words};
use crate::input::number::{is_missing, is_whole, real};
use crate::input::reading::excerpt;

/// Fewer rows than this say little about what a label looks like.
const TELLING_ROWS: usize = 5;

/// The header of one part, with the endpoint columns that it gave.
pub(in crate::input) struct Heading {
    pub(super) names: Names,
    pub(super) ends: [usize; 2],
}

pub(super) struct Opening {
    /// The rows before the first edge.
    pub rows: usize,
    pub names: Option<Names>,
    pub notes: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Evidence {
    /// The names are ones that columns have.
    Names,
    /// The row is unlike those below it.
    Contrast,
}

pub(super) fn find(rows: &[Row], dialect: &Dialect, options: &ReadOptions, earlier: Option<&Heading>) -> Opening {
    let mut opening = Opening { rows: 0, names: None, notes: Vec::new() };
    if options.header == Some(false) {
        return opening;
    }
    let wanted = options.columns.as_ref().filter(|columns| columns.has_name());
    let is_known = |row: &Row| {
        let names = row.names();
        earlier.is_some_and(|earlier| earlier.names == names) || wanted.is_some_and(|c| c.resolve(Some(&names)).is_ok())
    };
    let evidence = |at: usize| {
        if is_known(&rows[at]) { Some(Evidence::Names) } else { evidence(&rows[at], &rows[at + 1..], dialect) }
    };
    let candidates = rows.iter().take(OPENING_ROWS).take_while(|row| !row.is_numeric([0, 1])).count();
    let is_titled_header = |&at: &usize| evidence(at) == Some(Evidence::Names) && stands_apart(rows, at);
    let titles = (0..candidates).find(is_titled_header).unwrap_or_else(|| {
        (0..candidates).take_while(|&at| is_title(rows, at) && !has_row_names(&rows[at], &rows[at + 1..])).count()
    });
    if titles > 0 {
        let (title, more) =
            (shown(&rows[0]), if titles > 1 { format!(" and {} more", titles - 1) } else { String::new() });
        opening
            .notes
            .push(format!("the line \"{title}\"{more} above the table was skipped; --no-header keeps every line"));
    }
    opening.rows = titles;
    let (first, body) = (&rows[titles], &rows[titles + 1..]);
    match evidence(titles) {
        _ if options.header == Some(true) || wanted.is_some() => {}
        Some(Evidence::Names) => {}
        Some(Evidence::Contrast) => {
            opening.notes.push(format!("\"{}\" was taken for a header; --no-header reads it as an edge", shown(first)));
        }
        None => {
            if is_lonely(first, body) {
                opening
                    .notes
                    .push(format!("\"{}\" was read as an edge; if it is a header, pass --header", shown(first)));
            }
            return opening;
        }
    }
    let unnamed = has_row_names(first, body).then_some(&b""[..]);
    if unnamed.is_some() && options.columns.is_none() {
        let note = "the header is one name short, so column 1 was taken for row names; --columns 1,2 reads it";
        opening.notes.push(note.into());
    }
    opening.names = Some(Names::new(unnamed.into_iter().chain(first.fields.iter().map(|field| &field[..]))));
    opening.rows += 1 + usize::from(body.first().is_some_and(is_rule));
    opening
}

fn shown(row: &Row) -> String {
    excerpt(first_line(row.text).0.trim_ascii()).replace('\t', " ")
}

/// Why `row` would be the header of `body`.
fn evidence(row: &Row, body: &[Row], dialect: &Dialect) -> Option<Evidence> {
    // Joined parts repeat their header.
    let labels = |[tail, head]: [usize; 2]| {
        body.iter().filter(|other| other.fields != row.fields).flat_map(move |other| [other.get(tail), other.get(head)])
    };
    if row.filled() < 2 || dialect.is_blanks() && !body.is_empty() && row.fields.len() > usual_width(body).0 {
        return None;
    }
    // pandas numbers the columns that have no name.
    let numbered = |from: usize| (0..).zip(&row.fields[from..]).all(|(at, name)| **name == *format!("{at}").as_bytes());
    if row.get(0).is_empty() && numbered(1) && !body.iter().any(|other| other.get(0).is_empty()) {
        return Some(Evidence::Names);
    }
    if numbered(0) {
        return (body.len() >= TELLING_ROWS && !labels([0, 1]).any(is_whole)).then_some(Evidence::Contrast);
    }
    let names = row.names();
    let ends = names.endpoints(|_| true);
    if ends.iter().any(|&column| is_number(row.get(column))) {
        return None;
    }
    let resembles = |column: usize| {
        let first_word = words(row.get(column)).into_iter().next();
        let is_letter = |text: &[u8]| matches!(text, [letter] if letter.is_ascii_alphabetic());
        labels(ends)
            .any(|label| words(label).first() == first_word.as_ref() || is_letter(label) && is_letter(row.get(column)))
    };
    let is_unlike = || !body.is_empty() && !ends.into_iter().any(resembles);
    let over_numbers = has_text_over_numbers(row, body);
    let is_named = match names.pair() {
        Some((Pairing::Plain, _)) => over_numbers || !ends.into_iter().all(resembles),
        Some((Pairing::Bare, _)) => {
            is_unlike() && (over_numbers || row.get(ends[0]) == b"u") && row.get(ends[0]) != b"a"
        }
        Some(_) => is_unlike(),
        None => ends.iter().all(|&column| names.is_familiar(column)) && is_unlike(),
    };
    let has_digit = |text: &[u8]| text.iter().any(u8::is_ascii_digit);
    let over_codes = body.len() >= TELLING_ROWS
        && labels(ends).all(has_digit)
        && !ends.iter().any(|&column| has_digit(row.get(column)) || resembles(column));
    let recurs = labels(ends).any(|label| ends.iter().any(|&column| label == row.get(column)));
    if is_named {
        Some(Evidence::Names)
    } else {
        ((over_numbers || over_codes) && !recurs).then_some(Evidence::Contrast)
    }
}

fn is_number(field: &[u8]) -> bool {
    field.iter().any(u8::is_ascii_digit) && field.first() != Some(&b'd') && real(field).is_some()
}

/// Whether some column has a word in `row` and numbers in `body`.
fn has_text_over_numbers(row: &Row, body: &[Row]) -> bool {
    (0..row.fields.len()).any(|column| {
        let name = row.get(column);
        let is_word = name.first().is_some_and(|first| !first.is_ascii_digit() && *first != b'#');
        let fits = |other: &Row| is_number(other.get(column)) || other.fields == row.fields || is_rule(other);
        is_word
            && !is_missing(name)
            && real(name).is_none()
            && nearly_all(body, fits)
            && body.iter().any(|other| other.fields != row.fields)
    })
}

/// Whether the rows before the header at `at` cannot be edges of the same table.
fn stands_apart(rows: &[Row], at: usize) -> bool {
    let header = &rows[at];
    let fits_body = rows.len() == at + 1 || header.fields.len().abs_diff(usual_width(&rows[at + 1..]).0) <= 1;
    fits_body
        && (header.after_empty
            || rows[..at]
                .iter()
                .all(|row| row.filled() != header.filled() || has_text_over_numbers(row, &rows[at + 1..])))
}

fn is_title(rows: &[Row], at: usize) -> bool {
    let (row, body) = (&rows[at], &rows[at + 1..]);
    let (width, _) = usual_width(body);
    if row.spaced_numbers().is_some() {
        return false;
    }
    if row.filled() == 1 {
        // One or two lone numbers are counts, but a number beside an empty field is an edge with an end missing.
        let is_count = row.fields.len() == 1 && at < 2;
        return width >= 2 && (is_count || row.fields.len() == 1 && !is_whole(row.get(0)) || body[0].after_empty);
    }
    let is_prose = !is_whole(row.get(0)) && row.fields.len() != width && width >= 2;
    is_prose
        && body[body.len().min(OPENING_ROWS) / 2..].iter().all(|other| other.fields.len() == width)
        && (body[0].after_empty || !is_whole(row.get(1)) && nearly_all(body, |other| other.is_numeric([0, 1])))
}

/// R's `write.table` gives the column of row names no name.
fn has_row_names(header: &Row, body: &[Row]) -> bool {
    let is_quoted = || body.iter().all(|row| row.text.starts_with(b"\"")) && is_distinct(body, 0);
    header.fields.len() >= 2
        && nearly_all(body, |row| row.fields.len() == header.fields.len() + 1 && row.filled() > 2)
        && (counts_rows(body, 0) || is_quoted())
}

/// The line that Markdown and SQL shells draw under a header.
fn is_rule(row: &Row) -> bool {
    row.text.iter().all(|byte| b"-=+|: \t\r\n".contains(byte)) && row.text.len() > 4
}

/// Whether the labels of `first` are words that never come again, although nearly all others do.
fn is_lonely(first: &Row, body: &[Row]) -> bool {
    let mut uses = HashMap::new();
    for row in body.iter().chain([first]) {
        (0..2).for_each(|column| *uses.entry(row.get(column)).or_insert(0) += 1);
    }
    let recurs = |row: &Row| (0..2).any(|column| uses[row.get(column)] > 1);
    let is_text = (0..2).all(|column| !is_number(first.get(column)));
    is_text && body.len() >= TELLING_ROWS && !recurs(first) && nearly_all(body, recurs)
}
