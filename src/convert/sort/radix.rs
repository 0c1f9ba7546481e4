//! Sorting pairs in memory.

use super::pair::{Pair, Squeeze, bit_length};

const DIGIT_BITS: u32 = 11;
const BUCKETS: usize = 1 << DIGIT_BITS;
/// Up to this many words, comparing is faster than counting.
const FEW: usize = 256;
/// This many words and their scratch space fit in a core's own cache.
const CACHED: usize = 1 << 16;

/// Moves the distinct pairs to the front, in order, and returns their number.
pub(super) fn sort_distinct(pairs: &mut [Pair], scratch: &mut [u64]) -> usize {
    if pairs.is_sorted_by(|pair, next| pair < next) {
        return pairs.len();
    }
    let squeeze = Squeeze::fitting(pairs);
    pairs.iter_mut().for_each(|pair| *pair = squeeze.apply(*pair));
    sort(pairs, &mut scratch[..pairs.len()], false);
    let (mut distinct, mut previous) = (0, !pairs[0]);
    for index in 0..pairs.len() {
        let word = pairs[index];
        pairs[distinct] = squeeze.undo(word);
        distinct += usize::from(word != previous);
        previous = word;
    }
    distinct
}

/// Leaves the result in `words`, or in `other` if `into_other`.
fn sort<'a>(mut words: &'a mut [u64], mut other: &'a mut [u64], mut into_other: bool) {
    if words.len() <= FEW {
        words.sort_unstable();
    } else {
        let (least, most) = words.iter().fold((u64::MAX, 0), |(least, most), &word| (word.min(least), word.max(most)));
        let bits = bit_length(most - least);
        if words.len() > CACHED && bits > DIGIT_BITS {
            let mut start = 0;
            for end in distribute(words, other, least, bits - DIGIT_BITS, DIGIT_BITS).map(|end| end as usize) {
                sort(&mut other[start..end], &mut words[start..end], !into_other);
                start = end;
            }
            return;
        }
        let passes = bits.div_ceil(DIGIT_BITS);
        for pass in 0..passes {
            let width = bits.div_ceil(passes);
            distribute(words, other, least, pass * width, width);
            (words, other, into_other) = (other, words, !into_other);
        }
    }
    if into_other {
        other.copy_from_slice(words);
    }
}

fn distribute(from: &[u64], to: &mut [u64], least: u64, shift: u32, width: u32) -> [u32; BUCKETS] {
    let mask = ((1 << width) - 1) % BUCKETS;
    let digit = |word: u64| ((word - least) >> shift) as usize & mask;
    let mut next = [0u32; BUCKETS];
    from.iter().for_each(|&word| next[digit(word)] += 1);
    let mut total = 0;
    for count in &mut next[..=mask] {
        total += std::mem::replace(count, total);
    }
    for &word in from {
        let next = &mut next[digit(word)];
        to[*next as usize] = word;
        *next += 1;
    }
    next
}
