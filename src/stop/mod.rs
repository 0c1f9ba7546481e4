//! When a run must end early. Every method, and every wait for a page, asks the run's one [`Stop`].

mod memory;

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use self::memory::MemoryWatch;
use crate::monitor::Monitor;
use crate::named::named;

/// Why a run ended. Its interval is valid in every case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stopped {
    /// The method finished.
    Done,
    /// It had read as much as it was allowed to.
    MaxRead,
    /// Its time was up.
    Timeout,
    /// [`Monitor::interrupt`] was called.
    Interrupt,
    /// Going on might have taken more memory than there was.
    Memory,
}

named!(Stopped { Done: "done", MaxRead: "max-read", Timeout: "timeout", Interrupt: "interrupt", Memory: "memory" });

/// Why a step has no result yet. A local oracle keeps what it learnt on the way, so asking it again resumes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// A page is on its way from the disk.
    Waiting,
    OverBudget,
    Stopped,
}

pub(crate) type Step<T> = Result<T, Halt>;

type Limit<'a> = &'a (dyn Fn() -> bool + Sync);

/// The default never stops.
#[derive(Default)]
pub(crate) struct Stop<'a> {
    pub monitor: Monitor,
    deadline: Option<Instant>,
    out_of_reads: Option<Limit<'a>>,
    reason: OnceLock<Stopped>,
    /// The whole run, if this is the stop of one stage.
    outer: Option<&'a Stop<'a>>,
    memory: Option<MemoryWatch>,
    /// Whether a lack of memory inside this stage ends only the stage.
    is_optional: bool,
}

impl<'a> Stop<'a> {
    /// The time counts from now.
    pub fn new(monitor: &Monitor, timeout: Option<Duration>) -> Self {
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let (monitor, reason) = (monitor.clone(), OnceLock::new());
        Self { monitor, deadline, out_of_reads: None, reason, outer: None, memory: None, is_optional: false }
    }

    fn stage(&'a self) -> Self {
        Self { outer: Some(self), ..Self::new(&self.monitor, None) }
    }

    /// The stop of a stage that also ends at a limit of its own, which is no reason for the run to end.
    pub fn or_at(&'a self, limit: Limit<'a>) -> Self {
        Self { out_of_reads: Some(limit), ..self.stage() }
    }

    /// The stop of a stage that also ends the run once it has taken this `share` of the memory that is left.
    pub fn within_memory(&'a self, share: f64) -> Self {
        Self { memory: MemoryWatch::new(share), ..self.stage() }
    }

    /// The stop of a stage that the run can do without. It may take half of the time that is left.
    pub fn for_half_the_time(&'a self) -> Self {
        let now = Instant::now();
        let deadline = self.whole_run().deadline.map(|deadline| now + deadline.saturating_duration_since(now) / 2);
        Self { deadline, is_optional: true, ..self.stage() }
    }

    /// The bytes that were left when such a stage began.
    pub fn room(&self) -> usize {
        let own = self.memory.as_ref().map(|memory| memory.room as usize);
        own.or_else(|| self.outer.map(Self::room)).unwrap_or(usize::MAX)
    }

    fn whole_run(&self) -> &Self {
        self.outer.filter(|_| !self.is_optional).map_or(self, |outer| outer.whole_run())
    }

    /// Whether the run must end, for any reason. Once true, it stays true.
    pub fn is_due(&self) -> bool {
        if self.memory.as_ref().is_some_and(MemoryWatch::is_short) {
            let _ = self.whole_run().reason.set(Stopped::Memory);
        } else if self.outer.is_some_and(Self::is_due) {
            return true;
        } else if self.monitor.is_interrupted() {
            let _ = self.reason.set(Stopped::Interrupt);
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            let _ = self.reason.set(Stopped::Timeout);
        }
        self.is_out_of_reads()
    }

    /// The part of [`is_due`](Self::is_due) that is cheap enough to ask before every read.
    #[inline]
    pub fn is_out_of_reads(&self) -> bool {
        if self.out_of_reads.is_some_and(|is_out| is_out()) {
            let _ = self.reason.set(Stopped::MaxRead);
        }
        self.outer.is_some_and(Self::is_out_of_reads) || self.reason.get().is_some()
    }

    pub fn reason(&self) -> Stopped {
        self.reason.get().copied().or_else(|| self.outer.map(Self::reason)).unwrap_or(Stopped::Done)
    }
}

// It holds only flags and shared functions, so a panic leaves nothing half changed.
impl std::panic::UnwindSafe for Stop<'_> {}
impl std::panic::RefUnwindSafe for Stop<'_> {}
