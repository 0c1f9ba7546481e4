//! Buffered text with line numbers: a look at its head, then line by line or chunk by chunk.

use std::fs::File;
use std::io::{ErrorKind, Read, Seek};
use std::ops::Range;

use memchr::{memchr, memchr2};

use crate::error::{Error, Result};
use crate::input::base::job::Job;
use crate::input::base::lines::{count_line_ends, ends_with_gap, first_line, is_blank, whole_lines};
use crate::input::source::stream::{Source, read_error};

/// The longest line that is held whole, in bytes.
pub(crate) const MAX_LINE: usize = 16 << 20;
/// How much detection sees. It is fixed, so that the memory budget cannot change how a file is read.
pub(crate) const HEAD_BYTES: usize = 128 << 10;

pub(crate) struct Text<'a> {
    name: String,
    source: Source<'a>,
    job: &'a Job<'a>,
    buffer: Vec<u8>,
    /// Where the unread part of `buffer` starts.
    start: usize,
    ended: bool,
    /// The number of the line at `start`.
    line: u64,
    /// Whether the last line that was consumed is empty.
    after_gap: bool,
}

/// The next bytes of a text, not yet consumed.
#[derive(Clone, Copy)]
pub(crate) struct Head<'a> {
    pub bytes: &'a [u8],
    /// Whether nothing follows.
    pub is_all: bool,
}

impl<'a> Head<'a> {
    pub fn whole_lines(self) -> &'a [u8] {
        if self.is_all { self.bytes } else { &self.bytes[..whole_lines(self.bytes)] }
    }
}

/// Whole lines, to be parsed by any thread.
#[derive(Default)]
pub(crate) struct Chunk {
    pub bytes: Vec<u8>,
    pub first_line: u64,
    after_gap: bool,
}

impl Chunk {
    /// Whether an empty line comes before the line at `offset`.
    #[inline]
    pub fn follows_gap(&self, offset: usize) -> bool {
        if offset == 0 { self.after_gap } else { ends_with_gap(&self.bytes[..offset]) }
    }

    pub fn line_at(&self, offset: usize) -> u64 {
        self.first_line + count_line_ends(&self.bytes[..offset])
    }
}

impl<'a> Text<'a> {
    pub fn new(name: String, source: Source<'a>, job: &'a Job<'a>) -> Self {
        Self { name, source, job, buffer: Vec::new(), start: 0, ended: false, line: 1, after_gap: false }
    }

    /// The number of the next line.
    pub fn line(&self) -> u64 {
        self.line
    }

    pub fn head(&mut self) -> Result<Head<'_>> {
        self.fill(HEAD_BYTES + 1)?;
        Ok(self.head_of(HEAD_BYTES))
    }

    /// The head, lengthened if need be to hold a whole line.
    pub fn head_with_line(&mut self) -> Result<Head<'_>> {
        let line = self.fill_line()?;
        self.fill(HEAD_BYTES + line + 1)?;
        Ok(self.head_of(HEAD_BYTES + line))
    }

    /// The first line, or as much of it as a line may be long.
    pub fn longest_line(&mut self) -> Result<&[u8]> {
        while !self.holds_line() && self.unread().len() < MAX_LINE {
            self.fill((2 * self.unread().len()).clamp(HEAD_BYTES, MAX_LINE))?;
        }
        Ok(first_line(self.head_of(MAX_LINE).bytes).0)
    }

    /// Drops whole lines from the head.
    pub fn consume(&mut self, bytes: usize) {
        self.line += count_line_ends(&self.unread()[..bytes]);
        self.after_gap = bytes > 0 && ends_with_gap(&self.unread()[..bytes]);
        self.start += bytes;
    }

    pub fn skip_lines(&mut self, count: u64) -> Result<()> {
        for _ in 0..count {
            if self.next_line()?.is_none() {
                break;
            }
        }
        Ok(())
    }

    /// Lets `look` read all that is left, which stays unread. Past the head, that takes a temporary file.
    pub fn look_ahead<T>(&mut self, look: impl FnOnce(Text) -> Result<T>) -> Result<T> {
        let job = self.job;
        if self.head()?.is_all {
            return look(Text::new(self.name.clone(), Box::new(self.unread()), job));
        }
        let mut file = job.spill_file()?;
        let rewind = |file: &mut File| file.rewind().map_err(Error::io(job.temp_dir));
        job.spill(&mut self.source, &file, |error| read_error(&self.name, None, error))?;
        rewind(&mut file)?;
        let found = look(Text::new(self.name.clone(), Box::new(self.unread().chain(&file)), job))?;
        rewind(&mut file)?;
        self.source = Box::new(file);
        Ok(found)
    }

    /// The next line without its end, after its number.
    pub fn next_line(&mut self) -> Result<Option<(u64, &[u8])>> {
        self.find_line(|_| true)
    }

    /// As [`next_line`](Self::next_line), but passes over the lines that are not wanted.
    pub fn find_line(&mut self, is_wanted: impl Fn(&[u8]) -> bool) -> Result<Option<(u64, &[u8])>> {
        loop {
            self.fill_line()?;
            let Some(line) = self.take_line() else { return Ok(None) };
            if is_wanted(&self.buffer[line.clone()]) {
                return Ok(Some((self.line - 1, &self.buffer[line])));
            }
        }
    }

    /// As [`next_line`](Self::next_line), but a long line comes in pieces cut between words. The flag marks the last.
    pub fn next_piece(&mut self) -> Result<Option<(u64, &[u8], bool)>> {
        if !self.holds_line() {
            self.fill(HEAD_BYTES)?;
        }
        if self.holds_line() {
            return Ok(self.take_line().map(|line| (self.line - 1, &self.buffer[line], true)));
        }
        let start = self.start;
        // One byte stays, so that the line is ended even if the text ends here.
        let last_blank = self.unread().iter().rposition(|&byte| is_blank(byte)).filter(|&at| at > 0);
        self.start += last_blank.unwrap_or(self.unread().len() - 1);
        Ok(Some((self.line, &self.buffer[start..self.start], false)))
    }

    /// Fills some of `buffer` from the rest of the current line, and returns how much; 0 at the end.
    pub fn read_in_line(&mut self, buffer: &mut [u8]) -> Result<usize> {
        if self.unread().is_empty() {
            self.fill(HEAD_BYTES)?;
        }
        let available = &self.unread()[..self.unread().len().min(buffer.len())];
        let line_end = memchr(b'\n', available);
        let length = line_end.map_or(available.len(), |end| end + 1);
        buffer[..length].copy_from_slice(&available[..length]);
        self.start += length;
        self.line += u64::from(line_end.is_some());
        Ok(length)
    }

    /// Moves the next lines into `chunk`; false at the end. Given whole lines, `whole_rows` says how many bytes of them
    /// do not depend on what follows.
    pub fn next_chunk(&mut self, chunk: &mut Chunk, whole_rows: &dyn Fn(&[u8]) -> usize) -> Result<bool> {
        let length = self.fill_until(self.job.chunk_bytes, |bytes| whole_rows(&bytes[..whole_lines(bytes)]))?;
        chunk.bytes.clear();
        chunk.bytes.shrink_to(self.job.chunk_bytes);
        chunk.bytes.reserve_exact(length);
        chunk.bytes.extend_from_slice(&self.unread()[..length]);
        (chunk.first_line, chunk.after_gap) = (self.line, self.after_gap);
        self.consume(length);
        Ok(length > 0)
    }

    pub fn is_one_chunk(&self) -> bool {
        self.ended && self.unread().len() <= self.job.chunk_bytes
    }

    fn unread(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    fn head_of(&self, length: usize) -> Head<'_> {
        let unread = self.unread();
        Head { bytes: &unread[..length.min(unread.len())], is_all: unread.len() <= length }
    }

    fn holds_line(&self) -> bool {
        self.ended || whole_first_line(self.unread()) > 0
    }

    fn take_line(&mut self) -> Option<Range<usize>> {
        let (line, next) = first_line(self.unread());
        let line = self.start..self.start + line.len();
        self.start += next;
        self.line += u64::from(next > 0);
        (next > 0).then_some(line)
    }

    /// Buffers the next line and returns its length.
    fn fill_line(&mut self) -> Result<usize> {
        match whole_first_line(self.unread()) {
            0 => self.fill_until(HEAD_BYTES, whole_first_line).map(|_| first_line(self.unread()).1),
            length => Ok(length),
        }
    }

    /// Buffers more and more until `usable` finds some bytes, and returns their count; at the end, all that is left.
    fn fill_until(&mut self, mut wanted: usize, usable: impl Fn(&[u8]) -> usize) -> Result<usize> {
        loop {
            self.fill(wanted + 1)?;
            let head = self.head_of(wanted);
            let length = if head.is_all { head.bytes.len() } else { usable(head.bytes) };
            if length > 0 || head.is_all {
                return Ok(length);
            }
            if wanted > MAX_LINE {
                let problem = format!(
                    "the line is longer than the limit of {} MiB, or opens a quote that is never closed; \
                     check that this is an edge list, or pass --format",
                    MAX_LINE >> 20
                );
                return Err(Error::Input { file: self.name.clone(), line: Some(self.line), problem });
            }
            wanted = (2 * wanted).min(MAX_LINE + 2);
        }
    }

    /// Buffers `wanted` unread bytes, or all that is left.
    fn fill(&mut self, wanted: usize) -> Result<()> {
        if self.ended || self.unread().len() >= wanted {
            return Ok(());
        }
        self.job.checkpoint()?;
        self.buffer.drain(..std::mem::take(&mut self.start));
        let mut filled = self.buffer.len();
        self.buffer.reserve_exact(wanted - filled);
        self.buffer.resize(wanted, 0);
        while filled < wanted && !self.ended {
            match self.source.read(&mut self.buffer[filled..]) {
                Ok(0) => self.ended = true,
                Ok(length) => filled += length,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => {
                    let line = self.line + count_line_ends(&self.buffer[..filled]);
                    return Err(read_error(&self.name, Some(line), error));
                }
            }
        }
        self.buffer.truncate(filled);
        Ok(())
    }
}

/// The length of the first line with its end, or 0 if more bytes could lengthen it.
fn whole_first_line(bytes: &[u8]) -> usize {
    match memchr2(b'\n', b'\r', bytes).map(|end| (end, &bytes[end..])) {
        None | Some((_, b"\r")) => 0,
        Some((end, [b'\r', b'\n', ..])) => end + 2,
        Some((end, _)) => end + 1,
    }
}
