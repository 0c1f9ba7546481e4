//! The values of a Parquet column as labels.

use std::io::Write;

use parquet::basic::{ConvertedType, LogicalType};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{ByteArray, DataType};
use parquet::errors::ParquetError;
use parquet::schema::types::ColumnDescriptor;

use crate::input::Labels;
use crate::input::number::label;
use crate::label::Label;

const ROWS_AT_ONCE: usize = 4096;
/// Of a decimal that fits in 128 bits.
const MAX_DIGITS: usize = 38;

pub(super) enum Fault {
    Damage(ParquetError),
    /// At this row of the batch.
    Null(usize),
    Type,
}

/// A batch of one column.
#[derive(Default)]
pub(super) struct Cells {
    cells: Vec<Cell>,
}

enum Cell {
    Number(u64),
    Stored(ByteArray),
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

    /// `number` with its last `scale` digits after the point, and without the zeros that end them.
    fn scaled(number: i128, scale: usize) -> Self {
        if scale == 0 {
            return Self::signed(number);
        }
        let digits = format!("{:01$}", number.unsigned_abs(), scale + 1);
        let (integer, fraction) = digits.split_at(digits.len() - scale);
        let text = format!("{}{integer}.{fraction}", if number < 0 { "-" } else { "" });
        Self::Written(text.trim_end_matches('0').trim_end_matches('.').into())
    }

    /// A decimal, in big-endian two's complement.
    fn decimal(bytes: &[u8], scale: usize) -> Self {
        let sign = -i128::from(bytes.first().is_some_and(|&byte| byte >= 0x80));
        Self::scaled(bytes.iter().fold(sign, |number, &byte| number << 8 | i128::from(byte)), scale)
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
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn label<'a>(&'a self, at: usize, labels: Labels, scratch: &'a mut Vec<u8>) -> Result<Label<'a>, String> {
        match &self.cells[at] {
            Cell::Number(number) => Ok(Label::Number(*number)),
            Cell::Stored(bytes) => label(bytes.data(), labels, scratch),
            Cell::Written(text) => label(text, labels, scratch),
        }
    }

    /// Replaces the batch with the next, which is empty at the end of the row group.
    pub fn refill(&mut self, reader: &mut ColumnReader, column: &ColumnDescriptor) -> Result<(), Fault> {
        use ColumnReader as Reader;
        use ConvertedType::{DECIMAL, UINT_32, UINT_64};
        let (kind, defined) = (column.converted_type(), column.max_def_level());
        let is_uuid = column.logical_type_ref() == Some(&LogicalType::Uuid);
        let scale = if kind == DECIMAL { column.type_scale().unsigned_abs() as usize } else { 0 };
        match reader {
            _ if kind == DECIMAL && (scale > MAX_DIGITS || column.type_precision() as usize > MAX_DIGITS) => {
                Err(Fault::Type)
            }
            Reader::Int32ColumnReader(r) if kind == UINT_32 => {
                self.take(r, defined, |v| Cell::Number((v as u32).into()))
            }
            Reader::Int32ColumnReader(r) => self.take(r, defined, |v| Cell::scaled(v.into(), scale)),
            Reader::Int64ColumnReader(r) if kind == UINT_64 => self.take(r, defined, |v| Cell::Number(v as u64)),
            Reader::Int64ColumnReader(r) => self.take(r, defined, |v| Cell::scaled(v.into(), scale)),
            Reader::FloatColumnReader(r) => self.take(r, defined, |v| Cell::float(v.into())),
            Reader::DoubleColumnReader(r) => self.take(r, defined, Cell::float),
            Reader::ByteArrayColumnReader(r) if kind == DECIMAL => {
                self.take(r, defined, |v| Cell::decimal(v.data(), scale))
            }
            Reader::ByteArrayColumnReader(r) => self.take(r, defined, Cell::Stored),
            Reader::FixedLenByteArrayColumnReader(r) => self.take(r, defined, |v| match kind {
                DECIMAL => Cell::decimal(v.data(), scale),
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
