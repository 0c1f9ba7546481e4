//! The values of tables that have types, written as a text file would hold them.

use std::io::Write;

use bytes::Bytes;

use crate::error::{Error, Result};
use crate::input::base::emitter::Emitter;
use crate::input::base::job::Job;
use crate::input::base::number::{MAX_LABEL, label};
use crate::input::base::options::Labels;
use crate::input::text::fields::Field;
use crate::label::Label;

#[derive(Clone, Debug)]
pub(crate) enum Cell {
    Missing,
    Number(u64),
    Text(Bytes),
}

impl Cell {
    /// Of a text that is too long for a label, only enough is kept to tell so.
    pub fn text(text: &[u8]) -> Self {
        Self::Text(Bytes::copy_from_slice(&text[..text.len().min(MAX_LABEL + 1)]))
    }

    pub fn signed(number: i128) -> Self {
        u64::try_from(number).map_or_else(|_| Self::Text(number.to_string().into()), Self::Number)
    }

    /// A float prints in full and without an exponent; one that is not a number is a missing value.
    pub fn float(value: f64) -> Self {
        /// Up to here a float's shortest digits are those of the whole number that it equals.
        const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
        match value {
            _ if value.is_nan() => Self::Missing,
            0.0..=EXACT if value.fract() == 0.0 => Self::Number(value as u64),
            _ => Self::Text(value.to_string().into()),
        }
    }

    /// `number` with its last `scale` digits after the point, and without the zeros that end them.
    pub fn scaled(number: i128, scale: usize) -> Self {
        if scale == 0 {
            return Self::signed(number);
        }
        let digits = format!("{:01$}", number.unsigned_abs(), scale + 1);
        let (integer, fraction) = digits.split_at(digits.len() - scale);
        let text = format!("{}{integer}.{fraction}", if number < 0 { "-" } else { "" });
        Self::text(text.trim_end_matches('0').trim_end_matches('.').as_bytes())
    }

    pub fn uuid(bytes: &[u8]) -> Self {
        let mut text = Vec::new();
        for (at, byte) in bytes.iter().enumerate() {
            let _ = write!(text, "{}{byte:02x}", if matches!(at, 4 | 6 | 8 | 10) { "-" } else { "" });
        }
        Self::Text(text.into())
    }

    /// The vertex that several `parts` name together, written as a JSON array. Each says whether its text needs quotes.
    pub fn tuple(parts: impl Iterator<Item = (Self, bool)>) -> Self {
        let mut text = Vec::new();
        for (part, is_quoted) in parts {
            text.push(if text.is_empty() { b'[' } else { b',' });
            let bytes = part.to_bytes();
            if bytes.is_empty() {
                return Self::Missing;
            }
            let quote = is_quoted.then_some(b'"');
            let escaped =
                bytes.iter().flat_map(|&byte| b"\"\\".contains(&byte).then_some(b'\\').into_iter().chain([byte]));
            text.extend(quote.into_iter().chain(escaped).chain(quote));
        }
        text.push(b']');
        Self::Text(text.into())
    }

    /// A count times a `factor`. A `tag` goes before it, unless it is a whole number from 0 that is not typed as text.
    pub fn adapted(&self, factor: u64, tag: Option<u8>, is_text: bool) -> Self {
        let count = (factor > 1).then(|| str::from_utf8(&self.to_field()).ok()?.parse::<i128>().ok()).flatten();
        match (count.map_or_else(|| self.clone(), |count| Self::signed(count * i128::from(factor))), tag) {
            (Self::Text(text), Some(tag)) if is_text || !matches!(Label::from_bytes(&text), Label::Number(_)) => {
                Self::Text([&[tag], &text[..]].concat().into())
            }
            (cell, _) => cell,
        }
    }

    pub fn is_missing(&self) -> bool {
        matches!(self, Self::Missing) || matches!(self, Self::Text(text) if text.is_empty())
    }

    /// The value as text.
    pub fn to_bytes(&self) -> Field<'_> {
        if let Self::Text(text) = self { Field::Borrowed(text) } else { self.to_field() }
    }

    /// The start of the value as text: enough to tell what it is, and little enough to keep thousands.
    pub fn to_field(&self) -> Field<'static> {
        const SAMPLED_BYTES: usize = 256;
        match self {
            Self::Missing => Field::Borrowed(b""),
            Self::Number(number) => number.to_string().into_bytes().into(),
            Self::Text(text) => text[..text.len().min(SAMPLED_BYTES)].to_vec().into(),
        }
    }

    #[inline]
    pub fn label<'a>(&'a self, labels: Labels, scratch: &'a mut Vec<u8>) -> Result<Label<'a>, String> {
        match self {
            Self::Number(number) => Ok(Label::Number(*number)),
            Self::Text(text) if !text.is_empty() => label(text, labels, scratch),
            _ => Err("an endpoint is null or empty; drop such rows first".into()),
        }
    }
}

/// The problem of a row in which the `column`, as a message names it, is empty.
pub(crate) fn incomplete(column: &str) -> String {
    format!(
        "column {column} has no label; pass --skip-incomplete to pass over such rows, or choose others with --columns"
    )
}

/// Makes edges of pairs of cells.
pub(crate) struct CellEdges<'a> {
    pub out: Emitter<'a>,
    labels: Labels,
    scratch: [Vec<u8>; 2],
}

impl<'a> CellEdges<'a> {
    pub fn new(job: &'a Job<'a>, labels: Labels) -> Self {
        Self { out: Emitter::new(job, 0, false), labels, scratch: Default::default() }
    }

    pub fn vertex(&mut self, side: usize, name: &Cell, bad_row: impl Fn(String) -> Error) -> Result<()> {
        self.out.vertex(side, name.label(self.labels, &mut self.scratch[0]).map_err(bad_row)?)
    }

    /// `bad_row` says where a problem is.
    #[inline]
    pub fn edge(&mut self, [tail, head]: [&Cell; 2], bad_row: impl Fn(String) -> Error) -> Result<()> {
        let [tail_text, head_text] = &mut self.scratch;
        let tail = tail.label(self.labels, tail_text).map_err(&bad_row)?;
        self.out.edge(tail, head.label(self.labels, head_text).map_err(&bad_row)?)
    }
}
