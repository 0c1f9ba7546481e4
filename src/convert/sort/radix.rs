//! Sorting pairs in memory, least significant digit first, so that the time does not depend on their distribution.

use std::mem::swap;

use super::pair::{Pair, Squeeze, bit_length};
use crate::sys::prefetch;

/// Up to this many pairs, comparing is faster than counting.
const FEW: usize = 512;
/// Up to this many pairs, writes mostly hit the cache, and wide digits pay.
const CACHED: usize = 200_000;
const CACHED_BUCKETS: usize = 1 << 12;
/// Few enough that the next cache line of each bucket can be loaded in advance, and stay.
const UNCACHED_BUCKETS: usize = 1 << 9;
const WORDS_PER_LINE: usize = 8;

/// The distinct pairs in order, at the start of either argument.
pub(super) fn sort_distinct<'a>(mut pairs: &'a mut [Pair], scratch: &'a mut [u64]) -> &'a mut [Pair] {
    if pairs.is_sorted_by(|pair, next| pair < next) {
        return pairs;
    }
    let mut scratch = &mut scratch[..pairs.len()];
    let frame = Frame::around(pairs);
    if pairs.len() <= FEW {
        pairs.iter_mut().for_each(|pair| *pair = frame.word(*pair));
        pairs.sort_unstable();
    } else if pairs.len() <= CACHED {
        sort::<CACHED_BUCKETS>(&mut pairs, &mut scratch, frame);
    } else {
        sort::<UNCACHED_BUCKETS>(&mut pairs, &mut scratch, frame);
    }
    let (mut distinct, mut previous) = (0, !pairs[0]);
    for &word in &*pairs {
        scratch[distinct] = frame.pair(word);
        distinct += usize::from(word != previous);
        previous = word;
    }
    &mut scratch[..distinct]
}

/// Maps some pairs to the smallest words that keep their order.
#[derive(Clone, Copy)]
struct Frame {
    squeeze: Squeeze,
    least: u64,
    bits: u32,
}

impl Frame {
    fn around(pairs: &[Pair]) -> Self {
        let widen =
            |(least, most, used): (Pair, Pair, Pair), &pair: &Pair| (least.min(pair), most.max(pair), used | pair);
        let (least, most, used) = pairs.iter().fold((Pair::MAX, 0, 0), widen);
        let squeeze = Squeeze::fitting(&[used]);
        Self { squeeze, least: squeeze.apply(least), bits: bit_length(squeeze.apply(most) - squeeze.apply(least)) }
    }

    #[inline]
    fn word(self, pair: Pair) -> u64 {
        self.squeeze.apply(pair) - self.least
    }

    #[inline]
    fn pair(self, word: u64) -> Pair {
        self.squeeze.undo(word + self.least)
    }
}

/// Makes `pairs` refer to their sorted words.
fn sort<'a, const BUCKETS: usize>(pairs: &mut &'a mut [Pair], scratch: &mut &'a mut [u64], frame: Frame) {
    let digits = frame.bits.div_ceil(BUCKETS.ilog2());
    let width = frame.bits.div_ceil(digits.max(1));
    let mask = ((1 << width) - 1) % BUCKETS;
    let mut counts = vec![[0; BUCKETS]; digits as usize];
    // A fixed number of digits lets the compiler unroll the inner loop.
    match &mut counts[..] {
        counts @ [_, _, _] => count(pairs, frame, width, mask, counts),
        counts @ [_, _, _, _] => count(pairs, frame, width, mask, counts),
        counts @ [_, _, _, _, _] => count(pairs, frame, width, mask, counts),
        counts => count(pairs, frame, width, mask, counts),
    }
    for (digit, next) in (0..).zip(&mut counts) {
        next[..=mask].iter_mut().fold(0, |total, count| total + std::mem::replace(count, total));
        distribute(pairs, scratch, digit * width, mask, next);
        swap(pairs, scratch);
    }
}

/// Turns the pairs into words, and counts the values of each digit.
#[inline(always)]
fn count<const BUCKETS: usize>(
    pairs: &mut [Pair],
    frame: Frame,
    width: u32,
    mask: usize,
    counts: &mut [[u32; BUCKETS]],
) {
    for pair in pairs {
        *pair = frame.word(*pair);
        let mut rest = *pair;
        for counts in &mut *counts {
            counts[rest as usize & mask] += 1;
            rest >>= width;
        }
    }
}

fn distribute<const BUCKETS: usize>(from: &[u64], to: &mut [u64], shift: u32, mask: usize, next: &mut [u32; BUCKETS]) {
    for &word in from {
        let next = &mut next[(word >> shift) as usize & (mask % BUCKETS)];
        let index = *next as usize;
        *next += 1;
        to[index] = word;
        if BUCKETS == UNCACHED_BUCKETS {
            prefetch(to, index + WORDS_PER_LINE);
        }
    }
}
