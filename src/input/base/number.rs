//! From the text of a field to its label or its number. Digits are moved, never rounded, so two numbers never merge.

use super::options::Labels;
use super::reading::excerpt;
use crate::error::Result;
use crate::label::{Label, write_folded};

/// The longest label, in bytes.
pub(crate) const MAX_LABEL: usize = 64 << 10;
/// Above that of any float, and low enough that a short field cannot become a long label.
const MAX_EXPONENT: u64 = 400;
const MISSING: [&str; 12] = ["NA", "<NA>", "None", "NaT", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "\\N"];

/// Whether `field` is plainly its own label.
#[inline]
pub(crate) fn is_exact_text(field: &[u8], labels: Labels) -> bool {
    field.first() > Some(&b'9') && labels != Labels::Fold && field.len() <= MAX_LABEL
}

/// The label that `field` stands for. `scratch` holds it if it had to be rewritten.
#[inline]
pub(crate) fn label<'a>(field: &'a [u8], labels: Labels, scratch: &'a mut Vec<u8>) -> Result<Label<'a>, String> {
    let too_long =
        || format!("a label is longer than the limit of {} KiB; check --delimiter and --columns", MAX_LABEL >> 10);
    if field.len() > MAX_LABEL {
        return Err(too_long());
    }
    Ok(match Label::from_bytes(field) {
        Label::Text(_) if labels != Labels::Text && write_whole(field, scratch).is_some() => Label::from_bytes(scratch),
        Label::Text(_) if labels == Labels::Fold => {
            write_folded(field, scratch);
            (scratch.len() <= MAX_LABEL).then_some(Label::Text(scratch)).ok_or_else(too_long)?
        }
        label => label,
    })
}

/// The value of a whole number that is not negative, however it is written.
#[inline]
pub(crate) fn whole(field: &[u8]) -> Option<u64> {
    match label(field, Labels::Auto, &mut Vec::new()) {
        Ok(Label::Number(number)) => Some(number),
        _ => None,
    }
}

/// The values of all `fields`, if they are whole numbers.
pub(crate) fn wholes<'a>(fields: impl Iterator<Item = &'a [u8]>) -> Option<Vec<u64>> {
    /// More than any header has, so that a long line takes no memory.
    const MOST: usize = 8;
    fields.take(MOST).map(whole).collect()
}

/// A vertex of a format that numbers them from 1 to `count`.
#[inline]
pub(crate) fn vertex(field: Option<&[u8]>, count: u64) -> Result<u64, String> {
    let field = field.ok_or("expected two vertex numbers; the file may be cut short")?;
    whole(field).filter(|number| (1..=count).contains(number)).ok_or_else(|| {
        format!("expected a vertex from 1 to {count}, found \"{}\"; correct this line or the header", excerpt(field))
    })
}

pub(crate) fn is_whole(field: &[u8]) -> bool {
    write_whole(field, &mut Vec::new()).is_some()
}

/// Whether `field` is a number in digits, unlike `inf` and `nan`.
pub(crate) fn is_number(field: &[u8]) -> bool {
    field.iter().any(u8::is_ascii_digit) && real(field).is_some()
}

/// The value of any number, with a decimal point or comma.
pub(crate) fn real(field: &[u8]) -> Option<f64> {
    let text = str::from_utf8(field).ok()?;
    // Fortran writes its exponents with a D.
    text.parse().or_else(|_| text.replace(',', ".").replace(['D', 'd'], "e").parse()).ok()
}

/// Whether `field` is a number whose digits before any exponent are all 0. So `1e-400` is not, though no float holds it.
pub(crate) fn is_zero(field: &[u8]) -> bool {
    let digits = split_sign(field.trim_ascii()).1;
    let (zeros, rest) = digits.split_at(digits.iter().take_while(|byte| b"0.,".contains(byte)).count());
    zeros.contains(&b'0') && rest.first().is_none_or(|mark| b"eEdD+-".contains(mark))
}

/// Whether `field` is how programs write a missing value.
#[inline]
pub(crate) fn is_missing(field: &[u8]) -> bool {
    field.len() <= 4 && MISSING.iter().any(|mark| mark.as_bytes() == field)
}

/// Writes the shortest form of `field` if it is a whole number. An exponent needs a sign or a point, as programs write
/// it, because `12e3` is more often a code than a number.
fn write_whole(field: &[u8], out: &mut Vec<u8>) -> Option<()> {
    let (negative, rest) = split_sign(field);
    let (integer, rest) = split_digits(rest);
    if integer.is_empty() {
        return None;
    }
    let (fraction, after) = rest.strip_prefix(b".").map_or((&[][..], rest), split_digits);
    let shift = match after {
        [] => 0,
        [b'e' | b'E', exponent @ ..] if rest.starts_with(b".") || matches!(exponent, [b'+' | b'-', ..]) => {
            let (down, digits) = split_sign(exponent);
            let size: u64 = str::from_utf8(digits).ok()?.parse().ok().filter(|&size| size <= MAX_EXPONENT)?;
            if down { -(size as isize) } else { size as isize }
        }
        _ => return None,
    };
    let point = integer.len().saturating_add_signed(shift);
    let digits = integer.iter().chain(fraction).copied();
    if digits.clone().skip(point).any(|digit| digit != b'0') {
        return None;
    }
    out.clear();
    out.extend(digits.chain(std::iter::repeat(b'0')).take(point).skip_while(|&digit| digit == b'0'));
    if out.is_empty() {
        out.push(b'0');
    } else if negative {
        out.insert(0, b'-');
    }
    Some(())
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [sign @ (b'+' | b'-'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    }
}

fn split_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
}
