//! Python's values as labels, and back.
//!
//! A label is a whole number from 0, or bytes. A graph file keeps every other value as its text. A graph that lives only in
//! this process puts a tag before the text, so that each value comes back as it was given, and `"7"` is not `7`.

use std::cell::Cell;

use arrow_schema::DataType;
use mme::Label;
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::pyclass::CompareOp;
use pyo3::types::{IntoPyDict, PyByteArray, PyBytes, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple, PyType};

use crate::values::dict;

/// A label that can go to another thread.
pub enum Owned {
    Number(u64),
    Text(Vec<u8>),
}

impl Owned {
    /// The label of a tagged value in a graph that has no tags, if it can have one.
    pub fn untagged(&self) -> Option<Label<'_>> {
        match self {
            Self::Number(_) => Some(self.label()),
            Self::Text(text) => {
                text.split_first().filter(|(tag, _)| **tag != Type::Object as u8).map(|(_, rest)| rest.into())
            }
        }
    }

    pub fn label(&self) -> Label<'_> {
        match self {
            Self::Number(number) => Label::Number(*number),
            Self::Text(text) => Label::Text(text),
        }
    }
}

/// What the text of a label stands for. As a number, it is the tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Type {
    Int = b'i',
    Float = b'f',
    /// Either of those.
    Number = b'n',
    /// A JSON array.
    Tuple = b't',
    Str = b's',
    Bytes = b'b',
    /// An index into the list of the values that are none of those.
    Object = b'o',
    /// Unknown: a number is an `int`, and text a `str`.
    Plain = b'p',
}

impl Type {
    fn of_tag(tag: u8) -> Self {
        let known = [Self::Int, Self::Float, Self::Number, Self::Tuple, Self::Str, Self::Bytes, Self::Object];
        known.into_iter().find(|&kind| kind as u8 == tag).unwrap_or(Self::Plain)
    }

    pub fn of_column(kind: &DataType) -> Self {
        match kind {
            DataType::Dictionary(_, values) => Self::of_column(values),
            _ if kind.is_integer() => Self::Int,
            _ if kind.is_floating() => Self::Float,
            _ if kind.is_string() => Self::Str,
            _ if kind.is_binary() && !matches!(kind, DataType::FixedSizeBinary(_)) => Self::Bytes,
            _ => Self::Plain,
        }
    }
}

pub struct Encoder<'py> {
    /// The index of each value of the type `Object`; `None` for a graph file, which has no tags.
    pub objects: Option<Bound<'py, PyDict>>,
    /// Whether a value that is not among them is added.
    adds_objects: bool,
    /// Whether there has been a string of digits.
    pub met_digits: Cell<bool>,
    pub met_number: Cell<bool>,
}

impl<'py> Encoder<'py> {
    pub fn new(objects: Option<Bound<'py, PyDict>>) -> Self {
        Self { objects, adds_objects: true, met_digits: Cell::default(), met_number: Cell::default() }
    }

    pub fn signed(&self, number: i64) -> Owned {
        u64::try_from(number).map_or_else(|_| self.text(Type::Number, number.to_string().as_bytes()), Owned::Number)
    }

    pub fn encode(&self, value: &Bound<'py, PyAny>) -> PyResult<Owned> {
        let problem =
            "an endpoint is None or NaN, or a like missing value; drop such edges, or pass skip_incomplete=True";
        self.encode_present(value)?.ok_or_else(|| PyValueError::new_err(problem))
    }

    /// `None` for a missing value.
    pub fn encode_present(&self, value: &Bound<'py, PyAny>) -> PyResult<Option<Owned>> {
        if value.is_exact_instance_of::<PyInt>() {
            return self.whole(value).map(Some);
        } else if let Ok(text) = value.cast::<PyString>() {
            return Ok(Some(match text.to_str() {
                Ok(text) => {
                    self.met_digits.update(|met| met || matches!(text.into(), Label::Number(_)));
                    self.text(Type::Str, text.as_bytes())
                }
                Err(_) => self.text(Type::Str, value.call_method1("encode", UTF_8)?.extract()?),
            }));
        } else if let Ok(bytes) = value.cast::<PyBytes>() {
            return Ok(Some(self.text(Type::Bytes, bytes.as_bytes())));
        } else if !value.is_instance_of::<PyTuple>() {
            if is_missing(value)? {
                return Ok(None);
            } else if let Some(number) = self.number(value)? {
                return Ok(Some(number));
            }
        }
        let Some(objects) = &self.objects else { return self.encode_present(value.str()?.as_any()) };
        let method = if self.adds_objects { "setdefault" } else { "get" };
        let index: usize = objects.call_method1(method, (value, objects.len()))?.extract()?;
        Ok(Some(self.text(Type::Object, index.to_string().as_bytes())))
    }

    /// The label of the `int` or the `float` that `value` equals, since Python takes the two for one key.
    fn number(&self, value: &Bound<'py, PyAny>) -> PyResult<Option<Owned>> {
        let (py, real) = (value.py(), value.getattr_opt(intern!(value.py(), "real"))?.unwrap_or_else(|| value.clone()));
        let equal =
            |kind: Bound<'py, PyType>| kind.call1((&real,)).ok().filter(|number| number.eq(value).unwrap_or(false));
        if !real.hasattr(intern!(py, "__float__"))? && !real.hasattr(intern!(py, "__index__"))? {
            return Ok(None);
        } else if let Some(whole) = equal(py.get_type::<PyInt>()) {
            return self.whole(&whole).map(Some);
        }
        let Some(float) = equal(py.get_type::<PyFloat>()) else { return Ok(None) };
        // A column of floats is spelt with no exponent, unlike in Python.
        let text = if self.objects.is_some() { float.extract::<f64>()?.to_string() } else { float.to_string() };
        Ok(Some(self.text(Type::Number, text.as_bytes())))
    }

    fn whole(&self, value: &Bound<'py, PyAny>) -> PyResult<Owned> {
        self.met_number.set(true);
        value.extract().map(Owned::Number).or_else(|_| Ok(self.text(Type::Number, value.str()?.to_str()?.as_bytes())))
    }

    fn text(&self, kind: Type, text: &[u8]) -> Owned {
        Owned::Text(self.objects.iter().map(|_| kind as u8).chain(text.iter().copied()).collect())
    }
}

/// Each library has missing values of its own, but they differ from themselves, or cannot say whether they do.
fn is_missing(value: &Bound<PyAny>) -> PyResult<bool> {
    let is_same = value.rich_compare(value, CompareOp::Eq).and_then(|answer| answer.is_truthy());
    let is_null =
        value.getattr_opt(intern!(value.py(), "is_valid"))?.is_some_and(|valid| valid.extract().ok() == Some(false));
    Ok(value.is_none() || is_null || !is_same.unwrap_or(false))
}

/// Bytes that are not UTF-8 come back as they went in.
const UTF_8: (&str, &str) = ("utf-8", "surrogateescape");

pub enum Decoder {
    /// With the values of the type `Object`, and the index of each.
    Tagged { values: Py<PyList>, indices: Py<PyDict> },
    /// With the type of each side.
    Typed([Type; 2]),
}

/// The tags of its two types, or else its values of the type `Object`.
pub type SavedDecoder = ([u8; 2], Option<Py<PyList>>);

impl Decoder {
    pub const PLAIN: Self = Self::Typed([Type::Plain; 2]);

    pub fn tagged(indices: Bound<PyDict>) -> Self {
        Self::Tagged { values: indices.keys().unbind(), indices: indices.unbind() }
    }

    pub fn save(&self, py: Python) -> SavedDecoder {
        let values = if let Self::Tagged { values, .. } = self { Some(values.clone_ref(py)) } else { None };
        ([0, 1].map(|side| self.kind(side) as u8), values)
    }

    pub fn restore(py: Python, (tags, values): SavedDecoder) -> PyResult<Self> {
        let Some(values) = values else { return Ok(Self::Typed(tags.map(Type::of_tag))) };
        Ok(Self::Tagged { indices: values.bind(py).iter().zip(0..).into_py_dict(py)?.unbind(), values })
    }

    /// The labels as a `bytearray` of `u64` if they are all such numbers, and otherwise as a list.
    pub fn decode<'py>(&self, py: Python<'py>, column: Column) -> PyResult<Bound<'py, PyAny>> {
        let keeps_numbers = |side: usize| !column.has_side[side] || matches!(self.kind(side), Type::Int | Type::Plain);
        if column.texts.is_empty() && keeps_numbers(0) && keeps_numbers(1) {
            return Ok(PyByteArray::new(py, bytemuck::cast_slice(&column.numbers)).into_any());
        }
        Ok(self.values(py, &column)?.into_any())
    }

    pub fn values<'py>(&self, py: Python<'py>, column: &Column) -> PyResult<Bound<'py, PyList>> {
        let mut texts = column.texts.iter().peekable();
        let value = |(index, (&number, &side)): (usize, (&u64, &u8))| {
            py.check_signals()?;
            match (texts.next_if(|text| text.0 == index), self.kind(side.into())) {
                (Some((_, text)), kind) => self.value(py, kind, text),
                (None, Type::Int | Type::Plain) => Ok(PyInt::new(py, number).into_any()),
                (None, kind) => self.value(py, kind, number.to_string().as_bytes()),
            }
        };
        let values = column.numbers.iter().zip(&column.sides).enumerate().map(value);
        PyList::new(py, values.collect::<PyResult<Vec<_>>>()?)
    }

    /// The label that `value` has in the graph, if it is there.
    pub fn encode(&self, value: &Bound<PyAny>) -> PyResult<Owned> {
        match self {
            Self::Tagged { indices, .. } => {
                Encoder { adds_objects: false, ..Encoder::new(Some(indices.bind(value.py()).clone())) }.encode(value)
            }
            // A column of floats is spelt with no exponent, unlike in Python.
            Self::Typed(kinds) if kinds.contains(&Type::Float) && value.is_instance_of::<PyFloat>() => {
                Ok(Owned::Text(value.extract::<f64>()?.to_string().into()))
            }
            Self::Typed(kinds) if kinds.contains(&Type::Tuple) && value.is_instance_of::<PyTuple>() => {
                let options = dict!(value.py(), separators: (",", ":"), ensure_ascii: false);
                Encoder::new(None).encode(&value.py().import("json")?.call_method("dumps", (value,), Some(&options))?)
            }
            Self::Typed(_) => Encoder::new(None).encode(value),
        }
    }

    fn kind(&self, side: usize) -> Type {
        match self {
            Self::Tagged { .. } => Type::Plain,
            Self::Typed(kinds) => kinds[side],
        }
    }

    fn value<'py>(&self, py: Python<'py>, mut kind: Type, mut text: &[u8]) -> PyResult<Bound<'py, PyAny>> {
        if let (Self::Tagged { .. }, [tag, rest @ ..]) = (self, text) {
            (kind, text) = (Type::of_tag(*tag), rest);
        }
        let bytes = || PyBytes::new(py, text).into_any();
        match (kind, self) {
            (Type::Bytes, _) => Ok(bytes()),
            (Type::Tuple, _) => {
                let (text, options) = (self.value(py, Type::Str, text)?, dict!(py, strict: false));
                py.get_type::<PyTuple>().call1((py.import("json")?.call_method("loads", (text,), Some(&options))?,))
            }
            (Type::Number, _) if text.iter().any(|byte| b".n".contains(byte)) => {
                py.get_type::<PyFloat>().call1((bytes(),))
            }
            (Type::Int | Type::Number, _) => py.get_type::<PyInt>().call1((bytes(),)),
            (Type::Float, _) => py.get_type::<PyFloat>().call1((bytes(),)),
            (Type::Object, Self::Tagged { values, .. }) => {
                values.bind(py).get_item(String::from_utf8_lossy(text).parse()?)
            }
            _ => match str::from_utf8(text) {
                Ok(text) => Ok(PyString::new(py, text).into_any()),
                Err(_) => bytes().call_method1("decode", UTF_8),
            },
        }
    }
}

/// Labels on their way back, gathered without the GIL.
#[derive(Default)]
pub struct Column {
    /// With 0 in the place of each text.
    numbers: Vec<u64>,
    texts: Vec<(usize, Vec<u8>)>,
    pub sides: Vec<u8>,
    has_side: [bool; 2],
}

impl Column {
    #[inline]
    pub fn push(&mut self, side: usize, label: Label) {
        match label {
            Label::Number(number) => self.numbers.push(number),
            Label::Text(text) => {
                self.texts.push((self.numbers.len(), text.into()));
                self.numbers.push(0);
            }
        }
        self.sides.push(side as u8);
        self.has_side[side] = true;
    }
}
