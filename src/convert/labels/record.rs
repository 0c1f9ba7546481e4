//! Labels as whole words, which are much quicker to hash, compare and copy than bytes.
//!
//! A record is a [`Header`], then the label's bytes in big-endian words, padded with zeros. Labels therefore sort by
//! [`Header::is_text`], then by their words, then by their length.

use crate::convert::tape::TapeReader;
use crate::error::Result;
use crate::label::Label;

pub(super) const WORD: usize = size_of::<u64>();

/// From the top: 32 bits for the label's local number, 31 for its length in bytes, and one that is set for text.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Header(pub u64);

impl Header {
    fn new(is_text: bool, length: usize) -> Self {
        Self((length as u64) << 1 | u64::from(is_text))
    }

    pub fn with_number(self, number: u32) -> Self {
        Self(u64::from(number) << 32 | self.unnumbered().0)
    }

    pub fn unnumbered(self) -> Self {
        Self(u64::from(self.0 as u32))
    }

    pub fn number(self) -> u32 {
        (self.0 >> 32) as u32
    }

    pub fn is_text(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn length(self) -> usize {
        (self.0 as u32 >> 1) as usize
    }

    /// The words that follow the header.
    pub fn words(self) -> usize {
        self.length().div_ceil(WORD)
    }
}

/// Gives `put` the words of the record of `label`.
#[inline(always)]
pub(super) fn encode(label: Label, mut put: impl FnMut(u64)) {
    match label {
        Label::Number(number) => [Header::new(false, WORD).0, number].into_iter().for_each(put),
        Label::Text(text) => {
            put(Header::new(true, text.len()).0);
            let (whole, rest) = text.as_chunks();
            whole.iter().for_each(|&word| put(u64::from_be_bytes(word)));
            if !rest.is_empty() {
                put(last_bytes(text) << (8 * (WORD - rest.len())));
            }
        }
    }
}

/// The last eight bytes or fewer, as a big-endian number.
#[inline]
fn last_bytes(text: &[u8]) -> u64 {
    let half = |bytes: &[u8; 4]| u64::from(u32::from_be_bytes(*bytes));
    match (text.last_chunk(), text.first_chunk().zip(text.last_chunk())) {
        (Some(&last), _) => u64::from_be_bytes(last),
        // The halves may overlap, and agree where they do.
        (None, Some((first, last))) => half(first) << (8 * (text.len() - 4)) | half(last),
        (None, None) => text.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

/// The label of a record. Its text, if it has any, is put in `text`.
#[inline]
pub(super) fn decode<'a>(header: Header, words: &[u64], text: &'a mut Vec<u8>) -> Label<'a> {
    if !header.is_text() {
        return Label::Number(words[0]);
    }
    text.clear();
    words.iter().for_each(|word| text.extend(word.to_be_bytes()));
    Label::Text(&text[..header.length()])
}

/// The record at the start of `words`.
#[inline]
pub(super) fn first(words: &[u64]) -> &[u64] {
    &words[..=Header(words[0]).words()]
}

/// Reads a record, and puts what follows its header in `words`.
#[inline]
pub(super) fn read(reader: &mut TapeReader, words: &mut Vec<u64>) -> Result<Header> {
    let header = Header(reader.value()?);
    words.clear();
    for _ in 0..header.words() {
        words.push(reader.value()?);
    }
    Ok(header)
}

/// Whether a record holds the same label as `wanted`, whose number is zero.
#[inline]
pub(super) fn matches(record: &[u64], wanted: &[u64]) -> bool {
    Header(record[0]).unnumbered() == Header(wanted[0]) && record[1..].iter().zip(&wanted[1..]).all(|(a, b)| a == b)
}

/// A hash of the label alone.
#[inline]
pub(super) fn hash(record: &[u64]) -> u64 {
    record[1..].iter().copied().fold(mix(0, Header(record[0]).unnumbered().0), mix)
}

/// Adds a word to a hash.
#[inline]
pub(super) fn mix(hash: u64, word: u64) -> u64 {
    let product = u128::from(hash ^ word) * 0x9E37_79B9_7F4A_7C15;
    (product >> 64) as u64 ^ product as u64
}
