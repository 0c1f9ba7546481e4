//! Spilled bytes that are written once and read from start to end.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::Pod;

use super::spill::SpillFile;
use crate::error::Result;
use crate::publish::RandomAccess;
use crate::sys::files::Hint;

/// Space is freed in multiples of this, since a file system frees only whole blocks.
const DISCARD_UNIT: u64 = 64 << 10;
/// Each call that frees space has a price, so a tape is freed in this many steps.
const DISCARD_STEPS: u64 = 8;

/// A part of a spill file. The file is deleted with its last tape.
#[derive(Clone)]
pub(super) struct Tape {
    pub file: Arc<SpillFile>,
    pub bytes: Range<u64>,
}

impl Tape {
    pub fn len(&self) -> u64 {
        self.bytes.end - self.bytes.start
    }

    pub fn disk_bytes(&self) -> u64 {
        self.file.on_disk(self.bytes.clone()).map_or(0, |(_, place)| place.end - place.start)
    }

    pub fn read(&self, buffer_bytes: usize) -> TapeReader {
        let buffer = vec![0; self.len().min(buffer_bytes as u64) as usize];
        TapeReader { unread: self.clone(), buffer, window: 0..0, kept_from: u64::MAX, discard_step: 0 }
    }

    /// Reads for the last time, and frees the disk space along the way.
    pub fn drain(&self, buffer_bytes: usize) -> TapeReader {
        let kept_from = self.bytes.start.next_multiple_of(DISCARD_UNIT);
        TapeReader { kept_from, discard_step: self.len() / DISCARD_STEPS, ..self.read(buffer_bytes) }
    }
}

/// Writes tapes, one after another, to a file of its own.
pub(super) struct TapeWriter {
    written: Tape,
    buffer: Vec<u8>,
}

impl TapeWriter {
    pub fn new(file: Arc<SpillFile>, buffer_bytes: usize) -> Self {
        Self { written: Tape { file, bytes: 0..0 }, buffer: Vec::with_capacity(buffer_bytes) }
    }

    #[inline]
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if bytes.len() > self.buffer.capacity() - self.buffer.len() {
            return self.write_past_buffer(bytes);
        }
        self.buffer.extend_from_slice(bytes);
        Ok(())
    }

    #[inline]
    pub fn write_value<T: Pod>(&mut self, value: T) -> Result<()> {
        self.write(bytemuck::bytes_of(&value))
    }

    /// For a few words, this is quicker than a copy of unknown length.
    #[inline]
    pub fn write_words(&mut self, words: &[u64]) -> Result<()> {
        words.iter().try_for_each(|&word| self.write_value(word))
    }

    /// Returns all that was written since the last cut.
    pub fn cut(&mut self) -> Result<Tape> {
        self.flush()?;
        let tape = self.written.clone();
        self.written.bytes.start = tape.bytes.end;
        Ok(tape)
    }

    /// Always fills the buffer first, because writes of whole pages are the cheapest.
    #[cold]
    fn write_past_buffer(&mut self, mut bytes: &[u8]) -> Result<()> {
        while let Some(piece) = bytes.split_off(..self.buffer.capacity() - self.buffer.len()) {
            self.buffer.extend_from_slice(piece);
            self.flush()?;
        }
        self.buffer.extend_from_slice(bytes);
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        self.written.file.write(self.written.bytes.end, &self.buffer)?;
        self.written.bytes.end += self.buffer.len() as u64;
        self.buffer.clear();
        Ok(())
    }
}

/// Reads a tape in the pieces in which it was written.
pub(super) struct TapeReader {
    unread: Tape,
    buffer: Vec<u8>,
    /// The part of the buffer that has not been taken.
    window: Range<usize>,
    /// Where the disk space that is still to be freed begins.
    kept_from: u64,
    discard_step: u64,
}

impl TapeReader {
    #[inline]
    pub fn remaining(&self) -> u64 {
        self.window.len() as u64 + self.unread.len()
    }

    #[inline]
    pub fn is_done(&self) -> bool {
        self.remaining() == 0
    }

    #[inline]
    pub fn take(&mut self, count: usize) -> Result<&[u8]> {
        if self.window.len() < count {
            self.refill(count)?;
        }
        self.window.start += count;
        Ok(&self.buffer[self.window.start - count..self.window.start])
    }

    #[inline]
    pub fn value<T: Pod>(&mut self) -> Result<T> {
        self.take(size_of::<T>()).map(bytemuck::pod_read_unaligned)
    }

    #[cold]
    fn refill(&mut self, count: usize) -> Result<()> {
        assert!(count as u64 <= self.remaining(), "read past the end of a tape");
        let kept = self.window.len();
        self.buffer.copy_within(self.window.clone(), 0);
        if self.buffer.len() < count {
            self.buffer.reserve_exact(count - self.buffer.len());
            self.buffer.resize(count, 0);
        }
        let fresh = self.unread.len().min((self.buffer.len() - kept) as u64);
        let Tape { file, bytes } = &mut self.unread;
        file.read(bytes.start, &mut self.buffer[kept..kept + fresh as usize])?;
        bytes.start += fresh;
        self.window = 0..kept + fresh as usize;

        file.hint(bytes.start..bytes.end.min(bytes.start + self.buffer.len() as u64), Hint::ReadSoon);
        let spent = bytes.start - bytes.start % DISCARD_UNIT;
        if spent > self.kept_from && (spent - self.kept_from >= self.discard_step || bytes.is_empty()) {
            file.hint(self.kept_from..spent, Hint::Discard);
            self.kept_from = spent;
        }
        Ok(())
    }
}
