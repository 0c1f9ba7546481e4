//! Tables that come through Arrow's C stream interface.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::ffi_stream::ArrayStreamReader;
use arrow_array::{ArrayReader, ArrayRef, RecordBatch, RecordBatchIterator, RecordBatchOptions, RecordBatchReader};
use arrow_schema::{DataType, Schema};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

pub type Stream = Box<dyn RecordBatchReader + Send>;

/// A table is a stream of structs, of which a whole row may be null. Each of its cells is null then.
#[allow(unsafe_code)]
pub fn stream(capsule: &Bound<PyCapsule>) -> PyResult<Stream> {
    let pointer = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
    // SAFETY: by Arrow's PyCapsule interface, a capsule of this name holds a valid stream. This moves it out, and marks
    // the capsule's own as released.
    let structs = unsafe { ArrayStreamReader::from_raw(pointer.as_ptr().cast()) };
    let structs = structs.map_err(|error| PyValueError::new_err(format!("cannot read the Arrow stream: {error}")))?;
    let DataType::Struct(fields) = structs.field().data_type() else {
        return Err(PyTypeError::new_err("expected a table, but this Arrow stream is one column"));
    };
    let nullable = Vec::from_iter(fields.iter().map(|field| field.as_ref().clone().with_nullable(true)));
    let schema = Arc::new(Schema::new_with_metadata(nullable, structs.field().metadata().clone()));
    let shared = Arc::clone(&schema);
    let batch = move |rows: ArrayRef| {
        let options = RecordBatchOptions::new().with_row_count(Some(rows.len()));
        RecordBatch::try_new_with_options(Arc::clone(&shared), rows.as_struct().flatten().1, &options)
    };
    Ok(Box::new(RecordBatchIterator::new(structs.map(move |rows| batch(rows?)), schema)))
}
