//! Ranking labels that cannot serve as indices: text, and large numbers.
//!
//! Each thread numbers the labels that it meets in a dictionary of its own, and spills edges in those local numbers.
//! A full dictionary is spilled in sorted order, which ends an *epoch*. Merging the dictionaries gives each label its
//! rank, and each epoch a table from local numbers to ranks, with which its edges are translated.

mod dictionary;
mod interner;
mod merge;
mod rank;
mod record;
mod spellings;

pub(super) use interner::{Epoch, Interner};
pub(super) use rank::{Keyed, rank};
use record::Header;
pub(super) use spellings::two_spellings;

use super::tape::{Tape, TapeReader};
use crate::error::Result;
use crate::label::Label;

/// The label of each index.
#[derive(Default)]
pub(super) struct Labels {
    /// The record of every label, in order; `None` if each label is its own index.
    ranked: Option<Tape>,
    pub has_text: bool,
}

impl Labels {
    pub fn cursor(&self, buffer_bytes: usize) -> LabelCursor {
        LabelCursor { ranked: self.ranked.as_ref().map(|tape| tape.read(buffer_bytes)), ..LabelCursor::default() }
    }
}

#[derive(Default)]
pub(super) struct LabelCursor {
    ranked: Option<TapeReader>,
    records_read: u64,
    header: Header,
    words: Vec<u64>,
    text: Vec<u8>,
}

impl LabelCursor {
    /// Indices must not decrease from call to call.
    #[inline]
    pub fn get(&mut self, index: u32) -> Result<Label<'_>> {
        let Some(ranked) = &mut self.ranked else { return Ok(Label::Number(index.into())) };
        while self.records_read <= index.into() {
            self.header = record::read(ranked, &mut self.words)?;
            self.records_read += 1;
        }
        Ok(record::decode(self.header, &self.words, &mut self.text))
    }
}
