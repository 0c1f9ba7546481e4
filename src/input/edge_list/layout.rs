//! From the first rows of an edge list to the way that all its rows are read.

use super::columns;
use super::fields::Dialect;
use super::header::{self, Heading, Opening};
use super::oddities::Oddity;
use super::preamble::Preamble;
use super::rows::Table;
use super::sample::{self, Row};
use crate::Result;
use crate::input::job::Job;
use crate::input::lines::{count_line_ends, lines};
use crate::input::names::{Names, Pairing};
use crate::input::number::whole;
use crate::input::reading::{excerpt, line_excerpt};
use crate::input::text::Head;
use crate::input::{Delimiter, Labels, ReadOptions, Reading};

/// So many rows of one width make a shorter last row a fault.
const EVEN_ROWS: usize = 8;

pub(super) struct Layout {
    pub table: Table,
    /// Where the first edge starts in the head.
    pub start: usize,
    /// The vertices that the comments declare, if the rows agree.
    pub vertices: Option<[u64; 2]>,
    /// The count of edges that the first row gives, if it is a line of counts.
    pub possible_count: Option<u64>,
    /// Whether Gephi's column `Type` says that some edge is directed.
    pub has_directed_type: bool,
}

impl Layout {
    pub fn of_export(preamble: &Preamble, options: &ReadOptions) -> Self {
        let table = Table {
            dialect: Dialect::new(b"\t"),
            ends: [0, 1],
            labels: options.labels.unwrap_or(Labels::Text),
            header: None,
            width: 2,
            is_even: false,
            is_numeric: false,
            spaces_too: false,
            is_export: true,
        };
        Self { table, start: 0, vertices: preamble.vertices, possible_count: None, has_directed_type: false }
    }

    /// `None` if `head`, which starts at `line`, holds no row.
    pub fn detect(
        head: Head,
        line: u64,
        delimiter: Option<&Delimiter>,
        preamble: &Preamble,
        job: &Job,
        reading: &mut Reading,
    ) -> Result<Option<Self>> {
        let options = job.options;
        let mut dialect = delimiter.map_or_else(|| sample::best_dialect(head), |delimiter| Dialect::new(&delimiter.0));
        dialect.hashtags = sample::has_hashtags(head, &dialect);
        let rows = sample::rows(head, &dialect);
        let (Some(first), Some(last)) = (rows.first(), rows.last()) else {
            return Ok(None);
        };
        let opening = match commented_names(preamble, first, &dialect, options) {
            Some(names) => Opening { rows: 0, names: Some(names) },
            None => header::find(&rows, &dialect, options, job.heading.get(), &mut reading.notes),
        };
        let (body, names) = (&rows[opening.rows..], opening.names.as_ref());
        let ends = endpoints(body, names, &dialect, head, job, &mut reading.notes)
            .map_err(|problem| reading.error(Some(line + count_line_ends(&head.bytes[..first.offset])), problem))?;
        if let Some(names) = names {
            job.heading.get_or_init(|| Heading { names: names.clone(), ends });
            reading.header = Some(ends.map(|column| excerpt(names.get(column))));
            reading.notes.extend(names.two_sided_note(ends).filter(|_| options.kind.or(preamble.kind).is_none()));
        }
        let is_within = |row: &Row, counts: [u64; 2]| {
            (0..2).all(|side| whole(row.get(ends[side])).is_some_and(|number| (1..=counts[side]).contains(&number)))
        };
        let is_directed = |column| body.iter().any(|row| row.get(column).eq_ignore_ascii_case(b"directed"));
        let table = table(body, names, ends, dialect, options);
        let start = body.first().map_or(last.offset + last.text.len(), |row| row.offset);
        if opening.rows > 0 || names.is_none() {
            reading.notes.extend(commented_row(&head.bytes[..start], line, &table));
        }
        Ok(Some(Self {
            table,
            start,
            vertices: preamble.vertices.filter(|&counts| body.iter().all(|row| is_within(row, counts))),
            possible_count: columns::possible_count(body).filter(|_| opening.rows == 0 && options.header.is_none()),
            has_directed_type: names.and_then(|names| names.position("type")).is_some_and(is_directed),
        }))
    }
}

/// The names in the last comment above the `first` row, if they are a header. Prose splits at blanks too, so there they
/// count only if the user asks for them.
fn commented_names(preamble: &Preamble, first: &Row, dialect: &Dialect, options: &ReadOptions) -> Option<Names> {
    let names = preamble.names(dialect, first.fields.len())?;
    let is_wanted = options.columns.as_ref().is_some_and(|columns| columns.are_named_in(&names));
    let is_pair = names.pair().is_some_and(|(pairing, _)| pairing < Pairing::Bare) && !dialect.is_blanks();
    (options.header != Some(false) && !first.names().has_plain_pair() && (is_pair || is_wanted)).then_some(names)
}

/// A note if the last of the `skipped` lines, which start at `line`, may be a row and not a comment.
fn commented_row(skipped: &[u8], line: u64, table: &Table) -> Option<String> {
    let (line, comment) = (line..).zip(lines(skipped)).last()?;
    // Between blanks, any two words have the shape of a row of text.
    let is_row = table.resembles_row(comment) && (table.is_numeric || !table.dialect.is_blanks());
    is_row.then(|| Oddity::Commented.note(line, &line_excerpt(comment)))
}

fn table(body: &[Row], names: Option<&Names>, ends: [usize; 2], dialect: Dialect, options: &ReadOptions) -> Table {
    let (width, even_rows) = sample::usual_width(body);
    // Rows of text that are wider than their header have separators inside their labels.
    let width = names.map_or(width, |names| width.min(names.len()));
    let has_spaces = |row: &Row| row.fields.len() > 1 && ends.iter().any(|&column| row.get(column).contains(&b' '));
    let header = names.map(|names| ends.map(|column| names.get(column).to_vec()));
    Table {
        ends,
        labels: options.labels.unwrap_or_default(),
        // A row that repeats a header of numbers is an edge.
        header: header.filter(|[tail, _]| whole(tail).is_none()),
        width,
        is_even: even_rows >= EVEN_ROWS && even_rows + 1 >= body.len(),
        is_numeric: sample::is_numeric(body, ends),
        spaces_too: options.delimiter.is_none() && dialect.is_tab() && !body.iter().any(has_spaces),
        is_export: false,
        dialect,
    }
}

/// The endpoint columns: as the user says, as the header says, as an earlier part had them, or by their content.
fn endpoints(
    body: &[Row],
    names: Option<&Names>,
    dialect: &Dialect,
    head: Head,
    job: &Job,
    notes: &mut Vec<String>,
) -> Result<[usize; 2], String> {
    if let Some(columns) = &job.options.columns {
        return columns.resolve(names.or(job.heading.get().map(|earlier| &earlier.names)));
    }
    if let Some(problem) = columns::refusal(body, names, head).filter(|_| job.options.format.is_none()) {
        return Err(problem.into());
    }
    let earlier = job.heading.get().filter(|earlier| earlier.names.len() == sample::usual_width(body).0);
    Ok(match (names, earlier) {
        (Some(names), _) => {
            let ends = names.endpoints(|column| sample::is_distinct(body, column));
            notes.extend(names.doubt(ends));
            ends
        }
        (None, Some(earlier)) => earlier.ends,
        (None, None) => {
            let (ends, note) = columns::guess(body, dialect);
            notes.extend(note);
            ends
        }
    })
}
