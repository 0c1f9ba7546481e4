//! Python's values as labels, and back.
//!
//! A label is a whole number from 0, or bytes. A graph file keeps every other value as its text. A graph that lives only in
//! this process puts a tag before the text, so that each value comes back as it was given, and `"7"` is not `7`.

use arrow_schema::DataType;
use mme::Label;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyByteArray, PyBytes, PyDict, PyFloat, PyInt, PyList, PyString};

/// A label that can go to another thread.
pub enum Owned {
    Number(u64),
    Text(Vec<u8>),
}

impl Owned {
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
    Str = b's',
    Bytes = b'b',
    /// An index into the list of the values that are none of those.
    Object = b'o',
    /// Unknown: a number is an `int`, and text a `str`.
    Plain = b'p',
}

impl Type {
    fn of_tag(tag: u8) -> Self {
        let known = [Self::Int, Self::Float, Self::Str, Self::Bytes, Self::Object];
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
}

impl<'py> Encoder<'py> {
    pub const PLAIN: Self = Self { objects: None, adds_objects: false };

    pub fn tagging(objects: Bound<'py, PyDict>) -> Self {
        Self { objects: Some(objects), adds_objects: true }
    }

    pub fn signed(&self, number: i64) -> Owned {
        u64::try_from(number).map_or_else(|_| self.text(Type::Int, number.to_string().as_bytes()), Owned::Number)
    }

    pub fn encode(&self, value: &Bound<'py, PyAny>) -> PyResult<Owned> {
        if value.is_exact_instance_of::<PyInt>() {
            return self.whole(value);
        } else if let Ok(text) = value.cast::<PyString>() {
            return Ok(match text.to_str() {
                Ok(text) => self.text(Type::Str, text.as_bytes()),
                Err(_) => self.text(Type::Str, value.call_method1("encode", UTF_8)?.extract()?),
            });
        }
        if let Ok(bytes) = value.cast::<PyBytes>() {
            return Ok(self.text(Type::Bytes, bytes.as_bytes()));
        }
        let float = value.cast::<PyFloat>().ok().map(|float| float.value());
        if value.is_none() || float.is_some_and(f64::is_nan) {
            return Err(PyValueError::new_err("an endpoint is None or NaN; drop such edges"));
        }
        // Python takes 7.0 and 7 for one key, and so for one vertex.
        if float.is_some_and(|float| float.fract() == 0.0) || value.hasattr("__index__")? {
            return self.whole(value);
        }
        let Some(objects) = &self.objects else { return self.encode(value.str()?.as_any()) };
        let method = if self.adds_objects { "setdefault" } else { "get" };
        let index: usize = objects.call_method1(method, (value, objects.len()))?.extract()?;
        Ok(self.text(Type::Object, index.to_string().as_bytes()))
    }

    fn whole(&self, value: &Bound<'py, PyAny>) -> PyResult<Owned> {
        if let Ok(number) = value.extract() {
            return Ok(Owned::Number(number));
        }
        let number = value.py().get_type::<PyInt>().call1((value,))?;
        number.extract().map(Owned::Number).or_else(|_| Ok(self.text(Type::Int, number.str()?.to_str()?.as_bytes())))
    }

    fn text(&self, kind: Type, text: &[u8]) -> Owned {
        Owned::Text(self.objects.iter().map(|_| kind as u8).chain(text.iter().copied()).collect())
    }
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
                Encoder { objects: Some(indices.bind(value.py()).clone()), adds_objects: false }.encode(value)
            }
            // A column of floats is spelt with no exponent, unlike in Python.
            Self::Typed(kinds) if kinds.contains(&Type::Float) && value.is_instance_of::<PyFloat>() => {
                Ok(Owned::Text(value.extract::<f64>()?.to_string().into()))
            }
            Self::Typed(_) => Encoder::PLAIN.encode(value),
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
            (Type::Int, _) => py.get_type::<PyInt>().call1((bytes(),)),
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
