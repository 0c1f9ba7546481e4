//! Filling many regions of one file at once, each through a cursor of its own.

use std::ops::Range;

use crate::error::Result;
use crate::publish::RandomAccess;
use crate::sys::Buffer;

const MOST_BUFFER_BYTES: u64 = 256 << 10;

pub(super) struct Scatter<'a> {
    file: &'a dyn RandomAccess,
    regions: Vec<Region>,
    buffers: Buffer<u8>,
}

struct Region {
    /// Where the buffered bytes belong in the file.
    offset: u64,
    buffer: Range<usize>,
    filled_to: usize,
}

impl<'a> Scatter<'a> {
    /// `places` holds the offset and the length of each region.
    pub fn new(file: &'a dyn RandomAccess, places: &[(u64, u64)], memory: usize) -> Result<Self> {
        // Half of the memory is shared equally and half by length, so that neither small nor large regions starve.
        let half = memory as u64 / 2;
        let equal_share = half / places.len().max(1) as u64;
        let refills = places.iter().map(|(_, length)| length).sum::<u64>() / half.max(1) + 1;
        let mut end = 0;
        let region = |&(offset, length): &(u64, u64)| {
            let start = end;
            end += (equal_share + length / refills).min(length).min(MOST_BUFFER_BYTES) as usize;
            Region { offset, buffer: start..end, filled_to: start }
        };
        let regions = places.iter().map(region).collect();
        Ok(Self { file, regions, buffers: Buffer::zeroed(end)? })
    }

    #[inline]
    pub fn write(&mut self, region: usize, bytes: &[u8]) -> Result<()> {
        let region = &mut self.regions[region];
        if bytes.len() > region.buffer.end - region.filled_to {
            region.flush(self.file, &self.buffers)?;
            if bytes.len() > region.buffer.len() {
                return region.write(self.file, bytes);
            }
        }
        self.buffers[region.filled_to..][..bytes.len()].copy_from_slice(bytes);
        region.filled_to += bytes.len();
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        self.regions.iter_mut().try_for_each(|region| region.flush(self.file, &self.buffers))
    }
}

impl Region {
    fn flush(&mut self, file: &dyn RandomAccess, buffers: &[u8]) -> Result<()> {
        let filled_to = std::mem::replace(&mut self.filled_to, self.buffer.start);
        self.write(file, &buffers[self.buffer.start..filled_to])
    }

    fn write(&mut self, file: &dyn RandomAccess, bytes: &[u8]) -> Result<()> {
        file.write(self.offset, bytes)?;
        self.offset += bytes.len() as u64;
        Ok(())
    }
}
