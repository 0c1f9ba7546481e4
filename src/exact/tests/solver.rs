//! The whole solver, and its search from poor matchings, with every kind of tuning, stop and number of threads.

use std::cell::RefCell;
use std::iter;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{
    Edges, by_brute_force, by_petgraph, id_edges, random_edges, random_matching, random_tuning, seeded, stop_after,
    tutte_berge, valid_size,
};
use crate::csr::{Graph, Kind, fixture};
use crate::exact::Standing;
use crate::exact::reader::Reader;
use crate::exact::solution::Solution;
use crate::exact::start::{Answer, Start};
use crate::exact::tuning::Tuning;
use crate::exact::{search, solve, solve_tuned};
use crate::stop::Stop;

/// Half are general graphs. The others have two sides, which the file may or may not name.
fn random_graph(random: &mut ChaCha8Rng, most_vertices: u32) -> Graph {
    let edges = random_edges(random, most_vertices);
    match random.random_range(0..6) {
        0 => fixture::graph(Kind::Directed, &edges),
        1 => fixture::graph(Kind::Bipartite, &Edges::from_iter(edges.iter().map(|&(u, v)| (u / 2, v)))),
        2 => fixture::graph(Kind::Undirected, &Edges::from_iter(edges.iter().map(|&(u, v)| (2 * u, 2 * v + 1)))),
        _ => fixture::graph(Kind::Undirected, &edges),
    }
}

fn solved(graph: &Graph, tuning: Tuning, threads: usize, is_enough: &dyn Fn(Standing) -> bool) -> Solution {
    let tuning = Tuning { threads: Some(threads), ..tuning };
    solve_tuned(graph, &Stop::default(), tuning, is_enough).unwrap()
}

#[test]
fn solver_agrees_with_brute_force_and_petgraph_and_proves_it() {
    for (index, mut random) in seeded(4000).enumerate() {
        let graph = random_graph(&mut random, [9, 120][index % 2]);
        let edges = id_edges(&graph);
        let expected = if index % 2 == 0 { by_brute_force(&edges, 0) } else { by_petgraph(&edges) };
        for tuning in [Tuning::for_graph(&graph), random_tuning(&mut random), random_tuning(&mut random)] {
            let Solution { outcome, mates, barrier, .. } = solved(&graph, tuning, 1, &|_| false);
            assert_eq!((outcome.lower, outcome.upper, outcome.finished), (expected, expected, true), "seed {index}");
            assert_eq!((valid_size(&edges, &mates), tutte_berge(mates.len(), &edges, &barrier)), (expected, expected));
        }
    }
}

/// The greedy start leaves little to do on small graphs, so this starts the search from poor matchings.
#[test]
fn search_from_any_matching_holds_valid_bounds_at_every_stop() {
    let mut stops = 0;
    for (index, mut random) in seeded(5000).enumerate() {
        let graph = random_graph(&mut random, [9, 60, 150][index % 3]);
        let (edges, tuning) = (id_edges(&graph), random_tuning(&mut random));
        let expected = if index % 3 == 0 { by_brute_force(&edges, 0) } else { by_petgraph(&edges) };
        let start = random_matching(graph.id_count() as usize, &edges, &mut random);
        for polls in iter::successors(Some(0), |polls| Some(polls + 1 + polls / 4)) {
            let (whole, limit) = (Stop::default(), stop_after(polls));
            let stop = whole.or_at(&limit);
            let mut reader = Reader::new(&graph, &stop, tuning);
            reader.lower = valid_size(&edges, &start);
            let Answer { mates, barrier, finished } =
                search::maximize(&graph, Start::unsettled(start.clone()).unwrap(), &mut reader).unwrap();
            assert_eq!(valid_size(&edges, &mates), reader.lower, "seed {index}");
            assert!(expected <= reader.least_upper, "seed {index}");
            if finished {
                let proved = tutte_berge(mates.len(), &edges, &barrier);
                assert_eq!([reader.lower, reader.least_upper, proved], [expected; 3], "seed {index}");
                break;
            }
            stops += 1;
        }
    }
    assert!(stops > 10_000);
}

#[test]
fn solver_brackets_the_answer_at_every_stop() {
    let mut stops = 0;
    for (index, mut random) in seeded(600).enumerate() {
        let (graph, tuning) = (random_graph(&mut random, 200), random_tuning(&mut random));
        let (edges, whole) = (id_edges(&graph), Stop::default());
        let (expected, threads) = (by_petgraph(&edges), Some(if index % 10 == 0 { 2 } else { 1 }));
        for polls in iter::successors(Some(0), |polls| Some(polls + 1 + polls / 4)) {
            let limit = stop_after(polls);
            let Solution { outcome, mates, .. } =
                solve_tuned(&graph, &whole.or_at(&limit), Tuning { threads, ..tuning }, &|_| false).unwrap();
            assert!(valid_size(&edges, &mates) == outcome.lower && expected <= outcome.upper, "seed {index}");
            if outcome.finished {
                assert_eq!(outcome.lower, expected);
                break;
            }
            stops += 1;
        }
    }
    assert!(stops > 2000);
}

#[test]
fn threads_change_neither_the_result_nor_what_the_caller_is_asked() {
    let mut stops = 0;
    for (index, mut random) in seeded(120).enumerate() {
        let mut graph = random_graph(&mut random, 3000);
        let tuning = Tuning { least_round: 2, round_vertices: 256, round_entries: 1000, ..random_tuning(&mut random) };
        let enough = if index % 2 == 0 { u64::MAX } else { random.random_range(0..30_000) };
        let [alone, shared] = [1, 2 + index % 3].map(|threads| {
            graph.forget_pages();
            let standings = RefCell::new(Vec::new());
            let Solution { outcome, mates, barrier, .. } = solved(&graph, tuning, threads, &|standing| {
                standings.borrow_mut().push(standing);
                standing.work >= enough
            });
            let counts = [outcome.lower, outcome.upper, outcome.entries, graph.pages_touched()];
            (outcome.finished, standings.into_inner(), counts, mates, barrier)
        });
        assert!(alone == shared, "seed {index}");
        let ((finished, standings, ..), expected) = (alone, by_petgraph(&id_edges(&graph)));
        assert!(standings.iter().all(|standing| (standing.lower..=standing.upper).contains(&expected)), "seed {index}");
        assert_eq!(finished, standings.iter().all(|standing| standing.work < enough));
        stops += u32::from(!finished);
    }
    assert!(stops > 10);
}

#[test]
fn the_leaf_rule_alone_solves_a_shuffled_path() {
    let mut labels: Vec<_> = (0..5001).collect();
    labels.shuffle(&mut ChaCha8Rng::seed_from_u64(0));
    let edges: Edges = labels.windows(2).map(|pair| (pair[0], pair[1])).collect();
    let graph = fixture::graph(Kind::Undirected, &edges);
    assert_eq!(solve(&graph, &Stop::default(), Some(1), &|_| false).unwrap().outcome.parts[0], ("greedy", 2500));
}

#[test]
fn a_solution_fits_only_the_graph_that_was_solved() {
    let graph = |edges| fixture::graph(Kind::Undirected, edges);
    let solution = solve(&graph(&[(0, 1), (2, 3)]), &Stop::default(), Some(1), &|_| false).unwrap();
    assert_eq!(solution.pairs(&graph(&[(3, 2), (1, 0)])).unwrap().count(), 2);
    for other in [graph(&[(0, 2), (1, 3)]), graph(&[(0, 1), (2, 4)])] {
        assert!(solution.pairs(&other).is_err() && solution.structure(&other).is_err());
    }
}
