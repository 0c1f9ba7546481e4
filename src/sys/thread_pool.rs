//! Threads that help with many short jobs, each of which borrows from its caller.
//!
//! Scoped threads do the same for one job, but starting one takes as long as such a job does.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};
use std::sync::{Arc, Mutex, TryLockError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::lock;

/// A thread stays awake for about the longest pause between two jobs, since waking it would delay the next.
const WAKEFUL: Duration = Duration::from_millis(3);
/// Jobs do not recurse, and stacks count against a limit on data.
const STACK_BYTES: usize = 256 << 10;

/// Receives the number of the thread that runs it, which is 0 for the caller.
type Job<'a> = &'a (dyn Fn(usize) + Sync);

#[derive(Default)]
struct JobSlot {
    /// Locked by the helper for as long as it runs the job.
    job: Mutex<Option<Job<'static>>>,
    jobs_posted: AtomicU64,
    is_closed: AtomicBool,
}

pub(crate) struct ThreadPool {
    helpers: Vec<(Arc<JobSlot>, JoinHandle<()>)>,
}

impl ThreadPool {
    /// Up to `threads` threads, the caller included: fewer if the system refuses some.
    pub fn new(threads: usize) -> Self {
        let spawn = |number| {
            let slot = Arc::<JobSlot>::default();
            let own_slot = Arc::clone(&slot);
            let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || own_slot.serve(number));
            Some((slot, thread.ok()?))
        };
        Self { helpers: (1..threads).map_while(spawn).collect() }
    }

    pub fn threads(&self) -> usize {
        1 + self.helpers.len()
    }

    /// Runs `job` on this thread, and on each helper that gets to it before it ends here. Returns when all are done.
    /// So the job should take its work from a shared supply, and a busy machine then costs little.
    pub fn run(&mut self, job: Job) {
        let posted = PostedJob(self);
        // SAFETY: a helper uses the job only while it holds the lock of its slot. Dropping `posted`, which a panic does
        // too, takes each lock and clears the slot. So no use outlives this call.
        let unbounded = unsafe { std::mem::transmute::<Job<'_>, Job<'static>>(job) };
        for (slot, helper) in &self.helpers {
            slot.set_job(Some(unbounded));
            slot.jobs_posted.fetch_add(1, SeqCst);
            helper.thread().unpark();
        }
        job(0);
        drop(posted);
        assert!(self.helpers.iter().all(|(slot, _)| !slot.job.is_poisoned()), "a helper thread panicked");
    }
}

impl Drop for ThreadPool {
    fn drop(&mut self) {
        for (slot, helper) in self.helpers.drain(..) {
            slot.is_closed.store(true, SeqCst);
            helper.thread().unpark();
            // `run` has passed on any panic.
            let _ = helper.join();
        }
    }
}

struct PostedJob<'a>(&'a ThreadPool);

impl Drop for PostedJob<'_> {
    fn drop(&mut self) {
        self.0.helpers.iter().for_each(|(slot, _)| slot.set_job(None));
    }
}

impl JobSlot {
    fn set_job(&self, job: Option<Job<'static>>) {
        stay_awake_until(|| !matches!(self.job.try_lock(), Err(TryLockError::WouldBlock)));
        *lock(&self.job) = job;
    }

    fn serve(&self, number: usize) {
        let mut jobs_seen = 0;
        while !self.is_closed.load(SeqCst) {
            if !stay_awake_until(|| self.jobs_posted.load(SeqCst) > jobs_seen || self.is_closed.load(SeqCst)) {
                thread::park();
                continue;
            }
            jobs_seen = self.jobs_posted.load(SeqCst);
            let slot = lock(&self.job);
            if let Some(job) = *slot {
                job(number);
            }
        }
    }
}

/// Whether `condition` came true in time. Meanwhile any other thread may have the processor.
fn stay_awake_until(condition: impl Fn() -> bool) -> bool {
    let start = Instant::now();
    while !condition() {
        if start.elapsed() > WAKEFUL {
            return false;
        }
        thread::yield_now();
    }
    true
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn every_thread_joins_each_job_and_none_outlasts_it() {
        let mut pool = ThreadPool::new(3);
        for pause in [Duration::ZERO, 4 * WAKEFUL, Duration::ZERO] {
            thread::sleep(pause);
            let (all_in, finished) = (Barrier::new(3), Mutex::new(Vec::new()));
            pool.run(&|number| {
                all_in.wait();
                thread::sleep(2 * WAKEFUL * number as u32);
                finished.lock().unwrap().push(number);
            });
            let mut finished = finished.into_inner().unwrap();
            finished.sort_unstable();
            assert_eq!(finished, [0, 1, 2]);
        }
    }

    #[test]
    #[should_panic(expected = "a helper thread panicked")]
    fn a_helper_s_panic_reaches_the_caller() {
        let all_in = Barrier::new(2);
        ThreadPool::new(2).run(&|number| {
            all_in.wait();
            assert_eq!(number, 0);
        });
    }
}
