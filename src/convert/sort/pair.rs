//! Two 32-bit numbers in one word, which orders them by the first and then by the second.

pub(crate) type Pair = u64;

#[inline]
pub(crate) fn pair(first: u32, second: u32) -> Pair {
    u64::from(first) << 32 | u64::from(second)
}

/// The one pair that stands for both directions of an edge.
#[inline]
pub(crate) fn unordered(one: u32, other: u32) -> Pair {
    pair(one.min(other), one.max(other))
}

#[inline]
pub(crate) fn ends(pair: Pair) -> [u32; 2] {
    [(pair >> 32) as u32, pair as u32]
}

#[inline]
pub(crate) fn reversed(pair: Pair) -> Pair {
    pair.rotate_left(32)
}

/// Removes the bits that no second number uses. Order is kept, and there is less to sort or store.
#[derive(Clone, Copy)]
pub(super) struct Squeeze {
    pub second_bits: u32,
}

impl Squeeze {
    pub fn fitting(pairs: &[Pair]) -> Self {
        let [_, used] = ends(pairs.iter().fold(0, |used, pair| used | pair));
        Self { second_bits: bit_length(used.into()) }
    }

    #[inline]
    pub fn apply(self, pair: Pair) -> u64 {
        pair >> 32 << self.second_bits | u64::from(pair as u32)
    }

    #[inline]
    pub fn undo(self, word: u64) -> Pair {
        word >> self.second_bits << 32 | word & ((1 << self.second_bits) - 1)
    }
}

#[inline]
pub(super) fn bit_length(word: u64) -> u32 {
    u64::BITS - word.leading_zeros()
}
