//! What all the inputs of one graph share while they are read.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::options::{Labels, ReadOptions};
use super::reading::Reading;
use crate::csr::layout::Kind;
use crate::error::{Error, Result};
use crate::input::sink::Sink;
use crate::monitor::{Monitor, Progress, Unit};

/// Large enough to make the hand-over cheap, and small enough to stay in a core's cache.
const LARGEST_CHUNK: usize = 256 << 10;
const SMALLEST_CHUNK: usize = 32 << 10;
/// The shortest lines take four bytes and become edges of sixteen, in a vector that grows by doubling and may be mirrored.
const CHUNKS_PER_WORKER: usize = 16;
/// Covers `xz -9` and `zstd --ultra -22`.
const LEAST_WINDOW: u64 = 128 << 20;
/// Keeps the sum of both sides far from overflow.
const MAX_DECLARED: u64 = 1 << 60;

pub(crate) struct Job<'a> {
    pub options: &'a ReadOptions,
    pub sink: &'a dyn Sink,
    pub monitor: &'a Monitor,
    pub temp_dir: &'a Path,
    pub workers: usize,
    pub chunk_bytes: usize,
    /// The bytes that reading may hold.
    pub memory: u64,
    /// The largest history that a decompressor may keep.
    pub window_bytes: u64,

    kind: OnceLock<Kind>,
    bytes_read: AtomicU64,
    pub bytes_total: Option<u64>,
    /// Those of the input that is being read.
    pub incomplete_rows: AtomicU64,
    /// The inputs before it.
    pub parts_read: AtomicU64,
    /// Set while the list of vertices is read, to the reading of the edges.
    pub edges: Option<&'a Reading>,
}

impl<'a> Job<'a> {
    /// Worker numbers stay below `threads`, and buffers within `memory` bytes. Archives and pipes may be copied to `temp_dir`.
    pub fn new(
        options: &'a ReadOptions,
        threads: usize,
        memory: usize,
        temp_dir: &'a Path,
        monitor: &'a Monitor,
        sink: &'a dyn Sink,
    ) -> Self {
        let workers = threads.min(memory / (CHUNKS_PER_WORKER * SMALLEST_CHUNK)).max(1);
        Self {
            options,
            sink,
            monitor,
            temp_dir,
            workers,
            chunk_bytes: (memory / (CHUNKS_PER_WORKER * workers)).clamp(1, LARGEST_CHUNK),
            memory: memory as u64,
            window_bytes: LEAST_WINDOW.max(memory as u64),

            kind: OnceLock::new(),
            bytes_read: AtomicU64::new(0),
            bytes_total: None,
            incomplete_rows: AtomicU64::new(0),
            parts_read: AtomicU64::new(0),
            edges: None,
        }
    }

    /// Fails unless a decoder may hold a block of `bytes` whole. `what` is the block, and `remedy` how to do without.
    pub fn check_block(&self, what: &str, bytes: u64, remedy: &str) -> Result<(), String> {
        check_block(what, bytes, 0, self.block_bytes(), remedy)
    }

    /// The largest block, such as a Parquet page, that a decoder may hold whole.
    pub fn block_bytes(&self) -> u64 {
        2 * self.window_bytes
    }

    /// Settles the kind of the graph, from the options and from what the input has `stated`.
    pub fn begin(&self, stated: Option<Kind>, reading: &mut Reading) -> Result<Kind> {
        self.check_sure(reading)?;
        let kind = match (self.options.kind, stated) {
            (Some(Kind::Directed | Kind::Undirected), Some(Kind::Bipartite)) => {
                reading.notes.push("the file has two separate sets of vertices, so it was read as bipartite".into());
                Kind::Bipartite
            }
            (asked, stated) => asked.or(stated).or(self.kind.get().copied()).unwrap_or(Kind::Undirected),
        };
        if self.kind.set(kind).is_ok() {
            self.sink.begin(kind)?;
        } else if self.kind.get() != Some(&kind) {
            let problem = "this part and an earlier one disagree on whether the graph has two sides; \
                           pass --bipartite, or convert them apart";
            return Err(reading.error(None, problem));
        }
        reading.kind = Some(kind);
        Ok(kind)
    }

    /// Fails if the `reading` is a guess, and the user wants none.
    pub fn check_sure(&self, reading: &Reading) -> Result<()> {
        let doubt = reading.notes.first().filter(|_| reading.is_guess && self.options.strict);
        doubt.map_or(Ok(()), |doubt| Err(reading.error(None, format!("--strict allows no guess, and {doubt}"))))
    }

    /// How the labels of an input compare.
    pub fn labels(&self, reading: &Reading) -> Labels {
        self.options.labels.unwrap_or(self.edges.unwrap_or(reading).labels)
    }

    /// Whether a row that lacks an endpoint is passed over. It is counted if so.
    pub fn skips_incomplete(&self) -> bool {
        self.incomplete_rows.fetch_add(self.options.skip_incomplete.into(), Relaxed);
        self.options.skip_incomplete
    }

    /// Begins an empty graph if no input had any content.
    pub fn finish(&self) -> Result<()> {
        if self.kind.get().is_some() { Ok(()) } else { self.sink.begin(self.options.kind.unwrap_or(Kind::Undirected)) }
    }

    /// Declares the vertices from 1 to `counts` for the two columns.
    pub fn declare(&self, counts: [u64; 2]) -> Result<(), String> {
        if counts.iter().any(|&count| count > MAX_DECLARED) {
            return Err("more vertices are declared than the limit of 2^60; check this line".into());
        }
        self.sink.declare(0, counts[0]);
        self.sink.declare(usize::from(self.kind.get() == Some(&Kind::Bipartite)), counts[1]);
        Ok(())
    }

    /// Notes that directions are dropped, unless the user chose the kind.
    pub fn note_directed(&self, cause: &str, reading: &mut Reading) {
        if self.options.kind.is_none() && self.kind.get() == Some(&Kind::Undirected) {
            reading.notes.push(format!("{cause}, but was read as undirected; --directed matches tails to heads"));
        }
    }

    pub fn checkpoint(&self) -> Result<()> {
        let done = self.bytes_read.load(Relaxed).min(self.bytes_total.unwrap_or(u64::MAX));
        self.monitor.checkpoint(Progress::new("reading", done, self.bytes_total, Unit::Bytes))
    }

    /// A checkpoint at every so many steps of a loop whose steps are too short for one each.
    #[inline]
    pub fn checkpoint_at(&self, step: u64) -> Result<()> {
        const STEPS: u64 = 1 << 14;
        if step.is_multiple_of(STEPS) { self.checkpoint() } else { Ok(()) }
    }

    /// `source`, counted as progress.
    pub fn metered<R>(&self, source: R) -> Metered<'_, R> {
        Metered { source, count: &self.bytes_read }
    }

    pub fn spill_file(&self) -> Result<File> {
        tempfile::tempfile_in(self.temp_dir).map_err(Error::io(self.temp_dir))
    }

    /// Appends `source` to a spill file and returns its length.
    pub fn spill(&self, mut source: impl Read, mut file: &File, failed: impl Fn(io::Error) -> Error) -> Result<u64> {
        let (mut buffer, mut total) = (Vec::new(), 0);
        loop {
            self.checkpoint()?;
            buffer.clear();
            if source.by_ref().take(LARGEST_CHUNK as u64).read_to_end(&mut buffer).map_err(&failed)? == 0 {
                return Ok(total);
            }
            file.write_all(&buffer).map_err(Error::io(self.temp_dir))?;
            total += buffer.len() as u64;
        }
    }
}

/// Fails if a block of `bytes` is above `limit`, or if the process could not hold it twice and `extra` bytes more. A
/// decoder that fails to allocate aborts.
pub(crate) fn check_block(what: &str, bytes: u64, extra: u64, limit: u64, remedy: &str) -> Result<(), String> {
    let fits = |bytes: u64| usize::try_from(bytes).is_ok_and(|bytes| Vec::<u8>::new().try_reserve(bytes).is_ok());
    if bytes <= limit && fits(2 * bytes + extra) {
        return Ok(());
    }
    let (size, most) = (bytes >> 20, limit >> 20);
    Err(format!(
        "{what} of {size} MiB does not fit in memory (the limit is {most} MiB); {remedy}, or give --memory at least four times that"
    ))
}

pub(crate) struct Metered<'a, R> {
    pub source: R,
    count: &'a AtomicU64,
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.source.read(buffer)?;
        self.count.fetch_add(length as u64, Relaxed);
        Ok(length)
    }
}

impl<R: Seek> Seek for Metered<'_, R> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.source.seek(position)
    }
}
