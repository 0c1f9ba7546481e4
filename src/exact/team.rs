//! Sharing the reading of a round between threads, with a result that does not depend on them.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::cursor::Findings;
use crate::stop::{Halt, Step};
use crate::sys::{ThreadPool, cores, lock};

/// About half of the solver's work is on one thread, so more threads than this gain little.
const MOST_THREADS: usize = 4;
/// A round is cut into shares, which the threads take one at a time. With this many for each, they end close together.
const SHARES_PER_THREAD: usize = 8;

/// What one thread has read in a round. Aligned so that two threads never write to one cache line.
#[derive(Default)]
#[repr(align(128))]
struct ThreadOutput {
    findings: Findings,
    /// For each share that it finished: its number, and its place in the findings.
    shares: Vec<(usize, Range<usize>)>,
    entries: u64,
}

pub(super) struct Team {
    pool: ThreadPool,
    outputs: Vec<Mutex<ThreadOutput>>,
}

impl Team {
    /// `None` leaves the number of threads to the machine.
    pub fn new(threads: Option<usize>) -> Self {
        let pool = ThreadPool::new(threads.unwrap_or_else(cores).min(MOST_THREADS));
        Self { outputs: (0..pool.threads()).map(|_| Mutex::default()).collect(), pool }
    }

    /// Has the same effect as `read(vertices, out)`, which adds its findings to `out` and returns the entries it read.
    pub fn read(
        &mut self,
        vertices: &[u32],
        out: &mut Findings,
        read: impl Fn(&[u32], &mut Findings) -> Step<u64> + Sync,
    ) -> Step<u64> {
        if self.pool.threads() == 1 {
            return read(vertices, out);
        }
        let shares = vertices.chunks(vertices.len().div_ceil(SHARES_PER_THREAD * self.pool.threads()).max(1));
        let next_share = AtomicUsize::new(0);
        self.pool.run(&|thread| {
            let output = &mut *lock(&self.outputs[thread]);
            loop {
                let (number, start) = (next_share.fetch_add(1, Relaxed), output.findings.len());
                let Some(share) = shares.clone().nth(number) else { break };
                let Ok(entries) = read(share, &mut output.findings) else { break };
                output.shares.push((number, start..output.findings.len()));
                output.entries += entries;
            }
        });

        let outputs = self.outputs.iter_mut().map(|lock| lock.get_mut().unwrap_or_else(PoisonError::into_inner));
        let mut outputs: Vec<_> = outputs.collect();
        let copy_share = |number| {
            let (output, place) = outputs.iter().find_map(|output| {
                let (_, place) = output.shares.iter().find(|share| share.0 == number)?;
                Some((output, place.clone()))
            })?;
            out.extend(&output.findings[place]);
            Some(())
        };
        let is_whole = (0..shares.len()).try_for_each(copy_share).is_some();
        let mut entries = 0;
        for output in &mut outputs {
            output.findings.clear();
            output.shares.clear();
            entries += std::mem::take(&mut output.entries);
        }
        if is_whole { Ok(entries) } else { Err(Halt::Stopped) }
    }
}
