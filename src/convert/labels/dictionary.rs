//! A hash table of bounded size that numbers labels as they first appear.

use std::ops::Range;

use super::record::{self, Header, WORD};
use crate::error::Result;
use crate::label::Label;
use crate::sys::{Buffer, prefetch};

const FIRST_SLOTS: usize = 1 << 12;
/// Keeps record offsets and numbers well inside 32 bits, and the wait after Ctrl-C short.
const MOST_MEMORY: usize = 1 << 30;
/// How far ahead a loop loads what is scattered.
const LOOK_AHEAD: usize = 16;

pub(super) struct Dictionary {
    slots: Buffer<u64>,
    most_slots: usize,
    records: Buffer<u64>,
    used_words: usize,
    len: usize,
}

impl Dictionary {
    pub fn new(memory: usize) -> Result<Self> {
        let words = memory.min(MOST_MEMORY) / WORD;
        let most_slots = words / 5 * 2;
        let (slots, records) = (Buffer::zeroed(most_slots.min(FIRST_SLOTS))?, Buffer::zeroed(words - most_slots)?);
        Ok(Self { slots, most_slots, records, used_words: 0, len: 0 })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether the memory would hold `group` even if all its labels were new.
    pub fn has_room(&self, group: &Group) -> bool {
        2 * (self.len + group.len()) <= self.most_slots && self.used_words + group.records.len() <= self.records.len()
    }

    /// Gives `found` the number of each label in turn. Unless the dictionary is empty, it must have room.
    ///
    /// Going through the group three times lets the cache misses of its labels overlap.
    pub fn look_up(&mut self, group: &Group, mut found: impl FnMut(usize, u32)) -> Result<()> {
        self.reserve(group)?;
        let (slots, records) = (&mut *self.slots, &mut *self.records);
        group.labels.iter().for_each(|label| prefetch(slots, home(slots, label.hash)));
        for label in &group.labels {
            let likely = offset(slots[probe(slots, label.hash, |_| true)]);
            prefetch(records, likely);
            prefetch(records, likely + label.words.len() - 1);
        }
        for (index, label) in group.labels.iter().enumerate() {
            let wanted = &group.records[label.words.clone()];
            let place = probe(slots, label.hash, |offset| record::matches(&records[offset..], wanted));
            if slots[place] == 0 {
                slots[place] = slot(label.hash, self.used_words);
                records[self.used_words..][..wanted.len()].copy_from_slice(wanted);
                records[self.used_words] = Header(wanted[0]).with_number(self.len as u32).0;
                self.used_words += wanted.len();
                self.len += 1;
            }
            found(index, Header(records[offset(slots[place])]).number());
        }
        Ok(())
    }

    /// Empties the dictionary into `visit`, as records in the order of their labels.
    pub fn drain_sorted(&mut self, mut visit: impl FnMut(&[u64]) -> Result<()>) -> Result<()> {
        let records = &self.records[..self.used_words];
        // Each label has two slots to its name, which become its sort entry.
        let entries: &mut [u128] = bytemuck::cast_slice_mut(&mut self.slots[..2 * self.len]);
        entries.iter_mut().zip(offsets(records)).for_each(|(entry, offset)| *entry = offset as u128);
        sort_from(0, entries, records);
        for index in 0..entries.len() {
            visit(entry_record(entries, index, records))?;
        }
        self.slots.fill(0);
        (self.len, self.used_words) = (0, 0);
        Ok(())
    }

    fn reserve(&mut self, group: &Group) -> Result<()> {
        if self.len == 0 && self.records.len() < group.records.len() {
            self.records.reset(group.records.len())?;
        }
        let needed = 2 * (self.len + group.len());
        if needed > self.slots.len() {
            self.slots.reset((2 * self.slots.len()).min(self.most_slots).max(needed))?;
            let (slots, records) = (&mut *self.slots, &self.records[..self.used_words]);
            let hashed = || offsets(records).map(|offset| (offset, record::hash(record::first(&records[offset..]))));
            let mut ahead = hashed().skip(LOOK_AHEAD);
            for (offset, hash) in hashed() {
                if let Some((_, later)) = ahead.next() {
                    prefetch(slots, home(slots, later));
                }
                slots[probe(slots, hash, |_| false)] = slot(hash, offset);
            }
        }
        Ok(())
    }
}

/// Labels that wait to be looked up.
#[derive(Default)]
pub(super) struct Group {
    pub records: Vec<u64>,
    labels: Vec<Waiting>,
}

struct Waiting {
    words: Range<usize>,
    hash: u64,
}

impl Group {
    pub fn len(&self) -> usize {
        self.labels.len()
    }

    /// Returns the hash of `label`.
    #[inline(always)]
    pub fn push(&mut self, label: Label) -> u64 {
        let (start, mut hash) = (self.records.len(), 0);
        record::encode(label, |word| {
            self.records.push(word);
            hash = record::mix(hash, word);
        });
        self.labels.push(Waiting { words: start..self.records.len(), hash });
        hash
    }

    pub fn clear(&mut self) {
        self.records.clear();
        self.labels.clear();
    }
}

/// A slot is zero, or a part of a label's hash above the offset of its record. At most half are in use.
#[inline]
fn slot(hash: u64, offset: usize) -> u64 {
    (hash | 1) << 32 | offset as u64
}

#[inline]
fn offset(slot: u64) -> usize {
    slot as u32 as usize
}

#[inline]
fn home(slots: &[u64], hash: u64) -> usize {
    ((u128::from(hash) * slots.len() as u128) >> 64) as usize
}

/// The first slot for `hash` that is free, or holds a record with that hash which `accept` takes.
#[inline]
fn probe(slots: &[u64], hash: u64, accept: impl Fn(usize) -> bool) -> usize {
    let mut index = home(slots, hash);
    loop {
        let found = slots[index];
        if (found == slot(hash, offset(found)) && accept(offset(found))) || found == 0 {
            return index;
        }
        index = if index + 1 == slots.len() { 0 } else { index + 1 };
    }
}

fn offsets(records: &[u64]) -> impl Iterator<Item = usize> {
    let next = |&offset: &usize| Some(offset + 1 + Header(*records.get(offset)?).words());
    std::iter::successors(Some(0), next).take_while(|&offset| offset < records.len())
}

#[inline]
fn entry_record<'a>(entries: &[u128], index: usize, records: &'a [u64]) -> &'a [u64] {
    if let Some(&later) = entries.get(index + LOOK_AHEAD) {
        prefetch(records, offset(later as u64));
    }
    record::first(&records[offset(entries[index] as u64)..])
}

/// Sorts entries whose labels agree in their first `depth` words, and go on.
///
/// Above its record's offset, an entry gets the next word and how many bytes were left, so that the sort itself does not
/// have to visit the records.
fn sort_from(depth: usize, entries: &mut [u128], records: &[u64]) {
    const DEEPEST: usize = 32;
    if depth == DEEPEST {
        return entries.sort_unstable_by_key(|&entry| {
            let record = record::first(&records[offset(entry as u64)..]);
            (&record[1..], Header(record[0]).length())
        });
    }
    for index in 0..entries.len() {
        let record = entry_record(entries, index, records);
        let (header, word) = (Header(record[0]), record.get(1 + depth).copied().unwrap_or(0));
        let left = (header.length() - depth * WORD).min(WORD + 1);
        let key = u128::from(header.is_text()) << 72 | u128::from(word) << 8 | left as u128;
        entries[index] = key << 32 | u128::from(entries[index] as u32);
    }
    entries.sort_unstable();
    for tied in entries.chunk_by_mut(|entry, next| entry >> 32 == next >> 32).filter(|tied| tied.len() > 1) {
        sort_from(depth + 1, tied, records);
    }
}
