//! A vertex cover, which bounds every matching: the complement of a greedy independent set.
//!
//! Leaves come first, and the other vertices go by degree times a hashed noise.

use rustc_hash::FxHashMap;

use super::packing::TURN_WORK;
use super::queue::{Order, Queue};
use crate::oracle::meter::Meter;
use crate::oracle::random::unit_hash;
use crate::oracle::rows::Rows;
use crate::stop::Step;

const NOISE_FLOOR: f32 = 1.0;

pub(super) struct VertexOrder {
    pub seed: u64,
}

fn weight(degree: u32) -> f32 {
    if degree <= 1 { 0.0 } else { degree as f32 }
}

impl Order for VertexOrder {
    #[inline]
    fn key(&self, vertex: u32, degree: u32) -> u32 {
        (weight(degree) * (NOISE_FLOOR + unit_hash(self.seed, vertex.into()))).to_bits()
    }

    fn floor(&self, degree: u32) -> u32 {
        (weight(degree) * NOISE_FLOOR).to_bits()
    }
}

pub(crate) struct Cover {
    order: VertexOrder,
    covered: FxHashMap<u32, bool>,
    queues: FxHashMap<u32, Queue>,
    queue_bytes: usize,
}

impl Cover {
    pub fn new(seed: u64) -> Self {
        Self {
            order: VertexOrder { seed },
            covered: FxHashMap::default(),
            queues: FxHashMap::default(),
            queue_bytes: 0,
        }
    }

    /// An upper estimate of the memory held.
    pub fn bytes(&self) -> usize {
        self.covered.len() * 20 + self.queues.len() * 112 + self.queue_bytes
    }

    /// Whether `vertex` is in the cover, that is, has an earlier neighbour that is not.
    pub fn contains(&mut self, rows: &dyn Rows, vertex: u32, meter: &Meter) -> Step<bool> {
        let mut undecided = vec![vertex];
        while let Some(&top) = undecided.last() {
            meter.spend(TURN_WORK)?;
            if self.covered.contains_key(&top) {
                undecided.pop();
                continue;
            }
            let covered = match self.earlier_neighbor(rows, top, meter)? {
                None => false,
                // An earlier leaf has no earlier neighbour of its own, so it need not be read.
                Some(earlier) if self.covered.contains_key(&earlier) || rows.degree(earlier) == 1 => true,
                Some(earlier) => {
                    undecided.push(earlier);
                    continue;
                }
            };
            self.covered.insert(top, covered);
            self.queue_bytes -= self.queues.remove(&top).map_or(0, |queue| queue.bytes());
        }
        Ok(self.covered[&vertex])
    }

    /// The first earlier neighbour that is not known to be in the cover.
    fn earlier_neighbor(&mut self, rows: &dyn Rows, vertex: u32, meter: &Meter) -> Step<Option<u32>> {
        let queue = self.queues.entry(vertex).or_insert_with(|| Queue::new(rows.degree(vertex)));
        let own_place = (self.order.key(vertex, queue.degree), vertex);
        let covered = |neighbor| self.covered.get(&neighbor) == Some(&true);
        self.queue_bytes -= queue.bytes();
        let first = queue.first((rows, meter), vertex, &self.order, own_place, covered);
        self.queue_bytes += queue.bytes();
        Ok(first?.map(|(_, neighbor)| neighbor))
    }
}
