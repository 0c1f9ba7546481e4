//! Bytes to labelled edges. `formats/input.md` states what is read and how detection decides.
//!
//! An input is unwrapped (`container`, `archive`), decoded (`encoding`), recognised (`foreign`, `detect`) and given to
//! the module of its format, which feeds a [`Sink`].

mod adjacency;
mod archive;
mod container;
mod detect;
mod dimacs;
mod edge_list;
mod emitter;
mod encoding;
mod foreign;
#[cfg(any(test, fuzzing))]
pub(crate) mod harness;
mod job;
mod lines;
mod matrix_market;
mod metis;
mod names;
mod number;
mod options;
mod pajek;
mod parallel;
mod parquet;
mod plain;
mod reading;
pub(crate) mod sink;
#[cfg(test)]
mod tests;
mod text;

use std::path::{Path, PathBuf};

use container::Stream;
pub(crate) use edge_list::export_marks;
use job::Job;
pub use options::{Columns, Delimiter, Format, Labels, ReadOptions};
pub use reading::Reading;
use sink::Sink;
use text::Text;

use crate::{Monitor, Result};

/// The longest label, in bytes.
pub(crate) const MAX_LABEL: usize = 64 << 10;

/// Reads `inputs` as parts of one graph into `sink`. `-` is standard input.
///
/// Worker numbers stay below `threads`, and buffers within `memory` bytes. Archives and pipes may be copied to unnamed
/// files in `temp_dir`.
pub(crate) fn read(
    inputs: &[PathBuf],
    options: &ReadOptions,
    threads: usize,
    memory: usize,
    temp_dir: &Path,
    monitor: &Monitor,
    sink: &dyn Sink,
) -> Result<Vec<Reading>> {
    let job = Job::new(options, threads, memory, temp_dir, monitor, sink, size_hint(inputs));
    read_all(inputs.iter().map(|path| Stream::open(path, &job)), &job)
}

/// The size of the inputs as stored, if all are regular files.
pub(crate) fn size_hint(inputs: &[PathBuf]) -> Option<u64> {
    let size = |path: &PathBuf| path.metadata().ok().filter(|about| about.is_file() && path != "-");
    inputs.iter().map(|path| Some(size(path)?.len())).sum()
}

fn read_all<'a>(streams: impl Iterator<Item = Result<Stream<'a>>>, job: &Job) -> Result<Vec<Reading>> {
    let mut readings = Vec::new();
    for stream in streams {
        container::unwrap(stream?, job, &mut |content| {
            read_stream(content, job).map(|reading| readings.push(reading))
        })?;
    }
    job.finish()?;
    Ok(readings)
}

fn read_stream(stream: Stream, job: &Job) -> Result<Reading> {
    let mut reading = Reading::new(stream.name.clone(), Format::Parquet);
    reading.containers = stream.containers.clone();
    if job.options.format.map_or(parquet::is_parquet(stream.start()), |format| format == Format::Parquet) {
        parquet::read(stream.into_file(job)?, job, &mut reading)?;
        return Ok(reading);
    }
    let extension = stream.extension();
    let (source, encoding) = encoding::decode(stream);
    let mut text = Text::new(reading.file.clone(), source, job);
    for _ in 0..job.options.skip {
        if text.next_line()?.is_none() {
            break;
        }
    }
    let head = text.head()?;
    reading.encoding = encoding.or(encoding::legacy(head.bytes));
    reading.format = detect::format(head, &extension, job.options).map_err(|problem| reading.error(None, problem))?;
    let read = match reading.format {
        Format::MatrixMarket => matrix_market::read,
        Format::Metis => metis::read,
        Format::Dimacs => dimacs::read,
        Format::Pajek => pajek::read,
        Format::AdjacencyList | Format::Sif => adjacency::read,
        _ => edge_list::read,
    };
    read(text, job, &mut reading)?;
    Ok(reading)
}
