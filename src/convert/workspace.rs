//! What every stage works with: memory, threads, a folder for spills, and the monitor.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use super::budget::MemoryBudget;
use super::spill::{SpillFile, SpillSpace};
use super::tape::TapeWriter;
use crate::error::Result;
use crate::monitor::{Monitor, Progress, Unit};
use crate::publish::Storage;
use crate::sys::{in_parallel, lock};

/// Larger reads and writes are no faster, and leave the cache.
const MOST_STREAM_BYTES: usize = 256 << 10;
/// At most a huge page.
const STREAMS_PER_SEGMENT: usize = 8;

pub(super) struct Workspace {
    /// The bytes that one stage may hold at a time.
    pub memory: usize,
    pub threads: usize,
    pub spills: Arc<SpillSpace>,
    pub monitor: Monitor,
}

impl Workspace {
    pub fn new(budget: MemoryBudget, folder: PathBuf, storage: Arc<dyn Storage>, monitor: &Monitor) -> Self {
        let MemoryBudget { working: memory, threads, spills, .. } = budget;
        let segment_bytes = STREAMS_PER_SEGMENT * stream_bytes(memory, threads);
        let spills = Arc::new(SpillSpace { folder, storage, free_memory: spills.into(), segment_bytes });
        Self { memory, threads, spills, monitor: monitor.clone() }
    }

    pub fn stream_bytes(&self) -> usize {
        stream_bytes(self.memory, self.threads)
    }

    pub fn tape(&self) -> TapeWriter {
        TapeWriter::new(SpillFile::new(&self.spills), self.stream_bytes())
    }

    /// One value for each thread.
    pub fn workers<W>(&self, new: impl Fn() -> Result<W>) -> Result<Vec<W>> {
        (0..self.threads).map(|_| new()).collect()
    }

    pub fn stage(&self, name: &'static str, total: u64) -> Stage<'_> {
        Stage { monitor: &self.monitor, name, total, done: AtomicU64::new(0) }
    }
}

/// The buffer of one stream. A thread has at most four, which leaves stages 15/16 of the memory to share out.
fn stream_bytes(memory: usize, threads: usize) -> usize {
    (memory / threads / 64).min(MOST_STREAM_BYTES)
}

/// The progress of one pass over the edges, shared by its threads.
pub(super) struct Stage<'a> {
    monitor: &'a Monitor,
    name: &'static str,
    total: u64,
    done: AtomicU64,
}

impl Stage<'_> {
    /// Fails if the conversion is interrupted.
    pub fn advance(&self, amount: usize) -> Result<()> {
        let done = self.done.fetch_add(amount as u64, Relaxed) + amount as u64;
        self.monitor.checkpoint(Progress::new(self.name, done, Some(self.total), Unit::Edges))
    }
}

/// Hands each item to whichever worker is free, until one fails.
pub(super) fn share_out<W: Send, I: Send>(
    workers: &mut [W],
    items: Vec<I>,
    job: impl Fn(&mut W, I) -> Result<()> + Sync,
) -> Result<()> {
    let queue = Mutex::new(items);
    let work = |worker: &mut W| {
        std::iter::from_fn(|| lock(&queue).pop())
            .try_for_each(|item| job(worker, item))
            .inspect_err(|_| lock(&queue).clear())
    };
    in_parallel(workers, work)
}
