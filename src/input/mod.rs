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
//! | `formats` | a reader for each format, and what they share to turn cells into edges |
//! | `detect`, `preview` | which reader an input goes to, and a look at its start |

mod base;
mod detect;
pub(crate) mod export_marks;
mod formats;
#[cfg(any(test, fuzzing))]
pub(crate) mod harness;
pub(crate) mod preview;
pub(crate) mod sink;
mod source;
mod table;
#[cfg(test)]
mod tests;
mod text;

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;

pub(crate) use self::base::job::Job;
pub(crate) use self::base::number::MAX_LABEL;
pub use self::base::options::{Columns, Delimiter, Format, Labels, ReadOptions};
pub use self::base::reading::Reading;
#[cfg(feature = "arrow")]
#[doc(hidden)]
pub use self::formats::arrow::live::type_tags;
use self::source::folder::Folder;
pub(crate) use self::source::name_of;
use self::source::stream::Visit;
use self::table::choice::Earlier;
use crate::error::{Error, Result};

/// Reads `inputs` as parts of one graph. `-` is standard input.
pub(crate) fn read(inputs: &[PathBuf], mut job: Job) -> Result<Vec<Reading>> {
    job.bytes_total = size_hint(&files(inputs)?);
    read_all(&job, |visit| inputs.iter().try_for_each(|path| source::open(path, &job, visit)))
}

/// Declares the vertices that the file at `path` lists, for the graph whose inputs had these `readings`.
pub(crate) fn read_nodes(path: &Path, readings: &[Reading], job: Job) -> Result<Vec<Reading>> {
    let exact =
        Reading { labels: Labels::Text, kind: job.options.kind, ..Reading::new(String::new(), Format::EdgeList) };
    let options =
        ReadOptions { labels: job.options.labels, skip_incomplete: job.options.skip_incomplete, ..Default::default() };
    let mut job: Job = job;
    (job.options, job.edges) = (&options, Some(readings.iter().find(|edges| edges.kind.is_some()).unwrap_or(&exact)));
    read_parts(&job, |visit| source::open(path, &job, visit))
}

/// Reads a `stream` of tables as [`read`] would read it from a file. `tags` is as [`formats::arrow::live`] has it.
#[cfg(feature = "arrow")]
pub(crate) fn read_arrow(stream: &mut dyn arrow_array::RecordBatchReader, tags: bool, job: Job) -> Result<Reading> {
    let part = table::choice::Part { keys: &[], earlier: &Earlier::default() };
    let mut reading = Reading { labels: Labels::Text, ..Reading::new("the table".into(), Format::Arrow) };
    let outcome = formats::arrow::live::read(stream, tags, &part, &job, &mut reading);
    conclude(outcome, &job, &mut reading).and_then(|_| job.finish()).map(|()| reading)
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

fn read_all(job: &Job, open: impl FnOnce(&mut Visit) -> Result<()>) -> Result<Vec<Reading>> {
    read_parts(job, open).and_then(|readings| job.finish().map(|()| readings))
}

/// Reads each part that `open` visits, until a preview has seen enough.
fn read_parts(job: &Job, open: impl FnOnce(&mut Visit) -> Result<()>) -> Result<Vec<Reading>> {
    let (mut readings, earlier, mut wants_more) = (Vec::new(), Earlier::default(), true);
    let outcome = open(&mut |part| {
        let (mut reading, outcome) = detect::read(part, &earlier, job);
        wants_more = conclude(outcome, job, &mut reading)?;
        readings.push(reading);
        if wants_more { Ok(()) } else { Err(Error::Interrupted) }
    });
    outcome.or_else(|error| if wants_more { Err(error) } else { Ok(()) }).map(|()| readings)
}

/// Completes the account of one input, and says whether the sink wants more.
fn conclude(outcome: Result<()>, job: &Job, reading: &mut Reading) -> Result<bool> {
    let has_enough =
        matches!(outcome, Err(Error::Interrupted)) && job.sink.is_preview() && !job.monitor.is_interrupted();
    if !has_enough {
        outcome?;
    }
    job.parts_read.fetch_add(1, Relaxed);
    (reading.incomplete_rows, reading.first_edges) = (job.incomplete_rows.swap(0, Relaxed), job.sink.first_edges());
    reading.first_edge = reading.first_edge.take().or(reading.first_edges.first().cloned());
    let is_dense = reading.variant.as_ref().is_some_and(|variant| variant.starts_with(formats::dense::DENSE));
    let is_matrix = is_dense || matches!(reading.format, Format::MatrixMarket | Format::HarwellBoeing | Format::SciPy);
    let unused = [
        (
            job.options.columns.is_some() && reading.columns.is_none() && reading.kind.is_some(),
            "--columns applies to tables only, so it chose nothing here",
        ),
        (job.options.drop_zeros && !is_matrix, "--drop-zeros applies to matrices only, so it dropped nothing here"),
        (
            job.options.skip_incomplete && reading.columns.is_none() && !is_dense && job.edges.is_none(),
            "--skip-incomplete applies to tables only, so it skipped nothing here",
        ),
    ];
    reading.notes.extend(unused.into_iter().filter(|unused| unused.0).map(|unused| unused.1.into()));
    job.check_sure(reading).map(|()| !has_enough)
}
