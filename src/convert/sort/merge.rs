//! From many runs to one increasing sequence, in parallel.
//!
//! Under a lock, a thread takes the still compressed blocks that start lowest. They hold every pair below the start of
//! the next block, so the thread can unpack and sort that range on its own.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::ops::Range;
use std::sync::{Mutex, mpsc};

use super::block::{BLOCK_RECORDS, BlockHeader, Codec};
use super::radix::sort_distinct;
use super::record::{Frame, Pair, Payload, Record, ends, pair};
use super::runs::{Run, RunWriter, Runs, next_header};
use crate::convert::tape::TapeReader;
use crate::convert::workspace::Workspace;
use crate::error::Result;
use crate::sys::{Buffer, in_parallel, lock};

/// Chunks of this size are sorted inside a core's own cache.
const BEST_CHUNK_RECORDS: usize = 1 << 16;
/// One block of each run is unpacked twice for a chunk, so a chunk should take several.
const BEST_BLOCKS_PER_RUN: usize = 4;
/// A record in a chunk is held packed, unpacked, and in scratch space.
const COPIES: usize = 3;
const LEAST_READ_BYTES: usize = 4 << 10;
const MOST_READ_BYTES: usize = 2 << 20;

/// Sees the chunks one by one, in order.
type InOrder<'a, P> = &'a mut (dyn FnMut(&mut [Record<P>]) -> Result<()> + Send);

/// One merge and its share of the memory.
#[derive(Clone, Copy)]
pub(crate) struct Merge<'a> {
    pub space: &'a Workspace,
    pub memory: usize,
    pub stage: &'static str,
}

impl Merge<'_> {
    /// Shows the distinct records, a chunk at a time, first to `in_order`, and then to `after` on any worker.
    pub fn pipe<P: Payload, W: Send>(
        self,
        mut runs: Runs<P>,
        workers: &mut [W],
        in_order: InOrder<P>,
        after: impl Fn(&mut W, &[Record<P>]) -> Result<()> + Sync,
    ) -> Result<()> {
        let most_records = self.memory / 4 * 3 / self.space.threads / (COPIES * size_of::<Record<P>>() + 1);
        let most_runs = (most_records / (2 * BLOCK_RECORDS)).min(self.memory / 4 / LEAST_READ_BYTES);
        let most_runs = most_runs.max(2 * self.space.threads);
        while runs.0.len() > most_runs {
            let surplus = runs.0.len() - most_runs + self.space.threads;
            let oldest = Runs(runs.0.drain(..surplus.min(most_runs)).collect());
            runs.0.extend(Self { stage: "merging spills", ..self }.rewrite(oldest, &mut |_| Ok(()))?.0);
        }
        let stage = self.space.stage(self.stage, runs.records());
        let wanted = BEST_CHUNK_RECORDS.max(runs.0.len() * BEST_BLOCKS_PER_RUN * BLOCK_RECORDS);
        let chunk_records = wanted.min(most_records).max((runs.0.len() + 1) * BLOCK_RECORDS);

        // `in_order` travels from each chunk's thread to the next. A thread that fails drops it, which stops them all.
        let (start, first_turn) = mpsc::sync_channel(1);
        let _ = start.send(in_order);
        let source = Mutex::new((Source::new(runs, self.memory / 4)?, first_turn));
        let work = |worker: &mut W| {
            let (mut blocks, mut buffer) = (
                Blocks { bodies: Vec::with_capacity(chunk_records * size_of::<Record<P>>()), ..Blocks::default() },
                Buffer::zeroed(2 * chunk_records)?,
            );
            loop {
                let (pass_on, next_turn) = mpsc::sync_channel(1);
                let mut source = lock(&source);
                let turn = std::mem::replace(&mut source.1, next_turn);
                // After a failed read the readers are in no known state, so no other thread may use them.
                let next =
                    source.0.next_chunk::<P>(&mut blocks, chunk_records).inspect_err(|_| source.0.lowest.clear());
                let Some(fresh) = next? else { return Ok(()) };
                drop(source);
                let records = blocks.unpack_sorted(&mut buffer);
                let Ok(in_order) = turn.recv() else { return Ok(()) };
                in_order(records)?;
                stage.advance(fresh)?;
                let _ = pass_on.send(in_order);
                after(worker, records)?;
            }
        };
        in_parallel(workers, work)
    }

    /// Shows the distinct records to `in_order`.
    pub fn read<P: Payload>(self, runs: Runs<P>, in_order: InOrder<P>) -> Result<()> {
        self.pipe(runs, &mut vec![(); self.space.threads], in_order, |(), _| Ok(()))
    }

    /// Shows the distinct records to `in_order`, and keeps them in one run for each thread.
    pub fn rewrite<P: Payload>(self, runs: Runs<P>, in_order: InOrder<P>) -> Result<Runs<P>> {
        let mut writers = self.space.workers(|| Ok(RunWriter::new(self.space)))?;
        self.pipe(runs, &mut writers, in_order, RunWriter::write)?;
        writers.into_iter().map(RunWriter::finish).collect()
    }
}

/// The blocks that hold the pairs from `start` up to, but not including, `end`.
#[derive(Default)]
struct Blocks {
    headers: Vec<(BlockHeader, Range<usize>)>,
    bodies: Vec<u8>,
    records: usize,
    start: Pair,
    end: Option<Pair>,
}

impl Blocks {
    fn push(&mut self, header: BlockHeader, body: &[u8]) {
        self.headers.push((header, self.bodies.len()..self.bodies.len() + body.len()));
        self.bodies.extend_from_slice(body);
        self.records += header.records();
    }

    fn iter(&self) -> impl Iterator<Item = (BlockHeader, &[u8])> {
        self.headers.iter().map(|(header, body)| (*header, &self.bodies[body.clone()]))
    }

    /// Becomes the blocks of `other` that reach `start`.
    fn keep_from(&mut self, other: &Self, start: Pair) {
        self.headers.clear();
        self.bodies.clear();
        (self.records, self.start) = (0, start);
        other.iter().filter(|(header, _)| header.most >= start).for_each(|(header, body)| self.push(header, body));
    }

    fn unpack_sorted<'a, P: Payload>(&self, buffer: &'a mut [Record<P>]) -> &'a mut [Record<P>] {
        let (mut codec, mut filled, mut second_bits, [mut least, mut most]) = (Codec::new(), 0, 0, [Pair::MAX, 0]);
        let is_inside = |pair: Pair| (pair >= self.start) & self.end.is_none_or(|end| pair < end);
        for (header, body) in self.iter() {
            let block = codec.decode(&header, body, &mut buffer[filled..]);
            let mut kept = block.len();
            if !is_inside(header.least.get()) || !is_inside(header.most.get()) {
                kept = 0;
                for index in 0..block.len() {
                    block[kept] = block[index];
                    kept += usize::from(is_inside(block[kept].pair));
                }
            }
            filled += kept;
            second_bits = second_bits.max(header.second_bits.into());
            (least, most) = (least.min(header.least.get()), most.max(header.most.get()));
        }
        let [[first, _], [last, _]] = [least.max(self.start), most.min(self.end.unwrap_or(most))].map(ends);
        let frame = Frame::new([pair(first, 0), pair(last, u32::MAX.unbounded_shr(32 - second_bits))], second_bits);
        let (records, scratch) = buffer.split_at_mut(filled);
        sort_distinct(records, scratch, frame)
    }
}

/// The blocks of all runs, in the order of their least pairs.
struct Source {
    /// Each reader stands between a header and its body.
    readers: Vec<(TapeReader, BlockHeader)>,
    lowest: BinaryHeap<Reverse<(Pair, usize)>>,
    /// The blocks that reach past the last chunk: at most one of each run.
    unfinished: Blocks,
}

impl Source {
    fn new<P>(runs: Runs<P>, memory: usize) -> Result<Self> {
        let most_bytes = (memory / runs.0.len().max(1)).min(MOST_READ_BYTES) as u64;
        let mut readers = Vec::new();
        for Run { tape, .. } in runs.0 {
            // Small buffers stay in the cache; long runs are likely to be on the disk, which favours large reads.
            let buffer_bytes = (tape.len() / 32).max(32 << 10).min(most_bytes);
            let mut reader = tape.drain(buffer_bytes as usize);
            readers.extend(next_header(&mut reader)?.map(|header| (reader, header)));
        }
        let lowest = readers.iter().enumerate().map(|(run, (_, header))| Reverse((header.least.get(), run))).collect();
        Ok(Self { readers, lowest, unfinished: Blocks::default() })
    }

    /// Fills `chunk` with the next range, and returns the records in its new blocks; `None` at the end.
    fn next_chunk<P>(&mut self, chunk: &mut Blocks, most_records: usize) -> Result<Option<usize>> {
        if self.lowest.is_empty() {
            return Ok(None);
        }
        chunk.keep_from(&self.unfinished, self.unfinished.start);
        while chunk.records + BLOCK_RECORDS <= most_records
            && let Some(mut lowest) = self.lowest.peek_mut()
        {
            let Reverse((_, run)) = *lowest;
            let (reader, header) = &mut self.readers[run];
            chunk.push(*header, reader.take(header.body_bytes::<P>())?);
            match next_header(reader)? {
                Some(next) => (*header, *lowest) = (next, Reverse((next.least.get(), run))),
                None => _ = PeekMut::pop(lowest),
            }
        }
        let fresh = chunk.records - self.unfinished.records;
        chunk.end = self.lowest.peek().map(|Reverse((first, _))| *first);
        if let Some(end) = chunk.end {
            self.unfinished.keep_from(chunk, end);
        }
        Ok(Some(fresh))
    }
}
