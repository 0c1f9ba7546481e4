//! The values of an Arrow column as cells.

use std::ops::Range;

use arrow_array::cast::AsArray;
use arrow_array::types::{
    Decimal32Type, Decimal64Type, Decimal128Type, Float16Type, Float32Type, Float64Type, Int8Type, Int16Type,
    Int32Type, Int64Type, UInt8Type, UInt16Type, UInt32Type, UInt64Type,
};
use arrow_array::{Array, ArrowPrimitiveType};
use arrow_schema::{DataType, Field, TimeUnit};

use crate::input::formats::cell::Cell;
use crate::input::formats::columnar::{DAY, Stored};

pub(crate) fn stored_arrow(kind: &DataType) -> Stored {
    match kind {
        DataType::Dictionary(_, values) => stored_arrow(values),
        DataType::Boolean => Stored::Flag,
        DataType::Decimal32(_, 0..) | DataType::Decimal64(_, 0..) | DataType::Decimal128(_, 0..) => Stored::Number,
        DataType::Interval(_) => Stored::Other,
        DataType::Date32 => Stored::Time(DAY),
        DataType::Date64 => Stored::Time(1_000_000),
        DataType::Timestamp(unit, _) | DataType::Time32(unit) | DataType::Time64(unit) | DataType::Duration(unit) => {
            Stored::Time(match unit {
                TimeUnit::Second => 1_000_000_000,
                TimeUnit::Millisecond => 1_000_000,
                TimeUnit::Microsecond => 1_000,
                TimeUnit::Nanosecond => 1,
            })
        }
        _ if kind.is_integer() || kind.is_floating() => Stored::Number,
        _ if kind.is_string() || kind.is_binary() => Stored::Text,
        _ => Stored::Other,
    }
}

/// The cells of some `rows` of a column that [`stored_arrow`] accepts.
pub(crate) fn arrow_cells(field: &Field, array: &dyn Array, rows: Range<usize>) -> Vec<Cell> {
    let cell = cell_reader(array, field.extension_type_name() == Some("arrow.uuid"));
    rows.map(cell).collect()
}

type CellReader<'a> = Box<dyn Fn(usize) -> Cell + 'a>;

fn cell_reader(array: &dyn Array, is_uuid: bool) -> CellReader<'_> {
    fn each<'a, T: ArrowPrimitiveType>(array: &'a dyn Array, cell: impl Fn(T::Native) -> Cell + 'a) -> CellReader<'a> {
        let values = array.as_primitive::<T>().values();
        Box::new(move |row| cell(values[row]))
    }
    fn signed(number: impl Into<i128>) -> Cell {
        Cell::signed(number.into())
    }
    fn float(number: impl Into<f64>) -> Cell {
        Cell::float(number.into())
    }
    let value: CellReader = match *array.data_type() {
        DataType::Int8 => each::<Int8Type>(array, signed),
        DataType::Int16 => each::<Int16Type>(array, signed),
        DataType::Int32 => each::<Int32Type>(array, signed),
        DataType::Int64 => each::<Int64Type>(array, signed),
        DataType::UInt8 => each::<UInt8Type>(array, signed),
        DataType::UInt16 => each::<UInt16Type>(array, signed),
        DataType::UInt32 => each::<UInt32Type>(array, signed),
        DataType::UInt64 => each::<UInt64Type>(array, signed),
        DataType::Float16 => each::<Float16Type>(array, float),
        DataType::Float32 => each::<Float32Type>(array, float),
        DataType::Float64 => each::<Float64Type>(array, float),
        DataType::Decimal32(_, scale) => each::<Decimal32Type>(array, move |v| Cell::scaled(v.into(), scale as usize)),
        DataType::Decimal64(_, scale) => each::<Decimal64Type>(array, move |v| Cell::scaled(v.into(), scale as usize)),
        DataType::Decimal128(_, scale) => each::<Decimal128Type>(array, move |v| Cell::scaled(v, scale as usize)),
        DataType::Boolean => Box::new(|row| Cell::Number(array.as_boolean().value(row).into())),
        DataType::Utf8 => Box::new(|row| Cell::text(array.as_string::<i32>().value(row).as_bytes())),
        DataType::LargeUtf8 => Box::new(|row| Cell::text(array.as_string::<i64>().value(row).as_bytes())),
        DataType::Utf8View => Box::new(|row| Cell::text(array.as_string_view().value(row).as_bytes())),
        DataType::Binary => Box::new(|row| Cell::text(array.as_binary::<i32>().value(row))),
        DataType::LargeBinary => Box::new(|row| Cell::text(array.as_binary::<i64>().value(row))),
        DataType::BinaryView => Box::new(|row| Cell::text(array.as_binary_view().value(row))),
        DataType::FixedSizeBinary(_) if is_uuid => Box::new(|row| Cell::uuid(array.as_fixed_size_binary().value(row))),
        DataType::FixedSizeBinary(_) => Box::new(|row| Cell::text(array.as_fixed_size_binary().value(row))),
        DataType::Dictionary(..) => {
            let dictionary = array.as_any_dictionary();
            let (key, value) = (cell_reader(dictionary.keys(), false), cell_reader(dictionary.values(), is_uuid));
            Box::new(move |row| if let Cell::Number(key) = key(row) { value(key as usize) } else { Cell::Missing })
        }
        // Dates and times, as counts of their unit.
        ref kind => {
            let (data, is_wide) = (array.to_data(), kind.primitive_width() == Some(size_of::<i64>()));
            Box::new(
                move |row| {
                    if is_wide { signed(data.buffer::<i64>(0)[row]) } else { signed(data.buffer::<i32>(0)[row]) }
                },
            )
        }
    };
    Box::new(move |row| if array.is_null(row) { Cell::Missing } else { value(row) })
}
