//! An external sort of records that merges those with equal pairs.
//!
//! Each thread partitions as much as it can hold into a *run* of compressed blocks, each with a narrow range. Runs are
//! then cut at common bounds into *chunks*, which are sorted in parallel. No splitter is guessed, so skew does no harm.

mod block;
mod merge;
mod radix;
pub(super) mod record;
mod runs;
#[cfg(test)]
mod tests;

pub(super) use merge::Merge;
use record::{Frame, Payload, Record};
use runs::RunWriter;
pub(super) use runs::Runs;

use super::workspace::Workspace;
use crate::error::Result;
use crate::sys::{Buffer, in_parallel};

/// Short runs are made inside the cache, so they are the fastest until there are too many to merge well.
const FIRST_RUN_RECORDS: usize = 1 << 19;
/// From four times this many runs, over all threads, they double in length after each so many.
const RUNS_PER_LENGTH: usize = 16;
/// Longer runs take longer to make than their merge gains, and delay Ctrl-C.
const LONGEST_RUN_RECORDS: usize = 1 << 24;

/// One thread's way into a sort.
pub(super) struct Sorter<P> {
    /// The first half collects records, and the second is scratch space.
    buffer: Buffer<Record<P>>,
    filled: usize,
    longest_run: usize,
    runs_per_length: usize,
    writer: RunWriter<P>,
}

impl<P: Payload> Sorter<P> {
    /// `memory` is for the sorters of all threads together.
    pub fn new(space: &Workspace, memory: usize) -> Result<Self> {
        let longest_run = (memory / space.threads / (2 * size_of::<Record<P>>())).clamp(1, LONGEST_RUN_RECORDS);
        Ok(Self {
            buffer: Buffer::zeroed(2 * longest_run.min(FIRST_RUN_RECORDS))?,
            filled: 0,
            longest_run,
            runs_per_length: RUNS_PER_LENGTH.div_ceil(space.threads),
            writer: RunWriter::new(space),
        })
    }

    #[inline]
    pub fn extend<T: Copy>(&mut self, mut items: &[T], to_record: impl Fn(T) -> Record<P>) -> Result<()> {
        loop {
            let capacity = self.buffer.len() / 2;
            let room = &mut self.buffer[self.filled..capacity];
            let taken = room.len().min(items.len());
            room.iter_mut().zip(items).for_each(|(slot, &item)| *slot = to_record(item));
            self.filled += taken;
            items = &items[taken..];
            if items.is_empty() {
                return Ok(());
            }
            self.spill()?;
            let runs = self.writer.ended.0.len();
            if capacity < self.longest_run
                && runs >= 4 * self.runs_per_length
                && runs.is_multiple_of(self.runs_per_length)
            {
                self.buffer.reset(2 * self.longest_run.min(2 * capacity))?;
            }
        }
    }

    pub fn finish(mut self) -> Result<Runs<P>> {
        self.spill().and_then(|()| self.writer.finish())
    }

    pub fn finish_all(sorters: Vec<Self>) -> Result<Runs<P>> {
        in_parallel(sorters, Self::finish)
    }

    fn spill(&mut self) -> Result<()> {
        let (records, scratch) = self.buffer.split_at_mut(std::mem::take(&mut self.filled));
        if !records.is_empty() {
            let frame = Frame::around(records);
            radix::partition(records, scratch, frame, &mut |block, frame| self.writer.write_block(block, frame))?;
        }
        self.writer.end_run()
    }
}
