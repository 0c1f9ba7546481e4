//! One array as a table: an edge in each row, an edge in each column, records, or a dense matrix.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};

use super::array::{ArrayHeader, Element, NPY_MAGIC};
use crate::error::Result;
use crate::input::base::job::Job;
use crate::input::base::options::Format;
use crate::input::base::reading::Reading;
use crate::input::formats::columnar::{self, Batches, Columnar, Schema};
use crate::input::source::stream::{damaged, read_error, refusal};
use crate::input::table::choice::Part;
use crate::input::text::fields::MAX_COLUMNS;

/// Of one read from the file.
const BLOCK_BYTES: usize = 256 << 10;
/// An array of edges has no more fields to an edge than this, if they run down its columns: two ends, a weight, a time.
const FEW_FIELDS: u64 = 4;

pub(crate) fn is_npy(start: &[u8]) -> bool {
    start.starts_with(NPY_MAGIC)
}

pub(crate) fn read(mut file: File, part: &Part, job: &Job, reading: &mut Reading) -> Result<()> {
    let name = reading.file.clone();
    let header = ArrayHeader::read(&mut file, &name)?;
    let record_bytes: u64 = header.fields.iter().map(|(_, element)| element.bytes as u64).sum();
    let length = file.metadata().map_err(|error| read_error(&name, None, error))?.len();
    if header.elements().and_then(|elements| elements.checked_mul(record_bytes)?.checked_add(header.length))
        != Some(length)
    {
        return Err(damaged(&name, "its length is not that of one array of its shape"));
    }
    let names: Option<Vec<String>> = header.fields.iter().map(|(name, _)| name.clone()).collect();
    let is_matrix = job.options.format == Some(Format::Matrix);
    let (rows, width, is_by_column) = match (&names, &header.shape[..]) {
        (Some(names), &[rows]) => (rows, names.len() as u64, false),
        // As PyTorch Geometric keeps its `edge_index`.
        (None, &[fields, edges])
            if !is_matrix && (fields == 2 && edges > 2 || fields <= FEW_FIELDS && edges > 2 * FEW_FIELDS) =>
        {
            reading.variant = Some("an edge in each column".into());
            let note = "each column of the array was read as an edge; if each row is one, save it as CSV";
            reading.notes.extend((edges <= FEW_FIELDS).then(|| note.into()));
            (edges, fields, !header.is_by_column)
        }
        (None, &[rows, columns]) => (rows, columns, header.is_by_column),
        (_, shape) => {
            return Err(refusal(&name, format!("the array has the shape {shape:?}; save one with two dimensions")));
        }
    };
    if width >= MAX_COLUMNS as u64 {
        return Err(refusal(
            &name,
            format!("a dense matrix must have fewer than {MAX_COLUMNS} columns; save it with scipy.sparse.save_npz"),
        ));
    }
    let (mut columns, mut row_bytes) = (Vec::new(), 0);
    for &(_, element) in header.fields.iter().cycle().take(width as usize) {
        columns.push((row_bytes, element));
        row_bytes += element.bytes;
    }
    job.check_block("a row", row_bytes as u64, "save fewer columns").map_err(|problem| refusal(&name, problem))?;
    let stored = columns.iter().map(|(_, element)| element.stored()).collect();
    let mut array = Array { file, name, start: header.length, rows, row_bytes, columns, is_by_column };
    columnar::read(&mut array, &Schema { names, columns: stored, pandas: None, rows: Some(rows) }, part, job, reading)
}

struct Array {
    file: File,
    name: String,
    start: u64,
    rows: u64,
    row_bytes: usize,
    /// Each with the bytes of those before it in a row.
    columns: Vec<(usize, Element)>,
    is_by_column: bool,
}

impl Array {
    fn fill(&mut self, block: &mut Vec<u8>, offset: u64, length: usize) -> Result<()> {
        block.resize(length, 0);
        let read = self.file.seek(SeekFrom::Start(self.start + offset)).and_then(|_| self.file.read_exact(block));
        read.map_err(|error| read_error(&self.name, None, error))
    }
}

impl Columnar for Array {
    fn scan(&mut self, columns: &[usize], rows: usize, visit: &mut Batches) -> Result<()> {
        let (step, mut block) = ((BLOCK_BYTES / self.row_bytes.max(1)).clamp(1, rows), Vec::new());
        for first in (0..self.rows).step_by(step) {
            let (count, mut batch) = ((self.rows - first).min(step as u64) as usize, Vec::new());
            if !self.is_by_column {
                self.fill(&mut block, first * self.row_bytes as u64, count * self.row_bytes)?;
            }
            for &column in columns {
                let (before, element) = self.columns[column];
                let (stride, start) = if self.is_by_column {
                    self.fill(
                        &mut block,
                        before as u64 * self.rows + first * element.bytes as u64,
                        count * element.bytes,
                    )?;
                    (element.bytes, 0)
                } else {
                    (self.row_bytes, before)
                };
                batch.push(block.chunks(stride).map(|row| element.cell(&row[start..start + element.bytes])).collect());
            }
            if !visit(&batch)? {
                break;
            }
        }
        Ok(())
    }
}
