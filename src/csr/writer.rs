//! Writing a graph file whose counts are known, with its checksums.

use std::sync::Mutex;

use crc32fast::Hasher;
use zerocopy::IntoBytes;

use super::layout::{DegreeRow, Header, SEAL, Section, sealed_page};
use crate::error::Result;
use crate::monitor::{Monitor, Progress, Unit};
use crate::page::PAGE;
use crate::publish::RandomAccess;
use crate::sys::files::Hint;
use crate::sys::lock;

/// The disk is put to work in steps of this size, so that little is left for the final sync.
const WRITE_BACK_BYTES: u64 = 8 << 20;
const READ_BACK_BYTES: u64 = 1 << 17;

/// Fills a graph file in any order. What comes in the order of the file is checksummed at once, and the rest is read back.
pub(crate) struct Writer<'a> {
    file: &'a dyn RandomAccess,
    header: Header,
    /// The offset before which all is checksummed, and the CRC of its page so far.
    settled: Mutex<(u64, Hasher, Checksums)>,
}

impl<'a> Writer<'a> {
    pub fn new(file: &'a dyn RandomAccess, header: Header, rows: &[DegreeRow]) -> Result<Self> {
        let (start, mut table) = (header.start(Section::Degrees), rows.as_bytes().to_vec());
        let writer = Self { file, header, settled: (start, Hasher::new(), Checksums::new(header)).into() };
        table.resize(table.len().next_multiple_of(PAGE), 0);
        writer.write(start, &table).map(|()| writer)
    }

    /// Completes the checksums, and writes the header. The file must have its whole length.
    pub fn finish(self, monitor: &Monitor) -> Result<()> {
        let (mut offset, end) = (lock(&self.settled).0, self.header.start(Section::Checksums));
        let mut buffer = vec![0; (end - offset).min(READ_BACK_BYTES) as usize];
        while offset < end {
            let bytes = &mut buffer[..(end - offset).min(READ_BACK_BYTES) as usize];
            self.file.read(offset, bytes)?;
            self.settle(offset, bytes)?;
            offset += bytes.len() as u64;
            monitor.checkpoint(Progress::new("saving", offset, Some(end), Unit::Bytes))?;
        }
        lock(&self.settled).2.finish(&mut |offset, page| self.file.write(offset, page))
    }

    /// Checksums `bytes`, if they are the next.
    fn settle(&self, offset: u64, mut bytes: &[u8]) -> Result<()> {
        let (settled, page, checksums) = &mut *lock(&self.settled);
        if offset != *settled {
            return Ok(());
        }
        let whole_steps = |offset| offset - offset % WRITE_BACK_BYTES;
        self.file.hint(whole_steps(offset)..whole_steps(offset + bytes.len() as u64), Hint::WriteBack);
        while let Some(piece) = bytes.split_off(..PAGE - *settled as usize % PAGE) {
            page.update(piece);
            *settled += piece.len() as u64;
            checksums.push(std::mem::take(page).finalize(), &mut |offset, page| self.file.write(offset, page))?;
        }
        page.update(bytes);
        *settled += bytes.len() as u64;
        Ok(())
    }
}

impl RandomAccess for Writer<'_> {
    fn write(&self, offset: u64, bytes: &[u8]) -> Result<()> {
        self.file.write(offset, bytes).and_then(|()| self.settle(offset, bytes))
    }

    fn read(&self, offset: u64, bytes: &mut [u8]) -> Result<()> {
        self.file.read(offset, bytes)
    }
}

/// Takes a page of the file, after its offset.
type Put<'a> = &'a mut dyn FnMut(u64, &[u8]) -> Result<()>;

/// Makes the checksum section from the CRC of each page, and then the header, which is tied to it.
pub(crate) struct Checksums {
    header: Header,
    /// The page that is being filled, and where it belongs.
    entries: Vec<u8>,
    offset: u64,
    content: Hasher,
}

impl Checksums {
    pub fn new(header: Header) -> Self {
        Self { header, entries: Vec::new(), offset: header.start(Section::Checksums), content: Hasher::new() }
    }

    pub fn push(&mut self, crc: u32, put: Put) -> Result<()> {
        self.entries.extend(crc.to_le_bytes());
        if self.entries.len() == SEAL { self.flush(put) } else { Ok(()) }
    }

    pub fn finish(&mut self, put: Put) -> Result<()> {
        if !self.entries.is_empty() {
            self.flush(put)?;
        }
        self.header.content_crc = self.content.clone().finalize().into();
        put(0, &self.header.to_page())
    }

    fn flush(&mut self, put: Put) -> Result<()> {
        let page = sealed_page(&std::mem::take(&mut self.entries));
        self.content.update(&page[..SEAL]);
        self.offset += PAGE as u64;
        put(self.offset - PAGE as u64, &page)
    }
}
