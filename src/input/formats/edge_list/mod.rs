//! Edge lists: CSV, TSV, SNAP, KONECT, networkx and the like.
//!
//! The layout is settled from the first rows, and all rows are then parsed by it in parallel.

mod events;
mod in_order;
mod layout;
mod matrix;
mod nodes;
mod oddities;
mod preamble;
mod rows;
mod separator;

use self::layout::{Layout, Start};
use self::preamble::Preamble;
use self::rows::Parser;
use self::separator::dialect;
use crate::csr::layout::Kind;
use crate::error::Result;
use crate::input::base::emitter::Emitter;
use crate::input::base::job::Job;
use crate::input::base::lines::first_line;
use crate::input::base::options::{Delimiter, Format};
use crate::input::base::reading::Reading;
use crate::input::formats::dense::Dense;
use crate::input::table::choice::Part;
use crate::input::table::row::{SAMPLE_ROWS, first_rows};
use crate::input::text::buffer::Text;
use crate::input::text::parallel;

/// `delimiter` is detected if it is not given.
pub(crate) fn read(
    mut text: Text,
    delimiter: Option<Delimiter>,
    part: &Part,
    job: &Job,
    reading: &mut Reading,
) -> Result<()> {
    let delimiter = delimiter.or(excel_delimiter(&mut text)?);
    if let Some(edges) = job.edges {
        return nodes::read(text, delimiter, edges, job, reading);
    }
    let preamble = Preamble::parse(text.head_with_line()?.whole_lines());
    reading.variant = preamble.variant.map(String::from);
    let layout = loop {
        let (line, head) = (text.line(), text.head_with_line()?);
        if preamble.is_export {
            break Layout::of_export(&preamble, job.options);
        }
        let dialect = dialect(head, delimiter.as_ref());
        let rows = first_rows(head, &dialect);
        let is_all = head.is_all && rows.len() < SAMPLE_ROWS;
        let dense = Dense::recognise(&rows, is_all, job.options.header, job.options)
            .filter(|_| preamble.variant.is_none() || job.options.format.is_some());
        if let Some(dense) = dense {
            let start = rows.get(dense.opening_rows).map_or(head.whole_lines().len(), |row| row.offset);
            text.consume(start);
            return matrix::read(text, &dialect, &dense, job, reading);
        } else if job.options.format == Some(Format::Matrix) && !rows.is_empty() {
            return Err(
                reading.error(Some(line), "expected rows of numbers; check --delimiter, and leave out --columns")
            );
        } else if !rows.is_empty() {
            let start = Start { head, line, rows: &rows, preamble: &preamble };
            break Layout::detect(&start, dialect, part, job, reading)?;
        } else if head.is_all {
            return Ok(());
        }
        let comments = head.whole_lines().len();
        text.consume(comments);
    };
    text.consume(layout.start);
    reading.delimiter = Some(layout.table.dialect.delimiter.clone());
    reading.columns = Some(layout.table.ends.columns.map(|column| column + 1));

    reading.variant = reading.variant.take().or(layout.table.dialect.is_wrapped.then(|| "each row in quotes".into()));
    let kind = job.begin(preamble.kind.filter(|_| !preamble.is_export || job.options.kind.is_none()), reading)?;
    job.declare(layout.vertices.unwrap_or_default()).map_err(|problem| reading.error(None, problem))?;
    if preamble.directed == Some(true) {
        job.note_directed("the graph is directed, by its comments", reading);
    } else if layout.has_directed_type {
        job.note_directed("the graph is directed, by its column Type", reading);
    }

    let mirrored = kind == Kind::Directed && preamble.directed == Some(false);
    reading.notes.extend(mirrored.then(|| "the comment % sym makes each edge stand for both directions".into()));

    let line = text.line();
    let has_removals = layout.has_removals.map_or_else(|| text.look_ahead(events::has_removal), Ok)?;
    let (rows, unended_line) = if has_removals {
        let is_ordered = kind == Kind::Bipartite || preamble.directed == Some(true);
        (events::read(text, Emitter::new(job, 0, mirrored), is_ordered, job, reading)?, None)
    } else {
        let parser = Parser::new(&layout.table, kind, line, job, reading);
        let parsed = parallel::parse(text, job, mirrored, &parser)?;
        let (notes, unended_line) = parser.finish();
        reading.notes.extend(notes);
        reading.first_edge = parsed.first_edge;
        (parsed.rows, unended_line)
    };

    let later_rows = rows.saturating_sub(1);
    let lines_before_edges = layout.possible_counts.and_then(|[vertices, edges]| match later_rows {
        _ if later_rows == edges || edges.checked_mul(2) == Some(later_rows) => Some(line),
        _ => (vertices > 0 && vertices.checked_add(edges) == Some(later_rows)).then(|| line + vertices),
    });
    if let Some(skip) = lines_before_edges {
        let cause = "may hold the counts of vertices and edges, but was read as an edge";
        reading
            .guess(format!("line {line} {cause}; --no-header confirms that, and --skip {skip} drops what is no edge"));
    }
    if let Some(declared) = preamble.rows.filter(|&declared| rows < declared) {
        let counts = format!("the comments declare {declared} edges, but the file holds {rows}");
        // Users cut samples and parts from large files, but then at the end of a line.
        if unended_line.is_some() {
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
    let delimiter = match line.split_last() {
        Some((&byte, key)) if key.eq_ignore_ascii_case(b"sep=") && b"\t ,;:|^~".contains(&byte) => byte,
        _ => return Ok(None),
    };
    text.consume(length);
    Ok(Some(Delimiter(vec![delimiter])))
}
