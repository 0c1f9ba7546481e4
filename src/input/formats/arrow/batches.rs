//! Arrow's schemas and batches as the table layer takes them.

use arrow_array::RecordBatch;

use super::cells::{arrow_cells, stored_arrow};
use crate::error::Result;
use crate::input::formats::columnar::{Batches, Schema};

pub(super) fn schema_of(fields: &arrow_schema::Schema) -> Schema {
    Schema {
        names: Some(fields.fields().iter().map(|field| field.name().clone()).collect()),
        columns: fields.fields().iter().map(|field| stored_arrow(field.data_type())).collect(),
        pandas: fields.metadata().get("pandas").cloned(),
        rows: None,
    }
}

/// Gives `batch` to `visit` in pieces of at most `rows`, and says whether that wants more.
pub(super) fn visit_batch(batch: &RecordBatch, rows: usize, visit: &mut Batches) -> Result<bool> {
    for start in (0..batch.num_rows()).step_by(rows) {
        let (fields, range) = (batch.schema_ref().fields().iter(), start..batch.num_rows().min(start + rows));
        let cells = fields.zip(batch.columns()).map(|(field, array)| arrow_cells(field, array, range.clone()));
        if !visit(&cells.collect::<Vec<_>>())? {
            return Ok(false);
        }
    }
    Ok(true)
}
