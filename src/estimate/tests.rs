use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::csr::{Graph, Kind, fixture};
use crate::error::Error;
use crate::estimate::{Estimate, Method, Model, Options, estimate_list, estimate_matrix};
use crate::monitor::Monitor;
use crate::oracle::{Implicit, ListOracle, Random};
use crate::stop::Stopped;
use crate::testing::{Plain, random_file, unforgiving};

const MODELS: [Model; 2] = [Model::List, Model::Matrix];

fn run(graph: &mut Graph, method: Method, model: Model) -> Estimate {
    crate::run::run(graph, &Options { method, model, ..Options::default() }).unwrap().estimate
}

#[test]
fn small_graphs_get_certain_bounds_within_each_methods_ratio() {
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        let mut graph = random_file(random, 50);
        let truth = Plain::of(&graph).maximum_matching();
        for (method, ratio) in [(Method::Auto, 1.0), (Method::Mrt, 0.5109), (Method::Greedy, 0.5)] {
            let Estimate { lower, upper, confidence, .. } = run(&mut graph, method, MODELS[seed as usize % 2]);
            assert!(
                ratio * truth as f64 <= lower as f64 && lower <= truth && truth <= upper,
                "seed {seed}, {method:?}: {lower} {truth} {upper}"
            );
            assert_eq!(confidence, 1.0);
        }
    }
}

/// `count` cliques or bicliques of `size` vertices with a pendant on each, labels shuffled. μ is `count × size`.
fn with_pendants(kind: Kind, count: u32, size: u32) -> Graph {
    let mut labels = Vec::from_iter(0..2 * count * size);
    Random::new(7).shuffle(&mut labels);
    let half = if kind == Kind::Bipartite { size / 2 } else { 0 };
    let pairs = (0..size).flat_map(|one| (one + 1..size).map(move |other| (one, other)));
    let core = pairs.filter(|&(one, other)| half == 0 || (one < half && half <= other));
    let pendants =
        (0..size).map(|vertex| if vertex < half { (vertex, size + vertex) } else { (size + vertex, vertex) });
    let gadget: Vec<_> = core.chain(pendants).collect();
    let copy = |start: u32| gadget.iter().map(move |&(one, other)| (start + one, start + other));
    let edges = (0..count).flat_map(|index| copy(2 * size * index));
    fixture::graph(kind, &edges.map(|(one, other)| (labels[one as usize], labels[other as usize])).collect::<Vec<_>>())
}

#[test]
fn the_paper_beats_the_maximal_matching_by_the_case_that_each_graph_needs() {
    for (kind, (count, size, winner)) in [Kind::Undirected, Kind::Bipartite]
        .into_iter()
        .flat_map(|kind| [(1, 500, "mu2"), (50, 70, "mu1")].map(|shape| (kind, shape)))
    {
        // Small cliques must have a degree below √n, or they too are sparsified.
        let (count, size) = if kind == Kind::Bipartite && count > 1 { (count / 2, size * 2) } else { (count, size) };
        let mut graph = with_pendants(kind, count, size);
        let truth = f64::from(count * size);
        for model in MODELS {
            let (greedy, paper) = (run(&mut graph, Method::Greedy, model), run(&mut graph, Method::Mrt, model));
            assert!(greedy.lower as f64 <= 0.55 * truth, "{kind:?} {count} {model:?}: {greedy:?}");
            assert!(
                paper.lower as f64 >= 0.65 * truth && paper.lower as f64 <= truth,
                "{kind:?} {count} {model:?}: {paper:?}"
            );
        }
        // In a file M would take the pendants, which leaves nothing to improve.
        let on_lists = estimate_list(&Plain::of(&graph), &Options::default()).unwrap();
        assert!(on_lists.lower as f64 >= 0.65 * truth && on_lists.lower as f64 <= truth, "{on_lists:?}");
        assert_eq!(on_lists.parts.iter().max_by_key(|part| part.size).unwrap().name, winner);
    }
}

/// Complete between the first `hubs` vertices and the `leaves` after them.
struct Hubs {
    hubs: u32,
    leaves: u32,
}

impl ListOracle for Hubs {
    fn vertex_count(&self) -> u32 {
        self.hubs + self.leaves
    }

    fn degree(&self, vertex: u32) -> u32 {
        if vertex < self.hubs { self.leaves } else { self.hubs }
    }

    fn neighbor(&self, vertex: u32, index: u32) -> Option<u32> {
        (index < self.degree(vertex)).then_some(if vertex < self.hubs { self.hubs + index } else { index })
    }
}

#[test]
fn the_list_model_is_multiplicative_when_the_matching_is_tiny() {
    let options = Options { error: 0.2, ..Options::default() };
    let estimate = estimate_list(&Hubs { hubs: 10, leaves: 1_000_000 }, &options).unwrap();
    assert!((6..=10).contains(&estimate.lower) && estimate.upper >= 10, "{estimate:?}");
}

/// Disjoint triangles, in which every maximal matching is maximum.
struct Triangles(u32);

impl ListOracle for Triangles {
    fn vertex_count(&self) -> u32 {
        3 * self.0
    }

    fn degree(&self, _: u32) -> u32 {
        2
    }

    fn neighbor(&self, vertex: u32, index: u32) -> Option<u32> {
        (index < 2).then_some(vertex / 3 * 3 + (vertex + 1 + index) % 3)
    }
}

#[test]
fn the_papers_interval_misses_no_more_often_than_stated() {
    let (mut misses, mut stopped) = (0, 0);
    for seed in 0..300 {
        // Two runs in three are interrupted, at one of their first reports.
        let (reports, monitor) = (AtomicU32::new(0), Arc::new(std::sync::OnceLock::<Monitor>::new()));
        let handle = Arc::downgrade(&monitor);
        let observer = move |progress: &crate::monitor::Progress| {
            if progress.unit == crate::Unit::Samples && reports.fetch_add(1, Relaxed) == [2, 5, 999][seed as usize % 3]
            {
                handle.upgrade().unwrap().get().unwrap().interrupt();
            }
        };
        let monitor = monitor.get_or_init(|| Monitor::new(observer)).clone();
        let options = Options { seed, monitor, error: 0.1, confidence: 0.7, ..Options::default() };
        // Triangles and a star: every maximal matching is maximum, so only the margin protects the lower bound.
        let graph = Plain::new(
            9_000,
            (0..4_500)
                .map(|vertex| (vertex, vertex / 3 * 3 + (vertex + 1) % 3))
                .chain((4_501..4_600).map(|leaf| (4_500, leaf))),
        );
        let estimate = estimate_list(&graph, &options).unwrap();
        misses += u32::from(!(estimate.lower..=estimate.upper).contains(&1_501));
        stopped += u32::from(estimate.stopped == Stopped::Interrupt);
    }
    assert!(misses <= 90 && stopped >= 100, "{misses} misses, {stopped} stopped");
}

/// Paths of three edges, whose greedy matching falls short by a third of a pair each. The first layer makes up for all of
/// it, so again only the margins protect the lower bound, now of the two sums together.
#[test]
fn the_interval_from_a_file_misses_no_more_often_than_stated_wherever_it_is_stopped() {
    let path = |start: u32| [(start, start + 1), (start + 2, start + 1), (start + 2, start + 3)];
    let star = |start: u32| (1..6).map(move |leaf| (start, start + leaf));
    let edges = Vec::from_iter((0..20_000).flat_map(|index| path(10 * index).into_iter().chain(star(10 * index + 4))));
    for (kind, depth) in [(Kind::Undirected, None), (Kind::Bipartite, Some(1))] {
        let (mut graph, truth, mut misses, mut sum) = (fixture::graph(kind, &edges), 60_000, 0, 0);
        for seed in 0..200 {
            let (model, confidence) = (MODELS[seed as usize % 2], 0.7);
            let options =
                Options { method: Method::Mrt, model, seed, depth, error: 0.1, confidence, ..Options::default() };
            let estimate = crate::run::run(&mut graph, &options).unwrap().estimate;
            misses += u32::from(estimate.trace.iter().any(|moment| !(moment.lower..=moment.upper).contains(&truth)));
            sum += estimate.parts.iter().find(|part| part.name == "mu1").unwrap().size;
        }
        assert!(
            misses <= 60 && (sum / 200).abs_diff(truth) < truth / 50,
            "{kind:?}: {misses} misses, μ₁ {}",
            sum / 200
        );
    }
}

#[test]
fn a_seed_gives_the_same_bounds_on_any_number_of_threads() {
    let mut graph = unforgiving().0;
    let mut run = |threads, seed| {
        let options = Options { method: Method::Mrt, threads: Some(threads), seed, error: 0.05, ..Options::default() };
        crate::run::run(&mut graph, &options).unwrap().estimate
    };
    assert_eq!(run(1, 3), run(5, 3));
    assert_ne!(run(1, 3).parts, run(1, 4).parts);
}

#[test]
fn a_closure_is_estimated_with_literal_probes() {
    // Two cliques of odd size.
    let graph = Implicit::new(1_002, |one, other| one % 2 == other % 2);
    let estimate = estimate_matrix(&graph, &Options::default()).unwrap();
    assert_eq!((estimate.lower, estimate.upper, estimate.method), (500, 501, Method::Mrt));
    assert!(
        estimate.queries.neighbor == 0 && (1..1_002 * 1_002 / 2).contains(&estimate.queries.matrix),
        "{estimate:?}"
    );
}

#[test]
fn graphs_with_no_edge_or_no_vertex_have_an_empty_matching() {
    for vertices in [0, 1, 2, 100] {
        let graph = Plain::new(vertices, []);
        for estimate in [estimate_list(&graph, &Options::default()), estimate_matrix(&graph, &Options::default())] {
            assert_eq!(estimate.map(|estimate| (estimate.lower, estimate.upper)).unwrap(), (0, 0));
        }
    }
}

#[test]
fn methods_that_need_a_file_and_nonsense_settings_are_refused() {
    let default = Options::default;
    for options in [
        Options { method: Method::Exact, ..default() },
        Options { error: f64::NAN, ..default() },
        Options { confidence: 1.0, ..default() },
        Options { capacities: (3, 2), ..default() },
    ] {
        assert!(matches!(estimate_list(&Triangles(1), &options), Err(Error::Options(_))), "{options:?}");
    }
}
