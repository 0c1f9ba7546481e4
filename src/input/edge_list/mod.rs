//! Edge lists: CSV, TSV, SNAP, KONECT, networkx and the like.
//!
//! The layout is settled from the first rows, and all rows are then parsed by it in parallel.

mod columns;
pub(crate) mod export_marks;
mod fields;
mod header;
mod preamble;
mod rows;
mod sample;

use fields::Dialect;
pub(super) use header::Heading;
use preamble::Preamble;
use rows::{Parser, Table};
use sample::Row;

use super::job::Job;
use super::lines::{count_line_ends, first_line};
use super::names::{Names, Pairing};
use super::number::whole;
use super::reading::excerpt;
use super::text::{Head, Text};
use super::{Delimiter, Labels, Reading, parallel};
use crate::{Kind, Result};

/// So many rows of one width make a shorter last row a fault.
const EVEN_ROWS: usize = 8;

/// What the first rows tell.
struct Layout {
    table: Table,
    /// Where the first edge starts in the head.
    start: usize,
    /// The count of edges that the first row gives, if it is a line of counts.
    possible_count: Option<u64>,
    /// Why the edges may have a direction.
    direction: Option<&'static str>,
}

pub(super) fn read(mut text: Text, job: &Job, reading: &mut Reading) -> Result<()> {
    let stated_delimiter = excel_delimiter(&mut text)?;
    let mut preamble = Preamble::parse(text.head_with_line()?.whole_lines());
    reading.variant = preamble.variant.map(String::from);
    let delimiter = job.options.delimiter.clone().or(stated_delimiter);
    let layout = if preamble.is_export {
        Layout::of_export(job, reading)
    } else {
        loop {
            let line = text.line();
            let head = text.head_with_line()?;
            if let Some(layout) = Layout::detect(head, line, delimiter.as_ref(), &mut preamble, job, reading)? {
                break layout;
            } else if head.is_all {
                return Ok(());
            }
            let comments = head.whole_lines().len();
            text.consume(comments);
        }
    };
    text.consume(layout.start);
    let first_line = text.line();
    let kind = job.begin(preamble.kind.filter(|_| !preamble.is_export || job.options.kind.is_none()), reading)?;
    if let Some(vertices) = preamble.vertices {
        job.declare(vertices).map_err(|problem| reading.error(None, problem))?;
    }
    if let Some(cause) = layout.direction {
        job.note_directed(cause, reading);
    }
    let parser = Parser::new(&layout.table, kind, reading);
    let parsed = parallel::parse(text, job, kind == Kind::Directed && preamble.directed == Some(false), &parser)?;
    let (notes, unended_line) = parser.finish();
    reading.notes.extend(notes);
    reading.first_edge = parsed.first_edge;
    let later_rows = parsed.rows.saturating_sub(1);
    if layout.possible_count.is_some_and(|count| count == later_rows || count.checked_mul(2) == Some(later_rows)) {
        reading.notes.push(format!(
            "line {first_line} may hold the counts of vertices and edges, but was read as an edge; --skip {first_line} drops it"
        ));
    }
    // Users cut samples from large files, but then at the end of a line.
    if let Some(declared) = preamble.rows.filter(|&declared| parsed.rows < declared) {
        let counts = format!("the comments declare {declared} edges, but the file holds {}", parsed.rows);
        if unended_line.is_some() && declared != 2 * parsed.rows {
            return Err(reading.error(unended_line, format!("{counts}; it is cut short, so download or copy it again")));
        }
        reading.notes.push(format!("{counts}; it may be cut short"));
    }
    Ok(())
}

/// Consumes a first line such as `sep=;`.
fn excel_delimiter(text: &mut Text) -> Result<Option<Delimiter>> {
    let (line, length) = first_line(text.head()?.bytes);
    let line = line.strip_prefix(b"\"").and_then(|line| line.strip_suffix(b"\"")).unwrap_or(line);
    let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', byte @ (b'\t' | b' ' | b',' | b';' | b':' | b'|' | b'^' | b'~')] =
        *line
    else {
        return Ok(None);
    };
    text.consume(length);
    Ok(Some(Delimiter(vec![byte])))
}

impl Layout {
    fn of_export(job: &Job, reading: &mut Reading) -> Self {
        let table = Table {
            dialect: Dialect::new(b"\t"),
            ends: [0, 1],
            labels: job.options.labels.unwrap_or(Labels::Text),
            header: None,
            width: 2,
            is_even: false,
            is_numeric: false,
            spaces_too: false,
            is_export: true,
        };
        (reading.delimiter, reading.columns) = (Some(table.dialect.delimiter.clone()), Some([1, 2]));
        Self { table, start: 0, possible_count: None, direction: None }
    }

    /// `None` if `head`, which starts at `line`, holds no row.
    fn detect(
        head: Head,
        line: u64,
        delimiter: Option<&Delimiter>,
        preamble: &mut Preamble,
        job: &Job,
        reading: &mut Reading,
    ) -> Result<Option<Self>> {
        let options = job.options;
        let mut dialect = delimiter.map_or_else(|| sample::best_dialect(head), |delimiter| Dialect::new(&delimiter.0));
        dialect.hashtags = sample::has_hashtags(head, &dialect);
        let rows = sample::rows(head, &dialect);
        let Some(first) = rows.first() else {
            return Ok(None);
        };
        let first_line = Some(line + count_line_ends(&head.bytes[..first.offset]));
        let commented = preamble.names(&dialect, first.fields.len()).filter(|names| {
            let is_wanted = |columns: &super::Columns| columns.has_name() && columns.resolve(Some(names)).is_ok();
            let is_pair = names.pair().is_some_and(|(pairing, _)| pairing < Pairing::Bare) && !dialect.is_blanks();
            options.header != Some(false)
                && first.names().pair().is_none_or(|(pairing, _)| pairing != Pairing::Plain)
                && (is_pair || options.columns.as_ref().is_some_and(is_wanted))
        });
        let opening = match commented {
            Some(names) => header::Opening { rows: 0, names: Some(names), notes: Vec::new() },
            None => header::find(&rows, &dialect, options, job.heading.get()),
        };
        let (body, names) = (&rows[opening.rows..], opening.names.as_ref());
        reading.notes.extend(opening.notes.iter().cloned());
        let ends = endpoints(body, names, &dialect, head, job, &mut reading.notes);
        let ends = ends.map_err(|problem| reading.error(first_line, problem))?;
        if let Some(names) = names {
            job.heading.get_or_init(|| Heading { names: names.clone(), ends });
            reading.header = Some(ends.map(|column| excerpt(names.get(column))));
            reading.notes.extend(names.two_sided_note(ends).filter(|_| options.kind.or(preamble.kind).is_none()));
        }
        (reading.delimiter, reading.columns) = (Some(dialect.delimiter.clone()), Some(ends.map(|column| column + 1)));
        let is_within = |row: &Row, counts: [u64; 2]| {
            (0..2).all(|side| whole(row.get(ends[side])).is_some_and(|number| (1..=counts[side]).contains(&number)))
        };
        preamble.vertices.take_if(|&mut counts| !body.iter().all(|row| is_within(row, counts)));
        let (width, even_rows) = sample::usual_width(body);
        let has_spaces = |row: &Row| row.fields.len() > 1 && ends.iter().any(|&column| row.get(column).contains(&b' '));
        let table = Table {
            ends,
            labels: options.labels.unwrap_or_default(),
            header: names
                .map(|names| ends.map(|column| names.get(column).to_vec()))
                .filter(|names| whole(&names[0]).is_none()),
            width,
            is_even: even_rows >= EVEN_ROWS && even_rows + 1 >= body.len(),
            is_numeric: body.iter().filter(|row| row.is_numeric(ends)).count() * 2 > body.len(),
            spaces_too: delimiter.is_none() && dialect.is_tab() && !body.iter().any(has_spaces),
            is_export: false,
            dialect,
        };
        let type_column = names.and_then(|names| names.position("type"));
        let is_directed = |column| body.iter().any(|row| row.get(column).eq_ignore_ascii_case(b"directed"));
        let direction = if preamble.directed == Some(true) {
            Some("the graph is directed, by its comments")
        } else {
            type_column.is_some_and(is_directed).then_some("the graph is directed, by its column Type")
        };
        Ok(Some(Self {
            table,
            start: body
                .first()
                .map_or_else(|| rows.last().map_or(0, |row| row.offset + row.text.len()), |row| row.offset),
            possible_count: columns::possible_count(body).filter(|_| opening.rows == 0 && options.header.is_none()),
            direction,
        }))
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
