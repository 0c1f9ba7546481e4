//! One conversion, from its checks to its published file.

use std::path::Path;
use std::sync::Arc;

use super::budget::MemoryBudget;
use super::draft::{Draft, Feed};
use super::target::Target;
use super::workspace::Workspace;
use super::{Conversion, ConvertOptions};
use crate::error::{Error, Result};
use crate::publish::{RandomAccess, Storage};

/// Only very wide rows, or very many duplicates, make a graph file smaller than its input by more than this factor.
const MOST_LIKELY_SHRINKAGE: u64 = 16;

pub(super) struct Job<'a> {
    space: Workspace,
    target: Target,
    options: &'a ConvertOptions,
}

impl<'a> Job<'a> {
    /// Checks the output and the folder for spills.
    pub fn new(
        output: &Path,
        options: &'a ConvertOptions,
        budget: MemoryBudget,
        storage: Arc<dyn Storage>,
    ) -> Result<Self> {
        let target = Target::create(output, options.force, Arc::clone(&storage))?;
        let temp_dir = options.temp_dir.clone().unwrap_or_else(|| target.folder().to_owned());
        let space = Workspace::new(budget, temp_dir, storage, &options.monitor);
        // A disk that is already full says so now.
        space.spills.file()?.write(0, &[0])?;
        target.file.write(0, &[0])?;
        Ok(Self { space, target, options })
    }

    /// Fails if the output or the spills would hardly fit. Their true sizes are known only after reading.
    pub fn check_likely_room(&self, input_bytes: u64) -> Result<()> {
        for folder in [self.target.folder(), &self.space.spills.folder] {
            let free = self.space.spills.storage.free_bytes(folder).unwrap_or(u64::MAX);
            if free < input_bytes / MOST_LIKELY_SHRINKAGE {
                let remedy = "make room, use another disk for the output and --temp-dir, or pass --force to try anyway";
                let problem = format!("{free} bytes are free, for an input of {input_bytes}; {remedy}");
                return Err(Error::out_of_space(folder, &problem));
            }
        }
        Ok(())
    }

    /// Converts what `feed` pushes, as [`Draft::new`] takes it.
    pub fn run(self, source: Option<&str>, feed: Feed) -> Result<Conversion> {
        let Self { space, target, options } = self;
        let draft = Draft::new(&space, options, source, feed)?;
        // Spills give their space back as they are read, but only to their own disk.
        let is_shared = space.spills.storage.shares_space(&space.spills.folder, target.folder());
        target.check_room(draft.conversion.bytes, if is_shared { draft.spilled_bytes() } else { 0 })?;
        target.file.set_len(draft.conversion.bytes)?;
        let conversion = draft.write(&space, &target.file)?;
        target.file.sync()?;
        if space.monitor.is_interrupted() { Err(Error::Interrupted) } else { target.commit().map(|()| conversion) }
    }
}
