//! Keeping many reads in flight from one thread.
//!
//! A task that needs a page requests it and steps aside. By its next turn the page has usually arrived. The order of
//! turns depends only on the graph and the seed, never on timing, so results are reproducible.

use std::iter::Fuse;

use crate::stop::{Halt, Step};

/// Tasks in progress at once; enough to fill the queue of a disk, and to hide the delay of a network.
pub(super) const WINDOW: usize = 256;

/// Tasks that take turns.
pub(super) struct Pipeline<I: Iterator> {
    fresh: Fuse<I>,
    waiting: Vec<I::Item>,
}

impl<I: Iterator> Pipeline<I> {
    pub fn new(tasks: impl IntoIterator<IntoIter = I>) -> Self {
        Self { fresh: tasks.into_iter().fuse(), waiting: Vec::new() }
    }

    /// Calls `advance` on each task in progress, and starts more as there is room. It halts with `Waiting` if any task
    /// does, so a pipeline can be a task of another. Any other halt ends the whole run.
    pub fn turn(&mut self, mut advance: impl FnMut(&mut I::Item) -> Step<()>) -> Step<()> {
        let Self { fresh, waiting } = self;
        let mut earlier = std::mem::take(waiting).into_iter();
        while let Some(mut task) = earlier.next().or_else(|| (waiting.len() < WINDOW).then(|| fresh.next()).flatten()) {
            match advance(&mut task) {
                Err(Halt::Waiting) => waiting.push(task),
                outcome => outcome?,
            }
        }
        if waiting.is_empty() { Ok(()) } else { Err(Halt::Waiting) }
    }
}

/// Calls `advance` on each task until it no longer halts with `Waiting`, and `end_turn` after each turn.
pub(super) fn interleave<T>(
    mut end_turn: impl FnMut(),
    tasks: impl IntoIterator<Item = T>,
    mut advance: impl FnMut(&mut T) -> Step<()>,
) -> Step<()> {
    let mut pipeline = Pipeline::new(tasks);
    loop {
        let outcome = pipeline.turn(&mut advance);
        end_turn();
        if outcome != Err(Halt::Waiting) {
            return outcome;
        }
    }
}
