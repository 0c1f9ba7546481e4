//! Ordering records in memory by their digits: roughly for a run, and fully for a chunk of a merge.

use std::mem::{replace, swap};

use super::block::BLOCK_RECORDS;
use super::record::{Frame, Payload, Record, bit_length};
use crate::error::Result;
use crate::sys::prefetch;

/// Up to this many records, comparing is faster than counting.
const FEW: usize = 256;
/// Up to this many records, writes mostly hit the cache, and wide digits pay.
const CACHED: usize = 1 << 17;
const BUCKETS: usize = 1 << 12;
/// Few enough that the next cache line of each bucket can be loaded in advance, and stay.
const UNCACHED_DIGIT_BITS: u32 = 9;
const RECORDS_PER_LINE: usize = 8;
/// The places of so many records are found before any is stored, so that no load waits to learn where a store goes.
const GROUP: usize = 8;
/// Buckets of about this size fill blocks well, and few are too large for one.
const BUCKET_RECORDS: usize = BLOCK_RECORDS / 8;

/// Takes a block and its frame.
type Emit<'a, P> = &'a mut dyn FnMut(&[Record<P>], Frame) -> Result<()>;

/// Cuts `records`, which lie in `frame`, into blocks whose frames rise and do not overlap. That takes about two passes,
/// where sorting takes five.
pub(super) fn partition<P: Payload>(
    records: &mut [Record<P>],
    scratch: &mut [Record<P>],
    frame: Frame,
    emit: Emit<P>,
) -> Result<()> {
    if records.len() <= BLOCK_RECORDS {
        return emit(records, frame);
    } else if frame.most == 0 {
        return emit(merge_equal(records, scratch, |pair| pair), frame);
    }
    let widest = if records.len() <= CACHED { BUCKETS.ilog2() } else { UNCACHED_DIGIT_BITS };
    let shift = frame.bits().saturating_sub(bit_length((records.len() / BUCKET_RECORDS) as u64).min(widest));
    let digit = |pair| (frame.word(pair) >> shift) as usize;
    let mut ends = vec![0; (frame.most >> shift) as usize + 1];
    count(records, &mut ends, digit);
    distribute(records, scratch, &mut ends, digit);

    // Buckets join the block from `start` for as long as they fit.
    let (mut start, mut end) = (0, 0);
    for next in ends.into_iter().map(|next| next as usize).chain([usize::MAX]) {
        if next - start > BLOCK_RECORDS && start < end {
            let (part, below) = (&mut scratch[start..end], (1 << shift) - 1);
            let [least, most] = [part[0], part[part.len() - 1]].map(|record| frame.word(record.pair));
            // A bucket with so much may be crowded into a corner of its range.
            let is_crowded = part.len() > (records.len() / 4).max(BLOCK_RECORDS);
            let frame = if is_crowded { Frame::around(part) } else { frame.part([least & !below, most | below]) };
            partition(part, records, frame, emit)?;
            start = end;
        }
        end = next;
    }
    Ok(())
}

/// The distinct pairs in order, at the start of either slice. They must lie in `frame`.
pub(super) fn sort_distinct<'a, P: Payload>(
    mut records: &'a mut [Record<P>],
    scratch: &'a mut [Record<P>],
    frame: Frame,
) -> &'a mut [Record<P>] {
    if records.is_sorted_by(|record, next| { record.pair } < { next.pair }) {
        return records;
    }
    let mut scratch = &mut scratch[..records.len()];
    if records.len() <= FEW {
        records.sort_unstable_by_key(|record| record.pair);
        return merge_equal(records, scratch, |pair| pair);
    }
    let digits = frame.bits().div_ceil(BUCKETS.ilog2().min(records.len().ilog2()));
    let width = frame.bits().div_ceil(digits.max(1));
    let mask = (1 << width) - 1;
    let mut counts = [0; BUCKETS];
    records.iter_mut().for_each(|record| record.pair = frame.word(record.pair));
    for shift in (0..digits).map(|digit| digit * width) {
        let (digit, counts) = (|word| (word >> shift) as usize & mask, &mut counts[..=mask]);
        counts.fill(0);
        count(records, counts, digit);
        distribute(records, scratch, counts, digit);
        swap(&mut records, &mut scratch);
    }
    merge_equal(records, scratch, |word| frame.pair(word))
}

/// Counts the records with each digit.
#[inline(always)]
fn count<P: Payload>(records: &[Record<P>], counts: &mut [u32], digit: impl Fn(u64) -> usize) {
    let (groups, rest) = records.as_chunks::<GROUP>();
    for group in groups {
        let mut digits = [0; GROUP];
        digits.iter_mut().zip(group).for_each(|(slot, record)| *slot = digit(record.pair));
        digits.iter().for_each(|&digit| counts[digit] += 1);
    }
    rest.iter().for_each(|record| counts[digit(record.pair)] += 1);
}

/// Moves each record to the bucket of its digit. `next` comes with the size of each bucket, and is left with its end.
#[inline(always)]
fn distribute<P: Payload>(from: &[Record<P>], to: &mut [Record<P>], next: &mut [u32], digit: impl Fn(u64) -> usize) {
    next.iter_mut().fold(0, |total, count| total + replace(count, total));
    let mut take = |digit: usize| {
        next[digit] += 1;
        next[digit] as usize - 1
    };
    let (groups, rest) = from.as_chunks::<GROUP>();
    for group in groups {
        let mut places = [0; GROUP];
        places.iter_mut().zip(group).for_each(|(place, record)| *place = digit(record.pair));
        places.iter_mut().for_each(|place| *place = take(*place));
        group.iter().zip(&places).for_each(|(&record, &place)| to[place] = record);
        if from.len() > CACHED {
            places.iter().for_each(|place| prefetch(to, place + RECORDS_PER_LINE));
        }
    }
    rest.iter().for_each(|&record| to[take(digit(record.pair))] = record);
}

/// Copies `records`, which are in order and not empty, with each series of equal ones merged into one.
#[inline(always)]
fn merge_equal<'a, P: Payload>(
    records: &[Record<P>],
    out: &'a mut [Record<P>],
    restore: impl Fn(u64) -> u64,
) -> &'a mut [Record<P>] {
    let (mut distinct, mut last) = (0, records[0].with(!records[0].pair));
    for &Record { pair, payload } in records {
        let is_new = pair != { last.pair };
        last = Record { pair, payload: if is_new { payload } else { payload.merge(last.payload) } };
        distinct += usize::from(is_new);
        out[distinct - 1] = last.with(restore(pair));
    }
    &mut out[..distinct]
}
