//! Runs: blocks whose ranges rise, on tapes.

use std::marker::PhantomData;

use zerocopy::{FromBytes, FromZeros, IntoBytes};

use super::block::{BLOCK_RECORDS, BlockHeader, Codec};
use super::record::{Frame, Payload, Record, second_bits};
use crate::convert::tape::{Tape, TapeReader, TapeWriter};
use crate::convert::workspace::{Workspace, share_out};
use crate::error::Result;

/// Some records, in which a pair may be repeated.
pub(crate) struct Runs<P>(pub(super) Vec<Run<P>>);

pub(super) struct Run<P> {
    pub tape: Tape,
    pub records: u64,
    payload: PhantomData<P>,
}

impl<P: Payload> Runs<P> {
    pub fn records(&self) -> u64 {
        self.0.iter().map(|run| run.records).sum()
    }

    pub fn disk_bytes(&self) -> u64 {
        self.0.iter().map(|run| run.tape.disk_bytes()).sum()
    }

    /// Shows every record to some worker, in no order. `open` is [`Tape::read`], or [`Tape::drain`] for the last time.
    pub fn scan<W: Send>(
        &self,
        space: &Workspace,
        stage: &'static str,
        open: fn(&Tape, usize) -> TapeReader,
        workers: &mut [W],
        visit: impl Fn(&mut W, &mut [Record<P>]) -> Result<()> + Sync,
    ) -> Result<()> {
        let stage = space.stage(stage, self.records());
        share_out(workers, self.0.iter().collect(), |worker, run| {
            let (mut reader, mut codec) = (open(&run.tape, space.stream_bytes()), Codec::new());
            let mut records = vec![Record::new_zeroed(); (space.stream_bytes() / 4 / 8).max(BLOCK_RECORDS)];
            while !reader.is_done() {
                let mut filled = 0;
                while filled + BLOCK_RECORDS <= records.len()
                    && let Some(header) = next_header(&mut reader)?
                {
                    filled +=
                        codec.decode(&header, reader.take(header.body_bytes::<P>())?, &mut records[filled..]).len();
                }
                visit(worker, &mut records[..filled])?;
                stage.advance(filled)?;
            }
            Ok(())
        })
    }
}

impl<P> FromIterator<Self> for Runs<P> {
    fn from_iter<I: IntoIterator<Item = Self>>(parts: I) -> Self {
        Self(parts.into_iter().flat_map(|part| part.0).collect())
    }
}

pub(super) fn next_header(reader: &mut TapeReader) -> Result<Option<BlockHeader>> {
    if reader.is_done() {
        return Ok(None);
    }
    Ok(BlockHeader::read_from_bytes(reader.take(size_of::<BlockHeader>())?).ok())
}

pub(super) struct RunWriter<P> {
    tape: TapeWriter,
    codec: Codec,
    records: u64,
    pub ended: Runs<P>,
}

impl<P: Payload> RunWriter<P> {
    pub fn new(space: &Workspace) -> Self {
        Self { tape: space.tape(), codec: Codec::new(), records: 0, ended: Runs(Vec::new()) }
    }

    /// Adds a block whose `frame` lies above those in the run.
    pub fn write_block(&mut self, block: &[Record<P>], frame: Frame) -> Result<()> {
        self.records += block.len() as u64;
        let (header, words) = self.codec.encode(block, frame);
        self.tape.write(header.as_bytes())?;
        self.tape.write(words)?;
        block
            .iter()
            .filter(|_| size_of::<P>() > 0)
            .try_for_each(|record| self.tape.write({ record.payload }.as_bytes()))
    }

    /// The same for any number of records that are in order.
    pub fn write(&mut self, records: &[Record<P>]) -> Result<()> {
        records.chunks(BLOCK_RECORDS).try_for_each(|block| {
            self.write_block(block, Frame::new([block[0].pair, block[block.len() - 1].pair], second_bits(block)))
        })
    }

    pub fn end_run(&mut self) -> Result<()> {
        if self.records > 0 {
            let (tape, records) = (self.tape.cut()?, std::mem::take(&mut self.records));
            self.ended.0.push(Run { tape, records, payload: PhantomData });
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Runs<P>> {
        self.end_run().map(|()| self.ended)
    }
}
