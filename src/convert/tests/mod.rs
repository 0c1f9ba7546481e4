//! The converter as a whole, with budgets far below the least that users can set.

mod failures;
mod reference;
#[cfg(target_os = "linux")]
mod spills;
mod values;

use std::path::Path;
use std::sync::Arc;

use super::budget::MemoryBudget;
use super::job::Job;
use super::workspace::Workspace;
use super::{Conversion, ConvertOptions};
use crate::csr::Kind;
use crate::error::Result;
use crate::input::sink::Batch;
use crate::label::Label;
use crate::monitor::Monitor;
use crate::publish::{Disk, Storage};

pub(super) fn workspace(memory: usize, threads: usize) -> Workspace {
    let budget = MemoryBudget { reading: 0, working: memory, spills: memory / 4, threads };
    Workspace::new(budget, std::env::temp_dir(), Arc::new(Disk), &Monitor::default())
}

/// An input, and how to convert it.
struct Case<'a> {
    kind: Kind,
    edges: Vec<[Label<'a>; 2]>,
    named: Vec<(usize, Label<'a>)>,
    declared: [u64; 2],
    memory: usize,
    /// The memory that keeps spills off the disk.
    spills: usize,
    threads: usize,
}

impl<'a> Case<'a> {
    fn new(kind: Kind, edges: Vec<[Label<'a>; 2]>, memory: usize) -> Self {
        Self { kind, edges, named: Vec::new(), declared: [0; 2], memory, spills: 0, threads: 2 }
    }

    fn convert(&self, output: &Path, options: &ConvertOptions, storage: Arc<dyn Storage>) -> Result<Conversion> {
        let budget = MemoryBudget { reading: 0, working: self.memory, spills: self.spills, threads: self.threads };
        Job::new(output, options, budget, storage)?.run(Some("test"), &mut |sink, _| {
            sink.begin(self.kind)?;
            (0..2).for_each(|side| sink.declare(side, self.declared[side]));
            let mut batch = Batch::default();
            for (index, edges) in self.edges.chunks(50).enumerate() {
                edges.iter().for_each(|&[tail, head]| batch.edge(tail, head));
                sink.push(index % self.threads, &batch)?;
                batch.clear();
            }
            self.named.iter().for_each(|&(side, label)| batch.vertex(side, label));
            sink.push(0, &batch).map(|()| Vec::new())
        })
    }
}
