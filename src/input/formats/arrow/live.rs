//! An Arrow stream that another library in this process produces. It can be read only once.

use arrow_array::{RecordBatch, RecordBatchReader};
use arrow_schema::DataType;

use super::batches::{schema_of, visit_batch};
use super::cells::stored_arrow;
use crate::error::{Error, Result};
use crate::input::base::job::Job;
use crate::input::base::reading::Reading;
use crate::input::formats::columnar::{self, Batches, Columnar, Stored};
use crate::input::table::choice::Part;
use crate::input::table::row::SAMPLE_ROWS;

/// With `tags`, labels from two columns of unlike types come after `n` for a number, `s` for a string or `b` for bytes.
pub(crate) fn read(
    stream: &mut dyn RecordBatchReader,
    tags: bool,
    part: &Part,
    job: &Job,
    reading: &mut Reading,
) -> Result<()> {
    let schema = schema_of(&stream.schema());
    let mut table = Live { name: reading.file.clone(), stream, tags, first: Vec::new(), first_rows: 0 };
    columnar::read(&mut table, &schema, part, job, reading)
}

/// `None` if two columns hold values of one type.
pub fn type_tags(columns: [&DataType; 2]) -> Option<[u8; 2]> {
    let [first, second] = columns.map(|kind| if let DataType::Dictionary(_, values) = kind { values } else { kind });
    let tag = |kind: &DataType| match stored_arrow(kind) {
        Stored::Text if kind.is_string() || matches!(kind, DataType::FixedSizeBinary(_)) => b's',
        Stored::Text => b'b',
        _ => b'n',
    };
    (tag(first) != tag(second) || first.is_floating() != second.is_floating()).then(|| [first, second].map(tag))
}

struct Live<'a> {
    name: String,
    stream: &'a mut dyn RecordBatchReader,
    tags: bool,
    /// The batches that a first look can reach, kept for the scan that follows it.
    first: Vec<RecordBatch>,
    first_rows: usize,
}

impl Columnar for Live<'_> {
    fn tags(&self, columns: [usize; 2]) -> Option<[u8; 2]> {
        let schema = self.stream.schema();
        type_tags(columns.map(|column| schema.field(column).data_type())).filter(|_| self.tags)
    }

    fn scan(&mut self, columns: &[usize], rows: usize, visit: &mut Batches) -> Result<()> {
        let failed = |error| Error::Input { file: self.name.clone(), line: None, problem: format!("{error}") };
        let kept = self.first.clone().into_iter().map(Ok);
        let fresh = (&mut *self.stream).inspect(|batch| {
            if let Some(batch) =
                batch.as_ref().ok().filter(|batch| self.first_rows <= SAMPLE_ROWS && batch.num_rows() > 0)
            {
                self.first_rows += batch.num_rows();
                self.first.push(batch.clone());
            }
        });
        for batch in kept.chain(fresh) {
            if !visit_batch(&batch.and_then(|batch| batch.project(columns)).map_err(failed)?, rows, visit)? {
                break;
            }
        }
        Ok(())
    }
}
