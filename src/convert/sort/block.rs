//! A few records from a narrow range, in any order, stored as bit-packed words and then their payloads.

use zerocopy::native_endian::U64;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::record::{Frame, Payload, Record};

pub(super) const BLOCK_RECORDS: usize = 256;
/// Room for the widest words, and for a whole one at the last byte.
const PACKED_BYTES: usize = BLOCK_RECORDS * 8 + 8;
/// A wider word could span nine bytes, so it takes all of eight instead.
const WIDEST_PACKED: u32 = 56;

/// What precedes the body of a block.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub(super) struct BlockHeader {
    pub least: U64,
    pub most: U64,
    last_index: u8,
    pub second_bits: u8,
    word_bits: u8,
}

impl BlockHeader {
    pub fn records(&self) -> usize {
        usize::from(self.last_index) + 1
    }

    pub fn body_bytes<P>(&self) -> usize {
        (self.records() * usize::from(self.word_bits)).div_ceil(8) + self.records() * size_of::<P>()
    }
}

/// Working space for one block.
pub(super) struct Codec {
    packed: [u8; PACKED_BYTES],
}

impl Codec {
    pub fn new() -> Self {
        Self { packed: [0; _] }
    }

    /// Takes from 1 to [`BLOCK_RECORDS`] records in `frame`, and returns their words. The caller adds the payloads.
    pub fn encode<P: Payload>(&mut self, records: &[Record<P>], frame: Frame) -> (BlockHeader, &[u8]) {
        let [least, most] = [0, frame.most].map(|word| frame.pair(word));
        let bits = if frame.bits() > WIDEST_PACKED { u64::BITS } else { frame.bits() };
        let (mut pending, mut bit) = (0u64, 0);
        for record in records {
            pending |= frame.word(record.pair) << (bit % 8);
            // The remainder changes nothing, but spares a bounds check.
            self.packed[bit as usize / 8 % (BLOCK_RECORDS * 8)..][..8].copy_from_slice(&pending.to_le_bytes());
            pending = pending.unbounded_shr((bit % 8 + bits) & !7);
            bit += bits;
        }
        let [last_index, second_bits, word_bits] = [records.len() as u32 - 1, frame.second_bits, bits].map(|n| n as u8);
        let header = BlockHeader { least: least.into(), most: most.into(), last_index, second_bits, word_bits };
        (header, &self.packed[..header.body_bytes::<()>()])
    }

    /// Returns the block's records, at the start of `out`.
    pub fn decode<'a, P: Payload>(
        &mut self,
        header: &BlockHeader,
        body: &[u8],
        out: &'a mut [Record<P>],
    ) -> &'a mut [Record<P>] {
        let (words, payloads) = body.split_at(header.body_bytes::<()>());
        self.packed[..words.len()].copy_from_slice(words);
        let frame = Frame::new([header.least.get(); 2], header.second_bits.into());
        let mask = u64::MAX.unbounded_shr(u64::BITS - u32::from(header.word_bits));
        let out = &mut out[..header.records()];
        for (index, slot) in out.iter_mut().enumerate() {
            let bit = index * usize::from(header.word_bits);
            let bytes = bytemuck::pod_read_unaligned(&self.packed[bit / 8 % (BLOCK_RECORDS * 8)..][..8]);
            let mut payload = P::new_zeroed();
            payload.as_mut_bytes().copy_from_slice(&payloads[index * size_of::<P>()..][..size_of::<P>()]);
            *slot = Record { pair: frame.pair(u64::from_le_bytes(bytes) >> (bit % 8) & mask), payload };
        }
        out
    }
}
