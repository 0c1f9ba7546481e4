//! The lines of an answer file, as labels.

use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use csv_core::{ReadRecordResult, ReaderBuilder};

use crate::error::{Error, Result};
use crate::label::Label;
use crate::monitor::{Monitor, Unit};

pub(super) struct Rows<'a, R> {
    name: &'a str,
    input: BufReader<R>,
    monitor: &'a Monitor,
    parser: csv_core::Reader,
    /// The fields of the current row, back to back, and where each ends.
    fields: Vec<u8>,
    ends: [usize; 3],
    line: u64,
    rows: u64,
}

impl<'a, R: Read> Rows<'a, R> {
    pub fn new((name, input): (&'a str, R), longest_label: usize, monitor: &'a Monitor) -> Self {
        let parser = ReaderBuilder::new().delimiter(b'\t').build();
        // The spare room lets a short row with unknown labels be reported as that.
        let fields = vec![0; 2 * longest_label + 4096];
        Self { name, input: BufReader::new(input), monitor, parser, fields, ends: [0; 3], line: 0, rows: 0 }
    }

    /// Moves to the next row, which must have `columns` fields. False at the end of the file.
    pub fn advance(&mut self, columns: usize, expected: &str) -> Result<bool> {
        self.monitor.step("reading the answer", self.rows, None, Unit::Vertices)?;
        self.rows += 1;
        let (mut bytes, mut fields) = (0, 0);
        loop {
            let input = self.input.fill_buf().map_err(Error::io(Path::new(self.name)))?;
            let (state, read, new_bytes, new_fields) =
                self.parser.read_record(input, &mut self.fields[bytes..], &mut self.ends[fields..]);
            self.line = self.parser.line() - u64::from(input[..read].ends_with(b"\n"));
            self.input.consume(read);
            (bytes, fields) = (bytes + new_bytes, fields + new_fields);
            match state {
                ReadRecordResult::InputEmpty => {}
                ReadRecordResult::End => return Ok(false),
                ReadRecordResult::Record if fields == columns => return Ok(true),
                _ => return Err(self.error(format!("expected {expected}"))),
            }
        }
    }

    pub fn label(&self, column: usize) -> Label<'_> {
        let start = column.checked_sub(1).map_or(0, |before| self.ends[before]);
        Label::from_bytes(&self.fields[start..self.ends[column]])
    }

    pub fn error(&self, problem: String) -> Error {
        Error::Input { file: self.name.into(), line: Some(self.line), problem }
    }
}
