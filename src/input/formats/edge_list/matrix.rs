//! The rows of a dense table in text.

use crate::error::Result;
use crate::input::base::job::Job;
use crate::input::base::options::Format;
use crate::input::base::reading::Reading;
use crate::input::formats::cell::Cell;
use crate::input::formats::dense::Dense;
use crate::input::table::grid::entry;
use crate::input::text::buffer::{Chunk, Text};
use crate::input::text::fields::{Dialect, OPEN_QUOTE};

pub(crate) fn read(mut text: Text, dialect: &Dialect, dense: &Dense, job: &Job, reading: &mut Reading) -> Result<()> {
    if reading.format == Format::EdgeList {
        reading.format = Format::Matrix;
    }
    reading.delimiter = Some(dialect.delimiter.clone());
    let (mut matrix, width) = (dense.begin(job, reading)?, dense.first_value + dense.columns);
    let (mut chunk, mut rows) = (Chunk::default(), 0);
    while text.next_chunk(&mut chunk, &|lines| dialect.whole_rows(lines))? {
        let (mut at, mut fields) = (0, Vec::new());
        while at < chunk.bytes.len() {
            let start = at;
            let bad_row = |problem: String| reading.error(Some(chunk.line_at(start)), problem);
            at += dialect.split(&chunk.bytes[at..], false, &mut fields).map_err(|_| bad_row(OPEN_QUOTE.into()))?;
            if fields.is_empty() || fields.len() < width && fields.iter().all(|field| field.is_empty()) {
                continue;
            }
            if fields.len() < width || fields[width..].iter().any(|field| !field.is_empty()) {
                let found = fields.len();
                return Err(bad_row(format!(
                    "expected {width} cells in this row of the matrix, found {found}; correct it"
                )));
            }
            let name = dense.label_column().map(|column| &fields[column]);
            if name.is_some() && fields.iter().all(|field| field.is_empty()) {
                continue;
            }
            rows += 1;
            let cells = fields[dense.first_value..width].iter().map(|cell| entry(cell));
            matrix.row(rows, name.map(|name| Cell::text(name)), 0, cells, bad_row)?;
        }
    }
    matrix.finish(rows, job, reading)
}
