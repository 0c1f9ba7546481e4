//! A hash table of fixed size that numbers byte strings as they first appear.

use std::hash::Hasher;

use rustc_hash::FxHasher;

use super::encoding::prefix;
use crate::Result;
use crate::sys::{Buffer, prefetch};

/// A record is a string's number and length, then its bytes.
const RECORD_HEADER: usize = 8;
const FIRST_SLOTS: usize = 1 << 12;
/// Keeps record offsets and numbers well inside 32 bits.
const MOST_MEMORY: usize = 1 << 31;

pub(super) struct Dictionary {
    /// Zero, or a part of a string's hash above the offset of its record. At most half are in use.
    slots: Buffer<u64>,
    most_slots: usize,
    records: Buffer<u8>,
    record_bytes: usize,
    len: usize,
}

impl Dictionary {
    pub fn new(memory: usize) -> Result<Self> {
        let memory = memory.min(MOST_MEMORY);
        let most_slots = memory / 5 * 2 / size_of::<u64>();
        let (slots, records) = (Buffer::zeroed(most_slots.min(FIRST_SLOTS))?, Buffer::zeroed(memory / 5 * 3)?);
        Ok(Self { slots, most_slots, records, record_bytes: 0, len: 0 })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether this many new strings, with this many bytes in all, would stay inside the memory.
    pub fn has_room(&self, strings: usize, bytes: usize) -> bool {
        2 * (self.len + strings) <= self.most_slots
            && self.record_bytes + strings * RECORD_HEADER + bytes <= self.records.len()
    }

    /// Prepares for new strings. An empty dictionary takes them even if they do not fit.
    pub fn reserve(&mut self, strings: usize, bytes: usize) -> Result<()> {
        if self.len == 0 && self.records.len() < strings * RECORD_HEADER + bytes {
            self.records.reset(strings * RECORD_HEADER + bytes)?;
        }
        let needed = 2 * (self.len + strings);
        if needed > self.slots.len() {
            self.slots.reset((2 * self.slots.len()).min(self.most_slots).max(needed))?;
            for offset in offsets(&self.records[..self.record_bytes]) {
                let hash = hash(record(&self.records, offset).1);
                let free = self.probe(hash, |_| false);
                self.slots[free] = slot(hash, offset);
            }
        }
        Ok(())
    }

    /// Starts loading the slot for a hash.
    #[inline]
    pub fn prefetch_slot(&self, hash: u64) {
        prefetch(&self.slots, self.home(hash));
    }

    /// Starts loading the record that a hash most likely belongs to.
    #[inline]
    pub fn prefetch_record(&self, hash: u64) {
        prefetch(&self.records, self.slots[self.probe(hash, |_| true)] as u32 as usize);
    }

    /// The number of `string`, for which room is reserved.
    #[inline]
    pub fn number(&mut self, string: &[u8], hash: u64) -> u32 {
        let index = self.probe(hash, |offset| record(&self.records, offset).1 == string);
        if self.slots[index] != 0 {
            return record(&self.records, self.slots[index] as u32).0;
        }
        let number = self.len as u32;
        self.slots[index] = slot(hash, self.record_bytes as u32);
        let (header, rest) = self.records[self.record_bytes..].split_at_mut(RECORD_HEADER);
        header.copy_from_slice(bytemuck::bytes_of(&[number, string.len() as u32]));
        rest[..string.len()].copy_from_slice(string);
        self.record_bytes += RECORD_HEADER + string.len();
        self.len += 1;
        number
    }

    /// Empties the dictionary into `visit`, as numbers and strings in the order of the strings.
    pub fn drain_sorted(&mut self, mut visit: impl FnMut(u32, &[u8]) -> Result<()>) -> Result<()> {
        const LOOK_AHEAD: usize = 16;
        let records = &self.records[..self.record_bytes];
        // Each string has two slots to its name, which become its sort entry.
        let entries: &mut [u128] = bytemuck::cast_slice_mut(&mut self.slots[..2 * self.len]);
        entries.iter_mut().zip(offsets(records)).for_each(|(entry, offset)| *entry = offset.into());
        sort_from(0, entries, records);
        for (index, &entry) in entries.iter().enumerate() {
            if let Some(&later) = entries.get(index + LOOK_AHEAD) {
                prefetch(records, later as u32 as usize);
            }
            let (number, string) = record(records, entry as u32);
            visit(number, string)?;
        }
        self.slots.fill(0);
        (self.len, self.record_bytes) = (0, 0);
        Ok(())
    }

    #[inline]
    fn home(&self, hash: u64) -> usize {
        ((u128::from(hash) * self.slots.len() as u128) >> 64) as usize
    }

    /// The first slot for `hash` that is free, or holds a record with that hash which `accept` takes.
    #[inline]
    fn probe(&self, hash: u64, accept: impl Fn(u32) -> bool) -> usize {
        let (slots, mut index) = (&*self.slots, self.home(hash));
        while slots[index] != 0 && !(slots[index] == slot(hash, slots[index] as u32) && accept(slots[index] as u32)) {
            index = if index + 1 == slots.len() { 0 } else { index + 1 };
        }
        index
    }
}

#[inline]
pub(super) fn hash(string: &[u8]) -> u64 {
    let mut hasher = FxHasher::default();
    hasher.write(string);
    hasher.finish()
}

#[inline]
fn slot(hash: u64, offset: u32) -> u64 {
    (hash | 1) << 32 | u64::from(offset)
}

#[inline]
fn record(records: &[u8], offset: u32) -> (u32, &[u8]) {
    let (header, rest) = records[offset as usize..].split_at(RECORD_HEADER);
    let [number, length]: [u32; 2] = bytemuck::pod_read_unaligned(header);
    (number, &rest[..length as usize])
}

fn offsets(records: &[u8]) -> impl Iterator<Item = u32> {
    let next = |&offset: &u32| {
        ((offset as usize) < records.len()).then(|| offset + (RECORD_HEADER + record(records, offset).1.len()) as u32)
    };
    std::iter::successors(Some(0), next).take_while(|&offset| (offset as usize) < records.len())
}

/// Sorts entries whose strings agree before byte `depth`.
///
/// Above its record's offset, an entry gets the next bytes of its string and how many there were, so that sorting seldom
/// has to visit the records.
fn sort_from(depth: usize, entries: &mut [u128], records: &[u8]) {
    const STEP: usize = 11;
    const DEEPEST: usize = 32 * STEP;
    let rest = |entry: u128| &record(records, entry as u32).1[depth..];
    if depth == DEEPEST {
        return entries.sort_unstable_by_key(|&entry| rest(entry));
    }
    for entry in &mut *entries {
        let rest = rest(*entry);
        *entry = prefix(rest) >> 40 << 40 | (rest.len().min(STEP + 1) as u128) << 32 | u128::from(*entry as u32);
    }
    entries.sort_unstable();
    for tied in entries.chunk_by_mut(|entry, next| entry >> 32 == next >> 32).filter(|tied| tied.len() > 1) {
        sort_from(depth + STEP, tied, records);
    }
}
