//! What is sorted: a pair of numbers, and a payload that travels with it.

use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::sys::Plain;

/// What an edge carries beside its ends. `()` takes no space and no time.
pub(crate) trait Payload: Plain {
    /// That of two records with one pair. They meet in any order, which must not change the result.
    fn merge(self, other: Self) -> Self;
}

impl Payload for () {
    fn merge(self, (): Self) {}
}

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C, packed)]
pub(crate) struct Record<P> {
    pub pair: Pair,
    pub payload: P,
}

impl<P: Payload> Record<P> {
    #[inline]
    pub fn with(self, pair: Pair) -> Self {
        Self { pair, ..self }
    }

    #[inline]
    pub fn reversed(self) -> Self {
        self.with(self.pair.rotate_left(32))
    }

    #[inline]
    pub fn ends(self) -> [u32; 2] {
        ends(self.pair)
    }
}

/// Two 32-bit numbers in one word, which orders them by the first and then by the second.
pub(crate) type Pair = u64;

#[inline]
pub(crate) fn pair(first: u32, second: u32) -> Pair {
    u64::from(first) << 32 | u64::from(second)
}

/// The one record that stands for both directions of an edge.
#[inline]
pub(crate) fn unordered<P>(one: u32, other: u32, payload: P) -> Record<P> {
    Record { pair: pair(one.min(other), one.max(other)), payload }
}

#[inline]
pub(crate) fn ends(pair: Pair) -> [u32; 2] {
    [(pair >> 32) as u32, pair as u32]
}

/// Maps the pairs of a range to small *words* that keep their order, so that there is less to sort or store.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    /// No second number has more.
    pub second_bits: u32,
    /// What is taken off each word.
    least: u64,
    /// The greatest word.
    pub most: u64,
}

impl Frame {
    /// For the pairs from `least` to `most`.
    #[inline]
    pub fn new([least, most]: [Pair; 2], second_bits: u32) -> Self {
        let plain = Self { second_bits, least: 0, most: u64::MAX };
        plain.part([plain.word(least), plain.word(most)])
    }

    /// The tightest frame.
    pub fn around<P: Payload>(records: &[Record<P>]) -> Self {
        let widen = |[least, most]: [Pair; 2], &Record { pair, .. }| [least.min(pair), most.max(pair)];
        Self::new(records.iter().fold([Pair::MAX, 0], widen), second_bits(records))
    }

    /// The frame of the words from `least` to `most`.
    #[inline]
    pub fn part(self, [least, most]: [u64; 2]) -> Self {
        Self { least: self.least + least, most: most.min(self.most) - least, ..self }
    }

    pub fn bits(self) -> u32 {
        bit_length(self.most)
    }

    #[inline]
    pub fn word(self, pair: Pair) -> u64 {
        (pair >> 32 << self.second_bits | u64::from(pair as u32)).wrapping_sub(self.least)
    }

    #[inline]
    pub fn pair(self, word: u64) -> Pair {
        let word = word + self.least;
        word >> self.second_bits << 32 | word & ((1 << self.second_bits) - 1)
    }
}

pub(super) fn second_bits<P: Payload>(records: &[Record<P>]) -> u32 {
    bit_length(u64::from(records.iter().fold(0, |used, record| used | record.pair) as u32))
}

#[inline]
pub(super) fn bit_length(word: u64) -> u32 {
    u64::BITS - word.leading_zeros()
}
