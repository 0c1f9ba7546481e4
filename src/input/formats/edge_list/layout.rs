//! From the first rows of an edge list to the way that all its rows are read.

use std::collections::HashSet;

use super::oddities::Oddity;
use super::preamble::Preamble;
use super::rows::{Table, Told};
use crate::csr::layout::Kind;
use crate::error::Result;
use crate::input::base::job::Job;
use crate::input::base::lines::{count_line_ends, lines};
use crate::input::base::number::{is_number, whole, wholes};
use crate::input::base::options::{Labels, ReadOptions};
use crate::input::base::reading::{Reading, line_excerpt};
use crate::input::base::spelling::{self, has_leading_zero};
use crate::input::table::choice::{Ends, Part};
use crate::input::table::header::{self, Opening, is_named_header};
use crate::input::table::names::{Names, Pairing};
use crate::input::table::row::{Row, SAMPLE_ROWS, TELLING_ROWS, is_numeric, nearly_all, usual_width};
use crate::input::table::sample::Sample;
use crate::input::table::shapes;
use crate::input::text::buffer::Head;
use crate::input::text::fields::Dialect;

/// So many rows of one width make a shorter last row a fault.
const EVEN_ROWS: usize = 8;
/// With more empty lines among the first rows, they are a habit of the writer and part no tables.
const RARE_GAPS: usize = 2;

/// The start of an edge list.
pub(crate) struct Start<'a> {
    pub head: Head<'a>,
    /// The number of the first line of `head`.
    pub line: u64,
    /// At least one.
    pub rows: &'a [Row<'a>],
    pub preamble: &'a Preamble,
}

pub(crate) struct Layout {
    pub table: Table,
    /// Where the first edge starts in the head.
    pub start: usize,
    /// The vertices that the comments declare, if the rows agree.
    pub vertices: Option<[u64; 2]>,
    /// The vertices and the edges that the first row gives, if it is a line of counts.
    pub possible_counts: Option<[u64; 2]>,
    /// Whether Gephi's column `Type` says that some edge is directed.
    pub has_directed_type: bool,
    /// Whether the rows add and remove edges, if the first ones show that.
    pub has_removals: Option<bool>,
}

impl Layout {
    pub fn of_export(preamble: &Preamble, options: &ReadOptions) -> Self {
        let table = Table {
            dialect: Dialect::new(b"\t"),
            ends: Ends::of([0, 1]),
            labels: options.labels.unwrap_or(Labels::Text),
            header: None,
            width: 2,
            is_even: false,
            steady_width: None,
            has_rare_gaps: false,
            is_numeric: false,
            spaces_too: false,
            is_export: true,
            names: Names::default(),
            told_spellings: Told::All,
        };
        Self {
            table,
            start: 0,
            vertices: preamble.vertices,
            possible_counts: None,
            has_directed_type: false,
            has_removals: Some(false),
        }
    }

    pub fn detect(start: &Start, dialect: Dialect, part: &Part, job: &Job, reading: &mut Reading) -> Result<Self> {
        let (&Start { head, line, rows, preamble }, options) = (start, job.options);
        let (first, last) = (&rows[0], &rows[rows.len() - 1]);
        let line_of = |row: &Row| line + count_line_ends(&head.bytes[..row.offset]);
        if let Some(edges) = edges_after_vertices(rows).filter(|_| options.header.is_none()) {
            let problem = format!(
                "this line seems to count the vertices, which are listed below it, and the edges; pass --skip {} to read \
                 only the edges, or --no-header if every row is one",
                line_of(edges) - 1
            );
            return Err(reading.error(Some(line_of(first)), problem));
        }
        let opening = match commented_names(preamble, rows, &dialect, options) {
            Some(names) => Opening { rows: 0, names: Some(names) },
            None => header::find(rows, &dialect, options, part, reading),
        };
        let (body, names) = (&rows[opening.rows..], opening.names.as_ref());
        let mut sample = Sample::new(names, body, options);
        sample.stated_ends =
            (preamble.variant.is_some() && names.is_none() && is_numeric(body, [0, 1])).then_some([0, 1]);
        let ends = settle(&sample, &dialect, part, job, reading)
            .map_err(|problem| reading.error(Some(line_of(first)), problem))?;
        let is_within = |row: &Row, counts: [u64; 2]| {
            (0..2).all(|side| {
                whole(row.get(ends.columns[side])).is_some_and(|number| (1..=counts[side]).contains(&number))
            })
        };
        let vertices = preamble.vertices.filter(|&counts| body.iter().all(|row| is_within(row, counts)));
        let is_directed = |column| body.iter().any(|row| row.get(column).eq_ignore_ascii_case(b"directed"));
        let mut table = table(body, names, opening.rows > 0, ends, dialect, job.labels(reading), options);
        if spelling::is_watched(job, reading) {
            table.told_spellings = record_spellings(body, &table, options.kind == Some(Kind::Bipartite), reading);
        }
        let start = body.first().map_or(last.offset + last.text.len(), |row| row.offset);
        if opening.rows > 0 || names.is_none() {
            reading.notes.extend(commented_row(&head.bytes[..start], line, &table));
        }
        Ok(Self {
            table,
            start,
            vertices,
            possible_counts: possible_counts(body).filter(|_| opening.rows == 0 && options.header.is_none()),
            has_directed_type: names.and_then(|names| names.position("type")).is_some_and(is_directed),
            has_removals: if options.columns.is_none() { preamble.has_removals(body) } else { Some(false) },
        })
    }
}

/// The names in the last comment above the `rows`, if they are a header. Prose splits at blanks too, so there each word
/// must be a known name, unless the user asks for it.
fn commented_names(preamble: &Preamble, rows: &[Row], dialect: &Dialect, options: &ReadOptions) -> Option<Names> {
    let names = preamble.names(dialect, rows[0].fields.len())?;
    let is_wanted = options.columns.as_ref().is_some_and(|columns| columns.are_named_in(&names));
    let (pair, columns) = (names.pair(), || 0..names.len());
    let is_header = if dialect.is_blanks() {
        let is_known = |ends: [usize; 2]| {
            columns().all(|at| ends.contains(&at) || names.is_familiar(at) || names.get(at).len() == 1)
        };
        names.len() > 2 && pair.is_some_and(|(_, ends)| is_known(ends)) && preamble.variant != Some("KONECT")
    } else {
        let is_over_numbers = columns().any(|column| nearly_all(rows, |row| is_number(row.get(column))));
        let are_words = columns().all(|column| !is_number(names.get(column)));
        let known = columns().filter(|&column| names.is_thing(column) || names.is_familiar(column)).count();
        pair.is_some_and(|(pairing, _)| pairing < Pairing::Bare)
            || names.len() > 2 && are_words && is_over_numbers && known >= 2
    };
    let has_own_header = rows[0].names().has_plain_pair() || is_named_header(&rows[0], &rows[1..], dialect);
    (options.header != Some(false) && !has_own_header && (is_header || is_wanted)).then_some(names)
}

/// A note if the last of the `skipped` lines, which start at `line`, may be a row and not a comment.
fn commented_row(skipped: &[u8], line: u64, table: &Table) -> Option<String> {
    let (line, comment) = (line..).zip(lines(skipped)).last()?;
    // Between blanks, any two words have the shape of a row of text.
    let is_row = table.resembles_row(comment) && (table.is_numeric || !table.dialect.is_blanks());
    is_row.then(|| Oddity::Commented.note(line, &line_excerpt(comment)))
}

fn settle(sample: &Sample, dialect: &Dialect, part: &Part, job: &Job, reading: &mut Reading) -> Result<Ends, String> {
    let is_open = job.options.columns.is_none() && job.options.format.is_none();
    let shape = match sample.names {
        _ if !is_open => None,
        Some(names) => shapes::matrix_note(names, sample.rows),
        None => shapes::check(sample.rows, dialect.is_blanks())?,
    };
    shape.into_iter().filter(|_| sample.stated_ends.is_none()).for_each(|doubt| reading.guess(doubt));
    let ends = part.settle(sample, job, reading)?;
    if reading.is_guess
        && sample.width() > 2
        && sample.names.is_none()
        && dialect.is_blanks()
        && !is_numeric(sample.rows, ends.columns)
    {
        reading.guess("a label with a space needs quotes");
    }
    Ok(ends)
}

fn record_spellings(body: &[Row], table: &Table, has_sides: bool, reading: &mut Reading) -> Told {
    let columns = || (0..2).flat_map(|end| table.ends.parts(end).map(move |column| (end, column)));
    let are_padded_ids = columns().all(|(_, column)| {
        let cells = || body.iter().map(|row| row.get(column));
        !cells().any(has_leading_zero)
            || table.names.is_key(column) && cells().all(|cell| cell.len() == body[0].get(column).len())
    });
    let fields = body
        .iter()
        .flat_map(|row| columns().map(move |(end, column)| (if has_sides { end } else { 0 }, row.get(column))));
    spelling::record(fields, are_padded_ids, reading);
    match &reading.respelt {
        Some([written, _]) if has_leading_zero(written.as_bytes()) => Told::All,
        Some(_) => Told::AllButZeros,
        None => Told::Nothing,
    }
}

/// `is_row` says that `names` stood in a row, and not in a comment.
fn table(
    body: &[Row],
    names: Option<&Names>,
    is_row: bool,
    ends: Ends,
    dialect: Dialect,
    labels: Labels,
    options: &ReadOptions,
) -> Table {
    let (width, even_rows) = usual_width(body);
    // Rows of text that are wider than their header have separators inside their labels.
    let width = names.map_or(width, |names| width.min(names.len()));
    let has_spaces =
        |row: &Row| row.fields.len() > 1 && ends.columns.iter().any(|&column| row.get(column).contains(&b' '));
    let header = names
        .filter(|_| is_row || !dialect.is_blanks())
        .map(|names| ends.columns.map(|column| names.get(column).to_vec()));
    Table {
        labels,
        names: names.cloned().unwrap_or_default(),
        told_spellings: Told::All,
        // A row that repeats a header of numbers is an edge.
        header: header.filter(|[tail, _]| whole(tail).is_none()),
        width,
        is_even: even_rows >= EVEN_ROWS && even_rows + 1 >= body.len(),
        steady_width: steady_width(body),
        has_rare_gaps: body.iter().skip(1).filter(|row| row.after_empty).count() <= RARE_GAPS,
        is_numeric: is_numeric(body, ends.columns),
        spaces_too: options.delimiter.is_none()
            && dialect.is_tab()
            && !body.iter().any(has_spaces)
            && ends.keys == [None, None],
        is_export: false,
        ends,
        dialect,
    }
}

/// The width that the first rows keep, if they change it so seldom that a change is worth a note.
fn steady_width(body: &[Row]) -> Option<usize> {
    /// One odd row, or one odd stretch, makes three runs.
    const MOST_RUNS: usize = 3;
    let runs: Vec<&[Row]> = body.chunk_by(|a, b| a.fields.len() == b.fields.len()).collect();
    let steady = runs.iter().find(|run| run.len() >= TELLING_ROWS).filter(|_| runs.len() <= MOST_RUNS)?;
    Some(steady[0].fields.len())
}

/// The counts of vertices and of edges that a `row` may be giving, as in `5 3` or `5 5 3`.
fn counts(row: &Row) -> Option<[u64; 2]> {
    match row
        .spaced_numbers()
        .or_else(|| wholes(row.fields.iter().filter(|field| !field.is_empty()).map(|field| &field[..])))?[..]
    {
        [vertices, edges] | [vertices, edges, 0 | 1] => Some([vertices, edges]),
        [tails, heads, edges] => Some([tails.saturating_add(heads), edges]),
        _ => None,
    }
}

/// The counts in the first of `rows`, if they are credible.
fn possible_counts(rows: &[Row]) -> Option<[u64; 2]> {
    let (first, body) = rows.split_first()?;
    let counts = counts(first)?;
    let labels: HashSet<&[u8]> = body.iter().flat_map(|row| [row.get(0), row.get(1)]).collect();
    (!body.is_empty() && labels.len() as u64 <= counts[0]).then_some(counts)
}

/// The first edge, if the first row counts the vertices that follow it one to a row, and then the edges between them.
fn edges_after_vertices<'a>(rows: &'a [Row<'a>]) -> Option<&'a Row<'a>> {
    let [vertices, edges] = counts(rows.first()?)?;
    let (listed, rest) = rows[1..].split_at_checked(vertices.try_into().ok().filter(|&count| count > 2)?)?;
    let names: HashSet<&[u8]> = listed.iter().map(|row| row.get(0)).collect();
    let is_known = |row: &Row| (0..2).all(|end| names.contains(row.get(end)));
    let is_whole_count = rest.len() as u64 == edges || rows.len() == SAMPLE_ROWS && (rest.len() as u64) < edges;
    let is_list = names.len() == listed.len() && !listed.iter().all(is_known);
    rest.first().filter(|_| is_whole_count && is_list && nearly_all(rest, is_known))
}
