//! Apache Parquet. After a look at the first page of each column, only the endpoints are decoded, a page at a time.

mod cells;
mod pages;
#[cfg(feature = "arrow")]
mod wide;

use std::fs::File;

use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, SerializedFileReader};

use self::cells::{next_cells, stored};
use self::pages::CheckedPages;
use crate::error::{Error, Result};
use crate::input::base::job::Job;
use crate::input::base::reading::Reading;
use crate::input::formats::columnar::{self, Batches, Columnar, Schema};
use crate::input::source::stream::{Advice, damaged, guard_decoder, refusal};
use crate::input::table::choice::Part;

/// The signature could also start a label, but then no control byte follows.
pub(crate) fn is_parquet(start: &[u8]) -> bool {
    start.strip_prefix(b"PAR1").is_some_and(|rest| rest.iter().take(8).any(|byte| matches!(byte, 0..=8 | 0x0E..=0x1E)))
}

pub(crate) fn read(file: File, part: &Part, job: &Job, reading: &mut Reading) -> Result<()> {
    let name = reading.file.clone();
    guard_decoder(&name, || {
        let pages = CheckedPages { file, limit: job.block_bytes() };
        let reader = SerializedFileReader::new(pages).map_err(|error| failure(&name, error))?;
        let about = reader.metadata().file_metadata();
        let columns = about.schema_descr().columns();
        let metadata = |key: &str| about.key_value_metadata()?.iter().find(|pair| pair.key == key)?.value.clone();
        let schema = Schema {
            names: Some(columns.iter().map(|column| column.path().string()).collect()),
            columns: columns.iter().map(|column| stored(column)).collect(),
            pandas: metadata("pandas"),
            rows: about.num_rows().try_into().ok(),
        };
        #[cfg(feature = "arrow")]
        let wide = metadata("ARROW:schema").and_then(|encoded| self::wide::wide_integers(&encoded)).unwrap_or_default();
        #[cfg(not(feature = "arrow"))]
        let wide = Vec::new();
        columnar::read(&mut Parquet { name: &name, reader, wide }, &schema, part, job, reading)
    })
}

fn failure(name: &str, error: ParquetError) -> Error {
    match error {
        ParquetError::External(cause) if cause.is::<Advice>() => refusal(name, cause.to_string()),
        _ => damaged(name, error),
    }
}

struct Parquet<'a> {
    name: &'a str,
    reader: SerializedFileReader<CheckedPages>,
    /// The columns of 128-bit integers, each with whether it is signed.
    wide: Vec<(String, bool)>,
}

impl Columnar for Parquet<'_> {
    /// Each holds a page and a dictionary, usually of a megabyte each.
    const COLUMNS_AT_ONCE: usize = 2;

    fn scan(&mut self, columns: &[usize], rows: usize, visit: &mut Batches) -> Result<()> {
        let (about, failed) = (self.reader.metadata().file_metadata(), |error| failure(self.name, error));
        let mut found = 0;
        for group in 0..self.reader.num_row_groups() {
            let group = self.reader.get_row_group(group).map_err(failed)?;
            let readers = columns.iter().map(|&column| group.get_column_reader(column));
            let mut readers = readers.collect::<Result<Vec<_>, _>>().map_err(failed)?;
            loop {
                let next = |(reader, &column)| {
                    let column = about.schema_descr().column(column);
                    let wide_signed =
                        self.wide.iter().find(|(name, _)| name == column.name()).map(|&(_, signed)| signed);
                    next_cells(reader, &column, rows, wide_signed)
                };
                let batch = readers.iter_mut().zip(columns).map(next).collect::<Result<Vec<_>, _>>().map_err(failed)?;
                if batch.iter().any(|cells| cells.is_empty() || cells.len() != batch[0].len()) {
                    break;
                }
                found += batch[0].len() as i64;
                if !visit(&batch)? {
                    return Ok(());
                }
            }
        }
        if found == about.num_rows() {
            Ok(())
        } else {
            Err(damaged(self.name, format!("{found} of {} rows found", about.num_rows())))
        }
    }
}
