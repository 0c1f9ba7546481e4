//! Sets of vertices at one bit each, so that they stay in the processor's cache when the other tables do not.

use std::ops::Range;
use std::{iter, mem};

use super::memory::{collected, filled};
use crate::error::Result;
use crate::sys;

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct VertexSet(Vec<u64>);

impl VertexSet {
    pub fn empty(vertices: usize) -> Result<Self> {
        filled(0, vertices.div_ceil(64)).map(Self)
    }

    /// The places at which `is_member` is true.
    pub fn of(mut is_member: impl ExactSizeIterator<Item = bool>) -> Result<Self> {
        let words = 0..is_member.len().div_ceil(64);
        let word = |_| (0..64).zip(&mut is_member).fold(0, |word, (bit, is_set)| word | u64::from(is_set) << bit);
        collected(words.map(word)).map(Self)
    }

    pub fn copy(&self) -> Result<Self> {
        collected(self.0.iter().copied()).map(Self)
    }

    #[inline]
    pub fn contains(&self, vertex: u32) -> bool {
        self.0[vertex as usize / 64] >> (vertex % 64) & 1 == 1
    }

    /// Whether the vertex is new to the set.
    #[inline]
    pub fn insert(&mut self, vertex: u32) -> bool {
        let new = !self.contains(vertex);
        self.0[vertex as usize / 64] |= 1 << (vertex % 64);
        new
    }

    /// Has no branch, for a condition that is hard to predict.
    #[inline]
    pub fn insert_if(&mut self, vertex: u32, condition: bool) {
        self.0[vertex as usize / 64] |= u64::from(condition) << (vertex % 64);
    }

    pub fn insert_range(&mut self, vertices: Range<u32>) {
        for word in vertices.start / 64..vertices.end.div_ceil(64) {
            self.0[word as usize] |= within(&vertices, word);
        }
    }

    #[inline]
    pub fn remove(&mut self, vertex: u32) {
        self.0[vertex as usize / 64] &= !(1 << (vertex % 64));
    }

    pub fn clear(&mut self) {
        self.0.fill(0);
    }

    pub fn set_to(&mut self, other: &Self) {
        self.0.copy_from_slice(&other.0);
    }

    pub fn insert_all(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }

    pub fn remove_all(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word &= !other);
    }

    /// Becomes the vertices below `vertices` that `other` does not hold.
    pub fn set_to_complement(&mut self, other: &Self, vertices: usize) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word = !other);
        if let Some(last) = self.0.get_mut(vertices / 64) {
            *last &= (1 << (vertices % 64)) - 1;
        }
    }

    #[inline]
    pub fn prefetch(&self, vertex: u32) {
        sys::prefetch(&self.0, vertex as usize / 64);
    }

    pub fn len(&self) -> u64 {
        self.0.iter().map(|word| u64::from(word.count_ones())).sum()
    }

    /// The members in rising order.
    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.0.iter().zip(0..).flat_map(|(&word, index)| members(word, index))
    }

    /// The `vertices` that are not members, in rising order.
    #[inline]
    pub fn absent(&self, vertices: Range<u32>) -> impl Iterator<Item = u32> {
        let words = vertices.start / 64..vertices.end.div_ceil(64);
        words.flat_map(move |word| members(!self.0[word as usize] & within(&vertices, word), word))
    }

    /// The members below `end`.
    pub fn len_below(&self, end: u32) -> u64 {
        let (whole, rest) = self.0.split_at(end as usize / 64);
        let part = rest.first().map(|word| word & ((1 << (end % 64)) - 1));
        whole.iter().chain(&part).map(|word| u64::from(word.count_ones())).sum()
    }
}

/// The bits of the word at `index` of a set that stand for `vertices`.
#[inline]
fn within(vertices: &Range<u32>, index: u32) -> u64 {
    let below = |bound: u32| ((1u128 << bound.saturating_sub(64 * index).min(64)) - 1) as u64;
    below(vertices.end) & !below(vertices.start)
}

/// The numbers that the word at `index` of a set stands for.
#[inline]
fn members(mut word: u64, index: u32) -> impl Iterator<Item = u32> {
    iter::from_fn(move || {
        let bit = (word != 0).then(|| index * 64 + word.trailing_zeros());
        word &= word.wrapping_sub(1);
        bit
    })
}

/// Vertices that wait for their turn. They come out in id order, which is file order, with no need to sort them.
pub(super) struct Agenda {
    vertices: VertexSet,
    /// The words of `vertices` that hold a member.
    words: VertexSet,
    /// The words of `words` that hold one.
    blocks: VertexSet,
    len: u64,
}

impl Agenda {
    pub fn empty(vertices: usize) -> Result<Self> {
        let [vertices, words, blocks] = [1, 64, 64 * 64].map(|share| VertexSet::empty(vertices.div_ceil(share)));
        Ok(Self { vertices: vertices?, words: words?, blocks: blocks?, len: 0 })
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline]
    pub fn contains(&self, vertex: u32) -> bool {
        self.vertices.contains(vertex)
    }

    #[inline]
    pub fn insert(&mut self, vertex: u32) {
        self.len += u64::from(self.vertices.insert(vertex));
        self.words.insert(vertex / 64);
        self.blocks.insert(vertex / (64 * 64));
    }

    #[inline]
    pub fn prefetch(&self, vertex: u32) {
        self.vertices.prefetch(vertex);
    }

    /// The members in rising order.
    pub fn iter(&self) -> impl Iterator<Item = u32> {
        let words = self.blocks.iter().flat_map(|block| members(self.words.0[block as usize], block));
        words.flat_map(|word| members(self.vertices.0[word as usize], word))
    }

    pub fn clear(&mut self) {
        [&mut self.vertices, &mut self.words, &mut self.blocks].into_iter().for_each(VertexSet::clear);
        self.len = 0;
    }

    /// Replaces `batch` with the lowest members, which leave: `wanted` of them or a few more, if there are so many.
    /// False if there were none.
    pub fn take(&mut self, wanted: usize, batch: &mut Vec<u32>) -> bool {
        batch.clear();
        let (wanted, mut index) = (wanted.min(self.len as usize), 0);
        while batch.len() < wanted {
            while self.blocks.0[index] == 0 {
                index += 1;
            }
            let block = index as u32 * 64 + self.blocks.0[index].trailing_zeros();
            let words = &mut self.words.0[block as usize];
            while *words != 0 && batch.len() < wanted {
                let word = block * 64 + words.trailing_zeros();
                *words &= *words - 1;
                members(mem::take(&mut self.vertices.0[word as usize]), word).for_each(|vertex| batch.push(vertex));
            }
            if *words == 0 {
                self.blocks.remove(block);
            }
        }
        self.len -= batch.len() as u64;
        !batch.is_empty()
    }
}
