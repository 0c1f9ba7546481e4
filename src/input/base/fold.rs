//! Settling each edge from all the rows that name it, in bounded memory.

use std::collections::HashMap;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::job::Job;
use super::spill::Spill;
use crate::error::Result;

/// What the table takes for each edge, with its spare room and its growth.
const ENTRY_BYTES: u64 = 128;

/// A row's number, and a flag.
pub(crate) type Value = (f64, bool);

pub(crate) struct EdgeFold<'a> {
    rows: Spill<'a>,
    pub count: u64,
    /// The last edge, while the edges have only risen and so are distinct.
    rising: Option<[u64; 2]>,
}

impl<'a> EdgeFold<'a> {
    pub fn new(job: &Job<'a>) -> Result<Self> {
        Ok(Self { rows: Spill::new(job)?, count: 0, rising: Some([0; 2]) })
    }

    pub fn push(&mut self, ends: [u64; 2], (number, flag): Value) -> Result<()> {
        (self.count, self.rising) = (self.count + 1, self.rising.filter(|&last| last < ends).and(Some(ends)));
        [ends[0], ends[1], number.to_bits(), flag.into()].into_iter().try_for_each(|word| self.rows.push_number(word))
    }

    /// Gives `take` each edge once, with the `merge` of its values in the order in which they came.
    pub fn finish(
        mut self,
        job: &Job,
        merge: impl Fn(Value, Value) -> Value,
        mut take: impl FnMut([u64; 2], Value) -> Result<()>,
    ) -> Result<()> {
        // Each pass settles the edges of one share, which fits in memory.
        let passes = if self.rising.is_some() { 1 } else { (self.count * ENTRY_BYTES).div_ceil(job.memory) };
        for pass in 0..passes {
            let (mut rows, mut merged) = (self.rows.replay()?, HashMap::new());
            for row in 0..self.count {
                job.checkpoint_at(row)?;
                let ends = [rows.number()?, rows.number()?];
                let value = (f64::from_bits(rows.number()?), rows.number()? == 1);
                if self.rising.is_some() {
                    take(ends, value)?;
                } else if FxBuildHasher.hash_one(ends) % passes == pass {
                    merged.entry(ends).and_modify(|known| *known = merge(*known, value)).or_insert(value);
                }
            }
            let mut merged = Vec::from_iter(merged);
            merged.sort_unstable_by_key(|&(ends, _)| ends);
            merged.into_iter().try_for_each(|(ends, value)| take(ends, value))?;
        }
        Ok(())
    }
}
