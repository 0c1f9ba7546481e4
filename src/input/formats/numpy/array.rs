//! The header of an array, and its elements as cells.

use std::io::Read;

use half::f16;
use serde_json::Value;

use crate::error::Result;
use crate::input::base::number::{MAX_LABEL, whole};
use crate::input::formats::cell::Cell;
use crate::input::formats::columnar::{DAY, Stored};
use crate::input::source::stream::{damaged, read_error, refusal};

pub(crate) const NPY_MAGIC: &[u8] = b"\x93NUMPY";
/// Holds the names of thousands of fields.
const MAX_HEADER: u64 = 1 << 20;

pub(crate) struct ArrayHeader {
    /// One with no name, or the fields of a record.
    pub fields: Vec<(Option<String>, Element)>,
    pub is_by_column: bool,
    pub shape: Vec<u64>,
    /// Where the elements start.
    pub length: u64,
}

impl ArrayHeader {
    pub fn read(source: &mut impl Read, name: &str) -> Result<Self> {
        let mut take = |length: u64| {
            let mut bytes = vec![0; length as usize];
            source.read_exact(&mut bytes).map(|()| bytes).map_err(|error| read_error(name, None, error))
        };
        let start = take(NPY_MAGIC.len() as u64 + 2)?;
        let length_bytes = match start.strip_prefix(NPY_MAGIC) {
            Some([1, _]) => 2,
            Some([2 | 3, _]) => 4,
            _ => return Err(refusal(name, "expected a NumPy array of version 1 to 3; check --format")),
        };
        let length = take(length_bytes)?.iter().rev().fold(0, |length, &byte| length << 8 | u64::from(byte));
        let text = take(length.min(MAX_HEADER))?;
        // Before version 3 the text is Latin-1.
        let text =
            String::from_utf8(text).unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect());
        let about: Value =
            serde_json::from_str(&python_to_json(&text)).map_err(|_| damaged(name, "its header is malformed"))?;
        let field = |field: &Value| match &field.as_array()?[..] {
            [Value::String(name), Value::String(code)] => Some((Some(name.clone()), Element::parse(code)?)),
            _ => None,
        };
        let fields = match &about["descr"] {
            Value::Array(fields) => fields.iter().map(field).collect(),
            code => code.as_str().and_then(Element::parse).map(|element| vec![(None, element)]),
        };
        let remedy = "the array holds Python objects or nested records, which are not read; save numbers or strings";
        let shape = about["shape"].as_array().and_then(|shape| shape.iter().map(Value::as_u64).collect());
        Ok(Self {
            fields: fields.filter(|fields| !fields.is_empty()).ok_or_else(|| refusal(name, remedy))?,
            is_by_column: about["fortran_order"] == true,
            shape: shape.filter(|_| length <= MAX_HEADER).ok_or_else(|| damaged(name, "its header has no shape"))?,
            length: start.len() as u64 + length_bytes + length,
        })
    }

    /// `None` if it is beyond any file.
    pub fn elements(&self) -> Option<u64> {
        self.shape.iter().try_fold(1u64, |product, &extent| product.checked_mul(extent))
    }
}

/// The header is a Python literal of strings, truth values, whole numbers and tuples.
fn python_to_json(literal: &str) -> String {
    let (mut json, mut quote) = (String::new(), None);
    for letter in literal.chars() {
        match (quote, letter) {
            (Some(open), _) if letter == open => {
                json.push('"');
                quote = None;
            }
            (Some(_), '"' | '\\') => json.extend(['\\', letter]),
            (Some(_), _) => json.push(letter),
            (None, '\'' | '"') => {
                json.push('"');
                quote = Some(letter);
            }
            (None, '(') => json.push('['),
            (None, ')' | ']' | '}') => {
                json.truncate(json.trim_end_matches(',').len());
                json.push(if letter == '}' { letter } else { ']' });
            }
            // Python 2 wrote `3L`.
            (None, 'L' | ' ' | '\n') => {}
            (None, _) => json.push(letter.to_ascii_lowercase()),
        }
    }
    json
}

/// The type of an element, from a code such as `<i8`.
#[derive(Clone, Copy)]
pub(crate) struct Element {
    letter: u8,
    pub bytes: usize,
    is_big_endian: bool,
    /// In the unit of a time.
    nanoseconds: u64,
}

impl Element {
    fn parse(code: &str) -> Option<Self> {
        let [order, letter, size @ ..] = code.as_bytes() else { return None };
        let count =
            whole(size.split(|&byte| byte == b'[').next()?).filter(|count| (1..=MAX_LABEL as u64).contains(count))?;
        let bytes = count as usize * if *letter == b'U' { size_of::<char>() } else { 1 };
        let units = [
            ("[us]", 1_000),
            ("[ms]", 1_000_000),
            ("[s]", DAY / 86_400),
            ("[m]", DAY / 1440),
            ("[h]", DAY / 24),
            ("[D]", DAY),
        ];
        let nanoseconds = units.into_iter().find(|unit| code.ends_with(unit.0)).map_or(1, |unit| unit.1);
        (*letter != b'O').then_some(Self { letter: *letter, bytes, is_big_endian: *order == b'>', nanoseconds })
    }

    pub fn stored(self) -> Stored {
        match (self.letter, self.bytes) {
            (b'i' | b'u', 1..=8) | (b'f', 2 | 4 | 8) => Stored::Number,
            (b'S' | b'U', _) => Stored::Text,
            (b'M' | b'm', 8) => Stored::Time(self.nanoseconds),
            (b'b', 1) | (b'c', 8 | 16) => Stored::Flag,
            _ => Stored::Other,
        }
    }

    /// For a type that is not [`Stored::Other`]. A complex number tells only whether it is zero.
    #[inline]
    pub fn cell(self, bytes: &[u8]) -> Cell {
        let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = |bytes: &[u8]| {
            if self.is_big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) }
        };
        let spare_bits = |bytes: &[u8]| 64 - 8 * bytes.len() as u32;
        match (self.letter, self.bytes) {
            (b'u' | b'b', _) => Cell::Number(bits(bytes)),
            (b'f', 2) => Cell::float(f16::from_bits(bits(bytes) as u16).into()),
            (b'f', 4) => Cell::float(f32::from_bits(bits(bytes) as u32).into()),
            (b'f', _) => Cell::float(f64::from_bits(bits(bytes))),
            (b'c', _) => {
                Cell::Number(bytes.chunks(self.bytes / 2).any(|part| bits(part) << spare_bits(part) << 1 != 0).into())
            }
            (b'S', _) => Cell::text(&bytes[..bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)]),
            (b'U', _) => {
                let letters = bytes.chunks(size_of::<char>()).map(|unit| char::from_u32(bits(unit) as u32));
                letters
                    .collect::<Option<String>>()
                    .map_or(Cell::Missing, |text| Cell::text(text.trim_end_matches('\0').as_bytes()))
            }
            (b'M' | b'm', _) if bits(bytes) == 1 << 63 => Cell::Missing,
            _ => Cell::signed((((bits(bytes) << spare_bits(bytes)) as i64) >> spare_bits(bytes)).into()),
        }
    }
}
