//! Passing edges from a caller's one thread to the converter's workers.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, SyncSender, TrySendError};
use std::sync::{Mutex, OnceLock};
use std::thread;

use super::draft::Feed;
use super::workspace::Workspace;
use crate::csr::layout::Kind;
use crate::error::{Error, Result};
use crate::input::sink::{Batch, Sink};
use crate::sys::{in_parallel, lock};

/// Enough to keep the workers busy while the caller fills the next.
const BATCHES_ON_THE_WAY: usize = 4;
/// Edges that take no more are converted sooner than a thread could start, or the system be asked about its memory.
const TINY_BYTES: usize = 200 << 10;

/// What the caller has said apart from its batches.
#[derive(Default)]
struct Notice {
    kind: OnceLock<Kind>,
    declared: [AtomicU64; 2],
    bytes: AtomicUsize,
    is_complete: AtomicBool,
}

struct Sender<'a> {
    notice: &'a Notice,
    batches: SyncSender<Batch>,
    /// Starts the receiver's thread, unless it has been.
    start: &'a (dyn Fn() -> Result<()> + Sync),
}

impl Sink for Sender<'_> {
    fn begin(&self, kind: Kind) -> Result<()> {
        let problem = "the parts of one graph disagree on its kind; name the kind";
        if *self.notice.kind.get_or_init(|| kind) == kind { Ok(()) } else { Err(Error::Options(problem.into())) }
    }

    fn declare(&self, side: usize, count: u64) {
        self.notice.declared[side].fetch_max(count, Relaxed);
    }

    fn push(&self, _: usize, batch: &Batch) -> Result<()> {
        let is_tiny = self.notice.bytes.fetch_add(batch.bytes(), Relaxed) + batch.bytes() <= TINY_BYTES;
        let batch = match self.batches.try_send(batch.clone()) {
            Ok(()) => return if is_tiny { Ok(()) } else { (self.start)() },
            Err(TrySendError::Full(batch) | TrySendError::Disconnected(batch)) => batch,
        };
        // The receiver has gone only if it has failed, and then its own error is the one that counts.
        (self.start)().and_then(|()| self.batches.send(batch).map_err(|_| Error::Interrupted))
    }
}

/// Hands everything to `sink`, on all threads. Fails unless the caller has come to its end.
fn drain(
    notice: &Notice,
    batches: impl Iterator<Item = Batch> + Send,
    sink: &dyn Sink,
    space: &Workspace,
) -> Result<()> {
    // It starts only once there is a batch, or an end.
    sink.begin(notice.kind.get().copied().unwrap_or(Kind::Undirected))?;
    let queue = Mutex::new(Some(batches));
    in_parallel::<_, _, Result<()>>(0..space.threads, |worker| {
        let mut own_share = std::iter::from_fn(|| lock(&queue).as_mut()?.next());
        own_share.try_for_each(|batch| sink.push(worker, &batch)).inspect_err(|_| *lock(&queue) = None)
    })?;
    (0..2).for_each(|side| sink.declare(side, notice.declared[side].load(Relaxed)));
    if notice.is_complete.load(Relaxed) { Ok(()) } else { Err(Error::Interrupted) }
}

/// Runs `produce` on this thread, so that it need not be `Send`, and `consume` on another. A tiny graph is consumed on this
/// one afterwards, and then `consume` is told its bytes.
pub(super) fn relay<P, C: Send>(
    produce: impl FnOnce(&dyn Sink) -> Result<P>,
    consume: impl Fn(Option<usize>, Feed) -> Result<C> + Sync,
) -> Result<(P, C)> {
    let (notice, (batches, receiver)) = (&Notice::default(), mpsc::sync_channel(BATCHES_ON_THE_WAY));
    let consume = &|tiny_bytes, batches: mpsc::Receiver<Batch>| {
        let mut batches = Some(batches);
        consume(tiny_bytes, &mut |sink, space| {
            drain(notice, batches.take().into_iter().flatten(), sink, space).map(|()| Vec::new())
        })
    };
    thread::scope(|scope| {
        let (receiver, consumer) = (Mutex::new(Some(receiver)), OnceLock::new());
        let start = || {
            let Some(receiver) = lock(&receiver).take() else { return Ok(()) };
            let thread = thread::Builder::new().spawn_scoped(scope, move || consume(None, receiver));
            _ = consumer.set(thread.map_err(|error| Error::Refused(format!("cannot start a thread: {error}")))?);
            Ok(())
        };
        let sender = Sender { notice, batches, start: &start };
        let produced = produce(&sender);
        notice.is_complete.store(produced.is_ok(), Relaxed);
        drop(sender);
        let consumed = match (lock(&receiver).take(), consumer.into_inner()) {
            (Some(receiver), _) => consume(Some(notice.bytes.load(Relaxed)), receiver),
            (_, Some(thread)) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            (None, None) => Err(Error::Interrupted),
        };
        match (produced, consumed) {
            (Err(Error::Interrupted), Err(error)) | (Err(error), _) | (_, Err(error)) => Err(error),
            (Ok(produced), Ok(consumed)) => Ok((produced, consumed)),
        }
    })
}
