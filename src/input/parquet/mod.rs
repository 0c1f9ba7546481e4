//! Apache Parquet. Only the two endpoint columns are decoded, a page at a time.

mod cells;
mod pages;

use std::fs::File;
use std::panic::{AssertUnwindSafe, catch_unwind};

use cells::{Cells, Fault};
use pages::CheckedPages;
use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, SerializedFileReader};

use super::Reading;
use super::container::Advice;
use super::emitter::Emitter;
use super::job::Job;
use super::names::Names;
use super::reading::excerpt;
use crate::label::Label;
use crate::{Error, Progress, Result, Unit};

/// The signature could also start a label, but then no control byte follows.
pub(super) fn is_parquet(start: &[u8]) -> bool {
    start.strip_prefix(b"PAR1").is_some_and(|rest| rest.iter().take(8).any(|byte| matches!(byte, 0..=8 | 0x0E..=0x1E)))
}

pub(super) fn read(file: File, job: &Job, reading: &mut Reading) -> Result<()> {
    // The decoder trusts some lengths in the file, and panics if they are wrong.
    catch_unwind(AssertUnwindSafe(|| read_table(file, job, reading)))
        .unwrap_or_else(|_| Err(damaged(reading, ParquetError::General("inconsistent page".into()))))
}

fn damaged(reading: &Reading, error: ParquetError) -> Error {
    let problem = match error {
        ParquetError::External(cause) if cause.is::<Advice>() => cause.to_string(),
        _ => format!("the file is cut short or damaged ({error}); download or export it again"),
    };
    reading.error(None, problem)
}

fn read_table(file: File, job: &Job, reading: &mut Reading) -> Result<()> {
    let table = SerializedFileReader::new(CheckedPages { file, limit: 2 * job.window_bytes })
        .map_err(|error| damaged(reading, error))?;
    let about = table.metadata().file_metadata();
    let schema = about.schema_descr().columns();
    let paths: Vec<String> = schema.iter().map(|column| column.path().string()).collect();
    let names = Names::new(paths.iter().map(String::as_bytes));
    let ends = match &job.options.columns {
        Some(columns) => columns.resolve(Some(&names)).map_err(|problem| reading.error(None, problem))?,
        None => names.endpoints(|_| true),
    };
    if ends.iter().any(|&end| schema.get(end).is_none_or(|column| column.max_rep_level() > 0)) {
        let problem = format!("expected two columns of single values among {}; pass --columns", paths.join(", "));
        return Err(reading.error(None, problem));
    }
    reading.columns = Some(ends.map(|end| end + 1));
    reading.header = Some(ends.map(|end| excerpt(names.get(end))));
    reading.notes.extend(names.doubt(ends).filter(|_| job.options.columns.is_none()));
    reading.notes.extend(names.two_sided_note(ends).filter(|_| job.options.kind.is_none()));
    job.begin(None, reading)?;
    let labels = job.options.labels.unwrap_or_default();
    let (mut out, mut row) = (Emitter::new(job, 0, false), 0);
    let [mut tails, mut heads] = [Cells::default(), Cells::default()];
    let [mut tail_text, mut head_text] = [Vec::new(), Vec::new()];
    for group in 0..table.num_row_groups() {
        let failed = |error| damaged(reading, error);
        let group = table.get_row_group(group).map_err(failed)?;
        let [tail_reader, head_reader] = ends.map(|end| group.get_column_reader(end).map_err(failed));
        let (mut tail_reader, mut head_reader) = (tail_reader?, head_reader?);
        loop {
            job.monitor.checkpoint(Progress::new("reading", row, about.num_rows().try_into().ok(), Unit::Edges))?;
            for (cells, reader, end) in
                [(&mut tails, &mut tail_reader, ends[0]), (&mut heads, &mut head_reader, ends[1])]
            {
                cells.refill(reader, &schema[end]).map_err(|fault| match fault {
                    Fault::Damage(error) => failed(error),
                    Fault::Null(at) => missing(reading, row + at as u64 + 1),
                    Fault::Type => reading.error(
                        None,
                        format!("the column \"{}\" holds neither numbers nor text; pass --columns", paths[end]),
                    ),
                })?;
            }
            if tails.len() == 0 || tails.len() != heads.len() {
                break;
            }
            for at in 0..tails.len() {
                row += 1;
                let bad_row = |problem| reading.error(None, format!("row {row}: {problem}"));
                let tail = tails.label(at, labels, &mut tail_text).map_err(bad_row)?;
                let head = heads.label(at, labels, &mut head_text).map_err(bad_row)?;
                if [tail, head].iter().any(|end| matches!(end, Label::Text(b""))) {
                    return Err(missing(reading, row));
                }
                out.edge(tail, head)?;
            }
        }
    }
    if i64::try_from(row) != Ok(about.num_rows()) {
        return Err(damaged(reading, ParquetError::General(format!("{row} of {} rows found", about.num_rows()))));
    }
    reading.first_edge = out.finish()?;
    Ok(())
}

fn missing(reading: &Reading, row: u64) -> Error {
    reading.error(None, format!("row {row}: an endpoint is null or empty; drop such rows, or pass --columns"))
}
