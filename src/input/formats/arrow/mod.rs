//! Arrow IPC, as a file (Feather 2) or as a stream. One batch of rows is held at a time.

mod batches;
pub(crate) mod cells;
pub(crate) mod live;
mod messages;

use std::fs::File;
use std::sync::Arc;

use arrow_ipc::MetadataVersion;
use arrow_ipc::reader::FileDecoder;
use arrow_schema::SchemaRef;

use self::batches::{schema_of, visit_batch};
use self::messages::{Message, Messages};
use crate::error::Result;
use crate::input::base::job::Job;
use crate::input::base::reading::Reading;
use crate::input::formats::columnar::{self, Batches, Columnar};
use crate::input::source::stream::{damaged, guard_decoder};
use crate::input::table::choice::Part;

pub(crate) fn read(file: File, part: &Part, job: &Job, reading: &mut Reading) -> Result<()> {
    let name = reading.file.clone();
    guard_decoder(&name, || {
        let (messages, fields) = Messages::open(&file, &name, job)?;
        reading.variant = Some(if messages.is_stream() { "stream" } else { "file" }.into());
        let schema = schema_of(&fields);
        let mut table = Batched { name: &name, messages, fields: Arc::new(fields) };
        columnar::read(&mut table, &schema, part, job, reading)?;
        let note = "the stream has no end mark, so it may be cut short; if it is, export it again";
        reading.notes.extend(table.messages.lacks_end_mark.then(|| note.into()));
        Ok(())
    })
}

struct Batched<'a> {
    name: &'a str,
    messages: Messages<'a>,
    fields: SchemaRef,
}

impl Columnar for Batched<'_> {
    fn scan(&mut self, columns: &[usize], rows: usize, visit: &mut Batches) -> Result<()> {
        // The first version stands for any.
        let mut decoder =
            FileDecoder::new(Arc::clone(&self.fields), MetadataVersion::V1).with_projection(columns.into());
        let failed = |error| damaged(self.name, error);
        self.messages.rewind();
        while let Some(Message { block, bytes, is_dictionary }) = self.messages.next()? {
            if is_dictionary {
                decoder.read_dictionary(&block, &bytes).map_err(failed)?;
                continue;
            }
            let Some(batch) = decoder.read_record_batch(&block, &bytes).map_err(failed)? else { continue };
            if !visit_batch(&batch, rows, visit)? {
                break;
            }
        }
        Ok(())
    }
}
