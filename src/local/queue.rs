//! A vertex's neighbours in the order of a noisy, degree-based key, read only as far as needed.
//!
//! Lists rise in degree, and a key has a floor that rises with degree, so the unread part of a list has a known floor.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::oracle::meter::Meter;
use crate::oracle::rows::Rows;
use crate::stop::Step;

/// The entries in the first read. Each later read doubles what has been read.
const FIRST_READ: u32 = 16;
/// The work of keying and queueing an entry, beyond reading it.
const ENTRY_WORK: u64 = 2;

/// A neighbour's key, then its id.
pub(super) type Keyed = (u32, u32);

/// Keys are the bits of non-negative floats, which order as the floats do.
pub(super) trait Order {
    fn key(&self, neighbor: u32, degree: u32) -> u32;

    /// At most the key of any neighbour of this degree or more.
    fn floor(&self, degree: u32) -> u32;
}

pub(super) struct Queue {
    pub degree: u32,
    read: u32,
    unread_floor: u32,
    queued: BinaryHeap<Reverse<Keyed>>,
}

impl Queue {
    pub fn new(degree: u32) -> Self {
        Self { degree, read: 0, unread_floor: 0, queued: BinaryHeap::new() }
    }

    pub fn bytes(&self) -> usize {
        self.queued.capacity() * size_of::<Keyed>()
    }

    /// How many neighbours have been passed over as gone.
    pub fn passed(&self) -> usize {
        self.read as usize - self.queued.len()
    }

    /// The next `count` neighbours among those that have been read.
    pub fn upcoming(&mut self, count: usize) -> Vec<Keyed> {
        let next: Vec<_> = std::iter::from_fn(|| self.queued.pop()).take(count).map(|Reverse(keyed)| keyed).collect();
        self.queued.extend(next.iter().copied().map(Reverse));
        next
    }

    /// The first neighbour before `limit` that is not `gone`. What is gone must stay gone.
    pub fn first(
        &mut self,
        (rows, meter): (&dyn Rows, &Meter),
        vertex: u32,
        order: &impl Order,
        limit: Keyed,
        gone: impl Fn(u32) -> bool,
    ) -> Step<Option<Keyed>> {
        loop {
            while self.queued.peek().is_some_and(|&Reverse((_, neighbor))| gone(neighbor)) {
                self.queued.pop();
            }
            let first = self.queued.peek().map(|&Reverse(first)| first).filter(|&first| first < limit);
            // Unread ids are larger than those read, so they lose a tie with one, but perhaps not with the limit.
            let unbeatable = first.map_or(self.unread_floor > limit.0, |(key, _)| self.unread_floor >= key);
            if unbeatable || self.read >= self.degree {
                if first.is_none() {
                    self.queued = BinaryHeap::new();
                }
                return Ok(first);
            }
            let entries = rows.read(vertex, self.read..self.read.saturating_mul(2).max(FIRST_READ), meter)?;
            meter.spend(ENTRY_WORK * entries.len() as u64)?;
            let mut degree = 0;
            self.queued.extend(entries.iter().map(|&neighbor| {
                degree = rows.degree(neighbor);
                Reverse((order.key(neighbor, degree), neighbor))
            }));
            self.read += entries.len() as u32;
            self.unread_floor = order.floor(degree);
        }
    }
}
