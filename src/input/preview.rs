//! A sink that keeps the first edges, and stops the reading soon after.

use std::sync::Mutex;

use super::base::reading::excerpt;
use super::sink::{Batch, Sink};
use crate::csr::layout::Kind;
use crate::error::{Error, Result};
use crate::label::Label;
use crate::sys::lock;

const EDGES_SHOWN: usize = 5;
/// An input with fewer bytes of edges is read to its end, which gives all its notes.
const MOST_BYTES: usize = 16 << 20;

#[derive(Default)]
pub(crate) struct Preview(Mutex<(Vec<[String; 2]>, usize)>);

impl Sink for Preview {
    fn begin(&self, _: Kind) -> Result<()> {
        Ok(())
    }

    fn declare(&self, _: usize, _: u64) {}

    fn push(&self, _: usize, batch: &Batch) -> Result<()> {
        let (shown, bytes) = &mut *lock(&self.0);
        let edges = batch.numeric.iter().map(|edge| edge.map(Label::Number)).chain(batch.text_edges());
        shown.extend(edges.take(EDGES_SHOWN - shown.len()).map(|edge| edge.map(|label| excerpt(&label.to_bytes()))));
        *bytes += batch.bytes();
        if *bytes > MOST_BYTES { Err(Error::Interrupted) } else { Ok(()) }
    }

    fn is_preview(&self) -> bool {
        true
    }

    fn first_edges(&self) -> Vec<[String; 2]> {
        std::mem::take(&mut lock(&self.0).0)
    }
}
