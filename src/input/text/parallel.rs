//! Parsing chunks on several threads.
//!
//! Each worker in turn reads a chunk under a lock and then parses it while the next one reads, so decompression overlaps
//! with parsing and the bytes stay in the cache of one core.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::buffer::{Chunk, Text};
use crate::error::{Error, Result};
use crate::input::base::emitter::Emitter;
use crate::input::base::job::Job;
use crate::sys::{in_parallel, lock};

/// A format whose rows can be parsed without the ones before.
pub(crate) trait Rows: Sync {
    /// How many bytes of these whole lines are whole rows.
    fn whole_rows(&self, lines: &[u8]) -> usize {
        lines.len()
    }

    /// Emits the edges of `chunk` and returns how many rows held one.
    fn parse(&self, chunk: &Chunk, out: &mut Emitter) -> Result<u64>;
}

#[derive(Default)]
pub(crate) struct Parsed {
    pub rows: u64,
    pub first_edge: Option<[String; 2]>,
}

/// What one worker met, each with the first line of its chunk.
#[derive(Default)]
struct Share {
    rows: u64,
    first_edge: Option<(u64, [String; 2])>,
    failure: Option<(u64, Error)>,
}

/// Parses the rest of `text`. Chunks are taken in order and always finished, so the error is that of the first bad line.
pub(crate) fn parse(text: Text, job: &Job, mirrored: bool, format: &dyn Rows) -> Result<Parsed> {
    let workers = if text.is_one_chunk() { 1 } else { job.workers };
    let (text, stop) = (Mutex::new(text), AtomicBool::new(false));
    let work = |worker: usize| {
        let (mut share, mut chunk, mut out) = (Share::default(), Chunk::default(), Emitter::new(job, worker, mirrored));
        let mut step = || {
            let mut text = lock(&text);
            chunk.first_line = text.line();
            let mut next = || text.next_chunk(&mut chunk, &|lines| format.whole_rows(lines));
            if stop.load(Relaxed) || !next().inspect_err(|_| stop.store(true, Relaxed))? {
                return Ok(false);
            }
            drop(text);
            share.rows += format.parse(&chunk, &mut out)?;
            let first_edge = out.finish()?.map(|edge| (chunk.first_line, edge));
            share.first_edge = share.first_edge.take().or(first_edge);
            Ok(true)
        };
        let failure = std::iter::repeat_with(&mut step).find(|more| !matches!(more, Ok(true))).and_then(Result::err);
        stop.store(true, Relaxed);
        Share { failure: failure.map(|error| (chunk.first_line, error)), ..share }
    };
    let mut shares: Vec<Share> = in_parallel(0..workers, work);
    if let Some((_, error)) = shares.iter_mut().filter_map(|share| share.failure.take()).min_by_key(|&(line, _)| line) {
        return Err(error);
    }
    let rows = shares.iter().map(|share| share.rows).sum();
    Ok(Parsed { rows, first_edge: shares.into_iter().filter_map(|share| share.first_edge).min().map(|(_, edge)| edge) })
}
