//! Requests that run on threads of their own, for callers that are not asynchronous.

use std::io::ErrorKind;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use tokio::runtime::{Builder, Runtime};

use super::room::Room;
use crate::csr::source::Missing;
use crate::error::{Error, Result};
use crate::location::Url;
use crate::stop::Stop;
use crate::sys::lock;

/// Enough to keep a fast network busy, encryption included.
const THREADS: usize = 2;
const STACK_BYTES: usize = 1 << 20;
/// How soon a waiting thread notices Ctrl-C or a timeout.
const TICK: Duration = Duration::from_millis(25);

#[derive(Debug)]
pub(super) struct Background {
    /// `None` only while it is dropped.
    runtime: Option<Runtime>,
    /// A forked process has none of the threads.
    process: u32,
    pub room: Room,
}

impl Background {
    pub fn new(url: Url) -> Result<Self> {
        let (room, mut builder) = (Room::now(url)?, Builder::new_multi_thread());
        builder.worker_threads(THREADS).max_blocking_threads(room.lookups()).thread_stack_size(STACK_BYTES);
        let runtime = builder.enable_all().build().map_err(Error::io(&url.shown()))?;
        Ok(Self { runtime: Some(runtime), process: std::process::id(), room })
    }

    pub fn start<T: Send + 'static>(
        &self,
        work: impl Future<Output = Result<T, Missing>> + Send + 'static,
    ) -> Pending<T> {
        let shared = Arc::new(Shared { outcome: Mutex::new(None), ended: Condvar::new() });
        let ending = Ending(Arc::clone(&shared));
        if self.process != std::process::id() {
            let problem = "this graph was opened before the process forked; open it again in this process";
            *lock(&shared.outcome) = Some(Err(Missing::Failed(ErrorKind::Other, problem.into())));
        } else if let Some(runtime) = &self.runtime {
            // A task is over-aligned, and glibc cannot use the hole that it leaves for the next one. So it must be small.
            let work = Box::pin(work);
            runtime.spawn(async move {
                let (ending, outcome) = (ending, work.await);
                *lock(&ending.0.outcome) = Some(outcome);
            });
        }
        Pending(shared)
    }
}

impl Drop for Background {
    /// Does not wait for requests that hang.
    fn drop(&mut self) {
        let end = if self.process == std::process::id() { Runtime::shutdown_background } else { std::mem::forget };
        self.runtime.take().into_iter().for_each(end);
    }
}

#[derive(Debug)]
struct Shared<T> {
    outcome: Mutex<Option<Result<T, Missing>>>,
    ended: Condvar,
}

/// Wakes the waiters however the work ends, a panic included.
struct Ending<T>(Arc<Shared<T>>);

impl<T> Drop for Ending<T> {
    fn drop(&mut self) {
        let broken =
            || Err(Missing::Failed(ErrorKind::Other, "a request could not be made; check the settings".into()));
        lock(&self.0.outcome).get_or_insert_with(broken);
        self.0.ended.notify_all();
    }
}

/// The outcome of some work, now or later. Any number of threads may wait for it.
#[derive(Clone, Debug)]
pub(super) struct Pending<T>(Arc<Shared<T>>);

impl<T: Clone> Pending<T> {
    pub fn outcome(&self) -> Option<Result<T, Missing>> {
        lock(&self.0.outcome).clone()
    }

    pub fn wait(&self, stop: &Stop) -> Result<T, Missing> {
        let mut outcome = lock(&self.0.outcome);
        while outcome.is_none() && !stop.is_due() {
            outcome = self.0.ended.wait_timeout(outcome, TICK).unwrap_or_else(PoisonError::into_inner).0;
        }
        outcome.clone().unwrap_or(Err(Missing::Stopped))
    }
}
