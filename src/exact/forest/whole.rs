//! Growing the forest of a maximum matching to its end, with no shortcut, so that its labels are the Gallai–Edmonds classes.

use std::mem;

use super::{Forest, Scratch};
use crate::exact::lists::Lists;
use crate::exact::reader::Reader;
use crate::stop::Step;

impl Forest {
    /// The forest must have no quota, since no tree will die and let those that are held back go on.
    pub fn grow_whole(&mut self, reader: &mut Reader<impl Lists>) -> Step<()> {
        let mut scratch = Scratch::default();
        while !self.next_level.is_empty() {
            mem::swap(&mut self.level, &mut self.next_level);
            while !self.level.is_empty() {
                self.scan_batch(&mut scratch, reader)?;
            }
        }
        Ok(())
    }

    pub fn is_reached(&self, vertex: u32) -> bool {
        self.is_live(vertex)
    }

    pub fn is_odd(&self, vertex: u32) -> bool {
        self.is_live(vertex) && !self.is_even(vertex)
    }
}
