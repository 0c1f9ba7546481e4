//! Local augmentation: the (1 − ε) algorithm for bounded degree (Nguyen and Onak, FOCS 2008), in layers.
//!
//! Layer ℓ flips a maximal disjoint set of the augmenting paths of length at most 2ℓ + 1, chosen greedily by hash. On
//! top of a maximal matching, L layers leave no such path for ℓ = L (Hopcroft and Karp), so the result is at least
//! (L + 1)/(L + 2) of the maximum in the graph that [`Base::neighbors`] describes.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::packing::{Packing, settle};
use crate::oracle::meter::Meter;
use crate::oracle::random::hash;
use crate::stop::{Halt, Step};

/// The work of extending or storing one path.
const PATH_WORK: u64 = 16;

/// A graph of small degree, and the matching in it that is to be improved.
pub(crate) trait Base {
    fn mate(&mut self, vertex: u32) -> Step<Option<u32>>;

    fn is_matched(&mut self, vertex: u32) -> Step<bool> {
        Ok(self.mate(vertex)?.is_some())
    }

    /// Without repeats. The mate may be left out.
    fn neighbors(&mut self, vertex: u32) -> Step<Arc<[u32]>>;

    /// Which of two mates is cheaper to explore from. It affects only the cost.
    fn cheaper_first(&self, one: u32, other: u32) -> [u32; 2] {
        [one, other]
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Path {
    rank: u64,
    vertices: Box<[u32]>,
}

impl Path {
    /// The same path whichever end `vertices` starts from.
    pub(super) fn new(seed: u64, layer: usize, mut vertices: Vec<u32>) -> Self {
        if vertices.first() > vertices.last() {
            vertices.reverse();
        }
        let rank = vertices.iter().fold(hash(seed, layer as u64), |rank, &vertex| hash(rank, vertex.into()));
        Self { rank, vertices: vertices.into() }
    }
}

impl AsRef<[u32]> for Path {
    fn as_ref(&self) -> &[u32] {
        &self.vertices
    }
}

#[derive(Default)]
struct Layer {
    /// The new mates of the vertices on flipped paths.
    flipped: FxHashMap<u32, u32>,
    /// The undecided paths through each vertex, the earliest last.
    paths: FxHashMap<u32, Vec<Path>>,
}

pub(crate) struct Augmented {
    pub(super) seed: u64,
    layers: Vec<Layer>,
    stored: usize,
}

impl Augmented {
    pub fn new(seed: u64) -> Self {
        Self { seed, layers: Vec::new(), stored: 0 }
    }

    /// An upper estimate of the memory held.
    pub fn bytes(&self) -> usize {
        self.layers.iter().map(|layer| layer.paths.len() * 64).sum::<usize>() + self.stored * 64
    }

    /// The mate of `vertex` after `depth` layers.
    pub fn mate(&mut self, base: &mut dyn Base, depth: usize, vertex: u32, meter: &Meter) -> Step<Option<u32>> {
        let mut mate = base.mate(vertex)?;
        for layer in 1..=depth {
            mate = self.flipped_mate(base, layer, vertex, meter)?.or(mate);
        }
        Ok(mate)
    }

    /// Cheaper than [`mate`](Self::mate), because a matched vertex stays matched.
    pub fn is_matched(&mut self, base: &mut dyn Base, depth: usize, vertex: u32, meter: &Meter) -> Step<bool> {
        let mut is_matched = base.is_matched(vertex)?;
        for layer in 1..=depth {
            is_matched = is_matched || self.flipped_mate(base, layer, vertex, meter)?.is_some();
        }
        Ok(is_matched)
    }

    fn flipped_mate(&mut self, base: &mut dyn Base, layer: usize, vertex: u32, meter: &Meter) -> Step<Option<u32>> {
        if self.layers.len() < layer {
            self.layers.resize_with(layer, Layer::default);
        }
        settle(&mut Visit { oracle: self, base, layer, meter }, vertex, meter)?;
        Ok(self.layers[layer - 1].flipped.get(&vertex).copied())
    }
}

struct Visit<'a> {
    oracle: &'a mut Augmented,
    base: &'a mut dyn Base,
    layer: usize,
    meter: &'a Meter<'a>,
}

impl Visit<'_> {
    fn mate_below(&mut self, vertex: u32) -> Step<Option<u32>> {
        self.oracle.mate(self.base, self.layer - 1, vertex, self.meter)
    }

    /// Every augmenting path through `vertex` with at most `layer` matched edges.
    fn paths_through(&mut self, vertex: u32) -> Step<Vec<Vec<u32>>> {
        let Some(mate) = self.mate_below(vertex)? else {
            return self.arms(vertex, None, self.layer);
        };
        let [near, far] = self.base.cheaper_first(vertex, mate);
        let near_arms = self.arms(near, Some(far), self.layer - 1)?;
        let Some(shortest) = near_arms.iter().map(|arm| matched_edges(arm)).min() else {
            return Ok(Vec::new());
        };
        let mut paths = Vec::new();
        for far_arm in self.arms(far, Some(near), self.layer - 1 - shortest)? {
            self.meter.spend(PATH_WORK * near_arms.len() as u64)?;
            let fits = |arm: &&Vec<u32>| {
                matched_edges(arm) + matched_edges(&far_arm) < self.layer && !arm.iter().any(|on| far_arm.contains(on))
            };
            paths.extend(near_arms.iter().filter(fits).map(|arm| arm.iter().rev().chain(&far_arm).copied().collect()));
        }
        Ok(paths)
    }

    /// The alternating paths that leave `start` by an unmatched edge and end at a free vertex.
    fn arms(&mut self, start: u32, start_mate: Option<u32>, most_matched_edges: usize) -> Step<Vec<Vec<u32>>> {
        let (mut arms, mut waiting) = (Vec::new(), false);
        let mut stems = vec![vec![start]];
        while let Some(stem) = stems.pop() {
            // Every branch is needed in the end, so one that waits for the disk does not hold up the others.
            let Some(neighbors) = unless_waiting(self.base.neighbors(stem[stem.len() - 1]), &mut waiting)? else {
                continue;
            };
            for &next in neighbors.iter().filter(|&&next| Some(next) != start_mate && !stem.contains(&next)) {
                self.meter.spend(PATH_WORK)?;
                let extended = |more: &[u32]| [&stem, more].concat();
                if stem.len() / 2 == most_matched_edges {
                    let matched = self.oracle.is_matched(self.base, self.layer - 1, next, self.meter);
                    if unless_waiting(matched, &mut waiting)? == Some(false) {
                        arms.push(extended(&[next]));
                    }
                } else {
                    match unless_waiting(self.mate_below(next), &mut waiting)? {
                        Some(None) => arms.push(extended(&[next])),
                        Some(Some(mate)) => stems.push(extended(&[next, mate])),
                        None => {}
                    }
                }
            }
        }
        if waiting { Err(Halt::Waiting) } else { Ok(arms) }
    }
}

fn matched_edges(arm: &[u32]) -> usize {
    arm.len() / 2 - 1
}

fn unless_waiting<T>(step: Step<T>, waiting: &mut bool) -> Step<Option<T>> {
    match step {
        Err(Halt::Waiting) => {
            *waiting = true;
            Ok(None)
        }
        step => step.map(Some),
    }
}

impl Packing for Visit<'_> {
    type Member = u32;
    type Item = Path;

    fn is_taken(&self, vertex: u32) -> bool {
        self.oracle.layers[self.layer - 1].flipped.contains_key(&vertex)
    }

    fn earliest(&mut self, vertex: u32) -> Step<Option<Path>> {
        let mut found = Vec::new();
        if !self.oracle.layers[self.layer - 1].paths.contains_key(&vertex) {
            let (seed, layer) = (self.oracle.seed, self.layer);
            found.extend(self.paths_through(vertex)?.into_iter().map(|path| Path::new(seed, layer, path)));
            found.sort_unstable_by(|one, other| other.cmp(one));
            self.oracle.stored += found.len();
        }
        let Layer { flipped, paths } = &mut self.oracle.layers[self.layer - 1];
        let paths = paths.entry(vertex).or_insert(found);
        while paths.pop_if(|path| path.vertices.iter().any(|vertex| flipped.contains_key(vertex))).is_some() {
            self.oracle.stored -= 1;
        }
        Ok(paths.last().cloned())
    }

    fn take(&mut self, path: &Path) {
        let Layer { flipped, paths } = &mut self.oracle.layers[self.layer - 1];
        for pair in path.vertices.chunks_exact(2) {
            for (end, mate) in [(pair[0], pair[1]), (pair[1], pair[0])] {
                flipped.insert(end, mate);
                self.oracle.stored -= paths.insert(end, Vec::new()).map_or(0, |paths| paths.len());
            }
        }
    }
}
