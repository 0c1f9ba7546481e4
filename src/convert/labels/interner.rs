//! One thread's edges, from labels to local numbers.

use super::dictionary::{Dictionary, hash};
use super::encoding::encode;
use crate::Result;
use crate::convert::keys::Keys;
use crate::convert::tape::{Tape, TapeWriter};
use crate::convert::workspace::Workspace;
use crate::label::Label;

/// Labels are looked up in groups, so that their cache misses overlap.
const GROUP_LABELS: usize = 64;
const GROUP_BYTES: usize = 16 << 10;

/// What one filling of a dictionary leaves on disk.
pub(crate) struct Epoch {
    /// Each label in order, with its local number.
    pub(super) labels: Tape,
    pub(super) label_count: usize,
    pub(super) longest_label: usize,
    /// Two keys for each edge, with local numbers as their indices.
    pub(super) edges: Tape,
}

pub(crate) struct Interner {
    keys: Keys,
    dictionary: Dictionary,
    /// The ends that wait to be looked up, two for each edge.
    group: Vec<End>,
    group_bytes: Vec<u8>,
    tape: TapeWriter,
    epochs: Vec<Epoch>,
}

struct End {
    side: usize,
    label: std::ops::Range<usize>,
    hash: u64,
}

impl Interner {
    /// `memory` is for the interners of all threads together.
    pub fn new(space: &Workspace, memory: usize, keys: Keys) -> Result<Self> {
        let (dictionary, tape) = (Dictionary::new(memory / space.threads)?, space.tape()?);
        Ok(Self { keys, dictionary, group: Vec::new(), group_bytes: Vec::new(), tape, epochs: Vec::new() })
    }

    /// Takes the side and the label of each end of an edge.
    #[inline]
    pub fn push(&mut self, ends: [(usize, Label); 2]) -> Result<()> {
        for (side, label) in ends {
            let start = self.group_bytes.len();
            encode(label, &mut self.group_bytes);
            self.group.push(End { side, label: start..self.group_bytes.len(), hash: 0 });
        }
        if self.group.len() < GROUP_LABELS && self.group_bytes.len() < GROUP_BYTES { Ok(()) } else { self.look_up() }
    }

    pub fn finish(mut self) -> Result<Vec<Epoch>> {
        self.look_up()?;
        self.end_epoch()?;
        Ok(self.epochs)
    }

    fn look_up(&mut self) -> Result<()> {
        if !self.dictionary.has_room(self.group.len(), self.group_bytes.len()) {
            self.end_epoch()?;
        }
        self.dictionary.reserve(self.group.len(), self.group_bytes.len())?;
        for end in &mut self.group {
            end.hash = hash(&self.group_bytes[end.label.clone()]);
            self.dictionary.prefetch_slot(end.hash);
        }
        self.group.iter().for_each(|end| self.dictionary.prefetch_record(end.hash));
        for End { side, label, hash } in self.group.drain(..) {
            let number = self.dictionary.number(&self.group_bytes[label], hash);
            self.tape.write_value(self.keys.key(side, number))?;
        }
        self.group_bytes.clear();
        Ok(())
    }

    fn end_epoch(&mut self) -> Result<()> {
        let (label_count, mut longest_label) = (self.dictionary.len(), 0);
        if label_count > 0 {
            let edges = self.tape.cut()?;
            self.dictionary.drain_sorted(|number, label| {
                longest_label = longest_label.max(label.len());
                self.tape.write_string(label)?;
                self.tape.write_value(number)
            })?;
            self.epochs.push(Epoch { labels: self.tape.cut()?, label_count, longest_label, edges });
        }
        Ok(())
    }
}
