//! The values of a Parquet column as cells.

use bytes::Bytes;
use half::f16;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::schema::types::ColumnDescriptor;

use crate::error::Result;
use crate::input::formats::cell::Cell;
use crate::input::formats::columnar::{DAY, Stored};

/// Of a decimal that fits in 128 bits.
const MAX_DIGITS: u32 = 38;

pub(crate) fn stored(column: &ColumnDescriptor) -> Stored {
    use ConvertedType::{DATE, DECIMAL, TIME_MICROS, TIME_MILLIS, TIMESTAMP_MICROS, TIMESTAMP_MILLIS};
    let digits = column.type_scale().unsigned_abs().max(column.type_precision().unsigned_abs());
    match (column.physical_type(), column.converted_type(), column.logical_type_ref()) {
        _ if column.max_rep_level() > 0 => Stored::Other,
        (Type::BOOLEAN, ..) => Stored::Flag,
        (Type::INT96, ..) => Stored::Other,
        (_, DECIMAL, _) if digits > MAX_DIGITS => Stored::Other,
        (_, DATE, _) => Stored::Time(DAY),
        (_, _, Some(LogicalType::Time(time) | LogicalType::Timestamp(time))) => Stored::Time(match time.unit {
            TimeUnit::MILLIS => 1_000_000,
            TimeUnit::MICROS => 1_000,
            TimeUnit::NANOS => 1,
        }),
        (_, TIME_MILLIS | TIMESTAMP_MILLIS, _) => Stored::Time(1_000_000),
        (_, TIME_MICROS | TIMESTAMP_MICROS, _) => Stored::Time(1_000),
        (_, DECIMAL, _) | (_, _, Some(LogicalType::Float16)) => Stored::Number,
        (Type::BYTE_ARRAY | Type::FIXED_LEN_BYTE_ARRAY, ..) => Stored::Text,
        _ => Stored::Number,
    }
}

/// The next `rows` cells or fewer; none at the end of the row group. `wide_signed` is set for integers of 128 bits.
pub(crate) fn next_cells(
    reader: &mut ColumnReader,
    column: &ColumnDescriptor,
    rows: usize,
    wide_signed: Option<bool>,
) -> Result<Vec<Cell>, ParquetError> {
    use ColumnReader as Reader;
    use ConvertedType::{DECIMAL, UINT_32, UINT_64};
    let (kind, batch) = (column.converted_type(), Request { rows, defined: column.max_def_level() });
    let scale = if kind == DECIMAL { column.type_scale().unsigned_abs() as usize } else { 0 };
    match reader {
        Reader::BoolColumnReader(r) => batch.take(r, |v| Cell::Number(v.into())),
        Reader::Int32ColumnReader(r) if kind == UINT_32 => batch.take(r, |v| Cell::Number((v as u32).into())),
        Reader::Int32ColumnReader(r) => batch.take(r, |v| Cell::scaled(v.into(), scale)),
        Reader::Int64ColumnReader(r) if kind == UINT_64 => batch.take(r, |v| Cell::Number(v as u64)),
        Reader::Int64ColumnReader(r) => batch.take(r, |v| Cell::scaled(v.into(), scale)),
        Reader::Int96ColumnReader(r) => batch.take(r, |_| Cell::Missing),
        Reader::FloatColumnReader(r) => batch.take(r, |v| Cell::float(v.into())),
        Reader::DoubleColumnReader(r) => batch.take(r, Cell::float),
        Reader::ByteArrayColumnReader(r) if kind == DECIMAL => batch.take(r, |v| decimal(v.data(), scale)),
        Reader::ByteArrayColumnReader(r) => batch.take(r, |v| Cell::Text(Bytes::from_owner(v))),
        Reader::FixedLenByteArrayColumnReader(r) => batch.take(r, |v| match (column.logical_type_ref(), v.data()) {
            (_, bytes) if kind == DECIMAL => decimal(bytes, scale),
            (Some(LogicalType::Uuid), bytes) => Cell::uuid(bytes),
            (Some(LogicalType::Float16), &[low, high]) => Cell::float(f16::from_le_bytes([low, high]).into()),
            (_, bytes) => match (wide_signed, bytes.try_into()) {
                (Some(true), Ok(bytes)) => Cell::signed(i128::from_le_bytes(bytes)),
                (Some(false), Ok(bytes)) => Cell::text(u128::from_le_bytes(bytes).to_string().as_bytes()),
                _ => Cell::text(bytes),
            },
        }),
    }
}

/// From big-endian two's complement.
fn decimal(bytes: &[u8], scale: usize) -> Cell {
    let sign = -i128::from(bytes.first().is_some_and(|&byte| byte >= 0x80));
    Cell::scaled(bytes.iter().fold(sign, |number, &byte| number << 8 | i128::from(byte)), scale)
}

#[derive(Clone, Copy)]
struct Request {
    rows: usize,
    /// The level of a value that is not null.
    defined: i16,
}

impl Request {
    fn take<T: DataType>(
        self,
        reader: &mut ColumnReaderImpl<T>,
        cell: impl Fn(T::T) -> Cell,
    ) -> Result<Vec<Cell>, ParquetError> {
        let (mut levels, mut values) = (Vec::new(), Vec::new());
        reader.read_records(self.rows, Some(&mut levels), None, &mut values)?;
        let mut cells = values.into_iter().map(cell);
        if levels.len() <= cells.len() {
            return Ok(cells.collect());
        }
        Ok(levels
            .iter()
            .map(|&level| if level == self.defined { cells.next() } else { None }.unwrap_or(Cell::Missing))
            .collect())
    }
}
