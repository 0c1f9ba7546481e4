//! The rows of a dense table in text.

use super::in_order::for_each_row;
use crate::error::Result;
use crate::input::base::job::Job;
use crate::input::base::options::Format;
use crate::input::base::reading::Reading;
use crate::input::formats::cell::Cell;
use crate::input::formats::dense::Dense;
use crate::input::table::grid::entry;
use crate::input::text::buffer::Text;
use crate::input::text::fields::Dialect;

pub(crate) fn read(text: Text, dialect: &Dialect, dense: &Dense, job: &Job, reading: &mut Reading) -> Result<()> {
    if reading.format == Format::EdgeList {
        reading.format = Format::Matrix;
    }
    reading.delimiter = Some(dialect.delimiter.clone());
    let (mut matrix, width) = (dense.begin(job, reading)?, dense.first_value + dense.columns);
    let mut rows = 0;
    for_each_row(text, dialect, reading, |fields, bad_row| {
        if fields.is_empty() || fields.len() < width && fields.iter().all(|field| field.is_empty()) {
            return Ok(());
        }
        if fields.len() < width || fields[width..].iter().any(|field| !field.is_empty()) {
            let found = fields.len();
            return Err(bad_row(format!(
                "expected {width} cells in this row of the matrix, found {found}; correct it"
            )));
        }
        let name = dense.label_column().map(|column| &fields[column]);
        if name.is_some() && fields.iter().all(|field| field.is_empty()) {
            return Ok(());
        }
        rows += 1;
        let cells = fields[dense.first_value..width].iter().map(|cell| entry(cell));
        matrix.row(rows, name.map(|name| Cell::text(name)), 0, cells, bad_row)
    })?;
    matrix.finish(rows, job, reading)
}
