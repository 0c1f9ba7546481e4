//! A maximal matching in one scan: each free vertex, lowest degree first, takes its free neighbour of lowest degree.

use std::ops::Range;

use super::NONE;
use super::forest::Shortcuts;
use super::leaves::Leaves;
use super::memory::{VertexSet, filled};
use super::reader::{Reader, Stopped};
use crate::{Graph, Result};

/// The search is one-sided if one side has this many times fewer free vertices. Otherwise both ends of a path help.
const SCARCITY: u64 = 3;

pub(super) struct Greedy {
    pub mates: Vec<u32>,
    pub matched: VertexSet,
    pub size: u64,
    /// A bound on μ that holds wherever the scan ended.
    pub upper: u64,
    pub finished: bool,
    /// The edges that were matched at leaves before any choice was made. One maximum matching holds them all.
    forced: u64,
    /// The vertices that were left free because all their neighbours were matched.
    pub stranded: u64,
    pub shortcuts: Shortcuts,
}

impl Greedy {
    /// With `leaves`, the scan steps aside for each vertex that is left with one free neighbour.
    pub fn run(graph: &Graph, reader: &mut Reader<Graph>, leaves: Option<Leaves>) -> Result<Self> {
        let vertices = graph.id_count() as usize;
        let on_edges = |ids: Range<u32>| -> u64 {
            let classes =
                graph.classes().iter().filter(|class| class.degree > 0 && ids.contains(&class.vertices.start));
            classes.map(|class| class.vertices.len() as u64).sum()
        };
        let candidates = on_edges(0..graph.id_count());
        let upper = graph.split().map_or(candidates / 2, |split| on_edges(0..split).min(on_edges(split..NONE)));
        let (mates, matched) = (filled(NONE, vertices)?, VertexSet::empty(vertices)?);
        let shortcuts = Shortcuts::none(vertices)?;
        let mut greedy = Self { mates, matched, size: 0, upper, finished: false, forced: 0, stranded: 0, shortcuts };

        (reader.stage, reader.interval) = ("matching greedily", (0, upper));
        greedy.finished = greedy.scan(graph, reader, leaves).is_ok();
        // Apart from the forced edges, an edge has a matched end or joins two vertices that have not had their turn.
        let waiting = candidates.saturating_sub(2 * greedy.size + greedy.stranded);
        greedy.upper = upper.min(2 * greedy.size - greedy.forced + waiting / 2);
        reader.interval.1 = greedy.upper;
        if let Some(split) = graph.split() {
            let free = |side: &Range<u32>| on_edges(side.clone()).saturating_sub(greedy.size);
            let mut sides = [0..split, split..graph.id_count()];
            sides.sort_by_key(free);
            let [scarce, plentiful] = sides;
            greedy.shortcuts.growing_side = (free(&scarce) * SCARCITY <= free(&plentiful)).then_some(scarce);
        }
        Ok(greedy)
    }

    fn scan(&mut self, graph: &Graph, reader: &mut Reader<Graph>, mut leaves: Option<Leaves>) -> Result<(), Stopped> {
        let mut has_guessed = false;
        for (mut vertex, mut span) in in_degree_order(graph) {
            if self.matched.contains(vertex) || leaves.as_ref().is_some_and(|leaves| leaves.had_turn(vertex)) {
                continue;
            }
            has_guessed |= span.end - span.start > 1;
            loop {
                let mate = reader.find_in(span, |other| !self.matched.contains(other) && other != vertex)?;
                self.settle(vertex, mate, has_guessed);
                reader.interval.0 = self.size;
                let Some(leaves) = &mut leaves else { break };
                let Some(leaf) = leaves.next_after(vertex, mate, &self.matched, reader)? else { break };
                (vertex, span) = (leaf, graph.arcs_of(leaf));
            }
        }
        Ok(())
    }

    fn settle(&mut self, vertex: u32, mate: Option<u32>, has_guessed: bool) {
        if !has_guessed {
            self.shortcuts.settled.insert(mate.unwrap_or(vertex));
        }
        let Some(mate) = mate else {
            self.stranded += 1;
            return;
        };
        for [end, other] in [[vertex, mate], [mate, vertex]] {
            self.matched.insert(end);
            self.mates[end as usize] = other;
        }
        self.size += 1;
        self.forced += u64::from(!has_guessed);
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
