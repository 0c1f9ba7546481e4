//! The two-pass streaming algorithm: Algorithm 1 of Mahabadi, Roghani and Tarnawski.
//!
//! The first scan finds a maximal matching M. The second finds a maximal b-matching B between the matched vertices, with
//! capacity k, and the free ones, with capacity K. The paper returns (1 − k/K)|M| + |B|/K, the value of a fractional
//! matching in M ∪ B. We return the maximum matching of M ∪ B, which on a bipartite graph is never less, and which
//! is a true lower bound on any graph.

use super::forest::Forest;
use super::greedy::Greedy;
use super::lists::StoredLists;
use super::memory::{self, filled_in_steps, reserved};
use super::order::DegreeOrder;
use super::reader::Reader;
use super::sets::VertexSet;
use super::start::Start;
use super::steps::{in_steps, unless_stopped};
use super::tuning::{Handover, Tuning};
use super::{NONE, Outcome};
use crate::csr::Graph;
use crate::error::{Error, Result};
use crate::stop::Stop;

/// Bounds μ from two sequential scans, with `capacities` k and K. With 2 and 5, the lower bound of a finished run on a
/// bipartite graph is at least 41/70 μ.
pub(crate) fn two_pass(graph: &Graph, capacities: (u32, u32), stop: &Stop) -> Result<Outcome> {
    memory::require(u64::from(graph.id_count()) * BMatching::BYTES_PER_VERTEX)?;
    let tuning = Tuning::for_graph(graph);
    let mut reader = Reader::new(graph, stop, tuning);
    let mut b_matching = BMatching::new(capacities);

    let greedy = reader.scan(|reader| Greedy::run(graph, reader, None))?;
    let scanned =
        greedy.finished && unless_stopped(reader.scan(|reader| b_matching.scan(graph, &greedy, reader)))?.is_some();
    graph.intact()?;

    let mut parts = vec![("maximal", greedy.size), ("b_matching", b_matching.size)];
    let (mut lower, mut upper, mut finished) = (greedy.size, reader.upper(), false);
    let formula = graph.split().map(|_| b_matching.formula(greedy.size));
    let union = || {
        upper = upper.min(greedy.size + b_matching.most_augmentations(graph, &greedy, stop)?);
        b_matching.into_union(greedy, tuning, stop)
    };
    if scanned && let Some((lists, mut forest)) = unless_stopped(union())? {
        let mut reader = Reader::new(&lists, stop, tuning);
        reader.lower = lower;
        reader.at_most(upper);
        finished = forest.maximize(&mut reader, Handover::ENDLESS).is_ok();
        lower = reader.lower;
        parts.push(("union", lower));
    }
    parts.extend(formula.map(|formula| ("formula", formula)));
    let lower = lower.max(formula.unwrap_or(0));
    Ok(Outcome { lower, upper: upper.max(lower), finished, entries: reader.entries(), parts })
}

struct BMatching {
    matched_capacity: u32,
    free_capacity: u32,
    /// The degree in B of each vertex.
    loads: Vec<u32>,
    /// Each distinct edge, its matched end first. Each fills up one of its ends, so they never outnumber the vertices.
    edges: Vec<[u32; 2]>,
    /// The edges with their copies.
    size: u64,
}

impl BMatching {
    /// With the greedy matching, and without the search of the union, whose size is not known yet.
    const BYTES_PER_VERTEX: u64 = 17;

    fn new((matched_capacity, free_capacity): (u32, u32)) -> Self {
        Self { matched_capacity, free_capacity, loads: Vec::new(), edges: Vec::new(), size: 0 }
    }

    /// The lists of the free vertices hold every edge that B can use, and they are the short ones.
    fn scan(&mut self, graph: &Graph, greedy: &Greedy, reader: &mut Reader<Graph>) -> Result<()> {
        let matched = VertexSet::of(greedy.start.mates.iter().map(|&mate| mate != NONE))?;
        let (mut with_room, vertices) = (matched.copy()?, graph.id_count() as usize);
        (self.loads, self.edges) = (filled_in_steps(0, vertices, reader.stop)?, reserved(vertices)?);
        reader.stage = "finding the b-matching";
        for free in DegreeOrder::new(graph, 1..NONE).vertices().filter(|&vertex| !matched.contains(vertex)) {
            let found = reader.find(free, |other| {
                let room = self.free_capacity - self.loads[free as usize];
                if with_room.contains(other) {
                    let copies = room.min(self.matched_capacity - self.loads[other as usize]);
                    self.loads[free as usize] += copies;
                    self.loads[other as usize] += copies;
                    self.size += u64::from(copies);
                    self.edges.push([other, free]);
                    if self.loads[other as usize] == self.matched_capacity {
                        with_room.remove(other);
                    }
                    return copies == room;
                }
                false
            });
            found.map_err(|_| Error::Interrupted)?;
        }
        Ok(())
    }

    /// The paper's estimate for a bipartite graph, rounded up since μ is whole.
    fn formula(&self, maximal: u64) -> u64 {
        let from_maximal = u128::from(self.free_capacity - self.matched_capacity) * u128::from(maximal);
        (from_maximal + u128::from(self.size)).div_ceil(self.free_capacity.into()) as u64
    }

    /// Disjoint augmenting paths each start and end with an edge from a free vertex to a matched one, and as B is
    /// maximal, every such edge has a full end. They need not meet an edge of M at a leaf. With two sides, each path has
    /// one such edge whose free end is on side 0, and one whose free end is on side 1.
    fn most_augmentations(&self, graph: &Graph, greedy: &Greedy, stop: &Stop) -> Result<u64> {
        let mut full = [0, 0];
        in_steps(self.loads.len(), stop, |step| {
            for (vertex, &load) in
                (step.start as u32..).zip(&self.loads[step]).filter(|&(_, &load)| load >= self.matched_capacity)
            {
                let (mate, side) = (greedy.start.mates[vertex as usize], graph.side(vertex));
                if mate == NONE {
                    full[side] += u64::from(load == self.free_capacity);
                } else {
                    full[1 - side] += u64::from(graph.degree_of(mate) > 1);
                }
            }
        })?;
        Ok(if graph.split().is_some() { full[0].min(full[1]) } else { (full[0] + full[1]) / 2 })
    }

    /// M ∪ B, renumbered, without the edges of M that B meets at one end or none: some maximum matching keeps those.
    fn into_union(self, greedy: Greedy, tuning: Tuning, stop: &Stop) -> Result<(StoredLists, Forest)> {
        let Self { loads, mut edges, .. } = self;
        let mates = greedy.start.mates;
        let mut kept = 0;
        in_steps(edges.len(), stop, |step| {
            for index in step {
                edges[kept] = edges[index];
                kept += usize::from(loads[mates[edges[index][0] as usize] as usize] > 0);
            }
        })?;
        edges.truncate(kept);

        // The loads have served, and make room for the new ids. Mates get neighbouring ones.
        let (mut new_ids, mut new_mates, mut pairs) = (loads, reserved(mates.len().min(2 * edges.len()))?, 0);
        new_ids.fill(NONE);
        in_steps(edges.len(), stop, |step| {
            for end in edges[step].as_flattened_mut() {
                if new_ids[*end as usize] == NONE {
                    let (id, mate) = (new_mates.len() as u32, mates[*end as usize]);
                    new_ids[*end as usize] = id;
                    if mate == NONE {
                        new_mates.push(NONE);
                    } else {
                        new_ids[mate as usize] = id + 1;
                        new_mates.extend([id + 1, id]);
                        pairs += 1;
                    }
                }
                *end = new_ids[*end as usize];
            }
        })?;
        drop((new_ids, mates));

        let vertices = new_mates.len();
        memory::require(vertices as u64 * (8 + Forest::BYTES_PER_VERTEX) + 16 * (edges.len() as u64 + pairs))?;
        edges.extend((0..).zip(&new_mates).filter(|&(id, &mate)| mate == id + 1).map(|(id, &mate)| [id, mate]));
        Ok((
            StoredLists::new(vertices, &edges, stop)?,
            Forest::new(&mut Start::unsettled(new_mates)?, None, tuning, stop)?.without_upper_bounds(),
        ))
    }
}
