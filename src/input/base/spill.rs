//! Values that wait in a temporary file, because a format gives them before they can be used.

use std::fs::File;
use std::io::{BufReader, BufWriter, Read, Seek, Write};
use std::path::Path;

use super::job::Job;
use crate::error::{Error, Result};

pub(crate) struct Spill<'a> {
    file: BufWriter<File>,
    folder: &'a Path,
}

impl<'a> Spill<'a> {
    pub fn new(job: &Job<'a>) -> Result<Self> {
        Ok(Self { file: BufWriter::new(job.spill_file()?), folder: job.temp_dir })
    }

    pub fn push(&mut self, bytes: &[u8]) -> Result<()> {
        self.file.write_all(bytes).map_err(Error::io(self.folder))
    }

    pub fn push_number(&mut self, number: u64) -> Result<()> {
        self.push(&number.to_le_bytes())
    }

    pub fn push_text(&mut self, text: &[u8]) -> Result<()> {
        self.push_number(text.len() as u64).and_then(|()| self.push(text))
    }

    /// Reads from the start. Nothing may be pushed afterwards.
    pub fn replay(&mut self) -> Result<Replay<'a>> {
        let file = self.file.rewind().and_then(|()| self.file.get_ref().try_clone()).map_err(Error::io(self.folder))?;
        Ok(Replay { file: BufReader::new(file), folder: self.folder })
    }
}

pub(crate) struct Replay<'a> {
    pub file: BufReader<File>,
    folder: &'a Path,
}

impl Replay<'_> {
    fn fill(&mut self, bytes: &mut [u8]) -> Result<()> {
        self.file.read_exact(bytes).map_err(Error::io(self.folder))
    }

    pub fn text(&mut self) -> Result<Vec<u8>> {
        let mut text = vec![0; self.number()? as usize];
        self.fill(&mut text).map(|()| text)
    }

    pub fn number(&mut self) -> Result<u64> {
        let mut bytes = [0; 8];
        self.fill(&mut bytes).map(|()| u64::from_le_bytes(bytes))
    }
}
