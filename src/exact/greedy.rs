//! A maximal matching in one scan: each free vertex, lowest degree first, takes its free neighbour of lowest degree.

use std::ops::Range;

use super::NONE;
use super::memory::{VertexSet, filled};
use super::reader::{Reader, Stopped};
use crate::{Graph, Result};

pub(super) struct Greedy {
    pub mates: Vec<u32>,
    pub matched: VertexSet,
    pub size: u64,
    /// A bound on μ that holds wherever the scan ended.
    pub upper: u64,
    pub finished: bool,
    /// The matched edges at a leaf. One maximum matching holds them all.
    forced: u64,
    /// The vertices that were left free because all their neighbours were matched.
    stranded: u64,
}

impl Greedy {
    pub fn run(graph: &Graph, reader: &mut Reader<Graph>) -> Result<Self> {
        let vertices = graph.id_count() as usize;
        let on_edges = |ids: Range<u32>| -> u64 {
            let classes =
                graph.classes().iter().filter(|class| class.degree > 0 && ids.contains(&class.vertices.start));
            classes.map(|class| class.vertices.len() as u64).sum()
        };
        let candidates = on_edges(0..graph.id_count());
        let upper = graph.split().map_or(candidates / 2, |split| on_edges(0..split).min(on_edges(split..NONE)));
        let (mates, matched) = (filled(NONE, vertices)?, VertexSet::empty(vertices)?);
        let mut greedy = Self { mates, matched, size: 0, upper, finished: false, forced: 0, stranded: 0 };

        (reader.stage, reader.interval) = ("matching greedily", (0, upper));
        greedy.finished = greedy.scan(graph, reader).is_ok();
        // Apart from the forced edges, an edge has a matched end or joins two vertices that have not had their turn.
        let waiting = candidates.saturating_sub(2 * greedy.size + greedy.stranded);
        greedy.upper = upper.min(2 * greedy.size - greedy.forced + waiting / 2);
        reader.interval.1 = greedy.upper;
        Ok(greedy)
    }

    fn scan(&mut self, graph: &Graph, reader: &mut Reader<Graph>) -> Result<(), Stopped> {
        for (vertex, span) in in_degree_order(graph) {
            if self.matched.contains(vertex) {
                continue;
            }
            let is_leaf = span.end - span.start == 1;
            let Some(mate) = reader.find_in(span, |other| !self.matched.contains(other) && other != vertex)? else {
                self.stranded += 1;
                continue;
            };
            for [end, other] in [[vertex, mate], [mate, vertex]] {
                self.matched.insert(end);
                self.mates[end as usize] = other;
            }
            self.size += 1;
            self.forced += u64::from(is_leaf);
            reader.interval.0 = self.size;
        }
        Ok(())
    }
}

/// Each vertex that has an edge, with the place of its list. The two sides are merged, and each is read in file order.
pub(super) fn in_degree_order(graph: &Graph) -> impl Iterator<Item = (u32, Range<u64>)> {
    let mut classes: Vec<_> = graph.classes().iter().filter(|class| class.degree > 0).collect();
    classes.sort_by_key(|class| class.degree);
    classes.into_iter().flat_map(|class| {
        class.vertices.clone().map(|vertex| {
            let start = class.first_arc + u64::from(vertex - class.vertices.start) * u64::from(class.degree);
            (vertex, start..start + u64::from(class.degree))
        })
    })
}
