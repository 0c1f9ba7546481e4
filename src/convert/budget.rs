//! From the options to the memory and threads that a conversion uses.

use crate::error::{Error, Result};

const MIB: u64 = 1 << 20;
const LEAST_MEMORY: u64 = 8 * MIB;
const LEAST_READING_MEMORY: u64 = 4 * MIB;
/// Where the system does not tell what is available.
const FALLBACK_MEMORY: u64 = 1024 * MIB;
/// A thread with less would make runs too short to be of use.
const MEMORY_PER_THREAD: u64 = 8 * MIB;
/// Each thread keeps a few spill files open, and some systems allow a process only 256.
const MOST_THREADS: usize = 32;
/// Spills get a quarter of the memory above this, which the stages would hardly miss. More than the most gains nothing,
/// since a graph that needs it is bound by the disk.
const SPILL_MEMORY_FROM: u64 = 64 * MIB;
const MOST_SPILL_MEMORY: u64 = 1024 * MIB;
/// The stages hold a tiny graph whole in so many times the bytes of its edges, and buffers any smaller would only be slow.
const TINY_GRAPH_FACTOR: usize = 6;
const LEAST_WORKING_BYTES: usize = 32 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct MemoryBudget {
    /// Bytes for parsing the input.
    pub reading: usize,
    /// Bytes for the stage that is running.
    pub working: usize,
    /// Bytes that keep spills off the disk.
    pub spills: usize,
    pub threads: usize,
}

impl MemoryBudget {
    /// `available` is what the process may still allocate. A budget is a ceiling, so one above that is lowered.
    pub fn new(memory: Option<u64>, threads: Option<usize>, available: Option<u64>) -> Result<Self> {
        if let Some(memory) = memory.filter(|&memory| memory < LEAST_MEMORY) {
            return Err(Error::Options(format!(
                "--memory must be at least {}MiB, which is {LEAST_MEMORY} bytes, but it is {memory}; M and MB are decimal \
                 millions, and MiB is 1024 × 1024",
                LEAST_MEMORY / MIB
            )));
        }
        if threads == Some(0) {
            return Err(Error::Options("--threads must be at least 1".into()));
        }
        // The rest is for stacks, decompressors and the allocator.
        let ceiling = available.map_or(isize::MAX as u64, |available| available / 4 * 3);
        if ceiling < LEAST_MEMORY {
            return Err(Error::out_of_memory(format!(
                "too little memory: a conversion needs {} MiB free; raise this process's limit",
                (LEAST_MEMORY / MIB * 4).div_ceil(3)
            )));
        }
        let default = available.map_or(FALLBACK_MEMORY, |available| available / 4);
        let memory = memory.unwrap_or(default).clamp(LEAST_MEMORY, ceiling);
        let reading = (memory / 8).max(LEAST_READING_MEMORY);
        let threads =
            threads.unwrap_or_else(crate::sys::cores).min(MOST_THREADS).min((memory / MEMORY_PER_THREAD) as usize);
        let spills = ((memory - reading).saturating_sub(SPILL_MEMORY_FROM) / 4).min(MOST_SPILL_MEMORY);
        let [reading, working, spills] = [reading, memory - reading - spills, spills].map(|bytes| bytes as usize);
        Ok(Self { reading, working, spills, threads })
    }

    /// For edges that take so few `bytes` that the least budget holds them with all their spills.
    pub fn for_tiny_graph(bytes: usize) -> Self {
        let working = LEAST_WORKING_BYTES.max(TINY_GRAPH_FACTOR * bytes);
        Self { reading: 0, working, spills: LEAST_MEMORY as usize - working, threads: 1 }
    }
}

#[test]
fn the_budget_stays_inside_what_is_available() {
    let plan = |memory: Option<u64>, available: u64| {
        let budget = MemoryBudget::new(memory.map(|memory| memory * MIB), Some(1000), Some(available * MIB))?;
        Ok(((budget.reading + budget.working + budget.spills) as u64 / MIB, budget.threads))
    };
    assert!(matches!(plan(None, 4096), Ok((1024, 32))));
    assert!(matches!(plan(None, 16), Ok((8, 1))));
    assert!(matches!(plan(Some(32), 4096), Ok((32, 4))));
    assert!(matches!(plan(Some(4096), 128), Ok((96, 12))));
    assert!(matches!(plan(Some(7), 4096), Err(Error::Options(_))));
    assert!(matches!(plan(None, 8), Err(Error::Refused(_))));
}
