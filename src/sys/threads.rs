//! Threads for one long job.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

/// Stacks count against a limit on the data segment.
const STACK_BYTES: usize = 512 << 10;

pub(crate) fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// Runs `job` on every worker at once. One whose thread cannot start has its turn on this thread.
pub(crate) fn in_parallel<W: Send, T: Send, C: FromIterator<T>>(
    workers: impl IntoIterator<Item = W>,
    job: impl Fn(W) -> T + Sync,
) -> C {
    let workers: Vec<_> = workers.into_iter().map(|worker| Mutex::new(Some(worker))).collect();
    let results: Vec<_> = workers.iter().map(|_| Mutex::new(None)).collect();
    run_each(workers.len(), &|index| *lock(&results[index]) = lock(&workers[index]).take().map(&job));
    results.iter().filter_map(|result| lock(result).take()).collect()
}

/// Not generic, so that the code for threads is compiled once.
fn run_each(count: usize, job: &(dyn Fn(usize) + Sync)) {
    thread::scope(|scope| {
        let start = |index| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || job(index)).ok();
        let others: Vec<_> = (1..count).map_while(start).collect();
        (0..count).filter(|&index| index == 0 || index > others.len()).for_each(job);
        others.into_iter().for_each(|other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
    });
}

/// Ignores poison: the panic behind it reaches the caller when its thread is joined.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
