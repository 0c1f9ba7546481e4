//! Ctrl-C and SIGTERM. The first asks the work to stop. A later one ends the process, as does an output that then stalls.

use std::io::{self, StdoutLock, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::Monitor;

/// The exit status.
pub const INTERRUPTED: u8 = 130;
const SIGNALS: [i32; 2] = [SIGINT, SIGTERM];

static INTERRUPTIBLE: OnceLock<()> = OnceLock::new();
/// Counts the start and the end of each watched write, so it is odd during one.
static WRITE_EDGES: AtomicU64 = AtomicU64::new(0);

/// Makes every signal that ends the process remove its unfinished files first.
pub fn watch() {
    #[cfg(unix)]
    {
        const STACK_BYTES: usize = 64 << 10;
        // With a handler, passing `ulimit -f` is an ordinary write error.
        let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
        let Ok(signals) = signal_hook::iterator::Signals::new([0; 0]) else { return };
        let handle = signals.handle();
        // Handlers come only once there is a thread to serve them.
        if std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || serve(signals)).is_ok() {
            SIGNALS.into_iter().for_each(|signal| _ = handle.add_signal(signal));
        }
    }
}

/// From now on the first signal only interrupts `monitor`.
pub fn interrupt(monitor: &Monitor) {
    // Without a handler the signal ends the process, which loses nothing that was kept.
    SIGNALS.into_iter().for_each(|signal| _ = signal_hook::flag::register(signal, monitor.interrupt_flag()));
    let _ = INTERRUPTIBLE.set(());
}

#[cfg(unix)]
fn serve(mut signals: signal_hook::iterator::Signals) {
    use std::time::{Duration, Instant};

    /// Signals this close together are one request: `timeout` sends its own to the command and again to its group.
    const ECHO: Duration = Duration::from_secs(1);
    /// After a signal, an output has this long to take each write.
    const STALL: Duration = Duration::from_secs(2);
    const TICK: Duration = Duration::from_millis(20);

    let Some(first) = signals.forever().next() else { return };
    if INTERRUPTIBLE.get().is_none() {
        crate::remove_unfinished_files();
        let _ = signal_hook::low_level::emulate_default_handler(first);
    }
    let asked = Instant::now();
    let (mut seen, mut moved) = (0, asked);
    while (signals.pending().count() == 0 || asked.elapsed() < ECHO) && moved.elapsed() < STALL {
        std::thread::sleep(TICK);
        let edges = WRITE_EDGES.load(Relaxed);
        if edges != seen || edges.is_multiple_of(2) {
            (seen, moved) = (edges, Instant::now());
        }
    }
    crate::remove_unfinished_files();
    signal_hook::low_level::exit(INTERRUPTED.into());
}

/// An output that cannot keep the process from ending after a signal, though no one reads it.
pub struct Watched<W>(pub W);

pub fn stdout() -> Watched<StdoutLock<'static>> {
    Watched(io::stdout().lock())
}

impl<W: Write> Watched<W> {
    fn watch<T>(&mut self, write: impl FnOnce(&mut W) -> T) -> T {
        WRITE_EDGES.fetch_add(1, Relaxed);
        let outcome = write(&mut self.0);
        WRITE_EDGES.fetch_add(1, Relaxed);
        outcome
    }
}

impl<W: Write> Write for Watched<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.watch(|out| out.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.watch(W::flush)
    }
}
