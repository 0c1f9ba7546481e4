//! Labels as byte strings that sort as the labels do.

use crate::label::Label;

const NUMBER: u8 = 0;
const TEXT: u8 = 1;

#[inline]
pub(super) fn encode(label: Label, out: &mut Vec<u8>) {
    match label {
        Label::Number(number) => {
            out.push(NUMBER);
            out.extend_from_slice(&number.to_be_bytes());
        }
        Label::Text(text) => {
            out.push(TEXT);
            out.extend_from_slice(text);
        }
    }
}

#[inline]
pub(super) fn decode(encoded: &[u8]) -> Label<'_> {
    match encoded.split_last_chunk() {
        Some(([NUMBER], number)) => Label::Number(u64::from_be_bytes(*number)),
        _ => Label::Text(&encoded[1..]),
    }
}

/// The first 16 bytes, padded with zeros. Where two of these differ, they order the strings.
#[inline]
pub(super) fn prefix(bytes: &[u8]) -> u128 {
    let mut padded = [0; 16];
    let length = bytes.len().min(padded.len());
    padded[..length].copy_from_slice(&bytes[..length]);
    u128::from_be_bytes(padded)
}
