use std::cell::Cell;
use std::collections::BTreeMap;

use super::{augmented, greedy};
use crate::csr::{Graph, Kind, fixture};
use crate::file_oracle::{FileRows, PageQueue, Reads};
use crate::local::augment::{Augmented, Base};
use crate::local::cover::{Cover, VertexOrder};
use crate::local::degree_greedy::{AUGMENTING_DEGREE, DegreeGreedy, EdgeOrder};
use crate::local::explicit::Explicit;
use crate::local::load::Hubs;
use crate::local::queue::Order;
use crate::local::search::{Ground, Search, Status};
use crate::local::surplus::{Surplus, Terms};
use crate::oracle::meter::Meter;
use crate::oracle::rows::Rows;
use crate::oracle::{ListOracle, Random};
use crate::page::PAGE_ENTRIES;
use crate::stop::{Halt, Step, Stop};
use crate::testing::{Plain, random_file};

/// Asks again after every halt. The budget starts so small that many questions are cut short and resumed.
fn insist<T>(rows: &dyn Rows, meter: &Meter, mut ask: impl FnMut() -> Step<T>) -> T {
    let answer = |round: u32| {
        rows.end_turn();
        meter.allow(if round < 8 { 40 << round } else { u64::MAX });
        ask().inspect_err(|halt| assert_ne!(*halt, Halt::Stopped)).ok()
    };
    (0..).find_map(answer).unwrap()
}

fn for_random_files(count: u64, most_vertices: u32, check: impl Fn(&Plain, &FileRows, &mut Random, &Meter)) {
    let stop = Stop::default();
    for seed in 0..count {
        let random = &mut Random::new(seed);
        let mut graph = random_file(random, most_vertices);
        let plain = Plain::of(&graph);
        graph.forget_pages();
        let reads = [Reads::List, Reads::Matrix, Reads::LiteralMatrix][seed as usize % 3];
        check(&plain, &FileRows::new(PageQueue::new(&graph), reads), random, &Meter::new(&stop));
    }
}

#[test]
fn degree_greedy_and_its_augmentation_agree_with_whole_graph_runs() {
    for_random_files(200, 200, |graph, rows, random, meter| {
        let (seed, mut explicit) = (random.word(), Explicit::sparse());
        for (one, other) in graph.edges().into_iter().filter(|_| random.below(100) == 0) {
            explicit.try_match(one, other);
        }
        let mut edges = graph.edges();
        edges.sort_by_key(|&(vertex, other)| {
            EdgeOrder { seed, vertex, degree: graph.degree(vertex) }.key(other, graph.degree(other))
        });
        let start: BTreeMap<_, _> =
            graph.vertices().filter_map(|vertex| Some((vertex, explicit.mate(vertex)?))).collect();
        let whole = greedy(start, edges.iter().map(|&(one, other)| [one, other]));
        let base: Vec<_> = graph.vertices().map(|vertex| whole.get(&vertex).copied()).collect();
        edges.retain(|&(one, other)| graph.degree(one).max(graph.degree(other)) <= AUGMENTING_DEGREE);
        let depth = if edges.len() < 2 * graph.lists.len() { 3 } else { 1 };
        let improved = augmented(&Plain::new(graph.vertices().end, edges), base.clone(), seed, depth);

        let (mut oracle, mut layers) = (DegreeGreedy::new(rows, &explicit, meter, seed), Augmented::new(seed));
        for vertex in graph.shuffled_vertices(random) {
            assert_eq!(insist(rows, meter, || oracle.mate(vertex)), base[vertex as usize]);
            assert_eq!(
                insist(rows, meter, || layers.mate(&mut oracle, depth, vertex, meter)),
                improved[vertex as usize]
            );
        }
    });
}

#[test]
fn the_cover_agrees_with_a_whole_graph_run_and_meets_every_edge() {
    for_random_files(200, 200, |graph, rows, random, meter| {
        let seed = random.word();
        let mut order = Vec::from_iter(graph.vertices());
        order.sort_by_key(|&vertex| VertexOrder { seed }.key(vertex, graph.degree(vertex)));
        let mut covered = vec![true; order.len()];
        for vertex in order {
            covered[vertex as usize] = graph.list(vertex).iter().any(|&other| !covered[other as usize]);
        }
        assert!(graph.edges().iter().all(|&(one, other)| covered[one as usize] || covered[other as usize]));
        let mut cover = Cover::new(seed);
        for vertex in graph.shuffled_vertices(random) {
            assert_eq!(insist(rows, meter, || cover.contains(rows, vertex, meter)), covered[vertex as usize]);
        }
    });
}

/// The most of `wanted` that one matching covers. A second copy of the graph, joined to the first at every other vertex,
/// turns that into the size of a maximum matching.
fn most_covered(graph: &Plain, wanted: &[u32]) -> u64 {
    let count = graph.vertices().end;
    let copies = graph.edges().into_iter().flat_map(|(one, other)| [(one, other), (count + one, count + other)]);
    let others: Vec<_> = graph.vertices().filter(|vertex| !wanted.contains(vertex)).collect();
    let joined = Plain::new(2 * count, copies.chain(others.iter().map(|&vertex| (vertex, count + vertex))));
    joined.maximum_matching() - others.len() as u64
}

#[test]
fn a_vertex_that_is_proved_surplus_cannot_be_covered_with_those_before_it() {
    let (surplus, proved) = (Cell::new(0), Cell::new(0));
    for_random_files(600, 40, |graph, rows, random, meter| {
        let hubs = Hubs {
            degree: [3, 6, u32::MAX][random.below(3) as usize],
            load: [1.5, 8.0][random.below(2) as usize],
            neighbor_load: (random.below(3) == 0).then_some(0.9),
        };
        let terms = Terms { hubs, seed: random.word(), most_vertices: usize::MAX };
        let is_hub: Vec<_> =
            graph.vertices().map(|vertex| insist(rows, meter, || hubs.contain(rows, vertex, meter))).collect();
        let edges = graph.edges().into_iter().filter(|&(one, other)| !is_hub[one as usize] && !is_hub[other as usize]);
        let rest = Plain::new(graph.vertices().end, edges);
        let mut order: Vec<_> =
            graph.vertices().filter(|&vertex| graph.degree(vertex) > 0 && !is_hub[vertex as usize]).collect();
        order.sort_by_key(|&vertex| terms.place(vertex, graph.degree(vertex)));
        for (index, &vertex) in order.iter().enumerate() {
            let is_surplus = most_covered(&rest, &order[..=index]) == most_covered(&rest, &order[..index]);
            let mut proof = Surplus::new(vertex);
            let is_proved = insist(rows, meter, || proof.is_proved(rows, &terms, meter));
            assert!(is_surplus || !is_proved, "vertex {vertex} of {graph:?}");
            surplus.set(surplus.get() + u32::from(is_surplus));
            proved.set(proved.get() + u32::from(is_proved));
        }
    });
    assert!(proved.get() * 100 >= surplus.get() * 98 && proved.get() > 1000, "{proved:?} of {surplus:?}");
}

/// A vertex whose 64 neighbours each have a lighter partner. All their lists lie on different pages.
fn scattered_star() -> (Graph, u32) {
    const PER_PAGE: u32 = PAGE_ENTRIES / 2;
    const PAIRS: u32 = 64 * PER_PAGE;
    let (center, hub) = (2 * PAIRS, 2 * PAIRS + 1);
    let pair = |one: u32| {
        [(one, PAIRS + one), (PAIRS + one, hub), (one, if one.is_multiple_of(PER_PAGE) { center } else { hub })]
    };
    let mut graph = fixture::graph(Kind::Undirected, &(0..PAIRS).flat_map(pair).collect::<Vec<_>>());
    graph.forget_pages();
    (graph, center)
}

/// Checks that `ask` gives `expected` from over a hundred pages, in far fewer turns.
fn waits_seldom<T: PartialEq + std::fmt::Debug>(rows: &dyn Rows, expected: T, mut ask: impl FnMut() -> Step<T>) {
    let (turns, answer) = (1..).find_map(|turn| Some((turn, ask().inspect_err(|_| rows.end_turn()).ok()?))).unwrap();
    assert_eq!(answer, expected);
    assert!(rows.pages_touched() > 128 && turns < 32, "{turns} turns for {} pages", rows.pages_touched());
}

#[test]
fn a_long_question_to_the_greedy_matching_waits_for_many_pages_at_once() {
    let ((graph, center), stop, explicit) = (scattered_star(), Stop::default(), Explicit::sparse());
    let (rows, meter) = (FileRows::new(PageQueue::new(&graph), Reads::List), Meter::new(&stop));
    let mut oracle = DegreeGreedy::new(&rows, &explicit, &meter, 1);
    waits_seldom(&rows, None, || oracle.mate(center));
}

#[test]
fn a_long_proof_waits_for_many_pages_at_once() {
    let ((graph, center), stop) = (scattered_star(), Stop::default());
    let (rows, meter) = (FileRows::new(PageQueue::new(&graph), Reads::List), Meter::new(&stop));
    let terms = Terms { hubs: Hubs { degree: 1000, load: 8.0, neighbor_load: None }, seed: 1, most_vertices: 160 };
    let mut proof = Surplus::new(center);
    waits_seldom(&rows, true, || proof.is_proved(&rows, &terms, &meter));
}

struct Matching<F>(F);

impl<F: Fn(u32) -> Option<u32>> Ground for Matching<F> {
    fn status(&mut self, vertex: u32) -> Step<Status> {
        Ok(self.0(vertex).map_or(Status::Free, Status::MatchedTo))
    }

    fn may_be_even(&self, _: u32) -> bool {
        true
    }
}

#[test]
fn a_search_closes_exactly_when_no_augmenting_path_starts_at_its_root() {
    for_random_files(2000, 15, |graph, rows, random, meter| {
        // Trying all ways is too slow on the dense ones.
        if graph.edges().len() > 32 {
            return;
        }
        let mut edges: Vec<_> = graph.edges().into_iter().map(|(one, other)| [one, other]).collect();
        random.shuffle(&mut edges);
        let matching = greedy(BTreeMap::new(), edges);
        let mates: Vec<_> = graph.vertices().map(|vertex| matching.get(&vertex).copied()).collect();
        let paths = graph.augmenting_paths(&mates, usize::MAX);
        for root in graph.vertices().filter(|vertex| !matching.contains_key(vertex)) {
            let (mut search, ground) = (Search::new(root), &mut Matching(|vertex: u32| mates[vertex as usize]));
            assert_eq!(
                insist(rows, meter, || search.closes(rows, ground, meter)),
                paths.iter().all(|path| path[0] != root)
            );
        }
    });
}

#[test]
fn a_search_as_long_as_the_graph_needs_no_call_stack() {
    const LENGTH: u32 = 100_001;
    let graph = fixture::graph(
        Kind::Undirected,
        &(0..LENGTH).map(|vertex| (vertex, (vertex + 1) % LENGTH)).collect::<Vec<_>>(),
    );
    let (rows, stop) = (FileRows::new(PageQueue::new(&graph), Reads::List), Stop::default());
    let meter = &Meter::new(&stop);
    let ground = &mut Matching(|vertex: u32| Some(if vertex % 2 == 1 { vertex + 1 } else { vertex - 1 }));
    let mut search = Search::new(0);
    assert!(insist(&rows, meter, || search.closes(&rows, ground, meter)));
}
