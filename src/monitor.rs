//! Watching and interrupting long work. The library itself prints nothing.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::error::{Error, Result};

/// What [`Progress::done`] counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// Bytes read or written.
    Bytes,
    /// Edges handled.
    Edges,
    /// Vertices handled.
    Vertices,
    /// Samples drawn.
    Samples,
}

/// The state of long work at one moment.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// A few words for people; not stable.
    pub stage: &'static str,
    /// How much of the stage is done.
    pub done: u64,
    /// The size of the stage, if it is known.
    pub total: Option<u64>,
    /// What `done` and `total` count.
    pub unit: Unit,
    /// The bounds on the matching size so far, lower first, if the work has any.
    pub interval: Option<(u64, u64)>,
}

impl Progress {
    pub(crate) fn new(stage: &'static str, done: u64, total: Option<u64>, unit: Unit) -> Self {
        Self { stage, done, total, unit, interval: None }
    }
}

type Observer = dyn Fn(&Progress) + Send + Sync;

/// Receives progress and can interrupt. Clones share their state; the default watches nothing.
#[derive(Clone, Default)]
pub struct Monitor {
    interrupted: Arc<AtomicBool>,
    observer: Option<Arc<Observer>>,
}

impl Monitor {
    /// A monitor that calls `observer`, from any thread, as work proceeds.
    pub fn new(observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { interrupted: Arc::default(), observer: Some(Arc::new(observer)) }
    }

    /// Asks the work to stop soon. It only stores a flag, so a signal handler may call it.
    pub fn interrupt(&self) {
        self.interrupted.store(true, Relaxed);
    }

    /// The flag behind [`interrupt`](Self::interrupt), for libraries that set one on a signal.
    pub fn interrupt_flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.interrupted)
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupted.load(Relaxed)
    }

    pub(crate) fn report(&self, progress: Progress) {
        if let Some(observer) = &self.observer {
            observer(&progress);
        }
    }

    /// Reports, then fails if interrupted: for work that has no partial result.
    pub(crate) fn checkpoint(&self, progress: Progress) -> Result<()> {
        self.report(progress);
        if self.is_interrupted() { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// A checkpoint now and then, for a loop whose steps are too short for one each.
    #[inline]
    pub(crate) fn step(&self, stage: &'static str, done: u64, total: Option<u64>, unit: Unit) -> Result<()> {
        if done.is_multiple_of(1 << 12) { self.checkpoint(Progress::new(stage, done, total, unit)) } else { Ok(()) }
    }
}

// It holds only a flag and a shared function, so a panic leaves nothing half changed.
impl std::panic::UnwindSafe for Monitor {}
impl std::panic::RefUnwindSafe for Monitor {}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor").field("interrupted", &self.is_interrupted()).finish_non_exhaustive()
    }
}
