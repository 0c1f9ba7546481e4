use std::collections::BTreeMap;

use super::{augmented, greedy};
use crate::csr::fixture;
use crate::local::augment::{Augmented, Base};
use crate::local::cover::{Cover, VertexOrder};
use crate::local::degree_greedy::{AUGMENTING_DEGREE, DegreeGreedy, EdgeOrder};
use crate::local::explicit::Explicit;
use crate::local::queue::Order;
use crate::local::search::{Outcome, Search, Status};
use crate::oracle::meter::{Halt, Meter, PAGE_WORK, Step};
use crate::oracle::{FileRows, Reads};
use crate::stop::Stop;
use crate::testing::{Plain, random_file};
use crate::{Kind, ListOracle, Random};

/// Asks again after every halt. The budget starts so small that many questions are cut short and resumed.
fn insist<T>(meter: &Meter, mut ask: impl FnMut() -> Step<T>) -> T {
    let answer = |round: u32| {
        meter.allow(if round < 8 { 40 << round } else { 1000 * PAGE_WORK });
        ask().inspect_err(|halt| assert_ne!(*halt, Halt::Stopped)).ok()
    };
    (0..).find_map(answer).unwrap()
}

fn for_random_files(count: u64, most_vertices: u32, check: impl Fn(&Plain, &FileRows, &mut Random, &Meter)) {
    let stop = Stop::never();
    for seed in 0..count {
        let random = &mut Random::new(seed);
        let mut graph = random_file(random, most_vertices);
        let plain = Plain::of(&graph);
        graph.forget_pages();
        let reads = [Reads::List, Reads::Matrix, Reads::LiteralMatrix][seed as usize % 3];
        check(&plain, &FileRows::new(&graph, reads), random, &Meter::new(&stop));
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
            assert_eq!(insist(meter, || oracle.mate(vertex)), base[vertex as usize]);
            assert_eq!(insist(meter, || layers.mate(&mut oracle, depth, vertex, meter)), improved[vertex as usize]);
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
            assert_eq!(insist(meter, || cover.contains(rows, vertex, meter)), covered[vertex as usize]);
        }
    });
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
            let status = &mut |vertex: u32| Ok(mates[vertex as usize].map_or(Status::Free, Status::MatchedTo));
            let mut search = Search::new(root);
            match insist(meter, || search.run(rows, status, meter)) {
                Outcome::Closed => assert!(paths.iter().all(|path| path[0] != root)),
                Outcome::Path(path) => assert!(paths.contains(&path) && path.last() == Some(&root)),
            }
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
    let (rows, stop) = (FileRows::new(&graph, Reads::List), Stop::never());
    let meter = &Meter::new(&stop);
    let status = &mut |vertex: u32| Ok(Status::MatchedTo(if vertex % 2 == 1 { vertex + 1 } else { vertex - 1 }));
    let mut search = Search::new(0);
    assert_eq!(insist(meter, || search.run(&rows, status, meter)), Outcome::Closed);
    assert_eq!(search.vertices().len(), LENGTH as usize);
}
