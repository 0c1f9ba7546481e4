//! One thread's edges, from labels to local numbers.

use super::dictionary::{Dictionary, Group};
use crate::convert::keys::Keys;
use crate::convert::tape::{Tape, TapeWriter};
use crate::convert::workspace::Workspace;
use crate::error::Result;
use crate::label::Label;

/// About as many cache misses as are worth overlapping.
const GROUP_LABELS: usize = 64;
const GROUP_WORDS: usize = 2048;

/// What one filling of a dictionary leaves on disk.
pub(crate) struct Epoch {
    /// The record of each label, in order.
    pub(super) labels: Tape,
    pub(super) label_count: usize,
    pub(super) longest_record_bytes: usize,
    /// Two keys for each edge, with local numbers as their indices.
    pub(super) edges: Tape,
}

pub(crate) struct Interner {
    keys: Keys,
    dictionary: Dictionary,
    /// Two labels for each edge, and their sides.
    group: Group,
    sides: [usize; GROUP_LABELS],
    tape: TapeWriter,
    epochs: Vec<Epoch>,
}

impl Interner {
    /// `memory` is for the interners of all threads together.
    pub fn new(space: &Workspace, memory: usize, keys: Keys) -> Result<Self> {
        let (dictionary, tape) = (Dictionary::new(memory / space.threads)?, space.tape());
        Ok(Self { keys, dictionary, group: Group::default(), sides: [0; _], tape, epochs: Vec::new() })
    }

    /// Takes the side and the label of each end of an edge, and returns whether the labels are equal.
    #[inline(always)]
    pub fn push(&mut self, [(tail_side, tail), (head_side, head)]: [(usize, Label); 2]) -> Result<bool> {
        self.sides[self.group.len()..][..2].copy_from_slice(&[tail_side, head_side]);
        let is_loop = self.group.push(tail) == self.group.push(head) && tail == head;
        if self.group.len() == GROUP_LABELS || self.group.records.len() >= GROUP_WORDS {
            self.look_up()?;
        }
        Ok(is_loop)
    }

    pub fn finish(mut self) -> Result<Vec<Epoch>> {
        self.look_up()?;
        self.end_epoch()?;
        Ok(self.epochs)
    }

    fn look_up(&mut self) -> Result<()> {
        if !self.dictionary.has_room(&self.group) {
            self.end_epoch()?;
        }
        let mut keys = [0; GROUP_LABELS];
        self.dictionary.look_up(&self.group, |index, number| keys[index] = self.keys.key(self.sides[index], number))?;
        self.tape.write(bytemuck::cast_slice(&keys[..self.group.len()]))?;
        self.group.clear();
        Ok(())
    }

    fn end_epoch(&mut self) -> Result<()> {
        let (label_count, mut longest_record_bytes) = (self.dictionary.len(), 0);
        if label_count > 0 {
            let edges = self.tape.cut()?;
            self.dictionary.drain_sorted(|record| {
                longest_record_bytes = longest_record_bytes.max(size_of_val(record));
                self.tape.write_words(record)
            })?;
            self.epochs.push(Epoch { labels: self.tape.cut()?, label_count, longest_record_bytes, edges });
        }
        Ok(())
    }
}
