//! One worker's edges on their way to the sink.

use super::job::Job;
use super::reading::excerpt;
use crate::error::Result;
use crate::input::sink::Batch;
use crate::label::Label;

pub(crate) struct Emitter<'a> {
    job: &'a Job<'a>,
    worker: usize,
    batch: Batch,
    /// Whether each edge also stands for its reverse. Change it only after a flush.
    pub mirrored: bool,
    first_edge: Option<[String; 2]>,
}

impl<'a> Emitter<'a> {
    pub fn new(job: &'a Job<'a>, worker: usize, mirrored: bool) -> Self {
        Self { job, worker, batch: Batch::default(), mirrored, first_edge: None }
    }

    /// For a parser that appends at most a chunk's worth of edges between flushes.
    pub fn numeric(&mut self) -> &mut Vec<[u64; 2]> {
        &mut self.batch.numeric
    }

    #[inline(always)]
    pub fn edge(&mut self, tail: Label, head: Label) -> Result<()> {
        if self.first_edge.is_none() {
            self.remember_first(Some([tail, head]));
        }
        self.batch.edge(tail, head);
        self.flush_if_full()
    }

    #[inline]
    pub fn numbers(&mut self, [tail, head]: [u64; 2]) -> Result<()> {
        self.edge(Label::Number(tail), Label::Number(head))
    }

    pub fn vertex(&mut self, side: usize, label: Label) -> Result<()> {
        self.batch.vertex(side, label);
        self.flush_if_full()
    }

    pub fn flush(&mut self) -> Result<()> {
        if self.first_edge.is_none() {
            self.remember_first(None);
        }
        if self.mirrored {
            self.batch.mirror();
        }
        if self.batch.bytes() > 0 {
            self.job.sink.push(self.worker, &self.batch)?;
            self.batch.clear();
        }
        Ok(())
    }

    /// Flushes, and returns the labels of the first edge since the last call.
    pub fn finish(&mut self) -> Result<Option<[String; 2]>> {
        self.flush()?;
        Ok(self.first_edge.take())
    }

    #[inline]
    fn flush_if_full(&mut self) -> Result<()> {
        if self.batch.bytes() < 2 * self.job.chunk_bytes { Ok(()) } else { self.flush() }
    }

    #[cold]
    fn remember_first(&mut self, next: Option<[Label; 2]>) {
        let first = self.batch.numeric.first().map(|edge| edge.map(Label::Number)).or(next);
        self.first_edge = first.map(|edge| edge.map(|label| excerpt(&label.to_bytes())));
    }
}
