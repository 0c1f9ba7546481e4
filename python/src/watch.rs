//! Long work without the GIL, while the calling thread shows its progress and waits for Ctrl-C.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use mme::commands::shared::progress::describe;
use mme::{Monitor, Progress};
use pyo3::prelude::*;

use crate::errors::exception;

const TICK: Duration = Duration::from_millis(50);
/// Work on fewer edges than this is over within milliseconds, and a thread would slow it down.
const BRIEF_EDGES: u64 = 200_000;

pub struct Watch {
    pub monitor: Monitor,
    latest: Arc<Mutex<Option<Progress>>>,
    last_shown: Mutex<Instant>,
    /// Takes the text of the progress line.
    show: Option<Py<PyAny>>,
}

/// From the function that shows progress.
impl FromPyObject<'_, '_> for Watch {
    type Error = PyErr;

    fn extract(show: Borrowed<PyAny>) -> PyResult<Self> {
        Ok(Self::new(Some(show.to_owned().unbind())))
    }
}

impl Watch {
    pub fn new(show: Option<Py<PyAny>>) -> Self {
        let latest = Arc::new(Mutex::default());
        let noted = Arc::clone(&latest);
        let monitor = Monitor::new(move |progress| *lock(&noted) = Some(*progress));
        Self { monitor, latest, last_shown: Instant::now().into(), show }
    }

    /// Fails after Ctrl-C. Call it often.
    pub fn tick(&self, py: Python) -> PyResult<()> {
        py.check_signals()?;
        if lock(&self.last_shown).elapsed() < TICK {
            return Ok(());
        }
        *lock(&self.last_shown) = Instant::now();
        let latest = lock(&self.latest).take();
        latest
            .zip(self.show.as_ref())
            .map_or(Ok(()), |(progress, show)| show.call1(py, (describe(&progress),)).map(drop))
    }

    /// Does `work`, whose size is about that many `edges`.
    pub fn run<T: Send>(&self, py: Python, edges: u64, work: impl FnOnce() -> mme::Result<T> + Send) -> PyResult<T> {
        if edges < BRIEF_EDGES { py.detach(work).map_err(exception) } else { self.run_beside(py, work, || Ok(())) }
    }

    /// Does `work` on another thread, and meanwhile `serve` on this one. If that fails, the work is interrupted.
    pub fn run_beside<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce() -> mme::Result<T> + Send,
        serve: impl FnOnce() -> PyResult<()>,
    ) -> PyResult<T> {
        thread::scope(|scope| {
            let (running, ended) = mpsc::channel::<()>();
            let worker = thread::Builder::new().spawn_scoped(scope, move || (work(), running).0)?;
            let ended = Mutex::new(ended);
            let watched = serve().and_then(|()| {
                while py.detach(|| lock(&ended).recv_timeout(TICK)) == Err(RecvTimeoutError::Timeout) {
                    self.tick(py)?;
                }
                Ok(())
            });
            if watched.is_err() {
                self.monitor.interrupt();
            }
            // The worker may need the GIL, for a stream that Python feeds.
            let result = py.detach(|| worker.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            watched.and_then(|()| result.map_err(exception))
        })
    }
}

/// Ignores poison: the panic behind it has reached Python as an exception.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
