//! The greedy matching in a degree-aware order, which completes an explicit matching to a maximal one.
//!
//! Edges at a leaf come first, since taking them is never wrong. The others go by (dᵤ − 1)²(dᵥ − 1) times a hashed noise,
//! where u is the lighter end. Strict degree order would match slightly more, but makes long chains of dependence
//! wherever degrees are even.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::LOOK_AHEAD;
use super::augment::Base;
use super::explicit::Explicit;
use super::packing::{Edge, Packing, TURN_WORK, settle, settle_while};
use super::queue::{Order, Queue};
use crate::oracle::meter::{Meter, unless_waiting};
use crate::oracle::random::unit_hash;
use crate::oracle::rows::Rows;
use crate::stop::{Halt, Step};

/// The least noise, which lets a list be read only as far as needed.
const NOISE_FLOOR: f32 = 0.4;
/// Augmenting paths avoid vertices of higher degree: they are seldom on a short one, and are dear to explore.
pub(super) const AUGMENTING_DEGREE: u32 = 64;
/// A question that waits looks ahead at up to this many vertices, and at so many neighbours of each.
const MOST_UNLUCKY: usize = 64;
const MOST_AHEAD: usize = 32;
/// In a dense graph a wrong guess is dear. So looking ahead takes the work of so many pages, and one part in so many of all.
const AHEAD_PAGES: u64 = 2000;
const AHEAD_PARTS: u64 = 16;

/// The ranks of the edges at one vertex.
pub(super) struct EdgeOrder {
    pub seed: u64,
    pub vertex: u32,
    pub degree: u32,
}

impl EdgeOrder {
    fn weight(&self, degree: u32) -> f32 {
        let [light, heavy] = [self.degree.min(degree), self.degree.max(degree)].map(|end| end.saturating_sub(1) as f32);
        light * light * heavy
    }
}

impl Order for EdgeOrder {
    #[inline]
    fn key(&self, neighbor: u32, degree: u32) -> u32 {
        let edge = u64::from(self.vertex.min(neighbor)) << 32 | u64::from(self.vertex.max(neighbor));
        (self.weight(degree) * (NOISE_FLOOR + unit_hash(self.seed, edge).sqrt())).to_bits()
    }

    fn floor(&self, degree: u32) -> u32 {
        (self.weight(degree) * NOISE_FLOOR).to_bits()
    }
}

pub(crate) struct DegreeGreedy<'a> {
    rows: &'a dyn Rows,
    explicit: &'a Explicit,
    meter: &'a Meter<'a>,
    seed: u64,
    mates: FxHashMap<u32, u32>,
    queues: FxHashMap<u32, Queue>,
    light_neighbors: FxHashMap<u32, Arc<[u32]>>,
    list_bytes: usize,
    /// The vertices in the present question that have found some neighbours taken.
    unlucky: Vec<u32>,
    work_ahead: u64,
}

impl<'a> DegreeGreedy<'a> {
    pub fn new(rows: &'a dyn Rows, explicit: &'a Explicit, meter: &'a Meter<'a>, seed: u64) -> Self {
        let (mates, queues, light_neighbors, unlucky) = Default::default();
        Self { rows, explicit, meter, seed, mates, queues, light_neighbors, list_bytes: 0, unlucky, work_ahead: 0 }
    }

    /// An upper estimate of the memory held.
    pub fn bytes(&self) -> usize {
        self.mates.len() * 20 + self.queues.len() * 112 + self.light_neighbors.len() * 80 + self.list_bytes
    }

    fn known_mate(&self, vertex: u32) -> Option<u32> {
        self.mates.get(&vertex).copied().or_else(|| self.explicit.mate(vertex))
    }

    fn may_look_ahead(&self) -> bool {
        self.rows.is_underused()
            && self.work_ahead < AHEAD_PAGES * self.meter.page_work + self.meter.spent() / AHEAD_PARTS
    }

    /// Starts on the edges that a waiting question will probably come to, so that it need not wait for their pages in turn.
    fn look_ahead(&mut self) -> Step<()> {
        let mut next = 0;
        while let Some(&vertex) = self.unlucky.get(next) {
            next += 1;
            let Some(queue) = self.queues.get_mut(&vertex) else { continue };
            for (key, neighbor) in queue.upcoming(1 + (LOOK_AHEAD * queue.passed()).min(MOST_AHEAD)) {
                self.meter.spend(TURN_WORK)?;
                if self.has_one_item(neighbor) {
                    break;
                }
                let edge = Edge::new(key.into(), vertex, neighbor);
                let settled = unless_waiting(settle_while(self, neighbor, |earlier| *earlier < edge, self.meter))?;
                if settled.is_some() && !self.is_taken(neighbor) {
                    break;
                }
            }
        }
        Ok(())
    }
}

impl Base for DegreeGreedy<'_> {
    fn mate(&mut self, vertex: u32) -> Step<Option<u32>> {
        self.unlucky.clear();
        let outcome = settle(self, vertex, self.meter);
        if outcome == Err(Halt::Waiting) && self.may_look_ahead() {
            let before = self.meter.spent();
            let looked = self.look_ahead();
            self.work_ahead += self.meter.spent() - before;
            looked?;
        }
        outcome.map(|()| self.known_mate(vertex))
    }

    /// The edges between vertices of low degree.
    fn neighbors(&mut self, vertex: u32) -> Step<Arc<[u32]>> {
        if let Some(known) = self.light_neighbors.get(&vertex) {
            return Ok(Arc::clone(known));
        }
        let (degree, mut neighbors) = (self.rows.degree(vertex), Vec::new());
        if degree == 1 {
            neighbors.extend(self.known_mate(vertex));
        }
        while degree <= AUGMENTING_DEGREE && neighbors.len() < degree as usize {
            neighbors.extend_from_slice(self.rows.read(vertex, neighbors.len() as u32..degree, self.meter)?);
        }
        neighbors.retain(|&neighbor| self.rows.degree(neighbor) <= AUGMENTING_DEGREE);
        self.list_bytes += size_of_val(&neighbors[..]);
        Ok(Arc::clone(self.light_neighbors.entry(vertex).or_insert(neighbors.into())))
    }

    fn cheaper_first(&self, one: u32, other: u32) -> [u32; 2] {
        if self.rows.degree(one) <= self.rows.degree(other) { [one, other] } else { [other, one] }
    }
}

impl Packing for DegreeGreedy<'_> {
    type Member = u32;
    type Item = Edge<u32>;

    fn is_taken(&self, vertex: u32) -> bool {
        self.known_mate(vertex).is_some()
    }

    fn earliest(&mut self, vertex: u32) -> Step<Option<Edge<u32>>> {
        let Self { rows, explicit, meter, mates, queues, .. } = self;
        let queue = queues.entry(vertex).or_insert_with(|| Queue::new(rows.degree(vertex)));
        let order = EdgeOrder { seed: self.seed, vertex, degree: queue.degree };
        let taken = |neighbor| mates.contains_key(&neighbor) || explicit.mate(neighbor).is_some();
        self.list_bytes -= queue.bytes();
        let first = queue.first((*rows, meter), vertex, &order, (u32::MAX, u32::MAX), taken);
        self.list_bytes += queue.bytes();
        if queue.passed() > 0 && self.unlucky.len() < MOST_UNLUCKY && !self.unlucky.contains(&vertex) {
            self.unlucky.push(vertex);
        }
        Ok(first?.map(|(key, neighbor)| Edge::new(key.into(), vertex, neighbor)))
    }

    fn has_one_item(&self, vertex: u32) -> bool {
        self.rows.degree(vertex) == 1
    }

    fn take(&mut self, edge: &Edge<u32>) {
        let [one, other] = edge.ends;
        for (end, mate) in [(one, other), (other, one)] {
            self.mates.insert(end, mate);
            self.list_bytes -= self.queues.remove(&end).map_or(0, |queue| queue.bytes());
        }
    }
}
