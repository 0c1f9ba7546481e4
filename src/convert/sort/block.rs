//! A few increasing pairs, stored as bit-packed gaps.

use zerocopy::native_endian::U64;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::pair::{Pair, Squeeze, bit_length};

pub(super) const BLOCK_PAIRS: usize = 128;
/// Room for the widest gaps, and for a whole word at the last byte.
const PACKED_BYTES: usize = BLOCK_PAIRS * 8 + 8;
/// A wider gap could span nine bytes, so it takes a whole word instead.
const WIDEST_PACKED: u32 = 56;

/// What precedes the gaps of a block.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub(super) struct BlockHeader {
    pub first: U64,
    pub last: U64,
    pub pairs: u8,
    second_bits: u8,
    gap_bits: u8,
}

impl BlockHeader {
    pub fn gap_bytes(&self) -> usize {
        (usize::from(self.pairs) * usize::from(self.gap_bits)).div_ceil(8)
    }
}

/// Working space for the gaps of one block.
pub(super) struct Codec {
    words: [u64; BLOCK_PAIRS + 1],
    packed: [u8; PACKED_BYTES],
}

impl Codec {
    pub fn new() -> Self {
        Self { words: [0; _], packed: [0; _] }
    }

    /// Takes from 1 to [`BLOCK_PAIRS`] increasing pairs.
    pub fn encode(&mut self, pairs: &[Pair]) -> (BlockHeader, &[u8]) {
        let squeeze = Squeeze::fitting(pairs);
        let words = &mut self.words[..=pairs.len()];
        words[0] = squeeze.apply(pairs[0]);
        words[1..].iter_mut().zip(pairs).for_each(|(word, &pair)| *word = squeeze.apply(pair));
        let gaps = words[1..].iter().zip(&*words).map(|(word, previous)| word - previous);
        let gap_bits = bit_length(gaps.clone().fold(0, |used, gap| used | gap));
        let gap_bits = if gap_bits > WIDEST_PACKED { u64::BITS } else { gap_bits };

        let (mut pending, mut pending_bits, mut offset) = (0u64, 0, 0);
        for gap in gaps {
            pending |= gap << pending_bits;
            pending_bits += gap_bits;
            self.packed[offset..offset + 8].copy_from_slice(&pending.to_le_bytes());
            offset += pending_bits as usize / 8;
            pending = pending.unbounded_shr(pending_bits & !7);
            pending_bits %= 8;
        }
        let header = BlockHeader {
            first: pairs[0].into(),
            last: pairs[pairs.len() - 1].into(),
            pairs: pairs.len() as u8,
            second_bits: squeeze.second_bits as u8,
            gap_bits: gap_bits as u8,
        };
        (header, &self.packed[..header.gap_bytes()])
    }

    /// Returns the block's pairs, at the start of `out`.
    pub fn decode<'a>(&mut self, header: &BlockHeader, gaps: &[u8], out: &'a mut [Pair]) -> &'a mut [Pair] {
        self.packed[..gaps.len()].copy_from_slice(gaps);
        let squeeze = Squeeze { second_bits: header.second_bits.into() };
        let mask = u64::MAX.unbounded_shr(u64::BITS - u32::from(header.gap_bits));
        let out = &mut out[..header.pairs.into()];
        let (mut word, mut bit) = (squeeze.apply(header.first.get()), 0);
        for slot in &mut *out {
            // The remainder changes nothing, but spares a bounds check.
            let offset = bit / 8 % (BLOCK_PAIRS * 8);
            word +=
                u64::from_le_bytes(bytemuck::pod_read_unaligned(&self.packed[offset..offset + 8])) >> (bit % 8) & mask;
            *slot = word;
            bit += usize::from(header.gap_bits);
        }
        out.iter_mut().for_each(|slot| *slot = squeeze.undo(*slot));
        out
    }
}
