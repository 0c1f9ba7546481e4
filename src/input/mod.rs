//! Bytes to labelled edges. `formats/input.md` states what is read and how detection decides.
//!
//! Each layer uses only those before it, which a test checks:
//!
//! | layer | job |
//! |---|---|
//! | `sink`, `export_marks` | what the converter and the export share with reading |
//! | `base` | options, the account of a reading, and bytes as lines, numbers and words |
//! | `source` | folders, archives and compression |
//! | `text` | encodings, lines, fields, and parsing on several threads |
//! | `table` | the header and the endpoint columns, for every tabular format |
//! | `formats` | a reader for each format |
//! | `detect` | which reader an input goes to |

mod base;
mod detect;
pub(crate) mod export_marks;
mod formats;
#[cfg(any(test, fuzzing))]
pub(crate) mod harness;
pub(crate) mod sink;
mod source;
mod table;
#[cfg(test)]
mod tests;
mod text;

use std::path::PathBuf;

pub(crate) use self::base::job::Job;
pub(crate) use self::base::number::MAX_LABEL;
pub use self::base::options::{Columns, Delimiter, Format, Labels, ReadOptions};
pub use self::base::reading::Reading;
use self::source::folder::Folder;
pub(crate) use self::source::name_of;
use self::source::stream::Visit;
use self::table::choice::Earlier;
use crate::error::Result;

/// Reads `inputs` as parts of one graph. `-` is standard input.
pub(crate) fn read(inputs: &[PathBuf], mut job: Job) -> Result<Vec<Reading>> {
    job.bytes_total = size_hint(&files(inputs)?);
    read_all(&job, |visit| inputs.iter().try_for_each(|path| source::open(path, &job, visit)))
}

/// Reads a `stream` of tables as [`read`] would read it from a file.
#[cfg(feature = "arrow")]
pub(crate) fn read_arrow(stream: &mut dyn arrow_array::RecordBatchReader, job: Job) -> Result<Reading> {
    let (part, mut reading) = (
        table::choice::Part { keys: &[], earlier: &Earlier::default() },
        Reading::new("the table".into(), Format::Arrow),
    );
    formats::arrow::live::read(stream, &part, &job, &mut reading).and_then(|()| job.finish()).map(|()| reading)
}

/// Gives `visit` the label of each value in one column of a `batch`. Fails with the problem of a value that is none.
#[cfg(all(feature = "arrow", feature = "remote"))]
pub(crate) fn visit_arrow_labels(
    batch: &arrow_array::RecordBatch,
    column: usize,
    labels: Labels,
    mut visit: impl FnMut(crate::label::Label),
) -> Result<(), String> {
    let (cells, mut scratch) = (
        formats::arrow::cells::arrow_cells(batch.schema_ref().field(column), batch.column(column), 0..batch.num_rows()),
        Vec::new(),
    );
    cells.iter().try_for_each(|cell| cell.label(labels, &mut scratch).map(&mut visit))
}

/// `inputs`, with each folder replaced by the files in it that may be read.
pub(crate) fn files(inputs: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for input in inputs {
        files.extend(if input != "-" && input.is_dir() { Folder::list(input)?.paths } else { vec![input.clone()] });
    }
    Ok(files)
}

/// The size of `files` as stored, if all are regular files.
pub(crate) fn size_hint(files: &[PathBuf]) -> Option<u64> {
    let size = |path: &PathBuf| path.metadata().ok().filter(|about| about.is_file() && path != "-");
    files.iter().map(|path| Some(size(path)?.len())).sum()
}

/// Reads each part that `open` visits.
fn read_all(job: &Job, open: impl FnOnce(&mut Visit) -> Result<()>) -> Result<Vec<Reading>> {
    let (mut readings, earlier) = (Vec::new(), Earlier::default());
    open(&mut |part| detect::read(part, &earlier, job).map(|reading| readings.push(reading)))?;
    job.finish()?;
    Ok(readings)
}
