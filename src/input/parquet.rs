//! Apache Parquet. Only the two endpoint columns are decoded, a page at a time.

use std::fs::File;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

use parquet::basic::{ConvertedType, LogicalType};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::ColumnDescriptor;

use super::emitter::Emitter;
use super::job::Job;
use super::names::Names;
use super::number::label;
use super::reading::excerpt;
use super::{Labels, Reading};
use crate::label::Label;
use crate::{Error, Progress, Result, Unit};

const ROWS_AT_ONCE: usize = 4096;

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
    reading.error(None, format!("the file is cut short or damaged ({error}); download or export it again"))
}

fn read_table(file: File, job: &Job, reading: &mut Reading) -> Result<()> {
    let table = SerializedFileReader::new(file).map_err(|error| damaged(reading, error))?;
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
            if tails.cells.is_empty() || tails.cells.len() != heads.cells.len() {
                break;
            }
            for at in 0..tails.cells.len() {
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

enum Fault {
    Damage(ParquetError),
    /// At this row of the batch.
    Null(usize),
    Type,
}

/// A batch of one column.
#[derive(Default)]
struct Cells {
    cells: Vec<Cell>,
}

enum Cell {
    Number(u64),
    Stored(parquet::data_type::ByteArray),
    Written(Vec<u8>),
}

impl Cell {
    fn signed(number: i128) -> Self {
        u64::try_from(number).map_or_else(|_| Self::Written(number.to_string().into()), Self::Number)
    }

    /// A float prints in full and without an exponent; one that is not a number is a missing value.
    fn float(value: f64) -> Self {
        Self::Written(if value.is_nan() { Vec::new() } else { value.to_string().into() })
    }

    /// A decimal, in big-endian two's complement.
    fn decimal(bytes: &[u8]) -> Self {
        let sign = -i128::from(bytes.first().is_some_and(|&byte| byte >= 0x80));
        Self::signed(bytes.iter().fold(sign, |number, &byte| number << 8 | i128::from(byte)))
    }

    fn uuid(bytes: &[u8]) -> Self {
        let mut text = Vec::new();
        for (at, byte) in bytes.iter().enumerate() {
            let _ = write!(text, "{}{byte:02x}", if matches!(at, 4 | 6 | 8 | 10) { "-" } else { "" });
        }
        Self::Written(text)
    }
}

impl Cells {
    fn label<'a>(&'a self, at: usize, labels: Labels, scratch: &'a mut Vec<u8>) -> Result<Label<'a>, String> {
        match &self.cells[at] {
            Cell::Number(number) => Ok(Label::Number(*number)),
            Cell::Stored(bytes) => label(bytes.data(), labels, scratch),
            Cell::Written(text) => label(text, labels, scratch),
        }
    }

    fn refill(&mut self, reader: &mut ColumnReader, column: &ColumnDescriptor) -> Result<(), Fault> {
        use ColumnReader as Reader;
        use ConvertedType::{DECIMAL, UINT_32, UINT_64};
        let (kind, defined) = (column.converted_type(), column.max_def_level());
        let is_uuid = column.logical_type_ref() == Some(&LogicalType::Uuid);
        match reader {
            _ if kind == DECIMAL && (column.type_scale() != 0 || column.type_precision() > 38) => Err(Fault::Type),
            Reader::Int32ColumnReader(r) if kind == UINT_32 => {
                self.take(r, defined, |v| Cell::Number((v as u32).into()))
            }
            Reader::Int32ColumnReader(r) => self.take(r, defined, |v| Cell::signed(v.into())),
            Reader::Int64ColumnReader(r) if kind == UINT_64 => self.take(r, defined, |v| Cell::Number(v as u64)),
            Reader::Int64ColumnReader(r) => self.take(r, defined, |v| Cell::signed(v.into())),
            Reader::FloatColumnReader(r) => self.take(r, defined, |v| Cell::float(v.into())),
            Reader::DoubleColumnReader(r) => self.take(r, defined, Cell::float),
            Reader::ByteArrayColumnReader(r) if kind == DECIMAL => self.take(r, defined, |v| Cell::decimal(v.data())),
            Reader::ByteArrayColumnReader(r) => self.take(r, defined, Cell::Stored),
            Reader::FixedLenByteArrayColumnReader(r) => self.take(r, defined, |v| match kind {
                DECIMAL => Cell::decimal(v.data()),
                _ if is_uuid => Cell::uuid(v.data()),
                _ => Cell::Stored(v.into()),
            }),
            Reader::BoolColumnReader(_) | Reader::Int96ColumnReader(_) => Err(Fault::Type),
        }
    }

    /// `defined` is the level of a value that is not null.
    fn take<T: DataType>(
        &mut self,
        reader: &mut ColumnReaderImpl<T>,
        defined: i16,
        cell: impl Fn(T::T) -> Cell,
    ) -> Result<(), Fault> {
        let (mut levels, mut values) = (Vec::new(), Vec::new());
        self.cells.clear();
        reader.read_records(ROWS_AT_ONCE, Some(&mut levels), None, &mut values).map_err(Fault::Damage)?;
        self.cells.extend(values.into_iter().map(cell));
        levels.iter().position(|&level| level != defined).map_or(Ok(()), |at| Err(Fault::Null(at)))
    }
}
